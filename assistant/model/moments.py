"""Dates and times of day, as people and their programs write them."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import lru_cache
from typing import NamedTuple

from assistant.model.duration import parse_duration
from assistant.model.numbers import normalised
from assistant.support.errors import RefusedError
from assistant.support.language import tr
from assistant.support.text import unaccented

# In English, German, French, Spanish, Portuguese, Italian and Dutch. A start of one will do.
_MONTHS = (
    "january januar janvier enero janeiro gennaio januari",
    "february februar fevrier febrero fevereiro febbraio februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august aout agosto augustus",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre",
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_TIME = re.compile(
    r"(?:^|[ t,]+|(?<=日))(?:at )?(?P<half>上午|下午)? ?(?P<hour>\d\d?)"
    r"(?::(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?|(?= ?[ap]\.?m))"
    r" ?(?P<noon>[ap](?=\.?m))?(?:\.?m\.?| ?uhr)? ?(?P<zone>z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$"
)
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年] ?(\d\d?|[a-z]{3,9}) ?[-/.月] ?(\d\d?) ?日?\.?")
_PACKED = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)[-/.] ?(\d{4}|\d\d)")
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?"
_NAMED = (
    re.compile(rf"{_DAY}(?:[-/. ]*| de | of )(?P<month>[a-z]{{3,10}})(?:[-/., ]*| de )(\d+)"),
    re.compile(rf"(?P<month>[a-z]{{3,10}})[-/. ]*{_DAY}[-/., ]+(\d+)"),
)
_DAYS_BACK = {"": 0, "today": 0, "今天": 0, "yesterday": 1, "昨天": 1, "前天": 2}
_AGO = re.compile(r"(.+?) ?(?:ago|前)")
# A spreadsheet counts days from here. Numbers outside 1954 to 2119 are taken for no date.
_DAY_ZERO = datetime(1899, 12, 30)
_SERIALS = (20_000, 80_000)
EARLIEST_YEAR = 1950


class Written(NamedTuple):
    """A date as it reads with the day first, and with the month first. Mostly they are one.

    None is a way in which it cannot be read. Without a zone, it is in local time.
    """

    day_first: datetime | None
    month_first: datetime | None

    @property
    def is_ambiguous(self) -> bool:
        return bool(self.day_first and self.month_first and self.day_first != self.month_first)


NO_DATE = Written(None, None)


@lru_cache(maxsize=4096)
def written(text: str) -> Written:
    """Read `2026-01-15 08:00`, `15-Jan-26`, `1/15/26 8:00 AM` or `2026年1月15日`."""
    day, clock = _split(_WEEKDAY.sub("", unaccented(normalised(text[:100]))))
    if clock is None:
        return NO_DATE
    if found := _YEAR_LAST.fullmatch(day):
        first, sign, second, year = found.groups()
        day_first, month_first = _on(year, second, first, clock), _on(year, first, second, clock)
        # Nobody who writes points puts the month first.
        return Written(day_first, day_first if sign == "." and day_first else month_first)
    moment = None
    if found := _YEAR_FIRST.fullmatch(day) or _PACKED.fullmatch(day):
        moment = _on(found[1], found[2], found[3], clock)
    elif found := next(filter(None, (each.fullmatch(day) for each in _NAMED)), None):
        moment = _on(found[3], found["month"], found["day"], clock)
    return Written(moment, moment)


def from_serial(days: float) -> datetime | None:
    """A spreadsheet's date, in a cell that has lost its format."""
    is_plausible = _SERIALS[0] <= days < _SERIALS[1]
    return _DAY_ZERO + timedelta(minutes=round(days * 1440)) if is_plausible else None


def time_of_day(text: str) -> time | None:
    words = normalised(text[:100])
    day, clock = _split(words)
    return clock if words and not day else None


def _split(words: str) -> tuple[str, time | None]:
    """The day's words, and the time: midnight if there is none, and None if it is impossible."""
    if not (found := _TIME.search(words)):
        return words, time()
    hour = int(found["hour"])
    if half := found["noon"] or found["half"]:
        hour = hour % 12 + 12 * (half in ("p", "下午")) if hour <= 12 else hour
    try:
        clock = time(hour, int(found["minute"] or 0), int(found["second"] or 0))
        return words[: found.start()], clock.replace(tzinfo=_zone(found["zone"]))
    except ValueError:
        return words, None


def _zone(text: str | None) -> timezone | None:
    if not text or text.isalpha():
        return UTC if text else None
    offset = timedelta(hours=int(text[1:3]), minutes=int(text[3:].lstrip(":") or 0))
    return timezone(-offset if text[0] == "-" else offset)


def _on(year: str, month: str, day: str, clock: time) -> datetime | None:
    number = int(year)
    if len(year) == 2:
        number += 1900 if number >= 69 else 2000
    with suppress(ValueError):
        if number >= EARLIEST_YEAR:
            return datetime.combine(date(number, _month(month), int(day)), clock)
    return None


@lru_cache(maxsize=256)
def _month(word: str) -> int:
    """0 for a word that begins no month's name, or those of two."""
    if word.isdigit():
        return int(word)
    fitting = [number for number, names in enumerate(_MONTHS, 1) if f" {word}" in f" {names}"]
    return fitting[0] if len(fitting) == 1 else 0


def in_local_time(moment: datetime, now: datetime) -> datetime:
    """With the offset that held on that day, unless it has one."""
    if moment.tzinfo:
        return moment
    try:
        return moment.astimezone()
    except (OSError, OverflowError, ValueError):  # Windows knows no zone before 1970.
        return moment.replace(tzinfo=now.tzinfo)


def typed_moment(text: str, now: datetime) -> datetime:
    """A moment of the past: a date, `yesterday 14:00`, `8:30` or `3 h ago`."""
    reading = written(text)
    if reading.is_ambiguous:
        raise RefusedError(
            tr(
                "In '{text}', either the day or the month may come first. Write it like "
                "2026-03-31.",
                text=text,
            )
        )
    moment = reading.day_first or reading.month_first or _relative(normalised(text[:100]), now)
    if moment is None:
        raise RefusedError(
            tr(
                "'{text}' is not a moment. Write it like 2026-03-31 08:00, yesterday 14:00 or "
                "3 h ago.",
                text=text,
            )
        )
    # Two clocks may differ a little.
    if (moment := in_local_time(moment, now)) > now + timedelta(minutes=10):
        raise RefusedError(tr("{moment} has not come yet.", moment=f"{moment:%Y-%m-%d %H:%M}"))
    return moment


def _relative(words: str, now: datetime) -> datetime | None:
    if words in ("now", "现在"):
        return now
    day, clock = _split(re.sub(r"(?<=天)(?=\S)", " ", words))
    if clock is not None and words and day in _DAYS_BACK:
        return datetime.combine(now.date() - timedelta(days=_DAYS_BACK[day]), clock)
    with suppress(ValueError, OverflowError):
        if (found := _AGO.fullmatch(words)) and (hours := parse_duration(found[1])) >= 0:
            moment = now - timedelta(hours=hours)
            return moment if moment.year >= EARLIEST_YEAR else None
    return None
