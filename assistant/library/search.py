"""Searching many trees at once for a complaint or a fault code.

docs/reference/method.md gives the method.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from assistant.library.summaries import TreeSummary
from assistant.search.query import Query, Term, Vocabulary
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

    tree: TreeSummary
    symptom: str | None
    label: str


@dataclass(frozen=True)
class _Findable:
    """`context` is a symptom's tree's title; for a whole tree, the labels of its events."""

    tree: TreeSummary
    symptom: str | None
    label: Text
    words: frozenset[str]
    context: frozenset[str]
    codes: Iterable[str]


class SearchIndex:
    def __init__(self, trees: Iterable[TreeSummary]) -> None:
        self._items: list[_Findable] = []
        self._words_by_tree: list[frozenset[str]] = []
        for tree in trees:
            title, others = frozenset(tree.words.split()), frozenset(tree.other_words.split())
            items = [_Findable(tree, None, tree.label or tree.name, title, others, tree.codes)]
            items += (
                _Findable(tree, node, label, frozenset(words.split()), title, codes)
                for node, label, words, codes in tree.topics
            )
            self._items += items
            self._words_by_tree.append(others.union(*(item.words for item in items)))
        self._vocabulary = Vocabulary(set[str]().union(*self._words_by_tree))

    def find(self, text: str, limit: int | None = None) -> list[Hit]:
        """The best first. Equal ones are in the order of the trees."""
        query = Query(text, self._vocabulary)
        worths = [term.weight * self._rarity(term) for term in query.terms]
        scored = [(_score(query, worths, item), item) for item in self._items]
        least = _WORTH_SHOWING * max((score for score, _ in scored), default=0)
        kept = sorted((each for each in scored if each[0] > least), key=lambda each: -each[0])
        return [
            Hit(item.tree, item.symptom, one_line(localised(item.label)))
            for _, item in kept[:limit]
        ]

    def _rarity(self, term: Term) -> float:
        """A word that few trees hold tells more."""
        best = max(term.forms.values(), default=0)
        likeliest = {word for word, fit in term.forms.items() if fit > 0.9 * best}
        holding = sum(not likeliest.isdisjoint(words) for words in self._words_by_tree)
        return 1 + math.log(len(self._words_by_tree) / holding) / 4 if holding else 0.0


def _score(query: Query, worths: list[float], item: _Findable) -> float:
    for_code = 0.0 if query.codes.isdisjoint(item.codes) else _FOR_A_CODE
    if not for_code and not _is_candidate(query, item):
        return 0.0
    in_context = _IN_TITLE if item.symptom else _ELSEWHERE
    fit = sum(
        worth * max(term.fit(item.words), in_context * term.fit(item.context))
        for worth, term in zip(worths, query.terms, strict=True)
    )
    return for_code + fit * (1 + _FOR_BREVITY * query.covered(item.words))


def _is_candidate(query: Query, item: _Findable) -> bool:
    """A symptom needs a word of its own; a whole tree may have them in any of its labels."""
    if not query.forms.isdisjoint(item.words) and query.matched(item.words):
        return True
    return item.symptom is None and bool(query.matched(item.context))
