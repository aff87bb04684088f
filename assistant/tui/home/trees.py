"""The trees on the home screen, and searching them: the library's, and files opened since."""

from collections.abc import Callable
from pathlib import Path

from assistant.assets.finding import Asset, Naming
from assistant.formats.files import preview_of
from assistant.formats.source import ReadOptions
from assistant.library.contents import Contents
from assistant.library.looking_up import look_up
from assistant.library.search import Hit, Lookup
from assistant.library.summaries import TreeSummary, summary_of
from assistant.logbook.connection import LogbookError
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from assistant.support.errors import CancelledError, NextcheckError
from assistant.support.language import marked, tr
from assistant.support.text import one_line
from assistant.tui.dialogs.busy import run_job, show_error
from assistant.tui.dialogs.file_notes import show_file_notes
from assistant.tui.dialogs.opening import ColumnsForm, NotUnderstood, Opened, open_form, try_to_open
from assistant.tui.dialogs.picker import Finder
from assistant.tui.flow import ask
from assistant.tui.home.assets import asset_cells
from assistant.tui.shell import Shell
from assistant.tui.widgets.text import Cell
from assistant.views.hits import start_with, with_its_past


class HomeTrees:
    """`changed` is given the tree to point at, if one has just been opened."""

    def __init__(self, shell: Shell, changed: Callable[[TreeSummary | None], None]) -> None:
        self.contents = Contents()
        self._shell, self._library, self._changed = shell, shell.library, changed
        self._opened: dict[Path, Opened] = {}

    def read(self) -> Contents:
        """It may be slow, and changes nothing."""
        return Contents.of(self._library)

    def show(self, contents: Contents) -> None:
        """Files that were opened stay on top, as they were read; but a sync rewrites the team's."""
        folder = self._library.team.folder
        self._opened = {path: each for path, each in self._opened.items() if path.parent != folder}
        opened = [tree for tree in self.contents.trees if tree.path in self._opened]
        self.contents = contents.with_first(opened)
        self._changed(None)

    async def tree_of(self, summary: TreeSummary) -> Tree:
        """Failing that, it says why or asks about the table's columns, and cancels the flow."""

        def load() -> Opened | NotUnderstood:
            opened = self._opened.get(summary.path)
            return opened or try_to_open(self._library, summary.path, ReadOptions())

        try:
            result = await run_job(tr("Reading the tree"), load)
        except CancelledError:
            raise
        except NextcheckError as error:
            title = tr("This tree cannot be read (o opens it with a top or a mission time)")
            show_error(self._shell, error, title)
            raise CancelledError from None
        if isinstance(result, NotUnderstood):
            await self._take(result)
            raise CancelledError
        return result.tree

    async def open_file(self, path: Path | None) -> None:
        await self._take(await ask(open_form(self._library, path)))

    async def ask_about_columns(self, summary: TreeSummary) -> None:
        opened = self._opened.get(summary.path)
        options = opened.options if opened else ReadOptions()
        preview = await run_job(tr("Reading the table"), lambda: preview_of(summary.path, options))
        await self._take(NotUnderstood(summary.path, options, preview))

    async def _take(self, result: Opened | NotUnderstood) -> None:
        if isinstance(result, NotUnderstood):
            result = await ask(ColumnsForm(self._library, result))
        self._opened[result.path] = result
        summary = summary_of(result.path.stem, result.path, result.tree)
        self.contents = self.contents.with_first([summary])
        self._changed(summary)
        if result.tree.warnings:
            show_file_notes(self._shell, result.tree)


Found = Hit | Asset | Naming


class Search(Finder[Found, tuple[Found, Lookup]]):
    HINT = marked("↑↓ · Enter start · Esc back")
    PLACEHOLDER = marked("An asset, a complaint, a fault code, or a tree's name")

    def __init__(self, contents: Contents, logbook: Logbook, typed: str = "") -> None:
        super().__init__(tr("What is wrong?"), typed=typed)
        self._contents, self._logbook = contents, logbook
        self._found = Lookup(None, "", [])

    def matching(self, typed: str) -> list[Found]:
        if not typed.strip():
            self._found = Lookup(None, "", self._contents.whole_trees())
            return [*self._found.hits]
        try:
            found = look_up(self._contents, self._logbook, typed)
        except LogbookError:  # Whatever is started next will say why.
            found = Lookup(None, typed, self._contents.find(typed))
        self._found = found
        last = found.asset or (Naming(typed, None) if found.is_new else None)
        return [*found.before, *found.hits, *found.after, *([last] if last else ())]

    def cells(self, item: Found) -> list[Cell]:
        asset, complaint = self._found.asset, self._found.complaint
        if not isinstance(item, Hit):
            return (
                [Cell(start_with(asset.name, complaint), 0, "accent")]
                if asset
                else asset_cells(item)
            )
        name = Cell(one_line(asset.name if asset else item.tree.name), 20, "quiet")
        if item.tree.problem:
            return [Cell(tr("Cannot be read: Enter shows why"), 0, "bad"), name]
        return [Cell(with_its_past(item)), name]

    def choose(self, item: Found) -> None:
        self.answer((item, self._found))
