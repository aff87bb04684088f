"""What earlier sessions say to somebody who is about to start on an asset."""

from assistant.language import tr
from assistant.logbook.assets import AssetRecord
from assistant.logbook.history import Summary
from assistant.model.text import printable
from assistant.session.session import Session
from assistant.views.handover import handover, notes_in_full, progress_lines, standing_lines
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


def waiting_lines(record: AssetRecord, summary: Summary) -> list[Paragraph]:
    """Its notes and its open panels bear on whoever works on the asset, in any session."""
    return [_waiting_line(summary), *_how_it_was_left(record, summary)]


def _waiting_line(summary: Summary) -> Paragraph:
    return Paragraph(tr("Unfinished session"), waiting_text(summary), "warning")


def no_fault_line(past: Summary) -> Paragraph:
    heading = tr("No fault found on {day}", day=past.updated.date().isoformat())
    return Paragraph(heading, past.tree.title, "warning")


def no_fault_lines(record: AssetRecord) -> list[Paragraph]:
    """If the asset's last session found nothing: when, and then its notes and what was checked."""
    if (past := record.no_fault) is None:
        return []
    if session := record.in_full.get(past.row.session):
        return [no_fault_line(past), *notes_in_full(session), *progress_lines(session)]
    return [no_fault_line(past), *_how_it_was_left(record, past)]


def _how_it_was_left(record: AssetRecord, summary: Summary) -> list[Paragraph]:
    if session := record.in_full.get(summary.row.session):
        return [*notes_in_full(session), *standing_lines(session)]
    notes = printable(summary.row.notes)
    return [Paragraph(tr("Its notes"), notes, "warning")] if notes else []


def in_brief(record: AssetRecord) -> list[Paragraph]:
    """A line for each thing that there is to know, with any unrepaired fault first."""
    no_fault = [no_fault_line(record.no_fault)] if record.no_fault else []
    lines = [*map(_waiting_line, record.waiting[:2]), *no_fault, *asset_lines(record)]
    return sorted(lines, key=lambda line: line.tone != "bad")


def beside_the_work(session: Session, record: AssetRecord) -> list[Paragraph]:
    """All of it in brief until work has begun; from then on, only what is left unrepaired."""
    return asset_lines(AssetRecord(record.unrepaired)) if session.has_begun else in_brief(record)


def in_full(record: AssetRecord) -> list[Paragraph]:
    waiting = [line for each in record.waiting for line in waiting_lines(record, each)]
    return [*waiting, *no_fault_lines(record), *asset_lines(record)]


def must_be_read(record: AssetRecord) -> bool:
    """Whether somebody who starts a new session should be stopped, to read it in full."""
    return bool(record.no_fault) or any(_how_it_was_left(record, each) for each in record.waiting)


def whole_handover(session: Session, record: AssetRecord) -> list[Paragraph]:
    """A lockout in another session on the same asset matters as much as one in this."""
    if not (others := in_full(record)):
        return handover(session)
    heading = Paragraph("", tr("From other sessions on this asset:"))
    return [*handover(session), Paragraph("", ""), heading, *others]
