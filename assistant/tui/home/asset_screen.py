"""An asset's own screen: its past, and the keys to start on it, log a job on it, or change it."""

from typing import ClassVar

from textual.binding import BindingType

from assistant.assets.finding import meant_by
from assistant.reports.asset_report import read_asset_report
from assistant.reports.document import Document
from assistant.support.language import marked, tr
from assistant.tui.base_screen import bound, flow
from assistant.tui.dialogs.busy import run_job
from assistant.tui.home.assets import choose_asset, edit_asset
from assistant.tui.home.start import log_job, start_on_asset
from assistant.tui.review.document import DocumentScreen
from assistant.tui.shell import Shell


async def open_asset(shell: Shell, asset: str) -> None:
    """With no `asset`, it asks for one."""
    name = asset or (await choose_asset(shell)).name
    shell.push_screen(AssetScreen(name, await _story(shell, name)))


async def _story(shell: Shell, asset: str) -> Document:
    return await run_job(tr("Summing up"), lambda: read_asset_report(shell.logbook, asset))


class AssetScreen(DocumentScreen):
    BINDINGS: ClassVar[list[BindingType]] = [
        bound("s", "start", marked("Start a session on this asset"), marked("Start")),
        bound("J", "log_job", marked("Log a finished job in one form"), marked("Log a job")),
        bound("e", "edit", marked("Change, rename, join or retire it"), marked("Edit")),
        *DocumentScreen.BINDINGS,
    ]

    def __init__(self, asset: str, story: Document) -> None:
        super().__init__(story)
        self._asset = asset

    @flow
    async def action_start(self) -> None:
        await start_on_asset(self.shell, meant_by(self.shell.logbook, self._asset))

    @flow
    async def action_log_job(self) -> None:
        await log_job(self.shell, meant_by(self.shell.logbook, self._asset))

    @flow
    async def action_edit(self) -> None:
        shell = self.shell
        name = (await edit_asset(shell, meant_by(shell.logbook, self._asset))).name
        shell.switch_screen(AssetScreen(name, await _story(shell, name)))
