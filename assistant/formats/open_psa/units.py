"""Numbers that know their unit of time.

The specification names units but gives no rule for them, and SCRAM converts nothing. So a model
may count on us to convert, or may do so by itself, and each number is carried both ways.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

YEAR = 8760.0
# The power of time in each unit, and what one of it is in hours, or per hour.
_TIME_UNITS = {
    "hours": (1, 1.0),
    "years": (1, YEAR),
    "hours-1": (-1, 1.0),
    "years-1": (-1, 1 / YEAR),
    "fit": (-1, 1e-9),
}
UNITS = (*_TIME_UNITS, "bool", "int", "float", "demands")
_SAME_POWER = {"neg", "abs", "add", "sub", "min", "max", "mean", "mod", "ite", "switch"}


class Quantity(NamedTuple):
    """`units` are those of the parameters that went into it. It is `by_hand` if some step on the
    way converted a unit, which shows that the model expects no conversion from us.
    """

    converted: float
    written: float
    power: int = 0
    units: frozenset[str] = frozenset()
    by_hand: bool = False

    @property
    def is_converted(self) -> bool:
        return self.converted != self.written and not (
            math.isnan(self.converted) and math.isnan(self.written)
        )

    def as_probability(self) -> tuple[float, str | None]:
        """The number that the model means, and what to say of its units."""
        foreign = " and ".join(sorted(self.units - {"hours", "hours-1"})) or "years"
        # A mission time that is asked for in years goes with rates that have no unit.
        if not (self.is_converted and self.units):
            return self.written, None
        if self.by_hand:
            return (
                self.written,
                f"the model seems to convert {foreign} itself, so that is left to it",
            )
        # An initiating event's frequency often stands where a probability would.
        if self.power and self.units <= {"years", "years-1"}:
            return self.written, f"a value in {foreign} is taken as a probability, unconverted"
        return self.converted, (
            f"the unit {foreign} is converted, and a number with no unit is taken as hours or per "
            "hour. SCRAM converts nothing, so its result may differ"
        )


def plain(number: float) -> Quantity:
    return Quantity(number, number)


def mission_time(hours: float, unit: str) -> Quantity:
    return Quantity(hours, hours / _TIME_UNITS[unit][1], 1)


def agree(first: str, second: str) -> bool:
    """Whether both units measure the same kind of thing."""
    return _TIME_UNITS.get(first, (0,))[0] == _TIME_UNITS.get(second, (0,))[0]


def in_unit(quantity: Quantity, unit: str) -> Quantity:
    """What was worked out from numbers with units is not converted again."""
    if unit not in _TIME_UNITS:
        return quantity
    power, size = _TIME_UNITS[unit]
    is_known = quantity.is_converted or quantity.power == power
    converted = quantity.converted * (1 if is_known else size)
    return quantity._replace(converted=converted, power=power, units=quantity.units | {unit})


def result(tag: str, arguments: Sequence[Quantity], converted: float, written: float) -> Quantity:
    """An operation's two values, with the units that its arguments give them."""
    return Quantity(
        converted,
        written,
        _power(tag, [argument.power for argument in arguments]),
        frozenset().union(*(argument.units for argument in arguments)),
        any(argument.by_hand for argument in arguments) or _converts(tag, arguments, written),
    )


def _power(tag: str, powers: list[int]) -> int:
    if tag == "mul":
        return sum(powers)
    if tag == "div":
        return powers[0] - sum(powers[1:])
    return next(filter(None, powers), 0) if tag in _SAME_POWER or tag.endswith("-deviate") else 0


def _converts(tag: str, arguments: Sequence[Quantity], written: float) -> bool:
    """Whether this is, say, a rate per year divided by 8760, or a time in hours divided by it."""
    for argument in arguments if tag in ("mul", "div") else ():
        if not argument.written:
            continue
        if argument.is_converted:
            size = argument.converted / argument.written
        elif argument.power == 1 and sum(bool(other.power) for other in arguments) == 1:
            size = 1 / YEAR
        else:
            continue
        # It may go by way of days, and a year may have 365.25 of them.
        by_days = size / 24 if size > 1 else size * 24
        factor = written / argument.written
        if any(math.isclose(factor, step, rel_tol=3e-3) for step in (size, by_days)):
            return True
    return False
