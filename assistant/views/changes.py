"""How one version of a tree differs from another, and what is in dispute between two, in words."""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from assistant.library.versions.merging import Conflict, Side, compared
from assistant.model import edits
from assistant.model.differences import (
    LIKELIHOOD,
    Difference,
    Spot,
    differences,
    is_estimated,
    table_at,
)
from assistant.model.edits import Document
from assistant.support.caching import cached_property
from assistant.support.language import marked, tr, tr_n
from assistant.support.text import localised
from assistant.views.phrases import aside, clauses, headed, listed
from assistant.views.tree_values import (
    contrasted,
    figure_text,
    how_often_words,
    in_quotes,
    key_name,
)

MOST_SHOWN = 30

_SAYINGS = {
    "check_time": marked("check takes {value}"),
    "repair_time": marked("repair takes {value}"),
    "time": marked("opening takes {value}"),
}


def changes(
    old: Document,
    new: Document,
    old_pictures: Mapping[str, str] | None = None,
    new_pictures: Mapping[str, str] | None = None,
    learned: Container[Spot] = (),
    added: Container[str] = (),
) -> list[str]:
    """A line for each, with what came, went and moved first.

    Some old values were `learned`. The `added` are new things, even under an old id.
    """
    lines = list(_Comparison(old, new, learned, added).lines())
    before, after = old_pictures or {}, new_pictures or {}
    for _, name, table in edits.tables(new) if after else ():
        picture = table.get("picture", "")
        if picture in before and before[picture] != after.get(picture, before[picture]):
            lines.append(headed(edits.words_for(name, table), tr("has a new picture")))
    return lines


def in_brief(lines: Sequence[str], most: int = MOST_SHOWN) -> list[str]:
    if len(lines) <= most:
        return list(lines)
    return [*lines[:most], tr("and {count} more", count=f"{len(lines) - most:,}")]


class _Comparison:
    def __init__(
        self, old: Document, new: Document, learned: Container[Spot], added: Container[str]
    ) -> None:
        self._first, self._new, self._learned, self._added = old, new, learned, added
        self._renamed = compared(old, new).renamed
        # With each thing under its new id. Of those that were joined, one stands for all.
        self._old = edits.copy_of(old)
        heirs = {*self._renamed.values()}
        stayed = {
            name for name in heirs if edits.section_of(old, name) and name not in self._renamed
        }
        first = {new: old for old, new in reversed(self._renamed.items()) if new not in stayed}
        self._joined = {old: new for old, new in self._renamed.items() if first.get(new) != old}
        for name in self._joined:
            del self._old[edits.section_of(old, name) or ""][name]
        edits.rename(self._old, self._renamed)

    def lines(self) -> Iterator[str]:
        found = differences(self._old, self._new)
        whole = {each.spot.node for each in found if not each.spot.key}
        yield from (self._came_or_went(each) for each in found if not each.spot.key)
        for name, heir in self._joined.items():
            yield tr("{name} is joined to {other}", name=self._was(name), other=self._is(heir))
        yield from self._moves(whole)
        relabelled = {each.spot.node for each in found if each.spot.key == "label"}
        for name, heir in self._renamed.items():
            if name not in self._joined and heir not in relabelled:
                said = tr("has the id {new}, was {old}", new=in_quotes(heir), old=in_quotes(name))
                yield headed(edits.label_of(self._new, heir), said)
        changed = {
            each.spot[:2] for each in found if each.spot.key not in ("estimated", "formerly")
        }
        heirs = set(self._renamed.values())
        for each in sorted(found, key=_least_telling_last):
            is_implied = each.spot[:2] in changed or each.spot.node in heirs
            if each.spot.key not in ("", "inputs", *(("estimated", "formerly") * is_implied)):
                yield self._value(each)

    def _was(self, name: str) -> str:
        return in_quotes(edits.label_of(self._first, name))

    def _is(self, name: str) -> str:
        document = self._new if edits.section_of(self._new, name) else self._old
        return in_quotes(edits.label_of(document, name))

    def _came_or_went(self, difference: Difference) -> str:
        (section, name, _), old, new = difference
        words = in_quotes(edits.words_for(name, old if new is None else new))
        if new is None:
            return tr("{name} is retired", name=words)
        over = [] if section == "access" else self._over.get(name, [])
        if not (gates := [gate for gate in over if gate != self._new["top"]]):
            return tr("{name} is added", name=words)
        return tr("{name} is added under {gates}", name=words, gates=listed(map(self._is, gates)))

    @cached_property
    def _over(self) -> dict[str, list[str]]:
        over = defaultdict(list)
        for gate, inputs in edits.inputs_of(self._new).items():
            for name in inputs:
                over[name].append(gate)
        return over

    def _moves(self, whole: set[str]) -> Iterator[str]:
        came, went = defaultdict(list), defaultdict(list)
        old, new = edits.inputs_of(self._old), edits.inputs_of(self._new)
        for gate in (gate for gate in new | old if old.get(gate) != new.get(gate)):
            before, after = dict.fromkeys(old.get(gate, ())), dict.fromkeys(new.get(gate, ()))
            for name in after.keys() - before - whole:
                came[name].append(self._is(gate))
            for name in before.keys() - after - whole:
                went[name].append(self._is(gate))
            if [n for n in before if n in after] != [n for n in after if n in before]:
                yield headed(edits.label_of(self._new, gate), tr("its causes are in another order"))
        for name in sorted(came | went):
            words, to, away = self._is(name), listed(came[name]), listed(went[name])
            if came[name] and went[name]:
                yield tr("{name} is moved from {old} to {new}", name=words, old=away, new=to)
            elif came[name]:
                yield tr("{name} is also a cause of {new}", name=words, new=to)
            else:
                yield tr("{name} is no longer a cause of {old}", name=words, old=away)

    def _value(self, difference: Difference) -> str:
        spot, old, new = difference
        tables = [table_at(each, spot) or {} for each in (self._new, self._old)]
        subject = edits.words_for(spot.node, tables[0]) if spot.section else tr("The whole tree")
        if spot.key == "label" and spot.section and localised(old) != localised(new):
            was = in_quotes(edits.words_for(spot.node, tables[1]))
            if spot.node in self._added:
                return tr("{old} is replaced by {new}", old=was, new=in_quotes(subject))
            return tr("{old} is reworded as {new}", old=was, new=in_quotes(subject))
        now, was = (
            f"≈{text}" if value is not None and is_estimated(table, spot.key) else text
            for text, value, table in zip(
                contrasted(spot.key, new, old), (new, old), tables, strict=True
            )
        )
        if spot.key == LIKELIHOOD:
            words = [figure_text(table, spot.key) for table in tables]
            now, was = words if how_often_words().keys() >= set(words) else (now, was)
        was = aside(was, tr("learned") if spot in self._learned else "")
        said = _said(spot.key, now, is_given=new is not None)
        return headed(
            subject, said if old is None else tr("{now}, was {before}", now=said, before=was)
        )


def _least_telling_last(difference: Difference) -> tuple[bool, float]:
    """Learning moves every likelihood, and most of them only a little."""
    if difference.spot.key != LIKELIHOOD:
        return False, 0.0
    sides = [each for side in difference[1:] for each in (side or {}).values()]
    figures = sorted(each for each in sides if isinstance(each, float))
    return True, figures[0] / figures[1] if len(figures) == 2 and figures[1] else 0.0


def _said(key: str, value: str, *, is_given: bool) -> str:
    if is_given and key in _SAYINGS:
        return tr(_SAYINGS[key], value=value)
    return tr("{what} is {value}", what=key_name(key), value=value)


class Dispute(NamedTuple):
    """A conflict in words: what it is about, and for each side its name and what it says."""

    about: str
    sides: dict[Side, tuple[str, str]]


def dispute(conflict: Conflict, in_use: str) -> Dispute:
    """`in_use` names the version that the other side is, unless it is between rivals."""
    mine, theirs = conflict.between or (tr("Yours"), in_use)
    about, said = _disputed(conflict)
    return Dispute(about, {"mine": (mine, said[0]), "theirs": (theirs, said[1])})


def _disputed(conflict: Conflict) -> tuple[str, tuple[str, str]]:
    kind, spot, label, mine, theirs, _ = conflict
    if kind == "value":
        return headed(label, key_name(spot.key)), contrasted(spot.key, mine, theirs)
    if kind == "retired":
        retired, kept = tr("retires it"), tr("keeps it, with changes")
        return label, (kept, retired) if mine else (retired, kept)
    if kind == "other equipment":
        about = tr("The name is in use for other equipment")
        return about, (_sketch(mine), _sketch(theirs))
    undone = clauses(in_brief(changes(theirs, mine), 5))
    if kind == "going back":
        about = tr("This file takes back earlier changes. Is that meant, or is it an old copy?")
        return about, (undone, tr("those changes stay"))
    about = headed(tr("Together the changes make no valid tree"), label)
    return about, (undone, tr("none of these changes is made"))


def _sketch(document: Document) -> str:
    events: dict[str, Any] = document.get("events", {})
    title = localised(document.get("label")) or edits.label_of(document, document["top"])
    some = listed((in_quotes(edits.words_for(*each)) for each in list(events.items())[:3]), 3)
    return headed(
        title, tr_n("{n} cause: {some}", "{n} causes, such as {some}", len(events), some=some)
    )


def dispute_lines(conflicts: Sequence[Conflict], in_use: str) -> Iterator[str]:
    for conflict in conflicts[:MOST_SHOWN]:
        about, sides = dispute(conflict, in_use)
        yield about
        yield from ("  " + headed(*side) for side in sides.values())
    if more := len(conflicts[MOST_SHOWN:]):
        yield tr("and {count} more", count=f"{more:,}")


def dispute_warnings(conflicts: Sequence[Conflict]) -> Iterator[str]:
    """Between rivals, a line for each."""
    disputes = (dispute(each, "") for each in conflicts)
    lines = [
        f"{about} ({clauses(headed(*side) for side in sides.values())})"
        for about, sides in disputes
    ]
    yield from (headed(tr("In dispute"), line) for line in in_brief(lines, 10))
