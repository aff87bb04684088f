"""The limits of a chart's checks: in one column, or in columns for the least, most and unit."""

import re
from collections.abc import Callable, Collection

from assistant.formats.table.grid import Percentage, Row, plain
from assistant.formats.table.headings import Column
from assistant.formats.table.roles import Role
from assistant.formats.table.table import Table, surest
from assistant.formats.table.values import is_nothing

_UNIT = re.compile(r"[(\[]([^()\[\]]+)[)\]]\s*$")
_BOUND = r"(?i)(?:(?:reading|ok|normal)[ _])?(?:{})\.?(?:[ _](?:reading|value|limit))?"
_LEAST = re.compile(_BOUND.format("min|minimum|lower|low limit|下限|最小值?|untergrenze"))
_MOST = re.compile(_BOUND.format("max|maximum|upper|high limit|上限|最大值?|obergrenze"))


class LimitColumns:
    def __init__(self, table: Table, taken: Collection[Column]) -> None:
        free = [
            column for column in table.columns if column not in taken and table.is_filled(column)
        ]

        def headed(pattern: re.Pattern[str]) -> Column | None:
            return next(
                (c for c in free if pattern.fullmatch(_UNIT.sub("", c.heading).strip())), None
            )

        self._whole = next(iter(surest(table, (Role.LIMITS,), taken)), None)
        self._least, self._most = (None, None) if self._whole else (headed(_LEAST), headed(_MOST))
        # The one that a warning names.
        self.first = self._whole or self._least or self._most
        units = [c for c in free if c.role in (Role.UNIT, Role.READING_UNIT)] if self.first else []
        edge = self.first.index if self.first else 0
        self._unit = min(units, key=lambda column: abs(column.index - edge), default=None)
        if self._unit and not -1 <= self._unit.index - edge <= 1 + bool(self._least and self._most):
            self._unit = None

    @property
    def columns(self) -> list[Column]:
        return list(filter(None, (self._whole, self._least, self._most, self._unit)))

    def text(self, row: Row, above: Callable[[Row, Column | None], str]) -> str:
        """As one cell would have them. `above` reads a cell that may hold a ditto mark."""
        whole = above(row, self._whole) if _text(row, self._whole) else ""
        least, most = _text(row, self._least), _text(row, self._most)
        if least and most:
            return f"{least} to {most}"
        return f"min {least}" if least else f"max {most}" if most else whole

    def unit(self, row: Row) -> str:
        """As it is written: a column's qualifier has lost its case, and mV would be MV."""
        named = (_UNIT.search(column.heading) for column in self.columns)
        return _text(row, self._unit) or next((found[1].strip() for found in named if found), "")


def _text(row: Row, column: Column | None) -> str:
    if column is None or column.index in row.struck or is_nothing(cell := row[column.index]):
        return "nA" if column and row[column.index] == "nA" else ""
    return f"{cell * 100:.15g} %" if isinstance(cell, Percentage) else plain(cell)
