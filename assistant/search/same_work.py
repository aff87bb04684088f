"""Which descriptions of work mean the same: "R&R gasket", "Removed & replaced #2 gaskit"."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from typing import NamedTuple

from assistant.search.repair_words import DEED_WORDS, LONGEST, Clause, as_one_clause, clauses_of
from assistant.search.rewording import Likeness, likeness
from assistant.search.words import CHATTER, is_plain, is_unspaced, stem_of, words_in
from assistant.support.text import capitalised, letters_key, unaccented

# Where it goes on to say where, with what, or by which book.
_TAIL = r"(?<=\w) (?:(?:on|at|in|for|from|with|per|iaw|as|by|using|after|[ps]/?n)\b|w/)[^,;.&]*"
_SIDE = r"left|right|[lr]/?h|[\d./]+ (?:lbs?|oz|l|kg|qts?|uf)|\S*\d\S*"
_IN_VAIN = r"\bstill\b|\bno (?:change|difference|help|joy|better)|n[o'’]t (?:help|fix|cure)|仍|无效"
_NOT_YET = r"\b(?:not|needs?|needed|requires?|recommend\w*|awaiting|ordered|to be|will|should)\b"
_PENDING = r"\b(?:needs?|needed|required?|requires|recommend\w*|awaiting|order(?:ed)?)\b|[未待需]"
_ASIDES = (
    "left right lh rh l r h cyl no number old level of de lb lbs oz uf mfd mm v "
    "done complete completed see note notes above ops op job work"
)
_SHORT_FORMS = {
    "removed": "rem rmvd remd remove removing",
    "replaced": "rep rpl rplc rr repld inst instl instld cambio cambiado reemplazo reemplazado "
    "getauscht ersetzt erneuert remplace vervangen",
}
_LONG_VERBS = sorted(verb for verb in {*DEED_WORDS, "removed"} if len(verb) > 6)
# A wording with further words stands by itself, if it is not so many times rarer.
_RARER = 8
_MOST_COMPARED = 60


class Work(NamedTuple):
    """`name` is the part's words as stems. The last says what kind of thing it is."""

    deed: str
    name: tuple[str, ...]


def works_of(texts: Iterable[str]) -> dict[str, Work]:
    """Texts that mean the same get the same. Which those are depends on how common each is.

    One that tells of no fix is left out: "See notes", "Bearing ordered", "Cleaned, still noisy".
    """
    counts = Counter(texts)
    own = {text: work for text in counts if (work := _work(text))}
    fixes = [text for text in counts.elements() if text in own]
    spelt = _spellings(Counter(word for text in fixes for word in own[text].name))
    own = {t: Work(deed, tuple(map(spelt.__getitem__, name))) for t, (deed, name) in own.items()}
    joined = _joined(Counter(own[text] for text in fixes))
    return {text: joined[work] for text, work in own.items()}


def wording_for(texts: Iterable[str]) -> str:
    """The commonest; without a side or a number in which the others differ from it."""
    spellings = defaultdict(list)
    for text in filter(None, texts):
        spellings[text.casefold()].append(text)
    fixes = {key: own for key, own in spellings.items() if _work(own[0])} or spellings
    [text, *_] = max(fixes.values(), key=lambda own: (len(own), -len(own[0])), default=[""])

    def kept(found: re.Match[str]) -> str:
        word = letters_key(found[1])
        return found[0] if all(word in letters_key(other) for other in fixes) else ""

    return re.sub(rf"(?i) ({_SIDE})(?<![,.])(?![^\s,.])", kept, text)


def cause_in_work(text: str) -> str:
    """A name for what was wrong, for a person to put right: "Gasket" from "R&R gasket"."""
    name, words = (_work(text) or Work("", ())).name, text
    found = (piece for piece in re.split("[,;.，；。]| - ", text) if _describes(piece, name))
    if name and all(map(is_unspaced, name)):
        words = "".join(name)
    elif name:
        own = (word for word in re.findall(r"[^\W_]+", text) if _describes(word, name))
        words = " ".join(dict.fromkeys(own)) or text
    words = next(found, words).strip()
    return capitalised(words.lower() if text.isupper() else words)


def _describes(text: str, name: tuple[str, ...]) -> bool:
    clause = as_one_clause(text)
    return not clause.deeds and not set(_name(clause)).isdisjoint(name)


@lru_cache(maxsize=4096)
def _work(text: str) -> Work | None:
    """The first thing that was done, and not in vain."""
    plain = re.sub("[a-z]{2,}", _put_right, unaccented(text[:LONGEST]).replace("r+r", "r&r"))
    plain = re.sub(r"(?<=\b[a-z])-(?=\d)", "", re.sub(_TAIL, "", plain))
    before, *after = re.split(f"(?:{_IN_VAIN})[^,;.，；。]*", plain)
    said = _undone().sub(" ", after[-1] if after else before)
    clauses = clauses_of(_turn().sub(r"\1, ", said))
    if (done := next((n for n, clause in enumerate(clauses) if clause.deeds), None)) is None:
        is_a_look = all({"look", "sound", "doubt"} & each.others for each in clauses if each.name)
        name = next(filter(None, map(_name, clauses)), ())
        is_no_fix = said != plain or is_a_look or re.search(_PENDING, plain)
        return Work("", name) if name and not is_no_fix else None
    nearest = (clauses[done], *reversed(clauses[:done]), *clauses[done + 1 :])
    deeds = clauses[done].deeds
    name = next(filter(None, map(_name, nearest)), ())
    return Work("replace" if "replace" in deeds else min(deeds), name)


@cache
def _undone() -> re.Pattern[str]:
    """A deed that is denied, or is yet to come."""
    spaced = "|".join(sorted(filter(str.isascii, DEED_WORDS)))
    unspaced = "|".join(sorted(filter(is_unspaced, DEED_WORDS), key=len, reverse=True))
    return re.compile(
        rf"{_NOT_YET} (?:(?:been|yet|be|a) )?(?:{spaced})\b|[未待需]要?(?:{unspaced})"
        rf"|\b(?:new|replacement)\b(?=[^,;.]* (?:{_PENDING}))"
    )


@cache
def _turn() -> re.Pattern[str]:
    """Where a text with no commas goes on from the trouble to the work."""
    return re.compile(r"(\b(?:not|no) [^,;.]*?) (?=(?:replaced|changed|cleaned|fitted) \w)")


def _name(clause: Clause) -> tuple[str, ...]:
    words = tuple(_usual(word) for word in clause.name if word not in _asides())
    return words or tuple(sorted(tag for tag in clause.tags if not tag[0].isdigit()))


@cache
def _asides() -> set[str]:
    return set(map(stem_of, (*_ASIDES.split(), *CHATTER)))


@lru_cache(maxsize=4096)
def _usual(stem: str) -> str:
    """A tire is a tyre."""
    meanings = (m for word in words_in(stem) for m in word.meanings if is_plain(m))
    return stem if is_unspaced(stem) else stem_of(next(meanings, stem))


def _put_right(found: re.Match[str]) -> str:
    return _verb_meant(found[0])


@lru_cache(maxsize=4096)
def _verb_meant(word: str) -> str:
    """A mistyped verb would be taken for the part's name."""
    from rapidfuzz.distance import OSA
    from rapidfuzz.process import extractOne

    for verb, forms in _SHORT_FORMS.items():
        if word in forms.split():
            return verb
    # A cleaner and an adjuster are things.
    if len(word) < 6 or word in DEED_WORDS or word.endswith(("er", "or")):
        return word
    near = extractOne(word, _LONG_VERBS, scorer=OSA.distance, score_cutoff=1)
    return near[0] if near else word


def _spellings(counts: Counter[str]) -> dict[str, str]:
    """For each word, itself; or one as common that is the same but for a slip or a short form."""
    spelt: dict[str, str] = {}
    common: list[str] = []
    for word, _ in counts.most_common():
        spelt[word] = next((each for each in common if _are_one(word, each)), word)
        common += [word] * (spelt[word] == word and len(common) < _MOST_COMPARED)
    return spelt


def _are_one(one: str, other: str) -> bool:
    short, full = sorted((one, other), key=len)
    if short[:1] != full[:1]:
        return short == full[1:] and len(short) > 4
    if len(short) < 3 or not (short + full).isalpha():
        return False
    if full.startswith(short) or short == full[0] + re.sub("[aeiou]", "", full[1:]):
        return True
    return len(full) - len(short) < 2 and likeness(short, full) >= Likeness.PLAUSIBLE


def _joined(counts: Counter[Work]) -> Mapping[Work, Work]:
    """Each goes with the first commoner one that it fits."""
    joined: dict[Work, Work] = {}
    heads: list[Work] = []
    # Those that tell of no deed come last, to go with whatever was done to their part.
    for work in sorted(counts, key=lambda each: (not each.deed, -counts[each])):
        alike = (h for h in heads if h.name and work.name and work.deed in (h.deed, ""))
        joined[work] = next((head for head in alike if _fits(work, head, counts)), work)
        heads += [work] * (joined[work] == work and len(heads) < _MOST_COMPARED)
    return joined


def _fits(work: Work, head: Work, counts: Counter[Work]) -> bool:
    """A "gasket" is the "intake gasket" if there is no other kind. A rare wording with more words
    is the common one that it holds.
    """
    ours, theirs = set(work.name), set(head.name)
    if ours == theirs or (theirs < ours and counts[head] >= _RARER * counts[work]):
        return True
    wide, narrow = (work, head) if ours < theirs else (head, work)
    if not _is_a_kind_of(narrow, wide):
        return False
    kinds = (set(w.name) for w in counts if w.deed == head.deed and _is_a_kind_of(w, wide))
    return all(kind <= set(narrow.name) or kind > set(narrow.name) for kind in kinds)


def _is_a_kind_of(narrow: Work, wide: Work) -> bool:
    """A pump seal is a seal, and no pump."""
    size = len(wide.name) if is_unspaced(wide.name[0]) else 1
    return set(narrow.name) > set(wide.name) and narrow.name[-size:] == wide.name[-size:]
