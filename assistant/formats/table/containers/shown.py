"""A number in a workbook, as its cell's format makes it appear."""

import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from itertools import takewhile

from assistant.formats.table.grid import Cell, Clock, Day, Dressed, Percentage, Unusable

# Built-in formats whose text depends on the locale, so that a file holds only their number. All
# are East Asian or Thai dates and times (ECMA-376 part 1, 18.8.30).
LOCAL_DATE_FORMATS = frozenset((*range(27, 37), *range(50, 59), *range(71, 82)))
# Serial numbers up to this are durations: nobody means a day in early 1900.
_LONGEST_DAYS = 60
COMMENTS_UNREAD = "the comments on cells are not read"
NO_SAVED_RESULT = Unusable(
    "its formula has no saved result; open the workbook in a spreadsheet and save it"
)
_PIECE = re.compile(r'"[^"]*"|\[[^]]*\]|[\\_*].|General|E[+-]0+|.')
_EXPONENT = re.compile(r"(?i)(?<=\d)e[+-]\d")
_LITERAL = re.compile(r'"[^"]*"|\\.|\[[$].*?\]')


def number_cell(value: float, number_format: str) -> Cell:
    if "%" not in number_format:
        return float(value) if number_format == "General" else _dressed(value, number_format)
    # A quoted or escaped % is only a sign after the number: 0.5 then shows as 0.5%.
    return Percentage(value if "%" in _LITERAL.sub("", number_format) else value / 100)


def _dressed(value: float, number_format: str) -> Cell:
    """With all its digits, even those that the format rounds away."""
    before, zeros, after = _dress_of(number_format)
    digits = f"{value:0{zeros}.15g}"
    return dressed_cell(value, f"{before}{digits}{after}".strip())


@lru_cache(maxsize=256)
def _dress_of(number_format: str) -> tuple[str, int, str]:
    """The words before and after the number, and how many digits it is padded to."""
    words, digits = ["", ""], ""
    for piece in takewhile(lambda piece: piece != ";", _PIECE.findall(number_format)):
        if piece in ("General", *"0#?.,/") or piece.startswith(("E+", "E-")):
            if digits and words[1].strip():  # Words within the number: 000-00, or 0" of "0.
                return "", 0, ""
            digits += piece
        elif piece[0] not in "[_*@":
            words[bool(digits)] += piece.strip('"').removeprefix("\\")
    if digits.endswith(","):  # It is shown in thousands, so its words are not of the value.
        return "", 0, ""
    return words[0], len(digits) if set(digits) == {"0"} else 0, words[1]


def dressed_cell(value: float, text: str) -> Cell:
    """A number, unless its text says more than a number would."""
    says_more = re.match(r"0\d", text) or re.search(r"[^\W\d_]|°", _EXPONENT.sub("", text))
    return Dressed(text, float(value)) if says_more else float(value)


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
    minutes, seconds = divmod(round(abs(length.total_seconds()), 1), 60)
    minutes = int(minutes)
    typed = f"{'-' if length < timedelta() else ''}{minutes // 60}:{minutes % 60:02}"
    two_parts = re.search(r"h\]?:m+(?![m:])", number_format.lower())
    return Clock(
        typed if two_parts and not seconds else f"{typed}:{seconds:04.1f}".removesuffix(".0")
    )


def day_cell(day: date) -> Day:
    cause = (
        f"the spreadsheet has turned it into the date {day:%Y-%m-%d}; format the cell as text and "
        "type it again"
    )
    return Day(cause, day.date(), day.time()) if isinstance(day, datetime) else Day(cause, day)
