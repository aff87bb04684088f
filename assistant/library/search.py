"""Searching many trees at once for a complaint or a fault code. docs/method.md gives the method."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from assistant.library.summaries import Card
from assistant.search.query import Query, Term
from assistant.support.text import Text, localised, one_line

# What a word is worth where it is not in the label itself.
_IN_TITLE, _ELSEWHERE = 0.7, 0.35
# Of two labels that hold the words, the one with fewer others comes first.
_FOR_BREVITY = 0.15
_FOR_A_CODE = 1000.0
_WORTH_SHOWING = 0.3  # Of the best score.


@dataclass(frozen=True)
class Hit:
    """With no `symptom`, it is the whole tree."""

    card: Card
    symptom: str | None
    label: str


@dataclass(frozen=True)
class _Entry:
    """`context` is a symptom's tree's title; for a whole tree, the labels of its events."""

    card: Card
    symptom: str | None
    label: Text
    words: frozenset[str]
    context: frozenset[str]
    codes: Iterable[str]


class Index:
    def __init__(self, cards: Iterable[Card]) -> None:
        self._entries: list[_Entry] = []
        self._vocabulary: set[str] = set()
        self._trees: list[frozenset[str]] = []
        for card in cards:
            title, others = frozenset(card.words.split()), frozenset(card.other_words.split())
            entries = [_Entry(card, None, card.label or card.name, title, others, card.codes)]
            entries += (
                _Entry(card, node, label, frozenset(words.split()), title, codes)
                for node, label, words, codes in card.topics
            )
            self._entries += entries
            self._trees.append(others.union(*(entry.words for entry in entries)))
        self._vocabulary.update(*self._trees)

    def find(self, text: str, limit: int | None = None) -> list[Hit]:
        """The best first. Equal ones are in the order of the cards."""
        query = Query(text, self._vocabulary)
        worths = [term.weight * self._rarity(term) for term in query.terms]
        scored = [(_score(query, worths, entry), entry) for entry in self._entries]
        least = _WORTH_SHOWING * max((score for score, _ in scored), default=0)
        kept = sorted((each for each in scored if each[0] > least), key=lambda each: -each[0])
        return [
            Hit(entry.card, entry.symptom, one_line(localised(entry.label)))
            for _, entry in kept[:limit]
        ]

    def _rarity(self, term: Term) -> float:
        """A word that few trees hold tells more."""
        best = max(term.forms.values(), default=0)
        likeliest = {word for word, fit in term.forms.items() if fit > 0.9 * best}
        holding = sum(not likeliest.isdisjoint(words) for words in self._trees)
        return 1 + math.log(len(self._trees) / holding) / 4 if holding else 0.0


def _score(query: Query, worths: list[float], entry: _Entry) -> float:
    for_code = 0.0 if query.codes.isdisjoint(entry.codes) else _FOR_A_CODE
    if not for_code and not _is_candidate(query, entry):
        return 0.0
    in_context = _IN_TITLE if entry.symptom else _ELSEWHERE
    fit = sum(
        worth * max(term.fit(entry.words), in_context * term.fit(entry.context))
        for worth, term in zip(worths, query.terms, strict=True)
    )
    return for_code + fit * (1 + _FOR_BREVITY * query.covered(entry.words))


def _is_candidate(query: Query, entry: _Entry) -> bool:
    """A symptom needs a word of its own; a whole tree may have them in any of its labels."""
    if not query.forms.isdisjoint(entry.words) and query.matched(entry.words):
        return True
    return entry.symptom is None and bool(query.matched(entry.context))
