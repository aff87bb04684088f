"""The trees that a command line names."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import click

from assistant.cli.options import option, setting
from assistant.cli.output import note, progress_bar, warn
from assistant.formats.endings import SHAPES
from assistant.formats.files import write_tree
from assistant.formats.source import ReadOptions
from assistant.library.library import Library, read_options
from assistant.model.tree import Tree
from assistant.support.errors import NextcheckError, NotFoundError, Problem
from assistant.support.language import tr
from assistant.support.writing import require_another_file

_WARNINGS_SHOWN = 10


shape_option = option(
    "--shape SHAPE",
    "chart: symptoms and their causes. gates: a fault tree (the default).",
    type=click.Choice(SHAPES, case_sensitive=False),
)


def library() -> Library:
    return Library(setting("trees") or (), setting("db"))


def given_options(more_files: Sequence[str] = ()) -> ReadOptions:
    return read_options(
        setting("top"),
        setting("mission_time"),
        setting("encoding"),
        setting("sheet"),
        more_files,
        _columns(),
        setting("pages"),
    )


def _columns() -> list[tuple[str, str]]:
    pairs = []
    for given in setting("column") or ():
        role, _, heading = map(str.strip, given.replace("＝", "=", 1).partition("="))
        if not role or not heading:
            raise NextcheckError(
                tr("--column takes ROLE=HEADING, like cause=Grund, not '{given}'.", given=given)
            )
        pairs.append((role, heading))
    return pairs


def load_tree(name: str, *more_files: str) -> Tree:
    try:
        with progress_bar():
            tree = library().load(name, given_options(more_files))
    except NotFoundError:
        _mention_any_file_behind(name)
        raise
    announce(name, tree.notes, tree.warnings)
    return tree


def _mention_any_file_behind(name: str) -> None:
    """An asset may have a tree that is not published, and so has no name to go by."""
    from assistant.logbook.store import Logbook
    from assistant.logbook.this_laptop import tree_file

    if (file := tree_file(Logbook(setting("db")), name)) and os.path.isfile(file):
        said = tr(
            "'{name}' is not published. Publish it, or give its file: {file}", name=name, file=file
        )
        note(said)


def announce(
    name: str, notes: Sequence[str], warnings: Sequence[Problem], *, lists_more: bool = True
) -> None:
    """Say how a file was read, and what may be wrong. `lists_more` leaves the rest to validate."""
    if notes:
        note(f"{name}: {'; '.join(notes)}")
    shown = warnings[:_WARNINGS_SHOWN] if lists_more else warnings
    for warning in shown:
        warn(f"{name}: {warning}")
    if more := len(warnings) - len(shown):
        warn(tr("{name}: `nextcheck validate` lists {count} more.", name=name, count=more))


def require_not_read(output: Path, name: str, *more_files: str | Path) -> None:
    """Refuse to write over the tree of this name, or over a file that was read with it."""
    for source in (library().find(name), *map(Path, more_files)):
        require_another_file(output, source)


def save_tree(tree: Tree, path: Path, shape: str = "gates") -> list[str]:
    dropped = write_tree(tree, path, shape)
    for loss in dropped:
        warn(f"{path}: {loss}")
    if tree.name in library().team.index().trees:
        _note_copy(tree, path)
    return dropped


def _note_copy(tree: Tree, path: Path) -> None:
    from assistant.cli.logbook_file import logbook
    from assistant.library.publishing import note_copy

    with suppress(NextcheckError):  # Its contents will have to say where it came from.
        note_copy(logbook(), tree, path)
