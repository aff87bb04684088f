"""The ways into a session from the home screen."""

from assistant.logbook.history import Summary
from assistant.model.text import one_line
from assistant.model.tree import Tree
from assistant.tui.dialogs.form import Field, Form
from assistant.tui.dialogs.picker import check_picker
from assistant.tui.dialogs.repair import RepairForm
from assistant.tui.dialogs.start import StartForm
from assistant.tui.flow import ask
from assistant.tui.shell import Shell
from assistant.views.paragraph import Paragraph
from assistant.workflow.controller import Controller, login_name, new_session


async def start_session(shell: Shell, tree: Tree, symptom: str | None = None) -> None:
    values = await ask(StartForm(tree, shell.logbook, shell.technician or login_name(), symptom))
    shell.remember_technician(values["technician"])
    await shell.open_session(
        lambda: _new(shell, tree, values["asset"], work_order=values["work_order"], symptom=symptom)
    )


async def resume_session(shell: Shell, summary: Summary) -> None:
    last = summary.row.technician
    fields = [Field("technician", "Technician", shell.technician or last)]
    lines = [Paragraph("Last worked on by", one_line(last))]
    values = await ask(Form(f"Resume: {summary.tree.title}", fields, dict, lines))
    shell.remember_technician(values["technician"])
    await shell.open_stored_session(summary.row.session)


async def log_repair(shell: Shell, tree: Tree) -> None:
    event = await ask(check_picker(f"What was repaired? {tree.title}", tree, tree.contents))
    answer = await ask(RepairForm(tree, event, technician=shell.technician or login_name()))
    shell.remember_technician(answer.technician)
    await shell.open_session(lambda: _new(shell, tree, answer.asset), answer.repair)


def _new(
    shell: Shell, tree: Tree, asset: str, *, work_order: str = "", symptom: str | None = None
) -> Controller:
    session = new_session(
        tree,
        shell.technician,
        asset=asset,
        work_order=work_order,
        faulty=[symptom] if symptom else [],
        simulated=shell.simulated,
    )
    return Controller(shell.logbook, session, shell.technician)
