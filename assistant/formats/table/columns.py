"""Which of a table's columns are read, where several headings compete for one meaning."""

import re

from assistant.errors import Problem
from assistant.formats.source import Source
from assistant.formats.table import values
from assistant.formats.table.grid import Cell, Grid
from assistant.formats.table.headings import UNIT_ROLES, Column, column_for, letters

_UNIT = re.compile(r"^(?:per |1?/|每|%|(?:fit|h|hours?|min|minutes?|s|小时|分钟)$)", re.IGNORECASE)


def cell_at(cells: list[Cell], column: Column) -> Cell:
    return cells[column.index] if column.index < len(cells) else ""


def chosen_columns(source: Source, grid: Grid) -> tuple[Column, list[Column]]:
    """The id column and the other columns in use. The rest are mentioned."""
    number, header = grid.header
    width = max(len(cells) for _, cells in (grid.header, *grid.rows))
    headings = [cell if isinstance(cell, str) else "" for cell in header] + [""] * width
    found = [column_for(index, headings[index]) for index in range(width)]
    sample = grid.rows[:500]
    links = ",".join(
        plain(cell_at(cells, c))
        for _, cells in sample
        for c in found
        if c.role in ("inputs", "parent")
    )
    named = {
        name.strip()
        for gaps in (r"\s", "")
        for name in re.split(f"[{gaps},;、，；|]+", links[:200_000])
    }

    def fitness(column: Column) -> tuple[int, bool, int]:
        hits = sum(
            plain(cell_at(cells, column)) in named
            for _, cells in sample
            if cell_at(cells, column) != ""
        )
        return hits, column.meaning == "id", -column.index

    id_column = max((column for column in found if "id" in column.meaning), key=fitness)
    ignored: dict[int, Problem] = {}
    used: dict[tuple[str, str], Column] = {}
    for column in sorted(found, key=lambda c: (c.meaning.endswith("?"), "|" in c.meaning)):
        filled = any(cell_at(cells, column) != "" for _, cells in grid.rows)
        slot = (
            column.role,
            ""
            if column.role in UNIT_ROLES
            else str(column.index)
            if column.role == "type"
            else column.qualifier,
        )
        if column is id_column or not filled:
            continue
        if column.role == "unit" and any(
            _UNIT.search(plain(cell_at(cells, column))) for _, cells in sample
        ):
            raise source.error(
                f"row {number}",
                f"{column.name} holds units. Put each unit in its heading, like 'Rate (per "
                "year)', or in the cell with its value",
            )
        if column.role not in ("", "id", "unit") and slot not in used:
            used[slot] = column
            if column.meaning == "grade?":
                source.warnings.append(
                    Problem(
                        f"row {number}",
                        f"{column.name} is taken as likelihood, from A (frequent) to E; if it "
                        "is severity, rename it",
                    )
                )
        elif column.role not in ("", "id", "unit", "label") and not column.meaning.endswith("?"):
            raise source.error(
                f"row {number}",
                f"{used[slot].name} and {column.name} both give the {column.role}; keep one",
            )
        elif column.heading or not grid.separator or column.index < len(header):
            name = (
                column.name
                if column.heading
                else f"column {letters(column.index)}, which has no heading,"
            )
            ignored[column.index] = Problem(f"row {number}", f"{name} is ignored")
    source.warnings += map(ignored.__getitem__, sorted(ignored))
    return id_column, sorted(used.values(), key=lambda column: column.index)


def plain(cell: Cell) -> str:
    return values.text(cell) if isinstance(cell, str | float) else ""
