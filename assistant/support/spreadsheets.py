"""Putting people's text in a spreadsheet so that it stays text."""

import re
from typing import Any

from assistant.support.text import printable

MAX_CELL_CHARACTERS = 32_767

_FORMULA = re.compile(r"'*(\s*[=+\-@＝＋－＠]|[\t\r\n])")


def guarded(text: str) -> str:
    """For CSV: an apostrophe before anything that a spreadsheet would run as a formula."""
    text = printable(text)
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def workbook_cell(sheet: Any, value: object) -> Any:
    """A value for a write-only openpyxl sheet, which would take `=…` and `#N/A` for code."""
    if not isinstance(value, str):
        return value
    text = printable(value)[:MAX_CELL_CHARACTERS]
    if not text.startswith(("=", "#", "+", "-", "@")):
        return text or None
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, text)
    cell.data_type = "s"
    cell.quotePrefix = True
    return cell
