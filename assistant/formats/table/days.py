"""A column of dates, in whichever order its country writes them."""

import re
from collections.abc import Sequence
from datetime import date

from assistant.formats.table.grid import Cell, Day, plain

_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?)(?!\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)[-/.](\d{4})(?!\d)")


def days_in(cells: Sequence[Cell]) -> list[date | None]:
    """None for a cell with no date. Raises ValueError if day and month cannot be told apart."""
    day_first = _is_day_first([m for cell in cells if (m := _YEAR_LAST.match(plain(cell)))])
    return [_day(cell, day_first) for cell in cells]


def are_days(texts: Sequence[str]) -> bool:
    dated = sum(bool(_YEAR_FIRST.match(text) or _YEAR_LAST.match(text)) for text in texts)
    return 2 * dated > len(texts)


def _is_day_first(dates: list[re.Match[str]]) -> bool:
    day_first = any(int(found[1]) > 12 or found[2] == "." for found in dates)
    month_first = any(int(found[3]) > 12 for found in dates)
    unclear = next((found for found in dates if int(found[1]) != int(found[3])), None)
    if unclear and day_first == month_first:
        raise ValueError(
            f"in '{unclear[0]}', either the day or the month may come first; write the dates "
            "like 2026-03-31"
        )
    return day_first


def _day(cell: Cell, day_first: bool) -> date | None:
    if isinstance(cell, Day):
        return cell.day
    if found := _YEAR_FIRST.match(plain(cell)):
        year, month, day = found.groups()
    elif found := _YEAR_LAST.match(plain(cell)):
        first, _, second, year = found.groups()
        day, month = (first, second) if day_first else (second, first)
    else:
        return None
    try:
        return date(int(year), int(month), int(day))
    except ValueError:
        return None
