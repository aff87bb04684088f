"""The cells of an OpenDocument workbook.

A row or a cell may be stated once for a million repeats, so only filled ones are spelt out.
"""

import io
import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta

from odfdo import Cell as StoredCell
from odfdo import Document, Element

from assistant.formats.source import Source
from assistant.formats.table.containers import shown
from assistant.formats.table.containers.archive import checked_parts
from assistant.formats.table.containers.filling import Filling, Merge
from assistant.formats.table.containers.prose import STRUCK_WORDS, Prose
from assistant.formats.table.grid import Cell, Extent, Percentage, Row, Sheet, Unusable

_HIDDEN = "style:table-properties/@table:display[. = 'false']"
_ROWS = "descendant::table:table-row[not(ancestor::table:table-cell)]"
_SPACES = ("text:s", "text:tab", "text:line-break")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


@dataclass(frozen=True)
class _Look:
    struck: bool = False
    is_raised: bool = False
    font: str = ""


_Looks = Mapping[str | None, _Look]


def sheets(source: Source, extent: Extent) -> list[Sheet]:
    content = checked_parts(source)["content.xml"]
    if b"<office:annotation" in content:
        source.warn("", shown.COMMENTS_UNREAD)
    document = Document(io.BytesIO(source.data))
    hidden = {_name_of(style) for style in _styles_with(document, _HIDDEN)}
    looks = {_name_of(s): _look_of(s) for s in _styles_with(document, "style:text-properties")}
    found = []
    for table in document.body.get_elements("table:table"):
        name = table.get_attribute_string("table:name") or ""
        rows = _rows(table, looks, Filling(source, extent, f"sheet '{name}'"))
        found.append(Sheet(name, rows, hidden=_style_of(table) in hidden))
    return found


def _styles_with(document: Document, path: str) -> list[Element]:
    parts = (document.content, document.styles)
    return [style for part in parts for style in part.get_elements(f"//style:style[{path}]")]


def _name_of(style: Element) -> str | None:
    return style.get_attribute_string("style:name")


def _look_of(style: Element) -> _Look:
    setting = style.get_elements("style:text-properties")[0].get_attribute_string
    return _Look(
        setting("style:text-line-through-style") not in (None, "none"),
        bool(re.match(r"super|[1-9]", setting("style:text-position") or "")),
        setting("style:font-name") or "",
    )


def _style_of(element: Element) -> str | None:
    return element.get_attribute_string("table:style-name")


def _count(element: Element, what: str) -> int:
    return max(int(element.get_attribute_string(f"table:number-{what}") or 1), 1)


def _rows(table: Element, looks: _Looks, filling: Filling) -> list[Row]:
    number = 1
    for row in table.get_elements(_ROWS):
        cells: list[Cell] = []
        struck: list[int] = []
        merges = []
        for stored in row.children:
            covered = stored.tag == "table:covered-table-cell"
            prose = Prose() if covered else _prose(stored, looks)
            value: Cell = ""
            if isinstance(stored, StoredCell) and not covered:
                value = _value(stored, prose.as_typed)
            if prose.loses_words:
                filling.remark(number, STRUCK_WORDS)
            # One cell past the limit is enough for it to be noticed.
            repeats = min(
                _count(stored, "columns-repeated"), filling.extent.columns + 1 - len(cells)
            )
            if value != "":
                repeats = max(repeats, 1)
                if prose.struck or looks.get(_style_of(stored), _Look()).struck:
                    struck += range(len(cells), len(cells) + repeats)
                size = _count(stored, "columns-spanned"), _count(stored, "rows-spanned")
                if size != (1, 1):
                    merges.append(Merge(len(cells), *size))
            cells += [value] * repeats
        while cells and cells[-1] == "":
            cells.pop()
        hidden = row.get_attribute_string("table:visibility") in ("collapse", "filter")
        repeats = _count(row, "rows-repeated")
        for repeat in range(repeats if cells else 0):
            filling.add(number + repeat, cells, struck, merges, hidden=hidden)
        number += repeats
    return filling.finished()


def _value(cell: StoredCell, text: str) -> Cell:
    kind = cell.type
    if kind in ("float", "currency", "percentage"):
        value = float(cell.get_attribute_string("office:value") or "")
        if kind == "percentage":
            return Percentage(value)
        if text.endswith("%"):
            return Percentage(value / 100)
        return shown.dressed_cell(value, text) if kind == "float" else value
    if kind == "date" and isinstance(day := cell.value, date):
        return shown.day_cell(day)
    # odfdo reads 30.5 seconds as 305.
    if found := _DURATION.fullmatch(cell.get_attribute_string("office:time-value") or ""):
        days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
        length = timedelta(days, seconds, 0, 0, minutes, hours) * (-1 if found[1] else 1)
        # The text shows whether the format is hours and minutes, as when 1:30 was typed.
        short = shown.clock_cell(length, "h:mm")
        return (
            short if text.lstrip("0") == short.typed.lstrip("0") else shown.clock_cell(length, "")
        )
    if cell.formula and text.startswith(("#", "Err:")):
        return Unusable(f"its formula gives {text}")
    if cell.formula and kind is None and not cell.children:
        return shown.NO_SAVED_RESULT
    return text


def _prose(cell: Element, looks: _Looks) -> Prose:
    prose, font = Prose(), looks.get(_style_of(cell), _Look()).font
    for paragraph in (child for child in cell.children if child.tag in ("text:p", "text:h")):
        prose.add(paragraph.text, font=font)
        for span in paragraph.children:
            look = looks.get(span.get_attribute_string("text:style-name"), _Look())
            text = str(span) if span.tag in _SPACES else span.inner_text
            prose.add(text, struck=look.struck, is_raised=look.is_raised, font=look.font or font)
            prose.add(span.tail, font=font)
        prose.add("\n")
    return prose
