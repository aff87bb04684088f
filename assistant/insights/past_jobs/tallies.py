"""The grounds that a person is shown for a weight: plain counts of past jobs, which can be checked.

The weights come of all the words at once. A tally takes the few words that say most.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from assistant.insights.past_jobs.recall import PastJob, Recalled
from assistant.insights.past_jobs.shares import Wording
from assistant.search.query import LONGEST, Query, Vocabulary
from assistant.search.words import PIECE
from assistant.session.facts import Tally
from assistant.support.text import one_line

_ID_KEPT = 12
_MOST_PHRASES, _MOST_CAUSES, _MOST_COUNTS, _MOST_SESSIONS = 3, 20, 40, 20
_MOST_PIECES, _LONGEST_PHRASE = 24, 6
# The whole complaint is quoted if so many jobs have said it, whatever a part of it would show.
_ENOUGH_FOR_THE_WHOLE = 3
# A cause must be so many times commoner with the words than it is in all jobs.
_LIFT = 1.15
# Jobs that said nothing more are counted apart, if a cause's share is this much greater in them.
_APART = 0.25


class _Said(NamedTuple):
    """The jobs that said some words of the complaint. `about` has those fields of their tally."""

    about: dict[str, object]
    # Where it quotes the whole complaint, the higher of these is preferred. Else it is 0.
    precedence: int
    jobs: Sequence[PastJob]
    counts: Counter[str]


def tallies(past: Recalled, complaint: str, asset: str, causes: Sequence[str]) -> Iterator[Tally]:
    """For the `causes`, which come likeliest first."""
    places = {cause: place for place, cause in enumerate(causes)}

    def tally(jobs: Sequence[PastJob]) -> Tally:
        counts = Counter(job.causes for job in jobs if not places.keys().isdisjoint(job.causes))
        likeliest = sorted(counts, key=lambda own: min(places.get(e, len(places)) for e in own))
        latest = sorted(jobs, key=lambda job: -job.row.minute)
        return Tally(
            total=len(jobs),
            counts=tuple((own, counts[own]) for own in likeliest[:_MOST_COUNTS]),
            sessions=tuple(job.row.session[:_ID_KEPT] for job in latest[:_MOST_SESSIONS]),
            is_sample=past.is_sample,
        )

    for said in _most_telling(past, complaint, causes[:_MOST_CAUSES]):
        yield tally(said.jobs).model_copy(update=said.about)
    if own := [job for job in past.jobs if past.asset_key and job.row.asset_key == past.asset_key]:
        yield tally(own).model_copy(update={"asset": one_line(asset)})
    if past.typical:
        yield tally(past.jobs[: past.typical])


def _counted(jobs: Sequence[PastJob]) -> Counter[str]:
    return Counter(cause for job in jobs for cause in job.causes)


def _most_telling(past: Recalled, complaint: str, causes: Sequence[str]) -> list[_Said]:
    """For each cause in turn, unless one that is chosen already speaks for it."""
    candidates, usual = list(_sayings(past, complaint)), _counted(past.jobs[: past.typical])

    def worth(said: _Said, cause: str) -> float:
        count, total = said.counts[cause], len(said.jobs)
        if count and said.precedence and total >= _ENOUGH_FOR_THE_WHOLE:
            return said.precedence
        lift = count / total / ((usual[cause] + 0.5) / (past.typical + 1))
        # A share that rests on few jobs counts for less.
        return count / (total + 3) if lift > _LIFT or said.precedence else 0.0

    chosen: list[_Said] = []
    for cause in causes if candidates else ():
        best = max(candidates, key=partial(worth, cause=cause))
        if worth(best, cause) and not any(worth(said, cause) for said in chosen):
            chosen.append(best)
    return chosen[:_MOST_PHRASES]


def _phrases(complaint: str) -> Iterator[str]:
    """As typed: the whole, and then each run of a few words, the longest first."""
    text = one_line(complaint[:LONGEST])
    pieces = list(re.finditer(PIECE, text))[:_MOST_PIECES]
    for length in dict.fromkeys((len(pieces), *range(_LONGEST_PHRASE, 0, -1))) if pieces else ():
        for first, last in zip(pieces, pieces[length - 1 :], strict=False):
            yield text[first.start() : last.end()]


def _queries(complaint: str, vocabulary: Vocabulary) -> dict[str, Query]:
    """For each phrase whose words mean what they do in the whole, and say something.

    So "start" is no phrase of "will not start". Of two with the same words, it has the shorter.
    """
    whole = {
        term.word: (term.forms, bool(term.is_denied)) for term in Query(complaint, vocabulary).terms
    }
    found: dict[tuple[str, ...], tuple[str, Query]] = {}
    for phrase in _phrases(complaint):
        query = Query(phrase, vocabulary)
        key = tuple(term.word for term in query.terms)
        is_faithful = all(whole.get(t.word) == (t.forms, bool(t.is_denied)) for t in query.terms)
        if is_faithful and not query.is_vague:
            found[key] = phrase, query
    return dict(found.values())


def _sayings(past: Recalled, complaint: str) -> Iterator[_Said]:
    """For each phrase, the jobs with those very words, and then also those with the like."""
    words, known = [*past.words, *past.unmatched], len(past.jobs)
    vocabulary = Vocabulary(frozenset[str]().union(*words))
    loosely: dict[str, set[int]] = {}
    exactly: dict[str, set[int]] = {}
    for term in Query(complaint, vocabulary).terms:
        near = (n for n, own in enumerate(words) if not own.isdisjoint(term.forms))
        loosely[term.word] = {n for n in near if term.is_surely_in(words[n])}
        exactly[term.word] = {n for n in loosely[term.word] if term.is_said_in(words[n])}

    def said(found: set[int], precedence: int, **about: object) -> list[_Said]:
        own = [past.jobs[n] for n in sorted(found) if n < known]
        about["unmatched"] = len(found) - len(own)
        return [_Said(about, precedence, own, _counted(own))] if own else []

    for place, (phrase, query) in enumerate(_queries(complaint, vocabulary).items()):
        exact, loose = (
            set.intersection(*(holders[term.word] for term in query.terms))
            for holders in (exactly, loosely)
        )
        is_whole = place == 0
        yield from (with_more := said(exact, 2 * is_whole, words=phrase))
        if loose != exact:
            yield from said(loose, is_whole, words=phrase, is_loose=True)
        bare = {n for n in exact if is_whole and query.covered(words[n]) == 1}
        for each in said(bare, 3, words=phrase, is_verbatim=True):
            [(cause, count), *_] = each.counts.most_common(1) or [("", 0)]
            others = with_more[0].counts[cause] / len(with_more[0].jobs)
            yield from [each] * (count / len(each.jobs) > others + _APART)


def named_in(complaint: str, wordings: Sequence[Wording], causes: Sequence[str]) -> dict[str, str]:
    """The words of the complaint that are those of a likely cause, or describe a gate."""
    words = defaultdict(set)
    for each in wordings:
        if each.said and (each.name in causes[:_MOST_CAUSES] if each.is_own else each.said == 1):
            words[each.name].update(each.words.split())
    queries = _queries(complaint, Vocabulary(set[str]().union(*words.values())))
    named = {
        name: next((phrase for phrase, query in queries.items() if query.share(own) == 1), "")
        for name, own in [*words.items()][: 2 * _MOST_CAUSES]
    }
    return {name: phrase for name, phrase in named.items() if phrase}
