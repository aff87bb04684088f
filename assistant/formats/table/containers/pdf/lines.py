"""Words into lines, and lines into paragraphs: where one begins, and how its text is joined."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import pairwise
from statistics import median

from assistant.formats.table import wording
from assistant.formats.table.containers.fonts import raised
from assistant.formats.table.containers.pdf.page import Box, Rule, Word
from assistant.formats.table.lists import breaks_off
from assistant.support.caching import cached_property

_BULLET = re.compile(
    r"[•●○◦▪■◼❑□◆◇►▶▸➢➤✓→·\ufffd\ue000-\uf8ff]\s*|[-–—o>]\s+|[-*]\s*(?=[^\W\d])|\*\s+"
)
_NUMBER = re.compile(
    r"(?i:step) ?\d{1,2}[.,:]?\s*|[(（]?(?:\d{1,2}|[A-Za-z])[)）、]\s*|[①-⑳]\s*"
    r"|\d{1,2} ?[.．](?!\d)\s*|[A-Za-z]\.(?:\s+|(?=[A-Z][a-z]))"
)
_WIDE = re.compile(r"[　-ヿ一-鿿＀-￯]")
_WIDEST_PITCH = 1.35  # Where no line shows what it is.
_WIDEST_SPACE = 0.9  # As a share of the font's size.
_ENDS = (".", "!", "?", "。", "！", "？", ";", "；")


class Start(IntEnum):
    """How surely a line begins a paragraph."""

    NO = 0
    MAYBE = 1  # It could, if the columns beside it say so.
    LIKELY = 2  # The line before had room for more.
    SURE = 3  # After a gap, or with a bullet or a number.


@dataclass(eq=False)
class Line:
    """Words side by side, from left to right."""

    words: list[Word]

    def __post_init__(self) -> None:
        main = max(self.words, key=lambda word: len(word.text))
        self.top, self.bottom, self.size, self.y = main.top, main.bottom, main.size, main.y
        self.tracking = min(main.tracking, 0.3) if len(main.text) > 2 else 0
        self.left, self.right = self.words[0].left, max(word.right for word in self.words)

    @cached_property
    def text(self) -> str:
        text = _text_of(self.words)
        found = _BULLET.match(text)
        return f"• {text[found.end() :]}".strip() if found else text

    @cached_property
    def marker(self) -> str:
        found = _BULLET.match(self.text) or _NUMBER.match(self.text)
        return found[0].strip() if found else ""

    @cached_property
    def lead(self) -> str:
        """Its first words, as far as they are bold."""
        plain = (
            n for n, w in enumerate(self.words) if not w.is_bold and re.search(r"\w\w", w.text)
        )
        words = self.words[: next(plain, len(self.words))]
        is_any = any(word.is_bold and re.search(r"[^\W\d]", word.text) for word in words)
        return Line(words).text if is_any else ""

    @property
    def is_bold(self) -> bool:
        return self.lead == self.text

    def runs(self, down: Sequence[Rule] = ()) -> list["Line"]:
        """Its parts between wide gaps and rules. A bullet or a number stays with its text."""
        cuts = [rule.at for rule in down if rule.covers(self.y)]
        runs, widest = [[self.words[0]]], _WIDEST_SPACE + 5 * self.tracking
        for before, word in pairwise(self.words):
            gap = (word.left - before.right) / self.size
            is_marked = widest < gap < 6 and is_marker(runs[-1])
            if (gap > widest and not is_marked) or any(before.x < at < word.x for at in cuts):
                runs.append([])
            runs[-1].append(word)
        return list(map(Line, runs))


def is_marker(words: list[Word]) -> bool:
    text = _text_of(words[:3]) + " "
    return bool(
        _BULLET.fullmatch(text) or _NUMBER.fullmatch(text) or re.fullmatch(r"\d+(\.\d+)+\.? ", text)
    )


def _text_of(words: Sequence[Word]) -> str:
    text = words[0].text
    if words[1:] and re.fullmatch(r"\d\d?", text) and re.match("[A-Z][a-z]+", words[1].text):
        text += "." * (words[1].left - words[0].right > 0.55 * words[0].size)  # A list's number.
    tracking = median(word.tracking for word in words) * 1.2
    for before, word in pairwise(words):
        gap = (word.left - before.right) / before.size
        is_raised = (
            word.size < 0.85 * before.size and word.bottom < before.bottom - 0.2 * before.size
        )
        are_wide = _WIDE.match(text[-1]) and _WIDE.match(word.text)
        # Slanting letters overlap a space. One before a full stop comes of a poor text layer.
        is_spaced = word.is_spaced and tracking < 0.05 and word.text not in ".,"
        if is_raised and gap < 0.25:
            text += raised(word.text, text)
        elif gap > (0.8 if are_wide else 0.2) + tracking or (is_spaced and not are_wide):
            text += f" {word.text}"
        else:
            text += word.text
    return text


def lines_of(words: Iterable[Word]) -> list[Line]:
    """From the top down. Words that run up the page come last, as one line."""
    groups: list[list[Word]] = []
    turned = []
    for word in sorted(words, key=lambda word: word.y):
        if word.is_turned:
            turned.append(word)
        elif groups and word.y - groups[-1][0].y < 0.5 * max(word.size, groups[-1][0].size):
            groups[-1].append(word)
        else:
            groups.append([word])
    lines = [Line(_once(sorted(group, key=lambda word: word.left))) for group in groups]
    if turned:
        left, top, right, _ = Box.around(turned)
        text = " ".join(w.text for w in sorted(turned, key=lambda w: (round(w.left / 4), -w.top)))
        lines.append(Line([Word(text, left, top, right, top + turned[0].size)]))
    return lines


def _once(words: list[Word]) -> list[Word]:
    """Bold may be made by printing a word again, a little to one side."""
    kept = words[:1]
    for word in words[1:]:
        if word.text == kept[-1].text and word.left - kept[-1].left < 0.15 * word.size:
            kept[-1].is_bold = True
        else:
            kept.append(word)
    return kept


def pitch_of(columns: Iterable[Sequence[Line]]) -> float:
    """The distance from one line of a paragraph to the next, in their font's size."""
    steps = [
        ((line.y - before.y) / line.size, _plainly_runs_on(before, line))
        for lines in columns
        for before, line in pairwise(lines)
        if 0.8 < (line.y - before.y) / line.size < 2.2
    ]
    wrapped = sorted(step for step, runs_on in steps if runs_on)
    if wrapped:
        return wrapped[len(wrapped) // 2]
    return min([_WIDEST_PITCH, *(step for step, _ in steps)])


def _plainly_runs_on(before: Line, line: Line) -> bool:
    """Chinese has no lower case, but a full line there is as long as any under it."""
    if _WIDE.match(line.text) and _WIDE.match(before.text[-1]):
        return len(before.text) > max(8, len(line.text)) and not (is_apart(before) or line.marker)
    return line.text[0].islower() and not line.marker


def starts_of(lines: Sequence[Line], pitch: float, right: float) -> list[Start]:
    """`right` is as far as a line could reach."""
    starts = [Start.SURE] * bool(lines)
    first = lines[0] if lines else None
    for before, line in pairwise(lines):
        assert first
        start = _start(first, before, line, pitch, right)
        first = line if start >= Start.LIKELY else first
        starts.append(start)
    return starts


def _start(first: Line, before: Line, line: Line, pitch: float, right: float) -> Start:
    """`first` began the paragraph that `before` is in."""
    text, step = line.text, (line.y - before.y) / max(line.size, before.size)
    is_lower = (
        text[0].islower() and not first.text.removeprefix(first.marker).lstrip()[:1].islower()
    )
    if line.marker and not (breaks_off(before.text.rstrip(":：-")) and line.marker[0].isalnum()):
        is_hanging = line.left > first.left + line.size and first.marker and not is_apart(before)
        if not (is_hanging and line.marker[0].isalnum() and step < pitch + 0.25):
            return Start.SURE
    is_open_bracket = before.text.rfind("(") > before.text.rfind(")") and ")" in text
    if before.text == before.marker or is_open_bracket:
        return Start.NO
    if step > pitch + (0.9 if is_lower else 0.25):
        return Start.SURE
    is_hanging = line.left > first.left + 0.4 * line.size
    if is_lower or text[0] in "(（" or (breaks_off(before.text) and before.text[-1] not in ":："):
        return Start.NO
    if wording.is_hazard(text) or wording.is_bare_label(text):
        return Start.LIKELY
    if first.marker and not (is_apart(before) and line.left > before.left + 2 * line.size):
        return Start.MAYBE if is_apart(before) and not is_hanging else Start.NO
    if has_room(before, line, right) and (is_apart(before) or not is_hanging):
        return Start.LIKELY
    return Start.MAYBE if is_apart(before) or not (is_hanging or _WIDE.match(text)) else Start.NO


def is_apart(line: Line) -> bool:
    """Whether it ends a sentence."""
    return line.text.endswith(_ENDS)


def has_room(before: Line, line: Line, right: float) -> bool:
    """Whether the first word of a line would have fitted on the one before."""
    word = line.text.split()[0]
    width = (
        2 * line.size
        if _WIDE.match(word)
        else (line.right - line.left) * len(word) / len(line.text)
    )
    return before.right + 1.1 * width + 0.6 * line.size < right


class Spelling:
    """It tells a hyphen that only breaks a word from one that belongs to it, by the other pages."""

    def __init__(self, texts: Sequence[str]) -> None:
        self._texts = texts

    @cached_property
    def _counts(self) -> Counter[str]:
        """The halves of a broken word do not count as words."""
        words = (re.findall(r"\w+(?:(?:-\s*|[\ufffe\x02]\s*)\w+)*", t.lower()) for t in self._texts)
        return Counter(word for found in words for word in found)

    def joined(self, lines: Sequence[Line]) -> str:
        text = lines[0].text
        for line in lines[1:]:
            broken = re.search(r"([^\W\d]+)-$", text[-40:])
            following = re.match(r"[^\W\d]+", line.text)
            if broken and following and following[0] not in ("und", "oder", "and", "or"):
                text = text[:-1] + self._between(broken[1], following[0], line.text) + line.text
            else:
                text += (
                    line.text
                    if _WIDE.match(text[-1]) or _WIDE.match(line.text)
                    else f" {line.text}"
                )
        return text

    def _between(self, start: str, end: str, line: str) -> str:
        counts, first, second = self._counts, start.lower(), end.lower()
        if counts[first + second] and not counts[f"{first}-{second}"]:
            return ""
        is_order = wording.is_order(line) and " " in line
        if is_order and len(first) > 3 and (counts[first] or counts[second]):
            return " - "  # "No power- check the fuse".
        are_words = counts[first] and counts[second] and min(len(first), len(second)) > 2
        is_new = end[0].isupper() and not start.isupper()
        return "-" if counts[f"{first}-{second}"] or are_words or is_new else ""
