"""Units of measurement as a workshop writes them, and a value from one into another."""

import re
from functools import cache
from typing import Any

from assistant.support.errors import RefusedError
from assistant.support.language import tr

_CURRENT = re.compile(r"(?i)(?<=[va]) ?\(?(dc|ac)\)?$")
# Letters, with at most one division and small powers: pint would evaluate anything else.
_PLAIN_UNIT = re.compile(r"[°%]?(?:[^\W\d_]+[23]?[ ·./]?){0,3}")
_GAPS = re.compile(r"[ .·*_-]")
# What pint calls each, and the ways it is typed: in any case, with or without gaps. A prefix that a
# change of case would turn into mega is here only where nobody means mega.
_TYPED_AS = {
    **{unit: unit.lower() for unit in ("kV", "kA", "W", "kW", "Hz", "kHz", "Pa", "kPa", "MPa")},
    **{unit: unit.lower() for unit in ("mbar", "mm", "ms", "mL", "mH", "nF", "pF", "hp", "mmHg")},
    "V": "v volt volts 伏",
    "mV": "毫伏",
    "A": "a amp amps 安",
    "mA": "毫安",
    "ohm": "ohm ohms ω r 欧",
    "kohm": "kohm kohms kω kilohm kilohms 千欧",
    "Mohm": "meg megs megohm megohms megaohm megaohms 兆欧",
    "uF": "uf μf mfd ufd 微法",
    "bar": "bar barg",
    "psi": "psi psig",
    "megapascal": "兆帕",
    "kgf/cm**2": "kg/cm2 kgf/cm2 kp/cm2 kg/cm2g",
    # Pint's names for a column of water differ from version to version.
    "inch*kg/L*g_0": 'inh2o inwc inwg iwc "h2o "wc',
    "mm*kg/L*g_0": "mmh2o mmwc mmwg mmws",
    "inHg": 'inhg "hg',
    "L/min": "lpm l/min",
    "gallon/min": "gpm",
    "ft**3/min": "cfm",
    "m**3/hour": "m3/h m3/hr cmh",
    "rpm": "rpm r/min rev/min revs/min u/min tr/min 1/min /min min1 转/分",
    "thou": "mil mils thou",
    "inch/s": "ips",
    "inch": 'in inch inches "',
    "N*m": "newtonmetre newtonmeter",
    "ft*lbf": "ftlb ftlbs ftlbf lbft lbsft lbfft",
    "inch*lbf": "inlb inlbs inlbf lbin lbfin",
    "kgf*m": "kgm kgfm",
    "degC": "°c degc",
    "degF": "°f degf",
    "delta_degC": "δc δ°c δk",
    "delta_degF": "δf δ°f",
    "degree": "°",
}
_SPELLINGS = {typed: unit for unit, ways in _TYPED_AS.items() for typed in ways.split()}
# Old capacitors are marked MF for microfarads.
_EXACT_SPELLINGS = {"mv": "mV", "ma": "mA", "mPa": "mPa", "MF": "uF", "NM": "N*m", "Nm": "N*m"}
_OHMS = re.compile(r"([mMG])(?i:ohms?|ω)")
_MILLI_OR_MEGA = re.compile(r"mohms?|MOHMS?|mω|MV|MA|mw|mhz")
_POWER = re.compile(r"([kKM]?)((?i:va|var))")
_PREFIXES = {"K": "k", "μ": "u", **{prefix: prefix for prefix in "pnumkMG"}}
_PREFIXED = re.compile(r"[pnumkMG](ohm|V|A|F|H|W|Hz|Pa)")
_SCALES = {"c": "degC", "f": "degF", "k": "K"}
_DIFFERENCES = {"degC": "delta_degC", "degF": "delta_degF"}
# Fewer kelvin than this are a difference, such as a superheat, unless the work is cryogenic.
_LEAST_KELVIN, _CRYOGENIC_DEGREES = 200, -100


def is_resistance(unit: str) -> bool:
    return (_expression(unit) or "").endswith("ohm")


def converted(value: float, unit: str, wanted: str, limit: float) -> float:
    """`limit` is a value to be expected in the `wanted` unit. Raises RefusedError."""
    if not wanted:
        raise RefusedError(tr("This reading has no unit, so '{unit}' cannot be used.", unit=unit))
    refusal = RefusedError(
        tr(
            "This reading is in {wanted}, and '{unit}' is not a unit of that kind.",
            wanted=wanted,
            unit=unit,
        )
    )
    target = _expression(wanted)
    unit = _completed(unit, target or "")
    _require_one_meaning(unit, wanted, target)
    currents = {found[1].lower() for each in (unit, wanted) if (found := _CURRENT.search(each))}
    if len(currents) > 1 or _kind_of_power(unit) != _kind_of_power(wanted):
        raise refusal
    source = _expression(unit)
    if target in (*_SCALES.values(), *_DIFFERENCES.values()):
        source, target = _temperatures(_SCALES.get(unit.lower(), source), target, value, limit)
    if _CURRENT.sub("", unit) == _CURRENT.sub("", wanted) or (source and source == target):
        return value
    if source is None or target is None or (result := _by_pint(value, source, target)) is None:
        raise refusal
    return result


def _expression(unit: str) -> str | None:
    """As pint reads it. None if it is not safe to hand over."""
    bare = _CURRENT.sub("", unit)
    squashed = _GAPS.sub("", bare)
    if known := _EXACT_SPELLINGS.get(squashed) or _SPELLINGS.get(squashed.lower()):
        return known
    if found := _OHMS.fullmatch(squashed):
        return f"{found[1]}ohm"
    if found := _POWER.fullmatch(squashed):
        return f"{_PREFIXES.get(found[1], '')}W"
    return re.sub(r"(\d)", r"**\1", bare) if _PLAIN_UNIT.fullmatch(bare) else None


def _completed(unit: str, target: str) -> str:
    """A prefix alone, as in `1.2k`, takes the place of any that the limits have."""
    is_a_unit = (unit == "m" and _by_pint(1, "m", target or "ohm")) or (
        unit.lower() == "k" and target in (*_SCALES.values(), *_DIFFERENCES.values())
    )
    if unit not in _PREFIXES or is_a_unit:
        return unit
    base = found[1] if (found := _PREFIXED.fullmatch(target)) else target
    return _PREFIXES[unit] + base


def _require_one_meaning(unit: str, wanted: str, target: str | None) -> None:
    if _MILLI_OR_MEGA.fullmatch(unit.replace(" ", "")):
        raise RefusedError(
            tr(
                "'{unit}' may mean milli or mega. Write it as a meter does (mV, mΩ, MΩ), or give "
                "the value in {wanted}.",
                unit=unit,
                wanted=wanted,
            )
        )
    if unit in ("mf", "mF") and target == "uF":
        raise RefusedError(
            tr(
                "'{unit}' may mean micro or milli. Give the value in {wanted}.",
                unit=unit,
                wanted=wanted,
            )
        )


def _kind_of_power(unit: str) -> str:
    """Apparent and reactive power have the dimension of watts, and are other quantities."""
    return found[2].lower() if (found := _POWER.fullmatch(_GAPS.sub("", unit))) else ""


def _temperatures(
    source: str | None, target: str, value: float, limit: float
) -> tuple[str | None, str]:
    """Both as differences, if either is one."""
    is_difference = (
        not {source, target}.isdisjoint(_DIFFERENCES.values())
        or (target == "K" and limit < _LEAST_KELVIN and value > _CRYOGENIC_DEGREES)
        or (source == "K" and value < _LEAST_KELVIN and limit > _CRYOGENIC_DEGREES)
    )
    if is_difference and source:
        return _DIFFERENCES.get(source, source), _DIFFERENCES.get(target, target)
    return source, target


def _by_pint(value: float, source: str, target: str) -> float | None:
    from pint import PintError

    try:
        units = _registry()
        have, want = units.Unit(source), units.Unit(target)
        # An angle has no dimension, so rpm would pass for Hz and come out 2π too large.
        if units.get_root_units(have)[1] != units.get_root_units(want)[1]:
            return None
        return float(f"{units.Quantity(value, have).to(want).magnitude:.6g}")
    except (PintError, ValueError, TypeError, AssertionError, OverflowError):
        return None


@cache
def _registry() -> Any:
    from pint import UnitRegistry

    return UnitRegistry()
