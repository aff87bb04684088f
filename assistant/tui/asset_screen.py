"""Opening an asset's own screen."""

from assistant.insights.overview import overview
from assistant.language import marked, tr
from assistant.logbook import history
from assistant.logbook.assets import asset_record
from assistant.logbook.history import Filter
from assistant.model.text import one_line
from assistant.reports.asset_report import asset_report
from assistant.reports.document import Document
from assistant.tui.dialogs.busy import run_job
from assistant.tui.dialogs.dialog import tell
from assistant.tui.dialogs.picker import Picker
from assistant.tui.document_screen import DocumentScreen
from assistant.tui.flow import ask
from assistant.tui.shell import Shell
from assistant.tui.widgets.text import Cell

_LATEST = 200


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

    def read() -> Document:
        chosen = Filter(asset=asset)
        sessions = history.sessions(book, chosen, _LATEST)
        return asset_report(
            asset, asset_record(book, asset, brief=True), sessions, overview(book, chosen)
        )

    shell.push_screen(DocumentScreen(await run_job(tr("Summing up"), read)))
