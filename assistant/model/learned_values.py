"""The values that learning has put into a tree. They lie over the authored ones, and come off."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from assistant.model.differences import (
    Spot,
    differences,
    is_estimated,
    set_estimated,
    set_value,
    spelt_out,
    table_at,
    value_at,
)
from assistant.model.edits import Document, copy_of


class LearnedValue(NamedTuple):
    """`marks` are those of its keys that were listed as `estimated` before."""

    spot: Spot
    before: Any
    learned: Any
    marks: list[str]


def learned_values(before: Document, after: Document) -> list[LearnedValue]:
    return [
        LearnedValue(spot, old, new, _marks(before, spot))
        for spot, old, new in differences(before, after)
        if spot.key != "estimated"
    ]


def still_in(document: Document, values: Iterable[LearnedValue]) -> list[LearnedValue]:
    """Those that nobody has edited since. Learning marks all that it writes as an estimate."""
    return [
        each
        for each in values
        if value_at(document, each.spot) == each.learned
        and is_estimated(table_at(document, each.spot) or {}, each.spot.key)
    ]


def without(document: Document, values: Iterable[LearnedValue]) -> Document:
    authored = copy_of(document)
    for spot, before, _, marks in still_in(document, values):
        table = table_at(authored, spot) or {}
        set_value(table, spot.key, before)
        # In their old order, so that the same learning gives the same hash.
        kept = (key for key in table["estimated"] if key in marks or key not in spelt_out(spot.key))
        set_value(table, "estimated", list(dict.fromkeys([*kept, *marks])) or None)
    return authored


def laid_over(authored: Document, values: Iterable[LearnedValue]) -> Document:
    """Each holds for as long as the authored value is the one that it was learned from."""
    document = copy_of(authored)
    for spot, before, learned, _ in values:
        table = table_at(document, spot)
        fits = table is not None and (spot.key != "unlisted" or table.get("type", "or") == "or")
        if table is not None and fits and value_at(authored, spot) == before:
            set_value(table, spot.key, learned)
            set_estimated(table, spot.key, True)
    return document


def _marks(document: Document, spot: Spot) -> list[str]:
    table = table_at(document, spot) or {}
    return [key for key in table.get("estimated", ()) if key in spelt_out(spot.key)]
