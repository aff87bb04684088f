"""The rows of a maintenance system's export that are no job of their own."""

import re

from assistant.formats.table.grid import Row, plain
from assistant.formats.table.headings import Column
from assistant.formats.table.mentions import quoted
from assistant.formats.table.table import Table

_STATUS = re.compile(r"(?i)status|\bstate\b|statut|état|estado|状态")
_CANCELLED = re.compile(
    r"(?i)can|cancell?ed|void(?:ed)?|rejected|duplicate|storniert|annulée?|(?:cancel|anul)ad[ao]"
    r"|已?(?:取消|作废)"
)
_JOB_NUMBER = re.compile(
    r"(?i)(?:w/?o|work[ _]?order|order|job|ticket|auftrags?|工单)"
    r"[ _-]?(?:#|id|no\.?|nr\.?|num(?:ber|mer)?|编?号)?"
)


def drop_cancelled(table: Table) -> None:
    states = [column for column in table.columns if _STATUS.search(column.heading)]
    kept = []
    for row in table.rows:
        if any(_CANCELLED.fullmatch(plain(row[column.index])) for column in states):
            table.remark(row, "a job that was cancelled is left out")
        else:
            kept.append(row)
    table.rows = kept


def drop_repeats(table: Table, cause: Column) -> None:
    """A job may have a row for each part or worker; but numbers are also reused, so it only warns.

    Once a person names the column of job numbers, each job counts once for each of its causes.
    """
    named = [column for column in table.having("id") if column.given]
    likely = [column for column in table.columns if _JOB_NUMBER.fullmatch(column.heading)]
    for column in (named or likely)[:1]:
        jobs: dict[tuple[str, str] | int, Row] = {}
        for row in table.rows:
            number = plain(row[column.index])
            jobs.setdefault((number, plain(row[cause.index])) if number else row.number, row)
        first_rows = {row.number for row in jobs.values()}
        repeats = [row for row in table.rows if row.number not in first_rows]
        if named:
            table.rows = list(jobs.values())
            for row in repeats:
                table.remark(row, "the same job and cause stand above, and count once")
        elif repeats:
            job = quoted(plain(repeats[0][column.index]))
            said = f"each row counts as one job, though {column.name} repeats, as with {job}"
            table.warn(f"{said}; to count each once, give --column id=HEADING", said)
