"""Narrowing a list to the items that hold every word typed so far."""

from collections.abc import Iterable, Mapping

from assistant.model.tree import Tree
from assistant.support.text import folded, translations


class Sieve:
    """`items` maps each name to the other text that finds it."""

    def __init__(self, items: Mapping[str, str]) -> None:
        self._items = {name: folded(f"{name} {text}") for name, text in items.items()}

    def matching(self, typed: str) -> list[str]:
        """In the order given, after one whose very name was typed."""
        words = folded(typed).split()
        matches = [name for name, text in self._items.items() if all(w in text for w in words)]
        return sorted(matches, key=lambda name: [folded(name)] != words)


def findable(tree: Tree, names: Iterable[str]) -> dict[str, str]:
    """A gate, event, test or unit is found by its label in any language, an alias or a code."""

    def words(name: str) -> str:
        others = () if name in tree.units else (*tree.node(name).codes, *tree.node(name).aliases)
        return " ".join([*translations(tree.item(name).label), *others])

    return {name: words(name) for name in names}
