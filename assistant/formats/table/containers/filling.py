"""Gathering a sheet's rows within the limits, with merged cells worked in."""

from collections.abc import Iterable
from dataclasses import dataclass

from assistant.formats.source import Source
from assistant.formats.table.grid import Cell, Extent, Row, rows_named


@dataclass(frozen=True)
class Merge:
    """A merged cell that starts in some row: its first column, and its size."""

    column: int
    width: int
    height: int


class Filling:
    """`name` is how a warning names the sheet."""

    def __init__(self, source: Source, extent: Extent, name: str) -> None:
        self._source, self.extent, self._name = source, extent, name
        self._rows: list[Row] = []
        # For each column: its open merge, the row that it starts in, and the last that it covers.
        self._open: dict[int, tuple[Merge, Row, int]] = {}
        self._remarks: dict[str, list[int]] = {}

    def next_free(self, number: int, column: int) -> int:
        """The first column from this one on that no cell of an earlier row reaches down to."""
        while column in self._open and self._open[column][2] >= number:
            column += self._open[column][0].width
        return column

    def add(
        self,
        number: int,
        cells: list[Cell],
        struck: Iterable[int] = (),
        merges: Iterable[Merge] = (),
        *,
        hidden: bool = False,
    ) -> None:
        most = self.extent.columns
        if any(cell != "" for cell in cells[most:]):
            self.remark(number, f"cells past the limit of {most} columns are not read")
        row = Row(number, cells[:most], frozenset(struck))
        if not row.filled:
            return
        if len(self._rows) >= self.extent.rows:
            raise self._source.error("", self.extent.too_many_rows)
        self._open = {column: held for column, held in self._open.items() if held[2] >= number}
        for column, (_, first, _) in self._open.items():
            row.cells += [""] * (column + 1 - len(row.cells))
            row.cells[column] = first[column]
            row.struck |= first.struck & {column}
        for merge in merges:
            if merge.column < most:
                self._open[merge.column] = merge, row, number + merge.height - 1
        for column, (merge, _, _) in self._open.items():
            row.merged |= dict.fromkeys(range(column + 1, min(column + merge.width, most)), column)
        if hidden:
            self.remark(number, "hidden, but read like any other")
        self._rows.append(row)

    def remark(self, number: int, message: str) -> None:
        self._remarks.setdefault(message, []).append(number)

    def finished(self) -> list[Row]:
        for message, numbers in self._remarks.items():
            self._source.warn(f"{self._name}, {rows_named(numbers)}", message)
        return self._rows
