"""The texts and lists of an exact chart, read from their cells and written to them.

A value is written as a person would type it. If that would be read as something else, it is
written as JSON, which for a text only puts it in quotes.
"""

import json
import re
from collections.abc import Mapping
from typing import Any

from assistant.formats.table import values
from assistant.formats.table.exact.fields import ID, LANGUAGE, TEXT_KEYS, key_named, name_of
from assistant.formats.table.grid import BLANKS
from assistant.formats.table.lists import codes_in, is_ditto
from assistant.formats.table.names import is_picture, names_cell, names_in, no_picture
from assistant.formats.table.ranges import limits_in
from assistant.formats.table.writer import cell_of
from assistant.support.text import printable, quoted

LIST_KEYS = ("codes", "estimated", "not_while", "formerly", "aliases", "tools")
WORDED_KEYS = {*TEXT_KEYS, *LIST_KEYS, ID, "picture", "reading", "strategy"}

_ESCAPED = re.compile(r'["\\]|_(?=x[0-9A-Fa-f]{4}_)|[^ \n!-~]')


def spelt_out(value: Any) -> str:
    """As JSON, but with line breaks and all visible signs as they are."""

    def escaped(found: re.Match[str]) -> str:
        sign = found[0]
        if sign in '"\\':
            return f"\\{sign}"
        return f"\\u{ord(sign):04x}" if sign == "_" or printable(sign) != sign else sign

    if isinstance(value, str):
        return f'"{_ESCAPED.sub(escaped, value)}"'
    if isinstance(value, dict):
        return f"{{{', '.join(f'{spelt_out(k)}: {spelt_out(v)}' for k, v in value.items())}}}"
    return f"[{', '.join(map(spelt_out, value))}]" if isinstance(value, list) else repr(value)


def _is_text(value: Any) -> bool:
    versions = value.values() if isinstance(value, dict) else [value]
    return all(isinstance(words, str) for words in versions)


def verbatim(key: str, text: str) -> Any:
    """The value that a cell spells out as JSON. None if it does not, or not one for this key."""
    if not text.startswith(('"', "[", "{")):
        return None
    try:
        value = json.loads(text, strict=False)
        json.dumps(value, ensure_ascii=False).encode()  # No file holds half of a character.
    except (ValueError, RecursionError):
        return None
    if key in LIST_KEYS:
        fits = isinstance(value, list) and all(
            _is_text(item) if key == "tools" else isinstance(item, str) for item in value
        )
    elif key in TEXT_KEYS:
        fits = _is_text(value)
    else:
        fits = isinstance(value, dict if key == "reading" else str)
    return value if fits else None


def _read(key: str, text: str) -> Any:
    if (value := verbatim(key, text)) is not None:
        return value
    match key:
        case "tools":
            return [line.strip() for line in text.split("\n") if line.strip()]
        case "codes":
            return values.names(text, {}, spaces=False) if '"' in text else codes_in(text)
        case "estimated":
            return list(map(key_named, values.names(text, {}, spaces=False)))
        case "formerly" | "not_while":
            return names_in(text, commas=False)
        case "aliases":
            return names_in(text, commas=True)
        case "picture" if not is_picture(text):
            raise ValueError(no_picture(text))
        case "reading":
            if (limits := limits_in(text)) is None:
                raise ValueError(f"{quoted(text)} is not a range like 22-26 V, and is left out")
            return {part: own for part, own in limits.items() if own != ""}
    return text


def value_in(key: str, cells: Mapping[str, str]) -> Any:
    """From a key's filled cells, by language. Raises ValueError."""
    versions = {language: _read(key, text) for language, text in cells.items()}
    if list(versions) == [""]:
        return versions[""]
    unnamed = "und" if "en" in versions else "en"
    versions = {language or unnamed: own for language, own in versions.items()}
    if key != "tools":
        return versions
    count = max(map(len, versions.values()))
    return [{tag: own[n] for tag, own in versions.items() if n < len(own)} for n in range(count)]


def _survives(text: str) -> bool:
    """Whether every kind of file hands it back, and it does not pass for an empty cell."""
    is_word = values.is_nothing(text) or is_ditto(text)
    return not is_word and text == printable(text).strip(BLANKS).strip() and "_x" not in text


def _plainly(key: str, value: Any) -> dict[str, str]:
    """The cells that a person would type, by language."""
    if key == "tools":
        tags = {tag: None for tool in value if isinstance(tool, dict) for tag in tool}
        if tags and all(isinstance(tool, dict) for tool in value):
            return {tag: "\n".join(tool.get(tag, "") for tool in value) for tag in tags}
        return {"": "\n".join(tool for tool in value if isinstance(tool, str))}
    if key in ("formerly", "not_while", "aliases"):
        return {"": names_cell(value, commas=key == "aliases")}
    if key == "estimated":
        return {"": ", ".join(map(name_of, value))}
    if key == "reading":
        low, high = (f"{value[end]:.15g}" if end in value else "" for end in ("min", "max"))
        span = f"{low} to {high}" if low and high else f"min {low}" if low else f"max {high}"
        return {"": f"{span} {value.get('unit', '')}".strip()}
    if isinstance(value, dict):
        return {tag: cells_for(key, words)[""] for tag, words in value.items()}
    return {"": str(cell_of(key, value))}


def cells_for(key: str, value: Any, languages: list[str] | None = None) -> dict[str, str]:
    """By language. `languages` are those of the key's columns in order, and gain what they lack."""
    cells = _plainly(key, value)
    order = list(dict.fromkeys([*(languages or ()), *cells]))
    is_named = list(cells) == [""] or all(re.fullmatch(LANGUAGE, tag) for tag in cells)
    try:
        read = value_in(key, {tag: cells[tag] for tag in order if tag in cells}) if cells else None
    except ValueError:
        read = None
    if not (is_named and all(map(_survives, cells.values())) and repr(read) == repr(value)):
        return {"": spelt_out(value)}
    if languages is not None:
        languages[:] = filter(None, order)
    return cells
