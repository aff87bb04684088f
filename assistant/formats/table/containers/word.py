"""The tables and the passages of a Word document. Tracked changes count as accepted."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from docx import Document
from lxml import etree

from assistant.formats.source import Source
from assistant.formats.table.containers.archive import checked_parts, in_usual_namespaces, zipped
from assistant.formats.table.containers.filling import Filling
from assistant.formats.table.containers.fonts import UNKNOWN_SIGN, is_symbolic
from assistant.formats.table.containers.nesting import DrawnCell, is_layout, rows_of
from assistant.formats.table.containers.prose import Prose
from assistant.formats.table.grid import Extent, Part, Passage, Sheet
from assistant.formats.table.sections import sheets_in

Element = etree._Element

_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_MATH = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"
_FALLBACK = "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback"
_GONE = {f"{_W}del", f"{_W}moveFrom", _FALLBACK}
_SIGNS = {f"{_W}tab": " ", f"{_W}br": "\n", f"{_W}cr": "\n", f"{_W}noBreakHyphen": "-"}
_OPENINGS = {f"{_MATH}den": "/", f"{_W}p": "\n"}  # A denominator, and a text box's paragraph.
_NOTES = {f"{_W}{kind}Reference": kind for kind in ("footnote", "endnote")}
_CAPTION_LEVEL = 6
_MOST_BASES = 10


def sheets(source: Source, extent: Extent) -> list[Sheet]:
    parts = checked_parts(source)
    if parts.get("word/document.xml", b"").count(b"</w:tr>") > extent.rows:
        raise source.error("", extent.too_many_rows)
    usual = in_usual_namespaces(parts)
    document = Document(io.BytesIO(source.data if usual == parts else zipped(usual)))
    reader = _Reader(source, extent, document.styles.element, usual)
    return sheets_in(source, list(reader.parts_in(document.element.body)))


def _value(element: Element | None, path: str) -> str | None:
    """A setting that is there with no value is on."""
    found = None if element is None else element.find(_W + path.replace("/", f"/{_W}"))
    return None if found is None else found.get(f"{_W}val", "1")


@dataclass(frozen=True)
class _Look:
    font: str = ""
    is_bold: bool = False
    is_hidden: bool = False
    is_raised: bool = False
    struck: bool = False

    def changed(self, settings: Element | None) -> "_Look":
        look = self
        for setting in () if settings is None else settings:
            value = setting.get(f"{_W}val", "1")
            is_on = value not in ("0", "false", "off")
            match str(setting.tag).removeprefix(_W):
                case "rFonts":
                    look = replace(look, font=setting.get(f"{_W}ascii", look.font))
                case "b":
                    look = replace(look, is_bold=is_on)
                case "vanish":
                    look = replace(look, is_hidden=is_on)
                case "vertAlign":
                    look = replace(look, is_raised=value == "superscript")
                case "strike" | "dstrike":
                    look = replace(look, struck=look.struck or is_on)
        return look


_Run = tuple[str, _Look]


class _Reader:
    def __init__(
        self, source: Source, extent: Extent, styles: Element, parts: dict[str, bytes]
    ) -> None:
        self._source, self._extent, self._tables = source, extent, 0
        self._styles = {each.get(f"{_W}styleId"): each for each in styles.iter(f"{_W}style")}
        self._notes = {
            (kind, note.get(f"{_W}id")): note
            for kind in _NOTES.values()
            if (part := parts.get(f"word/{kind}s.xml"))
            for note in etree.fromstring(part)
        }

    def parts_in(self, element: Element) -> Iterator[Part]:
        """A table that only frames others gives what is in its cells."""
        for block in _children(element):
            if block.tag == f"{_W}p" and (passage := self._passage(block)):
                yield passage
            elif block.tag == f"{_W}tbl" and self._is_layout(block):
                for cell in (cell for row in _rows(block) for cell in _cells(row)):
                    yield from self.parts_in(cell)
            elif block.tag == f"{_W}tbl":
                self._tables += 1
                name = f"table {self._tables}"
                rows = rows_of(self._drawn(block), Filling(self._source, self._extent, name))
                yield Sheet(name, rows, in_document=True)

    def _is_layout(self, table: Element) -> bool:
        if table.find(f".//{_W}tbl") is None:
            return False
        return is_layout([[self._prose(cell).text for cell in _cells(r)] for r in _rows(table)])

    def _drawn(self, table: Element, *, is_inner: bool = False) -> list[list[DrawnCell]]:
        """python-docx's own `cells` climbs to the top of a merge for each row: quadratic."""
        above: dict[int, Prose] = {}
        drawn = []
        for row in _rows(table):
            column = min(int(_value(row, "trPr/gridBefore") or 0), self._extent.columns)
            cells = [DrawnCell(Prose())] * column
            for cell in _cells(row):
                if _value(cell, "tcPr/vMerge") not in ("1", "continue") or column not in above:
                    above[column] = self._prose(cell)
                width = max(int(_value(cell, "tcPr/gridSpan") or 1), 1)
                cells.append(DrawnCell(above[column], width))
                inner = None if is_inner else cell.find(f"{_W}tbl")
                if inner is not None and self._prose(inner).text == above[column].text:
                    cells[-1].inner = self._drawn(inner, is_inner=True)
                column += width
            drawn.append(cells)
        return drawn

    def _prose(self, element: Element, prose: Prose | None = None, end: str = "\n") -> Prose:
        """Word keeps a list's numbers apart from its text. An inner table's row is one line."""
        prose = prose or Prose()
        for block in _children(element):
            if block.tag == f"{_W}p":
                runs = list(self._runs(block, self._look_of(_value(block, "pPr/pStyle"), _Look())))
                if runs and self._depth(block):
                    prose.add("• ", struck=runs[0][1].struck)
                _add(prose, [*runs, (end, _Look())])
            elif block.tag == f"{_W}tr":
                self._prose(block, prose, " ").add("\n")
            elif block.tag in (f"{_W}tbl", f"{_W}tc"):
                self._prose(block, prose, end)
        return prose

    def _passage(self, paragraph: Element) -> Passage | None:
        style = _value(paragraph, "pPr/pStyle")
        runs = list(self._runs(paragraph, self._look_of(style, _Look())))
        prose = _add(Prose(), runs)
        if not prose.text or prose.struck:
            return None
        plain = (n for n, (text, look) in enumerate(runs) if text.strip() and not look.is_bold)
        lead = _add(Prose(), runs[: next(plain, len(runs))]).text
        first = next(each for each in paragraph.iter(f"{_W}r", f"{_W}hyperlink", f"{_MATH}r"))
        level = self._level(paragraph)
        depth = 0 if level else self._depth(paragraph)
        return Passage(prose.text, level, depth, lead, is_link=first.tag == f"{_W}hyperlink")

    def _lineage(self, style: str | None) -> list[Element]:
        """A style, and those that it is based on."""
        found: list[Element] = []
        while style in self._styles and len(found) < _MOST_BASES:
            found.append(self._styles[style])
            style = _value(found[-1], "basedOn")
        return found

    def _look_of(self, style: str | None, look: _Look) -> _Look:
        for each in reversed(self._lineage(style)) if style else ():
            look = look.changed(each.find(f"{_W}rPr"))
        return look

    def _level(self, paragraph: Element) -> int:
        for holder in (paragraph, *self._lineage(_value(paragraph, "pPr/pStyle"))):
            name, outline = (_value(holder, "name") or "").lower(), _value(holder, "pPr/outlineLvl")
            if found := re.fullmatch(r"heading ([1-9])", name):
                return min(int(found[1]), _CAPTION_LEVEL)
            if name in ("title", "caption"):
                return 1 if name == "title" else _CAPTION_LEVEL
            if outline:
                return min(int(outline) + 1, _CAPTION_LEVEL) if int(outline) < 9 else 0
        return 0

    def _depth(self, paragraph: Element) -> int:
        for holder in (paragraph, *self._lineage(_value(paragraph, "pPr/pStyle"))):
            name = (_value(holder, "name") or "").lower()
            if found := re.fullmatch(r"list (?:number|bullet) ?(\d?)", name):
                return int(found[1] or 1)
            if holder.find(f"{_W}pPr/{_W}numPr") is not None:
                is_off = _value(holder, "pPr/numPr/numId") == "0"
                return 0 if is_off else int(_value(holder, "pPr/numPr/ilvl") or 0) + 1
        return 0

    def _runs(self, element: Element, look: _Look) -> Iterator[_Run]:
        for child in _children(element):
            tag = child.tag
            if tag in (f"{_W}t", f"{_MATH}t"):
                yield child.text or "", look
            elif tag in _SIGNS:
                yield _SIGNS[tag], look
            elif tag == f"{_W}sym":
                font, code = child.get(f"{_W}font", ""), int(child.get(f"{_W}char", "20"), 16)
                is_known = is_symbolic(font) or not 0xE000 <= code < 0xF900
                yield chr(code) if is_known else UNKNOWN_SIGN, replace(look, font=font)
            elif tag in _NOTES:
                yield self._note(_NOTES[tag], child.get(f"{_W}id")), _Look(struck=look.struck)
            elif tag == f"{_W}r":
                own = self._look_of(_value(child, "rPr/rStyle"), look)
                if not (own := own.changed(child.find(f"{_W}rPr"))).is_hidden:
                    yield from self._runs(child, own)
            elif tag == f"{_MATH}sup":
                yield from self._runs(child, replace(look, is_raised=True))
            elif tag != f"{_W}pPr":
                if tag in _OPENINGS:
                    yield _OPENINGS[tag], look
                yield from self._runs(child, look)

    def _note(self, kind: str, number: str | None) -> str:
        """In brackets, where its mark stands. While it is read, it cannot refer to itself."""
        if (note := self._notes.pop((kind, number), None)) is None:
            self._source.warn("", f"the text of a {kind} is missing from the file")
            return ""
        text = self._prose(note, end=" ").text
        self._notes[kind, number] = note
        return f" ({text})"


def _add(prose: Prose, runs: list[_Run]) -> Prose:
    for text, look in runs:
        prose.add(text, struck=look.struck, is_raised=look.is_raised, font=look.font)
    return prose


def _children(element: Element) -> Iterator[Element]:
    """Without what is deleted. A content control may wrap anything, or show only its prompt."""
    for child in element:
        if child.tag in (f"{_W}sdt", f"{_W}sdtContent", f"{_W}customXml"):
            if _value(child, "sdtPr/showingPlcHdr") in (None, "0", "false"):
                yield from _children(child)
            else:  # A cell must keep its place.
                yield from (etree.Element(cell.tag) for cell in child.iterfind(f"*/{_W}tc"))
        elif child.tag not in _GONE and (child.tag != f"{_W}tr" or not _value(child, "trPr/del")):
            yield child


def _rows(table: Element) -> Iterator[Element]:
    return (child for child in _children(table) if child.tag == f"{_W}tr")


def _cells(row: Element) -> Iterator[Element]:
    return (child for child in _children(row) if child.tag == f"{_W}tc")
