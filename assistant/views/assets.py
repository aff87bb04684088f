"""What earlier sessions say to somebody who is about to start on an asset."""

from assistant.language import tr
from assistant.logbook.assets import AssetRecord
from assistant.logbook.history import Summary
from assistant.model.text import printable
from assistant.views.handover import notes_in_full, progress_lines
from assistant.views.paragraph import Paragraph
from assistant.views.past_sessions import causes_of, summary_view
from assistant.views.phrases import by_whom, dotted, headed, moment, named


def asset_lines(record: AssetRecord) -> list[Paragraph]:
    """What earlier sessions left unrepaired on an asset, and what it last failed of."""
    lines = []
    for fault in record.unrepaired:
        past = fault.found_in
        text = tr("{fault}, found {day}", fault=named(past.tree, fault.event), day=past.row.day)
        lines.append(Paragraph(tr("Left unrepaired"), text, "bad"))
    lines += (
        Paragraph(tr("Recent fault"), headed(past.row.day, causes_of(past)), "quiet")
        for past in record.recent
    )
    return lines


def waiting_text(summary: Summary) -> str:
    """An open or deferred session, in a line."""
    view = summary_view(summary)
    touched = by_whom(summary.row.technician, moment(summary.updated))
    return dotted(view.failure, view.state, touched)


def waiting_lines(summary: Summary, *, with_notes: bool = True) -> list[Paragraph]:
    """Its notes bear on whoever works on the asset, in that session or in another."""
    notes = summary.row.notes if with_notes else ""
    lines = [
        Paragraph(tr("Unfinished session"), waiting_text(summary), "warning"),
        Paragraph(tr("Its notes"), printable(notes), "warning"),
    ]
    return [line for line in lines if line.text]


def no_fault_lines(record: AssetRecord) -> list[Paragraph]:
    """If the asset's last session found nothing: when, and then its notes and what was checked."""
    if (past := record.no_fault) is None:
        return []
    heading = tr("No fault found on {day}", day=past.updated.date().isoformat())
    lines = [Paragraph(heading, past.tree.title, "warning")]
    if session := record.no_fault_in_full:
        lines += [*notes_in_full(session), *progress_lines(session)]
    return lines


def in_brief(record: AssetRecord) -> list[Paragraph]:
    """A line for each thing that there is to know."""
    waiting = [
        line for each in record.waiting[:2] for line in waiting_lines(each, with_notes=False)
    ]
    return [*waiting, *no_fault_lines(record)[:1], *asset_lines(record)]


def in_full(record: AssetRecord) -> list[Paragraph]:
    waiting = [line for each in record.waiting for line in waiting_lines(each)]
    return [*waiting, *no_fault_lines(record), *asset_lines(record)]
