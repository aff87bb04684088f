"""Text that may come in several languages, and how to show anyone's text safely."""

import re
import unicodedata

from assistant.support.language import amount, language, tr

Text = str | dict[str, str]

_ESCAPE_SEQUENCE = re.compile(r"(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]")
# Control characters other than tab and line feed, the marks that reverse the direction of
# writing, and the code points that neither UTF-8 nor XML can hold.
_UNPRINTABLE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def localised(text: Text | None) -> str:
    """The text in the chosen language, else in English, else as first given; safe to print."""
    if not text:
        return ""
    if isinstance(text, str):
        return printable(text)
    wanted = language()
    by_tag = {tag.replace("_", "-").lower(): words for tag, words in text.items()}
    by_family = {tag.split("-")[0]: words for tag, words in reversed(by_tag.items())}
    return printable(
        by_tag.get(wanted)
        or by_family.get(wanted.split("-")[0])
        or by_family.get("en")
        or next(iter(text.values()))
    )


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
    """What two spellings of one asset or person share, in any script."""
    return folded(one_line(storable(name)))


def unaccented(text: str) -> str:
    """Folded text without the accents of Latin letters, which people leave out as they type."""
    if text.isascii():
        return text.lower()
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", folded(text)))
    return unicodedata.normalize("NFC", bare)


def one_line(text: str) -> str:
    """Printable text with each run of white space as one space."""
    return " ".join(printable(text).split())


def aside(text: str, more: str) -> str:
    """`text (more)`, or just the text."""
    return tr("{text} ({more})", text=text, more=more) if more else text


def counted(count: int, noun: str, plural: str = "") -> str:
    """In English, for messages about files. `tr_n` counts in any language."""
    return f"{amount(count)} {noun if count == 1 else plural or noun + 's'}"
