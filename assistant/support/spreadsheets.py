"""Writing for a spreadsheet, as CSV or as XLSX, so that people's text stays text."""

import math
import os
import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any

from assistant.support.text import printable

# Excel's limits. Neither is checked by openpyxl as Excel counts it.
MAX_CELL_CHARACTERS = 32_767
MAX_SHEET_ROWS = 1_048_576

Value = str | bool | int | float | date | None

_FORMULA = re.compile(r"'*(\s*[=+\-@＝＋－＠]|[\t\r\n])")
# Excel reads `_x0041_` in a cell as the letter A, unless its first sign is escaped the same way.
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_CUT_MARK = "… [cut: a cell holds no more]"
_NO_ROOM = "there is no room in the folder for temporary files"


def guarded(text: str) -> str:
    """For CSV: an apostrophe before anything that a spreadsheet would run as a formula."""
    text = printable(text)
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def size_in_cell(text: str) -> int:
    """How much of a cell a text takes. An emoji counts twice, and an escape in full."""
    return len(_escaped(text).encode("utf-16-le", "replace")) // 2


@dataclass(frozen=True)
class Worksheet:
    title: str
    headings: Sequence[str]
    widths: Sequence[int]  # Of the columns, in characters.
    rows: Iterable[Sequence[Value]]
    scrolls_from: str = "A2"  # What is above this cell, or left of it, stays in view.


def write_workbook(file: Path | IO[bytes], worksheets: Iterable[Worksheet]) -> None:
    """Write the rows as they arrive, keeping none in memory. Raises OSError.

    Rows that a sheet has no room for go on in another, under the same headings. A text that a cell
    has no room for is cut, and ends by saying so.
    """
    from lxml.etree import SerialisationError
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    try:
        for worksheet in worksheets:
            rows = iter(worksheet.rows)
            _add_sheet(book, worksheet, worksheet.title, islice(rows, MAX_SHEET_ROWS - 1))
            for number, first in enumerate(rows, 2):
                rest = islice(chain([first], rows), MAX_SHEET_ROWS - 1)
                _add_sheet(book, worksheet, f"{worksheet.title} {number}", rest)
        book.save(file)
    except SerialisationError:
        raise OSError(_NO_ROOM) from None
    finally:
        for sheet in book.worksheets:
            _remove_temporary_file(sheet)


def _add_sheet(
    book: Any, worksheet: Worksheet, title: str, rows: Iterable[Sequence[Value]]
) -> None:
    from openpyxl.utils import get_column_letter

    sheet = book.create_sheet(title)
    sheet.freeze_panes = worksheet.scrolls_from
    for place, width in enumerate(worksheet.widths, 1):
        sheet.column_dimensions[get_column_letter(place)].width = width
    for row in chain([worksheet.headings], rows):
        sheet.append([_cell(sheet, value) for value in row])
    sheet.close()
    _require_whole(Path(sheet._writer.out))


def _require_whole(temporary: Path) -> None:
    """Each sheet waits in a temporary file, and lxml is silent if the last write to it fails."""
    with temporary.open("rb") as file:
        file.seek(max(temporary.stat().st_size - 20, 0))
        if not file.read().endswith(b"</worksheet>"):
            raise OSError(_NO_ROOM)


def _remove_temporary_file(sheet: Any) -> None:
    """After a failure, openpyxl would leave it until the program ends."""
    if sheet._writer and os.path.exists(sheet._writer.out):
        with suppress(Exception):  # Whatever stopped the writing may stop this too.
            sheet.close()
        sheet._writer.cleanup()


def _cell(sheet: Any, value: Value) -> Any:
    """The value; or a cell of a stated type, where openpyxl would change the value."""
    if isinstance(value, str):
        text = _escaped(_fitted(printable(value)))
        # It would take `=…` for a formula and `#N/A` for an error, as Excel would on editing.
        is_like_code = text.startswith(("=", "#", "+", "-", "@"))
        return _typed_cell(sheet, text, "s") if is_like_code else text or None
    if not isinstance(value, float):
        return value
    if not math.isfinite(value):  # A workbook has no such numbers.
        return None if math.isnan(value) else _cell(sheet, "∞" if value > 0 else "-∞")
    # It writes 16 digits, and some numbers need 17 to come back the same.
    return value if float(f"{value:.16g}") == value else _typed_cell(sheet, repr(value), "n")


def _typed_cell(sheet: Any, text: str, data_type: str) -> Any:
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, text)
    cell.data_type = data_type
    if data_type == "s":
        cell.quotePrefix = True
    return cell


def _escaped(text: str) -> str:
    return _LIKE_AN_ESCAPE.sub("_x005F_", text)


def _fitted(text: str) -> str:
    if size_in_cell(text) <= MAX_CELL_CHARACTERS:
        return text
    room = MAX_CELL_CHARACTERS - len(_CUT_MARK)
    kept = bisect_right(range(1, room + 1), room, key=lambda length: size_in_cell(text[:length]))
    return text[:kept] + _CUT_MARK
