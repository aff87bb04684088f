"""A figure of a tree as a person types it. A guess has ≈ or ~ before it."""

import re
from typing import Any

from assistant.model.differences import LIKELIHOOD
from assistant.model.duration import (
    SECONDS_IN,
    exact_duration,
    parse_duration,
    with_unit,
)
from assistant.model.likelihood import RATING_PROBABILITIES
from assistant.model.numbers import normalised, parse_number
from assistant.support.language import tr
from assistant.support.text import name_key
from assistant.views.tree_values import CHANCE_KEYS, how_often_words, is_time

FIGURE_KEYS = (LIKELIHOOD, *CHANCE_KEYS, "part_cost", "labour_rate", "reading", "min")

_GUESS = re.compile(r"(?:[≈~]|about |约)\s*", re.IGNORECASE)
_PERIODS = {"month": 730.0, "月": 730.0, "week": 168.0, "周": 168.0}
_RATE = re.compile(
    r"(?P<count>[\d.,e+-]+) ?(?:times? |x )?(?:an? |per |/ ?)(?P<period>\w+)"
    r"|每(?P<zh_period>\w+?) ?(?P<zh_count>[\d.e+-]+) ?次?"
)


def is_figure(key: str) -> bool:
    return key in FIGURE_KEYS or is_time(key)


def read(key: str, typed: str) -> tuple[Any, bool]:
    """The value as a file has it, and whether it is a guess. Raises ValueError."""
    text = typed.strip()
    if guess := _GUESS.match(text):
        text = text[guess.end() :]
    if not text:
        return None, False
    if key != LIKELIHOOD:
        return _value(key, text), bool(guess)
    from assistant.formats.table.grade_keys import RATING_OF

    known = {name_key(words): each for words, each in how_often_words().items()}
    known = {word: RATING_PROBABILITIES[rating - 1] for word, rating in RATING_OF.items()} | known
    if name_key(text) in known:
        return {"probability": known[name_key(text)]}, True
    return _likelihood(text), bool(guess)


def _value(key: str, text: str) -> Any:
    if is_time(key):
        if (hours := parse_duration(with_unit(text, "min"))) < 1e-9:
            raise ValueError(tr("A time must be more than nothing."))
        return exact_duration(hours)
    if key == "reading":
        from assistant.formats.table.ranges import limits_in

        if (limits := limits_in(text)) is None:
            raise ValueError(tr("Write a range like 22-26 V, or a limit like max 1.5 bar."))
        return {part: value for part, value in limits.items() if value != ""}
    if key in CHANCE_KEYS:
        return share(text)
    number = _number(text, tr("Write a number, with no sign of a currency."))
    return int(number) if key == "min" and number.is_integer() else number


def share(text: str) -> float:
    """A bare number above 1 could be meant as a percentage, a count or a rating."""
    advice = tr("Write a share from 0% to 100%, with its % sign.")
    if not 0 <= (number := _number(text, advice)) <= 1 or normalised(text) == "1":
        raise ValueError(advice)
    return float(f"{number:.12g}")


def _number(text: str, advice: str) -> float:
    try:
        return parse_number(text)
    except ValueError:
        raise ValueError(advice) from None


def _likelihood(text: str) -> dict[str, Any]:
    advice = tr(
        "Write a word such as Common or Rare, a share such as 2%, or a rate such as 3 a year."
    )
    if grade := re.fullmatch(r"(?:\w+ ?)?\b([A-E])(?: ?级)?", text):
        return {"grade": grade[1]}
    if rate := _RATE.fullmatch(normalised(text)):
        period = rate["period"] or rate["zh_period"]
        if not (hours := _PERIODS.get(period) or SECONDS_IN.get(period, 0) / 3600):
            raise ValueError(advice)
        return {"rate": _number(rate["count"] or rate["zh_count"], advice) / hours}
    try:
        points = [share(each) for each in re.split("[;；]", text)]
    except ValueError:
        raise ValueError(advice) from None
    match points:
        case [probability]:
            return {"probability": probability}
        case [_, _, _]:
            return {"fuzzy": points}
        case [low, *inner, high, truth, possibility] if len(inner) == 3:
            outer = [low, inner[1], high]
            return {
                "vague": {
                    "outer": outer,
                    "inner": inner,
                    "truth": truth,
                    "possibility": possibility,
                }
            }
    raise ValueError(advice)
