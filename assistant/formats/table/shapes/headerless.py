"""A list of gates with no header: an id, a gate word, and then the inputs."""

from itertools import dropwhile

from assistant.formats.source import Source
from assistant.formats.table import values
from assistant.formats.table.grid import Cell, Row, Sheet, letters
from assistant.formats.table.headings import Column
from assistant.formats.table.roles import Role
from assistant.formats.table.table import Table


def table_in(source: Source, sheet: Sheet) -> Table | None:
    """The sheet with the headings that it lacks, so that it reads as a linked table."""
    rows = list(dropwhile(lambda row: len(row.filled) < 2, sheet.rows))
    if not rows:
        return None
    start = next(index for index, cell in enumerate(rows[0].cells) if cell != "")
    logic = next((i for i in (start + 1, start + 2, start) if _is_logic(rows[0][i])), None)
    if logic is None:
        return None
    roles = {start: Role.ID, start + 1: Role.LABEL} if logic > start else {start + 1: Role.ID}
    roles[logic] = Role.TYPE
    if not all(_is_gate_or_event(row, logic, max(roles) + 1) for row in rows):
        return None
    width = max(len(row.cells) for row in rows)
    columns = [
        Column(index, letters(index), roles.get(index, Role.INPUTS), sure=True, given=True)
        if index >= start
        else Column(index, "")
        for index in range(width)
    ]
    return Table(source, sheet, None, columns, rows, sheet.rows[: len(sheet.rows) - len(rows)])


def _is_logic(cell: Cell) -> bool:
    return values.is_kind(cell) and "type" in values.kind(cell)


def _is_gate_or_event(row: Row, logic: int, first_input: int) -> bool:
    if any(cell != "" for cell in row.cells[first_input:]):
        return _is_logic(row[logic])
    return row[logic] == "" or values.is_kind(row[logic])
