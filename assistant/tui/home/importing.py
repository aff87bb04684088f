"""Importing a file, matching its jobs to causes a group at a time, and taking an import back."""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import ClassVar

from textual.binding import Binding, BindingType

from assistant.actions import importing as forms
from assistant.actions.forms import Answer, Field, Form, Typed, blamed_on, question
from assistant.formats.table.plant.work_orders import UnclearDatesError
from assistant.imports.importing import Request, import_file, past_imports, take_back
from assistant.imports.matching import Group, Review
from assistant.imports.report import Report
from assistant.support.errors import CancelledError, RefusedError
from assistant.support.language import marked, tr
from assistant.support.system import typed_path
from assistant.support.text import one_line
from assistant.tui.asking import answer_to, choice_in
from assistant.tui.dialogs.busy import run_job
from assistant.tui.dialogs.dialog import Dialog, tell
from assistant.tui.dialogs.form import FormDialog
from assistant.tui.dialogs.picker import Picker
from assistant.tui.flow import ask
from assistant.tui.shell import Shell
from assistant.tui.widgets.text import Cell
from assistant.views import imports as words
from assistant.workflow.controller import login_name


class _Preview(Dialog[bool]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("y", "agree")]
    HINT = marked("↑↓ scroll · y import it · Esc cancel")
    SCROLLS = True

    def action_agree(self) -> None:
        self.answer(True)


async def imports(shell: Shell) -> None:
    """Until something has been imported, there is only one thing to do."""
    standing = [each for each in past_imports(shell.logbook) if not each.is_taken_back]
    answers = [
        Answer("i", "import", tr("Import a list of assets, or work orders")),
        Answer("m", "match", tr("Match imported jobs to their causes")),
        Answer("t", "take back", tr("Take an import back")),
    ]
    wanted = await answer_to(Form(tr("Import"), [question("", answers)])) if standing else "import"
    if wanted == "import":
        await _import(shell)
    elif wanted == "match":
        await match(shell)
    else:
        texts = {each.record.import_id: words.past_import_text(each) for each in standing}
        chosen = await ask(Picker(tr("Take an import back"), texts, lambda n: [Cell(texts[n])]))
        await answer_to(forms.take_back_form(texts[chosen]))
        await run_job(
            tr("Taking the import back"), partial(take_back, shell.logbook, chosen, _author(shell))
        )
    shell.sync()


def _author(shell: Shell) -> str:
    return shell.technician or login_name()


def _file_and_tree(typed: Typed) -> tuple[Path, str]:
    name = typed_path(typed["file"])
    with blamed_on("file"):
        if not os.path.isfile(path := os.path.expanduser(name)):
            said = tr("There is no file '{name}'.", name=name) if name else tr("Choose a file.")
            raise RefusedError(said)
    return Path(path), typed["tree"]


async def _import(shell: Shell) -> None:
    path, name = await ask(FormDialog(forms.import_form(shell.library.listed()), _file_and_tree))
    tree = shell.library.named(name) if name else None

    async def done(request: Request) -> Report:
        work = partial(import_file, shell.logbook, shell.library, request, _author(shell))
        return await run_job(tr("Import"), work)

    request = Request(path, tree, preview=True)
    try:
        report = await done(request)
    except UnclearDatesError as error:
        order = forms.date_order(await answer_to(forms.dates_form(error.example)))
        report = await done(request := replace(request, date_order=order))
    await ask(_Preview(words.headline(report, is_preview=True), words.preview_lines(report)))
    report = await done(replace(request, preview=False))
    tell(shell, words.headline(report, is_preview=False))
    if report.unmatched:
        await match(shell)


async def match(shell: Shell) -> None:
    """Esc stops, and what has been answered stays so."""
    review = Review(shell.logbook, shell.library, _author(shell))
    groups, place = await run_job(tr("Reading the logbook"), review.groups), 0
    while place < len(groups):
        group = groups[place]
        form = await run_job(
            tr("Reading the tree"),
            partial(forms.group_form, review, group, len(groups) - place, can_go_back=place > 0),
        )
        answer = await choice_in(form)
        try:
            if answer not in (forms.BACK, forms.LATER):
                cause = await _cause(review, group, answer)
                label = await run_job(tr("Saving"), partial(review.answer, group, cause))
                shell.clear_notifications()
                tell(shell, words.answered(group, label))
            place += -1 if answer == forms.BACK else 1
        except CancelledError:
            continue
        except RefusedError as error:
            tell(shell, error.plain)
    left = len(await run_job(tr("Reading the logbook"), review.groups))
    tell(shell, words.left_to_match(left))


async def _cause(review: Review, group: Group, answer: str) -> str:
    if answer == forms.ANOTHER:
        causes = dict.fromkeys(review.causes_for(group), "")
        return await ask(Picker(one_line(group.words), causes, lambda name: [Cell(name)]))
    if answer == forms.NEW:
        form = Form(tr("A new cause"), [Field("cause", tr("Cause"), group.as_a_cause)])
        return (await ask(FormDialog(form, dict)))["cause"]
    return "" if answer == forms.NONE else answer
