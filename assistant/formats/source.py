"""A file on its way in: the one place where bytes are read and become text."""

import codecs
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from assistant.formats.endings import as_meant, ending_by_content, may_mislead
from assistant.model.numbers import normalised
from assistant.model.sizes import MAX_FILE_BYTES, MAX_PAGES
from assistant.support.caching import cached_property
from assistant.support.errors import NextcheckError, Problem, TreeError
from assistant.support.language import tr

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    ("\ufeff".encode("gb18030"), "gb18030"),
)
_CODE_PAGES = ["gb18030", "big5", "cp932", "cp949", "cp1251", "cp1253", "cp1252"]
_SAMPLE = 200_000


@dataclass(frozen=True)
class ReadOptions:
    """What a file may leave open, and the user may settle."""

    top: str | None = None
    mission_hours: float | None = None
    encoding: str | None = None
    sheet: str | None = None
    more_files: tuple[Path, ...] = ()
    # What a table's headings mean: each a role and a heading.
    columns: tuple[tuple[str, str], ...] = ()
    # Those of the headings that another file has, so that this one need not.
    found_elsewhere: frozenset[str] = frozenset()
    # Of a PDF, counted from 1. With none, the reader finds them.
    pages: frozenset[int] = frozenset()


def pages_in(text: str | None) -> frozenset[int]:
    """Those in `41-44,50`."""
    pages: set[int] = set()
    spans = re.sub(r" ?[-–~] ?", "-", normalised(text or ""))
    for span in filter(None, re.split("[,;、 ]", spans)):
        found = re.fullmatch(r"([0-9]{1,6})(?:-([0-9]{1,6}))?", span)
        if not (found and 0 < int(found[1]) <= int(found[2] or found[1]) <= MAX_PAGES):
            said = tr(
                "'{text}' names no pages. Write them like 41-44,50, counting from the file's "
                "first.",
                text=text,
            )
            raise NextcheckError(said)
        pages.update(range(int(found[1]), int(found[2] or found[1]) + 1))
    return frozenset(pages)


@dataclass
class Source:
    path: Path
    options: ReadOptions = field(default_factory=ReadOptions)
    warnings: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    most_bytes: int = MAX_FILE_BYTES

    @cached_property
    def ending(self) -> str:
        """The ending that says the format: the file's own, unless its content shows another."""
        named = as_meant(self.path).suffix.lower()
        if not may_mislead(named):
            return named
        encoding = _marked_encoding(self.data) or "utf-8"
        return ending_by_content(self.data, encoding, self.path.suffix.lower()) or named

    def error(self, place: str, message: str, others: Sequence[Problem] = ()) -> TreeError:
        return TreeError(str(self.path), [Problem(place, message), *others])

    def note(self, message: str) -> None:
        if message not in self.notes:
            self.notes.append(message)

    def warn(self, place: str, message: str, plain: str = "") -> None:
        self.warnings.append(Problem(place, message, plain))

    @cached_property
    def data(self) -> bytes:
        """Read once, since a pipe gives its bytes only once."""
        try:
            with self.path.open("rb") as file:
                data = file.read(self.most_bytes + 1)
        except OSError as error:
            raise self.error("", f"cannot be read: {error.strerror}") from None
        if len(data) > self.most_bytes:
            raise self.error(
                "", f"the file is over {self.most_bytes // 10**6} MB, which is the limit"
            )
        if not data.strip():
            raise self.error("", "the file is empty")
        return data

    def text(self, declaration: re.Pattern[bytes] | None = None) -> str:
        """The file's text with plain line ends. `declaration` finds an encoding named in it."""
        data = self.data
        declared = declaration.match(data) if declaration else None
        encoding = (
            _marked_encoding(data)
            or self.options.encoding
            or (declared and declared[1].decode("ascii"))
            or self._unmarked_encoding(data)
        )
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
            cause = f"the text is not valid {encoding}; save the file as UTF-8"
            problem = Problem(f"line {line}", f"{cause}, or give --encoding", cause)
            raise TreeError(str(self.path), [problem]) from None
        except (LookupError, ValueError):
            raise self.error("", f"'{encoding}' is not a known encoding") from None
        if "\0" in text:
            raise self.error("", "this is not a text file")
        # Old DOS tools end a file with Ctrl-Z.
        return text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")

    def _unmarked_encoding(self, data: bytes) -> str:
        as_utf8 = data.decode("utf-8", "replace")
        damaged = as_utf8.count("\ufffd") - data.count("\ufffd".encode())
        if not damaged:
            return "utf-8"
        if _is_korean(data):
            guess = "cp949"
        elif _is_chinese(data):
            self.notes.append("the file names no encoding, and was read as Chinese (gb18030)")
            return "gb18030"
        elif len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) > 2 * damaged:
            return "utf-8"  # Mostly sound UTF-8: decoding will point at the damage.
        else:
            guess = _guessed_code_page(data[:_SAMPLE])
        said = (
            f"the file is not Unicode and was read as {guess}; if its text looks wrong, save it "
            "as UTF-8"
        )
        self.warn("", f"{said} or give --encoding", said)
        return guess


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > min(len(data), 400) / 10 > min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_korean(data: bytes) -> bool:
    """Korean's syllables have the same codes as six in ten of the everyday Chinese characters.

    So it is Korean if nearly all are syllables, and they are many or have spaces between words.
    """
    try:
        text = data.decode("cp949")
    except UnicodeDecodeError:
        return False
    letters = set(filter(str.isalpha, re.sub("[\0-\x7f]+", "", text[:_SAMPLE])))
    # The syllables that cp949 adds to EUC-KR are rare, and other code pages fake them.
    syllables = sum("가" <= c <= "힣" and min(c.encode("cp949")) >= 0xA1 for c in letters)
    enough = 4 if re.search("[가-힣] [가-힣]", text) else 12
    return syllables >= max(enough, 0.95 * len(letters))


def _is_chinese(data: bytes) -> bool:
    """Valid GB18030, and mostly the everyday characters that other code pages seldom fake."""
    try:
        text = data.decode("gb18030")
    except UnicodeDecodeError:
        return False
    wide = [character.encode("gb18030") for character in re.sub("[\0-\x7f]+", "", text)[:2000]]
    everyday = sum(0xA1 <= code[0] <= 0xD7 and code[1] >= 0xA1 for code in wide)
    return everyday >= 0.7 * len(wide)


def _guessed_code_page(data: bytes) -> str:
    runs = re.findall(rb"[\x80-\xff]+", data)
    if sum(len(run) > 2 for run in runs) <= len(runs) / 10:
        return "cp1252"  # Accents among plain letters.
    from charset_normalizer import from_bytes

    best = from_bytes(data.rpartition(b"\n")[0] or data, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
