"""A session as one row of a list."""

from textual.content import Content

from assistant.logbook.history import Summary
from assistant.support.language import tr
from assistant.tui.widgets.text import Cell, columns
from assistant.views.past_sessions import summary_view
from assistant.views.phrases import headed


def summary_row(summary: Summary | None, width: int, *, in_demo: bool) -> Content:
    """With no summary, the row of headings. The demo's header says once that all is simulated."""
    started, asset, failure, state = tr("Started"), tr("Asset"), tr("Failure"), tr("State")
    cause, technician, work = tr("Cause"), tr("By"), tr("Work")
    tone = "plain"
    if summary:
        view = summary_view(summary)
        started = view.started if width >= 110 else view.day
        failure = headed(tr("Simulated") if view.simulated and not in_demo else "", view.failure)
        asset, state, cause = view.asset, view.state, view.cause or view.last_touched
        technician, work, tone = view.technician, view.work, view.tone
    cells = [
        Cell(asset, 12 if width >= 110 else 10),
        Cell(started, 16 if width >= 110 else 10, "quiet"),
        Cell(failure),
        Cell(state, 14, tone),
        Cell(cause),
    ]
    if width >= 100:
        cells += [Cell(technician, 10, "quiet"), Cell(work, -11, "quiet")]
    return columns(width, *cells)
