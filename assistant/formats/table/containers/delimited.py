"""The cells of a text file, whichever sign separates them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import islice

from assistant.formats.source import Source
from assistant.formats.table.grid import BLANKS, HEADER_WITHIN, Extent, Row, Sheet
from assistant.formats.table.headings import meaning_of
from assistant.model import sizes
from assistant.support.spreadsheets import unguarded

_SEPARATORS = ",;\t|，；"
_SAMPLE = 100_000
_MOST_BROKEN = 200


def sheets(source: Source, extent: Extent) -> list[Sheet]:
    text = source.text()
    if text.count("\n") > 10 * extent.rows:
        raise source.error("", extent.too_many_rows)
    csv.field_size_limit(max(csv.field_size_limit(), sizes.MAX_FILE_BYTES))
    start = text[:_SAMPLE]
    candidates = [sign for sign in _SEPARATORS if sign == "," or sign in start]
    separator = max(candidates, key=partial(_fitness, start)) if candidates[1:] else ","
    rows = list(_rows(source, text, separator, extent))
    return [Sheet(source.path.name, rows, separator=separator)]


def _fitness(text: str, separator: str) -> tuple[int, int]:
    """The most headings that it sets apart in a row; then the rows that it splits alike."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows = [row for row in islice(reader, HEADER_WITHIN) if len(row) > 1]
    headings = max((sum(meaning_of(cell).sure for cell in row[:100]) for row in rows), default=0)
    alike = max(Counter(map(len, rows)).values(), default=0)
    return (headings if headings > 1 else 0), alike


def _rows(source: Source, text: str, separator: str, extent: Extent) -> Iterator[Row]:
    # Spaces after a closing quote are harmless, but would make the strict reader stop.
    text = re.sub(rf'(?<=[^"])" +(?={re.escape(separator)}|\n)', '"', text)
    filled = broken = 0
    for number, cells in enumerate(_records(text, separator), 1):
        if cells is None:
            cause = "a quotation mark is not closed, or stands inside a cell"
            if not extent.skips_bad_rows or (broken := broken + 1) > _MOST_BROKEN:
                raise source.error(f"row {number}", cause)
            source.warn(f"row {number}", f"{cause}, so the row is left out")
            continue
        if any(cells[extent.columns :]):
            raise source.error(f"row {number}", extent.too_many_columns)
        row = Row(number, [cell and _cell(cell) for cell in cells[: extent.columns]])
        if any(row.cells) and not (number == 1 and cells[0].startswith("sep=")):
            filled += 1
            if filled > extent.rows:
                raise source.error("", extent.too_many_rows)
            yield row


def _records(text: str, separator: str) -> Iterator[list[str] | None]:
    """None for one with a stray quotation mark. The next then starts on its second line."""
    start = reached = 0

    def lines() -> Iterator[str]:
        nonlocal reached
        while reached < len(text):
            begin, reached = reached, text.find("\n", reached) + 1 or len(text)
            yield text[begin:reached]

    while start < len(text):
        try:
            for cells in csv.reader(
                lines(), delimiter=separator, skipinitialspace=True, strict=True
            ):
                start = reached
                yield cells
        except csv.Error:
            start = reached = text.find("\n", start) + 1 or len(text)
            yield None


@lru_cache(maxsize=10_000)  # A text that many rows have is then held once.
def _cell(text: str) -> str:
    text = text.strip(BLANKS)
    # ="007" is how other programs keep Excel from reading an id as a number.
    return text[2:-1] if text.startswith('="') and text.endswith('"') else unguarded(text)
