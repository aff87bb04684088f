"""The export's sheet for people: a row for each job, in words and in local time."""

from collections.abc import Iterator
from datetime import date, time, timedelta

from assistant.logbook.history import Filter
from assistant.logbook.record import moment_from
from assistant.logbook.store import Logbook
from assistant.logbook.tables import WholeJob, whole_jobs
from assistant.support.language import marked, tr
from assistant.support.spreadsheets import Value, Worksheet
from assistant.views.past_sessions import causes_of, failure_of, summary_view
from assistant.views.phrases import aside, clauses, headed, quantity, word

# With their widths.
_COLUMNS = {
    marked("Date"): 12,
    marked("Asset"): 14,
    marked("Model"): 24,
    marked("Location"): 18,
    marked("Work order"): 14,
    marked("Complaint"): 36,
    marked("Cause"): 36,
    marked("Action"): 40,
    marked("Outcome"): 16,
    marked("Technician"): 14,
    marked("Went down"): 19,
    marked("Came back"): 19,
    marked("Downtime, hours"): 16,
    marked("Downtime is estimated"): 22,
    marked("Working time, hours"): 20,
    marked("Waited for"): 24,
    marked("Parts"): 30,
    marked("Cost"): 12,
    marked("Imported"): 10,
    marked("Notes"): 40,
    marked("Session"): 12,
}


def jobs_sheet(logbook: Logbook, chosen: Filter) -> Worksheet:
    """Its rows are read as they are written, the oldest first."""
    rows: Iterator[list[Value]] = map(_row, whole_jobs(logbook, chosen))
    return Worksheet(tr("Jobs"), [*map(tr, _COLUMNS)], [*_COLUMNS.values()], rows, "C2")


def _row(job: WholeJob) -> list[Value]:
    summary, row = job.summary, job.summary.row
    view, tree = summary_view(summary), summary.tree
    has_a_failure = row.symptoms or not (tree.chart or row.imported)
    down: date | None = None
    back = None
    if row.failed_at and row.is_failure:
        moment = moment_from(row.failed_at, row.utc_offset_minutes)
        down = moment = moment.replace(tzinfo=None, microsecond=0)
        if moment.time() == time():  # Only its day is known.
            down = moment.date()
        elif row.downtime_hours is not None and row.downtime_hours < 1e6:
            back = moment + timedelta(seconds=round(row.downtime_hours * 3600))
    repairs = (headed(word(action), tree.label_of(target)) for action, target in job.repairs)
    waits = (
        aside(what, "" if hours is None else tr("{hours} h", hours=quantity(round(hours, 1))))
        for what, hours in row.waited_for.items()
    )
    return [
        summary.started.date() if summary.is_dated else None,
        row.asset,
        job.model,
        job.location,
        row.work_order,
        row.complaint or (failure_of(summary) if has_a_failure else ""),
        causes_of(summary) or row.stated_cause,
        row.work or clauses(repairs),
        aside(word(row.outcome or "open"), tr("simulated") if row.simulated else ""),
        row.technician,
        down,
        back,
        None if row.downtime_hours is None else round(row.downtime_hours, 2),
        tr("yes") if row.downtime_is_estimate else "",
        round(row.elapsed_hours, 2) or None,
        clauses(waits),
        clauses(f"{quantity(amount)} × {number}" for number, amount in row.parts.items()),
        None if row.cost is None else round(row.cost, 2),
        tr("yes") if row.imported else "",
        row.notes,
        view.session,
    ]
