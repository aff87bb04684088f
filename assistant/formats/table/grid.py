"""A table's cells from its header down, out of a text file or a workbook."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import timedelta
from itertools import islice

from assistant.formats.cells import unguarded
from assistant.formats.source import Source
from assistant.formats.table.headings import header_score
from assistant.model import limits

BLANKS = " \t\n\r\xa0\u3000\u200b\u200e\u200f\u202f\ufeff"
HEADER_WITHIN = 50
MOST_COLUMNS = 100
MOST_ROWS = limits.MAX_NODES + HEADER_WITHIN
NO_HEADER = (
    f"no header was found in the first {HEADER_WITHIN} rows. It needs an id column, and an inputs "
    "or a parent column; `nextcheck new tree.xlsx` writes a template"
)
TOO_MANY_ROWS = f"the table has more than {MOST_ROWS:,} rows, which is the limit"


class Percentage(float):
    """A number that a workbook shows as a percentage. Its value is the fraction."""


@dataclass(frozen=True)
class Unusable:
    """A cell that is an error wherever its value is needed."""

    cause: str


Cell = str | float | timedelta | Unusable
Row = tuple[int, list[Cell]]


@dataclass(frozen=True)
class Grid:
    """Rows are numbered as in the file. An empty cell is an empty string."""

    preamble: list[Row]
    header: Row
    rows: list[Row]
    separator: str = ""


def grid_of(rows: Iterable[Row], separator: str = "") -> Grid | None:
    remaining = iter(rows)
    preamble: list[Row] = []
    for row in islice(remaining, HEADER_WITHIN):
        if header_score(row[1]):
            filled = [(n, cells) for n, cells in remaining if any(cell != "" for cell in cells)]
            return Grid(preamble, row, filled, separator)
        preamble.append(row)
    return None


def text_grid(source: Source) -> Grid:
    text = source.text()
    if text.count("\n") > 10 * MOST_ROWS:
        raise source.error("", TOO_MANY_ROWS)
    csv.field_size_limit(max(csv.field_size_limit(), limits.MAX_FILE_BYTES))
    separator = max(",;\t|，；", key=lambda candidate: _best_header(text[:100_000], candidate))
    grid = grid_of(_text_rows(source, text, separator), separator)
    if grid is None:
        raise source.error("", NO_HEADER)
    return grid


def _best_header(text: str, separator: str) -> int:
    rows = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    return max((header_score(row) for row in islice(rows, HEADER_WITHIN)), default=0)


def _text_rows(source: Source, text: str, separator: str) -> Iterator[Row]:
    # Spaces after a closing quote are harmless, but would make the strict reader stop.
    text = re.sub(rf'(?<=[^"])" +(?={re.escape(separator)}|\n)', '"', text)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    number = filled = 0
    try:
        for number, row in enumerate(reader, 1):
            filled += any(row)
            if filled > MOST_ROWS:
                raise source.error("", TOO_MANY_ROWS)
            if any(row[MOST_COLUMNS:]):
                raise source.error(
                    f"row {number}", f"it has more than {MOST_COLUMNS} columns, which is the limit"
                )
            yield number, [cell and _text_cell(cell) for cell in row[:MOST_COLUMNS]]
    except csv.Error:
        raise source.error(
            f"row {number + 1}", "a quotation mark is not closed, or stands inside a cell"
        ) from None


def _text_cell(text: str) -> str:
    text = text.strip(BLANKS)
    # ="007" is how other programs keep Excel from reading an id as a number.
    return text[2:-1] if text.startswith('="') and text.endswith('"') else unguarded(text)
