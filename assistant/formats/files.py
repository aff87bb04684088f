"""Reading and writing a tree file in whichever format its name says."""

from importlib import import_module
from pathlib import Path

from assistant.errors import NotFoundError, Problem
from assistant.formats.draft import Draft, Written
from assistant.formats.output import ending_of, replacing
from assistant.formats.source import ReadOptions, Source
from assistant.model.duration import exact_duration
from assistant.model.structure import section
from assistant.model.tree import Tree
from assistant.model.validation import build_tree

# A format's module is imported only when a file needs it.
READERS = {".toml": "toml"}
WRITERS = {".toml": "toml"}


def read_tree(path: Path, options: ReadOptions | None = None) -> Tree:
    source = Source(path, options or ReadOptions())
    reader = READERS.get(path.suffix.lower())
    if path.name.lower().endswith(".toml.txt"):  # Notepad adds .txt unless told not to.
        reader, path = "toml", path.with_suffix("")
    if reader is None:
        raise source.error("", f"a tree file's name ends in one of {', '.join(READERS)}")
    draft: Draft = import_module(f"assistant.formats.{reader}").read(source)
    if source.options.top is not None:
        nodes = [*section(draft.data, "gates"), *section(draft.data, "events")]
        if nodes and source.options.top not in nodes:
            raise NotFoundError("gate", source.options.top, nodes)
        draft.data["top"] = source.options.top
    if source.options.mission_hours is not None:
        draft.data["mission_time"] = exact_duration(source.options.mission_hours)
        if not draft.timed and not any("rate" in e for e in section(draft.data, "events").values()):
            source.warnings.append(
                Problem("", "the mission time changes nothing: no event has a rate")
            )
    return build_tree(
        draft.data, path.stem, str(source.path), draft.locate, draft.problems, source.warnings
    )


def write_tree(tree: Tree, path: Path) -> list[str]:
    """Returns what the format could not hold."""
    writer = WRITERS[ending_of(path, WRITERS)]
    written: Written = import_module(f"assistant.formats.{writer}").write(tree)
    with replacing(path) as temporary:
        temporary.write_bytes(written.data)
    return written.dropped
