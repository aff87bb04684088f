"""The files that this laptop has read, published or written, and what each of them held then.

This is no part of the record, and is never merged.
"""

import os
from pathlib import Path
from typing import NamedTuple

from sqlite_utils import Database

from assistant.logbook import record
from assistant.model.tree import Tree
from assistant.support.text import storable


class TreeFileRow(NamedTuple):
    """`publication` is the id of the version that it went into or was written from, if any.

    While the file has that `stamp`, it holds that tree.
    """

    path: str
    name: str
    tree_hash: str
    publication: str
    stamp: str


def keep(db: Database, file: Path, tree: Tree, publication: str, stamp: str) -> None:
    record.insert_tree(db, tree.content_hash, record.compact(tree.document()))
    row = _key(file), storable(tree.name), tree.content_hash, publication, stamp
    db.execute("replace into tree_files values (?, ?, ?, ?, ?)", row)


def note(db: Database, file: Path, tree: Tree) -> None:
    """That a tree was read from there. It changes nothing that is known of the file."""
    row = _key(file), storable(tree.name), tree.content_hash
    db.execute("insert or ignore into tree_files values (?, ?, ?, '', '')", row)


def at(db: Database, file: Path | None) -> TreeFileRow | None:
    rows = db.execute("select * from tree_files where path = ?", [_key(file) if file else ""])
    return next(map(TreeFileRow._make, rows.fetchall()), None)


def rows(db: Database) -> list[TreeFileRow]:
    return list(map(TreeFileRow._make, db.execute("select * from tree_files")))


def hashes(db: Database) -> set[str]:
    """Of those that were published, or written from a version."""
    query = "select tree_hash from tree_files where publication != ''"
    return {each for (each,) in db.execute(query)}


def _key(file: Path) -> str:
    return storable(os.path.realpath(file))
