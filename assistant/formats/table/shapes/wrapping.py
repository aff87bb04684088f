"""A chart copied from a printed page, where each line of a cell has become a row."""

from assistant.formats.table.grid import Row, plain
from assistant.formats.table.lists import bare, breaks_off, is_ditto
from assistant.formats.table.table import Table
from assistant.formats.table.values import is_nothing

_LONGEST_JOINED = 2000  # Characters.


def join_wrapped_rows(table: Table) -> None:
    """Lower case under capitals may be only careless typing, so it takes a second sign to join."""
    kept: list[Row] = []
    for row in table.rows:
        pairs = _under_capitals(kept[-1], row) if kept else []
        if any(_runs_on(over, own) for over, own in pairs):
            table.remark(row, "it is taken as the rest of the row above")
            kept[-1] = _joined(kept[-1], row)
            continue
        if pairs:
            table.remark(row, "it is taken as a row of its own, though it begins in lower case")
        kept.append(row)
    table.rows = kept


def _under_capitals(above: Row, row: Row) -> list[tuple[str, str]]:
    """Each text with the one over it, if all begin in lower case under one that does not."""
    pairs = [(plain(above[i]), plain(cell)) for i, cell in enumerate(row.cells) if cell != ""]
    for over, own in pairs:
        if not _begins_in_lower_case(own) or own.lower() == over.lower():
            return []
        if len(over) > _LONGEST_JOINED or not bare(over)[:1].isupper():
            return []
    return pairs


def _begins_in_lower_case(text: str) -> bool:
    """Not "pH low", "a) Fuse", "ditto" or "n/a"."""
    is_lower = text[:1].islower() and text.split()[0].islower()
    return is_lower and bare(text) == text and not is_ditto(text) and not is_nothing(text)


def _runs_on(over: str, own: str) -> bool:
    return breaks_off(over) or (own.endswith(".") and not over.endswith("."))


def _joined(above: Row, row: Row) -> Row:
    cells = [
        f"{plain(cell)} {plain(row[index])}" if row[index] != "" else cell
        for index, cell in enumerate(above.cells)
    ]
    return Row(above.number, cells, above.struck, above.merged)
