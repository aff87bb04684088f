"""A cell's chance, sum of money or time to repair. Each raises ValueError with the cause."""

import re

from assistant.formats.table import values
from assistant.formats.table.grid import Cell, plain
from assistant.model.duration import SECONDS_IN
from assistant.model.fields import MOST_MONEY
from assistant.model.numbers import normalised

_CURRENCY = r"(?:[$€£¥₹元]|usd|eur|gbp|chf|cny|rmb|jpy|inr|cad|aud)"
_MONEY = re.compile(rf"{_CURRENCY}? ?(.*?) ?{_CURRENCY}?(?: ?(?:/ ?|per )(?:h|hr|hour))?")
_THOUSANDS = re.compile(rf"\b[kmt]{_CURRENCY}|{_CURRENCY}[km]\b|000|thousand|million|千|万")
_SHORTEST_HOURS = 1e-6


def chance(cell: Cell, unit: str) -> float:
    """As a probability, but never a grade."""
    if isinstance(cell, str) and cell.isalpha():
        raise ValueError(f"'{cell[:40]}' is not a chance such as 0.1 or 10%")
    value: float = values.probability(cell, unit)["probability"]
    if not 0 <= value <= 1:
        advice = f"; for a percentage, write {value:g}%" * (1 < value <= 100)
        raise ValueError(f"{value:g} is outside 0 to 1{advice}")
    # 1.1 / 100 is not quite 0.011.
    return float(f"{value:.15g}") if values.is_percentage(cell) else value


def money(cell: Cell, unit: str, decimal_commas: bool) -> float:
    """The currency is of no account, since a cost is only ever divided by the labour rate."""
    period = re.split("/|per ", unit)[-1].strip()
    if _THOUSANDS.search(unit) or SECONDS_IN.get(period, 3600) != 3600:
        raise ValueError(f"the unit '{unit}' is not plain money, or money per hour")
    if values.is_percentage(cell):
        raise ValueError("a percentage is not an amount of money")
    if isinstance(cell, str) and (found := _MONEY.fullmatch(normalised(cell[:101]))):
        cell = found[1] or cell
    value = values.number(cell, decimal_commas)
    if not 0 <= value <= MOST_MONEY:
        raise ValueError(f"{value:g} is not an amount of money from 0 to {MOST_MONEY:g}")
    return value


def positive_hours(cell: Cell, unit: str, decimal_commas: bool) -> float:
    is_zero = plain(cell) == "0"
    value = 0 if is_zero else values.hours(cell, unit, decimal_commas)
    if value < _SHORTEST_HOURS:
        raise ValueError(f"'{plain(cell)}' is not a time above 0")
    return value
