"""The stochastic layer: parameters, arithmetic, failure models, and deviates at their mean."""

import math
import operator
from collections.abc import Callable
from functools import reduce
from statistics import fmean

from assistant.formats.open_psa.elements import Element, ElementError
from assistant.formats.open_psa.names import Names, Scope
from assistant.model.likelihood import rate_probability
from assistant.model.numbers import parse_number

DEFAULT_MISSION_HOURS = 8760.0
# The format has no place for a mission time's value, so our writer puts it in this parameter.
MISSION_PARAMETER = "nextcheck-mission-time"


def _glm(on_demand: float, rate: float, repair: float, time: float) -> float:
    settled = rate_probability(rate + repair, time)
    return on_demand * (1 - settled) + (rate / (rate + repair) * settled if settled else 0)


def _weibull(scale: float, shape: float, shift: float, time: float) -> float:
    return -math.expm1(-math.pow((time - shift) / scale, shape)) if time > shift else 0.0


def _tested(rate: float, period: float, first: float, time: float) -> float:
    """Each test finds any failure, and the repair takes no time."""
    since = time if time <= first else (time - first) % period or period
    return rate_probability(rate, since)


def _tested_and_repaired(
    rate: float, repair: float, period: float, first: float, time: float
) -> float:
    """Each test sends a failed component for repair, after which it may fail again."""
    if time <= first:
        return rate_probability(rate, time)

    def carried(hours: float) -> float:
        """How much likelier it is to be down this long after a test if it was down at the test."""
        gap = abs(repair - rate)
        mended = (
            repair
            * math.exp(-min(rate, repair) * hours)
            * (rate_probability(gap, hours) / gap if gap else hours)
        )
        return math.exp(-rate * hours) - mended

    periods, rest = divmod(time - first, period)
    ratio = carried(period)
    series = periods if ratio == 1 else (1 - ratio**periods) / (1 - ratio)
    at_test = (
        rate_probability(rate, first) * ratio**periods + rate_probability(rate, period) * series
    )
    return float(rate_probability(rate, rest) + at_test * carried(rest))


def _histogram(lower: float, *bins: float) -> float:
    bounds = [lower, *bins[::2]]
    area = sum((b - a) * value for a, b, value in zip(bounds, bounds[1:], bins[1::2], strict=False))
    return area / (bounds[-1] - lower)


def _switch(*values: float) -> float:
    for condition, value in zip(values[::2], values[1::2], strict=False):
        if condition:
            return condition if math.isnan(condition) else value
    return values[-1]


_ANY = -1
_OPERATIONS: dict[tuple[str, int], Callable[..., float]] = {
    **{(name, 1): getattr(math, name) for name in ("cos", "sin", "tan", "acos", "asin", "atan")},
    **{(name, 1): getattr(math, name) for name in ("cosh", "sinh", "tanh", "ceil", "floor")},
    **{(name, 1): getattr(math, name) for name in ("exp", "log", "log10", "sqrt")},
    ("pi", 0): lambda: math.pi,
    ("neg", 1): operator.neg,
    ("abs", 1): abs,
    ("mod", 2): math.fmod,
    ("pow", 2): math.pow,
    ("add", _ANY): lambda *values: math.fsum(values),
    ("sub", _ANY): lambda *values: reduce(operator.sub, values),
    ("mul", _ANY): lambda *values: math.prod(values),
    ("div", _ANY): lambda *values: reduce(operator.truediv, values),
    ("min", _ANY): lambda *values: min(values),
    ("max", _ANY): lambda *values: max(values),
    ("mean", _ANY): lambda *values: fmean(values),
    ("not", 1): operator.not_,
    ("and", _ANY): lambda *values: all(values),
    ("or", _ANY): lambda *values: any(values),
    ("eq", 2): operator.eq,
    ("df", 2): operator.ne,
    ("lt", 2): operator.lt,
    ("gt", 2): operator.gt,
    ("leq", 2): operator.le,
    ("geq", 2): operator.ge,
    ("ite", 3): _switch,
    ("switch", _ANY): _switch,
    ("exponential", 2): rate_probability,
    ("exponential", 4): _glm,
    ("GLM", 4): _glm,
    ("Weibull", 4): _weibull,
    ("periodic-test", 4): _tested,
    ("periodic-test", 5): _tested_and_repaired,
    ("uniform-deviate", 2): lambda low, high: (low + high) / 2,
    ("normal-deviate", 2): lambda mean, deviation: mean,
    ("lognormal-deviate", 3): lambda mean, error_factor, level: mean,
    ("lognormal-deviate", 2): lambda mu, sigma: math.exp(mu + sigma**2 / 2),
    ("gamma-deviate", 2): operator.mul,
    ("beta-deviate", 2): lambda alpha, beta: alpha / (alpha + beta),
    ("histogram", _ANY): _histogram,
}
_MODELS = ("exponential", "GLM", "Weibull", "periodic-test")


def boolean(element: Element) -> bool:
    value = element.get("value").lower()
    if value not in ("true", "false", "1", "0"):
        raise ElementError(element, f"'{element.get('value')}' is neither true nor false")
    return value in ("true", "1")


class Evaluator:
    """Each element is evaluated once, without recursion. Arithmetic that fails gives NaN, which
    does no harm in a branch that is not taken.
    """

    def __init__(self, parameters: Names, mission_hours: float | None) -> None:
        self._parameters, self._given = parameters, mission_hours
        self._values: dict[Element, float] = {}
        self.mission_hours: float | None = None
        self.defaulted = False

    def likelihood(self, element: Element, scope: Scope) -> dict[str, float]:
        """A plain exponential over the mission time stays a rate."""
        probability = self.value(element, scope)
        if element.tag == "exponential" and len(element.content) == 2:
            rate, time = element.content
            if time.tag == "system-mission-time" or time.get("name") == MISSION_PARAMETER:
                return {"rate": self._values[rate]}
        return {"probability": probability}

    def value(self, root: Element, scope: Scope) -> float:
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
                values[element] = self._applied(element, [values[a] for a in arguments])
            path.pop(element, None)
            pending.pop()
        if math.isnan(values[root]):
            raise ElementError(root, "the expression has no value: it divides by zero, or the like")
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
            return definition.element.content, definition.scope
        if element.tag in ("switch", "histogram"):
            content = element.content
            single, pairs = (
                (content[-1:], content[:-1])
                if element.tag == "switch"
                else (content[:1], content[1:])
            )
            if any(pair.tag not in ("case", "bin") or len(pair.content) != 2 for pair in pairs):
                raise ElementError(element, f"<{element.tag}> holds pairs, and one more expression")
            paired = [part for pair in pairs for part in pair.content]
            return [*paired, *single] if element.tag == "switch" else [*single, *paired], scope
        return element.content, scope

    def _applied(self, element: Element, arguments: list[float]) -> float:
        tag = element.tag
        if tag in ("float", "int"):
            try:
                return parse_number(element.get("value"))
            except ValueError as error:
                raise ElementError(element, str(error)) from None
        if tag == "bool":
            return float(boolean(element))
        if tag == "system-mission-time" or (
            tag == "parameter" and element.get("name") == MISSION_PARAMETER
        ):
            if element.get("unit") not in ("", "hours"):
                raise ElementError(
                    element, f"a mission time in {element.get('unit')} is not supported"
                )
            self.defaulted |= not (self._given or self.mission_hours or arguments)
            self.mission_hours = (
                self._given or self.mission_hours or next(iter(arguments), DEFAULT_MISSION_HOURS)
            )
            return self.mission_hours
        if tag == "parameter":
            return arguments[0]
        operation = _OPERATIONS.get((tag, len(arguments))) or (
            _OPERATIONS.get((tag, _ANY)) if arguments else None
        )
        if operation is None:
            known = any(tag == name for name, _ in _OPERATIONS)
            raise ElementError(
                element, f"<{tag}>{f' with {len(arguments)} arguments' * known} is not supported"
            )
        if tag in _MODELS and min(arguments) < 0:
            raise ElementError(element, f"<{tag}> has a negative argument")
        if operation is not _switch and any(map(math.isnan, arguments)):
            return math.nan
        try:
            return float(operation(*arguments))
        except (ArithmeticError, ValueError):
            return math.nan
