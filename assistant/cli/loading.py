"""The trees that a command line names."""

from collections.abc import Sequence
from pathlib import Path

from assistant.cli.options import setting
from assistant.cli.output import note, warn
from assistant.errors import NextcheckError, Problem
from assistant.formats.files import write_tree
from assistant.formats.library import Library, read_options
from assistant.formats.source import ReadOptions
from assistant.model.tree import Tree

_WARNINGS_SHOWN = 10


def library() -> Library:
    return Library(setting("trees") or ())


def reading(more_files: Sequence[str] = ()) -> ReadOptions:
    given = map(setting, ("top", "mission_time", "encoding", "sheet"))
    top, mission_time, encoding, sheet = given
    return read_options(top, mission_time, encoding, sheet, more_files, _columns())


def _columns() -> list[tuple[str, str]]:
    pairs = []
    for given in setting("column") or ():
        role, _, heading = map(str.strip, given.replace("＝", "=", 1).partition("="))
        if not role or not heading:
            raise NextcheckError(f"--column takes ROLE=HEADING, like cause=Grund, not '{given}'.")
        pairs.append((role, heading))
    return pairs


def load_tree(name: str, *more_files: str) -> Tree:
    tree = library().load(name, reading(more_files))
    announce(name, tree.notes, tree.warnings)
    return tree


def announce(
    name: str, notes: Sequence[str], warnings: Sequence[Problem], *, lists_more: bool = True
) -> None:
    """Say how a file was read, and what may be wrong. `lists_more` leaves the rest to validate."""
    if notes:
        note(f"{name}: {'; '.join(notes)}")
    shown = warnings[:_WARNINGS_SHOWN] if lists_more else warnings
    for warning in shown:
        warn(f"{name}: {warning}")
    if len(warnings) > len(shown):
        warn(f"{name}: `nextcheck validate` lists {len(warnings) - len(shown)} more.")


def save_tree(tree: Tree, path: Path) -> list[str]:
    dropped = write_tree(tree, path)
    for loss in dropped:
        warn(f"{path}: {loss}")
    return dropped
