"""An exact chart as a workbook that is pleasant to edit: wrapped, with a header in view."""

import io
from typing import Any

from assistant.formats.table.exact.fields import ID, TEXT_KEYS, Field, heading_of
from assistant.formats.table.exact.rows import Laid
from assistant.support.spreadsheets import Worksheet, write_workbook

_WIDTHS = {"label": 34, "instructions": 44, "repair": 40, "warning": 34, ID: 22}
_WIDTHS |= {"formerly": 26, "aliases": 26}
_MOST_FROZEN_ROWS = 9


def grid(laid: Laid) -> list[list[str | float]]:
    """All the rows of the file. Each line over the header is one cell, so no column holds two."""
    rest = [""] * (len(laid.columns) - 1)
    over: list[list[str | float]] = [[line, *rest] for line in (laid.title, *laid.lines) if line]
    return [*over, ["", *rest], list(map(heading_of, laid.columns)), *laid.rows]


def _width(field: Field) -> int:
    usual = 20 if field.key in (*TEXT_KEYS, "estimated", "picture") else 12
    return max(_WIDTHS.get(field.key, usual), len(heading_of(field)) + 4)


def workbook(laid: Laid) -> bytes:
    from openpyxl import load_workbook

    first, *rows = grid(laid)
    header = len(rows) + 1 - len(laid.rows)
    in_view = f"A{header + 1}" if header <= _MOST_FROZEN_ROWS else "A1"
    widths = list(map(_width, laid.columns))
    sheet = Worksheet("Chart", list(map(str, first)), widths, rows, in_view)
    write_workbook(plain := io.BytesIO(), [sheet])
    book = load_workbook(plain)
    _style(book.worksheets[0], laid, header)
    book.save(data := io.BytesIO())
    return data.getvalue()


def _style(sheet: Any, laid: Laid, header: int) -> None:
    from openpyxl.styles import Alignment, Font, PatternFill

    wrapped = Alignment(wrap_text=True, vertical="top")
    for number in range(1, header):
        is_title = number == 1 and laid.title
        style = {"bold": True, "size": 14} if is_title else {"color": "666666", "size": 10}
        sheet.cell(number, 1).font = Font(name="Calibri", **style)
    for cell in sheet[header]:
        cell.font = Font(name="Calibri", size=11, bold=True)
        cell.fill = PatternFill("solid", fgColor="DDEBF7")
    for field, heading in zip(laid.columns, sheet[header], strict=False):
        column = sheet.column_dimensions[heading.column_letter]
        column.alignment = wrapped
        if field.key in ("codes", ID, "part", "formerly", "aliases", "reading"):
            column.number_format = "@"  # Or Excel would take a newly typed 3-5 for a date.
    for row in sheet.iter_rows(min_row=header + 1):
        for cell in row:
            cell.alignment = wrapped
            if isinstance(cell.value, float):  # openpyxl would write only 16 digits.
                cell.value, cell.data_type = repr(cell.value), "n"
    sheet.auto_filter.ref = f"A{header}:{sheet.cell(sheet.max_row, len(laid.columns)).coordinate}"
    sheet.print_title_rows = f"{header}:{header}"
    sheet.page_setup.orientation = "landscape"
