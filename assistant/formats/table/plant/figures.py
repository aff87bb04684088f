"""The times, costs and quantities of an export. One that cannot be read costs only itself."""

import re
from collections.abc import Callable, Iterable
from functools import cache, lru_cache
from itertools import pairwise

from assistant.formats.table.grid import Cell, Clock, Dressed, Row, Unusable, plain
from assistant.formats.table.headings import Column
from assistant.formats.table.plant.tables import PlantTable
from assistant.formats.table.values import is_nothing
from assistant.model.duration import MAX_HOURS, SECONDS_IN, parse_duration
from assistant.model.numbers import normalised, parse_money, parse_number, parse_quantity
from assistant.support.text import quoted

_DECIMAL_COMMA = re.compile(r"\d,\d\d?(?!\d)")
_DECIMAL_POINT = re.compile(r"\d\.\d\d?(?!\d)")
_BARE = re.compile(r"[\d.,' ]+")
_EXPONENT = re.compile(r"\d(?:[.,]\d+)?e[+-]?\d\d?")
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|分钟|小时|天")


@cache
def hours_in_unit(heading: str) -> float | None:
    """By the unit in a heading, such as `Downtime (min)`."""
    seconds = (SECONDS_IN.get(word.lower()) for word in reversed(_WORD.findall(heading[:100])))
    return next((each / 3600 for each in seconds if each), None)


def _unit(text: str) -> float | None:
    return SECONDS_IN.get(text.lower(), 0) / 3600 or None


class Figures:
    def __init__(self, found: PlantTable, columns: Iterable[Column | None]) -> None:
        self._found, columns = found, list(columns)
        # By a column of times, the one beside it that has each row's unit.
        self.units: dict[Column | None, Column] = {
            column: beside
            for column, beside in pairwise(found.table.columns)
            if column in columns and (own := found.table.sample(beside)) and all(map(_unit, own))
        }
        texts = "\n".join(text for c in columns if c for text in found.table.sample(c))
        may_have_commas = found.table.sheet.separator == ";" and not _DECIMAL_POINT.search(texts)
        self._decimal_commas = may_have_commas or bool(_DECIMAL_COMMA.search(texts))
        # A column of a hundred thousand cells has a few hundred values.
        remembered = lru_cache(maxsize=4096, typed=True)
        self._number, self._hours = remembered(self._number_in), remembered(self._hours_in)

    def hours(self, row: Row, column: Column | None) -> float | None:
        beside = self.units.get(column)
        unit = (
            (beside and _unit(plain(row[beside.index])))
            or (column and hours_in_unit(column.heading))
            or 1.0
        )
        return self._read(row, column, lambda cell: self._hours(cell, unit))

    def running_hours(self, row: Row, column: Column | None) -> float | None:
        def read(cell: Cell) -> float:
            return _plausible(self._number(re.sub(r"(?i) ?(h|hrs?|hours?)$", "", plain(cell))))

        return self._read(row, column, read)

    def cost(self, row: Row, column: Column | None) -> float | None:
        return self._read(row, column, self._number)

    def quantity(self, row: Row, column: Column | None) -> float | None:
        return self._read(row, column, lambda cell: parse_quantity(plain(_bare(cell))))

    def _read(self, row: Row, column: Column | None, read: Callable[[Cell], float]) -> float | None:
        if column is None or is_nothing(cell := row[column.index]):
            return None
        try:
            if isinstance(cell, Unusable):
                raise ValueError(cell.cause)
            return read(cell)
        except ValueError as error:
            self._found.flaw(row, str(error), "the row is read without it", column)
            return None

    def _number_in(self, cell: Cell) -> float:
        if isinstance(cell := _bare(cell), float):
            return cell
        if _EXPONENT.fullmatch(text := normalised(plain(cell))):
            return parse_number(text)
        return parse_money(plain(cell), decimal_commas=self._decimal_commas)

    def _hours_in(self, cell: Cell, unit: float) -> float:
        text = normalised(plain(cell))
        if isinstance(cell, float) or _BARE.fullmatch(text) or _EXPONENT.fullmatch(text):
            # Hours may well have three decimals, as a price never has.
            is_decimal = self._decimal_commas and re.fullmatch(r"\d+,\d+", text)
            number = float(text.replace(",", ".")) if is_decimal else self._number(cell)
            return _plausible(unit * number)
        if unit < 1 and (isinstance(cell, Clock) or ":" in text) and text.count(":") == 1:
            raise ValueError(f"{quoted(text)} may be hours and minutes, or minutes and seconds")
        return _plausible(parse_duration(plain(cell)))


def _bare(cell: Cell) -> Cell:
    return cell.value if isinstance(cell, Dressed) else cell


def _plausible(hours: float) -> float:
    if not 0 <= hours <= MAX_HOURS / 1000:
        raise ValueError(f"{hours:g} h is {'negative' if hours < 0 else 'over a century'}")
    return hours
