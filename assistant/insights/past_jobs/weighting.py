"""The weights that a new job starts with, from its complaint and from its asset's past."""

from functools import lru_cache

import numpy as np

from assistant.diagnosis.steering import stated_shares, steered
from assistant.engine.compiled import compiled
from assistant.engine.nodes import Floats
from assistant.insights.past_jobs.recall import Recalled, recalled
from assistant.insights.past_jobs.shares import Estimate, Job, Wording, estimate
from assistant.insights.past_jobs.tallies import named_in, tallies
from assistant.insights.past_jobs.wordings import wordings_of
from assistant.logbook.complaints import as_compared
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from assistant.search.query import Query, Vocabulary
from assistant.search.words import VAGUE
from assistant.session.facts import Weighting

_MOST_WEIGHTS = 200
# This much is always left to the tree's own likelihoods, so that nothing is ruled out. Most of it
# goes to the other causes of the likely symptoms.
_RESERVE, _FOR_NEIGHBOURS = 0.04, 0.7
# With fewer jobs, a chart that has no likelihoods gets an order but no percentages.
_ENOUGH_JOBS = 10
# An import takes a cause that the tree lacks for no cause, so past jobs understate those.
_LEAST_UNLISTED = 0.3
# They say nothing against it, if more than one in so many like jobs has no cause.
_MANY_UNMATCHED = 5


def weighting_for(
    logbook: Logbook, tree: Tree, complaint: str, asset: str, *, simulated: bool = False
) -> Weighting | None:
    """None if nothing sets this job apart: no words of use, and no past on a registered asset."""
    events = tree.basic_events
    if len(events) < 2:
        return None
    with logbook.querying() as db:
        past = recalled(db, tree, complaint, asset, simulated=simulated)
    has_a_past = past.asset_key and any(job.row.asset_key == past.asset_key for job in past.jobs)
    if not (as_compared(complaint) or has_a_past):
        return None
    listed, share = stated_shares(tree), _unlisted_share(tree)
    stated = np.append(listed * (1 - share), [share] if share else [])
    found, wordings = _estimate(tree, past, complaint, stated)
    are_counted = sum(bool(job.causes) for job in past.jobs) >= _ENOUGH_JOBS
    wanted, is_own = found.shares[: len(events)], found.is_spoken_of[: len(events)]
    reserve = listed
    if are_counted and tree.symptoms[1:]:
        reserve = (1 - _FOR_NEIGHBOURS) * listed + _FOR_NEIGHBOURS * _by_symptom(tree, wanted)
        is_own = is_own | (reserve > listed)
    wanted = (1 - _RESERVE) * wanted + _RESERVE * (1 - share) * reserve
    if not is_own.any():
        return None
    by_chance = np.argsort(-wanted, kind="stable")
    is_own[by_chance[is_own[by_chance]][_MOST_WEIGHTS:]] = False
    weights = steered(tree, listed, wanted / wanted.sum(), is_own)
    likely = [events[n] for n in by_chance if is_own[n]]
    unlisted = (1 - wanted.sum()) / wanted.sum() * (1 - share) / share if share else 1.0
    grounds = tuple(tallies(past, complaint, asset, likely))
    is_unsure = any(_MANY_UNMATCHED * each.unmatched > each.total for each in grounds)
    return Weighting(
        causes={event: _rounded(weight) for event, weight in weights.causes.items()},
        others=_rounded(weights.others),
        unlisted=_rounded(max(unlisted, 1 if is_unsure else _LEAST_UNLISTED)),
        are_counted=are_counted,
        tallies=grounds,
        named=named_in(complaint, wordings, likely),
    )


def _by_symptom(tree: Tree, wanted: Floats) -> Floats:
    """What is wanted of each symptom's causes, shared out equally among them."""
    model, spread = compiled(tree), np.zeros(len(wanted))
    for symptom in tree.symptoms:
        own = model.indices(model.events_under(symptom))
        spread[own] += wanted[own].mean() if own else 0
    return np.asarray(spread / spread.sum())


def _rounded(weight: float) -> float:
    return float(f"{weight:.4g}")


def _unlisted_share(tree: Tree) -> float:
    shares = tree.unlisted_shares
    return min(sum(shares.values()) / len(shares), 0.99) if shares else 0.0


def _estimate(
    tree: Tree, past: Recalled, complaint: str, stated: Floats
) -> tuple[Estimate, list[Wording]]:
    """The cause after the last event is the one that is not listed, if the tree allows for it."""
    index, words = compiled(tree).index, _telling(as_compared(complaint))
    unlisted = list(range(len(index), len(stated)))
    jobs = [
        Job(
            _telling(row.words),
            _telling(row.opening),
            row.asset_key,
            [index[e] for e in causes] or unlisted,
        )
        for row, causes in past.jobs
    ]
    typical = sum(bool(job.causes) for job in jobs[: past.typical])
    wordings = wordings_of(tree, complaint, unlisted) if words else []
    # With no jobs to try that on, a few shared letters are no reason to leave a chart's order.
    wordings = [each for each in wordings if each.said or len(jobs) >= _ENOUGH_JOBS]
    words = _as_others_put_it(words, complaint, frozenset[str]().union(*past.words))
    new = Job(words, words, past.asset_key, ())
    return estimate(stated, [job for job in jobs if job.causes], typical, wordings, new), wordings


def _as_others_put_it(words: str, complaint: str, known: frozenset[str]) -> str:
    """A word that no job has had gives way to the one that it stands for, or is a typo of."""
    if known.issuperset(words.split()):
        return words
    terms = (term for term in Query(complaint, Vocabulary(known)).terms if term.word not in known)
    meant = {
        t.word: max(sorted(t.forms), key=t.forms.__getitem__)
        for t in terms
        if t.is_surely_in(known)
    }
    return " ".join(dict.fromkeys(meant.get(word, word) for word in words.split()))


@lru_cache(maxsize=256)
def _telling(words: str) -> str:
    """Or "will not load" would speak for "will not start"."""
    return " ".join(word for word in words.split() if word not in VAGUE) or words
