"""How many jobs had each cause, by an export or a summary of one. This is for `learn --from`."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from datetime import date
from pathlib import Path

from assistant.formats.source import ReadOptions, Source
from assistant.formats.table import survey, values
from assistant.formats.table.days import are_days, days_in
from assistant.formats.table.grid import Extent, Row, Sheet, plain
from assistant.formats.table.headings import Column
from assistant.formats.table.locating import locate, require_named_columns, unmatched_columns
from assistant.formats.table.margins import drop_footers
from assistant.formats.table.plant.vocabulary import JOBS, meaning_of, status_meant
from assistant.formats.table.roles import CAUSE_ROLES, Role
from assistant.formats.table.table import STRUCK, Table
from assistant.support.errors import Problem, TreeError
from assistant.support.text import one_line, quoted

_STATUS = re.compile(r"(?i)status|\bstate\b|statut|état|estado|状态")
_JOB_NUMBER = re.compile(
    r"(?i)(?:w/?o|work[ _]?order|order|job|ticket|auftrags?|工单)"
    r"[ _-]?(?:#|id|no\.?|nr\.?|num(?:ber|mer)?|编?号)?"
)

EXTENT = Extent(rows=200_000, columns=500)

_MAY_BE_CAUSES = (Role.CODES, Role.CODE, Role.FAULT, Role.NAME, Role.LABEL)

Recognised = Callable[[str], bool]


class Export:
    """Its `source` gathers what there is to say about the file."""

    def __init__(self, path: Path, options: ReadOptions) -> None:
        self.source = Source(path, options)
        found = locate(self.source, EXTENT, _has_causes)
        headed = {table.sheet for table in found.tables}
        rest = [self._table_in(sheet) for sheet in found.sheets if sheet not in headed]
        self._tables = [*found.tables, *rest]
        self._sheets = found.sheets

    def _table_in(self, sheet: Sheet) -> Table:
        _, header = survey.likely_header([sheet]) or (sheet, sheet.rows[0])
        return survey.table_under(self.source, sheet, header)

    @property
    def headings_given(self) -> frozenset[str]:
        """The headings that a person named and that this file has."""
        named = frozenset(heading for _, heading in self.source.options.columns)
        return named.difference(unmatched_columns(self.source, self._tables))

    def require_headings(self) -> None:
        require_named_columns(self.source, self._tables, self._sheets)

    def causes(
        self, recognised: Recognised, since: date | None, is_other_equipment: Recognised
    ) -> Counter[str]:
        """How many jobs had each cause, as written. The empty one counts those with none."""
        chosen = [(t, column) for t in self._tables if (column := _cause_column(t, recognised))]
        chosen = [each for each in chosen if not each[0].sheet.hidden] or chosen
        if not chosen:
            raise self._no_causes()
        jobs: Counter[str] = Counter()
        for table, column in chosen:
            table.note(f"the causes are in {table.sheet.place(column.name)}")
            if not column.is_known and recognised(column.heading):
                table.warn("this row is taken as the header; if it is a job, put a header over it")
            drop_footers(table)
            _mention_possible_count(table, column)
            _drop_cancelled(table)
            _drop_other_equipment(table, is_other_equipment)
            _drop_repeats(table, column)
            for row, count in _counted(table, _rows_since(table, since)):
                text = one_line(plain(row[column.index]))
                if column.index in row.struck:
                    table.remark(row, STRUCK)
                else:
                    jobs[text if recognised(text) or not values.is_nothing(text) else ""] += count
            table.warn_of_remarks()
        read = [table for table, _ in chosen]
        for table in self._tables:
            if table not in read:
                table.warn("the table that starts here is passed over")
        return jobs

    def _no_causes(self) -> TreeError:
        said = (
            "no column is headed as the cause, or holds the tree's ids, codes or labels. The "
            f"headings are {survey.headings_found(self._sheets)}"
        )
        hint = "Say which it is with --column cause=HEADING"
        return TreeError(str(self.source.path), [Problem("", f"{said}. {hint}", said)])


def _has_causes(table: Table) -> bool:
    several = sum(bool(column.heading) for column in table.columns) > 2
    return any(column.sure or several for column in table.having(*CAUSE_ROLES, *_MAY_BE_CAUSES))


def _cause_column(table: Table, recognised: Recognised) -> Column | None:
    """The one that a person named; else the one that names the tree's events most often.

    A column that is headed as the cause comes first. Under no such heading, plain numbers do not
    count: a job's number may well be an event's id too.
    """

    def hits(column: Column) -> int:
        cells = Counter(plain(row[column.index]) for row in table.rows[:5000])
        is_headed = column.role in (*CAUSE_ROLES, Role.CODES)
        return sum(
            count
            for text, count in cells.items()
            if (is_headed or not re.fullmatch(r"[\d.]*", text)) and recognised(text)
        )

    headed = table.having(*CAUSE_ROLES)
    if given := [column for column in table.having(*CAUSE_ROLES, Role.CODES) if column.given]:
        return given[0]
    usable = [c for c in table.columns if not (c.given and c.role is Role.UNUSED)]
    for candidates in (headed, usable):
        best = max(candidates, key=hits, default=None)
        if best and hits(best):
            return best
    return next(filter(table.is_filled, headed), None)


def _rows_since(table: Table, since: date | None) -> list[Row]:
    if since is None:
        return table.rows
    dated = (column for column in table.columns if are_days(table.sample(column)))
    column = table.best(Role.DATE) or next(dated, None)
    if column is None:
        cause = "no column gives a date to choose the jobs by; give --column date=HEADING"
        raise table.source.error(table.place(), cause)
    table.note(f"the dates are in {table.sheet.place(column.name)}")
    try:
        days = days_in([row[column.index] for row in table.rows])
    except ValueError as error:
        raise table.source.error(table.sheet.place(column.name), str(error)) from None
    for row, day in zip(table.rows, days, strict=True):
        if day is None:
            table.remark(row, "there is no date that can be read, so the job is left out", column)
    return [row for row, day in zip(table.rows, days, strict=True) if day and day >= since]


def _mention_possible_count(table: Table, cause: Column) -> None:
    """A table in which no cause comes twice may be a summary."""
    causes = table.sample(cause)
    if table.best(Role.COUNT) or len(set(causes)) < len(causes):
        return
    for column in table.having(Role.UNKNOWN):
        cells = table.sample(column)
        if column.index > cause.index and cells and all(map(str.isdigit, cells)):
            said = f"each row counts as one job, and {column.name} is not read"
            table.warn(f"{said}; if it counts jobs, give --column count=HEADING", said)


def _counted(table: Table, rows: list[Row]) -> Iterator[tuple[Row, int]]:
    """A summary has a row for each cause, and says how many jobs had it."""
    column = table.best(Role.COUNT)
    if column:
        table.note(f"each row counts as many jobs as {table.sheet.place(column.name)} says")
    for row in rows:
        text = plain(row[column.index]) if column else "1"
        if not re.fullmatch(r"\d{1,9}|\d{1,3}(?:[,. ]\d{3}){1,2}|", text):
            raise table.source.error(table.place(row, column), f"{quoted(text)} is not a count")
        yield row, int(re.sub(r"\D", "", text) or 1)


def _drop_cancelled(table: Table) -> None:
    states = [column for column in table.columns if _STATUS.search(column.heading)]
    kept = []
    for row in table.rows:
        if any(status_meant(plain(row[column.index])) == "cancelled" for column in states):
            table.remark(row, "a job that was cancelled is left out")
        else:
            kept.append(row)
    table.rows = kept


def _drop_other_equipment(table: Table, is_other: Recognised) -> None:
    meant = ((meaning_of(column.heading, JOBS), column) for column in table.columns)
    assets = [column for meaning, column in meant if meaning and meaning[0] == "asset"]
    kept = []
    for row in table.rows:
        if any(is_other(plain(row[column.index])) for column in assets):
            table.remark(row, "the register has this asset as other equipment, so it is left out")
        else:
            kept.append(row)
    table.rows = kept


def _drop_repeats(table: Table, cause: Column) -> None:
    """A job may have a row for each part or worker; but numbers are also reused, so it only warns.

    Once a person names the column of job numbers, each job counts once for each of its causes.
    """
    named = [column for column in table.having(Role.ID) if column.given]
    likely = [column for column in table.columns if _JOB_NUMBER.fullmatch(column.heading)]
    column = next(iter(named or likely), None)
    if column is None:
        return
    kept, repeats, seen = [], [], set()
    for row in table.rows:
        number = plain(row[column.index])
        job_and_cause = (number, plain(row[cause.index]))
        if number and job_and_cause in seen:
            repeats.append(row)
        else:
            kept.append(row)
            seen.add(job_and_cause)
    if named:
        table.rows = kept
        for row in repeats:
            table.remark(row, "the same job and cause stand above, and count once")
    elif repeats:
        job = quoted(plain(repeats[0][column.index]))
        said = f"each row counts as one job, though {column.name} repeats, as with {job}"
        table.warn(f"{said}; to count each once, give --column id=HEADING", said)
