"""The team in the UI: the quiet line, syncing on request, and publishing."""

from collections.abc import Iterable

from textual.widget import Widget

from assistant.actions.forms import Answer
from assistant.logbook.exchange.address import required_target
from assistant.model.tree import Tree
from assistant.support.language import tr
from assistant.tui.dialogs.busy import run_job
from assistant.tui.dialogs.dialog import Menu, Notice
from assistant.tui.flow import ask
from assistant.tui.shell import Shell
from assistant.tui.widgets.text import Prose
from assistant.views.paragraph import Paragraph
from assistant.views.sync import status_line
from assistant.workflow.background_sync import BackgroundSync
from assistant.workflow.controller import login_name


class SyncNotice(Notice):
    """It starts a sync, and shows how that goes. Closing it stops nothing."""

    def __init__(self, syncing: BackgroundSync) -> None:
        super().__init__(tr("Sync"))
        self._syncing, state = syncing, syncing.state
        # Some warnings are given only once, so the new sync must not wipe them away.
        self._earlier = state.warnings if state and not state.failed else ()

    def body(self) -> Iterable[Widget]:
        yield Prose(id="progress")

    def on_mount(self) -> None:
        self._syncing.request()
        self._draw()
        self.set_interval(0.2, self._draw)

    def _draw(self) -> None:
        if state := self._syncing.state:
            lines = [Paragraph("", state.target, "quiet"), Paragraph("", status_line(state))]
            warnings = dict.fromkeys([*self._earlier, *state.warnings])
            lines += (Paragraph("", warning, "warning") for warning in warnings)
            self.query_one("#progress", Prose).show(line for line in lines if line.text)


async def publish_tree(shell: Shell, tree: Tree) -> None:
    from assistant.library.publishing import publish
    from assistant.views.library import published_lines
    from assistant.views.sync import sync_warnings

    author = shell.technician or login_name()
    advice = tr("New sessions on every laptop will use it. Earlier versions are kept.")
    option = Answer("y", "yes", tr("Publish it, as {author}", author=author))
    await ask(Menu(tr("Publish {name}?", name=tree.name), [Paragraph("", advice)], [option]))
    address = required_target(shell.logbook, None)
    published = await run_job(
        tr("Publishing"), lambda: publish(shell.logbook, address, tree, author)
    )
    lines = [Paragraph("", warning, "warning") for warning in sync_warnings(published.synced)]
    lines += (Paragraph("", line) for line in published_lines(published, tree))
    shell.sync()
    await shell.pop_screen()
    shell.push_screen(Notice(tr("Publish {name}", name=tree.name), lines))
