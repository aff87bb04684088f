"""The trees that may be started from a browser: the library's, by name, and no other file."""

from functools import lru_cache
from pathlib import Path

from assistant.formats.files import read_tree
from assistant.library.library import Library
from assistant.library.pictures import picture_file
from assistant.library.search import Hit, Index
from assistant.library.summaries import Card, catalogue
from assistant.model.tree import Tree
from assistant.support.errors import NotFoundError
from assistant.support.writing import stamp

_MOST_HITS = 20


class Shelf:
    """Files may come, go and change while the server runs."""

    def __init__(self, library: Library) -> None:
        self._library = library
        self._indexed: tuple[list[Card], Index] = [], Index([])

    def cards(self) -> list[Card]:
        return catalogue(self._library)

    def find(self, words: str) -> list[Hit]:
        indexed, index = self._indexed
        if (cards := [card for card in self.cards() if not card.problem]) != indexed:
            self._indexed = cards, (index := Index(cards))
        return index.find(words, _MOST_HITS)

    def tree(self, name: str) -> Tree:
        """`Library.load` would take a path as well."""
        paths = self._library.paths()
        if name not in paths:
            raise NotFoundError("tree", name, paths)
        return _read(paths[name], stamp(paths[name]))

    def picture(self, tree: Tree, check: str) -> Path | None:
        """A session's copy of its tree has no folder, so this goes by the file of that name."""
        if not (picture := check in tree.checks and tree.node(check).picture):
            return None
        files = (path for path in self._library.paths().values() if path.stem == tree.name)
        return next(filter(None, (picture_file(file, picture) for file in files)), None)


@lru_cache(maxsize=32)
def _read(path: Path, stamped: str) -> Tree:
    return read_tree(path)
