"""The past jobs that were reported in words like these."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from assistant.logbook.complaints import ComplaintRow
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
        if score > least and query.is_about(words[pair[0]] | words[pair[1]])
    }
    jobs = (
        LikeJob(row, alike[pair]) for row, pair in zip(rows, said, strict=True) if pair in alike
    )
    return sorted(jobs, key=lambda job: (-round(job.likeness, 6), -job.row.minute))


def _worth(term: Term, holders: int, texts: int) -> float:
    return term.weight * (1 + math.log((texts + 1) / holders) / 4 if holders else 1)
