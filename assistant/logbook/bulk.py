"""Changes to very many sessions, which are saved all or not at all.

They are worked out first and wait in a temporary file. So the logbook is locked only for the
writing, and memory does not grow with their number.
"""

import pickle
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO

from sqlite_utils import Database

from assistant.logbook.connection import LogbookError
from assistant.logbook.decisions import Decision
from assistant.logbook.record import read_record
from assistant.logbook.store import BATCH, Logbook, Pending, add_decisions, insert_tree
from assistant.model.tree import Tree
from assistant.session.session import Session
from assistant.support import progress
from assistant.support.language import tr

_CACHE_KIB = 24_000


class Bulk:
    def __init__(self, logbook: Logbook, file: IO[bytes]) -> None:
        self._logbook, self._file = logbook, file
        self._held: list[Pending] = []
        self._trees: dict[str, Tree] = {}
        self._batches = 0

    def add(self, before: Session | None, after: Session) -> None:
        if before is None:
            self._trees[after.started.tree_hash] = after.tree_as_started
        self._held.append(Pending.of(before, after))
        if len(self._held) >= BATCH:
            self._put_by()

    def _put_by(self) -> None:
        try:
            pickle.dump(self._held, self._file)
        except OSError:
            cause = tr("there is no room in the folder for temporary files")
            raise LogbookError(self._logbook.path, cause) from None
        self._held, self._batches = [], self._batches + 1

    def save(self, decided: Sequence[Decision], author: str) -> None:
        """Raises StaleError if one of the sessions has changed meanwhile."""
        self._file.seek(0)
        with self._logbook.writing() as db:
            db.execute(f"pragma cache_size = -{_CACHE_KIB}")
            add_decisions(db, decided, author)
            for tree in self._trees.values():
                insert_tree(db, tree)
            with _indexed_afterwards(db, self._batches * BATCH):
                for done in range(self._batches):
                    progress.report(tr("Saving"), done / self._batches)
                    self._logbook.write(db, pickle.load(self._file))
                self._logbook.write(db, self._held)


@contextmanager
def _indexed_afterwards(db: Database, coming: int) -> Iterator[None]:
    """Where most sessions change, it is quicker to make their many indexes anew.

    An error rolls the transaction back, and the indexes with it.
    """
    [(stored,)] = db.execute("select count(*) from sessions")
    query = "select name, sql from sqlite_master where tbl_name = 'sessions' and sql like ?"
    indexes = db.execute(query, ["create index%"]).fetchall() if 2 * coming > stored else []
    for name, _ in indexes:
        db.execute(f"drop index {name}")
    yield
    for _, definition in indexes:
        db.execute(definition)


@contextmanager
def bulk(logbook: Logbook) -> Iterator[Bulk]:
    with tempfile.TemporaryFile(prefix="nextcheck-") as file:
        yield Bulk(logbook, file)


def each_session(logbook: Logbook, names: Sequence[str], stage: str = "") -> Iterator[Session]:
    """A batch to a transaction, so that no writer waits long. With a `stage`, it reports that."""
    for first in range(0, len(names), BATCH):
        if stage:
            progress.report(stage, first / len(names))
        with logbook.querying() as db:
            found = [read_record(db, logbook.path, name) for name in names[first : first + BATCH]]
        yield from (each.folded() for each in found)
