"""A table on its side: headings down the left, and one alarm or symptom to each set of them."""

from assistant.formats.source import Source
from assistant.formats.table.grid import Row, Sheet, plain
from assistant.formats.table.header import are_plainly_headings, columns_of
from assistant.formats.table.headings import column_for
from assistant.formats.table.table import Table

_MOST_HEADINGS = 20


def cards_in(source: Source, sheet: Sheet) -> Table | None:
    """The same table with a row for each card, numbered as the card's first."""
    start = next((i for i, row in enumerate(sheet.rows) if len(row.filled) > 1), len(sheet.rows))
    rows = sheet.rows[start:]
    if not rows or any(row[0] == "" or len(row.filled) > 1 + (row[1] != "") for row in rows):
        return None
    headings = list(dict.fromkeys(plain(row[0]) for row in rows))
    if not 2 <= len(headings) <= _MOST_HEADINGS or column_for(1, plain(rows[0][1])).sure:
        return None
    columns = columns_of(headings, len(headings), source.options.columns)
    if not are_plainly_headings(columns):
        return None
    if any(row[1] == "" and not column_for(0, plain(row[0])).sure for row in rows):
        return None  # A title or a remark, which would be lost as a heading over nothing.
    cards: list[Row] = []
    for row in rows:
        index = headings.index(plain(row[0]))
        if index == 0 or cards[-1][index] != "":
            cards.append(Row(row.number, [""] * len(headings)))
        cards[-1].cells[index] = row[1]
        if 1 in row.struck:
            cards[-1].struck |= {index}
    cards = [card for card in cards if card.filled]
    return Table(source, sheet, None, columns, cards, above=sheet.rows[:start])
