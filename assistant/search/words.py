"""Text as the words that a search compares, in any language, and fault codes however written."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from itertools import pairwise

from assistant.search import workshop
from assistant.support.text import unaccented

# Every way to say that something does not happen comes to this one word.
NOT = "not"
# It begins the meaning of a trouble, so that no word is taken for one.
TROUBLE = "~"
# It marks the start of a word that follows a "not".
_DENIED = "¬"

# Chinese, Japanese and Korean: a sign or two make a word, and no space need end it.
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
# Thai, Lao, Burmese and Khmer: letters, with no spaces between the words.
_RUN_ON = "\u0e01-\u0eff\u1000-\u109f\u1780-\u17ff"
# The vowel signs of India's scripts are no letters to `re`.
_LETTER = rf"[^\W_{_UNSPACED}{_RUN_ON}]|[\u0900-\u0963\u0966-\u0dff]"
# No phrase goes on past one of these. A full stop may end a short form: "hi temp. alarm".
_PAUSES = frozenset(",;!?。、")
_PAUSE = f"[{''.join(sorted(_PAUSES))}]"
# Such wide ranges are slow to compile, so that waits for the first use.
_WORD = rf"([{_UNSPACED}]+)|([{_RUN_ON}]+)|(?:{_LETTER})+|{_PAUSE}"
# What a quotation of a text may begin and end with.
PIECE = rf"[{_UNSPACED}]|[{_RUN_ON}]+|(?:{_LETTER}|(?<=\w)['’./-](?=\w))+"
_PLAIN_WORD = rf"[a-z0-9]+|{_PAUSE}"
# Arabic and Hebrew are written with these or without.
_VOWEL_POINTS = "[\u0591-\u05bd\u05bf-\u05c7\u0640\u064b-\u065f]"
_NEGATION = re.compile(
    r"\b(?:\w+n['’`]t|(?:wo|ca|do|does|did|is|are)nt|cannot|no|never|without|unable to"
    r"|fail(?:s|ed|ing|ure)? to|refuses? to|nicht|keine?[mnrs]?|pas|sans|sin"
    r"|niet|geen|nao|не|нет)\b"
)
_DASH_IN_A_CODE = re.compile(r"\b([a-z]{1,4})-(?=\d{1,6}\b)")
_ERROR_NUMBER = r"(?i)\b(?:error|code|fault|alarm) +(\d{1,6})\b"
_CHINESE_NEGATION = "[不无没未無沒][能法会有]?"
_CHINESE_FILLER = "的了吗呢啊是很太"
_FILLER_WORDS = (
    "a an the is are was were be been has have had do does did will would can it its my our this "
    "that of to in at by for from with and or but when while there i we very too any "
    "der die das ist und ein eine le la les de du des est et un une ne l d el los las es y se del"
)
_FILLERS = frozenset(_FILLER_WORDS.split())
CHATTER = frozenset(workshop.CHATTER.split())
VAGUE = frozenset([NOT, *workshop.VAGUE.split()])
_NAMED_FOR_TROUBLES = frozenset(workshop.NAMED_FOR_TROUBLES.split())
_AS_A_VERB = ("s", "ed", "ing", "y", "stuck")
_GAP, _LONGEST_GAP = "*", 2


@dataclass
class Word:
    """`meanings` are what the workshop's lists make of it, alone or in a phrase."""

    text: str
    meanings: list[str] = field(default_factory=list)
    # Whether it is part of a phrase such as "cut out", and means nothing by itself.
    is_bound: bool = False
    is_denied: bool = False


def words_in(text: str) -> list[Word]:
    """In order. Chinese has no spaces, so its words are characters, and after them their pairs."""
    plain = _DASH_IN_A_CODE.sub(r"\1", _NEGATION.sub(f" {NOT} ", unaccented(text)))
    words, pairs = list[Word](), list[tuple[str, Word, Word]]()
    if plain.isascii():
        words = list(map(Word, re.findall(_PLAIN_WORD, plain)))
    for found in () if words else re.finditer(_WORD, re.sub(_VOWEL_POINTS, "", plain)):
        if found[1]:
            signs = [Word(NOT if no else sign) for no, sign in _signs(found[1])]
            words += (each for each in signs if each.text not in _CHINESE_FILLER)
            pairs += ((_pair(a, b), a, b) for a, b in pairwise(signs))
        elif run := found[2]:
            words += (Word(run[start : start + 3]) for start in range(max(len(run) - 2, 1)))
        else:
            words.append(Word(found[0]))
    for idle in (_FILLERS, CHATTER):
        telling = [word for word in words if word.text not in idle]
        words = telling if any(word.text not in _PAUSES for word in telling) else words
    for phrases in _phrases():
        _explain(words, phrases)
    for before, word in pairwise(words):
        word.is_denied = before.text == NOT and not word.is_bound and word.text not in VAGUE
    words = [word for word in words if word.text not in _PAUSES]
    for word in words:
        if word.text[-1].isdigit() and not word.text.isdigit():  # E04 is E4.
            word.meanings += {code_key(word.text)} - {word.text}
    return words + [Word(pair, [m for m in a.meanings if m in b.meanings]) for pair, a, b in pairs]


def _signs(run: str) -> list[tuple[str, str]]:
    return re.findall(f"({_CHINESE_NEGATION})|(.)", run)


def _pair(first: Word, second: Word) -> str:
    return (first.text + second.text).replace(NOT, "不")


def words_of(text: str) -> list[str]:
    """Each word once, and then each meaning."""
    return _with_meanings(words_in(text))


def _with_meanings(words: Sequence[Word]) -> list[str]:
    meanings = (meaning for word in words for meaning in word.meanings)
    denials = (denial_of(word.text) for word in words if word.is_denied)
    return list(dict.fromkeys([*(word.text for word in words), *meanings, *denials]))


def denial_of(word: str) -> str:
    """What a text has besides the word, if that follows a "not". Endings do not count."""
    return _DENIED + word[:4]


def is_plain(word: str) -> bool:
    """Whether it is a word of the text, and no mark."""
    return word[0] not in (TROUBLE, _DENIED)


def telling_words_of(text: str) -> list[str]:
    """Only those that tell one cause from another: "fan", of "Fan not running"."""
    words = words_in(text)
    own = [word for word in words if not word.is_bound and word.text not in VAGUE] or words
    return _with_meanings(own)


# By each form of its first word: a meaning, and the forms of each further word of its phrase.
_Phrases = dict[str, list[tuple[str, list[set[str]]]]]


@cache
def _phrases() -> tuple[_Phrases, _Phrases]:
    """The troubles come second, since their phrases go by what the other words mean."""
    same = (
        (word, each.replace("-", " "))
        for word, others in workshop.SAME_WORDS.items()
        for each in others.split()
    )
    troubles = workshop.TROUBLES.items()
    ways = ((TROUBLE + name, way) for name, said in troubles for way in said.split(", "))
    tables: tuple[_Phrases, _Phrases] = defaultdict(list), defaultdict(list)
    for table, entries in zip(tables, (same, ways), strict=True):
        for meaning, phrase in entries:
            signs = (NOT if sign == "不" else sign for sign in phrase.replace(" ", ""))
            words = phrase.split() if phrase.isascii() else signs
            first, *rest = (_inflected(word, is_verb=meaning[0] == TROUBLE) for word in words)
            for form in first:
                table[form].append((meaning, rest))
    return tables


def _inflected(word: str, *, is_verb: bool) -> set[str]:
    """Some of these are no English, which does no harm."""
    if not (word.isascii() and word.isalpha()) or word == NOT:
        return {word}
    stems = (word.removesuffix("e"), word + word[-1]) if is_verb else ()
    endings = (stem + ending for stem in stems for ending in ("ed", "ing"))
    return {word, f"{word}s", f"{word}es", *endings}


def _explain(words: Sequence[Word], phrases: _Phrases) -> None:
    for place, word in enumerate(words):
        for spelling in () if word.is_bound else (word.text, *word.meanings):
            for meaning, rest in phrases.get(spelling, ()):
                places = _phrase_at(words, place, rest)
                if places and (meaning[0] != TROUBLE or _is_a_trouble(words, places)):
                    for each in map(words.__getitem__, places):
                        each.meanings += [meaning] * (meaning not in each.meanings)
                        each.is_bound |= bool(rest) and {_GAP} not in rest and each.text.isascii()


def _is_a_trouble(words: Sequence[Word], places: Sequence[int]) -> bool:
    """ "No leak" is none, and nor is a "leak detector". A "leaking valve" is one."""
    first, last = places[0], words[places[-1]]
    following = {word.text for word in words[places[-1] + 1 : places[-1] + 2]}
    is_a_name = not (following.isdisjoint(_NAMED_FOR_TROUBLES) or last.text.endswith(_AS_A_VERB))
    return not is_a_name and (first == 0 or words[first - 1].text != NOT)


def _phrase_at(words: Sequence[Word], place: int, wanted: Sequence[set[str]]) -> list[int]:
    """The places of its words, if the `wanted` ones follow; else none."""
    found, reach = [place], 1
    for forms in wanted:
        if _GAP in forms:
            reach += _LONGEST_GAP
        elif (place := next(_places(words, place + 1, reach, forms), -1)) < 0:
            return []
        else:
            found.append(place)
            reach = 1
    return found


def _places(words: Sequence[Word], start: int, reach: int, forms: set[str]) -> Iterator[int]:
    for place, word in enumerate(words[start : start + reach], start):
        if not word.is_bound and (word.text in forms or not forms.isdisjoint(word.meanings)):
            yield place
        elif word.text == NOT or word.text in _PAUSES:
            return


@lru_cache(maxsize=20_000)
def stem_of(word: str) -> str:
    from snowballstemmer.english_stemmer import EnglishStemmer

    return str(EnglishStemmer().stemWord(word))


def is_unspaced(word: str) -> bool:
    return "\u3040" <= word[0] <= "\u9fff" or "\uac00" <= word[0] <= "\ud7af"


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
    numbered = (f"E{number}" for number in re.findall(_ERROR_NUMBER, text))
    return set(map(code_key, (text, *telling, *pairs, *numbered)))


def code_marks(text: str) -> list[str]:
    """For each word with letters and digits, a mark that `E04` and `e-4` share, and `E41` lacks."""
    words = re.findall(r"\b[^\W\d_]{1,4}-?\d{1,6}\b", text[:1000])
    return [f"<{code_key(word)}>" for word in words]
