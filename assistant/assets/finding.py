"""The assets that a logbook knows, and finding one by what somebody types.

They are those of the register, and any other that a job has named.
"""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from sqlite_utils import Database

from assistant.logbook import register
from assistant.logbook.register import AssetRow
from assistant.logbook.store import Logbook
from assistant.search.words import code_key
from assistant.support.caching import cached_property
from assistant.support.text import folded, name_key

_MOST_OFFERED = 5
_WORD = re.compile(r"\d+|[^\W\d_]+")
_O_FOR_ZERO = re.compile(r"(?<![^\W\d_])o(?=\d)|(?<=\d)o")

_ONLY_ABANDONED = (
    "select asset_key, tree from sessions as s where outcome = 'abandoned' and {} and not exists ("
    "select 1 from sessions indexed by sessions_by_asset "
    "where asset_key = s.asset_key and tree = s.tree and outcome is not 'abandoned')"
)


class Asset(NamedTuple):
    """Unless its tree `is_stated`, that is the one which all its jobs have used."""

    key: str
    name: str
    model: str = ""
    location: str = ""
    description: str = ""
    tree: str = ""
    hours: float | None = None
    retired: bool = False
    # The name under which a chart of its own would be published.
    chart: str = ""
    tree_is_stated: bool = False
    other_names: Sequence[str] = ()
    jobs: int = 0
    last_worked_on: str = ""

    def as_json(self) -> dict[str, Any]:
        texts = {name: getattr(self, name) or None for name in ("tree", "model", "location")}
        more = {name: getattr(self, name) for name in ("hours", "retired", "other_names", "jobs")}
        return {"asset": self.name, **texts, "description": self.description or None, **more}


class Naming(NamedTuple):
    """What a typed name stands for. With no `asset`, it may be meant for one that is `near`."""

    typed: str
    asset: Asset | None
    near: Sequence[Asset] = ()

    @property
    def name(self) -> str:
        return self.asset.name if self.asset else self.typed.strip()

    @property
    def is_respelt(self) -> bool:
        """Whether it is only like a name of its asset, as `AC01` is like `AC-01`."""
        names = (self.asset.name, *self.asset.other_names) if self.asset else (self.typed,)
        return name_key(self.typed) not in map(name_key, names)

    @property
    def is_in_doubt(self) -> bool:
        return self.is_respelt or bool(self.near)

    @property
    def offered(self) -> Sequence[Asset]:
        return [self.asset] if self.asset else self.near

    def as_typed(self) -> "Naming":
        """Once a person has said that this very name is meant."""
        return Naming(self.typed, None) if self.is_in_doubt else self


class Assets:
    """The most recently worked on first."""

    def __init__(self, assets: Iterable[Asset]) -> None:
        self.all = sorted(assets, key=lambda asset: asset.last_worked_on, reverse=True)
        self._by_name = {name_key(n): each for each in self.all for n in each.other_names}
        self._by_name |= {each.key: each for each in self.all}

    @property
    def in_service(self) -> list[Asset]:
        return [asset for asset in self.all if not asset.retired]

    @cached_property
    def _by_spelling(self) -> dict[str, dict[str, Asset]]:
        found: dict[str, dict[str, Asset]] = defaultdict(dict)
        for name, asset in self._by_name.items():
            found[code_key(name)][asset.key] = asset
        return dict(found)

    @cached_property
    def _texts(self) -> list[tuple[Asset, str, str]]:
        """Each one's names without signs, each after a space; and all its words."""

        def of(asset: Asset) -> tuple[Asset, str, str]:
            names = folded("\n".join(("", asset.name, *asset.other_names)))
            more = folded(f"{asset.model} {asset.location} {asset.description}")
            return asset, re.sub(r"[^\w\n]|_", "", names).replace("\n", " "), f"{names} {more}"

        return list(map(of, self.all))

    @cached_property
    def _models_by_tree(self) -> dict[str, dict[str, str]]:
        found: dict[str, dict[str, str]] = defaultdict(dict)
        for asset in self.all:
            if asset.tree_is_stated and asset.model:
                found[name_key(asset.tree)][name_key(asset.model)] = asset.model
        return dict(found)

    def ready(self) -> "Assets":
        """With all worked out that the first search would otherwise wait for."""
        self.matching("?")
        return self

    def models_of(self, tree: str) -> dict[str, str]:
        """Those that the register gives this tree, by their keys."""
        return self._models_by_tree.get(name_key(tree), {})

    def model_meant(self, typed: str) -> str:
        """A known model's spelling, if this differs only in case, spaces and dashes."""
        return self._models.get(_model_key(typed), typed)

    @cached_property
    def _models(self) -> dict[str, str]:
        return {_model_key(model): model for model in dict.fromkeys(a.model for a in self.all)}

    def named(self, name: str) -> Asset | None:
        return self._by_name.get(name_key(name))

    def spelt_like(self, name: str) -> list[Asset]:
        """Those whose name differs only in case, signs and leading noughts."""
        return list(self._by_spelling.get(code_key(name), {}).values())

    def named_in(self, text: str) -> tuple[Asset | None, str]:
        """The asset that a complaint names, as "AC-01 runs hot" does; and the other words.

        A name with no digit in it may be a plain word there, unless it comes first with a colon.
        """
        words = re.sub(r"(?<=\d)(?=[\u3400-\u9fff])", " ", text, count=1).split()
        spans = ((n, n + size) for size in (3, 2, 1) for n in range(len(words) - size + 1))
        for start, end in spans:
            name, rest = " ".join(words[start:end]), " ".join([*words[:start], *words[end:]])
            is_marked = start == 0 and name.endswith((":", "："))
            if rest and (is_marked or (any(map(str.isdigit, name)) and not name.isdigit())):
                asset = self.named(name.rstrip(":：,，"))
                if len(found := [asset] if asset else self.spelt_like(name)) == 1:
                    return (None, text) if self.named(text) else (found[0], rest.strip(" -–:,"))
        return None, text

    def meant_by(self, typed: str) -> Naming:
        if (asset := self.named(typed)) or not name_key(typed):
            return Naming(typed, asset)
        if len(alike := self.spelt_like(typed)) == 1:
            return Naming(typed, alike[0])
        near = {each.key: each for each in (*alike, *self._near(name_key(typed[:200])))}
        return Naming(typed, None, list(near.values())[:_MOST_OFFERED])

    def _near(self, typed: str) -> Iterator[Asset]:
        """Another number or letter is another asset: AC-04 is no slip for AC-01."""
        yield from self.spelt_like(_O_FOR_ZERO.sub("0", typed))
        words = _words(typed)
        for name, asset in self._by_name.items():
            if words and name[0] == typed[0] and not asset.retired:
                own = _words(name)
                lacks_its_number = own[:-1] == words and own[-1].isdigit()
                if (lacks_its_number and not words[-1].isdigit()) or _has_a_slip(words, own):
                    yield asset

    def matching(self, typed: str) -> tuple[list[Asset], list[Asset]]:
        """Those whose name this is or begins; and then those that have its words anywhere."""
        words = folded(typed[:300]).split()
        if not words:
            return self.in_service, []
        start = " " + re.sub(r"[\W_]", "", "".join(words))
        exact = {each.key: each for each in (self.named(typed), *self.spelt_like(typed)) if each}
        named, others = list(exact.values()), []
        for asset, names, text in self._texts:
            if asset.key in exact or asset.retired:
                continue
            if start != " " and start in names:
                named.append(asset)
            elif words[0] in text and all(word in text for word in words):
                others.append(asset)
        return named, others

    def beside(self, typed: str, *, has_other_hits: bool) -> tuple[list[Asset], list[Asset], bool]:
        """Beside other hits: those that come first, those last, and whether to offer to add it.

        A complaint must not be crowded out by every asset that shares a word with it.
        """
        named, others = self.matching(typed)
        looks_like_a_name = any(map(str.isdigit, typed)) or not (has_other_hits or others)
        is_new = looks_like_a_name and len(typed.split()) <= 3 and not (named or self.named(typed))
        few = _MOST_OFFERED if has_other_hits else len(named)
        return named[:few], [*named[few:], *others], is_new


def _model_key(model: str) -> str:
    """Between two digits they count: a 2-20 is no 220."""
    return re.sub(r"(?<!\d)[ -]+|[ -]+(?!\d)", "", name_key(model))


def _words(name: str) -> list[str]:
    return [word.lstrip("0") or "0" for word in _WORD.findall(name)]


def _has_a_slip(typed: list[str], own: list[str]) -> bool:
    from rapidfuzz.distance import OSA

    if len(typed) != len(own):
        return False
    odd = [pair for pair in zip(typed, own, strict=True) if pair[0] != pair[1]]
    is_a_word = len(odd) == 1 and all(word.isalpha() and len(word) > 3 for word in odd[0])
    return is_a_word and OSA.distance(*odd[0], score_cutoff=1) == 1


def assets_in(logbook: Logbook) -> Assets:
    return _until_changed(logbook.path, logbook.extent())


@lru_cache(maxsize=1)
def _until_changed(path: Path, extent: tuple[str, ...]) -> Assets:
    with Logbook(path).querying() as db:
        return Assets(read_assets(db))


def meant_by(logbook: Logbook, typed: str) -> Naming:
    """A name that is known needs no look at the others."""
    if not name_key(typed):
        return Naming("", None)
    with logbook.querying() as db:
        known = next(read_assets(db, register.key_of(db, typed)), None)
    return Naming(typed, known) if known else assets_in(logbook).meant_by(typed)


def read_assets(db: Database, only: str = "") -> Iterator[Asset]:
    where, values = ("asset_key = ?", [only]) if only else ("asset_key != ''", [])
    run = db.conn.execute
    rows = {
        row[0]: AssetRow._make(row) for row in run(f"select * from assets where {where}", values)
    }
    other_names = defaultdict(list)
    query = f"select asset_key, name from asset_names where {where} and name_key != asset_key"
    for key, name in run(query, values):
        other_names[key].append(name)
    published = {name_key(name) for (name,) in run("select distinct name from publications")}
    worked_on = run(
        "select asset_key, asset, max(updated_at), count(*), json_group_array(distinct tree) "
        f"from sessions indexed by sessions_by_asset where {where} group by asset_key",
        values,
    )
    mistaken = defaultdict(set)
    for key, tree in run(_ONLY_ABANDONED.format(where), values):
        mistaken[key].add(tree)
    past = {key: rest for key, *rest in worked_on}
    for key in sorted(rows.keys() | past.keys()):
        name, last, jobs, trees = past.get(key) or ("", "", 0, "[]")
        row = rows.get(key) or AssetRow(
            key, name, "", "", "", "", None, False, register.chart_of(key)
        )
        stated = row.tree or (row.chart if published and name_key(row.chart) in published else "")
        used = set() if stated else set(json.loads(trees)) - {"", row.chart, *mistaken.get(key, ())}
        yield Asset._make(
            (
                *row._replace(
                    tree=used.pop() if len(used) == 1 else stated, retired=bool(row.retired)
                ),
                bool(stated),
                other_names.get(key, ()),
                jobs,
                last,
            )
        )
