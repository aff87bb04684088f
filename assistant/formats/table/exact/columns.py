"""What a row of an exact chart says of its symptom, its cause, the top or the tree."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from assistant.formats.table import values
from assistant.formats.table.builders.cause_columns import Above
from assistant.formats.table.exact.cells import WORDED_KEYS, value_in
from assistant.formats.table.exact.fields import HAS_LABEL, ORDER, Field
from assistant.formats.table.figure_columns import Figures, Scale
from assistant.formats.table.grid import Row, plain
from assistant.formats.table.headings import Column
from assistant.formats.table.table import STRUCK, Table

# What a likelihood's cell may say besides a figure. A blank one would get the median.
UNKNOWN = "unknown"
HOUSE = {"always": True, "never": False}


class OwnColumns:
    """The columns of one owner, of those that were `found`."""

    def __init__(
        self, table: Table, owner: str, found: Iterable[tuple[Field, Column]], above: Above
    ) -> None:
        self._table, self._above = table, above
        own = [(field, column) for field, column in found if field.owner == owner]
        self._worded: dict[str, list[tuple[str, Column]]] = {}
        for field, column in own:
            if field.key in WORDED_KEYS:
                self._worded.setdefault(field.key, []).append((field.language, column))
        self._simple = {c: f.key for f, c in own if f.key in (ORDER, HAS_LABEL, "chart")}
        self._figures = Figures(replace(table, columns=[c for _, c in own], above=[]))
        worded = (column for columns in self._worded.values() for _, column in columns)
        self.used = [*worded, *self._simple, *self._figures.used]

    def columns(self, key: str) -> list[Column]:
        return [column for _, column in self._worded.get(key, ())]

    def is_struck(self, row: Row) -> bool:
        return any(column.index in row.struck for column in self.columns("label"))

    def cells(self, row: Row, key: str) -> dict[str, str]:
        """The filled cells of a text or a list, by language."""
        cells: dict[str, str] = {}
        for language, column in self._worded.get(key, ()):
            if text := self._above.own(row, self._table.columns[column.index]):
                if column.index in row.struck and key != "label":
                    self._table.remark(row, STRUCK, column)
                else:
                    cells[language] = f"{cells[language]}\n{text}" if language in cells else text
        return cells

    def values(self, row: Row, but: Iterable[str] = ()) -> dict[str, Any]:
        """What cannot be read is left out with a warning: the chart is of use without."""
        given: dict[str, Any] = {}
        for key in (key for key in self._worded if key not in but):
            try:
                given |= {key: value_in(key, cells)} if (cells := self.cells(row, key)) else {}
            except ValueError as error:
                self._table.remark(row, str(error), self.columns(key)[0])
        for column in (*self._simple, *self._figures.columns):
            try:
                own = self._figure(row, column)
            except ValueError as error:
                self._table.remark(row, f"{error}; it is left out", column)
                continue
            marks = given.get("estimated", [])
            marks = marks + [key for key in own.get("estimated", ()) if key not in marks]
            given |= own | ({"estimated": marks} if marks else {})
        return given

    def _figure(self, row: Row, column: Column) -> dict[str, Any]:
        cell = row[column.index]
        word = plain(cell).lower()
        if column.role.key == "probability" and word in (UNKNOWN, *HOUSE):
            return {"house": HOUSE[word]} if word in HOUSE else {"probability": None}
        if values.is_nothing(cell):
            return {}
        if key := self._simple.get(column):
            return {key: values.number(cell) if key == ORDER else values.yes_or_no(cell)}
        if column.role.key == "probability" and word.replace(" ", "").isalpha():
            with suppress(ValueError):
                if cell not in tuple("ABCDEabcde"):
                    return {"probability": Scale().probability(cell), "estimated": ["probability"]}
        given = self._figures.read(row, column, cell)
        if not 0 <= given.get("probability", 0) <= 1:
            raise ValueError(f"{given['probability']:g} is outside 0 to 1")
        return given
