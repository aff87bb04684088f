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

from assistant.model.pictures import page_in
from assistant.support.errors import NextcheckError
from assistant.support.folders import cache_folder
from assistant.support.writing import replacing, stamp

if TYPE_CHECKING:
    from assistant.logbook.store import Logbook
    from assistant.model.tree import Tree

# With the tree itself, they fit in one parcel.
MOST_NEW_BYTES = 40_000_000


def picture_source(tree_file: Path, picture: str) -> Path | None:
    """The image, or the PDF that it is a page of. None if it is not there, or a link leads out."""
    folder = Path(os.path.realpath(tree_file.parent))
    name = page_in(picture)[0]
    if name == tree_file.name:  # A manual's own page, though the manual may be a link.
        return tree_file
    path = Path(os.path.realpath(folder / name.replace("\\", "/")))
    return path if path.is_relative_to(folder) and os.path.isfile(path) else None


def picture_file(tree_file: Path, picture: str) -> Path | None:
    """A page of a PDF is drawn into the cache folder."""
    path, page = picture_source(tree_file, picture), page_in(picture)[1]
    if not (path and page):
        return path
    name = hashlib.sha256(ascii([os.path.abspath(path), stamp(path), page]).encode()).hexdigest()
    if not os.path.isfile(drawn := cache_folder() / f"{name}.jpg"):
        from assistant.formats.table.containers.pdf.file import page_as_jpeg
        from assistant.support.photos import LONGEST_SIDE

        try:
            drawn.parent.mkdir(parents=True, exist_ok=True)
            with replacing(drawn) as temporary:
                temporary.write_bytes(page_as_jpeg(path, page, LONGEST_SIDE))
        except (OSError, NextcheckError):
            return None
    return drawn


def named_pictures(tree: "Tree") -> Iterator[tuple[str, str]]:
    """Each check that has one, with its name."""
    shown = (*tree.checks.items(), *tree.steps.items())
    yield from ((name, each.picture) for name, each in shown if each.picture)


def pictures_beside(logbook: "Logbook", tree: "Tree", tree_file: Path) -> dict[str, str]:
    """Keep those that can be read. Returns their hashes, by their names."""
    from assistant.support.photos import MOST_PHOTO_BYTES

    kept = {}
    for picture in {picture for _, picture in named_pictures(tree)}:
        if file := picture_file(tree_file, picture):
            with suppress(OSError, NextcheckError), file.open("rb") as opened:
                kept[picture] = keep_picture(logbook, opened.read(MOST_PHOTO_BYTES + 1), file.name)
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
