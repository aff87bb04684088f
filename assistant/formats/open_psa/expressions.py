"""The stochastic layer: parameters, arithmetic, failure models, and deviates at their mean."""

import math
from collections.abc import Callable, Sequence

from assistant.formats.open_psa import operations, units
from assistant.formats.open_psa.definitions import Definition, Names, Scope
from assistant.formats.open_psa.elements import CONSTANTS, Element, ElementError, boolean
from assistant.formats.open_psa.units import Quantity
from assistant.model.likelihood import rate_probability
from assistant.model.numbers import parse_number

DEFAULT_MISSION_HOURS = 8760.0
# The format has no place for a mission time's value, so our writer puts it in this parameter.
MISSION_PARAMETER = "nextcheck-mission-time"

_ROUNDING = 1e-12


class Evaluator:
    """Each element is evaluated once, without recursion. Arithmetic that fails gives NaN, which
    does no harm in a branch that is not taken.
    """

    def __init__(
        self, parameters: Names, mission_hours: float | None, warn: Callable[[Element, str], None]
    ) -> None:
        self._parameters, self._given, self._warn = parameters, mission_hours, warn
        self._values: dict[Element, Quantity] = {}
        self._definitions: dict[Element, Definition] = {}
        self._causes: dict[Element, ElementError] = {}
        self.mission_hours: float | None = None
        self.defaulted = False

    def likelihood(self, element: Element, scope: Scope) -> dict[str, float]:
        """A plain exponential over the mission time stays a rate."""
        if element.tag == "float" and len(element.attributes) == 1 and not element.children:
            # Most events are this plain, and a large model has thousands.
            number = _number(element)
            if 0 <= number <= 1:
                return {"probability": number}
        probability = self.probability(element, scope)
        rate, *time = element.content or [element]
        is_plain = element.tag.lower() == "exponential" and all(map(_is_mission_time, time))
        if is_plain and len(time) < 2:
            hourly = self._values[rate].converted
            hours = self.mission_hours or 0
            if hourly < math.inf and rate_probability(hourly, hours) == probability:
                return {"rate": hourly}
        return {"probability": probability}

    def probability(self, root: Element, scope: Scope) -> float:
        value, remark = self._quantity(root, scope).as_probability()
        if math.isnan(value):
            unexplained = "the expression has no value: it divides by zero, or the like"
            raise self._causes.get(root) or ElementError(root, unexplained)
        if remark:
            self._warn(root, remark)
        if not -_ROUNDING <= value <= 1 + _ROUNDING:
            raise ElementError(root, f"{value:.12g} is outside 0 to 1")
        return min(max(value, 0.0), 1.0)

    def _quantity(self, root: Element, scope: Scope) -> Quantity:
        values, pending = self._values, [(root, scope)]
        path: dict[Element, None] = {}
        while pending:
            element, scope = pending[-1]
            arguments, inner = self._arguments(element, scope)
            if element not in values and element not in path and arguments:
                path[element] = None
                if any(argument in path for argument in arguments):
                    names = " → ".join(e.get("name") for e in path if e.tag == "parameter")
                    raise ElementError(element, f"the parameters form a cycle: {names}")
                pending += ((argument, inner) for argument in arguments)
                continue
            if element not in values:
                values[element] = self._evaluated(element, arguments)
            path.pop(element, None)
            pending.pop()
        return values[root]

    def _arguments(self, element: Element, scope: Scope) -> tuple[list[Element], Scope]:
        if element in self._values or not (element.children or element.tag == "parameter"):
            return [], scope
        if element.tag == "parameter":
            definition = self._parameters.find(element.get("name"), scope)
            if definition is None:
                raise ElementError(element, f"the parameter '{element.get('name')}' is not defined")
            if len(definition.element.content) != 1:
                raise ElementError(definition.element, "a parameter holds one expression")
            self._definitions[element] = definition
            return definition.element.content, definition.scope
        if element.tag in ("switch", "histogram"):
            content, is_switch = element.content, element.tag == "switch"
            pairs = content[:-1] if is_switch else content[1:]
            if any(pair.tag not in ("case", "bin") or len(pair.content) != 2 for pair in pairs):
                raise ElementError(element, f"<{element.tag}> holds pairs, and one more expression")
            paired = [part for pair in pairs for part in pair.content]
            return [*paired, *content[-1:]] if is_switch else [*content[:1], *paired], scope
        return element.content, scope

    def _evaluated(self, element: Element, parts: list[Element]) -> Quantity:
        tag, arguments = element.tag.lower(), [self._values[part] for part in parts]
        if cause := next(filter(None, map(self._causes.get, parts)), None):
            self._causes[element] = cause
        if tag in ("float", "int"):
            return units.in_unit(units.plain(_number(element)), _unit(element))
        if tag in CONSTANTS:
            return units.plain(float(boolean(element)))
        if _is_mission_time(element):
            stated = _number(element) if element.get("value") else None
            return self._mission_time(element, arguments[0].converted if arguments else stated)
        if element.tag == "parameter":
            return self._parameter(element, arguments[0])
        if tag in ("test-initiating-event", "test-functional-event"):
            self._warn(element, f"<{tag}> is taken as false: no event tree is being followed")
            return units.plain(0.0)
        if operations.MODELS.get(tag) == len(arguments):
            arguments.append(self._mission_time(element, None))
        elif (tag, len(parts)) == ("weibull", 3) and arguments[2].converted != self.mission_hours:
            self._warn(element, "the third of a Weibull's three arguments is taken as the time")
        return self._operated(element, arguments)

    def _mission_time(self, element: Element, stated: float | None) -> Quantity:
        unit = _unit(element) or "hours"
        if not units.agree(unit, "hours"):
            raise ElementError(element, f"a mission time cannot be in {unit}")
        self.defaulted |= not (self._given or self.mission_hours) and stated is None
        fallback = DEFAULT_MISSION_HOURS if stated is None else stated
        self.mission_hours = self._given or self.mission_hours or fallback
        return units.mission_time(self.mission_hours, unit)

    def _parameter(self, reference: Element, quantity: Quantity) -> Quantity:
        definition = self._definitions[reference].element
        defined, used = _unit(definition), _unit(reference)
        if defined and used and not units.agree(defined, used):
            raise ElementError(
                reference,
                f"'{reference.get('name')}' is in {used} here, but in {defined} at "
                f"{definition.place}",
            )
        return units.in_unit(quantity, defined or used)

    def _operated(self, element: Element, arguments: list[Quantity]) -> Quantity:
        tag = element.tag.lower()
        numbers = [argument.converted for argument in arguments]
        converted = written = self._applied(element, numbers)
        if not math.isnan(converted) and (doubt := operations.doubt(tag, numbers, converted)):
            self._warn(element, doubt)
        if any(argument.is_converted for argument in arguments):
            written = self._applied(element, [argument.written for argument in arguments])
        return units.result(tag, arguments, converted, written)

    def _applied(self, element: Element, numbers: Sequence[float]) -> float:
        tag = element.tag.lower()
        operation = operations.operation_for(tag, len(numbers))
        if operation is None:
            count = f" with {len(numbers)} arguments" * operations.is_operation(tag)
            raise ElementError(element, f"<{element.tag}>{count} is not supported")
        if operation is not operations.switch and any(map(math.isnan, numbers)):
            return math.nan
        try:
            if tag in operations.MODELS and min(numbers) < 0:
                raise ValueError("it has a negative argument")
            return float(operation(*numbers))
        except (ArithmeticError, ValueError) as error:
            if isinstance(error, ValueError) and tag in (*operations.MODELS, "histogram"):
                self._causes[element] = ElementError(
                    element, f"<{element.tag}> has no value: {error}"
                )
            return math.nan


def _is_mission_time(element: Element) -> bool:
    if element.tag == "parameter":
        return element.get("name") == MISSION_PARAMETER
    return element.tag in ("system-mission-time", "mission-time")


def _number(element: Element) -> float:
    try:
        return parse_number(element.get("value"))
    except ValueError as error:
        raise ElementError(element, str(error)) from None


def _unit(element: Element) -> str:
    unit = element.get("unit").lower()
    if unit and unit not in units.UNITS:
        known = ", ".join(units.UNITS)
        raise ElementError(element, f"the unit '{element.get('unit')}' is not one of {known}")
    return unit
