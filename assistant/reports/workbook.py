"""How many rows an export puts on one sheet."""

from assistant.support.spreadsheets import MAX_SHEET_ROWS

_SHEET_ROWS = MAX_SHEET_ROWS
