"""Text as the words that a search compares, in any language, and fault codes however written."""

import re
from functools import lru_cache

from assistant.support.text import unaccented

# Every way to say that something does not happen comes to this one word.
NOT = "not"

_UNSPACED = "\u3040-\u30ff\u3400-\u9fff"
# Such wide ranges are slow to compile, so that waits for the first use.
_WORD = rf"([{_UNSPACED}]+)|[^\W_{_UNSPACED}]+"
_NEGATION = re.compile(
    r"\b(?:\w+n['’`]t|(?:wo|ca|do|does|did|is|are)nt|cannot|no|never|without|unable to"
    r"|fail(?:s|ed|ing|ure)? to|nicht|keine?[mnrs]?|pas|sans|sin)\b"
)
_CHINESE_NEGATION = re.compile("[不无没未]")
_CHINESE_FILLER = "的了吗呢啊是很太"
_FILLER_WORDS = (
    "a an the is are was were be been has have had do does did will would can it its my our this "
    "that of to in at by for from with and or but when while there i we very too any "
    "der die das ist und ein eine le la les de du des est et un une ne l d el los las es y se del"
)
_FILLERS = frozenset(_FILLER_WORDS.split())


def words_of(text: str) -> list[str]:
    """Each word once. Chinese has no spaces, so its words are characters, and pairs of them."""
    words: list[str] = []
    for found in re.finditer(_WORD, _NEGATION.sub(f" {NOT} ", unaccented(text))):
        if run := found[1]:
            words += [NOT] * bool(_CHINESE_NEGATION.search(run))
            words += (sign for sign in run if sign not in _CHINESE_FILLER + "不无没未")
            words += (run[start : start + 2] for start in range(len(run) - 1))
        else:
            words.append(found[0])
    telling = [word for word in words if word not in _FILLERS]
    return list(dict.fromkeys(telling or words))


@lru_cache(maxsize=20_000)
def stem_of(word: str) -> str:
    from snowballstemmer.english_stemmer import EnglishStemmer

    return str(EnglishStemmer().stemWord(word))


def is_unspaced(word: str) -> bool:
    return "\u3040" <= word[0] <= "\u9fff"


def code_key(code: str) -> str:
    """What `E07`, `e-07` and `E7` share."""
    parts = re.findall(r"\d+|[^\W\d_]+", unaccented(code))
    key = ""
    for part in parts:
        is_number = part.isdigit()
        key += "-" * (is_number and key[-1:].isdigit())
        key += (part.lstrip("0") or "0") if is_number else part
    return key or code.strip()


def codes_of(text: str) -> set[str]:
    """The keys of whatever in a text may be a code: all of it, a word, or two neighbours."""
    pieces = [piece for piece in re.split(rf"[\s,;，；{_UNSPACED}]+", text) if piece]
    pairs = (" ".join(pieces[start : start + 2]) for start in range(len(pieces) - 1))
    telling = (piece for piece in pieces if piece.lower() not in _FILLERS)
    return set(map(code_key, (text, *telling, *pairs)))


def code_marks(text: str) -> list[str]:
    """For each word with letters and digits, a mark that `E04` and `e-4` share, and `E41` lacks."""
    words = re.findall(r"\b[^\W\d_]{1,4}-?\d{1,6}\b", text[:1000])
    return [f"<{code_key(word)}>" for word in words]
