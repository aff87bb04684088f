"""Text that may come in several languages: how to show it safely, and when two are the same."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from assistant.support.language import amount, languages_read, tr

Text = str | dict[str, str]

_ESCAPE_SEQUENCE = re.compile(r"(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]")
# Control characters other than tab and line feed, the marks that reverse the direction of
# writing, and the code points that neither UTF-8 nor XML can hold.
_UNPRINTABLE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_FOOTNOTE_MARK = re.compile(r"(?<=\w\w\w)(?:[*†‡¹²³⁴-⁹]+|\[\^\w+\])\.?$")


def localised(text: Text | None) -> str:
    """The text in the chosen language, else in English, else as first given; safe to print."""
    if not text:
        return ""
    if isinstance(text, str):
        return printable(text)
    return printable(
        text[_best_tag(tuple(tag for tag in text if text[tag]) or tuple(text), languages_read())]
    )


@lru_cache(maxsize=1024)
def _best_tag(offered: tuple[str, ...], wanted: tuple[str, ...]) -> str:
    """Within a language, the script counts before the region: `zh-HK` reads `zh-TW`."""
    parts = {tag: tag.replace("_", "-").lower().split("-") for tag in offered}
    for wish in (each.split("-") for each in (*wanted, "en")):
        fits = {
            tag: (own == wish, _is_traditional(own) == _is_traditional(wish), own[1:] == wish[-1:])
            for tag, own in parts.items()
            if own[0] == wish[0]
        }
        if fits:
            return max(fits, key=fits.__getitem__)
    return offered[0]


def _is_traditional(parts: list[str]) -> bool:
    is_so_placed = "hans" not in parts and not {"tw", "hk", "mo"}.isdisjoint(parts[1:])
    return parts[0] == "zh" and ("hant" in parts or is_so_placed)


def translations(text: Text | None) -> list[str]:
    """Every version of the text."""
    return list(text.values()) if isinstance(text, dict) else [text] if text else []


def printable(text: str) -> str:
    """The text without anything that a terminal would obey instead of show."""
    return text if text.isprintable() else _UNPRINTABLE.sub("", _ESCAPE_SEQUENCE.sub("", text))


def storable(text: str) -> str:
    """Text that SQLite can hold: a terminal in the wrong encoding can hand over stray bytes."""
    return text.encode(errors="replace").decode().replace("\0", "").strip()


def folded(text: str) -> str:
    """Text as it is compared in a search: without case, and with full-width signs as ASCII."""
    return unicodedata.normalize("NFKC", text).casefold()


def name_key(name: str) -> str:
    """The rule for sameness of text: case, full-width signs and runs of spaces do not count.

    It holds for assets, people, headings and labels, in any script. Logbooks store these keys.
    """
    return folded(one_line(storable(name)))


@lru_cache(maxsize=1024)
def wording_key(text: str) -> str:
    """The same, for words that a manual repeats: "Air-lock*" is "Air lock."."""
    key = name_key(text[:-12] + _FOOTNOTE_MARK.sub("", text[-12:]))
    return re.sub(r"(?<=\D)[\s.,-]+|[\s.]+$", "", key)


def letters_key(text: str) -> str:
    """The same, for words typed in haste: no accent or sign counts; but 1.2 is not 12."""
    return re.sub(r"(?<!\d)[\W_]+|[\W_]+(?!\d)", "", unaccented(name_key(text[:1000])))


def id_key(name: str) -> str:
    """An id is no text, and `a` is not `A`. But the same accent can be stored in two ways."""
    return name.strip() if name.isascii() else unicodedata.normalize("NFC", name.strip())


def unaccented(text: str) -> str:
    """Folded text without the accents of Latin letters, which people leave out as they type."""
    if text.isascii():
        return text.lower()
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", folded(text)))
    return unicodedata.normalize("NFC", bare)


def one_line(text: str) -> str:
    """Printable text with each run of white space as one space."""
    return " ".join(printable(text).split())


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves the rest as it is."""
    return text[:1].upper() + text[1:]


def aside(text: str, more: str) -> str:
    """`text (more)`, or just the text."""
    return tr("{text} ({more})", text=text, more=more) if more else text


def counted(count: int, noun: str) -> str:
    """In English, for messages about files. `tr_n` counts in any language."""
    return f"{amount(count)} {noun if count == 1 else noun + 's'}"


def quoted(text: str, most: int = 60) -> str:
    """For a message about a file: in quotes, on one line, and short."""
    line = one_line(text[: 4 * most])
    return f"'{line}'" if len(line) <= most else f"'{line[: most - 1]}…'"


def some(items: Iterable[str], most: int = 8) -> str:
    """For a message about a file: the first items, and how many more there are."""
    listed = list(items)
    rest = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + rest
