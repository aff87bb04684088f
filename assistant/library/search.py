"""Searching many trees at once for a complaint, a fault code or a cause.

docs/reference/method.md gives the method.
"""

import math
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from assistant.library.summaries import TreeSummary
from assistant.search.query import Query, Term, Vocabulary
from assistant.search.words import NOT, TROUBLE, words_of
from assistant.support.text import Text, localised, name_key, one_line

if TYPE_CHECKING:
    from assistant.assets.finding import Asset

# What a word is worth where it is not in the label itself.
_IN_TITLE, _ELSEWHERE = 0.7, 0.35
# What a cause is worth beside a symptom: a complaint is seldom a diagnosis.
_CAUSE = 0.6
# Of two labels that hold the words, the one with fewer others comes first.
_FOR_BREVITY = 0.15
_FOR_A_CODE = 1000.0
# What it is worth beside a label with every word, if all like jobs led to one symptom.
_FOR_THE_PAST = 1.2
_WORTH_SHOWING = 0.3  # Of the best score.
_MOST_CAUSES = 5


@dataclass(frozen=True)
class Hit:
    """With neither `symptom` nor `cause`, it is the whole tree. A `cause` is only suspected."""

    tree: TreeSummary
    symptom: str | None
    label: str
    cause: str | None = None
    # How many like jobs led to it.
    jobs: int = 0
    score: float = 0.0


class Lookup(NamedTuple):
    """`asset` was named among the words, or given beside them; the `complaint` is the rest."""

    asset: "Asset | None"
    complaint: str
    hits: list[Hit]
    # Other assets that the words may mean: those that go before the hits, and those after.
    before: Sequence["Asset"] = ()
    after: Sequence["Asset"] = ()
    # Whether the words may be the name of a new asset.
    is_new: bool = False

    def complaint_for(self, hit: Hit) -> str:
        """Words that only name a tree are no complaint, and nor is half a word of a label."""
        typed, label = words_of(self.complaint), words_of(hit.label)
        is_a_name = any(
            name_key(self.complaint) in name_key(n) for n in (hit.tree.name, hit.tree.title)
        )
        is_a_trouble = any(word == NOT or word[0] == TROUBLE for word in typed)
        is_unfinished = name_key(self.complaint) in name_key(hit.label) and not {*typed} <= {*label}
        return "" if is_unfinished or (is_a_name and not is_a_trouble) else self.complaint


class Lead(NamedTuple):
    """Where like jobs led: how many, and how strongly that speaks, from 0 to 1."""

    jobs: int
    strength: float


# By a tree's name and a symptom; or None for the whole tree.
Leads = Mapping[tuple[str, str | None], Lead]


class _Findable(NamedTuple):
    """`context` is its tree's title; for a whole tree, the description."""

    tree: TreeSummary
    symptom: str | None
    cause: str | None
    label: Text
    words: frozenset[str]
    context: frozenset[str]
    codes: Iterable[str] = ()

    @property
    def is_whole(self) -> bool:
        return not (self.symptom or self.cause)


class SearchIndex:
    def __init__(self, trees: Iterable[TreeSummary]) -> None:
        self._items: list[_Findable] = []
        self._words_by_tree: list[frozenset[str]] = []
        for tree in trees:
            self._items += (items := list(_findables(tree)))
            self._words_by_tree.append(items[0].context.union(*(item.words for item in items)))
        self._vocabulary = Vocabulary(set[str]().union(*self._words_by_tree))

    def find(self, text: str, leads: Leads, among: Container[str] | None = None) -> list[Hit]:
        """The best first, equal ones in the trees' order. `among` names the trees to keep to."""
        query = Query(text, self._vocabulary)
        worths = [term.weight * self._rarity(term) for term in query.terms]
        for_the_past, hits = _FOR_THE_PAST * sum(worths), []
        for item in self._items:
            if among is None or item.tree.name in among:
                lead = None if item.cause else leads.get((item.tree.name, item.symptom))
                jobs, strength = lead or (0, 0.0)
                if score := _score(query, worths, item) + for_the_past * strength:
                    label = one_line(localised(item.label))
                    hits.append(Hit(item.tree, item.symptom, label, item.cause, jobs, score))
        hits.sort(key=lambda hit: -hit.score)
        surplus = {id(hit) for hit in [hit for hit in hits if hit.cause][_MOST_CAUSES:]}
        worth_showing = (hit for hit in hits if hit.score > _WORTH_SHOWING * hits[0].score)
        return [hit for hit in worth_showing if id(hit) not in surplus]

    def _rarity(self, term: Term) -> float:
        """A word that few trees hold tells more."""
        best = max(term.forms.values(), default=0)
        likeliest = {word for word, fit in term.forms.items() if fit > 0.9 * best}
        holding = sum(not likeliest.isdisjoint(words) for words in self._words_by_tree)
        return 1 + math.log(len(self._words_by_tree) / (holding or 1) or 1) / 4


def _findables(tree: TreeSummary) -> Iterator[_Findable]:
    """The whole tree comes first."""
    title, others = frozenset(tree.words.split()), frozenset(tree.other_words.split())
    yield _Findable(tree, None, None, tree.label or tree.name, title, others, tree.codes)
    for node, label, words, codes in tree.topics:
        yield _Findable(tree, node, None, label, frozenset(words.split()), title, codes)
    for node, label, words, _ in tree.causes:
        yield _Findable(tree, None, node, label, frozenset(words.split()), title)


def _score(query: Query, worths: list[float], item: _Findable) -> float:
    for_code = 0.0 if query.codes.isdisjoint(item.codes) else _FOR_A_CODE
    if not for_code and not _is_candidate(query, item):
        return 0.0
    in_context = _ELSEWHERE if item.is_whole else _IN_TITLE
    fit = sum(
        worth * max(term.fit(item.words), in_context * term.fit(item.context))
        for worth, term in zip(worths, query.terms, strict=True)
    )
    fit *= _CAUSE if item.cause else 1
    return for_code + fit * (1 + _FOR_BREVITY * query.covered(item.words))


def _is_candidate(query: Query, item: _Findable) -> bool:
    """A symptom or a cause needs a word of its own. A whole tree may have them anywhere.

    The same trouble is enough for a symptom, but half of all causes are stuck or blocked.
    """
    if query.is_about(item.words, item.context) or (
        not item.cause and query.has_trouble_of(item.words)
    ):
        return True
    return (
        item.is_whole
        and not query.forms.isdisjoint(item.context)
        and query.share(item.words | item.context) == 1
    )
