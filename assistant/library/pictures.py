"""The pictures that a tree's checks name. They lie in the folder of its file, or below that."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from assistant.support.errors import Problem

if TYPE_CHECKING:
    from assistant.model.tree import Tree


def picture_file(tree_file: Path, picture: str) -> Path | None:
    """None if there is no such file, or a link leads out of the folder."""
    folder = Path(os.path.realpath(tree_file.parent))
    path = Path(os.path.realpath(folder / picture.replace("\\", "/")))
    return path if path.is_relative_to(folder) and os.path.isfile(path) else None


def missing_pictures(tree: "Tree", tree_file: Path) -> Iterator[Problem]:
    for name, check in tree.checks.items():
        if check.picture and not picture_file(tree_file, check.picture):
            yield Problem(name, f"its picture '{check.picture}' is not in {tree_file.parent}")
