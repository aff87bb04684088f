"""The ways into a new session from the home screen."""

from collections.abc import Iterable

from textual.widget import Widget
from textual.widgets import Input

from assistant.actions.forms import Field, Form, Typed
from assistant.actions.parameters import ASSET, TECHNICIAN, WORK_ORDER, blank
from assistant.actions.repairing import LOG_REPAIR
from assistant.actions.situation import Situation
from assistant.actions.starting import configuration_fields, started
from assistant.assets.waiting import asset_record
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from assistant.session.session import Session
from assistant.support.errors import NextcheckError
from assistant.support.language import marked, tr
from assistant.tui.asking import filled_in, with_its_subject
from assistant.tui.dialogs.busy import run_job
from assistant.tui.dialogs.form import FormDialog
from assistant.tui.flow import ask
from assistant.tui.shell import Shell
from assistant.tui.taking_over import resumed_instead
from assistant.tui.widgets.text import Prose
from assistant.views.assets import in_brief
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import headed, named
from assistant.workflow.controller import Controller, login_name, new_session


async def start_session(shell: Shell, tree: Tree, symptom: str | None = None) -> None:
    typed = await ask(StartDialog(tree, shell.logbook, shell.technician or login_name(), symptom))
    shell.remember_technician(typed[TECHNICIAN.name])
    if await resumed_instead(shell, typed[ASSET.name]):
        return

    def begin() -> Controller:
        technician, symptoms = shell.technician or login_name(), [symptom] if symptom else []
        session = started(tree, technician, typed, symptoms, simulated=shell.simulated)
        return Controller(shell.logbook, session, shell.technician)

    await shell.open_session(begin)


async def log_repair(shell: Shell, tree: Tree) -> None:
    def session_on(asset: str = "") -> Session:
        return new_session(tree, shell.technician, asset=asset, simulated=shell.simulated)

    unsaved = await run_job(tr("Reading the tree"), session_on)
    at = await with_its_subject(LOG_REPAIR, Situation(unsaved, shell.logbook, unsaved.technician))
    [repair], typed = await filled_in(shell, LOG_REPAIR, at)
    await shell.open_session(
        lambda: Controller(shell.logbook, session_on(typed[ASSET.name]), shell.technician), repair
    )


class StartDialog(FormDialog[Typed]):
    """As the asset is typed, it shows what the logbook knows of it."""

    HINT = marked("Tab next field · Enter start · Esc cancel")

    def __init__(self, tree: Tree, logbook: Logbook, technician: str, symptom: str | None) -> None:
        fields = [blank(ASSET), blank(TECHNICIAN, technician), blank(WORK_ORDER)]
        fields += map(_on_one_line, configuration_fields(tree, symptom))
        heading = tr("Known fault") if symptom in tree.events else tr("Symptom")
        lines = [Paragraph(heading, named(tree, symptom))] if symptom else []
        super().__init__(Form(tree.title, fields, lines), dict)
        self._logbook, self._tree = logbook, tree
        self._advice = Paragraph("", _advice(tree, symptom), "quiet")

    def more(self) -> Iterable[Widget]:
        yield Prose([self._advice], id="asset-record")

    def on_input_changed(self, event: Input.Changed) -> None:
        if event.input.name == ASSET.name:
            try:
                record = asset_record(self._logbook, event.value, brief=True, tree=self._tree)
                lines = in_brief(record)
            except NextcheckError as error:
                lines = [Paragraph("", str(error), "bad")]
            self.query_one("#asset-record", Prose).show(lines or [self._advice])


def _on_one_line(state: Field) -> Field:
    """The event's label goes after its state, since a long one is cut short."""
    choices = {value: headed(words, state.label) for value, words in state.choices.items()}
    return state._replace(label=tr("Configuration"), choices=choices)


def _advice(tree: Tree, symptom: str | None) -> str:
    if len(tree.symptoms) < 2:
        return tr("If you know a symptom or a result already, press a once the session is open.")
    if symptom:
        return tr("To add more symptoms, press y once the session is open.")
    return tr("The symptoms are chosen next.")
