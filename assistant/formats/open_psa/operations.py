"""What each operator, failure model and deviate of the stochastic layer makes of its arguments."""

import math
import operator
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import pairwise
from statistics import fmean

from assistant.model import lifetimes
from assistant.model.likelihood import rate_probability

Operation = Callable[..., float]


def _histogram(lower: float, *bins: float) -> float:
    """Each bin is an upper bound, and the value that is drawn below it."""
    bounds = [lower, *bins[::2]]
    if not bins or any(low >= high for low, high in pairwise(bounds)):
        raise ValueError("it needs bins, each with a higher bound than the last")
    area = sum((b - a) * value for (a, b), value in zip(pairwise(bounds), bins[1::2], strict=True))
    return area / (bounds[-1] - lower)


def switch(*values: float) -> float:
    for condition, value in zip(values[::2], values[1::2], strict=False):
        if condition:
            return condition if math.isnan(condition) else value
    return values[-1]


_ANY = -1
_OPERATIONS: dict[tuple[str, int], Operation] = {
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
    ("ite", 3): switch,
    ("switch", _ANY): switch,
    ("exponential", 2): rate_probability,
    ("exponential", 4): lifetimes.repairable,
    ("glm", 4): lifetimes.repairable,
    ("weibull", 3): lambda scale, shape, time: lifetimes.weibull(scale, shape, 0, time),
    ("weibull", 4): lifetimes.weibull,
    ("periodic-test", 4): lifetimes.tested,
    ("periodic-test", 5): lifetimes.tested_and_repaired,
    ("periodic-test", 11): lifetimes.imperfectly_tested,
    ("uniform-deviate", 2): lambda low, high: (low + high) / 2,
    ("normal-deviate", 2): lambda mean, deviation: mean,
    ("lognormal-deviate", 3): lambda mean, error_factor, level: mean,
    ("lognormal-deviate", 2): lambda mu, sigma: math.exp(mu + sigma**2 / 2),
    ("gamma-deviate", 2): operator.mul,
    ("beta-deviate", 2): lambda alpha, beta: alpha / (alpha + beta),
    ("histogram", _ANY): _histogram,
}
# The failure models, each with the number of arguments at which only its time is missing.
MODELS = {"exponential": 1, "glm": 3, "weibull": 2, "periodic-test": 3}


def operation_for(tag: str, count: int) -> Operation | None:
    return _OPERATIONS.get((tag, count)) or (_OPERATIONS.get((tag, _ANY)) if count else None)


def is_operation(tag: str) -> bool:
    return any(tag == name for name, _ in _OPERATIONS)


def doubt(tag: str, arguments: Sequence[float], value: float) -> str | None:
    """What to say where the author of the model may have had another value in mind."""
    if tag == "histogram":
        bins = zip(pairwise([arguments[0], *arguments[1::2]]), arguments[2::2], strict=True)
        moment = sum((low + high) / 2 * weight for (low, high), weight in bins)
        theirs = moment / (sum(arguments[2::2]) or math.nan)
        if not math.isclose(theirs, value):
            result = f", and gives {theirs:.6g}" if theirs > 0 else ""
            return (
                f"the histogram's mean is {value:.6g}, by the specification: each bin holds a "
                f"value. SCRAM reads the bins as weights{result}"
            )
    if tag == "mod" and not all(number.is_integer() for number in arguments):
        return "<mod> keeps the fractions of its arguments; SCRAM drops them first"
    if tag == "lognormal-deviate" and len(arguments) == 2 and 0 < arguments[0] < 1 <= arguments[1]:
        return (
            f"two arguments are the logarithm's mean and deviation, as in SCRAM, which gives "
            f"{value:.6g}. If they are a mean and an error factor, add the confidence level"
        )
    return None
