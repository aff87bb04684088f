"""The trees on the home screen: the library's, and files opened since. Each is read when needed."""

from collections.abc import Callable
from pathlib import Path

from assistant.errors import NextcheckError
from assistant.formats.files import preview_of
from assistant.formats.source import ReadOptions
from assistant.model.tree import Tree
from assistant.search.catalogue import Card, card_of, catalogue
from assistant.search.index import Index
from assistant.tui.base_screen import BaseScreen
from assistant.tui.dialogs.busy import run_job, show_error
from assistant.tui.dialogs.columns import ColumnsForm
from assistant.tui.dialogs.opening import NotUnderstood, Opened, open_form, try_to_open
from assistant.tui.dialogs.reading import show_reading


class Shelf:
    """`changed` is given the card to point at, if one has just been opened."""

    def __init__(self, page: BaseScreen, changed: Callable[[Card | None], None]) -> None:
        self.cards: list[Card] = []
        self._page, self._changed = page, changed
        self._opened: dict[Path, Opened] = {}
        self._index: Index | None = None

    @property
    def index(self) -> Index:
        self._index = self._index or Index(self.cards)
        return self._index

    async def fill(self) -> None:
        def show(cards: list[Card]) -> None:
            self.cards, self._index = cards, None
            self._changed(None)

        library = self._page.nextcheck.library
        await run_job(self._page.app, "Reading the trees", lambda: catalogue(library), show)

    async def with_tree(self, card: Card, then: Callable[[Tree], object]) -> None:
        """Go on with a card's tree; or say why it cannot be read, or ask about its columns."""
        page = self._page

        def loaded(result: Opened | NotUnderstood) -> None:
            if isinstance(result, Opened):
                page.call_later(then, result.tree)
            else:
                self._take(result)

        def failed(error: NextcheckError) -> None:
            title = "This tree cannot be read (o opens it with a top or a mission time)"
            show_error(page.app, error, title)

        def load() -> Opened | NotUnderstood:
            library = page.nextcheck.library
            return self._opened.get(card.path) or try_to_open(library, card.path, ReadOptions())

        await run_job(page.app, "Reading the tree", load, loaded, failed)

    def open_file(self, path: Path | None) -> None:
        self._page.ask(open_form(self._page.nextcheck.library, path), self._take)

    async def ask_about_columns(self, card: Card) -> None:
        opened = self._opened.get(card.path)
        options = opened.options if opened else ReadOptions()
        await run_job(
            self._page.app,
            "Reading the table",
            lambda: NotUnderstood(card.path, options, preview_of(card.path, options)),
            self._take,
        )

    def _take(self, result: Opened | NotUnderstood) -> None:
        if isinstance(result, NotUnderstood):
            self._page.ask(ColumnsForm(self._page.nextcheck.library, result), self._take)
            return
        self._opened[result.path] = result
        card = card_of(result.path.stem, result.path, result.tree)
        self.cards = [card, *(old for old in self.cards if old.path != card.path)]
        self._index = None
        self._changed(card)
        if result.tree.warnings:
            show_reading(self._page, result.tree)
