"""Finding the tables of an export, and telling assets from work orders."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Literal

from assistant.formats.source import ReadOptions, Source
from assistant.formats.table import survey
from assistant.formats.table.containers import sheets_of
from assistant.formats.table.days import are_days
from assistant.formats.table.grid import HEADER_WITHIN, Cell, Day, Extent, Row, Sheet, plain
from assistant.formats.table.headings import Column, indices_named
from assistant.formats.table.locating import chosen_sheets
from assistant.formats.table.margins import drop_footers
from assistant.formats.table.plant.vocabulary import ASSETS, JOBS, SUM, is_of_a_tree, meaning_of
from assistant.formats.table.table import STRUCK, Table
from assistant.formats.table.values import is_nothing
from assistant.support.errors import NotFoundError, Problem, TreeError
from assistant.support.text import one_line, quoted, some

Kind = Literal["assets", "jobs"]
# Each role's columns, the surest first, with the place of its heading in the vocabulary.
_Found = dict[str, list[tuple[int, Column]]]

MOST_BYTES = 50_000_000
EXTENT = Extent(rows=200_000, columns=500, skips_bad_rows=True)
ROLES = (*dict.fromkeys((*JOBS, *ASSETS)), "ignore")

_VOCABULARIES = {"jobs": JOBS, "assets": ASSETS}
_TEXTS = ("problem", "cause", "action", "mode")
_NAMED_IN_FULL = 20


@dataclass(eq=False)
class PlantTable:
    table: Table
    kind: Kind
    found: _Found
    _flaws: int = 0

    def columns(self, role: str, *, up_to: int | None = None) -> list[Column]:
        """With `up_to`, only those whose heading is no further down the vocabulary."""
        return [c for place, c in self.found.get(role, ()) if up_to is None or place <= up_to]

    def column(self, role: str) -> Column | None:
        return next(iter(self.columns(role)), None)

    def flaw(self, row: Row, cause: str, outcome: str, column: Column | None = None) -> None:
        """The first few are each given with their cause. The rest are only listed."""
        self._flaws += 1
        if self._flaws <= _NAMED_IN_FULL:
            self.table.source.warn(self.table.place(row, column), f"{cause}, so {outcome}")
        else:
            self.table.remark(row, f"it cannot be read, so {outcome}", column)

    def rows(self) -> Iterator[Row]:
        """Without repeated headers, sums and whatever is struck through."""
        table, header = self.table, self.table.header_row
        drop_footers(table)
        width = len(header.cells) if header and table.sheet.separator else EXTENT.columns
        for row in table.rows:
            if (header and row.cells == header.cells) or row.cells[:1] == ["```"]:
                continue
            if row.struck and len(row.struck) >= len(row.filled):
                table.remark(row, STRUCK)
            elif _is_a_sum(row):
                table.remark(row, "a row of totals is not read")
            elif any(row.cells[width:]):
                sign = table.sheet.separator
                cause = f"it has more cells than the header, as when a text holds '{sign}'"
                self.flaw(row, cause, "the row is left out")
            else:
                yield row

    def mention(self, read: dict[str, Sequence[Column | None]]) -> None:
        """Say what was taken from which column, and which were not read."""
        table, used = self.table, {column for each in read.values() for column in each}
        taken = (
            f"{what} from {' and '.join(quoted(c.heading, 40) for c in columns if c)}"
            for what, columns in read.items()
            if any(columns)
        )
        table.note(table.sheet.place(", ".join(taken)))
        unread = [c for c in table.columns if c not in used and c.heading and table.is_filled(c)]
        if unread:
            table.note(f"not read: {some((quoted(c.heading, 40) for c in unread), 30)}")
        table.warn_of_remarks()


def _is_a_sum(row: Row) -> bool:
    """Such as "Press 1 Total", with only numbers after it."""
    first, *rest = row.filled or [""]
    if not (isinstance(first, str) and SUM.search(first)):
        return False
    return not any(isinstance(cell, Day) or re.search(r"[^\W\d]{4}", plain(cell)) for cell in rest)


def text_in(row: Row, column: Column | None) -> str:
    return "" if column is None else _text(row[column.index])


@lru_cache(maxsize=30_000, typed=True)  # So that rows which say the same share one text.
def _text(cell: Cell) -> str:
    return "" if is_nothing(cell) else one_line(plain(cell))


def tables_in(path: Path, options: ReadOptions) -> tuple[Source, list[PlantTable]]:
    """Each sheet may hold one. Those of assets come first."""
    given = [(_role_named(role), heading) for role, heading in options.columns]
    source = Source(path, replace(options, columns=()), most_bytes=MOST_BYTES)
    sheets = chosen_sheets(source, sheets_of(source, EXTENT))
    sheets = [sheet for sheet in sheets if not sheet.hidden] or sheets
    tables = list(filter(None, (_table_in(source, sheet, given) for sheet in sheets)))
    headers = [[column.heading for column in each.table.columns] for each in tables]
    for _, heading in given:
        if not any(indices_named(each, heading) for each in headers):
            found = survey.headings_found(sheets)
            raise source.error("", f"no column is headed {quoted(heading)}; there are {found}")
    if not tables:
        said = (
            "there is no header of work orders or assets that is understood. The headings are "
            f"{survey.headings_found(sheets)}"
        )
        hint = "Say what they mean, as in --column problem=HEADING or --column asset=HEADING"
        raise TreeError(str(path), [Problem("", f"{said}. {hint}", said)])
    trees = [each for each in tables if not given and _is_a_tree(each)]
    if trees == tables:
        cause = "it is a chart or an FMEA, not a record of jobs; `nextcheck publish` takes it"
        raise source.error(trees[0].table.place(), cause)
    tables = sorted((each for each in tables if each not in trees), key=lambda each: each.kind)
    for sheet in set(sheets) - {each.table.sheet for each in tables}:
        source.warn(sheet.where, "it holds neither work orders nor assets, and is passed over")
    return source, tables


def _role_named(role: str) -> str:
    spelt = role.lower().replace("-", "_").replace(" ", "_")
    name = {"complaint": "problem", "work": "action", "remedy": "action"}.get(spelt, spelt)
    if name not in ROLES:
        raise NotFoundError("role", role, ROLES, f"The roles are {', '.join(ROLES)}.")
    return name


def _table_in(source: Source, sheet: Sheet, given: Sequence[tuple[str, str]]) -> PlantTable | None:
    """Under the row of which most cells are understood."""
    best: tuple[int, Row, Kind] | None = None
    for row in sheet.rows[:HEADER_WITHIN]:
        columns = [Column(place, plain(cell)) for place, cell in enumerate(row.cells)]
        if kind := _kind_of(columns, given):
            known = sum(map(len, _roles(columns, kind, given).values()))
            if 5 * known >= len(row.filled) or known > 2:
                best = best if best and best[0] >= known else (known, row, kind)
    if best is None:
        return None
    _, header, kind = best
    table = survey.table_under(source, sheet, header)
    table.columns = [replace(c, heading=one_line(plain(header[c.index]))) for c in table.columns]
    found = _roles(table.columns, kind, given)
    filled = {r: [each for each in own if table.is_filled(each[1])] for r, own in found.items()}
    return PlantTable(table, kind, {role: own for role, own in filled.items() if own})


def _roles(columns: Sequence[Column], kind: Kind, given: Sequence[tuple[str, str]]) -> _Found:
    """A role that a person has given to a column is that column's alone."""
    headings, vocabulary = [column.heading for column in columns], _VOCABULARIES[kind]
    stated = {place: role for role, each in given for place in indices_named(headings, each)}
    found: _Found = defaultdict(list)
    for column in columns:
        if column.index in stated:
            found[stated[column.index]].append((-1, column))
        elif (meant := meaning_of(column.heading, vocabulary)) and meant[0] not in stated.values():
            found[meant[0]].append((meant[1], column))
    return {role: sorted(own, key=lambda each: each[0]) for role, own in found.items()}


def _kind_of(columns: Sequence[Column], given: Sequence[tuple[str, str]]) -> Kind | None:
    """A description or a remark may be of either."""
    jobs, assets = _roles(columns, "jobs", given), _roles(columns, "assets", given)
    sure = {role for role, own in jobs.items() if own[0][0] <= 0}
    if sure & {*_TEXTS, "downtime"}:
        return "jobs"
    is_listed = not {"model", "tree", "names"}.isdisjoint(assets) and "id" not in sure
    has_text = not jobs.keys().isdisjoint(_TEXTS)
    if has_text and not is_listed and ({"date", "technician"} & jobs.keys() or "id" in sure):
        return "jobs"
    if "asset" in assets and "id" not in sure and ("asset" in jobs or len(assets) > 1):
        return "assets"
    return "jobs" if has_text and len(jobs) > 1 else None


def _is_a_tree(found: PlantTable) -> bool:
    has_numbers = found.kind == "jobs" and found.columns("id", up_to=0)
    return not has_numbers and any(is_of_a_tree(c.heading) for c in found.table.columns)


def plain_kind_of(source: Source, sheet: Sheet) -> Kind | None:
    """For a sheet that was given as a tree, where no chart could have its columns."""
    found = _table_in(source, replace(sheet, rows=sheet.rows[: 4 * HEADER_WITHIN]), ())
    if found is None or _is_a_tree(found):
        return None
    has_assets = bool(found.columns("asset", up_to=1))
    if found.kind == "assets":
        facts = (found.columns(role, up_to=0) for role in ("model", "location", "tree"))
        return "assets" if has_assets and any(facts) else None
    has_dates = any(are_days(found.table.sample(c)) for c in found.columns("date", up_to=2))
    has_numbers = any(not found.table.is_numbering(c) for c in found.columns("id", up_to=0))
    signs = (
        has_dates,
        has_numbers,
        has_assets,
        "downtime" in found.found,
        "technician" in found.found,
    )
    return "jobs" if sum(signs) > 1 and (has_dates or has_numbers) else None
