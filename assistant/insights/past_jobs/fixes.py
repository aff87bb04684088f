"""What fixed such a complaint before: like jobs, grouped by their cause or else by their work."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from itertools import chain
from typing import NamedTuple

from assistant.logbook import complaints, register
from assistant.logbook.complaints import ComplaintRow, Scope
from assistant.logbook.connection import Transaction
from assistant.logbook.like_jobs import DoneJob, LikeJob, done_jobs, like_jobs
from assistant.logbook.lineage import Copy, Lineages, Thing
from assistant.logbook.record import read_tree
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from assistant.search.rewording import gist
from assistant.search.same_work import cause_in_work, wording_for, works_of
from assistant.support.text import capitalised, localised, one_line

# So many of the latest and so many of the most alike are looked at, near the asset and far from it.
_NEAR, _FAR = (100, 200), (300, 700)
_CURED = ("fixed", "done", "other-cause")
_LONGEST = 200
# What a job counts for in the order, beside one that is nearer to the asset.
_FURTHER = 0.3


class Nearness(IntEnum):
    ASSET = 0
    MODEL = 1
    TREE = 2
    # These two are only for a job on an asset. The last is known to be of another model.
    UNKNOWN = 3
    ELSEWHERE = 4


class Cause(NamedTuple):
    """In the latest version of its tree. One that no version lists has no `id`."""

    id: str | None
    label: str
    remedy: str


@dataclass(frozen=True)
class Fix:
    """Its `jobs` come latest first, and its `nearness` is that of the nearest."""

    words: str
    causes: Sequence[Cause]
    tree: str
    jobs: Sequence[DoneJob]
    nearness: Nearness
    # How many of its jobs are as near as that.
    near: int

    @property
    def cause_words(self) -> str:
        return " + ".join(cause.label for cause in self.causes)

    @property
    def is_of_other_equipment(self) -> bool:
        return self.nearness is Nearness.ELSEWHERE

    @property
    def as_a_cause(self) -> str:
        """The words with which a job that chooses this fix names its cause."""
        stated = (one_line(job.stated_cause) for job in self.jobs)
        labels = (cause.label for cause in self.causes)
        return next(filter(None, chain(labels, stated)), "") or cause_in_work(self.words)

    @property
    def parts(self) -> list[str]:
        """The most used first."""
        return [
            part for part, _ in Counter(p for job in self.jobs for p in job.parts).most_common()
        ]

    @property
    def notes(self) -> list[str]:
        """The latest first."""
        notes = (one_line(job.notes) for job in self.jobs if job.notes != job.other_cause)
        return list(dict.fromkeys(filter(None, notes)))


class _Past(NamedTuple):
    like: LikeJob
    job: DoneJob
    things: tuple[Thing, ...]
    nearness: Nearness


def fixes_for(
    logbook: Logbook,
    words: str,
    tree: Tree | None = None,
    asset: str = "",
    *,
    simulated: bool = False,
    besides: str = "",
) -> list[Fix]:
    """Those of the asset first, then of its model, and then the best fitting.

    With a `tree`, other equipment is left out. `besides` is a session that does not count.
    """
    with logbook.querying() as db:
        if not complaints.exist(db):
            return []
        lineages = Lineages(db, tree)
        past = _like_jobs(db, lineages, words, tree, asset, Scope(simulated=simulated))

        @cache
        def cause(thing: Thing) -> Cause:
            is_in_hand = tree is not None and thing.lineage == Copy.of(tree)
            home = tree if tree and is_in_hand else _stored(db, logbook, thing.lineage)
            if thing.id not in home.contents:
                return Cause(None, home.label_of(thing.id), "")
            remedy = one_line(localised(home.repairable(thing.id).repair))
            return Cause(thing.id, home.label_of(thing.id), remedy)

        groups = _grouped([each for each in past if each.job.session != besides])
        groups.sort(key=_rank)
        return [_fix(group, [*map(cause, _things_of(group))]) for group in groups]


def _stored(db: Transaction, logbook: Logbook, copy: Copy) -> Tree:
    return read_tree(db, logbook.path, copy.tree_hash, copy.name).tree


def _like_jobs(
    db: Transaction, lineages: Lineages, words: str, tree: Tree | None, asset: str, scope: Scope
) -> list[_Past]:
    _, key, chart = register.placing_of(db, asset)
    model, others = register.by_model(db, key) if key else (set(), set())
    ours = lineages.of(*Copy.of(tree)) if tree else None

    def nearness(row: ComplaintRow) -> Nearness:
        if row.asset_key in model:
            return Nearness.ASSET if row.asset_key == key else Nearness.MODEL
        if ours:
            is_ours = lineages.of(row.tree, row.tree_hash) is ours
            return Nearness.TREE if is_ours else Nearness.ELSEWHERE
        if not key or row.tree == chart:
            return Nearness.TREE
        return Nearness.ELSEWHERE if row.asset_key in others else Nearness.UNKNOWN

    near = (scope._replace(assets=each) for each in ([key], model)[: len(model)])
    scopes = [
        *((each, _NEAR) for each in near),
        (scope._replace(trees=ours.names if ours else ()), _FAR),
    ]
    samples = (complaints.sample(db, s, words, latest=n, alike=m) for s, (n, m) in scopes)
    rows = {row.session: row for sample in samples for row in sample.rows}
    wanted = [row for row in rows.values() if not ours or nearness(row) < Nearness.ELSEWHERE]
    alike = {each.row.session: each for each in like_jobs(wanted, words, by_work=True)}
    found = []
    for job in (each for each in done_jobs(db, alike) if each.outcome in _CURED):
        row = alike[job.session].row
        names = job.fixed_by or row.cause_ids
        things = tuple(lineages.thing(row.tree, row.tree_hash, name) for name in names)
        found.append(_Past(alike[job.session], job, things, nearness(row)))
    return found


def _work_of(job: DoneJob) -> str:
    return one_line((job.work or job.other_cause or job.stated_cause)[:_LONGEST])


def _grouped(past: Sequence[_Past]) -> list[list[_Past]]:
    """A job that names no cause goes with those that did the same work."""

    def by_cause(each: _Past) -> Hashable:
        return frozenset(t if t.is_listed else gist(t.id) for t in each.things)

    uncaused = any(not each.things for each in past)
    works = works_of(filter(None, (_work_of(each.job) for each in past))) if uncaused else {}
    causes: dict[Hashable, Counter[Hashable]] = defaultdict(Counter)
    for each in past:
        if each.things and (work := works.get(_work_of(each.job))) and work.name:
            causes[each.like.row.tree, work][by_cause(each)] += 1
    groups = defaultdict(list)
    for each in past:
        if each.things:
            groups[by_cause(each)].append(each)
        elif work := works.get(_work_of(each.job)):
            known = causes[each.like.row.tree, work]
            groups[next(iter(known)) if len(known) == 1 else work].append(each)
    return list(groups.values())


def _rank(group: Sequence[_Past]) -> tuple[Nearness, float, int]:
    nearest = min(each.nearness for each in group)
    votes = (
        each.like.likeness**3 * (1 if each.nearness == nearest else _FURTHER) for each in group
    )
    return nearest, -round(sum(votes), 6), -len(group)


def _things_of(group: Iterable[_Past]) -> tuple[Thing, ...]:
    return next((each.things for each in group if each.things), ())


def _fix(group: Sequence[_Past], causes: Sequence[Cause]) -> Fix:
    """It goes by the commonest words for its work; or else by its remedy, or its cause."""
    latest = sorted(group, key=lambda each: -each.like.row.minute)
    nearest = min(each.nearness for each in group)
    works = (each.job.work if causes else _work_of(each.job) for each in latest)
    commonest = wording_for(one_line(work[:_LONGEST]) for work in works)
    words = commonest or "; ".join(cause.remedy or cause.label for cause in causes)
    return Fix(
        words=capitalised(words),
        causes=causes,
        tree=latest[0].like.row.tree if any(cause.id for cause in causes) else "",
        jobs=[each.job for each in latest],
        nearness=nearest,
        near=sum(each.nearness == nearest for each in group),
    )
