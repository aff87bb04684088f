"""A measured value as a technician types it, in the unit of its check's limits."""

import math
import re
from typing import Literal

from assistant.model.numbers import parse_number, plain_signs
from assistant.model.tables import Limits
from assistant.model.units import converted, is_resistance
from assistant.support.errors import RefusedError
from assistant.support.language import tr
from assistant.support.text import one_line

_LONGEST = 60
_VALUE = re.compile(r"([+−–-]? ?[\d.,][\d.,' ]*(?:[eE][+-]?\d+|[x×]10\^-?\d+)?) ?(\D.*)?")
# A prefix in place of the point, as parts are marked: 4k7, 2M2, 4R7, 3V3.
_LETTER_AS_POINT = re.compile(r"^(\d+)([pnuμmkKMGRrV])(\d+) ?(?=\D|$)")
_OVER_RANGE = re.compile(r"(?i)[o0]\.? ?l\.?(?: ?[km]?(?:ω|ohms?))?|open(?: circuit)?|inf|∞")
# What stands for OL, as in the SCPI standard for instruments.
OVER_RANGE = 9.9e37


def parse_reading(text: str, limits: Limits) -> float:
    """`21,5` or `900 mV`. With no unit, it is that of the limits."""
    typed = one_line(plain_signs(text[: _LONGEST + 1]))
    wanted = one_line(plain_signs(limits.unit))
    limit = limits.min if limits.min is not None else limits.max or 0
    # "0L" is a slip for OL only where it cannot be litres.
    if _OVER_RANGE.fullmatch(typed) and (is_resistance(wanted) or not typed.startswith("0")):
        return _over_range(typed, wanted)
    spelt_out = _LETTER_AS_POINT.sub(r"\1.\3 \2", typed).replace(" 1/min", " rpm")
    found = _VALUE.fullmatch(spelt_out) if len(text) <= _LONGEST else None
    if not found:
        example = shown_value(limit, limits.unit)
        raise RefusedError(
            tr(
                "'{text}' is not a reading. Type a number, such as {example}; or, if the meter "
                "shows none, give the result without a value.",
                text=typed,
                example=example,
            )
        )
    try:
        value = parse_number(re.sub(r"^(\D) ", r"\1", found[1].strip()))
    except ValueError as error:
        raise RefusedError(tr("The reading cannot be used: {cause}.", cause=error)) from None
    if (unit := found[2] or wanted) != wanted:
        value = converted(value, unit, wanted, limit)
    if not math.isfinite(value):
        raise RefusedError(tr("'{text}' is too large to be a reading.", text=typed))
    return value


def _over_range(typed: str, unit: str) -> float:
    if not is_resistance(unit):
        raise RefusedError(
            tr(
                "'{text}' says only that the value is past the meter's range. Choose a higher "
                "range, or give the result without a value.",
                text=typed,
            )
        )
    return OVER_RANGE


def standing(value: float, limits: Limits) -> Literal["below", "within", "above"]:
    if limits.min is not None and value < limits.min:
        return "below"
    return "above" if limits.max is not None and value > limits.max else "within"


def result_of(value: float, limits: Limits) -> Literal["ok", "faulty"]:
    return "ok" if standing(value, limits) == "within" else "faulty"


def shown_value(value: float, unit: str) -> str:
    return "OL" if value == OVER_RANGE else one_line(f"{value:.7g} {unit}")


def shown_limits(limits: Limits) -> str:
    """`22 to 29 V`, `at least 4 mA` or `at most 80 °C`."""
    if limits.max is None:
        return tr("at least {value}", value=shown_value(limits.min or 0, limits.unit))
    most = shown_value(limits.max, limits.unit)
    if limits.min is None:
        return tr("at most {value}", value=most)
    return tr("{least} to {most}", least=f"{limits.min:.7g}", most=most)
