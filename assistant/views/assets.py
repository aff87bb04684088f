"""An asset in words, and what its earlier sessions say to somebody who is about to start on it."""

from collections.abc import Iterable
from dataclasses import replace

from assistant.assets.finding import Asset
from assistant.assets.waiting import AssetRecord
from assistant.logbook.history import Summary
from assistant.model.tree import Tree
from assistant.session.conclusion import conclusion
from assistant.session.left_behind import remarks
from assistant.session.session import Session
from assistant.support.language import tr
from assistant.support.text import one_line, printable
from assistant.views.handover import (
    as_it_stands,
    handover,
    notes_if_short,
    notes_in_full,
    panel_names,
    progress_lines,
    standing_lines,
)
from assistant.views.paragraph import Paragraph, with_text
from assistant.views.past_sessions import day_of, failure_of, named_now, summary_view
from assistant.views.phrases import aside, by_whom, commas, dotted, headed, moment


def about(asset: Asset) -> str:
    retired = tr("Retired") if asset.retired else ""
    return one_line(dotted(asset.description, asset.model, asset.location, retired))


def to_add(name: str) -> str:
    return tr("Add '{name}' as a new asset", name=one_line(name))


def asset_facts(asset: Asset) -> list[Paragraph]:
    hours = "" if asset.hours is None else f"{asset.hours:,.0f}"
    return with_text(
        Paragraph(tr("State"), tr("Retired") if asset.retired else "", "warning"),
        Paragraph(tr("Model"), dotted(asset.model, asset.description)),
        Paragraph(tr("Location"), asset.location),
        Paragraph(tr("Tree"), asset.tree or tr("none yet")),
        Paragraph(tr("Running hours"), hours),
        Paragraph(tr("Other names"), commas(asset.other_names)),
    )


def misfit_text(asset: Asset, tree: Tree) -> str:
    name = aside(one_line(asset.name), one_line(asset.model))
    if asset.tree_is_stated:
        return tr(
            "The tree of {asset} is {own}, not {tree}.", asset=name, own=asset.tree, tree=tree.name
        )
    return tr("{tree} is the tree of another model than {asset}.", asset=name, tree=tree.name)


def warnings_before(asset: Asset | None, tree: Tree) -> list[Paragraph]:
    """Before a job on this tree."""
    lines = []
    if asset and asset.retired:
        lines.append(Paragraph("", tr("{asset} is retired.", asset=asset.name), "warning"))
    if asset and asset.tree and tree.is_empty:
        said = tr(
            "Its tree, {tree}, is not on this computer, so the job has none.", tree=asset.tree
        )
        lines.append(Paragraph("", said, "warning"))
    return lines


def asset_lines(record: AssetRecord) -> list[Paragraph]:
    """What earlier sessions left unrepaired on an asset, and what it last failed of."""
    lines = []
    for fault in record.unrepaired:
        past = fault.found_in
        text = tr("{fault}, found {day}", fault=named_now(past, fault.event), day=day_of(past))
        lines.append(Paragraph(tr("Left unrepaired"), text, "bad"))
    return lines + [Paragraph(tr("Recent fault"), _recent(each), "quiet") for each in record.recent]


def _recent(past: Summary) -> str:
    cause, complaint = summary_view(past).cause, one_line(past.row.complaint)
    return headed(day_of(past), " → ".join(filter(None, (complaint, cause))))


def state_and_wait(summary: Summary) -> str:
    """With what a deferred job waits for."""
    awaited = (what for what, hours in summary.row.waited_for.items() if hours is None)
    state = summary_view(summary).state
    return one_line(aside(state, commas(awaited) if summary.row.outcome else ""))


def waiting_text(summary: Summary) -> str:
    """An open or deferred session, in a line."""
    touched = by_whom(summary.row.technician, moment(summary.updated))
    return dotted(summary_view(summary).failure, state_and_wait(summary), touched)


def to_resume(waiting: Iterable[Summary]) -> list[tuple[str, str]]:
    """Each session's id, with its line."""
    return [(each.row.session, waiting_text(each)) for each in waiting]


def waiting_lines(record: AssetRecord, summary: Summary) -> list[Paragraph]:
    """Its notes and its open panels bear on whoever works on the asset, in any session."""
    return [_waiting_line(summary), *_how_it_was_left(record, summary)]


def _waiting_line(summary: Summary) -> Paragraph:
    return Paragraph(tr("Unfinished session"), waiting_text(summary), "warning")


def no_fault_line(past: Summary) -> Paragraph:
    day = past.updated.date().isoformat() if past.is_dated else day_of(past)
    heading = tr("No fault found on {day}", day=day)
    return Paragraph(heading, failure_of(past), "warning")


def no_fault_lines(record: AssetRecord) -> list[Paragraph]:
    """If the asset's last session found nothing: when, and what was checked.

    Any notes of it are among `left_lines`, until they are acknowledged.
    """
    if (past := record.no_fault) is None:
        return []
    session = None if past.row.imported else record.in_full.get(past.row.session)
    return [no_fault_line(past), *(progress_lines(session) if session else ())]


def left_text(summary: Summary) -> str:
    """That it found no fault is a warning of its own, which goes once the fault is found."""
    view, row = summary_view(summary), summary.row
    state = "" if row.outcome == "no-fault-found" else view.state
    return dotted(view.failure, state, by_whom(row.technician, view.day))


def left_lines(record: AssetRecord, summary: Summary) -> list[Paragraph]:
    heading = Paragraph(tr("Left by an earlier job"), left_text(summary), "warning")
    return [heading, *_how_it_was_left(record, summary)]


def _how_it_was_left(record: AssetRecord, summary: Summary) -> list[Paragraph]:
    if session := record.in_full.get(summary.row.session):
        return how_it_was_left(session)
    return with_text(
        Paragraph(tr("Its notes"), printable(summary.row.notes), "warning"),
        Paragraph(tr("Still open"), _panels(summary), "warning"),
    )


def how_it_was_left(session: Session) -> list[Paragraph]:
    return [*notes_in_full(session, with_ending=False), *standing_lines(session)]


def _panels(summary: Summary) -> str:
    return panel_names(summary.tree, [p for p in summary.row.opened if p in summary.tree.access])


def what_is_left(record: AssetRecord) -> list[str]:
    """The notes and open panels of the other jobs that are not fixed."""
    return [
        text
        for each in (*record.left, *record.waiting)
        for text in (each.row.notes, each.row.opened and headed(tr("Still open"), _panels(each)))
        if text
    ]


def left_in_brief(record: AssetRecord) -> list[Paragraph]:
    """One line for them all, in which no note is ever cut short."""
    if not ((texts := what_is_left(record)) or record.left):
        return []
    said = notes_if_short(Paragraph("", text) for text in texts)
    return [Paragraph(tr("From other jobs"), said or tr("read it in the handover"), "warning")]


def in_brief(record: AssetRecord) -> list[Paragraph]:
    """A line for each thing that there is to know, with any unrepaired fault first."""
    no_fault = [no_fault_line(record.no_fault)] if record.no_fault else []
    waiting = map(_waiting_line, record.waiting[:2])
    lines = [*left_in_brief(record), *waiting, *no_fault, *asset_lines(record)]
    return sorted(lines, key=lambda line: line.tone != "bad")


def beside_the_work(session: Session, record: AssetRecord) -> list[Paragraph]:
    """All of it in brief until work has begun; from then on, only what is still left."""
    if not session.has_begun:
        return in_brief(record)
    return [*asset_lines(AssetRecord(record.unrepaired)), *left_in_brief(record)]


def from_other_jobs(record: AssetRecord) -> list[Paragraph]:
    """Every note, photo and open panel of the jobs that are unfinished, or ended without a fix."""
    left = (line for each in record.left for line in left_lines(record, each))
    return [*left, *(line for each in record.waiting for line in waiting_lines(record, each))]


def in_full(record: AssetRecord) -> list[Paragraph]:
    return [*from_other_jobs(record), *no_fault_lines(record), *asset_lines(record)]


def must_be_read(record: AssetRecord) -> bool:
    """Whether somebody who starts a new session should be stopped, to read it in full."""
    has_notes = any(_how_it_was_left(record, each) for each in record.waiting)
    found_nothing = record.no_fault is not None and not record.no_fault.row.imported
    return found_nothing or bool(record.left) or has_notes


def whole_handover(session: Session, record: AssetRecord) -> list[Paragraph]:
    """A lockout in another session on the same asset matters as much as one in this."""
    if conclusion(session).credited:  # The record may have been read before this found the fault.
        record = replace(record, no_fault=None)
    if not (others := in_full(record)):
        return handover(session)
    heading = Paragraph("", tr("From other sessions on this asset:"))
    if remarks(session):
        return [*handover(session), Paragraph("", ""), heading, *others]
    # "This session has no notes" must not be the first word, where another has some.
    return [
        heading,
        *others,
        Paragraph("", ""),
        Paragraph("", tr("This session:")),
        *as_it_stands(session),
        *progress_lines(session),
    ]
