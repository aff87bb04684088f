"""Coming to a job that others have worked on: what they left is read before any check."""

from assistant.language import tr
from assistant.logbook.assets import AssetRecord, asset_record
from assistant.model.text import one_line
from assistant.session.session import Session
from assistant.tui.dialogs.busy import run_job
from assistant.tui.dialogs.dialog import Menu, Option
from assistant.tui.dialogs.read_first import ReadFirst
from assistant.tui.flow import ask
from assistant.tui.shell import Shell
from assistant.views import assets
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import dotted, headed
from assistant.workflow.controller import presumed_technician
from assistant.workflow.intents import Resume
from assistant.workflow.offers import waits_for_work

_MOST_OFFERED = 5


def handover_title(session: Session) -> str:
    return headed(tr("Handover"), dotted(one_line(session.asset), session.tree.title))


async def read_handover(shell: Shell, session: Session) -> None:
    """It also asks who is working now. Esc cancels the flow."""
    record = await _record_of(shell, session.asset, session.id)
    lines = assets.whole_handover(session, record)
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
            Option(str(key), each.row.session, headed(tr("Resume"), assets.waiting_text(each)))
            for key, each in enumerate(offered, 1)
        ]
        options.append(Option("n", "", tr("Start a new session")))
        text = tr("Work on {asset} was begun and is not finished.", asset=one_line(asset))
        menu = Menu(tr("Resume it?"), [Paragraph("", text, "warning")], options)
        if chosen := await ask(menu):
            await take_up(shell, chosen)
            return True
    if assets.must_be_read(record):
        title = headed(tr("Before you start"), one_line(asset))
        await ask(ReadFirst(title, assets.in_full(record)))
    return False
