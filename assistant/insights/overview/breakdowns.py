"""Downtime, failures and cost: in all, and by asset, model, location and month."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from assistant.engine.nodes import Floats
from assistant.insights.overview.ranking import MOST_ROWS
from assistant.logbook.register import AssetRow
from assistant.logbook.selection import AssetGroup, Selection
from assistant.support.text import name_key


@dataclass(frozen=True)
class Breakdowns:
    """Planned work counts only among the `jobs`. A figure is None where nothing says it."""

    jobs: int
    failures: int
    downtime_hours: float | None
    mttr_hours: float | None
    mtbf_hours: float | None
    cost: float | None
    # What those rest on. Of the failures with a downtime, some have only an estimate.
    with_downtime: int
    estimated: int
    intervals: int
    with_cost: int


@dataclass(frozen=True)
class OfAsset(Breakdowns):
    asset: str
    model: str
    location: str


@dataclass(frozen=True)
class OfModel(Breakdowns):
    model: str
    assets: int


@dataclass(frozen=True)
class OfLocation(Breakdowns):
    location: str
    assets: int


class _Sums(NamedTuple):
    jobs: float
    failures: float
    with_downtime: float
    estimated: float
    downtime_hours: float
    with_cost: float
    cost: float
    intervals: float
    hours_between: float


class ByAsset:
    def __init__(self, selection: Selection) -> None:
        self._selection, self._register = selection, selection.register()
        groups = selection.by_asset()
        self._keys = [group.asset_key for group in groups]
        own = np.array([group[1:-1] for group in groups], dtype=float).reshape(len(groups), 7)
        self._sums = np.column_stack([own, *_intervals(groups)])

    def in_all(self) -> Breakdowns:
        return Breakdowns(**_figures(self._sums))

    def assets(self, most: int | None) -> list[OfAsset]:
        named = [place for place in _worst_first(self._sums) if self._keys[place]]
        return [self._of_asset(place) for place in named[:most]]

    def _of_asset(self, place: int) -> OfAsset:
        known = self._register.get(key := self._keys[place])
        return OfAsset(
            asset=known.asset if known else self._selection.asset_named(key),
            model=known.model if known else "",
            location=known.location if known else "",
            **_figures(self._sums[[place]]),
        )

    def models(self) -> list[OfModel]:
        grouped = self._grouped(lambda asset: asset.model)
        return [OfModel(model=name, assets=len(sums), **_figures(sums)) for name, sums in grouped]

    def locations(self) -> list[OfLocation]:
        grouped = self._grouped(lambda asset: asset.location)
        return [OfLocation(location=n, assets=len(sums), **_figures(sums)) for n, sums in grouped]

    def _grouped(self, fact: Callable[[AssetRow], str]) -> Iterable[tuple[str, Floats]]:
        by_spelling: dict[str, list[int]] = defaultdict(list)
        for place, key in enumerate(self._keys):
            if (known := self._register.get(key)) and fact(known):
                by_spelling[fact(known)].append(place)
        spellings: dict[str, str] = {}
        places: dict[str, list[int]] = defaultdict(list)
        for name, own in by_spelling.items():
            places[spellings.setdefault(name_key(name), name)] += own
        groups = [(name, self._sums[own]) for name, own in places.items()]
        totals = np.array([sums.sum(axis=0) for _, sums in groups]).reshape(len(groups), 9)
        return [groups[place] for place in _worst_first(totals)[:MOST_ROWS]]


def _worst_first(sums: Floats) -> list[int]:
    columns = _Sums(*sums.T)
    return list(np.lexsort(-np.array([columns.cost, columns.failures, columns.downtime_hours])))


def _figures(rows: Floats) -> dict[str, Any]:
    sums = _Sums(*rows.sum(axis=0).tolist())
    counts = ("jobs", "failures", "with_downtime", "estimated", "intervals", "with_cost")
    return {name: round(getattr(sums, name)) for name in counts} | {
        "downtime_hours": sums.downtime_hours if sums.with_downtime else None,
        "mttr_hours": sums.downtime_hours / sums.with_downtime if sums.with_downtime else None,
        "mtbf_hours": sums.hours_between / sums.intervals if sums.intervals else None,
        "cost": sums.cost if sums.with_cost else None,
    }


def _intervals(groups: Sequence[AssetGroup]) -> tuple[Floats, Floats]:
    """For each asset, how often it ran from a downtime to a failure, and for how many hours in all.

    A failure that comes while the asset is still down, or at the same moment, ends no such run.
    """
    texts = [group.failures_text if group.asset_key else "" for group in groups]
    pairs = np.fromstring(" ".join(filter(None, texts)), dtype=np.int64, sep=" ").reshape(-1, 2)
    assets = np.repeat(np.arange(len(texts)), [(text.count(" ") + 1) // 2 for text in texts])
    # On one line of time, far enough apart that no asset's downtime reaches the next asset.
    failed = pairs[:, 0] + assets * 2**43
    order = np.argsort(failed)
    back = np.maximum.accumulate((failed + pairs[:, 1].clip(0, 2**42))[order])
    seconds = failed[order][1:] - back[:-1]
    is_run = (assets[1:] == assets[:-1]) & (seconds > 0)
    runs = np.bincount(assets[1:][is_run], minlength=len(texts)).astype(float)
    hours = np.bincount(assets[1:][is_run], seconds[is_run] / 3600, minlength=len(texts))
    return runs, hours.astype(float)
