"""The past jobs that were reported in words like these."""

import json
import math
from collections.abc import Iterable, Sequence, Set
from typing import NamedTuple

from sqlite_utils import Database

from assistant.logbook.complaints import ComplaintRow
from assistant.logbook.record import compact
from assistant.search.query import Query, Term, Vocabulary

# What a word is worth where only the job's cause or its work has it.
_IN_THE_WORK = 0.6
# A job is left out if it is less alike than this, beside the one that is most so.
_BESIDE_THE_BEST = 0.45


class LikeJob(NamedTuple):
    row: ComplaintRow
    # 1 if it has every word.
    likeness: float


def like_jobs(rows: Sequence[ComplaintRow], text: str, *, by_work: bool = False) -> list[LikeJob]:
    """The most alike first, and of those the latest. A word that few jobs have counts for more."""
    said = [(row.words, row.work if by_work else "") for row in rows]
    words = {each: frozenset(each.split()) for pair in set(said) for each in pair}
    query = Query(text, Vocabulary(frozenset[str]().union(*words.values())))
    if query.is_vague:
        return []
    fits = {
        each: [term.fit(own) * term.is_in(own) for term in query.terms]
        for each, own in words.items()
        if not query.forms.isdisjoint(own)
    }
    nothing = [0.0] * len(query.terms)
    found = {
        (complaint, work): [
            max(one, _IN_THE_WORK * other)
            for one, other in zip(
                fits.get(complaint, nothing), fits.get(work, nothing), strict=True
            )
        ]
        for complaint, work in set(said)
        if complaint in fits or work in fits
    }
    holders = (sum(own[n] > 0 for own in found.values()) for n in range(len(query.terms)))
    worths = [_worth(*each, len(words)) for each in zip(query.terms, holders, strict=True)]
    scores = {
        pair: sum(worth * fit for worth, fit in zip(worths, own, strict=True)) / sum(worths)
        for pair, own in found.items()
    }
    least = _BESIDE_THE_BEST * max(scores.values(), default=0)
    alike = {
        pair: score
        for pair, score in scores.items()
        if score > least and _is_like(query, *map(words.__getitem__, pair))
    }
    jobs = (
        LikeJob(row, alike[pair]) for row, pair in zip(rows, said, strict=True) if pair in alike
    )
    return sorted(jobs, key=lambda job: (-round(job.likeness, 6), -job.row.minute))


def _is_like(query: Query, complaint: Set[str], work: Set[str]) -> bool:
    return (
        query.has_trouble_of(complaint) or query.is_about(complaint, work) or query.is_about(work)
    )


def _worth(term: Term, holders: int, texts: int) -> float:
    return term.weight * (1 + math.log((texts + 1) / holders) / 4 if holders else 1)


class DoneJob(NamedTuple):
    """What a person wants to know of a like job. These are columns of `sessions`."""

    session: str
    day: str
    asset: str
    outcome: str
    complaint: str
    cause_labels: str
    stated_cause: str
    other_cause: str | None
    work: str
    notes: str
    parts: dict[str, float]
    fixed_by: list[str]


def done_jobs(db: Database, sessions: Iterable[str]) -> list[DoneJob]:
    """By their ids or the starts of those, in that order. One that is withdrawn is left out."""
    rows = db.conn.execute(
        f"select {', '.join(DoneJob._fields)} from json_each(?) cross join sessions "
        "on session between value and value || 'z' order by key",
        [compact(list(sessions))],
    )
    return [DoneJob._make((*row, *map(json.loads, (parts, by)))) for *row, parts, by in rows]
