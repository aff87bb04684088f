"""The team in the UI: the quiet line, syncing on request, and publishing."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, ClassVar

from textual.binding import Binding, BindingType
from textual.widget import Widget

from assistant.actions.forms import Form
from assistant.logbook.exchange.address import has_target
from assistant.search.correspondence import Pair
from assistant.support.errors import CancelledError, one_of
from assistant.support.language import marked, tr
from assistant.tui.asking import answer_to
from assistant.tui.dialogs.busy import run_job
from assistant.tui.dialogs.dialog import Dialog, Notice
from assistant.tui.flow import ask
from assistant.tui.renamings import ask_about_wordings
from assistant.tui.shell import Shell
from assistant.tui.widgets.text import Prose
from assistant.views.paragraph import Paragraph
from assistant.views.sync import status_line
from assistant.workflow.background_sync import BackgroundSync

if TYPE_CHECKING:
    from assistant.library.publishing import Published
    from assistant.library.versions.merging import Choices, Side
    from assistant.library.versions.proposing import Offer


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


async def publish_offer(
    shell: Shell, offer: "Offer", publish: "Callable[[Choices, str], Published]"
) -> None:
    """Settle any conflict, show the differences, and wait for a yes; again, if they change."""
    from assistant.actions.editing.publishing import conflict_form, publishing_form
    from assistant.library.publishing import UnsettledError
    from assistant.library.versions.merging import SIDES
    from assistant.library.versions.proposing import propose
    from assistant.views.library import version_text
    from assistant.views.sync import sync_warnings

    choices: dict[str, Side] = {}
    asked: list[Pair] = []
    while True:
        proposal = await run_job(tr("Comparing"), partial(propose, shell.logbook, offer, choices))
        for conflict in proposal.conflicts:
            side = await answer_to(conflict_form(proposal, conflict))
            choices[conflict.key] = one_of("verdict", side, SIDES)
        if proposal.conflicts:
            continue
        if unclear := [pair for pair in proposal.wordings.unclear if pair not in asked]:
            asked += unclear
            await ask_about_wordings(shell, proposal.name, unclear)
            continue
        form = publishing_form(proposal, has_team=has_target(shell.logbook))
        await (ask(Confirmation(form)) if form.submit else ask(Notice(form.title, form.lines)))
        with suppress(UnsettledError):
            published = await run_job(tr("Publishing"), partial(publish, choices, proposal.mark))
            break
    warnings = sync_warnings(published.synced) if published.synced else ()
    lines = [Paragraph("", warning, "warning") for warning in warnings]
    lines.append(Paragraph("", tr("Published {version}.", version=version_text(published.version))))
    shell.sync()
    with suppress(CancelledError):  # That is how it is closed.
        await ask(Notice(tr("Publish {name}", name=proposal.name), lines))


class Confirmation(Dialog[bool]):
    """Much to read, from its top. Only y says yes."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("y", "agree"), Binding("n", "cancel")]
    HINT = marked("↑↓ read · y publish · n or Esc not yet")
    SCROLLS = True

    def __init__(self, form: Form) -> None:
        super().__init__(form.title, form.lines)

    def action_agree(self) -> None:
        self.answer(True)
