"""Which stored trees are versions of one another.

A session names its tree by the file's name. Two trees may have one name, and a tree may change its
name. So the trees themselves are compared. What comes of it depends only on what the logbook holds,
and not on the order of its coming.
"""

import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache
from itertools import combinations, pairwise
from typing import Any, NamedTuple, TypeVar

from sqlite_utils import Database

from assistant.logbook import decisions
from assistant.logbook.decisions import SameThing, SameTree
from assistant.logbook.record import tree_document
from assistant.logbook.things import FrozenVerdicts, Things
from assistant.model.tree import Tree
from assistant.model.validation import no_tree
from assistant.search.correspondence import (
    Pair,
    Profile,
    are_twins,
    are_versions,
)
from assistant.search.rewording import gist
from assistant.support.caching import cached_property
from assistant.support.text import name_key, storable

# Later than any time that is stored.
_NOW = "9999"


class Copy(NamedTuple):
    """A tree as the logbook has it under one name."""

    name: str
    tree_hash: str

    @classmethod
    def of(cls, tree: Tree) -> "Copy":
        return cls(storable(tree.name), tree.content_hash)

    @property
    def is_empty(self) -> bool:
        """Whether its jobs had no tree. It is then the first version of any tree of its name."""
        return self.tree_hash == no_tree().content_hash


class Thing(NamedTuple):
    """A gate, event or test through all its wordings, by its latest id.

    A cause that was named in the field, and that no version lists, is not `is_listed`.
    """

    lineage: Copy
    id: str
    is_listed: bool


_things_of = lru_cache(maxsize=32)(Things)
# These outlast a transaction, since a hash stands for its tree in any logbook.
_PROFILES: dict[Copy, Profile] = {}
# The lineages' copies, by all that went into grouping them.
_GROUPS: dict[str, list[list[Copy]]] = {}
_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


def _kept(store: dict[_Key, _Value], key: _Key, value: _Value, most: int) -> _Value:
    if len(store) >= most:
        store.clear()
    return store.setdefault(key, value)


class Lineage:
    """A tree with all its edits, however far they have led."""

    def __init__(self, all_trees: "Lineages", copies: Iterable[Copy]) -> None:
        self._all = all_trees
        self.copies = sorted(copies, key=lambda copy: (all_trees.seen[copy][0], copy))
        self._latest_first = sorted(self.copies, key=all_trees.last_seen)[::-1]
        self.latest = self._latest_first[0]
        self.names = list(dict.fromkeys(copy.name for copy in self._latest_first))
        self.verdicts = all_trees.verdicts_on(self.names)
        # By its gist, the first wording met of each cause that no version lists.
        self._field_names: dict[str, str] = {}

    @cached_property
    def _things(self) -> Things:
        return _things_of(tuple(map(self._all.profile, self.copies)), self.verdicts)

    @cached_property
    def _latest_ids(self) -> dict[int, tuple[Copy, str]]:
        found: dict[int, tuple[Copy, str]] = {}
        for copy in reversed(self._latest_first):
            ids = self._things.ids_in(self._all.profile(copy))
            found |= {number: (copy, name) for number, name in ids.items()}
        return found

    def thing(self, copy: Copy, name: str) -> Thing:
        number = self._things.number(self._all.profile(copy), name)
        if number is None:
            return Thing(self.latest, self._field_names.setdefault(gist(name), name), False)
        home, latest_id = self._latest_ids[number]
        # A retired thing's id may have gone to another.
        return Thing(self.latest if self._is_alone(number) else home, latest_id, True)

    def _is_alone(self, number: int) -> bool:
        home, name = self._latest_ids[number]
        newest = self._all.profile(self.latest)
        return home == self.latest or name not in newest.nodes

    def last_home(self, copy: Copy, name: str) -> Copy | None:
        """The latest version that has the thing."""
        number = self._things.number(self._all.profile(copy), name)
        return None if number is None else self._latest_ids[number][0]

    def id_in(self, wanted: Copy, copy: Copy, name: str) -> str | None:
        """The id in the `wanted` version of what another calls `name`, if it has that thing."""
        if wanted == copy and name in self._all.profile(copy).nodes:
            return name
        number = self._things.number(self._all.profile(copy), name)
        ids = self._things.ids_in(self._all.profile(wanted))
        return None if number is None else ids.get(number)

    def is_under(self, copy: Copy, name: str, gates: Iterable[str]) -> bool:
        """Whether it stands right under all of them."""
        return self._all.profile(copy).over.get(name, set()).issuperset(gates)

    def wordings(self, copy: Copy, name: str) -> set[str]:
        """Every id that the thing has had."""
        number = self._things.number(self._all.profile(copy), name)
        return {name, self.thing(copy, name).id, *self._things.all_ids.get(number, ())}

    def recognised_in(self, copy: Copy) -> list[Pair]:
        """The rewordings that came with this version, and that nobody has stated."""
        return self._things.steps[self._all.profile(copy)].recognised

    def unclear_in(self, wanted: Copy) -> list[Pair]:
        """Each is a thing that this version lacks, and one of its own that may be the same."""
        found: dict[Pair, None] = {}
        # By each id that has gone, what it may have become. The latest step is taken first.
        perhaps: dict[str, str] = {}
        for earlier, copy in reversed(list(pairwise(self.copies))):
            for old, new in self._things.steps[self._all.profile(copy)].unclear:
                heir = self._name_in(wanted, copy, new) or perhaps.get(new)
                if heir and self.id_in(wanted, earlier, old) is None:
                    found[Pair(old, heir)] = None
                    perhaps.setdefault(old, heir)
        settled = dict(self.verdicts)
        return [pair for pair in found if frozenset(pair) not in settled]

    def _name_in(self, wanted: Copy, copy: Copy, name: str) -> str | None:
        """An id for an id, and words for words."""
        heir = self.id_in(wanted, copy, name)
        is_id = name in self._all.profile(copy).nodes
        return self._all.profile(wanted).nodes[heir].words if heir and not is_id else heir


class Lineages:
    """Of the logbook's trees, and of a `newest` that it need not have yet. Nothing is read or
    compared until it is asked for, and only while the transaction lasts.
    """

    def __init__(self, db: Database, newest: Tree | None = None) -> None:
        self._db, self._newest = db, newest
        self._profiles: dict[Copy, Profile] = {}
        self._known: dict[tuple[str, str, str], Thing] = {}
        self._numbers: dict[Thing, int] = {}
        self._number_of = cache(lambda *row: self.number(self.thing(*row)))

    def in_sql(self) -> "Lineages":
        """With `thing(tree, tree_hash, event)`, which has one number for all ids of a thing."""
        self.define("thing", self._number_of)
        return self

    def define(self, name: str, function: Callable[..., Any]) -> None:
        """Give the transaction's SQL a function."""
        self._db.conn.create_function(name, -1, function)

    def of(self, name: str, tree_hash: str) -> Lineage:
        return self._lineages[Copy(name, tree_hash)]

    def has(self, copy: Copy) -> bool:
        """Whether it has had a session, or has been published. This compares nothing."""
        query = (
            "select 1 from sessions where tree = ?1 and tree_hash = ?2 "
            "union all select 1 from publications where name = ?1 and tree_hash = ?2 limit 1"
        )
        return bool(self._db.conn.execute(query, copy).fetchall())

    @property
    def has_versions(self) -> bool:
        """Whether any tree has more than one."""
        return any(each.copies[1:] for each in self._lineages.values())

    def named(self, name: str) -> list[Lineage]:
        """Those that have had this name, the latest first."""
        found = dict.fromkeys(each for copy, each in self._lineages.items() if copy.name == name)
        return sorted(found, key=lambda each: self.last_seen(each.latest), reverse=True)

    def thing(self, name: str, tree_hash: str, node: str) -> Thing:
        if (key := (name, tree_hash, node)) not in self._known:
            self._known[key] = self.of(name, tree_hash).thing(Copy(name, tree_hash), node)
        return self._known[key]

    def number(self, thing: Thing) -> int:
        return self._numbers.setdefault(thing, len(self._numbers))

    @cached_property
    def seen(self) -> dict[Copy, tuple[str, str]]:
        """When each was first and last started or published."""
        seen = {copy: self._span(copy) for copy in self._in_sessions()}
        newest = [(*Copy.of(self._newest), _NOW)] if self._newest else []
        for name, tree_hash, at in (*self._publications, *newest):
            first, last = seen.get(copy := Copy(name, tree_hash), (at, at))
            seen[copy] = ("", "") if copy.is_empty else (min(first, at), max(last, at))
        return seen

    def last_seen(self, copy: Copy) -> str:
        return self.seen[copy][1]

    @cached_property
    def _publications(self) -> list[tuple[str, str, str]]:
        """Their numbers tell apart those that a clock does not."""
        query = "select name, tree_hash, at || printf('%09d', number) from publications"
        return list(self._db.conn.execute(query))

    def _in_sessions(self) -> Iterator[Copy]:
        """A seek for each, where `select distinct` would read through all the sessions."""
        query = (
            "select tree, tree_hash from sessions indexed by sessions_by_version "
            "where (tree, tree_hash) >= (?, ? || ' ') order by 1, 2 limit 1"
        )
        row = ("", "")
        while row := self._db.conn.execute(query, row).fetchone():
            yield Copy(*row)

    def _span(self, copy: Copy) -> tuple[str, str]:
        if copy.is_empty:
            return "", ""
        of_copy = "from sessions indexed by sessions_by_version where tree = ?1 and tree_hash = ?2"
        query = f"select (select min(logged_at) {of_copy}), (select max(logged_at) {of_copy})"
        [(first, last)] = self._db.conn.execute(query, copy)
        return first, last

    def profile(self, copy: Copy) -> Profile:
        """The same object each time, since what is worked out from it is cached by that."""
        if copy not in self._profiles:
            self._profiles[copy] = _PROFILES.get(copy) or self._read(copy)
        return self._profiles[copy]

    def _read(self, copy: Copy) -> Profile:
        try:
            if self._newest and copy == Copy.of(self._newest):
                profile = Profile(self._newest.document(), copy.name)
            else:
                profile = Profile(json.loads(tree_document(self._db, copy.tree_hash)), copy.name)
        except (ValueError, TypeError, AttributeError, RecursionError):
            return Profile({})  # Whoever needs it whole reports the damage.
        return _kept(_PROFILES, copy, profile, 1000)

    @cached_property
    def _decided(self) -> list[SameThing]:
        return list(decisions.of_kind(self._db, SameThing))

    def verdicts_on(self, names: Iterable[str]) -> FrozenVerdicts:
        keys = set(map(name_key, names))
        ours = (each for each in self._decided if name_key(each.tree) in keys)
        return frozenset({frozenset((each.old, each.new)): each.same for each in ours}.items())

    @cached_property
    def _lineages(self) -> dict[Copy, Lineage]:
        copies = (copy for copy in self.seen if not copy.is_empty)
        in_order = sorted(copies, key=lambda copy: (self.seen[copy][0], copy))
        rulings = list(decisions.of_kind(self._db, SameTree))
        question = repr((in_order, self._decided, rulings, self._publications))
        if (groups := _GROUPS.get(question)) is None:
            by_name: dict[str, list[Copy]] = defaultdict(list)
            for copy in in_order:
                by_name[copy.name].append(copy)
            said = {name_key(r.tree): r.same for r in rulings if r.tree == r.old}
            namesakes = [
                group
                for name, alike in by_name.items()
                for group in ([alike] if said.get(name_key(name)) else self._grouped(alike))
            ]
            groups = _kept(_GROUPS, question, self._renamings_joined(namesakes, rulings), 8)
        lineages = [Lineage(self, group) for group in self._with_the_empty(groups)]
        return {copy: lineage for lineage in lineages for copy in lineage.copies}

    def _with_the_empty(self, groups: list[list[Copy]]) -> list[list[Copy]]:
        groups = [list(group) for group in groups]
        homes = sorted((self.last_seen(c), c.name, n) for n, g in enumerate(groups) for c in g)
        latest = {name: groups[number] for _, name, number in homes}
        for copy in (each for each in self.seen if each.is_empty):
            if copy.name in latest:
                latest[copy.name].append(copy)
            else:
                groups.append([copy])
        return groups

    def _grouped(self, namesakes: list[Copy]) -> list[list[Copy]]:
        verdicts = self.verdicts_on([namesakes[0].name])
        groups: list[list[Copy]] = []
        for new in namesakes:
            joined = [
                group
                for group in groups
                if any(_related(*map(self.profile, (old, new)), verdicts) for old in group[::-1])
            ]
            groups = [group for group in groups if group not in joined]
            groups.append([*(old for group in joined for old in group), new])
        return groups

    def _renamings_joined(
        self, groups: list[list[Copy]], rulings: list[SameTree]
    ) -> list[list[Copy]]:
        """Trees that are published under two names are two trees, unless a person says not."""
        decided = {frozenset(map(name_key, (each.tree, each.old))): each.same for each in rulings}
        published = {name_key(name) for name, _, _ in self._publications}
        holder = {group[0]: group for group in groups}
        for one, other in combinations(groups, 2):
            ours, theirs = holder[one[0]], holder[other[0]]
            if ours is theirs or one[0].name == other[0].name:
                continue
            if not ((do_meet := self._meet(one, other)) or decided):
                continue
            names = [{name_key(copy.name) for copy in side} for side in (ours, theirs)]
            said = [decided.get(frozenset((a, b))) for a in names[0] for b in names[1]]
            are_both_published = all(side & published for side in names)
            if True in said or (do_meet and False not in said and not are_both_published):
                joined = ours + theirs
                holder |= {first: joined for first in joined if first in holder}
        return list({id(group): group for group in holder.values()}.values())

    def _meet(self, one: list[Copy], other: list[Copy]) -> bool:
        """Whether one took over from the other as it was then."""
        earlier, later = sorted((one, other), key=lambda group: (self.seen[group[0]][0], group))
        before = [copy for copy in earlier if self.seen[copy][0] <= self.seen[later[0]][0]]
        return any(
            are_twins(self.profile(copy), self.profile(later[0]))
            for copy in {before[-1], before[0]}
        )


@lru_cache(maxsize=2000)
def _related(one: Profile, other: Profile, verdicts: FrozenVerdicts) -> bool:
    return are_versions(one, other, dict(verdicts))
