"""The grounds that a person is shown for a weight: plain counts of past jobs, which can be checked.

The weights come of all the words at once. A tally takes the few words that say most.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from assistant.insights.past_jobs.recall import PastJob, Recalled
from assistant.search.query import LONGEST, Query, Vocabulary
from assistant.search.words import PIECE
from assistant.session.facts import Tally
from assistant.support.text import one_line

SHORTEST_ID = 12
_MOST_PHRASES, _MOST_CAUSES, _MOST_SESSIONS = 3, 20, 20
_MOST_PIECES, _LONGEST_PHRASE = 24, 6
# The whole complaint is quoted if so many jobs have said it, whatever a part of it would show.
_ENOUGH_FOR_THE_WHOLE = 3
# A cause must be so many times commoner with the words than it is in all jobs.
_LIFT = 1.15


def tallies(past: Recalled, complaint: str, asset: str, causes: Sequence[str]) -> Iterator[Tally]:
    """For the `causes`, which come likeliest first."""

    def tally(jobs: Sequence[PastJob], words: str = "", asset: str = "") -> Tally:
        counts = Counter(cause for job in jobs for cause in job.causes)
        latest = sorted(jobs, key=lambda job: -job.row.minute)[:_MOST_SESSIONS]
        return Tally(
            total=len(jobs),
            counts={c: counts[c] for c in [*filter(counts.get, causes)][:_MOST_CAUSES]},
            sessions=tuple(job.row.session[:SHORTEST_ID] for job in latest),
            is_sample=past.is_sample,
            words=words,
            asset=asset,
        )

    for words, jobs in _telling_phrases(past, complaint, causes[:_MOST_CAUSES]):
        yield tally(jobs, words=words)
    if own := [job for job in past.jobs if past.asset_key and job.row.asset_key == past.asset_key]:
        yield tally(own, asset=one_line(asset))
    if past.typical:
        yield tally(past.jobs[: past.typical])


def _telling_phrases(
    past: Recalled, complaint: str, causes: Sequence[str]
) -> list[tuple[str, list[PastJob]]]:
    said = dict(_jobs_by_phrase(past.jobs, complaint))
    counts = {words: Counter(c for job in jobs for c in job.causes) for words, jobs in said.items()}
    usual = Counter(cause for job in past.jobs[: past.typical] for cause in job.causes)

    def worth(words: str, cause: str) -> float:
        count, total = counts[words][cause], len(said[words])
        lift = count / total / ((usual[cause] + 0.5) / (past.typical + 1))
        is_whole = words == whole and total >= _ENOUGH_FOR_THE_WHOLE
        if count and is_whole:
            return math.inf
        # A share that rests on few jobs counts for less.
        return count / (total + 3) if lift > _LIFT or (count and words == whole) else 0.0

    whole, chosen = next(_phrases(complaint), ""), list[str]()
    for cause in causes:
        best = max(said, key=lambda words: worth(words, cause), default="")
        if best and worth(best, cause) and not any(worth(words, cause) for words in chosen):
            chosen.append(best)
    return [(words, said[words]) for words in chosen[:_MOST_PHRASES]]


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
    whole = {term.word: term.only_with for term in Query(complaint, vocabulary).terms}
    found: dict[tuple[str, ...], tuple[str, Query]] = {}
    for phrase in _phrases(complaint):
        query = Query(phrase, vocabulary)
        key = tuple(term.word for term in query.terms)
        is_faithful = all(whole.get(term.word) == term.only_with for term in query.terms)
        if is_faithful and not query.is_vague and (key not in found or key != tuple(whole)):
            found[key] = phrase, query
    return dict(found.values())


def _jobs_by_phrase(jobs: Sequence[PastJob], complaint: str) -> Iterator[tuple[str, list[PastJob]]]:
    """Those that have all its words."""
    words = [frozenset(job.row.words.split()) for job in jobs]
    holders: dict[str, set[int]] = {}
    for phrase, query in _queries(complaint, Vocabulary(frozenset[str]().union(*words))).items():
        for term in query.terms:
            if term.word not in holders:
                near = (n for n, own in enumerate(words) if not own.isdisjoint(term.forms))
                holders[term.word] = {n for n in near if term.is_in(words[n])}
        if found := set.intersection(*(holders[term.word] for term in query.terms)):
            yield phrase, [jobs[n] for n in sorted(found)]


def named_in(complaint: str, texts: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """For the likeliest causes, the words of the complaint that their own texts have."""
    words = {cause: {*" ".join(texts[cause]).split()} for cause in [*texts][:_MOST_CAUSES]}
    vocabulary = Vocabulary(set[str]().union(*words.values()))
    queries = _queries(complaint, vocabulary)
    named = {}
    for cause, own in words.items():
        if phrase := next((each for each, query in queries.items() if query.share(own) == 1), ""):
            named[cause] = phrase
    return named
