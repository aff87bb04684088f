"""A measured value as a technician types it, in the unit of its check's limits."""

import math
import re
import unicodedata
from functools import cache
from typing import Any, Literal

from assistant.errors import RefusedError
from assistant.language import tr
from assistant.model.numbers import parse_number
from assistant.model.tables import Limits
from assistant.model.text import one_line

_LONGEST = 60
_VALUE = re.compile(r"([+−–-]? ?[\d.,][\d.,' ]*(?:[eE][+-]?\d+|[x×]10\^-?\d+)?) ?(\D.*)?")
_CURRENT = re.compile(r"(?i)(?<=[va]) ?\(?(dc|ac)\)?$")
# Letters, with at most one division and small powers: pint would evaluate anything else.
_PLAIN_UNIT = re.compile(r"[°%]?(?:[^\W\d_]+[23]?[ ·./]?){0,3}")
# As they are typed in a hurry. Any prefix that a change of case would turn into mega is left out.
_SPELLINGS = {
    **{unit.lower(): unit for unit in ("V", "kV", "A", "kA", "W", "kW", "Hz", "kHz", "Pa", "kPa")},
    **{unit: unit for unit in ("bar", "psi", "rpm", "ohm", "kohm", "volt", "volts", "amp", "amps")},
    **{"ohms": "ohm", "kohms": "kohm", "kω": "kohm", "ω": "ohm", "barg": "bar", "psig": "psi"},
    **{"lpm": "L/min", "gpm": "gallon/min", "r/min": "rpm", "mpa": "MPa"},
    **{"°c": "degC", "°f": "degF", "degc": "degC", "degf": "degF", "deg c": "degC", "°": "degree"},
    **{
        "伏": "V",
        "毫伏": "mV",
        "安": "A",
        "毫安": "mA",
        "欧": "ohm",
        "千欧": "kohm",
        "兆帕": "MPa",
    },
}
_EXACT_SPELLINGS = {"mv": "mV", "ma": "mA", "Nm": "N m", "mPa": "mPa"}
_MILLI_OR_MEGA = re.compile(r"mohms?|MOHMS?|mω|MV|MA|mw|mhz")
_TEMPERATURES = {"c": "degC", "f": "degF"}


def parse_reading(text: str, limits: Limits) -> float:
    """`21,5` or `900 mV`. With no unit, it is that of the limits."""
    typed = one_line(unicodedata.normalize("NFKC", text[: _LONGEST + 1].replace("º", "°")))
    found = _VALUE.fullmatch(typed) if len(text) <= _LONGEST else None
    if not found:
        example = shown_value(
            limits.min if limits.min is not None else limits.max or 0, limits.unit
        )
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
    unit, wanted = found[2] or "", one_line(unicodedata.normalize("NFKC", limits.unit))
    if unit not in ("", wanted):
        value = _converted(value, unit, wanted)
    if not math.isfinite(value):
        raise RefusedError(tr("'{text}' is too large to be a reading.", text=typed))
    return value


def _converted(value: float, unit: str, wanted: str) -> float:
    if not wanted:
        raise RefusedError(tr("This reading has no unit, so '{unit}' cannot be used.", unit=unit))
    if _MILLI_OR_MEGA.fullmatch(unit):
        raise RefusedError(
            tr(
                "'{unit}' may mean milli or mega. Write it as a meter does (mV, mΩ, MΩ), or give "
                "the value in {wanted}.",
                unit=unit,
                wanted=wanted,
            )
        )
    refusal = RefusedError(
        tr(
            "This reading is in {wanted}, and '{unit}' is not a unit of that kind.",
            wanted=wanted,
            unit=unit,
        )
    )
    currents = {found[1].lower() for each in (unit, wanted) if (found := _CURRENT.search(each))}
    if len(currents) > 1:
        raise refusal
    source, target = _spelt(unit), _spelt(wanted)
    if target in _TEMPERATURES.values() or target == "K":
        source = _TEMPERATURES.get(source.lower(), source)
    if source == target:
        return value
    if not (_PLAIN_UNIT.fullmatch(source) and _PLAIN_UNIT.fullmatch(target)):
        raise refusal
    from pint import PintError

    try:
        units = _registry()
        have, want = (units.Unit(re.sub(r"(\d)", r"**\1", each)) for each in (source, target))
        # An angle has no dimension, so rpm would pass for Hz and come out 2π too large.
        if units.get_root_units(have)[1] != units.get_root_units(want)[1]:
            raise refusal
        return float(f"{units.Quantity(value, have).to(want).magnitude:.6g}")
    except (PintError, ValueError, TypeError, AssertionError, OverflowError):
        raise refusal from None


def _spelt(unit: str) -> str:
    bare = _CURRENT.sub("", unit)
    return _EXACT_SPELLINGS.get(bare) or _SPELLINGS.get(bare.lower(), bare)


@cache
def _registry() -> Any:
    from pint import UnitRegistry

    return UnitRegistry()


def standing(value: float, limits: Limits) -> Literal["below", "within", "above"]:
    if limits.min is not None and value < limits.min:
        return "below"
    return "above" if limits.max is not None and value > limits.max else "within"


def result_of(value: float, limits: Limits) -> Literal["ok", "faulty"]:
    return "ok" if standing(value, limits) == "within" else "faulty"


def shown_value(value: float, unit: str) -> str:
    return one_line(f"{value:.7g} {unit}")


def shown_limits(limits: Limits) -> str:
    """`22 to 29 V`, `at least 4 mA` or `at most 80 °C`."""
    if limits.max is None:
        return tr("at least {value}", value=shown_value(limits.min or 0, limits.unit))
    most = shown_value(limits.max, limits.unit)
    if limits.min is None:
        return tr("at most {value}", value=most)
    return tr("{least} to {most}", least=f"{limits.min:.7g}", most=most)
