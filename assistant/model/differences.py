"""What differs between two versions of a tree's plain data, value by value."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from assistant.model.edits import Document, Table
from assistant.model.tables import LIKELIHOOD_KEYS, SECTIONS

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


def table_at(document: Document, spot: Spot) -> Table | None:
    return document.get(spot.section, {}).get(spot.node) if spot.section else document


def value_at(document: Document, spot: Spot) -> Any:
    table = table_at(document, spot)
    return table if table is None or not spot.key else value_in(table, spot.key)


def value_in(table: Table, key: str) -> Any:
    if key == LIKELIHOOD:
        return {own: table[own] for own in LIKELIHOOD_KEYS if own in table} or None
    return None if table.get(key) == [] else table.get(key)


def set_value(table: Table, key: str, value: Any) -> None:
    """None takes the key away."""
    if key == LIKELIHOOD or value is None:
        for own in spelt_out(key):
            table.pop(own, None)
    if value is not None:
        table.update(value if key == LIKELIHOOD else {key: value})


def is_estimated(table: Table, key: str) -> bool:
    return not set(spelt_out(key)).isdisjoint(table.get("estimated", ()))


def set_estimated(table: Table, key: str, is_estimate: bool) -> None:
    """Marks that stay keep their order, so that the same values give the same hash."""
    keys = spelt_out(key)
    wanted = ([own for own in keys if own in table] or [key]) if is_estimate else []
    kept = (own for own in table.get("estimated", ()) if own in wanted or own not in keys)
    marks = [own for own in dict.fromkeys([*kept, *wanted]) if own != LIKELIHOOD]
    set_value(table, "estimated", marks or None)


def spelt_out(key: str) -> tuple[str, ...]:
    return LIKELIHOOD_KEYS if key == LIKELIHOOD else (key,)


def keys_in(*tables: Table) -> list[str]:
    """Those of a tree's own values, or of a node's."""
    sections = SECTIONS if any("top" in table for table in tables) else ()
    own = (key for table in tables for key in table if key not in sections)
    return list(dict.fromkeys(LIKELIHOOD if key in LIKELIHOOD_KEYS else key for key in own))


def differences(old: Document, new: Document) -> list[Difference]:
    """A node that only one of them has is one difference."""
    found = list(_in_table("", "", old, new))
    for section in SECTIONS:
        before, after = old.get(section, {}), new.get(section, {})
        for node in after | before:
            if node not in before or node not in after:
                found.append(Difference(Spot(section, node, ""), before.get(node), after.get(node)))
            elif before[node] != after[node]:
                found += _in_table(section, node, before[node], after[node])
    return found


def _in_table(section: str, node: str, old: Table, new: Table) -> Iterator[Difference]:
    for key in keys_in(new, old):
        before, after = value_in(old, key), value_in(new, key)
        if before != after and not (key == "estimated" and {*(before or ())} == {*(after or ())}):
            yield Difference(Spot(section, node, key), before, after)
