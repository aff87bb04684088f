"""The pictures that a tree's checks name.

A file's lie in its folder, or below that. A version's are kept in the logbook like its tree: as a
document under its hash, which so goes wherever trees go.
"""

import hashlib
import json
import os
from base64 import b64decode, b64encode
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from assistant.support.errors import NextcheckError

if TYPE_CHECKING:
    from assistant.logbook.store import Logbook
    from assistant.model.tree import Tree

# With the tree itself, they fit in one parcel.
MOST_NEW_BYTES = 40_000_000


def picture_file(tree_file: Path, picture: str) -> Path | None:
    """None if there is no such file, or a link leads out of the folder."""
    folder = Path(os.path.realpath(tree_file.parent))
    path = Path(os.path.realpath(folder / picture.replace("\\", "/")))
    return path if path.is_relative_to(folder) and os.path.isfile(path) else None


def named_pictures(tree: "Tree") -> Iterator[tuple[str, str]]:
    """Each check that has one, with its name."""
    yield from ((name, check.picture) for name, check in tree.checks.items() if check.picture)


def pictures_beside(logbook: "Logbook", tree: "Tree", tree_file: Path) -> dict[str, str]:
    """Keep those that can be read. Returns their hashes, by their names."""
    from assistant.support.photos import MOST_BYTES

    kept = {}
    for picture in {picture for _, picture in named_pictures(tree)}:
        if file := picture_file(tree_file, picture):
            with suppress(OSError, NextcheckError), file.open("rb") as opened:
                kept[picture] = keep_picture(logbook, opened.read(MOST_BYTES + 1), file.name)
    return kept


def keep_picture(logbook: "Logbook", data: bytes, name: str) -> str:
    """As a small JPEG. Returns its hash."""
    from assistant.logbook import record
    from assistant.support.photos import reduced

    document = json.dumps({"picture": b64encode(reduced(data, name).data).decode()})
    picture_hash = hashlib.sha256(document.encode()).hexdigest()
    with logbook.writing() as db:
        record.insert_tree(db, picture_hash, document)
    return picture_hash


def kept_picture(logbook: "Logbook", picture_hash: str) -> bytes:
    """Empty, if it has not come."""
    from assistant.logbook import record

    with logbook.querying() as db:
        document = record.tree_document(db, picture_hash)
    try:
        return b64decode(json.loads(document)["picture"])
    except (ValueError, TypeError, KeyError):
        return b""
