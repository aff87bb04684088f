"""A session as one row of a list."""

from textual.content import Content

from assistant.logbook.history import Summary
from assistant.model.duration import format_duration
from assistant.model.text import one_line
from assistant.tui.widgets.text import Cell, columns
from assistant.views.phrases import moment
from assistant.views.timeline import cause_text, state_word

_HEADINGS = ("Started", "Asset", "Failure", "State", "Cause", "By", "Work")


def summary_row(summary: Summary | None, width: int) -> Content:
    """With no summary, the row of headings."""
    texts: tuple[str, ...] = _HEADINGS
    tone = "plain"
    if summary:
        tone = (
            "good"
            if summary["outcome"] == "fixed"
            else "quiet"
            if summary["outcome"]
            else "warning"
        )
        texts = (
            moment(summary["started_at"]) if width >= 110 else summary["day"],
            one_line(summary["asset"]),
            summary.tree.title,
            state_word(summary),
            cause_text(summary)
            or f"{moment(summary['updated_at'])[5:]} {one_line(summary['technician'])}"
            * (not summary["outcome"]),
            one_line(summary["technician"]),
            format_duration(summary["elapsed_hours"]),
        )
    started, asset, failure, state, cause, technician, work = texts
    cells = [
        Cell(started, 16 if width >= 110 else 10, "quiet"),
        Cell(asset, 12 if width >= 110 else 8),
        Cell(failure),
        Cell(state, 14, tone),
        Cell(cause),
    ]
    extras = [Cell(technician, 10, "quiet"), Cell(work, -11, "quiet")]
    return columns(width, *cells, *(extras if width >= 100 else []))
