"""A page's characters as words, with the page turned so that most of them are upright."""

import ctypes
import math
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise
from statistics import median
from typing import Any, NamedTuple

from pypdfium2 import PdfPage, PdfTextPage, raw

from assistant.formats.table.containers.fonts import UNKNOWN_SIGN, in_font, is_symbolic
from assistant.formats.table.containers.pdf.page import Box, Word

_SAMPLED = 40
_ASCENT = 0.8
_BOLD_NAMES = ("bold", "black", "heavy", "demi", "semibd", "-bd", "cmbx", "simhei")
_LIGATURES = {"ﬀ": "ff", "ﬁ": "fi", "ﬂ": "fl", "ﬃ": "ffi", "ﬄ": "ffl"}
# pdfium gives the first two for a hyphen that ends a line.
_SHOWN = {"\x02": "-", "\ufffe": "-", "\xad": "-", "\0": UNKNOWN_SIGN, "\uf0b7": "•", **_LIGATURES}


class View(NamedTuple):
    """The part of a page that is shown, and how far it is turned clockwise, in degrees."""

    box: tuple[float, float, float, float]
    turn: int

    @property
    def width(self) -> float:
        return self.box[3] - self.box[1] if self.turn % 180 else self.box[2] - self.box[0]

    @property
    def height(self) -> float:
        return self.box[2] - self.box[0] if self.turn % 180 else self.box[3] - self.box[1]

    def point(self, x: float, y: float) -> tuple[float, float]:
        left, bottom, right, top = self.box
        if self.turn < 180:
            return (y - bottom, x - left) if self.turn else (x - left, top - y)
        return (right - x, y - bottom) if self.turn == 180 else (top - y, right - x)

    def rectangle(self, left: float, bottom: float, right: float, top: float) -> Box:
        if not self.turn:  # This runs for every character.
            x, y = self.box[0], self.box[3]
            return Box(left - x, y - top, right - x, y - bottom)
        (x0, y0), (x1, y1) = self.point(left, bottom), self.point(right, top)
        return Box(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))


class _Style(NamedTuple):
    size: float
    turn: int  # That which would set it upright; or -1, if it is aslant or unseen.
    is_bold: bool
    sign_font: str


def view_of(page: PdfPage, text: PdfTextPage) -> View:
    count = text.count_chars()
    sampled = range(0, count, count // _SAMPLED + 1)
    turns = Counter(
        _style(text.raw, n).turn for n in sampled if not raw.FPDFText_IsGenerated(text, n)
    )
    del turns[-1]
    return View(page.get_bbox(), turns.most_common(1)[0][0] if turns else page.get_rotation())


def _style(text: Any, index: int) -> _Style:
    matrix, name, flags = raw.FS_MATRIX(), ctypes.create_string_buffer(128), ctypes.c_int()
    raw.FPDFText_GetMatrix(text, index, matrix)
    raw.FPDFText_GetFontInfo(text, index, name, len(name), flags)
    font = name.value.decode("latin-1")
    angle = math.degrees(math.atan2(matrix.b, matrix.a))
    turn = round(angle / 90) * 90
    mode = raw.FPDFTextObj_GetTextRenderMode(raw.FPDFText_GetTextObject(text, index))
    is_bold = any(part in font.lower() for part in _BOLD_NAMES)
    return _Style(
        abs(raw.FPDFText_GetFontSize(text, index)) * math.hypot(matrix.c, matrix.d),
        turn % 360 if abs(angle - turn) < 10 else -1,
        is_bold or mode == raw.FPDF_TEXTRENDERMODE_FILL_STROKE or bool(flags.value & 1 << 18),
        font if is_symbolic(font) else "",
    )


def words_of(page_text: PdfTextPage, view: View) -> list[Word]:
    """Aslant text, such as a watermark, is no part of a page's matter."""
    text, rect = page_text.raw, raw.FS_RECTF()
    x, y = ctypes.c_double(), ctypes.c_double()
    words: list[Word] = []
    styles: dict[int | None, _Style] = {}
    word, edges, is_spaced, style = None, (0.0, 0.0), True, _Style(0, -1, False, "")
    for index in range(page_text.count_chars()):
        code = raw.FPDFText_GetUnicode(text, index)
        character = chr(code) if code < 0xD800 or 0xDFFF < code < 0x110000 else UNKNOWN_SIGN
        if character.isspace():
            word, is_spaced = None, True
            continue
        raw.FPDFText_GetLooseCharBox(text, index, rect)
        box = view.rectangle(rect.left, rect.bottom, rect.right, rect.top)
        own = (box.left, box.right) if word and word.is_turned else (box.top, box.bottom)
        is_in_line = word and abs(own[0] - edges[0]) + abs(own[1] - edges[1]) < 0.1
        if word and is_in_line and word.is_turned:
            word.top, word.bottom = min(word.top, box.top), max(word.bottom, box.bottom)
        elif word and is_in_line and word.left <= box.left < word.right + 0.4 * word.size:
            word.tracking = max((box.left - word.right) / word.size, 0)
            word.right = max(word.right, box.right)
        else:
            holder = ctypes.cast(raw.FPDFText_GetTextObject(text, index), ctypes.c_void_p).value
            style = styles.get(holder) or styles.setdefault(holder, _style(text, index))
            raw.FPDFText_GetCharOrigin(text, index, x, y)
            word = _begun(box, view.point(x.value, y.value)[1], style, view)
            word.is_spaced, is_spaced = is_spaced, False
            edges = (box.left, box.right) if word.is_turned else (box.top, box.bottom)
            if style.turn >= 0 and Box(0, 0, view.width, view.height).holds(word):
                words.append(word)
        word.text += _shown(character, style)
    return list(_closed_up([word for word in words if word.text and word.size > 1]))


def _closed_up(words: list[Word]) -> Iterator[Word]:
    """L e t t e r s with spaces between them, as words. A wider gap parts two of those."""
    for is_letter, group in groupby(
        words, lambda w: w.is_spaced and len(w.text) == 1 and w.text < "\u2000"
    ):
        run = list(group)
        gaps = [(after.left - before.right) / before.size for before, after in pairwise(run)]
        narrow = [gap for gap in gaps if 0 < gap < 0.7]
        if not is_letter or len(narrow) < 3 or sum(each.text.isalpha() for each in run) < 4:
            yield from run
            continue
        yield (word := run[0])
        for letter, gap in zip(run[1:], gaps, strict=True):
            if 0 < gap < 1.5 * median(narrow) and abs(letter.y - word.y) < 1:
                word.text, word.right, word.tracking = word.text + letter.text, letter.right, gap
            else:
                yield (word := letter)


def _begun(box: Box, baseline: float, style: _Style, view: View) -> Word:
    if style.turn != view.turn:
        return Word("", *box, style.is_bold, is_turned=True)
    height = box.bottom - box.top
    # A font that draws its own letters may state any size.
    size = style.size if 0.3 * height < style.size < 3 * height or height < 1 else height
    top = baseline - _ASCENT * size
    return Word("", box.left, top, box.right, top + size, style.is_bold)


def _shown(character: str, style: _Style) -> str:
    """pdfium has made Symbol's letters Greek already, unless they are in the private area."""
    if style.sign_font and (character >= "\uf000" or "dings" in style.sign_font.lower()):
        return in_font(character, style.sign_font)
    return _SHOWN.get(character) or (character if character >= " " else UNKNOWN_SIGN)
