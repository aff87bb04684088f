"""One language's gettext catalogue, read from the .po file as a translator's editor left it."""

import codecs
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from gettext import c2py
from pathlib import Path

import polib

Key = tuple[str | None, str]

# polib would take a line without its closing quote, and drop the last character in silence.
_LINE = re.compile(r'#.*|(?:msg[a-z_]+(?:\[\d\])?\s+)?"(?:[^"\\]++|\\.)*+"|')
_PLACEHOLDER = re.compile(r"\{\{|\}\}|(\{[^{}]*\}|[{}])")
_PLURAL_FORMS = re.compile(r"nplurals\s*=\s*(\d+)\s*;\s*plural\s*=([^;]+);?")
_AS_IN_ENGLISH = "nplurals=2; plural=(n != 1);"


class CatalogueError(Exception):
    def __init__(self, path: Path, line: int | None, cause: str) -> None:
        super().__init__(f"{path}, line {line}: {cause}" if line else f"{path}: {cause}")


@dataclass(frozen=True)
class Catalogue:
    """`forms` has each text's translations, by context and English; `form_for` picks by a count.

    A translation that cannot be used is left out, and `problems` says why.
    """

    form_for: Callable[[int], int]
    forms: dict[Key, list[str]] = field(default_factory=dict)
    problems: list[CatalogueError] = field(default_factory=list)


def read_catalogue(path: Path) -> Catalogue:
    """Raises CatalogueError if none of it can be used."""
    lines = _lines(path)
    entries = _parsed(path, lines)
    if (form_for := _plural_rule(entries)) is None:
        cause = f"Plural-Forms must choose one of its forms, like '{_AS_IN_ENGLISH}'"
        raise CatalogueError(path, _line_with('"Plural-Forms', lines), cause)
    catalogue, count = Catalogue(form_for), form_count(entries)
    for entry in entries.translated_entries():
        forms = [form for _, form in sorted(entry.msgstr_plural.items())] or [entry.msgstr]
        if cause := _misfit(entry, forms, count):
            line = _line_with("msgstr", lines, entry.linenum or 1)
            catalogue.problems.append(CatalogueError(path, line, cause))
        else:
            catalogue.forms[entry.msgctxt, entry.msgid] = forms
    return catalogue


def entries_in(path: Path) -> polib.POFile:
    return _parsed(path, _lines(path))


def form_count(entries: polib.POFile) -> int:
    """How many forms a plural has."""
    found = _PLURAL_FORMS.fullmatch(entries.metadata.get("Plural-Forms", _AS_IN_ENGLISH))
    return int(found[1]) if found else 0


def placeholders(text: str) -> set[str]:
    """Each `{name}`, and any brace that has lost its partner."""
    return set(_PLACEHOLDER.findall(text)) - {""}


def _parsed(path: Path, lines: list[str]) -> polib.POFile:
    for number, line in enumerate(lines, 1):
        if not _LINE.fullmatch(line):
            cause = 'a text needs a straight quote (") at each end, and \\" for one inside it'
            raise CatalogueError(path, number, cause)
    try:
        return polib.pofile("\n".join([*lines, ""]), wrapwidth=0, encoding="utf-8")
    except (OSError, ValueError) as error:
        place = re.search(r"line (\d+)", str(error))
        cause = "this does not fit here: an entry is msgid, then msgstr, each with its text"
        raise CatalogueError(path, int(place[1]) if place else None, cause) from None


def _plural_rule(entries: polib.POFile) -> Callable[[int], int] | None:
    with suppress(ValueError, ZeroDivisionError):
        if found := _PLURAL_FORMS.fullmatch(entries.metadata.get("Plural-Forms", _AS_IN_ENGLISH)):
            form_for = c2py(found[2].strip())
            if all(0 <= form_for(n) < int(found[1]) for n in range(200)):
                return form_for
    return None


def _lines(path: Path) -> list[str]:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise CatalogueError(path, None, f"it cannot be read ({error.strerror})") from None
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise CatalogueError(path, line, "this is not UTF-8; save the file as UTF-8") from None
    return [line.strip() for line in text.splitlines()]


def _misfit(entry: polib.POEntry, forms: list[str], count: int) -> str:
    """A plural's form may leave out a placeholder, as `one check` does."""
    if entry.msgid_plural and len(forms) != count:
        return f"Plural-Forms asks for {count} forms, and this has {len(forms)}"
    wanted = placeholders(entry.msgid + entry.msgid_plural)
    given = placeholders("\n".join(forms))
    if unknown := given - wanted - ({"{n}"} if entry.msgid_plural else set()):
        return f"the translation has {min(unknown)}, which its English has not"
    if not entry.msgid_plural and wanted - given:
        return f"the translation lacks {min(wanted - given)}"
    return ""


def _line_with(start: str, lines: list[str], first: int = 1) -> int | None:
    numbers = range(first, len(lines) + 1)
    return next((number for number in numbers if lines[number - 1].startswith(start)), None)
