"""The tables of Word and HTML, whose cells may hold tables of their own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from assistant.formats.table.containers.filling import Filling, Merge
from assistant.formats.table.containers.prose import STRUCK_WORDS, Prose
from assistant.formats.table.grid import Cell, Row
from assistant.formats.table.headings import meaning_of


@dataclass
class DrawnCell:
    """Its `prose` has all its words. `inner` is the table in it, if it holds nothing else."""

    prose: Prose
    width: int = 1
    height: int = 1
    inner: list[list["DrawnCell"]] = field(default_factory=list)


def is_layout(rows: Sequence[Sequence[str]]) -> bool:
    """Of a table that holds another: whether it only lays the page out."""
    is_headed = bool(rows) and sum(meaning_of(text).sure for text in rows[0]) > 1
    return not is_headed and sum(len(row) > 1 for row in rows) < 3


def rows_of(drawn: Sequence[list[DrawnCell]], filling: Filling) -> list[Row]:
    most = filling.extent.columns
    columns = min(sum(cell.width for cell in drawn[0]), most) if drawn else 0
    for number, stored in enumerate(drawn, 1):
        for row in _unnested(stored, columns):
            cells: list[Cell] = []
            struck, merges = [], []
            for cell in row:
                column = filling.next_free(number, len(cells))
                cells += [""] * (column - len(cells)) + [cell.prose.text]
                cells += [""] * min(cell.width - 1, most - len(cells))
                if cell.prose.struck:
                    struck.append(column)
                if cell.prose.loses_words:
                    filling.remark(number, STRUCK_WORDS)
                if (cell.width, cell.height) != (1, 1):
                    merges.append(Merge(column, min(cell.width, most), cell.height))
            filling.add(number, cells, struck, merges)
    return filling.finished()


def _unnested(row: list[DrawnCell], columns: int) -> Iterator[list[DrawnCell]]:
    """An inner table that has room in the outer one's columns gives that its rows."""
    for place, cell in enumerate(row):
        needed = max(map(len, cell.inner), default=0)
        before, after = row[:place], row[place + 1 :]
        while after and not after[0].prose.text:
            after = after[1:]
        if 1 < needed <= columns - sum(each.width for each in (*before, *after)):
            is_headed = sum(meaning_of(each.prose.text).sure for each in cell.inner[0]) > 1
            for inner in cell.inner[is_headed:]:
                cells = [replace(each, width=1, height=1) for each in inner]
                room = columns - sum(each.width for each in (*before, *cells, *after))
                yield [*before, *cells, *[DrawnCell(Prose())] * room, *after]
            return
    yield row
