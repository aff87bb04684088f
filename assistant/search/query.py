"""What someone typed, and how well it fits a set of words.

It forgives endings and a typo, and takes other words for the same thing.
"""

from collections.abc import Collection, Set
from dataclasses import dataclass
from functools import cache

from assistant.search import workshop
from assistant.search.repair_words import STATE_WORDS
from assistant.search.words import (
    CHATTER,
    NOT,
    TROUBLE,
    VAGUE,
    Word,
    codes_of,
    denial_of,
    is_plain,
    is_unspaced,
    stem_of,
    words_in,
)

LONGEST = 300
_MOST_TERMS = 60

# How well a word stands for the one typed.
_SAME, _SAME_STEM, _SAME_MEANING, _TYPO, _BEGINNING, _INSIDE = 1.0, 0.95, 0.94, 0.8, 0.7, 0.5
# A word that exists as typed is seldom a typo for another.
_UNLIKELY_TYPO = 0.3
# "No lights" says little for "lights on".
_DENIED_IN_ONE = 0.5
# The weight of a word that says little alone.
_SLIGHT = 0.4
# More than this share of what was typed, or of a label, makes a match.
_ENOUGH = 0.5
# A word that no text has counts for this much against a match: it may only be a colleague's name.
_UNKNOWN = 0.6


class Vocabulary:
    """The words of the texts that are searched."""

    def __init__(self, words: Set[str]) -> None:
        self.words = words
        self.forms_of = cache(lambda typed: _forms(typed, words))


@dataclass(frozen=True)
class Term:
    """A typed word. `forms` are the known words that may be meant, each with how well it fits.

    With `only_with`, they count only in a text that has one of these meanings too.
    """

    word: str
    weight: float
    forms: dict[str, float]
    only_with: frozenset[str] = frozenset()
    # Whether it follows a "not". A word that was typed alone says neither.
    is_denied: bool | None = None
    # Whether it says how a thing is, and not which: "blocked".
    is_a_state: bool = False

    def fit(self, words: Set[str]) -> float:
        if self.only_with and self.only_with.isdisjoint(words):
            return 0.0
        fit = max((self.forms[word] for word in self.forms.keys() & words), default=0.0)
        if not fit or self.is_denied in (None, denial_of(self.word) in words) or "low" in words:
            return fit
        return fit * _DENIED_IN_ONE

    def is_in(self, words: Set[str]) -> bool:
        return self.fit(words) > _UNLIKELY_TYPO

    def is_surely_in(self, words: Set[str]) -> bool:
        """A short word has too many neighbours to be taken for a typo: flat, flap, float."""
        return self.fit(words) >= (_TYPO if len(self.word) > 5 else _SAME_MEANING)

    def is_said_in(self, words: Set[str]) -> bool:
        """Whether they have this very word but for its ending; or the one that it is a typo of."""
        fit = self.fit(words)
        if max(self.forms.values(), default=0) > _TYPO:
            return fit >= _SAME_STEM
        return self.is_surely_in(words) and any(map(is_plain, self.forms.keys() & words))

    @property
    def is_slight(self) -> bool:
        return self.weight <= _SLIGHT

    @property
    def weight_if_lacking(self) -> float:
        """To lack a "not" is to say the opposite."""
        return 1.0 if self.word == NOT else self.weight * (1 if self.forms else _UNKNOWN)


class Query:
    def __init__(self, text: str, vocabulary: Vocabulary) -> None:
        text = text[:LONGEST]
        words = list({word.text: word for word in words_in(text)}.values())[:_MOST_TERMS]
        self.codes = codes_of(text)
        terms = (_term(word, vocabulary, is_alone=len(words) == 1) for word in words)
        # Two Chinese characters that no text has together are the end of a word and the next.
        self.terms = [t for t in terms if t.forms or not (is_unspaced(t.word) and t.word[1:])]
        self.forms = {form for term in self.terms for form in term.forms}
        said = {each for word in words for each in (word.text, *word.meanings)}
        pairs = (way for pair in workshop.OPPOSITES for way in (pair, pair[::-1]))
        self._opposites = [
            (one, other) for one, other in pairs if one in said and other not in said
        ]
        self._troubles = {form for form in self.forms if form[0] == TROUBLE}

    @property
    def is_vague(self) -> bool:
        """Whether it says too little to tell one trouble from another."""
        telling = (term for term in self.terms if term.word not in VAGUE and not term.is_a_state)
        return not (any(telling) or self._troubles or self.terms[1:])

    def matched(self, words: Set[str]) -> float:
        """The weight of the typed words that are among these. One slight word is no match."""
        weight = sum(term.weight for term in self.terms if term.is_in(words))
        return weight if weight > _SLIGHT else 0.0

    def share(self, words: Set[str]) -> float:
        """How much of what was typed is among these words, from 0 to 1."""
        return self.matched(words) / sum(term.weight for term in self.terms) if self.terms else 0.0

    def fit(self, words: Set[str]) -> float:
        return round(sum(term.weight * term.fit(words) for term in self.terms), 6)

    def covered(self, words: Set[str]) -> float:
        """How much of these words was typed, from 0 to 1."""
        plain = {word for word in words if is_plain(word)}
        troubles = sum(word in self.forms for word in words if word[0] == TROUBLE)
        return min(max(len(self.forms & plain), troubles) / len(plain), 1) if plain else 0.0

    def has_trouble_of(self, words: Set[str]) -> bool:
        return not (self._troubles.isdisjoint(words) or self.contradicts(words))

    def contradicts(self, words: Set[str]) -> bool:
        return any(other in words and one not in words for one, other in self._opposites)

    def only_shares_a_state(self, words: Set[str]) -> bool:
        """As a flat tyre does with a flat battery."""
        things = [term for term in self.terms if not (term.is_a_state or term.is_slight)]
        return bool(things) and self.covered(words) < 1 and not any(t.is_in(words) for t in things)

    def is_about(self, words: Set[str], context: Set[str] = frozenset()) -> bool:
        """Whether a text has most of what was typed, or little else. `context` may help it."""
        if self.forms.isdisjoint(words) or not self.matched(words) or self.contradicts(words):
            return False
        if self.only_shares_a_state(both := words | (context - {NOT})):
            return False
        telling = [term for term in self.terms if term.word not in VAGUE] or self.terms
        found = sum(term.weight * term.fit(both) for term in telling if term.is_in(both))
        against = sum(term.weight_if_lacking for term in self.terms if not term.is_in(both))
        if any(term.fit(words) >= _SAME_MEANING and not term.is_slight for term in self.terms):
            return found > against or self.covered(words) > _ENOUGH
        return found > against / _ENOUGH


def _term(word: Word, vocabulary: Vocabulary, *, is_alone: bool) -> Term:
    text, known = word.text, vocabulary.words
    forms = dict(vocabulary.forms_of(text))
    meanings = word.meanings or [m for form in _mistyped(text, forms) for m in _meanings(form)]
    if meanings or text in CHATTER:  # It is no typo, and "overheat" no form of "over".
        forms = {f: fit for f, fit in forms.items() if fit >= _SAME_STEM or text in f}
    if text == NOT and not word.is_bound and "low" in known:
        forms["low"] = _BEGINNING
    for meaning in filter(known.__contains__, meanings):
        forms[meaning] = max(forms.get(meaning, 0), _SAME_MEANING if word.meanings else _TYPO)
    is_slight = text in VAGUE or (len(text) == 1 and is_unspaced(text))
    troubles = frozenset(each for each in meanings if word.is_bound and each[0] == TROUBLE)
    is_a_state = text in STATE_WORDS or any(each[0] == TROUBLE for each in meanings)
    weight = _SLIGHT if is_slight and not is_alone else 1.0
    return Term(text, weight, forms, troubles, None if is_alone else word.is_denied, is_a_state)


def _mistyped(typed: str, forms: dict[str, float]) -> list[str]:
    """The words of the workshop that it may be a slip for, whether or not a text has them."""
    is_known = any(fit >= _SAME_STEM for fit in forms.values())
    return [] if is_known or len(typed) < 6 or not typed.isalpha() else _near(typed, _troubles())


@cache
def _troubles() -> list[str]:
    ways = (way for said in workshop.TROUBLES.values() for way in said.split(", "))
    return [way for way in ways if way.isalpha() and len(way) > 5]


def _meanings(word: str) -> list[str]:
    return words_in(word)[0].meanings


def _forms(typed: str, known_words: Collection[str]) -> dict[str, float]:
    """Figures are taken at their word: E07 is no typo for E01."""
    known = typed in known_words
    forms = {typed: _SAME} if known else {}
    if len(typed) < 3 or typed == NOT or not typed.isalpha():
        return forms
    stem = stem_of(typed)
    for word in known_words:
        if not is_plain(word):
            continue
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
    is_a_root = len(shorter) > 3 and longer.startswith(shorter) and word not in VAGUE
    begins = word.startswith(typed) or is_a_root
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
