"""The register's tables, worked out from the decisions; and which asset each session is on.

A session keeps the name that was typed. Its derived rows have the asset that this stands for now.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

from sqlite_utils import Database

from assistant.logbook import decisions
from assistant.logbook.decisions import AssetFacts, TakenBack
from assistant.logbook.record import compact
from assistant.logbook.tree_names import name_for_title
from assistant.model.validation import no_tree
from assistant.support.text import name_key

FACTS = ("model", "location", "description", "tree", "hours", "retired")


class AssetRow(NamedTuple):
    """`tree` is its own, or else its model's. `chart` is where the causes go that its jobs find
    without a tree: that tree, or else one that is yet to be published.
    """

    asset_key: str
    asset: str
    model: str
    location: str
    description: str
    tree: str
    hours: float | None
    retired: bool
    chart: str


class Placing(NamedTuple):
    """What a session's rows get for the name that it was logged under."""

    asset: str
    asset_key: str
    chart: str


@dataclass(eq=False)
class _Asset:
    """An asset that is `joined` to it stays whole, so that the two can be parted again."""

    name: str
    own_names: dict[str, str]
    facts: dict[str, Any] = field(default_factory=dict)
    joined: list["_Asset"] = field(default_factory=list)

    @property
    def names(self) -> dict[str, str]:
        others = {key: name for each in self.joined for key, name in each.names.items()}
        return self.own_names | others

    def fact(self, name: str) -> Any:
        """What it leaves unsaid, one that was joined to it may say."""
        said = (each.facts.get(name) for each in (self, *self.joined))
        return next((value for value in said if value is not None), None)


class _Replay:
    def __init__(self, decided: Iterable[AssetFacts]) -> None:
        self._by_key: dict[str, _Asset] = {}
        for each in decided:
            self._take(each)

    def _named(self, name: str) -> _Asset:
        key = name_key(name)
        return self._by_key.setdefault(key, _Asset(name, {key: name}))

    def _take(self, decided: AssetFacts) -> None:
        asset = self._named(decided.asset)
        asset.facts |= {
            name: value for name in FACTS if (value := getattr(decided, name)) is not None
        }
        for name in decided.also:
            self._join(asset, self._named(name))
        for name in decided.apart:
            self._part(asset, name_key(name))
        if key := name_key(decided.renamed):
            if (other := self._by_key.setdefault(key, asset)) is asset:
                asset.name = asset.own_names[key] = decided.renamed
            else:
                self._join(other, asset)

    def _join(self, asset: _Asset, other: _Asset) -> None:
        if other is not asset:
            asset.joined += [other, *other.joined]
            other.joined = []
            self._by_key |= dict.fromkeys(asset.names, asset)

    def _part(self, asset: _Asset, key: str) -> None:
        if key == name_key(asset.name) or self._by_key.get(key) is not asset:
            return
        del self._by_key[key]
        asset.own_names.pop(key, None)
        for other in [each for each in asset.joined if key in each.own_names]:
            asset.joined.remove(other)
            if other.facts:  # Else it was only a name.
                self._by_key |= dict.fromkeys(other.own_names, other)
        self._by_key |= dict.fromkeys(asset.names, asset)

    def names(self) -> Iterator[tuple[str, str, str]]:
        for asset in dict.fromkeys(self._by_key.values()):
            yield from ((key, name_key(asset.name), name) for key, name in asset.names.items())

    def rows(self) -> Iterator[AssetRow]:
        """A model's tree is the one that most of its assets have."""
        assets = list(dict.fromkeys(self._by_key.values()))
        trees: dict[str, Counter[str]] = defaultdict(Counter)
        for asset in assets:
            if (model := asset.fact("model")) and (tree := asset.fact("tree")):
                trees[name_key(model)][tree] += 1
        of_model = {model: counts.most_common(1)[0][0] for model, counts in trees.items()}
        for asset in assets:
            model = asset.fact("model") or ""
            tree = asset.fact("tree") or of_model.get(name_key(model), "")
            yield AssetRow(
                asset_key=name_key(asset.name),
                asset=asset.name,
                model=model,
                location=asset.fact("location") or "",
                description=asset.fact("description") or "",
                tree=tree,
                hours=asset.fact("hours"),
                retired=bool(asset.facts.get("retired")),
                chart=tree or chart_of(name_key(model) or next(iter(asset.own_names))),
            )


def is_changed_by(kinds: Iterable[str]) -> bool:
    return not {AssetFacts.kind, TakenBack.kind}.isdisjoint(kinds)


def work_out(db: Database) -> None:
    """From the decisions. The sessions follow the names that have changed their asset."""
    taken_back = {each.import_id for each in decisions.of_kind(db, TakenBack)}
    replay = _Replay(
        each
        for each in decisions.of_kind(db, AssetFacts)
        if name_key(each.asset) and each.import_id not in taken_back
    )
    before = _placings(db, "1", [])
    db.execute("delete from assets")
    db.execute("delete from asset_names")
    db.conn.executemany(f"insert into assets values (?{', ?' * 8})", replay.rows())
    db.conn.executemany("insert or ignore into asset_names values (?, ?, ?)", replay.names())
    after = _placings(db, "1", [])
    changed = (key for key in before.keys() | after.keys() if before.get(key) != after.get(key))
    _place_again(db, {before[key].asset_key if key in before else key for key in changed}, after)


def _place_again(db: Database, asset_keys: set[str], known: dict[str, Placing]) -> None:
    rows = db.conn.execute(
        "select session, named_asset, asset, asset_key, tree, tree_hash = ? and tree != '' "
        "from sessions where asset_key in (select value from json_each(?))",
        [no_tree().content_hash, compact([*asset_keys])],
    )
    moved = []
    for session, named, *was, follows_asset in rows.fetchall():
        now = placing(named, known)
        if (wanted := [now.asset, now.asset_key, now.chart if follows_asset else was[2]]) != was:
            moved.append((*wanted, session))
    run = db.conn.executemany
    run("update sessions set asset = ?1, asset_key = ?2, tree = ?3 where session = ?4", moved)
    for table in ("faults", "mentions", "complaints"):
        run(f"update {table} set asset_key = ?2, tree = ?3 where session = ?4", moved)


def _placings(db: Database, where: str, values: list[str]) -> dict[str, Placing]:
    rows = db.conn.execute(
        "select name_key, asset, asset_key, chart from asset_names join assets using (asset_key) "
        f"where {where}",
        values,
    )
    return {key: Placing(*rest) for key, *rest in rows}


def placings(db: Database, name_keys: Iterable[str]) -> dict[str, Placing]:
    """Of those that are in the register."""
    return _placings(db, "name_key in (select value from json_each(?))", [compact([*name_keys])])


def placing(name: str, known: dict[str, Placing]) -> Placing:
    key = name_key(name)
    return known.get(key) or Placing(name, key, chart_of(key))


@lru_cache(maxsize=20_000)
def chart_of(words: str) -> str:
    """The name for the chart of a model, or of an asset that has none."""
    return words and name_for_title(words)


def placing_of(db: Database, name: str) -> Placing:
    return placing(name, placings(db, [name_key(name)]))


def key_of(db: Database, name: str) -> str:
    """The `asset_key` of whatever has this name, or has had it."""
    return placing_of(db, name).asset_key


def key_if_registered(db: Database, name: str) -> str:
    return next((each.asset_key for each in placings(db, [name_key(name)]).values()), "")


def by_model(db: Database, asset_key: str) -> tuple[set[str], set[str]]:
    """The assets of this one's model, with itself; and those that are known to be of another."""
    models = dict(db.conn.execute("select asset_key, model from assets where model != ''"))
    if (own := models.get(asset_key)) is None:
        return {asset_key}, set()
    alike = {model for model in set(models.values()) if name_key(model) == name_key(own)}
    same = {key for key, model in models.items() if model in alike}
    return same, models.keys() - same


def title_for(db: Database, chart: str) -> str:
    """The model or the asset whose chart has this name."""
    query = (
        "select iif(model = '', asset, model) from assets where chart = ?1 "
        "union all select asset from sessions where tree = ?1 limit 1"
    )
    return next((str(title) for (title,) in db.conn.execute(query, [chart])), chart)
