"""What a printed chart has besides causes: captions, warnings, footnotes and wrapped lines."""

import re
from dataclasses import replace
from itertools import pairwise

from assistant.formats.table.grid import Row, plain
from assistant.formats.table.headings import Column
from assistant.formats.table.lists import bare, breaks_off, is_ditto
from assistant.formats.table.table import Table
from assistant.formats.table.values import is_nothing
from assistant.formats.table.wording import is_warning, makes_safe
from assistant.support.text import quoted, wording_key

_CAPTION = re.compile(
    r"(?i)(?:table|tabelle|tableau|tabla|tab\.|续?表) ?\d.*|续表|troubleshooting\b.*\(cont.*"
    r"|\(?(?:continued|fortsetzung|suite|continúa)\b.{0,30}"
)
_SIGN = r"\*{1,3}|[†‡]|[¹²³⁴-⁹]"
_FOOTNOTE = re.compile(rf"(?is)({_SIGN}|\d\)|(?:note|注) ?\d)[:：.]? ?(\S.*)")
_REFERENCE = re.compile(
    rf"(?im)(?<=[^\d\s]) ?({_SIGN}|(?<= )\d\))(?=[ .]*$)|\s?[(（](?:see |见)?((?:note|注) ?\d)[)）]"
)

_LONGEST_JOINED = 2000  # Characters.


class Asides:
    """The rows with one cell and no cause. It takes them out, and keeps what they say."""

    def __init__(self, table: Table, symptom: Column | None) -> None:
        self._table = table
        self._footnotes: dict[str, str] = {}
        self._warnings: dict[int, list[str]] = {}
        self._general: list[str] = []
        self._sections: dict[int, str] = {}
        self._drop_captions_and_footnotes()
        self._drop_warnings()
        if symptom:
            self._drop_sections(symptom)

    def warnings(self, row: Row) -> list[str]:
        """Those next to the row; and those at either end of the table, which hold for all of it."""
        return [*row.warnings, *self._general, *self._warnings.get(row.number, ())]

    def section(self, row: Row) -> str:
        """The title over the row, if its symptom is also under another."""
        return self._sections.get(row.number, "")

    def unmarked(self, text: str) -> tuple[str, list[str]]:
        """The text without its footnotes' marks, and those footnotes."""
        notes = []

        def without(found: re.Match[str]) -> str:
            if (mark := _mark(found)) not in self._footnotes:
                return found[0]
            notes.append(self._footnotes[mark])
            return ""

        return (_REFERENCE.sub(without, text) if self._footnotes else text), notes

    def _drop_captions_and_footnotes(self) -> None:
        table, kept = self._table, []
        cells = (plain(cell) for row in table.rows if len(row.filled) > 1 for cell in row.filled)
        marks = {_mark(found) for text in cells for found in _REFERENCE.finditer(text)}
        for row in table.rows:
            text = row.text if len(row.filled) == 1 else ""
            footnote = _FOOTNOTE.fullmatch(text)
            if footnote and _key(footnote[1]) in marks:
                self._footnotes[_key(footnote[1])] = footnote[2]
            elif _CAPTION.fullmatch(text):
                table.remark(row, f"{quoted(text)} is a caption, and is not read")
            else:
                kept.append(row)
        table.rows = kept

    def _drop_warnings(self) -> None:
        """A manual may put a warning before its step or after it, so it goes with both."""
        kept: list[Row] = []
        waiting: list[str] = []
        for row in self._table.rows:
            if len(row.filled) == 1 and (
                is_warning(row.text) or (row.merged and makes_safe(row.text))
            ):
                waiting.append(row.text)
                continue
            if not kept:
                self._general += waiting
            for neighbour in (*kept[-1:], row) if kept and waiting else ():
                self._warnings.setdefault(neighbour.number, []).extend(waiting)
            kept.append(row)
            waiting = []
        self._general += waiting
        self._table.rows = kept

    def _drop_sections(self, symptom: Column) -> None:
        """A lone cell is a section's title if the next row names a symptom of its own."""
        rows = self._table.rows
        titles = {
            row.number
            for row, following in pairwise(rows)
            if len(row.filled) == 1 and row[symptom.index] != ""
            if following[symptom.index] not in ("", row[symptom.index])
        }
        section, words = "", ""
        placed: list[tuple[Row, str, str]] = []
        sections_of: dict[str, set[str]] = {}
        for row in rows:
            if row.number in titles:
                section = row.text
                self._table.remark(row, f"{quoted(section)} has no cause, and is taken as a title")
            else:
                words = wording_key(bare(plain(row[symptom.index]))) or words
                sections_of.setdefault(words, set()).add(section)
                placed.append((row, words, section))
        self._table.rows = [row for row, _, _ in placed]
        self._sections = {r.number: title for r, w, title in placed if len(sections_of[w]) > 1}


def _mark(found: re.Match[str]) -> str:
    return _key(found[1] or found[2])


def _key(mark: str) -> str:
    return mark.lower().replace(" ", "")


def join_wrapped_rows(table: Table) -> None:
    """In a chart copied from a page, each line of a cell may have become a row.

    Lower case under capitals may be only careless typing, so it takes a second sign to join.
    """
    kept: list[Row] = []
    for row in table.rows:
        pairs = _under_capitals(kept[-1], row) if kept else []
        if any(_runs_on(over, own) for over, own in pairs):
            table.remark(row, "it is taken as the rest of the row above")
            kept[-1] = _joined(kept[-1], row)
            continue
        if pairs:
            table.remark(row, "it is taken as a row of its own, though it begins in lower case")
        kept.append(row)
    table.rows = kept


def _under_capitals(above: Row, row: Row) -> list[tuple[str, str]]:
    """Each text with the one over it, if all begin in lower case under one that does not."""
    pairs = [(plain(above[i]), plain(cell)) for i, cell in enumerate(row.cells) if cell != ""]
    for over, own in pairs:
        if not _begins_in_lower_case(own) or own.lower() == over.lower():
            return []
        if len(over) > _LONGEST_JOINED or not bare(over)[:1].isupper():
            return []
    return pairs


def _begins_in_lower_case(text: str) -> bool:
    """Not "pH low", "a) Fuse", "ditto" or "n/a"."""
    is_lower = text[:1].islower() and text.split()[0].islower()
    return is_lower and bare(text) == text and not is_ditto(text) and not is_nothing(text)


def _runs_on(over: str, own: str) -> bool:
    return breaks_off(over) or (own.endswith(".") and not over.endswith("."))


def _joined(above: Row, row: Row) -> Row:
    cells = [
        f"{plain(cell)} {plain(row[index])}" if row[index] != "" else cell
        for index, cell in enumerate(above.cells)
    ]
    return replace(above, cells=cells)
