"""Before the first job on a file: the chart as it was understood."""

from functools import partial
from typing import ClassVar

from textual.binding import Binding, BindingType

from assistant.library import identity
from assistant.model.tree import Tree
from assistant.support.language import tr
from assistant.tui.dialogs.busy import run_job
from assistant.tui.dialogs.read_first import ReadFirst
from assistant.tui.flow import ask
from assistant.tui.renamings import go_over_renamings
from assistant.tui.shell import Shell
from assistant.views.understood import chart_lines


class _Chart(ReadFirst):
    """It may be long, and somebody may be waiting, so Enter starts without turning its pages."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("space", "scroll(10)", priority=True)]

    def hint_for(self, *, has_more: bool) -> str:
        return tr("↓ more · Enter start · Esc back") if has_more else tr("Enter start · Esc back")

    def action_go_on(self) -> None:
        self.answer("")


async def go_over_file(shell: Shell, tree: Tree) -> None:
    """Show the chart if its file is new, and else what has changed in it."""
    is_new = partial(identity.is_new_file, shell.logbook, tree)
    if bool(tree.symptoms) and await run_job(tr("Reading the tree"), is_new):
        await ask(_Chart(tr("How {name} was read", name=tree.name), chart_lines(tree)))
    await go_over_renamings(shell, tree)
