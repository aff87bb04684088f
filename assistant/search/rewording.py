"""Whether two short texts say the same thing, going by their words alone.

A wrong "yes" gives one cause the history of another, and a wrong "perhaps" only costs a question.
So "Belt loose" is not "Bolt loose", and "Pump worn" is not "Pump seal worn".
"""

import re
from collections.abc import Mapping
from enum import IntEnum
from functools import lru_cache

from assistant.search.words import is_unspaced, stem_of
from assistant.support.text import unaccented

_WORD = r"[\u3040-\u30ff\u3400-\u9fff]|(?<!\w)[+−-](?=\d)|[^\W_\u3040-\u9fff]+"
# A single letter may name a phase or a pump, so "a" is not among them.
_IDLE = frozenset(["the", "an", "is", "are", "was", "were", "has", "have", "been", "的", "了"])
_NEGATING = frozenset(["no", "not", "non", "never", "t", "nicht", "kein", "pas", *"不无没未非"])
_SYNONYMS = {
    **dict.fromkeys(("clogged", "plugged", "choked", "blockage"), "blocked"),
    **dict.fromkeys(("defective", "failed", "failure", "fault"), "faulty"),
    **dict.fromkeys(("leakage", "leaky"), "leaking"),
    "dirty": "fouled",
    "jammed": "stuck",
}
_LONGEST = 300
_QUANTITY = re.compile(
    r"(?i)(?<![\w-])(?:\d+(?:[.,]\d+)? ?(?:x|l|ltrs?|litres?|liters?|ml|kg|g|qts?|gal|pcs)"
    r"|x ?\d+)\b"
)


class Likeness(IntEnum):
    NONE = 0
    NEAR = 1  # A person has to say.
    PLAUSIBLE = 2  # The same, if something else speaks for it.
    LIKELY = 3  # The same, unless something else speaks against it.
    PLAIN = 4


@lru_cache(maxsize=100_000)
def _words(text: str) -> tuple[str, ...]:
    found = re.findall(_WORD, unaccented(text[:_LONGEST]))
    return tuple(word for word in found if word not in _IDLE)


@lru_cache(maxsize=100_000)
def _stems(text: str) -> tuple[str, ...]:
    return tuple(stem_of(_SYNONYMS.get(word, word)) for word in _words(text))


@lru_cache(maxsize=100_000)
def gist(text: str) -> str:
    """What "Clogged filters" and "The filter is blocked" share.

    Words may go from one end to the other. Any other order counts: oil in water is not water in
    oil.
    """
    stems = _stems(text)
    turns = [0] if any(map(is_unspaced, stems)) else range(len(stems))
    return " ".join(min((stems[n:] + stems[:n] for n in turns), default=())) or text


def wording_of(cause: str, work: str, complaint: str) -> str:
    """What work orders share that say the same: by the cause, else the work, else the complaint.

    Figures are left out, so that "topped up oil 5L" is "Topped up oil, 2 L".
    """
    text = next((each for each in (cause, work, complaint) if any(map(str.isalnum, each))), "")
    words = _QUANTITY.sub(" ", text[:_LONGEST])
    return gist(words if any(map(str.isalnum, words)) else text) if text else ""


def likeness(one: str, other: str) -> Likeness:
    short, long = sorted((_stems(one), _stems(other)), key=len)
    if gist(one) == gist(other) or (short and "".join(_words(one)) == "".join(_words(other))):
        return Likeness.PLAIN
    if len(short) == len(long):
        words = zip(_words(one), _words(other), strict=True)
        slips = [_slip(*pair) for pair in words if stem_of(pair[0]) != stem_of(pair[1])]
        if 0 < len(slips) <= 2 and min(slips):
            return min(slips)
    elif added := _addition(short, long):
        return added
    shared = len(set(short) & set(long))
    return Likeness.NEAR if shared and 2 * shared >= len(set(long)) else Likeness.NONE


def mistyped(typed: str, texts: Mapping[str, str]) -> str | None:
    """The key of the one text that these words are, but for a slip of the finger."""
    size = len(_words(typed))
    alike = [
        k
        for k, text in texts.items()
        if len(_words(text)) == size and likeness(typed, text) >= Likeness.LIKELY
    ]
    return alike[0] if len(alike) == 1 else None


def _slip(one: str, other: str) -> Likeness:
    """How sure it is that one word is the other, mistyped."""
    from rapidfuzz.distance import OSA

    size = min(len(one), len(other))
    if size < 3 or not (one + other).isalpha() or OSA.distance(one, other, score_cutoff=1) > 1:
        return Likeness.NONE
    if one[0] != other[0]:  # Motor and rotor; locked and blocked.
        return Likeness.NEAR
    is_swap, is_doubling = sorted(one) == sorted(other), _undoubled(one) == _undoubled(other)
    if is_swap or is_doubling:
        return Likeness.PLAIN if size > 3 else Likeness.PLAUSIBLE
    if size >= (7 if len(one) == len(other) else 5):
        return Likeness.LIKELY
    return Likeness.PLAUSIBLE if size > 4 or len(one) != len(other) else Likeness.NEAR


def _undoubled(word: str) -> str:
    return re.sub(r"(.)\1", r"\1", word)


def _addition(short: tuple[str, ...], long: tuple[str, ...]) -> Likeness:
    """Words before or after only say which one, or when. Those within may name another part."""
    added = [word for word in long if word not in short]
    if len(short) < 2 or not set(short) <= set(long):
        return Likeness.NONE
    if len(added) > len(short) or not _NEGATING.isdisjoint(added):
        return Likeness.NEAR
    if short in (long[: len(short)], long[-len(short) :]):
        return Likeness.LIKELY
    names_no_part = len(short) > 2 or not any(map(str.isalpha, added))
    return Likeness.PLAUSIBLE if names_no_part else Likeness.NEAR
