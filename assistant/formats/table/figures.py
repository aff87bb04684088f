"""A table's likelihoods and times: which columns hold them, and a cell of one as a tree's data."""

import re
from collections.abc import Collection
from typing import Any

from assistant.formats.table import values
from assistant.formats.table.columns import surest
from assistant.formats.table.grid import Cell, Row
from assistant.formats.table.headings import UNIT_ROLES, Column
from assistant.formats.table.ratings import Scale
from assistant.formats.table.table import Table
from assistant.formats.table.units import Units
from assistant.model.duration import exact_duration

_ROLES = (*UNIT_ROLES, "grade", "fuzzy", "vague")
_LIKELIHOODS = ("probability", "rate", "mtbf", "fuzzy", "vague", "occurrence", "grade", "count")
_DECIMAL_COMMA = re.compile(r"\d*(0,\d+|,\d{1,2}(?!\d))")


class Figures:
    """A `rated` table, a chart or an FMEA, has one column of likelihoods. It may hold ratings."""

    def __init__(
        self, table: Table, taken: Collection[Column] = (), *, rated: bool = False
    ) -> None:
        self._table = table
        found = surest(table, (*_ROLES, "occurrence", "count") if rated else _ROLES, taken)
        self.units = Units(table, found)
        cells = (row[c.index] for c in found if c.role in UNIT_ROLES for row in table.rows)
        self._commas = any(isinstance(cell, str) and _DECIMAL_COMMA.match(cell) for cell in cells)
        self._scales = {column: self._scale(column) for column in found if rated}
        self.columns = [column for column in found if self._is_believed(column, rated)]
        if rated:
            likelihoods = [column for column in self.columns if column.role in _LIKELIHOODS]
            likelihoods.sort(key=lambda c: (not c.given, not c.sure, _LIKELIHOODS.index(c.role)))
            self.columns = [column for column in self.columns if column not in likelihoods[1:]]
        for column in self.columns:
            self._mention(column)

    def read(self, row: Row, column: Column, cell: Cell) -> dict[str, Any]:
        """Keys of a tree file, with `estimated` for a rough value. Raises ValueError."""
        if values.is_nothing(cell):
            return {}
        if scale := self._scales.get(column):
            cell, _ = values.without_doubt(cell)
            return {"probability": scale.probability(cell), "estimated": ["probability"]}
        cell, rough = (cell, False) if column.role not in UNIT_ROLES else values.without_doubt(cell)
        given = self._value(column.role.removeprefix("tree."), cell, self.units.of(row, column))
        return {**given, "estimated": list(given)} if rough else given

    def _value(self, role: str, cell: Cell, unit: str) -> dict[str, Any]:
        match role:
            case "probability" | "occurrence" | "count":
                return values.probability(cell, unit)
            case "rate":
                return {role: values.rate(cell, unit, self._commas)}
            case "mtbf":
                mean = values.hours(cell, unit, self._commas)
                return {"rate": 1 / mean if mean else float("inf")}
            case "grade":
                return {role: values.text(cell).upper()}
            case "fuzzy":
                return {role: values.numbers(cell, 3, "low, mode, high")}
            case "vague":
                return {role: _vague(cell)}
        return {role: exact_duration(values.hours(cell, unit, self._commas))}

    def _scale(self, column: Column) -> Scale | None:
        if column.role not in ("probability", "occurrence", "count"):
            return None
        rows = self._table.rows
        if any(self.units.of(row, column) in ("%", "‰", "ppm", "percent") for row in rows[:50]):
            return None
        if re.search(r"10\^|e-|10-\d\d?\)?$", column.qualifier) and column.qualifier != "1-10":
            return None
        return Scale.of((row[column.index] for row in rows), counted=column.role == "count")

    def _is_believed(self, column: Column, rated: bool) -> bool:
        """A heading that is only guessed at counts if every cell under it can be read."""
        if rated and column.meaning == "grade?":
            return False  # In a chart, this is nearly always severity.
        if column.sure:
            return True
        try:
            figures = [self.read(row, column, row[column.index]) for row in self._table.rows]
        except ValueError:
            return False
        return any(figures)

    def _mention(self, column: Column) -> None:
        if column.meaning == "grade?":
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
