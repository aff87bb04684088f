"""How likely each cause is, given a complaint's words and an asset's past. Causes are numbers here.

docs/reference/method.md gives the method, and how its settings were chosen.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from assistant.engine.nodes import Bools
from assistant.insights.past_jobs.trials import (
    A_FEW,
    as_often_as_right,
    calibrated,
    chances_by,
    no_surer_than_counted,
    whole,
)
from assistant.search.fragments import (
    KINDS,
    Floats,
    Fragments,
    Ints,
    fragments_of,
    spread,
    table,
)

# The tree's own likelihoods count as so many jobs.
_TREE_AS_JOBS = 32
# The causes of all jobs count as so many jobs on one asset, and as so much of each fragment.
_FLEET_AS_JOBS, _FLEET_AS_FRAGMENT = 6, 0.15
# A fragment counts by this power of how much it tells; and the words' silence, for so much.
_SHARPNESS, _SILENCE = 1.7, 1.0
# A cause's name counts as this much of a past job.
_NAME_AS_JOB = 0.35
# A text of the tree is taken as named to the degree of its cosine, between these two.
_NAMED_FROM, _NAMED_UP_TO = 0.05, 0.5
# Words are strange if only one trial in so many had stranger.
_STRANGE = 10
_MOST_TRIALS, _MOST_CELLS = 600, 1_000_000
_TINY = 1e-9


class Job(NamedTuple):
    """`opening` is as much of its `words` as would have been known at its start."""

    words: str
    opening: str
    asset: str
    causes: Sequence[int]


class Wording(NamedTuple):
    """A text of the tree, and the causes that it speaks for: one's own, or all under a gate."""

    name: str
    words: str
    causes: Sequence[int]
    strength: float
    is_own: bool
    # How plainly the new complaint says it, going by whole words: from 0 to 1.
    said: float = 0.0


class Estimate(NamedTuple):
    shares: Floats
    # For each cause, whether any job or any word of the tree speaks of it.
    is_spoken_of: Bools


def estimate(
    stated: Floats, jobs: Sequence[Job], typical: int, wordings: Sequence[Wording], new: Job
) -> Estimate:
    """`stated` are the tree's own shares. Only the first `typical` jobs say how common a cause is.

    Some of those are tried as if they were new, each without itself, to see what can be trusted.
    """
    size, known = len(stated), [*(j.words for j in jobs), *(w.words for w in wordings)]
    tried = _to_try(jobs[:typical], size)
    asked = [new, *(jobs[place] for place in tried)]
    all_texts = fragments_of([*known, *(job.opening for job in asked)], len(known))
    said = all_texts.between(len(known), all_texts.size)

    truth = np.vstack([np.zeros(size), *(_counted([job], size) for job in asked[1:])])
    usual = whole(_counted(jobs[:typical], size) - truth + _TREE_AS_JOBS * stated)
    causes = [*(job.causes for job in jobs), *(w.causes if w.is_own else () for w in wordings)]
    strengths = [*(1.0 for _ in jobs), *(_NAME_AS_JOB * w.strength**2 for w in wordings)]
    seen = _seen_with(said, all_texts.between(0, len(known)), causes, strengths, size)
    own = all_texts.weights_at(np.array([-1, *tried])[said.rows], said.kinds)
    seen = np.maximum(seen - own[:, None] * truth[said.rows], 0)
    cosines = said.cosines(of_tree := all_texts.between(len(jobs), len(known)))
    # Where no job has had the words, the tree's are all there is to go by.
    novelty = _novelty(said.between(0, 1), all_texts.between(0, len(jobs)), of_tree)
    familiarity = _familiarity(said, seen)
    plainly = _NAMED_UP_TO * np.array([each.said for each in wordings])
    cosines[0] = np.maximum(cosines[0], plainly * (1 - familiarity * (1 - novelty)))
    by_name = _named(cosines, wordings, size)
    votes = _votes(said, seen, usual)
    signs = np.array(
        [
            np.log(votes / usual + _SILENCE),
            votes / (votes.sum(axis=1, keepdims=True) + _SILENCE),
            by_name,
            _by_asset(jobs, asked, truth, usual),
        ]
    )
    trust = calibrated(signs[:, 1:], usual[1:], truth[1:])
    signs[:2, 0] *= familiarity
    [shares], foretold = np.split(chances_by(trust, signs, usual), [1])
    shares = as_often_as_right(shares, foretold, truth[1:])
    by_asset, repeats = np.exp(trust[-1] * signs[-1, 0]), _that_said(new.words, jobs)
    by_words = no_surer_than_counted(whole(shares / by_asset), _counted(repeats, size))
    shares = whole(by_words * by_asset)
    is_spoken_of = (_counted(jobs, size) > 0) | (by_name[0] > 0)
    return Estimate(shares, is_spoken_of)


def _that_said(words: str, jobs: Sequence[Job]) -> list[Job]:
    """Those that said just this, if a few did; else those that said it among other things."""
    wanted = set(words.split())
    found = [job for job in jobs if wanted and wanted.issubset(job.words.split())]
    same = [job for job in found if wanted == set(job.words.split())]
    return same if len(same) >= A_FEW else found


def _to_try(jobs: Sequence[Job], size: int) -> list[int]:
    """The latest, as many as can be afforded."""
    cells = np.cumsum([3 * size * (len(job.opening) + 1) for job in jobs[:_MOST_TRIALS]])
    return list(range(np.searchsorted(cells, _MOST_CELLS)))


def _counted(jobs: Sequence[Job], size: int) -> Floats:
    """A job with several causes gives each its part."""
    causes = np.array([cause for job in jobs for cause in job.causes], dtype=np.intp)
    parts = np.array([1 / len(job.causes) for job in jobs for _ in job.causes])
    return table(causes, parts, 1, size).ravel()


def _links(causes: Sequence[Sequence[int]]) -> tuple[Ints, Ints, Ints]:
    """All the causes in one list; and for each text, where its own begin and how many they are."""
    sizes = np.array(list(map(len, causes)), dtype=np.intp)
    return np.array([c for own in causes for c in own], np.intp), np.cumsum(sizes) - sizes, sizes


def _seen_with(
    said: Fragments,
    known: Fragments,
    causes: Sequence[Sequence[int]],
    strengths: Sequence[float],
    size: int,
) -> Floats:
    """How much of each fragment that was said has gone with each cause, as [entry, cause]."""
    kinds, slots = np.unique(said.kinds, return_inverse=True)
    slot_of = np.full(KINDS, -1, dtype=np.int32)
    slot_of[kinds] = np.arange(len(kinds))
    shared = np.flatnonzero(slot_of[known.kinds] >= 0)
    listed, starts, sizes = _links(causes)
    entries, places = spread(starts[known.rows[shared]], sizes[known.rows[shared]])
    shared = shared[entries]
    parts = (np.array(strengths) / np.maximum(sizes, 1))[known.rows[shared]]
    cells = slot_of[known.kinds[shared]] * size + listed[places]
    return table(cells, known.weights[shared] * parts, len(kinds), size)[slots]


def _votes(said: Fragments, seen: Floats, usual: Floats) -> Floats:
    """Each fragment votes for the causes that went with it; the more, the more unusual they are."""
    before = usual[said.rows]
    after = whole(seen + _FLEET_AS_FRAGMENT * before)
    telling = np.maximum((after * np.log(after / before)).sum(axis=1), 0) ** _SHARPNESS
    size = usual.shape[1]
    cells = (said.rows[:, None] * size + np.arange(size)).ravel()
    return table(cells, ((said.weights * telling)[:, None] * after).ravel(), said.size, size)


def _familiarity(said: Fragments, seen: Floats) -> float:
    """Trials vouch for the votes only as far as past jobs know the new words as they knew theirs.

    Where all complaints are picked from a list, a few shared letters must not pass for one of them.
    """
    known = np.bincount(said.rows, said.weights**2 * (seen.sum(axis=1) > _TINY), said.size)
    usual = np.sort(known[1:])[(said.size - 1) // _STRANGE] if said.size > 1 else 0
    return min(float(known[0] / usual) ** 0.5, 1.0) if usual else 1.0


def _novelty(new: Fragments, jobs: Fragments, of_tree: Fragments) -> Floats:
    """Of what each text of the tree shares with the new words, the part that no job has."""
    unheard = new._replace(weights=new.weights * ~np.isin(new.kinds, jobs.kinds, kind="table"))
    return ((unheard.cosines(of_tree) + _TINY) / (new.cosines(of_tree) + _TINY)).ravel()


def _named(cosines: Floats, wordings: Sequence[Wording], size: int) -> Floats:
    """By a cause's best text, and by that of the gates over it."""
    fits = np.clip(cosines, _NAMED_FROM, _NAMED_UP_TO) - _NAMED_FROM
    best = np.zeros((2, len(cosines), size))
    for place in np.flatnonzero(fits.any(axis=0)).tolist():
        wording = wordings[place]
        own, causes = best[int(wording.is_own)], list(wording.causes)
        own[:, causes] = np.maximum(own[:, causes], wording.strength * fits[:, place, None])
    return np.asarray(best.sum(axis=0).clip(max=_NAMED_UP_TO))


def _by_asset(jobs: Sequence[Job], asked: Sequence[Job], truth: Floats, usual: Floats) -> Floats:
    by_asset = defaultdict(list)
    for job in jobs:
        by_asset[job.asset].append(job)
    counts = {a: _counted(by_asset[a], usual.shape[1]) for a in {job.asset for job in asked} if a}
    own = np.array([counts.get(job.asset, row) for job, row in zip(asked, truth, strict=True)])
    return np.log(np.maximum(own - truth, 0) / usual + _FLEET_AS_JOBS)
