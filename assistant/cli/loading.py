"""The trees that a command line names."""

from collections.abc import Sequence
from pathlib import Path

from assistant.cli.options import setting
from assistant.cli.output import warn
from assistant.formats.files import write_tree
from assistant.formats.library import Library, read_options
from assistant.formats.source import ReadOptions
from assistant.model.tree import Tree

_WARNINGS_SHOWN = 10


def library() -> Library:
    return Library(setting("trees") or ())


def reading(more_files: Sequence[str] = ()) -> ReadOptions:
    return read_options(
        setting("top"), setting("mission_time"), setting("encoding"), setting("sheet"), more_files
    )


def load_tree(name: str, *more_files: str) -> Tree:
    tree = library().load(name, reading(more_files))
    for warning in tree.warnings[:_WARNINGS_SHOWN]:
        warn(f"{name}: {warning}")
    if len(tree.warnings) > _WARNINGS_SHOWN:
        warn(f"{name}: `nextcheck validate` lists {len(tree.warnings) - _WARNINGS_SHOWN} more.")
    return tree


def save_tree(tree: Tree, path: Path) -> list[str]:
    dropped = write_tree(tree, path)
    for loss in dropped:
        warn(f"{path}: {loss}")
    return dropped
