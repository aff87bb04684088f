"""Columns of dates, in whichever order their country writes them."""

import re
from collections.abc import Collection, Sequence
from datetime import date, datetime
from typing import Literal, get_args

from assistant.formats.table.grid import Cell, Day, plain
from assistant.model.moments import NO_DATE, Written, from_serial, written

DateOrder = Literal["dmy", "mdy", "ymd"]

# Up to this share of the dates that show their order may be slips.
_STRAYS = 0.1
_THREE_PAIRS = re.compile(r"(\d\d)[-/.]\d\d[-/.](\d\d)(?!\d)")
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?")


class UnclearOrderError(ValueError):
    def __init__(self, example: str) -> None:
        others = "the month" if "mdy" in readings(example) else "the year"
        super().__init__(f"in '{example}', either the day or {others} may come first")
        self.example = example


def read_cell(cell: Cell) -> Written:
    if isinstance(cell, Day):
        moment: datetime | None = datetime.combine(cell.day, cell.time_of_day)
    elif _SERIAL.fullmatch(text := plain(cell)):
        moment = from_serial(float(text.replace(",", ".")))
    else:
        return written(text) if text else NO_DATE
    return Written(moment, moment)


def readings(text: str) -> dict[DateOrder, datetime]:
    """Each way in which a date can be read."""
    ways = zip(get_args(DateOrder), (*written(text), _year_first(text)), strict=True)
    return {order: moment for order, moment in ways if moment}


def _year_first(text: str) -> datetime | None:
    return written(f"20{text}").day_first if _THREE_PAIRS.match(text) else None


def _may_begin_with_years(texts: Sequence[str]) -> bool:
    """As `26-03-14` may. The years of an export differ less than its days."""
    if not (texts and all(map(_year_first, texts))):
        return False
    firsts, lasts = ({int(text[place : place + 2]) for text in texts} for place in (0, 6))
    return max(firsts) - min(firsts) < max(lasts) - min(lasts)


def order_of(cells: Collection[Cell]) -> DateOrder:
    """One date that can be read in only one way settles all. Raises UnclearOrderError."""
    if _may_begin_with_years(texts := [*filter(None, map(plain, cells))]):
        raise UnclearOrderError(texts[0])
    only_dmy, only_mdy, unclear = 0, 0, ""
    for cell in cells:
        day_first, month_first = reading = read_cell(cell)
        only_dmy += bool(day_first and not month_first)
        only_mdy += bool(month_first and not day_first)
        unclear = unclear or (plain(cell) if reading.is_ambiguous else "")
    if unclear and min(only_dmy, only_mdy) >= _STRAYS * (only_dmy + only_mdy):
        raise UnclearOrderError(unclear)
    return "mdy" if only_mdy > only_dmy else "dmy"


def moment_in(cell: Cell, order: DateOrder) -> datetime | None:
    """A date that can be read only in the other order is taken so."""
    if order == "ymd" and (moment := _year_first(plain(cell))):
        return moment
    first, second = read_cell(cell)
    return (first or second) if order != "mdy" else (second or first)


def days_in(cells: Sequence[Cell]) -> list[date | None]:
    """None for a cell with no date. Raises ValueError if day and month cannot be told apart."""
    try:
        order = order_of(cells)
    except UnclearOrderError as error:
        raise ValueError(f"{error}; write the dates like 2026-03-31") from None
    return [moment.date() if (moment := moment_in(cell, order)) else None for cell in cells]


def are_days(texts: Sequence[str]) -> bool:
    """Under a heading that does not say so, a bare number is no date."""
    dated = sum(written(text) != NO_DATE and not text.isdigit() for text in texts)
    return 2 * dated > len(texts)
