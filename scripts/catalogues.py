"""Bring the catalogues in assistant/locales up to date with the source, or begin a new one.

scripts/python --dev -m scripts.catalogues [LANGUAGE]
"""

import ast
import re
import sys
from collections.abc import Iterator

import polib

from assistant.language import CATALOGUES

SOURCE = CATALOGUES.parent
# What each function's first arguments are, in a catalogue's terms.
_CALLS = {
    "tr": ("msgid",),
    "marked": ("msgid",),
    "tr_in": ("msgctxt", "msgid"),
    "tr_n": ("msgid", "msgid_plural"),
}

Key = tuple[str | None, str]


def messages() -> dict[Key, polib.POEntry]:
    """Every text that the source asks to have translated, by context and English."""
    found: dict[Key, polib.POEntry] = {}
    for path in sorted(SOURCE.rglob("*.py")):
        place = (path.relative_to(SOURCE).as_posix(), "")
        for new in _asked_for(path.read_text(encoding="utf-8")):
            entry = found.setdefault((new.msgctxt, new.msgid), new)
            entry.msgid_plural = new.msgid_plural or entry.msgid_plural
            entry.flags = ["python-brace-format"] if "{" in entry.msgid + entry.msgid_plural else []
            if place not in entry.occurrences:
                entry.occurrences.append(place)
    return found


def _asked_for(source: str) -> Iterator[polib.POEntry]:
    """gettext's own extractors miss a call inside an f-string, so Python's parser reads it."""
    calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda node: (node.lineno, node.col_offset)):
        if isinstance(call.func, ast.Name) and (fields := _CALLS.get(call.func.id)):
            texts = [arg.value for arg in call.args[: len(fields)] if isinstance(arg, ast.Constant)]
            if len(texts) == len(fields):
                yield polib.POEntry(**dict(zip(fields, texts, strict=True)))


def update(catalogue: polib.POFile) -> None:
    """Keep each translation whose English is still in use, and make room for the rest."""
    forms = int(catalogue.metadata["Plural-Forms"].split(";")[0].split("=")[1])
    earlier: dict[Key, polib.POEntry] = {(entry.msgctxt, entry.msgid): entry for entry in catalogue}
    catalogue.clear()
    for key, entry in messages().items():
        old = earlier.get(key, entry)
        entry.tcomment = old.tcomment
        entry.flags += ["fuzzy"] if old.fuzzy else []
        if entry.msgid_plural:
            entry.msgstr_plural = old.msgstr_plural or dict.fromkeys(range(forms), "")
        else:
            entry.msgstr = old.msgstr
        catalogue.append(entry)


def begin(tag: str) -> None:
    if not re.fullmatch("[a-z]{2,3}(-[a-z0-9]+)*", tag):
        sys.exit(f"Error: '{tag}' is not a language's code, such as de or pt-br.")
    catalogue = polib.POFile()
    catalogue.metadata = {
        "Project-Id-Version": "nextcheck",
        "Language": tag,
        "MIME-Version": "1.0",
        "Content-Type": "text/plain; charset=UTF-8",
        "Content-Transfer-Encoding": "8bit",
        "Plural-Forms": "nplurals=2; plural=(n != 1);",
    }
    catalogue.save(str(CATALOGUES / f"{tag}.po"))


def main(tags: list[str]) -> None:
    for tag in (tag.lower().replace("_", "-") for tag in tags):
        if not (CATALOGUES / f"{tag}.po").exists():
            begin(tag)
    for path in sorted(CATALOGUES.glob("*.po")):
        catalogue = polib.pofile(path, wrapwidth=0)
        update(catalogue)
        catalogue.save(newline="\n")
        lacking = len(catalogue) - len(catalogue.translated_entries())
        print(f"{path.name}: {len(catalogue)} texts, {lacking} to translate")


if __name__ == "__main__":
    main(sys.argv[1:])
