"""A number in a workbook, as its cell's format makes it appear."""

import re
from datetime import date, datetime, time, timedelta

from assistant.formats.table.grid import Cell, Clock, Day, Percentage, Unusable

# Built-in formats whose text depends on the locale, so that a file holds only their number. All
# are East Asian or Thai dates and times (ECMA-376 part 1, 18.8.30).
LOCAL_DATE_FORMATS = frozenset((*range(27, 37), *range(50, 59), *range(71, 82)))
# Serial numbers up to this are durations: nobody means a day in early 1900.
_LONGEST_DAYS = 60
COMMENTS_UNREAD = "the comments on cells are not read"
NO_SAVED_RESULT = Unusable(
    "its formula has no saved result; open the workbook in a spreadsheet and save it"
)
_LITERAL = re.compile(r'"[^"]*"|\\.|\[[$].*?\]')


def number_cell(value: float, number_format: str) -> Cell:
    if "%" not in number_format:
        return float(value)
    # A quoted or escaped % is only a sign after the number: 0.5 then shows as 0.5%.
    return Percentage(value if "%" in _LITERAL.sub("", number_format) else value / 100)


def serial_cell(serial: float, day_zero: date, number_format: str = "") -> Cell:
    """A number of days, in a format of dates or times."""
    if 0 <= serial <= _LONGEST_DAYS or "[h" in number_format.lower():
        return clock_cell(timedelta(days=serial), number_format)
    try:
        return day_cell(
            datetime.combine(day_zero, time()) + timedelta(seconds=round(serial * 86_400))
        )
    except OverflowError:
        return Unusable("it is formatted as a date, but is none")


def clock_cell(length: timedelta, number_format: str) -> Clock:
    """Typing 1:30 gives a cell the format h:mm, so seconds that it does not show were not typed."""
    minutes, seconds = divmod(round(abs(length.total_seconds())), 60)
    typed = f"{'-' if length < timedelta() else ''}{minutes // 60}:{minutes % 60:02}"
    two_parts = re.search(r"h\]?:m+(?![m:])", number_format.lower())
    return Clock(typed if two_parts and not seconds else f"{typed}:{seconds:02}")


def day_cell(day: date) -> Day:
    cause = (
        f"the spreadsheet has turned it into the date {day:%Y-%m-%d}; format the cell as text and "
        "type it again"
    )
    return Day(cause, day.date(), day.time()) if isinstance(day, datetime) else Day(cause, day)
