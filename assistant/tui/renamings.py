"""Before a job on a tree that has changed: saying what was recognised, and asking what was not."""

from collections.abc import Sequence

from assistant.actions.editing.publishing import wording_form
from assistant.actions.forms import Answer
from assistant.library import identity
from assistant.logbook.decisions import Decision, SameThing, SameTree
from assistant.model.tree import Tree
from assistant.search.correspondence import Pair
from assistant.support.language import tr
from assistant.tui.asking import choice_in
from assistant.tui.dialogs.busy import run_job
from assistant.tui.dialogs.dialog import Menu
from assistant.tui.flow import ask
from assistant.tui.shell import Shell
from assistant.views.suggestions import renaming_lines
from assistant.workflow.controller import login_name

# Somebody is waiting to start. The editor lists the rest.
_MOST_ASKED = 5


async def go_over_renamings(shell: Shell, tree: Tree) -> None:
    found = await run_job(
        tr("Reading the tree"),
        lambda: identity.on_first_sight(shell.logbook, shell.library, tree),
    )

    pairs = found.unclear[:_MOST_ASKED]
    if lines := list(renaming_lines(found)):
        answers = [
            Answer("g", "on", tr("Go on")),
            Answer("u", "undo", tr("That is wrong: undo it")),
        ]
        if await ask(Menu(tr("The tree has changed"), lines, answers)) == "undo":
            if other := found.former_name or found.twin:
                _settle(shell, SameTree(tree=tree.name, old=other, same=bool(found.twin)))
                return
            if found.recognised[1:]:
                pairs = [*found.recognised, *pairs]
            else:
                [(old, new)] = found.recognised
                _settle(shell, SameThing(tree=tree.name, old=old, new=new, same=False))
    await ask_about_wordings(shell, tree.name, pairs)


async def ask_about_wordings(shell: Shell, tree: str, pairs: Sequence[Pair]) -> None:
    for pair in pairs:
        if verdict := await choice_in(wording_form(pair)):
            _settle(shell, SameThing(tree=tree, old=pair.old, new=pair.new, same=verdict == "same"))


def _settle(shell: Shell, decision: Decision) -> None:
    shell.logbook.decide([decision], shell.technician or login_name())
