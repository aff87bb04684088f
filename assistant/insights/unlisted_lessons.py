"""What the field says of the share of failures whose cause is not in the tree."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from assistant.model.graph import walk
from assistant.model.revision import Revision
from assistant.model.tree import Tree

# A smaller difference is not worth a key of its own.
_LEAST_CHANGE = 0.005
_MOST = 0.95


class Solved(NamedTuple):
    """A job whose cause is known: what it found faulty, and whether it named another cause."""

    faults: frozenset[str]
    is_unlisted: bool


@dataclass(frozen=True)
class UnlistedLesson:
    """Of a gate; or with none, of the whole tree. Of its `jobs`, so many were `unlisted`."""

    gate: str | None
    jobs: int
    unlisted: int
    share: float
    learned_share: float


def unlisted_lessons(
    prior: Tree, stated: Tree, solved: Counter[Solved], prior_cases: float
) -> list[UnlistedLesson]:
    """The `prior` tree's share counts as `prior_cases` jobs. `stated` is the one to show beside it.

    A symptom that states none starts from what the jobs on the other symptoms say.
    """

    def pooled(share: float, jobs: int, unlisted: int) -> float:
        return min((unlisted + prior_cases * share) / (jobs + prior_cases), _MOST)

    own = [g for g in prior.used_gates if g != prior.top and prior.gates[g].unlisted is not None]
    # Outside a chart, what was traced to such a gate is that gate's, and not the top's.
    inner = () if prior.chart else own
    jobs = solved.total()
    unlisted = sum(
        n for job, n in solved.items() if job.is_unlisted and job.faults.isdisjoint(inner)
    )
    overall = pooled(prior.overall_unlisted, jobs, unlisted)
    lessons = []
    if jobs and overall:
        lessons.append(UnlistedLesson(None, jobs, unlisted, stated.overall_unlisted, overall))
    found = {fault for job in solved for fault in job.faults}
    for gate in filter(found.__contains__, dict.fromkeys((*prior.symptoms, *own))):
        its_jobs, its_unlisted = _tally(prior, gate, solved)
        start = prior.gates[gate].unlisted
        if start is None:
            start = pooled(prior.overall_unlisted, jobs - its_jobs, unlisted - its_unlisted)
        share = pooled(start, its_jobs, its_unlisted)
        if prior.gates[gate].type == "or" and (
            gate in own or abs(share - overall) >= _LEAST_CHANGE
        ):
            now = stated.unlisted_shares.get(gate, 0.0)
            lessons.append(UnlistedLesson(gate, its_jobs, its_unlisted, now, share))
    return lessons


def _tally(tree: Tree, gate: str, solved: Counter[Solved]) -> tuple[int, int]:
    """Of two symptoms, one that has a listed cause is not the one that lacked its cause."""
    causes = tree.events.keys() & walk(tree.inputs, [gate])
    others = set(tree.symptoms) - {gate}
    jobs = {job: count for job, count in solved.items() if gate in job.faults}
    unlisted = (
        count
        for job, count in jobs.items()
        if job.is_unlisted and (job.faults.isdisjoint(causes) or job.faults.isdisjoint(others))
    )
    return sum(jobs.values()), sum(unlisted)


def unlisted_revisions(tree: Tree, lessons: list[UnlistedLesson]) -> list[Revision]:
    top = tree.gates.get(tree.top)
    whole = tree.top if top and top.unlisted is not None else None
    return [Revision(each.gate or whole, "unlisted", each.learned_share) for each in lessons]
