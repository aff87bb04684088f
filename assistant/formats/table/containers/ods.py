"""The cells of an OpenDocument workbook.

A row or a cell may be stated once for a million repeats, so only filled ones are spelt out.
"""

import io
from collections.abc import Collection
from datetime import date, timedelta

from odfdo import Cell as StoredCell
from odfdo import Document, Element

from assistant.formats.source import Source
from assistant.formats.table.containers import shown
from assistant.formats.table.containers.archive import checked_parts
from assistant.formats.table.containers.filling import Filling, Merge, tidied
from assistant.formats.table.grid import Cell, Extent, Percentage, Row, Sheet, Unusable

_STRUCK = "style:text-properties/@style:text-line-through-style[. != 'none']"
_HIDDEN = "style:table-properties/@table:display[. = 'false']"
_ROWS = "descendant::table:table-row[not(ancestor::table:table-cell)]"


def sheets(source: Source, extent: Extent) -> list[Sheet]:
    content = checked_parts(source)["content.xml"]
    if b"<office:annotation" in content:
        source.warn("", shown.COMMENTS_UNREAD)
    document = Document(io.BytesIO(source.data))
    struck, hidden = (_styles_with(document, path) for path in (_STRUCK, _HIDDEN))
    spans = document.body.get_elements("descendant::text:span") if struck else []
    if any(span.get_attribute_string("text:style-name") in struck for span in spans):
        message = "some words within a cell are struck through, but are read like the rest"
        source.warn("", message)
    found = []
    for table in document.body.get_elements("table:table"):
        name = table.get_attribute_string("table:name") or ""
        rows = _rows(table, struck, Filling(source, extent, f"sheet '{name}'"))
        found.append(Sheet(name, rows, hidden=_style_of(table) in hidden))
    return found


def _styles_with(document: Document, path: str) -> set[str | None]:
    parts = (document.content, document.styles)
    styles = (style for part in parts for style in part.get_elements(f"//style:style[{path}]"))
    return {style.get_attribute_string("style:name") for style in styles}


def _style_of(element: Element) -> str | None:
    return element.get_attribute_string("table:style-name")


def _count(element: Element, what: str) -> int:
    return max(int(element.get_attribute_string(f"table:number-{what}") or 1), 1)


def _rows(table: Element, struck_styles: Collection[str | None], filling: Filling) -> list[Row]:
    number = 1
    for row in table.get_elements(_ROWS):
        cells: list[Cell] = []
        struck: list[int] = []
        merges = []
        for stored in row.children:
            covered = stored.tag == "table:covered-table-cell"
            value = _value(stored) if isinstance(stored, StoredCell) and not covered else ""
            # One cell past the limit is enough for it to be noticed.
            repeats = min(
                _count(stored, "columns-repeated"), filling.extent.columns + 1 - len(cells)
            )
            if value != "":
                repeats = max(repeats, 1)
                if _style_of(stored) in struck_styles:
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


def _value(cell: StoredCell) -> Cell:
    kind = cell.type
    if kind in ("float", "currency", "percentage"):
        value = float(cell.get_attribute_string("office:value") or "")
        if kind == "percentage":
            return Percentage(value)
        return Percentage(value / 100) if _text(cell).endswith("%") else value
    if kind in ("date", "time"):
        stored = cell.value
        if isinstance(stored, date):
            return shown.day_cell(stored)
        if isinstance(stored, timedelta):
            # The text shows whether the format is hours and minutes, as when 1:30 was typed.
            short = shown.clock_cell(stored, "h:mm")
            is_short = _text(cell).lstrip("0") == short.typed.lstrip("0")
            return short if is_short else shown.clock_cell(stored, "")
    text = _text(cell)
    if cell.formula and text.startswith(("#", "Err:")):
        return Unusable(f"its formula gives {text}")
    if cell.formula and kind is None and not cell.children:
        return shown.NO_SAVED_RESULT
    return text


def _text(cell: StoredCell) -> str:
    paragraphs = (child for child in cell.children if child.tag in ("text:p", "text:h"))
    return tidied("\n".join(paragraph.inner_text for paragraph in paragraphs))
