"""Columns of dates, in whichever order their country writes them."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Literal

from assistant.formats.table.grid import Cell, Day, plain
from assistant.model.moments import NO_DATE, Written, from_serial, written

DateOrder = Literal["dmy", "mdy"]

# Up to this share of the dates that show their order may be slips.
_STRAYS = 0.1
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?")


class UnclearOrderError(ValueError):
    def __init__(self, example: str) -> None:
        super().__init__(f"in '{example}', either the day or the month may come first")
        self.example = example


def read_cell(cell: Cell) -> Written:
    if isinstance(cell, Day):
        moment: datetime | None = datetime.combine(cell.day, cell.time_of_day)
    elif _SERIAL.fullmatch(text := plain(cell)):
        moment = from_serial(float(text.replace(",", ".")))
    else:
        return written(text) if text else NO_DATE
    return Written(moment, moment)


def order_of(cells: Iterable[Cell]) -> DateOrder:
    """One date that can be read in only one way settles all. Raises UnclearOrderError."""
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
    first, second = read_cell(cell)
    return (first or second) if order == "dmy" else (second or first)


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
