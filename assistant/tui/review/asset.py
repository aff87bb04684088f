"""Opening an asset's own screen."""

from assistant.logbook import history
from assistant.reports.asset_report import read_asset_report
from assistant.support.language import marked, tr
from assistant.support.text import one_line
from assistant.tui.dialogs.busy import run_job
from assistant.tui.dialogs.dialog import tell
from assistant.tui.dialogs.picker import Picker
from assistant.tui.flow import ask
from assistant.tui.review.document import DocumentScreen
from assistant.tui.shell import Shell
from assistant.tui.widgets.text import Cell


class _AssetPicker(Picker):
    PLACEHOLDER = marked("Part of an asset's name")


async def open_asset(shell: Shell, asset: str) -> None:
    """With no `asset`, it asks for one."""
    book = shell.logbook
    if not asset:
        names = await run_job(tr("Reading the logbook"), lambda: history.asset_names(book))
        if not names:
            tell(shell, tr("No session has named an asset yet."))
            return
        choices = dict.fromkeys(names, "")
        asset = await ask(_AssetPicker(tr("Which asset?"), choices, lambda n: [Cell(one_line(n))]))

    story = await run_job(tr("Summing up"), lambda: read_asset_report(book, asset))
    shell.push_screen(DocumentScreen(story))
