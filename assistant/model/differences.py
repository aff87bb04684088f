"""What differs between two versions of a tree, value by value."""

from typing import Any, NamedTuple

from assistant.model.tables import LIKELIHOOD_KEYS, SECTIONS
from assistant.model.tree import Tree

# One key for all the ways to give a likelihood, since an event has only one. Its value is a table.
LIKELIHOOD = "likelihood"


class Spot(NamedTuple):
    """A key of a node; or of the tree itself, with no section. With no key, the node as a whole."""

    section: str
    node: str
    key: str


class Difference(NamedTuple):
    """The values are as a file has them, and None where it has none."""

    spot: Spot
    old: Any
    new: Any


def table_at(document: dict[str, Any], spot: Spot) -> dict[str, Any] | None:
    return document.get(spot.section, {}).get(spot.node) if spot.section else document


def value_at(document: dict[str, Any], spot: Spot) -> Any:
    table = table_at(document, spot)
    if table is None or not spot.key:
        return table
    if spot.key == LIKELIHOOD:
        return {key: table[key] for key in LIKELIHOOD_KEYS if key in table} or None
    return table.get(spot.key)


def differences(old: Tree, new: Tree) -> list[Difference]:
    """A node that only one of them has is one difference."""
    before, after = old.document(), new.document()
    spots = [Spot("", "", key) for key in after | before if key not in SECTIONS]
    for section in SECTIONS:
        old_nodes, new_nodes = before.get(section, {}), after.get(section, {})
        for node in new_nodes | old_nodes:
            is_in_both = node in old_nodes and node in new_nodes
            keys = new_nodes[node] | old_nodes[node] if is_in_both else [""]
            grouped = (LIKELIHOOD if key in LIKELIHOOD_KEYS else key for key in keys)
            spots += (Spot(section, node, key) for key in dict.fromkeys(grouped))
    compared = (Difference(spot, value_at(before, spot), value_at(after, spot)) for spot in spots)
    return [each for each in compared if each.old != each.new]
