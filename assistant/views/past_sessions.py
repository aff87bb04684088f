"""Sessions in a list, and what earlier ones say about an asset."""

from dataclasses import dataclass

from assistant.logbook.assets import AssetRecord
from assistant.logbook.history import Summary
from assistant.model.duration import format_duration
from assistant.model.text import one_line
from assistant.session.session import SHORT_ID
from assistant.views.paragraph import Paragraph, Tone
from assistant.views.phrases import moment, named, names, word


@dataclass(frozen=True)
class SummaryView:
    """`last_touched` says when and by whom, for a session that is open."""

    session: str
    day: str
    started: str
    tree: str
    failure: str
    asset: str
    state: str
    tone: Tone
    cause: str
    last_touched: str
    technician: str
    work: str
    simulated: bool


def summary_view(summary: Summary) -> SummaryView:
    row = summary.row
    state = "Needs upgrade" if row.needs_newer_version else word(row.outcome or row.status)
    tone: Tone = "quiet" if row.outcome else "warning"
    technician = one_line(row.technician)
    return SummaryView(
        session=row.session[:SHORT_ID],
        day=row.day,
        started=moment(summary.started),
        tree=row.tree,
        failure=summary.tree.title,
        asset=one_line(row.asset),
        state=f"{state} ⚑" if row.flagged else state,
        tone="good" if row.outcome == "fixed" else tone,
        cause=_causes(summary),
        last_touched="" if row.outcome else f"{summary.updated:%m-%d %H:%M} {technician}",
        technician=technician,
        work=format_duration(row.elapsed_hours),
        simulated=row.simulated,
    )


def _causes(summary: Summary) -> str:
    causes = [names(summary.tree, cause) for cause in summary.row.causes]
    if summary.row.swapped:
        causes.append(f"swapped on suspicion: {names(summary.tree, summary.row.swapped)}")
    if summary.row.other_cause is not None:
        causes.append(one_line(summary.row.other_cause) or "not described")
    return "; ".join(causes)


def asset_lines(record: AssetRecord) -> list[Paragraph]:
    """What earlier sessions left open on an asset, and what it last failed of."""
    lines = []
    for fault in record.unrepaired:
        past = fault.found_in
        text = f"{named(past.tree, fault.event)}, found {past.row.day}"
        lines.append(Paragraph("Left unrepaired", text, "bad"))
    lines += (
        Paragraph("Recent fault", f"{past.row.day}: {_causes(past)}", "quiet")
        for past in record.recent
    )
    return lines
