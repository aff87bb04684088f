"""A version taken apart: what people wrote, what was learned over that, and its pictures."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from assistant.library.versions.merging import Settling, compared, merged
from assistant.logbook import learnings, record
from assistant.logbook.connection import Transaction
from assistant.logbook.learnings import Learning
from assistant.logbook.publications import PublicationRow
from assistant.model.differences import differences
from assistant.model.edits import Document
from assistant.model.learned_values import LearnedValue, laid_over, still_in, without
from assistant.search.correspondence import Verdicts
from assistant.support.caching import cached_property


@dataclass(frozen=True)
class Layers:
    """`learning` holds only the values that `whole` has. `pictures` are hashes, by their names."""

    whole: Document
    learning: Learning | None = None
    pictures: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(
        cls, whole: Document, learning: Learning | None, pictures: Mapping[str, str] | None = None
    ) -> "Layers":
        learning = learning and learning.following(whole)
        values = still_in(whole, learning.values) if learning else []
        kept = learning.model_copy(update={"values": values}) if learning and values else None
        named = {
            table.get("picture")
            for section in ("gates", "events", "tests")
            for table in whole.get(section, {}).values()
        }
        return cls(whole, kept, {n: each for n, each in (pictures or {}).items() if n in named})

    @classmethod
    def stored(cls, db: Transaction, row: PublicationRow) -> "Layers":
        whole = json.loads(record.tree_document(db, row.tree_hash))
        return cls.of(whole, learnings.published_with(row), row.pictures)

    @property
    def values(self) -> list[LearnedValue]:
        return self.learning.values if self.learning else []

    @cached_property
    def authored(self) -> Document:
        return without(self.whole, self.values) if self.learning else self.whole

    def details(self) -> dict[str, Any]:
        """For its publication."""
        learning = self.learning and self.learning.model_dump(mode="json")
        given = {"learning": learning, "pictures": dict(sorted(self.pictures.items()))}
        return {key: value for key, value in given.items() if value}


def merged_layers(
    base: Layers,
    mine: Layers,
    theirs: Layers,
    settling: Settling,
    verdicts: Verdicts | None = None,
    overridden: Iterable[LearnedValue] = (),
) -> Layers:
    """Each learning counts every session that it can see, so the later takes the earlier's place.

    The `overridden` values were edited on my side, perhaps back to what their author had.
    """
    authored = merged(base.authored, mine.authored, theirs.authored, settling, verdicts)
    edited = {v.spot: v for v in (*overridden, *_edited(base, mine), *_edited(base, theirs))}
    learning = _later(base, mine, theirs)
    if learning:
        learned_on = mine if learning is mine.learning else theirs
        learning = learning.following(authored, _displaced(learned_on.authored, authored, verdicts))
    kept = [v for v in learning.values if edited.get(v.spot) != v] if learning else []
    pictures = {**base.pictures, **theirs.pictures}
    pictures |= {n: new for n, new in mine.pictures.items() if new != base.pictures.get(n)}
    result = Layers.of(laid_over(authored, kept), learning, pictures)
    for side in (theirs, mine):  # The very same data, so that it has the same hash.
        if _is_same(side.whole, result.whole):
            return replace(result, whole=side.whole)
    return result


def _displaced(old: Document, new: Document, verdicts: Verdicts | None) -> dict[str, str | None]:
    """The heirs of the events whose id has gone to another. One that keeps its label has not."""
    before, after = old.get("events", {}), new.get("events", {})
    labels = ((name, before[name].get("label")) for name in before if name in after)
    doubted = [name for name, label in labels if not label or label != after[name].get("label")]
    heirs = compared(old, new, verdicts).heirs if doubted else {}
    return {name: heirs.get(name) for name in doubted if heirs.get(name) != name}


def _edited(base: Layers, side: Layers) -> list[LearnedValue]:
    """The base's learned values that a side has changed, where it has kept the others."""
    if not (base.learning and side.learning and side.learning.is_from(base.learning)):
        return []
    return base.learning.edited_in(side.whole)


def _later(base: Layers, mine: Layers, theirs: Layers) -> Learning | None:
    ours, other = mine.learning, theirs.learning
    if not (ours and other):
        return other or (None if ours and base.learning and ours.is_from(base.learning) else ours)
    if base.learning and ours.is_from(base.learning):
        return other
    if base.learning and other.is_from(base.learning):
        return ours
    return ours if ours.day >= other.day else other


def _is_same(one: Document, other: Document) -> bool:
    """In the order of their things too, which a chart goes by."""
    sections = ("gates", "events")
    in_order = all([*one.get(each, ())] == [*other.get(each, ())] for each in sections)
    return in_order and not differences(one, other)
