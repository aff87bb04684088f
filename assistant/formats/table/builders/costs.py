"""The costs of parts, in a table that does not say what an hour's work costs."""

from typing import Any

from assistant.formats.draft import Draft
from assistant.formats.source import Source


def drop_key(table: dict[str, Any], key: str) -> None:
    """Take a key out of a gate's or an event's data, with its mark as an estimate."""
    del table[key]
    if key in table.get("estimated", ()):
        table["estimated"] = [other for other in table["estimated"] if other != key]


def drop_costs_without_a_rate(draft: Draft, source: Source) -> None:
    """Many tables have a column of prices for another purpose, so it is no error."""
    if "labour_rate" in draft.data:
        return
    priced = [
        (kind, name)
        for kind in ("events", "units")
        for name, table in draft.data.get(kind, {}).items()
        if table.get("part_cost")
    ]
    for kind, name in priced:
        # The mark stays without its value: the part has a cost, which plans cannot weigh.
        drop_key(table := draft.data[kind][name], "part_cost")
        table["estimated"] = [*table.get("estimated", ()), "part_cost"]
    if priced:
        said = "the part costs are ignored: add a 'labour rate' column, the cost of an hour's work"
        source.warn(draft.locate((*priced[0], "part_cost")), said)
