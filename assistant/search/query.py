"""What someone typed, and how well it fits a set of words. It forgives endings and a typo."""

from collections.abc import Collection, Set
from dataclasses import dataclass

from assistant.search.words import NOT, codes_of, is_unspaced, stem_of, words_of

_LONGEST = 300
_MOST_TERMS = 60

# How well a word stands for the one typed.
_SAME, _SAME_STEM, _TYPO, _BEGINNING, _INSIDE = 1.0, 0.95, 0.8, 0.7, 0.5
# A word that exists as typed is seldom a typo for another.
_UNLIKELY_TYPO = 0.3
# The weight of a word that says little alone.
_SLIGHT = 0.4


@dataclass(frozen=True)
class Term:
    """A typed word. `forms` are the known words that may be meant, each with how well it fits."""

    weight: float
    forms: dict[str, float]

    def fit(self, words: Set[str]) -> float:
        return max((self.forms[word] for word in self.forms.keys() & words), default=0.0)


class Query:
    def __init__(self, text: str, known_words: Collection[str]) -> None:
        text = text[:_LONGEST]
        self.words = words_of(text)[:_MOST_TERMS]
        self.codes = codes_of(text)
        alone = len(self.words) == 1
        self.terms = [
            Term(1.0 if alone else _weight(word), _forms(word, known_words)) for word in self.words
        ]
        self.forms = {form for term in self.terms for form in term.forms}

    def matched(self, words: Set[str]) -> float:
        """The weight of the typed words that are among these. One slight word is no match."""
        weight = sum(term.weight for term in self.terms if term.fit(words) > _UNLIKELY_TYPO)
        return weight if weight > _SLIGHT else 0.0

    def share(self, words: Set[str]) -> float:
        """How much of what was typed is among these words, from 0 to 1."""
        return self.matched(words) / sum(term.weight for term in self.terms) if self.terms else 0.0

    def fit(self, words: Set[str]) -> float:
        return round(sum(term.weight * term.fit(words) for term in self.terms), 6)

    def covered(self, words: Set[str]) -> float:
        """How much of these words was typed, from 0 to 1."""
        return len(self.forms & words) / len(words) if words else 0.0


def _weight(word: str) -> float:
    return _SLIGHT if word == NOT or (len(word) == 1 and is_unspaced(word)) else 1.0


def _forms(typed: str, known_words: Collection[str]) -> dict[str, float]:
    """Figures are taken at their word: E07 is no typo for E01."""
    known = typed in known_words
    forms = {typed: _SAME} if known else {}
    if len(typed) < 3 or typed == NOT or not typed.isalpha():
        return forms
    stem = stem_of(typed)
    for word in known_words:
        if word.startswith(stem[:2]) and word not in (typed, NOT):
            if fit := _kinship(typed, stem, word):
                forms[word] = fit
        elif len(typed) > 4 and typed in word:
            forms.setdefault(word, _INSIDE)
    exists = any(fit >= _SAME_STEM for fit in forms.values())
    for word in _near(typed, known_words):
        forms[word] = max(forms.get(word, 0), _UNLIKELY_TYPO if exists else _TYPO)
    return forms


def _kinship(typed: str, stem: str, word: str) -> float:
    if word[:3] != typed[:3] and len(stem) > 3:
        return 0.0
    other = stem_of(word)
    if other == stem:
        return _SAME_STEM
    shorter, longer = sorted((stem, other), key=len)
    begins = word.startswith(typed) or (len(shorter) > 3 and longer.startswith(shorter))
    return _BEGINNING if begins else 0.0


def _near(typed: str, known_words: Collection[str]) -> list[str]:
    """The words that one slip would give, or two in a long word; whatever their endings."""
    from rapidfuzz.distance import OSA
    from rapidfuzz.process import extract

    most = 2 if len(typed) > 8 else 1
    candidates = extract(typed, known_words, scorer=OSA.distance, score_cutoff=most + 3, limit=None)
    near = []
    for word, slips, _ in candidates:
        if len(word) < 4 or not word.isalpha() or (len(typed) < 4 and len(word) > 4):
            continue
        has_ending = word[0] == typed[0] and len(typed) > 4
        if slips <= most or (has_ending and OSA.distance(stem_of(typed), stem_of(word)) <= 1):
            near.append(word)
    return near
