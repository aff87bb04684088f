"""The rows of a maintenance system's export that are no job of their own."""

import re

from assistant.formats.table.grid import plain
from assistant.formats.table.headings import Column
from assistant.formats.table.mentions import quoted
from assistant.formats.table.roles import Role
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
