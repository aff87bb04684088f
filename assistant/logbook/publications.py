"""Published trees: their rows, the order of their versions, and which one the team uses.

A publication names the versions that it replaces as its `parents`. So two that were made from the
same version both stand, as rivals, until one that replaces both is published.
"""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from sqlite_utils import Database

from assistant.logbook import record
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from assistant.support.text import name_key


class PublicationRow(NamedTuple):
    """`number` is one more than the highest that its author had seen under the name."""

    id: str
    name: str
    number: int
    parents: str
    tree_hash: str
    at: str
    utc_offset_minutes: int
    author: str
    details: str

    @property
    def pictures(self) -> dict[str, str]:
        """Their hashes, by the names that the tree gives them."""
        given = json.loads(self.details).get("pictures")
        pairs = given.items() if isinstance(given, dict) else ()
        return {name: each for name, each in pairs if _is_hash(each)}

    @property
    def sources(self) -> list[str]:
        """The hashes of the files that went into it, where those were not just the version."""
        given = json.loads(self.details).get("sources")
        return list(filter(_is_hash, given)) if isinstance(given, list) else []

    @property
    def attachments(self) -> set[str]:
        """The documents that go with it, besides its tree."""
        return {*self.pictures.values(), *self.sources}


def _is_hash(value: object) -> bool:
    return isinstance(value, str) and bool(re.fullmatch("[0-9a-f]{64}", value))


@dataclass(frozen=True)
class Version:
    """`label` is its number; with a letter, from b on, if an earlier one has the same."""

    row: PublicationRow
    label: str

    @property
    def at(self) -> datetime:
        return record.moment_from(self.row.at, self.row.utc_offset_minutes)

    @property
    def parents(self) -> list[str]:
        return list(json.loads(self.row.parents))

    @property
    def reference(self) -> str:
        """What to type for it, in place of a tree's name."""
        return f"{self.row.name}@{self.label}"


def rows(db: Database) -> list[PublicationRow]:
    found = db.conn.execute("select * from publications order by number, at, id")
    return list(map(PublicationRow._make, found))


def ids(db: Database) -> set[str]:
    return {each for (each,) in db.conn.execute("select id from publications")}


def insert(db: Database, new: Iterable[PublicationRow]) -> None:
    db.conn.executemany("insert or ignore into publications values (?,?,?,?,?,?,?,?,?)", new)


def histories(db: Database) -> dict[str, list[Version]]:
    """Each tree's versions, by `name_key`. They are in the same order on every laptop, with each
    after those that its author had seen. The last is the one to use.
    """
    versions: dict[str, list[Version]] = defaultdict(list)
    taken: Counter[tuple[str, int]] = Counter()
    for row in rows(db):
        key = name_key(row.name)
        versions[key].append(Version(row, f"{row.number}{_letters(taken[key, row.number])}"))
        taken[key, row.number] += 1
    return dict(versions)


def _letters(earlier: int) -> str:
    rounds, letter = divmod(earlier, 26)
    return "z" * rounds + chr(ord("a") + letter) if earlier else ""


def history(logbook: Logbook, name: str) -> list[Version]:
    with logbook.querying() as db:
        return histories(db).get(name_key(name), [])


def heads(versions: list[Version]) -> list[Version]:
    """Those that none replaces. If there are several, they are rivals."""
    replaced = {parent for version in versions for parent in version.parents}
    return [version for version in versions if version.row.id not in replaced]


def tree_of(logbook: Logbook, version: Version) -> Tree | None:
    """None if it needs a newer version of nextcheck."""
    name, content_hash = version.row.name, version.row.tree_hash
    with logbook.querying() as db:
        document = record.tree_document(db, content_hash)
    stored = record.stored_tree(document, content_hash, name)
    return stored.tree if stored and not stored.stands_in else None
