"""Whether a file's tables are one chart that goes on, or a chart for each piece of equipment."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping

from assistant.formats.table.grid import plain
from assistant.formats.table.lists import bare, items
from assistant.formats.table.mentions import quoted, some
from assistant.formats.table.shapes.chart_layout import Layout
from assistant.formats.table.shapes.symptoms import identity, tidy
from assistant.formats.table.table import Table

_MERE_COUNT = re.compile(
    r"(?i)^(?:sheet|page|part|table|tabelle|blatt|seite|feuille|feuil|hoja|工作表|表) ?[\d.-]+\W*"
    r"|\s*\((?:\d+|\d+ of \d+)\)$|\W*\bcont(?:inued|'?d)?\W*$"
)


def equipment_of(layouts: Mapping[Table, Layout]) -> dict[Table, str]:
    """Each table's name, if they are of different equipment; and else nothing.

    A chart that goes on has no reason to give a symptom's cause again under another name. Tables
    that share only a symptom may be either, so they are joined with a warning.
    """
    names = _names([table for table, layout in layouts.items() if layout.symptom])
    if len(set(map(identity, names.values()))) < 2:
        return {}
    first_with: dict[tuple[str, str], str] = {}
    first_under: dict[str, str] = {}
    shared: dict[Table, dict[str, None]] = {}
    symptom = ""
    for table, name in names.items():
        own = identity(name)
        for words, cause in _links(table, layouts[table]):
            symptom = words or symptom
            if first_with.setdefault((identity(symptom), identity(cause)), own) != own:
                listed = some(map(quoted, dict.fromkeys(names.values())))
                table.note(f"the tables are taken to be of different equipment: {listed}")
                return names
            if words and first_under.setdefault(identity(words), own) != own:
                shared.setdefault(table, {})[words] = None
    for table, symptoms in shared.items():
        listed = some(map(quoted, symptoms), 3)
        said = f"symptoms that an earlier table has too are taken as the same: {listed}"
        table.warn(f"{said}; if it is of other equipment, choose one with --sheet", said)
    return {}


def _names(tables: list[Table]) -> dict[Table, str]:
    """A table with no name of its own, or with one like "Sheet2", goes on from the one before."""
    names, name = {}, ""
    tables_on = Counter(table.sheet for table in tables)
    for table in tables:
        sheet = table.sheet
        tab = "" if sheet.in_document or sheet.separator else sheet.name
        above = [row.text for row in table.above if len(row.filled) == 1]
        titles = [sheet.title, tab, *above] if tables_on[sheet] == 1 else [*above[-1:], sheet.title]
        telling = (tidy(_MERE_COUNT.sub("", bare(title[:200]))) for title in titles)
        if name := next(filter(None, telling), name):
            names[table] = name
    return names


def _links(table: Table, layout: Layout) -> Iterator[tuple[str, str]]:
    """Each cause with its symptom, where the table has given one. None if rows name equipment."""
    if layout.symptom is None or layout.items:
        return
    symptom = ""
    for row in table.rows:
        symptom = tidy(bare(plain(row[layout.symptom.index]))) or symptom
        for cause in items(plain(row[layout.causes[0].index])):
            yield symptom, tidy(cause.text)
