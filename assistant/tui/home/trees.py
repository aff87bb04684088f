"""The trees on the home screen: the library's, and files opened since. Each is read when needed."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from assistant.formats.files import preview_of
from assistant.formats.source import ReadOptions
from assistant.library.search import Index
from assistant.library.summaries import Card, card_of, catalogue
from assistant.library.team_trees import Index as TeamIndex
from assistant.model.tree import Tree
from assistant.support.errors import CancelledError, NextcheckError
from assistant.support.language import tr
from assistant.tui.dialogs.busy import run_job, show_error
from assistant.tui.dialogs.columns import ColumnsForm
from assistant.tui.dialogs.file_notes import show_reading
from assistant.tui.dialogs.opening import NotUnderstood, Opened, open_form, try_to_open
from assistant.tui.flow import ask
from assistant.tui.shell import Shell


class Stock(NamedTuple):
    team: TeamIndex
    cards: list[Card]


class Shelf:
    """`changed` is given the card to point at, if one has just been opened."""

    def __init__(self, shell: Shell, changed: Callable[[Card | None], None]) -> None:
        self.cards: list[Card] = []
        self._shell, self._library, self._changed = shell, shell.library, changed
        self._opened: dict[Path, Opened] = {}
        self._index: Index | None = None
        self.team = TeamIndex()

    @property
    def index(self) -> Index:
        self._index = self._index or Index(self.cards)
        return self._index

    async def fill(self) -> None:
        self.take_stock(await run_job(tr("Reading the trees"), self.stock))

    def stock(self) -> Stock:
        """It may be slow, and changes nothing."""
        return Stock(self._library.team.index(), catalogue(self._library))

    def take_stock(self, stock: Stock) -> None:
        """Files that were opened stay on top, as they were read; but a sync rewrites the team's."""
        self.team, folder = stock.team, self._library.team.folder
        self._opened = {path: each for path, each in self._opened.items() if path.parent != folder}
        opened = [card for card in self.cards if card.path in self._opened]
        self.cards = [*opened, *(card for card in stock.cards if card.path not in self._opened)]
        self._index = None
        self._changed(None)

    async def tree_of(self, card: Card) -> Tree:
        """Failing that, it says why or asks about the table's columns, and cancels the flow."""

        def load() -> Opened | NotUnderstood:
            opened = self._opened.get(card.path)
            return opened or try_to_open(self._library, card.path, ReadOptions())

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

    async def ask_about_columns(self, card: Card) -> None:
        opened = self._opened.get(card.path)
        options = opened.options if opened else ReadOptions()
        preview = await run_job(tr("Reading the table"), lambda: preview_of(card.path, options))
        await self._take(NotUnderstood(card.path, options, preview))

    async def _take(self, result: Opened | NotUnderstood) -> None:
        if isinstance(result, NotUnderstood):
            result = await ask(ColumnsForm(self._library, result))
        self._opened[result.path] = result
        card = card_of(result.path.stem, result.path, result.tree)
        self.cards = [card, *(old for old in self.cards if old.path != card.path)]
        self._index = None
        self._changed(card)
        if result.tree.warnings:
            show_reading(self._shell, result.tree)
