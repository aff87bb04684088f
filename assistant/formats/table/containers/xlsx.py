"""The cells of an XLSX workbook, as the values that Excel shows."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import repeat, zip_longest
from typing import Any

from openpyxl import load_workbook
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import range_boundaries

from assistant.formats.source import Source
from assistant.formats.table.containers import shown
from assistant.formats.table.containers.archive import checked_parts, in_usual_namespaces, zipped
from assistant.formats.table.containers.filling import Filling, Merge
from assistant.formats.table.containers.fonts import in_font
from assistant.formats.table.containers.prose import STRUCK_WORDS, Prose, tidied
from assistant.formats.table.grid import Cell, Extent, Row, Sheet, Unusable
from assistant.support.errors import Problem

_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_EARLY_DAYS = 60
_LAST_ROW = 1_048_576
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
_HIDDEN_ROW = re.compile(rb'row r="(\d+)"[^>]{0,300}? hidden="(?:1|true)"')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_FILLED_ROW = re.compile(rb"</(?:\w+:)?c></(?:\w+:)?row>")
_STRUCK_RUN = re.compile(rb'<(?:\w+:)?strike(?: val="(?:1|true)")? ?/>')
_SIGN_FONT = re.compile(rb'val="(?:Symbol|W(?:ing|eb)dings)')
_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
# A control character, or the underscore of a text that only looks like such an escape.
_ESCAPE = re.compile("_x(00[01][0-9A-Fa-f]|005F)_")


@dataclass(frozen=True)
class _Book:
    """`formulas` is the workbook loaded again for them, if it has any.

    A program that cannot calculate saves 0 as each result, and asks Excel to calculate on loading.
    """

    formulas: Any
    calculated: bool
    has_strikes: bool
    has_signs: bool
    epoch: datetime


def sheets(source: Source, extent: Extent) -> list[Sheet]:
    stored = checked_parts(source)
    parts = {
        name: _without_runs(source, name, p) for name, p in in_usual_namespaces(stored).items()
    }
    data = source.data if parts == stored else zipped(parts)
    if any(len(_FILLED_ROW.findall(part)) > extent.rows for part in parts.values()):
        raise source.error("", extent.too_many_rows)
    # This is what `load_workbook` does, but the reader also knows which part holds each sheet.
    reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    reader.read()
    values = reader.wb
    part_names = {sheet.name: link.target for sheet, link in reader.parser.find_sheets()}
    formulas = None
    if any(_FORMULA.search(part) for part in parts.values()):
        formulas = load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
    book = _Book(
        formulas,
        calculated=not _NEVER_CALCULATED.search(parts[reader.parser.workbook_part_name]),
        has_strikes=bool(_STRUCK_RUN.search(parts.get("xl/styles.xml", b""))),
        has_signs=bool(_SIGN_FONT.search(parts.get("xl/styles.xml", b""))),
        epoch=values.epoch,
    )
    source.warnings += (Problem("", message) for message in _unread(parts))
    found = []
    for sheet in values.worksheets:
        # A read-only sheet reports neither merged cells nor hidden rows, so its XML is searched.
        xml = parts[part_names[sheet.title]]
        rows = _rows(book, sheet, xml, Filling(source, extent, f"sheet '{sheet.title}'"))
        found.append(Sheet(sheet.title, rows, hidden=sheet.sheet_state != "visible"))
    return found


def _unread(parts: dict[str, bytes]) -> Iterator[str]:
    if any(re.match(r"xl/(?:threaded)?comments", name, re.IGNORECASE) for name in parts):
        yield shown.COMMENTS_UNREAD
    if any(b"txBody>" in part for name, part in parts.items() if name.startswith("xl/drawings")):
        yield "the text in shapes and text boxes is not read"


def _without_runs(source: Source, name: str, part: bytes) -> bytes:
    """openpyxl joins the runs of a text as they are stored, so each is first made what it shows."""
    if not re.match("xl/(sharedStrings|worksheets/[^/]+$)", name) or b"rPr>" not in part:
        return part
    if not (_STRUCK_RUN.search(part) or _SIGN_FONT.search(part) or b"superscript" in part):
        return part
    from lxml import etree

    root, loses_words = etree.fromstring(part), False
    for text in root.iter(f"{_MAIN}si", f"{_MAIN}is"):
        prose, runs = Prose(), text.findall(f"{_MAIN}r")
        for run in runs:
            look = {str(e.tag).removeprefix(_MAIN): e.get("val", "1") for e in run.iterfind("*/*")}
            prose.add(
                run.findtext(f"{_MAIN}t"),
                struck=look.get("strike") in ("1", "true"),
                is_raised=look.get("vertAlign") == "superscript",
                font=look.get("rFont", ""),
            )
        if runs:
            text.clear()
            etree.SubElement(text, f"{_MAIN}t").text = prose.as_typed
            loses_words |= prose.loses_words
    if loses_words:
        source.warn("", STRUCK_WORDS)
    return etree.tostring(root)


def _rows(book: _Book, sheet: Any, xml: bytes, filling: Filling) -> list[Row]:
    merges: dict[int, list[Merge]] = {}
    for reference in _MERGED.findall(xml):
        left, top, right, bottom = range_boundaries(reference.decode())
        if left and top and right and bottom:
            merges.setdefault(top, []).append(Merge(left - 1, right - left + 1, bottom - top + 1))
    hidden = set(map(int, _HIDDEN_ROW.findall(xml)))
    written = _cells(book.formulas[sheet.title]) if book.formulas else repeat(())
    for number, row, sources in zip(range(1, _LAST_ROW + 1), _cells(sheet), written, strict=False):
        if row:
            cells = [_value(book, cell, source) for cell, source in zip_longest(row, sources)]
            struck = [
                index
                for index, cell in enumerate(row if book.has_strikes else ())
                if cell.value is not None and cell.font.strike
            ]
            filling.add(number, cells, struck, merges.get(number, ()), hidden=number in hidden)
    return filling.finished()


def _cells(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # Some programs state them wrongly.
    rows: Iterator[Any] = sheet.iter_rows()
    return rows


def _value(book: _Book, cell: Any, written: Any) -> Cell:
    value = cell.value
    if written is not None and written.data_type == "f":
        unsaved = value is None and cell.data_type not in ("s", "str")
        if unsaved or (value == 0 and not book.calculated):
            return shown.NO_SAVED_RESULT
    if value is None:
        return ""
    if cell.data_type == "e":
        return Unusable(f"its formula gives {value}")
    if isinstance(value, str | bool):
        text = tidied(_ESCAPE.sub(lambda code: chr(int(code[1], 16)), str(value)))
        return in_font(text, cell.font.name or "") if book.has_signs else text
    number_format = cell.number_format or ""
    if isinstance(value, int | float):
        if cell.style_array.numFmtId in shown.LOCAL_DATE_FORMATS:
            return shown.serial_cell(value, book.epoch.date())
        return shown.number_cell(value, number_format)
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    # A duration of a day or more, in a cell formatted as a time of day, comes as an early date.
    # Excel counts a 29 February 1900, which moves the days before it by one.
    if isinstance(value, datetime):
        length = value - book.epoch - timedelta(book.epoch.year < 1904)
        value = length if 0 <= length.days < _EARLY_DAYS else value
    if isinstance(value, timedelta):
        return shown.clock_cell(value, number_format)
    return shown.day_cell(value) if isinstance(value, date) else Unusable("it holds no plain value")
