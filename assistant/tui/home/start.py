"""The ways into a new session from the home screen."""

from collections.abc import Iterable, Sequence
from functools import partial

from textual.widget import Widget
from textual.widgets import Input

from assistant.actions.assets import misfit_form
from assistant.actions.forms import Field, Form, Typed
from assistant.actions.parameters import (
    ASSET,
    COMPLAINT,
    FAILED_AT,
    TECHNICIAN,
    WORK_ORDER,
    blank,
    moment_in_form,
)
from assistant.actions.past_job import LOG_JOB, before_logging
from assistant.actions.repairing import LOG_REPAIR
from assistant.actions.situation import Situation
from assistant.actions.starting import configuration_fields, started
from assistant.assets.finding import Naming
from assistant.assets.waiting import AssetRecord, asset_record
from assistant.library.asset_trees import tree_for
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from assistant.model.validation import no_tree
from assistant.session.session import Session
from assistant.support.errors import NextcheckError
from assistant.support.language import marked, tr
from assistant.support.text import one_line
from assistant.tui.asking import answer_to, filled_in, with_its_subject
from assistant.tui.dialogs.busy import run_job
from assistant.tui.dialogs.form import FormDialog
from assistant.tui.first_sight import go_over_file
from assistant.tui.flow import ask
from assistant.tui.home.assets import settled
from assistant.tui.shell import Shell
from assistant.tui.taking_over import resumed_instead
from assistant.tui.widgets.text import Prose
from assistant.views.assets import about, in_brief, warnings_before
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import dotted, headed, named
from assistant.workflow.controller import Controller, login_name, new_session, with_intents
from assistant.workflow.intents import Intent


async def start_session(
    shell: Shell, tree: Tree, symptom: str | None = None, asset: str = "", complaint: str = ""
) -> None:
    fields = [blank(ASSET, asset), blank(TECHNICIAN, shell.technician or login_name())]
    fields += [blank(WORK_ORDER), *map(_on_one_line, configuration_fields(tree, symptom))]
    fields.append(blank(COMPLAINT, complaint))
    typed = await ask(StartDialog(tree, shell.logbook, fields, symptom))
    await _begin(shell, tree, await settled(shell, typed[ASSET.name]), typed, symptom)


async def start_on_asset(shell: Shell, naming: Naming, complaint: str = "") -> None:
    """It brings its tree, what waits on it, and its last jobs."""
    book, library = shell.logbook, shell.library

    def read() -> tuple[Tree, AssetRecord]:
        tree = tree_for(book, library, naming.asset)
        return tree, asset_record(book, naming.name, brief=True, tree=tree if tree.name else None)

    own, record = await run_job(tr("Reading the tree"), read)
    trees = {own.name: own.name or tr("No tree")} | {"": tr("No tree")}
    fields = [
        blank(COMPLAINT, complaint),
        blank(TECHNICIAN, shell.technician or login_name()),
        blank(WORK_ORDER),
        blank(FAILED_AT)._replace(hint=tr("if not just now: 8:30, or yesterday 14:00")),
        Field("tree", tr("Tree"), own.name, choices=trees | {n: n for n in library.listed()}),
        *map(_on_one_line, configuration_fields(own, None)),
    ]
    title = dotted(one_line(naming.name), about(naming.asset) if naming.asset else "")
    lines = [*warnings_before(naming.asset, own), *in_brief(record)]
    typed = await ask(_AssetDialog(Form(title, fields, lines), _with_a_sound_moment))
    tree = own
    if (name := typed["tree"]) != own.name:
        tree = await run_job(
            tr("Reading the tree"), lambda: library.named(name) if name else no_tree()
        )
    if not tree.is_empty:
        await go_over_file(shell, tree)
    await _begin(shell, tree, naming, typed, None)


def _with_a_sound_moment(typed: Typed) -> Typed:
    moment_in_form(typed, FAILED_AT.name)
    return typed


async def _begin(
    shell: Shell, tree: Tree, naming: Naming, typed: Typed, symptom: str | None
) -> None:
    shell.remember_technician(typed[TECHNICIAN.name])
    if await resumed_instead(shell, naming.name):
        return
    if (doubt := misfit_form(shell.logbook, naming.asset, tree)) and await answer_to(
        doubt
    ) == "own":
        own = partial(tree_for, shell.logbook, shell.library, naming.asset)
        tree, symptom = await run_job(tr("Reading the tree"), own), None

    def begin() -> Controller:
        technician, symptoms = shell.technician or login_name(), [symptom] if symptom else []
        given = {**typed, ASSET.name: naming.name}
        session = started(
            shell.logbook, tree, technician, given, symptoms, simulated=shell.simulated
        )
        return Controller(shell.logbook, session, shell.technician)

    await shell.open_session(begin)


async def log_repair(shell: Shell, tree: Tree) -> None:
    def session_on(asset: str = "") -> Session:
        return new_session(tree, shell.technician, asset=asset, simulated=shell.simulated)

    unsaved = await run_job(tr("Reading the tree"), session_on)
    at = await with_its_subject(LOG_REPAIR, Situation(unsaved, shell.logbook, unsaved.technician))
    [repair], typed = await filled_in(shell, LOG_REPAIR, at)
    asset = (await settled(shell, typed[ASSET.name])).name
    await shell.open_session(
        lambda: Controller(shell.logbook, session_on(asset), shell.technician), repair
    )


async def log_job(shell: Shell, naming: Naming) -> None:
    """Whatever the rules would refuse is said while the form is still open."""

    def situation() -> Situation:
        technician = shell.technician or login_name()
        book, library = shell.logbook, shell.library
        return before_logging(book, library, naming, technician, simulated=shell.simulated)

    def read(typed: Typed) -> Sequence[Intent]:
        with_intents(at.session, intents := LOG_JOB.from_form(at, typed))
        shell.remember_technician(typed[TECHNICIAN.name])
        return intents

    at = await run_job(tr("Reading the tree"), situation)
    [job] = await ask(FormDialog(LOG_JOB.form(at), read))
    await shell.open_session(
        lambda: Controller(shell.logbook, situation().session, shell.technician), job
    )


class _AssetDialog(FormDialog[Typed]):
    HINT = marked("Tab next field · Enter start · Esc cancel")


class StartDialog(FormDialog[Typed]):
    """As the asset is typed, it shows what the logbook knows of it."""

    HINT = marked("Tab next field · Enter start · Esc cancel")

    def __init__(
        self, tree: Tree, logbook: Logbook, fields: Sequence[Field], symptom: str | None
    ) -> None:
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
