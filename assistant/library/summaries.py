"""What a list or a search needs to know of each tree, kept on disk so that few are read again.

There is a cache file for each folder of trees. An entry holds until its file changes, or the code
that read it does. Any trouble with the cache just means reading again.
"""

import hashlib
import json
import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from assistant.library.library import Library, is_meant_as_tree
from assistant.search.words import code_key, words_of
from assistant.support import progress
from assistant.support.caching import cached_property
from assistant.support.errors import NextcheckError, TreeError, UnknownHeadingsError
from assistant.support.folders import cache_folder
from assistant.support.language import in_language, language, tr
from assistant.support.text import Text, localised, one_line, translations
from assistant.support.writing import stamp, write_text

if TYPE_CHECKING:
    from assistant.model.tree import Tree


class Topic(NamedTuple):
    """A gate, or an event that has codes. `words` and `codes` are as a search compares them."""

    node: str
    label: Text
    words: str
    codes: list[str]


class Cause(NamedTuple):
    """An event. Its `symptom` is the chart's one that lists it, if only one does."""

    node: str
    label: Text
    words: str
    symptom: str | None


@dataclass(frozen=True)
class TreeSummary:
    """A file that cannot be read has a `problem`, and only the words of its name."""

    name: str
    path: Path
    label: Text = ""
    description: Text = ""
    note: str = ""
    events: int = 0
    words: str = ""  # Of its title.
    other_words: str = ""  # Of its description.
    codes: Iterable[str] = ()
    topics: Iterable[Topic] = ()
    causes: Iterable[Cause] = ()
    problem: str = ""
    needs_columns: bool = False

    @property
    def title(self) -> str:
        return one_line(localised(self.label) or self.name)

    @cached_property
    def topic_names(self) -> set[str]:
        return {topic.node for topic in self.topics}

    @cached_property
    def symptom_over(self) -> dict[str, str | None]:
        return {cause.node: cause.symptom for cause in self.causes}


def summary_of(name: str, path: Path, tree: "Tree") -> TreeSummary:
    return _summary(name, path, _facts(tree))


def summaries_of(library: Library) -> list[TreeSummary]:
    """In the library's order."""
    paths, summaries = library.listed(), []
    caches = {folder: _FolderCache(folder) for folder in {path.parent for path in paths.values()}}
    try:
        for done, (name, path) in enumerate(paths.items()):
            progress.report(tr("Reading the trees"), done / len(paths))
            if facts := caches[path.parent].facts(path):
                summaries.append(_summary(name, path, facts))
    finally:
        for each in caches.values():
            each.save()
    return summaries


def _summary(name: str, path: Path, facts: dict[str, Any]) -> TreeSummary:
    summary = TreeSummary(name, path, **facts)
    topics = [Topic(*topic) for topic in summary.topics]  # JSON has only lists.
    return replace(summary, topics=topics, causes=[Cause(*cause) for cause in summary.causes])


def _facts(tree: "Tree") -> dict[str, Any]:
    def joined(*texts: Text | None) -> str:
        parts = (part for text in texts for part in translations(text))
        return " ".join(dict.fromkeys(word for part in parts for word in words_of(part)))

    def topic(name: str) -> Topic:
        node = tree.node(name)
        own_id = "" if tree.chart and node.label else code_key(name) if node.label else name
        words = joined(node.label, own_id, *node.aliases)
        codes = list(map(code_key, node.codes))
        return Topic(name, node.label or name, words if name in tree.gates else "", codes)

    over: dict[str, str | None] = {}
    for symptom in tree.symptoms:
        over |= {event: None if event in over else symptom for event in tree.inputs[symptom]}

    def cause(name: str) -> Cause:
        label = tree.events[name].label or name
        return Cause(name, label, joined(*tree.names_for(name)), over.get(name))

    top = tree.node(tree.top)
    coded = (name for name in (*tree.basic_events, *tree.detections) if tree.node(name).codes)
    return {
        "label": tree.label or top.label or "",
        "description": tree.description or "",
        "note": "; ".join(tree.notes),
        "events": len(tree.basic_events),
        "words": joined(tree.label, top.label, tree.name, *top.aliases),
        "other_words": joined(tree.description),
        "codes": list(map(code_key, top.codes)),
        "topics": [topic(name) for name in (*tree.used_gates, *coded) if name != tree.top],
        "causes": list(map(cause, tree.basic_events)),
    }


def _read(path: Path) -> dict[str, Any]:
    """Nothing, for a document with no tree in it."""
    from assistant.formats.files import read_tree

    try:
        with in_language(""):
            return _facts(read_tree(path))
    except TreeError as error:
        if not is_meant_as_tree(path, error):
            return {}
        return {
            "words": " ".join(words_of(path.stem)),
            "problem": error.plain,
            "needs_columns": isinstance(error, UnknownHeadingsError),
        }


class _FolderCache:
    """The cache of one folder. Its file is a checksum on one line, and JSON on the next."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._changed = folder, False
        self._file = cache_folder() / f"{_digest(os.path.abspath(folder))}.summaries"
        self._entries: dict[str, tuple[str, dict[str, Any]]] = {}
        with suppress(OSError, ValueError):
            checksum, _, text = self._file.read_text("ascii").partition("\n")
            if checksum == _digest(_program() + text):
                self._entries = json.loads(text)

    def facts(self, path: Path) -> dict[str, Any]:
        with in_language(""):  # A manual in several languages is read in this computer's.
            now = stamp(path) + language() * (path.suffix.lower() == ".pdf")
        if path.name not in self._entries or self._entries[path.name][0] != now:
            self._entries[path.name], self._changed = (now, _read(path)), True
        return self._entries[path.name][1]

    def save(self) -> None:
        if not self._changed:
            return
        with suppress(OSError, NextcheckError):
            present = self._entries.keys() & os.listdir(self._folder)
            text = json.dumps({name: self._entries[name] for name in present})
            self._file.parent.mkdir(parents=True, exist_ok=True)
            write_text(self._file, f"{_digest(_program() + text)}\n{text}", synced=False)


@cache
def _program() -> str:
    package = Path(__file__).parent.parent
    parts = (package / part for part in ("model", "formats", "search", "library"))
    return " ".join(stamp(path) for part in parts for path in sorted(part.rglob("*.py")))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "replace")).hexdigest()
