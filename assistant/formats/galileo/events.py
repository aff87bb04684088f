"""A basic event's attributes, as Galileo, DFTCalc and Storm write them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from assistant.formats.galileo.tokens import Token
from assistant.model import lifetimes, limits
from assistant.model.numbers import parse_number

# Dormancy matters only under a spare gate, and an interval to an inspection. Both are refused.
_PASSED_OVER = ("dorm", "interval")
# The values at which these attributes say nothing.
_NEUTRAL = {"cov": 1, "res": 0, "repl": 1, "repair": 0, "phases": 1}
_KNOWN = ("prob", "lambda", "rate", "scale", "shape", "mean", "stddev", *_NEUTRAL, *_PASSED_OVER)
_FROM_0_TO_1 = ("prob", "cov", "res")
_COUNTS = {"phases": lifetimes.MOST_PHASES, "repl": limits.MAX_NODES}


@dataclass
class Event:
    """It has plain `data`, or a `law` that gives its probability at a time."""

    data: dict[str, float] = field(default_factory=dict)
    law: Callable[[float], float] | None = None
    copies: int = 1
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def event_of(tokens: list[Token]) -> Event:
    """Raises ValueError with the cause."""
    values = _attributes(tokens)
    event = Event(copies=int(values.pop("repl", 1)))
    if values.get("cov") == 0:
        event.warnings.append("cov=0 is taken as not filled in: only the gates lead to the top")
        del values["cov"]
    if "cov" in values:
        raise ValueError(
            f"cov={values['cov']:g} is not supported, and would change the answer: a failure that "
            "is not covered bypasses the gates"
        )
    given = values.keys()
    if values.get("lambda") and given <= {"lambda", "prob", "res", "repair", "phases"}:
        _exponential(event, values)
    elif given <= {"lambda", "prob"} or ("lambda" in given and given <= {"lambda", *_NEUTRAL}):
        # Exporters write lambda=0 beside a probability, and for what never fails.
        event.data = {"probability": values.get("prob", 0.0)} if given else {}
    elif given in ({"rate", "shape"}, {"scale", "shape"}):
        _weibull(event, values)
    elif given == {"mean", "stddev"}:
        event.law = lambda time: lifetimes.lognormal(values["mean"], values["stddev"], time)
        event.notes.append("mean and stddev are those of the lifetime's logarithm, as in Storm")
    else:
        raise ValueError(
            f"no distribution has just {' and '.join(given)}; give prob, lambda (with phases or "
            "repair), rate and shape, or mean and stddev"
        )
    return event


def _exponential(event: Event, values: dict[str, float]) -> None:
    rate, repair, phases = values["lambda"], values.get("repair", 0), int(values.get("phases", 1))
    share = values.get("prob", 1)
    if "res" in values:
        if values.keys() & {"phases", "prob"}:
            raise ValueError("res together with phases or prob is not supported")
        rate *= 1 - values["res"]
        event.warnings.append(
            "res is the share of failures that are undone at once, as in DFTCalc; Storm ignores it"
        )
    if "prob" in values:
        event.warnings.append(
            "with lambda, prob is the chance that the event can fail at all, as in DFTCalc"
        )
    if repair:
        event.notes.append("with repair, a probability is the unavailability at the mission time")
    if phases > 1:
        event.law = lambda time: share * lifetimes.erlang(phases, rate, repair, time)
    elif repair or share < 1:
        event.law = lambda time: share * lifetimes.repairable(0, rate, repair, time)
    else:
        event.data = {"rate": rate}


def _weibull(event: Event, values: dict[str, float]) -> None:
    scale = values["rate" if "rate" in values else "scale"]
    event.law = lambda time: lifetimes.weibull(scale, values["shape"], 0, time)
    if "rate" in values:
        said = "a Weibull event's rate is its scale in hours, as in Storm"
        if scale < 1:
            event.warnings.append(f"{said}; for failures per hour, write the inverse")
        else:
            event.notes.append(said)


def _attributes(tokens: list[Token]) -> dict[str, float]:
    """Only those that bear on the answer."""
    values: dict[str, float] = {}
    for at in range(0, len(tokens), 3):
        if [token.kind == "sign" for token in tokens[at : at + 3]] != [False, True, False]:
            raise ValueError(f"expected name=value at '{tokens[at].text}'; is a ';' missing?")
        key, text = tokens[at].text.lower(), tokens[at + 2].text
        if key in values:
            raise ValueError(f"{key} is given twice")
        if key not in _KNOWN:
            raise ValueError(
                f"{tokens[at].text}={text} is not supported, and could change the answer"
            )
        values[key] = value = _number(text)
        if key in _FROM_0_TO_1 and not 0 <= value <= 1:
            raise ValueError(f"{key}={text} is outside 0 to 1")
        if key in _COUNTS and not (value.is_integer() and 1 <= value <= _COUNTS[key]):
            raise ValueError(f"{key}={text} is not a whole number from 1 to {_COUNTS[key]:,}")
        if value < 0 and key not in ("mean", *_PASSED_OVER):
            raise ValueError(f"{key}={text} is negative")
    return {k: v for k, v in values.items() if k not in _PASSED_OVER and v != _NEUTRAL.get(k)}


def _number(text: str) -> float:
    above, slash, below = text.partition("/")
    try:
        value = parse_number(above) / (parse_number(below) if slash else 1)
    except (ValueError, ZeroDivisionError):
        value = math.nan
    if not math.isfinite(value):
        raise ValueError(f"'{text}' is a malformed number")
    return value
