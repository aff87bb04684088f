"""The cells of an XLSX workbook, as the values that Excel shows."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from itertools import repeat
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import range_boundaries

from assistant.errors import NextcheckError, NotFoundError
from assistant.formats.source import Source
from assistant.formats.table.grid import (
    BLANKS,
    MOST_COLUMNS,
    MOST_ROWS,
    NO_HEADER,
    TOO_MANY_ROWS,
    Cell,
    Grid,
    Percentage,
    Row,
    Unusable,
    grid_of,
)

MOST_UNPACKED_BYTES = 30_000_000
_MOST_PARTS = 2000
# A duration of a day or more, in a cell formatted as a time of day, comes as a date after this.
_DAY_ZERO = datetime(1899, 12, 31)
_LAST_ROW = 1_048_576
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_FILLED_ROW = re.compile(rb"</(?:\w+:)?row>")


def workbook_grid(source: Source) -> Grid:
    data = source.data()
    try:
        with warnings.catch_warnings(action="ignore"):
            grids = _grids(source, data)
    except NextcheckError:
        raise
    except Exception as error:  # noqa: BLE001 (damage surfaces from openpyxl as any exception)
        kind = (
            "protected by a password, or in the old .xls format"
            if data[:2] == b"\xd0\xcf"
            else f"damaged, or not a workbook ({type(error).__name__})"
        )
        raise source.error("", f"the file is {kind}; save it again as .xlsx") from None
    if len(grids) > 1:
        raise source.error(
            "", f"several sheets hold a tree; choose one with --sheet: {', '.join(grids)}"
        )
    if not grids:
        raise source.error("", NO_HEADER)
    return next(iter(grids.values()))


def _grids(source: Source, data: bytes) -> dict[str, Grid]:
    parts = _checked_parts(source, data)
    values = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    wanted = source.options.sheet
    if wanted is not None and wanted not in values.sheetnames:
        raise NotFoundError("sheet", wanted, values.sheetnames)
    has_formulas = any(_FORMULA.search(part) for part in parts.values())
    formulas = (
        load_workbook(io.BytesIO(data), read_only=True, keep_links=False) if has_formulas else None
    )
    grids = {}
    for sheet in values.worksheets:
        if wanted in (None, sheet.title):
            # A read-only sheet does not report merged cells, so they are read from its XML.
            xml = parts.get(getattr(sheet, "_worksheet_path", ""), b"")
            if grid := grid_of(_rows(sheet, formulas[sheet.title] if formulas else None, xml)):
                grids[sheet.title] = grid
    return grids


def _checked_parts(source: Source, data: bytes) -> dict[str, bytes]:
    """zipfile never returns more than a part's stated size, so the sum of those is a true bound."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if len(members) > _MOST_PARTS or sum(m.file_size for m in members) > MOST_UNPACKED_BYTES:
            raise source.error(
                "",
                f"the workbook unpacks to more than {MOST_UNPACKED_BYTES // 10**6} MB, which "
                "is the limit",
            )
        parts = {}
        for member in members:
            with archive.open(member) as file:
                parts[member.filename] = file.read(member.file_size)
    if any(b"<!ENTITY" in part.replace(b"\0", b"") for part in parts.values()):
        raise source.error("", "the workbook has XML entity declarations, which are not accepted")
    if any(len(_FILLED_ROW.findall(part)) > MOST_ROWS for part in parts.values()):
        raise source.error("", TOO_MANY_ROWS)
    return parts


def _rows(sheet: Any, formulas: Any, xml: bytes) -> Iterator[Row]:
    """A cell that is merged downwards gives its value to each row that it covers."""
    merged: dict[int, list[tuple[int, int]]] = {}
    for reference in _MERGED.findall(xml):
        column, first, _, last = range_boundaries(reference.decode())
        if column and first and last and last > first:
            merged.setdefault(first, []).append((column - 1, last))
    carried: dict[int, tuple[Cell, int]] = {}
    written = _cells(formulas) if formulas else repeat(())
    for number, row, sources in zip(range(1, _LAST_ROW + 1), _cells(sheet), written, strict=False):
        if not row and not carried and number > 100:
            continue
        cells = [
            _value(cell, sources[i] if i < len(sources) else None)
            for i, cell in enumerate(row[:MOST_COLUMNS])
        ]
        carried = {column: held for column, held in carried.items() if held[1] >= number}
        for column, (value, _) in carried.items() if any(cell != "" for cell in cells) else ():
            cells += [""] * (column + 1 - len(cells))
            cells[column] = value
        carried |= {c: (cells[c], last) for c, last in merged.get(number, ()) if c < len(cells)}
        yield number, cells


def _cells(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # Some programs state them wrongly.
    rows: Iterator[Any] = sheet.iter_rows()
    return rows


def _value(cell: Any, written: Any) -> Cell:
    value = cell.value
    if value is None:
        if written is not None and written.data_type == "f" and cell.data_type not in ("s", "str"):
            return Unusable(
                "its formula has no saved result; open the workbook in a spreadsheet and save it"
            )
        return ""
    if cell.data_type == "e":
        return Unusable(f"its formula gives {value}")
    if isinstance(value, str | bool):
        return str(value).strip(BLANKS)
    if isinstance(value, int | float):
        shown = cell.number_format or ""
        # A quoted or escaped % is only a sign after the number: 0.5 then shows as 0.5%.
        literal = re.search(r'"[^"]*%[^"]*"|\\%', shown)
        return Percentage(value / 100 if literal else value) if "%" in shown else float(value)
    if isinstance(value, time):
        value = datetime.combine(_DAY_ZERO, value)
    if isinstance(value, datetime) and value < datetime(1900, 3, 1):
        return value - _DAY_ZERO
    if isinstance(value, date):
        return Unusable(
            f"the spreadsheet has turned it into the date {value:%Y-%m-%d}; format the cell "
            "as text and type it again"
        )
    return value if isinstance(value, timedelta) else Unusable("it holds no plain value")
