"""Which descriptions of work mean the same: "R&R gasket", "Removed & replaced #2 gaskit"."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from assistant.search.repair_words import DEED_WORDS, LONGEST, Clause, as_one_clause, clauses_of
from assistant.search.rewording import Likeness, likeness
from assistant.search.words import is_unspaced
from assistant.support.text import capitalised, unaccented

# Where it goes on to say where, with what, or by which book.
_TAIL = re.compile(
    r"(?<=\w) (?:(?:on|at|in|for|from|with|per|iaw|as|by|using|after|pn|sn)\b|w/|[ps]/n\b)[^,;.&]*"
)
_ASIDES = frozenset(
    ["left", "right", "lh", "rh", "cyl", "no", "number", "old", "level", "of", "l", "r", "h"]
)
_SHORT_FORMS = {
    **dict.fromkeys(("rem", "rmvd", "remd", "remove", "removing"), "removed"),
    **dict.fromkeys(("rep", "rpl", "rplc", "rr", "repld", "inst", "instl", "instld"), "replaced"),
}
_SPELT_RIGHT = [*DEED_WORDS, "removed"]
# A wording with further words stands by itself, if it is not so many times rarer.
_RARER = 8
_MOST_COMPARED = 60


class Work(NamedTuple):
    """`name` is the part's words as stems. The last says what kind of thing it is."""

    deed: str
    name: tuple[str, ...]


def works_of(texts: Iterable[str]) -> dict[str, Work]:
    """Texts that mean the same get the same. Which those are depends on how common each is."""
    counts = Counter(texts)
    own = {text: _work(text) for text in counts}
    spelt = _spellings(Counter(w for text in counts.elements() for w in own[text].name))
    own = {t: Work(deed, tuple(map(spelt.__getitem__, name))) for t, (deed, name) in own.items()}
    joined = _joined(Counter(own[text] for text in counts.elements()))
    return {text: joined[work] for text, work in own.items()}


def _work(text: str) -> Work:
    """Of the first clause that did something. Its part may stand in a clause before or after."""
    plain = re.sub("[a-z]{2,}", _put_right, unaccented(text[:LONGEST]).replace("r+r", "r&r"))
    clauses = clauses_of(_TAIL.sub("", plain))
    done = next((n for n, clause in enumerate(clauses) if clause.deeds), 0)
    nearest = (*clauses[done : done + 1], *reversed(clauses[:done]), *clauses[done + 1 :])
    name = next(filter(None, map(_name, nearest)), ())
    deeds = clauses[done].deeds if clauses else set()
    deed = "replace" if "replace" in deeds else min(deeds, default="")
    return Work(deed, name or (() if deed else (plain.strip(),)))


def _name(clause: Clause) -> tuple[str, ...]:
    return tuple(word for word in clause.name if word not in _ASIDES) or tuple(sorted(clause.tags))


def _put_right(found: re.Match[str]) -> str:
    """A mistyped verb would be taken for the part's name."""
    from rapidfuzz.distance import OSA
    from rapidfuzz.process import extractOne

    word = found[0]
    if len(word) < 6 or word in DEED_WORDS:
        return _SHORT_FORMS.get(word, word)
    near = extractOne(word, _SPELT_RIGHT, scorer=OSA.distance, score_cutoff=1)
    # A cleaner and a filler are things.
    is_meant = near and len(near[0]) > 6 and not word.endswith(("er", "or"))
    return _SHORT_FORMS.get(word) or (near[0] if near and is_meant else word)


def _spellings(counts: Counter[str]) -> dict[str, str]:
    """For each word, itself; or a commoner one that it is a slip or a short form for."""
    spelt: dict[str, str] = {}
    common: list[str] = []
    for word, count in counts.most_common():
        meant = (each for each in common if counts[each] > count and _stands_for(word, each))
        spelt[word] = next(meant, word)
        common += [word] * (spelt[word] == word and len(common) < _MOST_COMPARED)
    return spelt


def _stands_for(word: str, full: str) -> bool:
    if len(word) < 3 or abs(len(word) - len(full)) > 3 or not (word + full).isalpha():
        return False
    if word == full[1:] and len(word) > 4:
        return True
    is_shortened = word == full[0] + re.sub("[aeiou]", "", full[1:])
    return word[0] == full[0] and (is_shortened or likeness(word, full) >= Likeness.PLAUSIBLE)


def _joined(counts: Counter[Work]) -> Mapping[Work, Work]:
    """A bare "gasket" goes with "intake gasket" if there is no other kind; and a rare wording
    with more words, with the common one that it holds.
    """
    joined: dict[Work, Work] = {}
    heads: list[Work] = []
    for work, count in counts.most_common():
        words = set(work.name)
        alike = [head for head in heads if head.deed == work.deed and words and head.name]
        same = [head for head in alike if set(head.name) == words]
        wider = [h for h in alike if set(h.name) < words and counts[h] >= _RARER * count]
        narrower = [h for h in alike if set(h.name) > words and _is_a_kind_of(h, work)]
        fitting = same or sorted(wider, key=lambda h: -len(h.name)) or narrower * (not narrower[1:])
        joined[work] = next(iter(fitting), work)
        heads += [work] * (not fitting and len(heads) < _MOST_COMPARED)
    return joined


def _is_a_kind_of(narrow: Work, wide: Work) -> bool:
    """A pump seal is a seal, and no pump."""
    size = len(wide.name) if is_unspaced(wide.name[0]) else 1
    return narrow.name[-size:] == wide.name[-size:]


def cause_in_work(text: str) -> str:
    """A name for what was wrong, for a person to put right: "Gasket" from "R&R gasket"."""
    name, kept = _work(text).name, []
    if not all(map(is_unspaced, name or ["a"])):
        for word in re.findall(r"[^\W_]+", text[:LONGEST]):
            own = as_one_clause(word)
            if own.states or not {*own.name, *own.tags}.isdisjoint(name):
                kept.append(word)
    words = " ".join(dict.fromkeys(kept)) or "".join(name) or text
    return capitalised(words.lower() if text.isupper() else words)
