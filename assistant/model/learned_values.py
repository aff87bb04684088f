"""The values that learning has put into a tree, and putting back what was there before."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from assistant.model.differences import LIKELIHOOD, Spot, differences, table_at, value_at
from assistant.model.tables import LIKELIHOOD_KEYS
from assistant.model.tree import Tree
from assistant.model.validation import build_tree


class LearnedValue(NamedTuple):
    """`marks` are those of its keys that were listed as `estimated` before."""

    spot: Spot
    before: Any
    learned: Any
    marks: list[str]


def learned_values(before: Tree, after: Tree) -> list[LearnedValue]:
    document = before.document()
    return [
        LearnedValue(spot, old, new, _marks(document, spot))
        for spot, old, new in differences(before, after)
        if spot.key != "estimated"
    ]


def still_in(tree: Tree, values: Iterable[LearnedValue]) -> list[LearnedValue]:
    """Those that nobody has edited since. Learning marks all that it writes as an estimate."""
    document = tree.document()
    return [
        v for v in values if value_at(document, v.spot) == v.learned and _marks(document, v.spot)
    ]


def without(tree: Tree, values: Iterable[LearnedValue]) -> Tree:
    document = tree.document()
    for spot, before, _, marks in still_in(tree, values):
        table, keys = table_at(document, spot) or {}, _keys(spot)
        for key in keys:
            table.pop(key, None)
        if before is not None:
            table.update(before if spot.key == LIKELIHOOD else {spot.key: before})
        # In their old order, so that the same learning gives the same hash.
        kept = (key for key in table["estimated"] if key in marks or key not in keys)
        table["estimated"] = list(dict.fromkeys([*kept, *marks]))
    return build_tree(document, tree.name)


def _keys(spot: Spot) -> tuple[str, ...]:
    return LIKELIHOOD_KEYS if spot.key == LIKELIHOOD else (spot.key,)


def _marks(document: dict[str, Any], spot: Spot) -> list[str]:
    table = table_at(document, spot) or {}
    return [key for key in table.get("estimated", ()) if key in _keys(spot)]
