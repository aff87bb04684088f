"""Durations. They are hours inside the program, and carry a unit wherever a person sees them."""

import math
import re
from functools import lru_cache

from assistant.model.numbers import normalised, parse_number
from assistant.support.language import tr

MAX_HOURS = 1e9

_UNITS = {
    1: "s sec secs second seconds 秒 秒钟 sek sekunde sekunden seconde secondes seg segundo "
    "segundos",
    60: "m min mins minute minutes 分 分钟 minuten mn minuto minutos",
    3600: "h hr hrs hour hours 时 小时 个小时 std stunde stunden heure heures hora horas",
    86_400: "d day days 天 tag tage tagen jour jours día días dia dias",
    31_536_000: "y yr yrs year years 年 jahr jahre an ans année années año años ano anos",
}
SECONDS_IN = {name: seconds for seconds, names in _UNITS.items() for name in names.split()}

_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?h)?")
_BARE_NUMBER = re.compile(r"[+-]?[\d.,]+(e[+-]?\d+)?")
_TERM = re.compile(r" ?([+-]?[\d.,][\d., ]*(?:e[+-]?\d+)?) ?([^\W\d_]+)\.?")
# In 1h30 and 2m15, the last figure is in the next smaller unit.
_BARE_REST = re.compile(r"(\d+ ?(h|hrs?|m|min) ?[0-5]\d)")
_FRACTION = re.compile(r"(?<![\d.,])(?:(\d{1,4}) )?([1-9])[/⁄]([2-8])(?= ?[^\W\d])")


class NoUnitError(ValueError):
    """A bare number was given for a duration."""


@lru_cache(maxsize=4096)
def parse_duration(text: str) -> float:
    """Hours in `90 s`, `25min`, `1,5 h`, `1 h 15 min`, `1h30`, `1½ h`, `1:30` or `2小时`.

    Raises ValueError.
    """
    words = normalised(re.sub("(?<=\\d)(?=[¼½¾])", " ", text))
    if len(words) > 100:
        raise ValueError(
            tr(
                "this text is too long for a duration; write it like '90 s', '25 min', '1 h 15 "
                "min' or '1:30'"
            )
        )
    if clock := _CLOCK.fullmatch(words):
        hours = (int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3] or 0)) / 3600
    elif _BARE_NUMBER.fullmatch(words):
        raise NoUnitError(
            tr("{number} has no unit: write '{number} min' or '{number} h'", number=words)
        )
    else:
        hours = _sum_of_terms(text, _spelt_out(words))
    if not abs(hours) <= MAX_HOURS:
        raise ValueError(
            tr("'{text}' is longer than {hours} hours", text=text, hours=f"{MAX_HOURS:,.0f}")
        )
    return hours


def with_unit(text: str, unit: str) -> str:
    """For a field that says in which unit a bare number is."""
    return f"{text} {unit}" if _BARE_NUMBER.fullmatch(normalised(text)) else text


def _spelt_out(words: str) -> str:
    if rest := _BARE_REST.fullmatch(words):
        return f"{words} {'min' if rest[2].startswith('h') else 's'}"
    return _FRACTION.sub(lambda f: repr(int(f[1] or 0) + int(f[2]) / int(f[3])), words)


def _sum_of_terms(text: str, words: str) -> float:
    hours, position, last_unit = 0.0, 0, math.inf
    while position < len(words) or not position:
        term = _TERM.match(words, position)
        unit = SECONDS_IN.get(term[2]) if term else None
        if not term or not unit or unit >= last_unit or (position and term[1][0] in "+-"):
            raise ValueError(
                tr(
                    "'{text}' is not a duration; write it like '90 s', '25 min', '1 h 15 min' or "
                    "'1:30'",
                    text=text,
                )
            )
        amount = abs(parse_number(term[1]))
        hours += amount if unit == 3600 else amount * unit / 3600
        position, last_unit = term.end(), unit
    return -hours if words.startswith("-") else hours


@lru_cache(maxsize=4096)
def exact_duration(hours: float) -> str:
    """The shortest natural text that `parse_duration` reads back as the very same number."""
    candidates = [f"{hours * 60:.0f} min", f"{hours * 3600:.0f} s"]
    if hours >= 1:
        candidates.insert(0, f"{hours:.0f} h")
    return next((text for text in candidates if parse_duration(text) == hours), f"{hours!r} h")


def format_duration(hours: float) -> str:
    """A duration for reading: `45 s`, `25 min`, `1 h 15 min`."""
    seconds = round(hours * 3600)
    if 0 < seconds < 60 or (60 < seconds < 180 and seconds % 60):
        return tr("{seconds} s", seconds=seconds)
    whole, minutes = divmod(round(seconds / 60), 60)
    if not whole:
        return tr("{minutes} min", minutes=minutes)
    if not minutes:
        return tr("{hours} h", hours=whole)
    return tr("{hours} h {minutes} min", hours=whole, minutes=minutes)


def format_clock(hours: float) -> str:
    """A duration as a running timer shows it: `1:02:07`."""
    minutes, seconds = divmod(int(hours * 3600 + 1e-6), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
