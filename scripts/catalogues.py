"""Bring the catalogues in assistant/locales up to date with the source, or begin a new one.

scripts/python --dev -m scripts.catalogues [LANGUAGE]
"""

import ast
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import jinja2
import polib
from jinja2 import nodes

from assistant.support.language import CATALOGUES
from assistant.support.po_file import CatalogueError, Key, entries_in, form_count, read_catalogue

SOURCE = CATALOGUES.parent
# What each function's first arguments are, in a catalogue's terms.
_CALLS = {
    "tr": ("msgid",),
    "marked": ("msgid",),
    "tr_in": ("msgctxt", "msgid"),
    "tr_n": ("msgid", "msgid_plural"),
}


def sources() -> Iterator[tuple[Path, str]]:
    """Each module; and each template, as the Python that its calls would be."""
    for path in sorted([*SOURCE.rglob("*.py"), *SOURCE.rglob("*.html")]):
        text = path.read_text(encoding="utf-8")
        yield path, text if path.suffix == ".py" else "\n".join(_calls_in_template(text))


def _calls_in_template(text: str) -> Iterator[str]:
    for call in jinja2.Environment().parse(text).find_all(nodes.Call):
        if isinstance(call.node, nodes.Name) and call.node.name in _CALLS:
            texts = (repr(a.value) if isinstance(a, nodes.Const) else "_" for a in call.args)
            values = (f"{keyword.key}=_" for keyword in call.kwargs)
            yield f"{call.node.name}({', '.join([*texts, *values])})"


def messages() -> dict[Key, polib.POEntry]:
    """Every text that the source asks to have translated, by context and English."""
    found: dict[Key, polib.POEntry] = {}
    for path, source in sources():
        place = (path.relative_to(SOURCE).as_posix(), "")
        for new in _asked_for(source):
            entry = found.setdefault((new.msgctxt, new.msgid), new)
            entry.msgid_plural = new.msgid_plural or entry.msgid_plural
            entry.flags = ["python-brace-format"] if "{" in entry.msgid + entry.msgid_plural else []
            if place not in entry.occurrences:
                entry.occurrences.append(place)
    return found


def calls(source: str) -> Iterator[tuple[ast.Call, dict[str, ast.expr]]]:
    """Each call that translates, with its texts by their names in a catalogue.

    gettext's own extractors miss a call inside an f-string, so Python's parser reads it.
    """
    found = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
    for call in sorted(found, key=lambda node: (node.lineno, node.col_offset)):
        if isinstance(call.func, ast.Name) and (fields := _CALLS.get(call.func.id)):
            yield call, dict(zip(fields, call.args, strict=False))


def _asked_for(source: str) -> Iterator[polib.POEntry]:
    for _, given in calls(source):
        texts = {name: arg.value for name, arg in given.items() if isinstance(arg, ast.Constant)}
        if len(texts) == len(given):
            yield polib.POEntry(**texts)


def update(catalogue: polib.POFile) -> None:
    """Keep each translation whose English is still in use, and make room for the rest."""
    forms = form_count(catalogue)
    earlier: dict[Key, polib.POEntry] = {(entry.msgctxt, entry.msgid): entry for entry in catalogue}
    catalogue.clear()
    for key, entry in messages().items():
        old = earlier.get(key, entry)
        entry.tcomment = old.tcomment
        entry.flags += ["fuzzy"] if old.fuzzy else []
        if entry.msgid_plural:
            entry.msgstr_plural = _plural_forms(old, forms)
        else:
            entry.msgstr = old.msgstr
        catalogue.append(entry)


def _plural_forms(old: polib.POEntry, forms: int) -> dict[int, str]:
    """As many as the language has, but never at the cost of one that was written."""
    return dict.fromkeys(range(forms), "") | {
        i: text for i, text in old.msgstr_plural.items() if text
    }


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
    problems = []
    for path in sorted(CATALOGUES.glob("*.po")):
        try:
            _rewrite(path)
            problems += read_catalogue(path).problems
        except CatalogueError as error:
            problems.append(error)
    if problems:
        sys.exit("\n".join(f"Error: {problem}." for problem in problems))


def _rewrite(path: Path) -> None:
    read_catalogue(path)  # One that cannot be read is left as it is.
    catalogue = entries_in(path)
    update(catalogue)
    catalogue.metadata["Content-Type"] = "text/plain; charset=UTF-8"
    catalogue.save(str(path), newline="\n")
    lacking = len(catalogue) - len(catalogue.translated_entries())
    print(f"{path.name}: {len(catalogue)} texts, {lacking} to translate")


if __name__ == "__main__":
    main(sys.argv[1:])
