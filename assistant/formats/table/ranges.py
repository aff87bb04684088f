"""A check's limits as one cell gives them: `380-420 V`, `max 1.5 bar` or `24 V ±10%`."""

import re
from functools import partial
from typing import Any

from assistant.formats.table import values
from assistant.model.numbers import plain_signs
from assistant.support.text import one_line, quoted

_LONGEST = 60
_NUMBER = r"((?:[+-]?\d[\d.,]* ?[x×] ?)?10\^-?\d+|[+-]?\d[\d.,]*(?:[eE][+-]?\d+)?)"
# One word, so that "24 V at X1" is left to be read by a person.
_UNIT = r" ?((?:[^\W\d]|[°%])(?:[^\s\d±~–-]|(?<=[a-zH])[23])*(?:[·-][a-z]+)?(?: (?:AC|DC))?)?"
_MOST = r"max(?:imum|\.)?:?|at most|up to|below|under|less than|<=?|≤|不大于|不超过|小于"
_LEAST = r"min(?:imum|\.)?:?|at least|above|over|more than|>=?|≥|不小于|不低于|大于"
_BETWEEN = re.compile(rf"{_NUMBER}{_UNIT}? ?(?:-|–|—|~|to|bis|à|至|\.\.\.?) ?{_NUMBER}{_UNIT}")
_AROUND = re.compile(rf"{_NUMBER}{_UNIT} ?(?:±|\+/?-) ?{_NUMBER}{_UNIT}")
_BOUND_FIRST = re.compile(rf"(?i:({_MOST})|{_LEAST}) ?{_NUMBER}{_UNIT}")
_BOUND_LAST = re.compile(rf"{_NUMBER}{_UNIT} (?i:(max)|min)(?:imum|\.)?")
_POINT = re.compile(r"(?<!\d)0\.\d|\d\.(?!\d{3}(?!\d))\d")  # It cannot part thousands.
# Beside a number in a chart, a bare C or F is no coulomb or farad.
_MEANT = {"C": "°C", "F": "°F", "degC": "°C", "degF": "°F"}


def limits_in(
    text: str, heading_unit: str = "", *, decimal_commas: bool = False
) -> dict[str, Any] | None:
    """As a tree's `reading`. None if the cell says anything else, or more than that."""
    if len(text) > _LONGEST:
        return None
    words = one_line(plain_signs(text))
    try:
        unit, bounds = _read(words.rstrip("."), decimal_commas and not _POINT.search(words))
    except ValueError:
        return None
    unit = unit or heading_unit
    return {"unit": _MEANT.get(unit, unit), **bounds}


def why_unread(text: str) -> str:
    """What to say of a cell in which `limits_in` found none."""
    if limits_in(text):
        return f"in {quoted(text)}, the point may be a decimal point or may part thousands"
    return f"{quoted(text)} is not a range like 22-26 V"


def _read(words: str, decimal_commas: bool) -> tuple[str, dict[str, float]]:
    number = partial(values.number, decimal_commas=decimal_commas)
    if found := _AROUND.fullmatch(words):
        middle, unit, spread, spread_unit = found.groups("")
        centre, reach = number(middle), number(spread)
        if spread_unit == "%" and unit != "%":
            reach, spread_unit = abs(centre) * reach / 100, ""
        low, high = (float(f"{centre + side * reach:.12g}") for side in (-1, 1))
        return _ordered(_one_of(unit, spread_unit), low, high)
    if found := _BETWEEN.fullmatch(words):
        first, first_unit, last, unit = found.groups("")
        return _ordered(_one_of(first_unit, unit), number(first), number(last))
    if found := _BOUND_FIRST.fullmatch(words):
        return found[3] or "", {"max" if found[1] else "min": number(found[2])}
    if (found := _BOUND_LAST.fullmatch(words)) and found[2]:  # "5 min" is a time.
        return found[2] or "", {"max" if found[3] else "min": number(found[1])}
    raise ValueError(words)


def _one_of(unit: str, other: str) -> str:
    if unit and other and unit != other:
        raise ValueError(other)
    return unit or other


def _ordered(unit: str, low: float, high: float) -> tuple[str, dict[str, float]]:
    if low > high:
        raise ValueError(high)
    return unit, {"min": low, "max": high}
