"""A table's likelihoods and times: which columns hold them, and a cell of one as a tree's data."""

import re
from collections.abc import Collection
from typing import Any

from assistant.formats.table import amounts, values
from assistant.formats.table.columns import surest
from assistant.formats.table.grid import Cell, Row
from assistant.formats.table.headings import Column
from assistant.formats.table.ratings import Scale
from assistant.formats.table.roles import (
    CHANCE_ROLES,
    FIGURE_ROLES,
    INCIDENTAL_ROLES,
    MONEY_ROLES,
    PLANNING_ROLES,
    Role,
)
from assistant.formats.table.table import Table
from assistant.formats.table.units import Units
from assistant.model.duration import exact_duration

_ROLES = (*FIGURE_ROLES, Role.GRADE, Role.FUZZY, Role.VAGUE, Role.CHECKABLE)
_LIKELIHOODS = (
    Role.PROBABILITY,
    Role.RATE,
    Role.MTBF,
    Role.FUZZY,
    Role.VAGUE,
    Role.OCCURRENCE,
    Role.GRADE,
    Role.COUNT,
)
_DECIMAL_COMMA = re.compile(r"\d*(0,\d+|,\d{1,2}(?!\d))")


class Figures:
    """A `rated` table, a chart or an FMEA, has one column of likelihoods. It may hold ratings."""

    def __init__(
        self, table: Table, taken: Collection[Column] = (), *, rated: bool = False
    ) -> None:
        self._table = table
        found = surest(table, (*_ROLES, Role.OCCURRENCE, Role.COUNT) if rated else _ROLES, taken)
        self.units = Units(table, found)
        cells = (row[c.index] for c in found if c.role in FIGURE_ROLES for row in table.rows)
        self._commas = any(isinstance(cell, str) and _DECIMAL_COMMA.match(cell) for cell in cells)
        self._scales = {column: self._scale(column) for column in found if rated}
        believed = [column for column in found if self._is_believed(column, rated)]
        self._left_out = [column for column in believed if self._leave_out(column)]
        self.columns = [column for column in believed if column not in self._left_out]
        if rated:
            likelihoods = [column for column in self.columns if column.role in _LIKELIHOODS]
            likelihoods.sort(key=lambda c: (not c.given, not c.sure, _LIKELIHOODS.index(c.role)))
            self.columns = [column for column in self.columns if column not in likelihoods[1:]]
        for column in self.columns:
            self._mention(column)

    @property
    def used(self) -> list[Column]:
        """The columns that are read, or of which it has been said why they are not."""
        return [*self.columns, *self.units.columns, *self._left_out]

    def read(self, row: Row, column: Column, cell: Cell) -> dict[str, Any]:
        """Keys of a tree file, with `estimated` for a rough value. Raises ValueError."""
        try:
            return self._read(row, column, cell)
        except ValueError as error:
            if column.role not in INCIDENTAL_ROLES:
                raise
            self._table.remark(row, f"{error}; it is left out", column)
            return {}

    def limit(self, cell: Cell) -> float:
        """A reading's min or max, as it is shown: 80% is 80. Raises ValueError."""
        value = values.number(cell, self._commas)
        return float(f"{value * 100:.15g}") if values.is_percentage(cell) else value

    def _read(self, row: Row, column: Column, cell: Cell) -> dict[str, Any]:
        if values.is_nothing(cell):
            return {}
        if scale := self._scales.get(column):
            cell, _ = values.without_doubt(cell)
            return {"probability": scale.probability(cell), "estimated": ["probability"]}
        cell, rough = (
            (cell, False) if column.role not in FIGURE_ROLES else values.without_doubt(cell)
        )
        given = self._value(column.role, cell, self.units.of(row, column))
        return {**given, "estimated": list(given)} if rough else given

    def _value(self, role: Role, cell: Cell, unit: str) -> dict[str, Any]:
        key = role.key
        if role in CHANCE_ROLES:
            return {key: amounts.chance(cell, unit)}
        if role in MONEY_ROLES:
            return {key: amounts.money(cell, unit, self._commas)}
        match role:
            case Role.REPAIR_TIME:
                return {key: exact_duration(amounts.positive_hours(cell, unit, self._commas))}
            case Role.CHECKABLE:
                return {key: values.yes_or_no(cell)}
            case Role.PROBABILITY | Role.OCCURRENCE | Role.COUNT:
                return values.probability(cell, unit)
            case Role.RATE:
                return {key: values.rate(cell, unit, self._commas)}
            case Role.MTBF:
                mean = values.hours(cell, unit, self._commas)
                return {"rate": 1 / mean if mean else float("inf")}
            case Role.GRADE:
                return {key: values.text(cell).upper()}
            case Role.FUZZY:
                return {key: values.numbers(cell, 3, "low, mode, high")}
            case Role.VAGUE:
                return {key: _vague(cell)}
        return {key: exact_duration(values.hours(cell, unit, self._commas))}

    def _scale(self, column: Column) -> Scale | None:
        if column.role not in (Role.PROBABILITY, Role.OCCURRENCE, Role.COUNT):
            return None
        rows = self._table.rows
        if any(self.units.of(row, column) in ("%", "‰", "ppm", "percent") for row in rows[:50]):
            return None
        if re.search(r"10\^|e-|10-\d\d?\)?$", column.qualifier) and column.qualifier != "1-10":
            return None
        return Scale.of((row[column.index] for row in rows), counted=column.role is Role.COUNT)

    def _is_believed(self, column: Column, rated: bool) -> bool:
        """A heading that is only guessed at counts if every cell under it can be read."""
        if rated and column.role is Role.GRADE and column.loose:
            return False  # In a chart, this is nearly always severity.
        if column.sure:
            return True
        try:
            figures = [self._read(row, column, row[column.index]) for row in self._table.rows]
        except ValueError:
            return False
        return any(figures)

    def _leave_out(self, column: Column) -> bool:
        """Warn once of a column that the tree can do without, if none of it can be read.

        A heading that is spelt as a tree's key was meant for this, so its cells get their errors.
        """
        is_meant = column.given or column.heading == column.role.key
        if column.role not in (*PLANNING_ROLES, Role.CHECKABLE):
            return False
        if is_meant and column.role not in INCIDENTAL_ROLES:
            return False
        causes = []
        for row in self._table.rows:
            try:
                if self._read(row, column, row[column.index]):
                    return False
            except ValueError as error:
                causes.append(f"in row {row.number}, {error}")
        if causes:
            self._table.warn(f"{column.name} is ignored: {causes[0]}")
        return bool(causes)

    def _mention(self, column: Column) -> None:
        if column.role is Role.GRADE and column.loose:
            self._table.warn(
                f"{column.name} is taken as likelihood, from A (frequent) to E; if it is "
                "severity, rename it"
            )
        elif self._scales.get(column):
            self._table.note(f"the likelihoods are estimates from {column.name}")
        elif not column.sure:
            self._table.warn(f"{column.name} is taken as the {column.role}")


def _vague(cell: Cell) -> dict[str, Any]:
    a, inner_a, b, inner_c, c, truth, possibility = values.numbers(
        cell, 7, "a, a′, b, c′, c, truth, possibility"
    )
    inner = [inner_a, b, inner_c]
    return {"outer": [a, b, c], "inner": inner, "truth": truth, "possibility": possibility}
