"""The tables of a file and of those that go with it, and the sheets in which there is none."""

import re
from dataclasses import dataclass, field, replace

from assistant.formats.source import Source
from assistant.formats.table.cards import cards_in
from assistant.formats.table.containers import sheets_of
from assistant.formats.table.finding import Wanted, continuation, tables_in
from assistant.formats.table.grid import Extent, Sheet
from assistant.formats.table.header import indices_named
from assistant.formats.table.mentions import quoted
from assistant.formats.table.survey import headings_found
from assistant.formats.table.table import Table
from assistant.support.errors import NotFoundError, Problem


@dataclass
class Gathered:
    sheets: list[Sheet] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)


def gathered(source: Source, extent: Extent, wanted: Wanted) -> Gathered:
    found = Gathered(_chosen(source, sheets_of(source, extent)))
    for path in source.options.more_files:
        found.sheets += _of_another(source, Source(path, source.options), extent)

    def is_header(table: Table) -> bool:
        return _is_plausible(table) and wanted(table)

    for sheet in found.sheets:
        if (cards := cards_in(source, sheet)) and wanted(cards):
            cards.note("the headings are taken from the first column")
            found.tables.append(cards)
            continue
        tables = tables_in(source, sheet, is_header)
        if not tables and found.tables and (rest := continuation(found.tables[-1], sheet)):
            tables = [rest]
        found.tables += tables
    return found


def _chosen(source: Source, sheets: list[Sheet]) -> list[Sheet]:
    """A text file has no sheets, so there the choice is of no account."""
    wanted = source.options.sheet
    if wanted is not None and not any(sheet.separator for sheet in sheets):
        names = [sheet.name for sheet in sheets]
        chosen = [sheet for sheet in sheets if sheet.name == wanted]
        chosen = chosen or [
            s for s in sheets if wanted.casefold() in (s.name.casefold(), s.title.casefold())
        ]
        if not chosen:
            raise NotFoundError("sheet", wanted, names, f"The sheets are {', '.join(names)}.")
        others = tuple(f"{sheet.where}, " for sheet in sheets if sheet not in chosen)
        source.warnings[:] = [w for w in source.warnings if not w.place.startswith(others)]
        sheets = chosen
    return [sheet for sheet in sheets if sheet.rows]


def _of_another(source: Source, other: Source, extent: Extent) -> list[Sheet]:
    """A second file's sheets. What is said of them names the file."""
    sheets = [sheet for sheet in sheets_of(other, extent) if sheet.rows]
    name = other.path.name
    for sheet in sheets:
        sheet.where = ", ".join(filter(None, (name, sheet.where)))
    for warning in other.warnings:
        source.warnings.append(replace(warning, place=f"{name}, {warning.place}".rstrip(", ")))
    source.notes += (f"{name}: {note}" for note in other.notes)
    return sheets


def _is_plausible(table: Table) -> bool:
    """Under a header that is not understood, a row of data may hold a word such as "fault"."""
    headed = sum(bool(column.heading) for column in table.columns)
    if any(column.given and not column.heading for column in table.columns):
        # Columns named by their letters fit any row, so the header has to be a full one.
        return headed > 0.6 * max(len(row.filled) for row in table.sheet.rows[:60])
    if sum(column.sure for column in table.columns) >= max(2, headed / 3):
        return True
    earlier = (row for row in table.sheet.rows[:60] if row.number < (table.header or 0))
    return not any(len(row.filled) >= headed for row in earlier)


def unmatched_columns(source: Source, tables: list[Table]) -> list[str]:
    """The headings that a person named, and that none of the tables has."""
    headers = [[column.heading for column in table.columns] for table in tables]
    options = source.options
    wanted = (heading for _, heading in options.columns if heading not in options.found_elsewhere)
    return [name for name in wanted if not any(indices_named(each, name) for each in headers)]


def require_named_columns(source: Source, tables: list[Table], sheets: list[Sheet]) -> None:
    if missing := unmatched_columns(source, tables):
        headings = headings_found(sheets)
        raise source.error("", f"no column is headed {quoted(missing[0])}; there are {headings}")


def mention_lettered_header(table: Table) -> None:
    """A person who names columns only by their letters may have a table with no header."""
    named = [heading for _, heading in table.source.options.columns]
    known = any(column.sure and not column.given for column in table.columns)
    if named and table.header and not known and all(re.fullmatch("[A-Z]{1,2}", n) for n in named):
        table.warn("this row is taken as the header; if it holds data, put a header over it")


def mention_passed_over(source: Source, found: Gathered, used: list[Table]) -> None:
    read = {table.sheet for table in used}
    for sheet in found.sheets:
        if sheet not in read:
            source.warnings.append(
                Problem(sheet.where, "it is no part of the tree, and is passed over")
            )
    for table in found.tables:
        if table.sheet in read and table not in used:
            table.warn("the table that starts here is no part of the tree, and is passed over")
