"""Coming to a job that others have worked on: what they left is read before any check."""

from contextlib import suppress
from functools import partial

from assistant.actions.forms import Answer
from assistant.actions.handing_over import ACKNOWLEDGE, waits_for_work
from assistant.actions.situation import Situation
from assistant.assets.waiting import AssetRecord, asset_record, unfixed_jobs
from assistant.logbook.connection import LogbookError
from assistant.session.session import Session
from assistant.support.errors import CancelledError
from assistant.support.language import tr
from assistant.support.text import one_line
from assistant.tui.asking import choice_in
from assistant.tui.dialogs.busy import run_job
from assistant.tui.dialogs.dialog import Menu
from assistant.tui.dialogs.read_first import ReadFirst
from assistant.tui.flow import ask
from assistant.tui.shell import Shell
from assistant.views import assets
from assistant.views.handover import for_a_terminal
from assistant.views.jobs import job_title
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import dotted, headed
from assistant.workflow.controller import Controller, Refusal, presumed_technician
from assistant.workflow.intents import Resume

_MOST_OFFERED = 5


def handover_title(session: Session) -> str:
    return headed(tr("Handover"), dotted(one_line(session.asset), job_title(session)))


def in_a_dialog(lines: list[Paragraph], record: AssetRecord) -> list[Paragraph]:
    advice = tr("Once what an earlier job left is dealt with, press K in a session on this asset.")
    return [*for_a_terminal(lines), *([Paragraph("", advice, "quiet")] if record.left else ())]


async def follow_other_jobs(shell: Shell, session: Session, known: AssetRecord) -> AssetRecord:
    """A colleague may leave a note on the asset while this job goes on."""
    before = assets.what_is_left(known)
    try:
        now = unfixed_jobs(shell.logbook, session.asset, session.id)
    except LogbookError:  # The next result reports it.
        return known
    if (left := assets.what_is_left(now)) == before and len(now.left) == len(known.left):
        return known
    record = await _record_of(shell, session.asset, session.id)
    if not session.ending and not set(left).issubset(before):
        title = headed(tr("From other jobs"), one_line(session.asset))
        with suppress(CancelledError):
            await ask(ReadFirst(title, in_a_dialog(assets.from_other_jobs(record), record)))
    return record


async def acknowledge(shell: Shell, session: Session) -> AssetRecord:
    """Ask about each earlier job in turn. Returns the asset's record as it is afterwards."""
    record = await _record_of(shell, session.asset, session.id)
    for summary in record.left:
        if (left := record.in_full.get(summary.row.session)) is None:
            continue
        at = Situation(left, shell.logbook, session.technician)
        form, lines = ACKNOWLEDGE.form(at), for_a_terminal(assets.left_lines(record, summary))
        await ask(ReadFirst(form.title, lines))  # A menu could hide some of them.
        if await choice_in(form._replace(lines=lines[:1])):
            controller = Controller.on_stored(shell.logbook, left, at.technician)
            reply = await run_job(
                tr("Saving"), partial(controller.do, *ACKNOWLEDGE.from_form(at, {}))
            )
            if isinstance(reply, Refusal):
                raise reply.error
    return await _record_of(shell, session.asset, session.id)


async def read_handover(shell: Shell, session: Session) -> None:
    """It also asks who is working now. Esc cancels the flow."""
    record = await _record_of(shell, session.asset, session.id)
    lines = in_a_dialog(assets.whole_handover(session, record), record)
    technician = shell.technician or presumed_technician(shell.logbook, session)
    shell.remember_technician(await ask(ReadFirst(handover_title(session), lines, technician)))


async def _record_of(shell: Shell, asset: str, besides: str = "") -> AssetRecord:
    return await run_job(
        tr("Reading the logbook"), lambda: asset_record(shell.logbook, asset, besides)
    )


async def take_up(shell: Shell, name: str) -> None:
    """Go on with a session that is open or deferred. Any other is shown as it ended."""
    session = await run_job(tr("Opening the session"), lambda: shell.logbook.session(name))
    if waits_for_work(session):
        await read_handover(shell, session)
    await shell.open_stored_session(name, Resume() if waits_for_work(session) else None)


async def resumed_instead(shell: Shell, asset: str) -> bool:
    """Before a new session on an asset. Whether the person took up an unfinished one instead."""
    record = await _record_of(shell, asset)
    if offered := record.waiting[:_MOST_OFFERED]:
        options = [
            Answer(str(key), each.row.session, headed(tr("Resume"), assets.waiting_text(each)))
            for key, each in enumerate(offered, 1)
        ]
        options.append(Answer("n", "", tr("Start a new session")))
        text = tr("Work on {asset} was begun and is not finished.", asset=one_line(asset))
        menu = Menu(tr("Resume it?"), [Paragraph("", text, "warning")], options)
        if chosen := await ask(menu):
            await take_up(shell, chosen)
            return True
    if assets.must_be_read(record):
        title = headed(tr("Before you start"), one_line(asset))
        await ask(ReadFirst(title, in_a_dialog(assets.in_full(record), record)))
    return False
