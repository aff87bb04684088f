"""The ways into a new session from the home screen."""

from collections.abc import Sequence

from assistant.model.tree import Tree
from assistant.support.language import tr
from assistant.tui.dialogs.picker import check_picker
from assistant.tui.dialogs.repair import RepairForm
from assistant.tui.dialogs.start import StartForm, known_as
from assistant.tui.flow import ask
from assistant.tui.shell import Shell
from assistant.tui.taking_over import resumed_instead
from assistant.views.phrases import sentences
from assistant.workflow import preferences
from assistant.workflow.controller import Controller, login_name, new_session
from assistant.workflow.repair_defaults import likely_action


async def start_session(shell: Shell, tree: Tree, symptom: str | None = None) -> None:
    values = await ask(StartForm(tree, shell.logbook, shell.technician or login_name(), symptom))
    shell.remember_technician(values["technician"])
    if await resumed_instead(shell, values["asset"]):
        return
    await shell.open_session(
        lambda: _new(
            shell,
            tree,
            values["asset"],
            work_order=values["work_order"],
            strategy=preferences.strategy_for(tree, shell.technician),
            ok=known_as("ok", values),
            faulty=[*([symptom] if symptom else []), *known_as("faulty", values)],
        )
    )


async def log_repair(shell: Shell, tree: Tree) -> None:
    title = sentences(tr("What was repaired?"), tree.title)
    event = await ask(check_picker(title, tree, tree.contents))
    technician = shell.technician or login_name()
    answer = await ask(
        RepairForm(tree, event, action=likely_action(tree, event), technician=technician)
    )
    shell.remember_technician(answer.technician)
    await shell.open_session(lambda: _new(shell, tree, answer.asset), answer.repair)


def _new(
    shell: Shell,
    tree: Tree,
    asset: str,
    *,
    work_order: str = "",
    strategy: str | None = None,
    ok: Sequence[str] = (),
    faulty: Sequence[str] = (),
) -> Controller:
    session = new_session(
        tree,
        shell.technician,
        asset=asset,
        work_order=work_order,
        strategy=strategy,
        ok=ok,
        faulty=faulty,
        simulated=shell.simulated,
    )
    return Controller(shell.logbook, session, shell.technician)
