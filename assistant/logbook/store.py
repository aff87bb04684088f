"""The logbook: sessions go in and come out whole, each change in one transaction."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import NamedTuple

from sqlite_utils import Database

from assistant.logbook import decisions, derived, record, register
from assistant.logbook.decisions import Decision
from assistant.logbook.upgrade import up_to_date
from assistant.model.tree import Tree
from assistant.session.session import SHORT_ID, Session
from assistant.support import progress
from assistant.support.errors import NotFoundError, RefusedError
from assistant.support.folders import logbook_path
from assistant.support.language import tr
from assistant.support.text import storable

# Sessions to a transaction in long work: few enough that other writers never wait long.
BATCH = 1000


class Pending(NamedTuple):
    """The rows of a change to a session, which had so many entries `before` it."""

    before: int
    entries: list[record.EntryRow]
    rows: derived.Derived

    @classmethod
    def of(cls, before: Session | None, after: Session) -> "Pending":
        """It may compile a tree, so this is not for under a lock."""
        stored = {entry.id for entry in before.entries} if before else set()
        new = [record.entry_row(entry) for entry in after.entries if entry.id not in stored]
        return cls(len(stored), new, derived.derive(after, before))


class StaleError(RefusedError):
    """Someone else wrote to the session after it was read."""

    def __init__(self, session_id: str) -> None:
        super().__init__(
            tr(
                "Session {session} has just been changed somewhere else, so this was not "
                "recorded. Look at what is new, and then decide again.",
                session=session_id[:SHORT_ID],
            )
        )


class Logbook:
    def __init__(self, path: str | Path | None = None) -> None:
        self.path = logbook_path(path)

    def querying(self) -> AbstractContextManager[Database]:
        return up_to_date(self.path, "read")

    def writing(self, *, patient: bool = True) -> AbstractContextManager[Database]:
        return up_to_date(self.path, "write", patient=patient)

    def check(self) -> None:
        """Raise now if the file is there but cannot be read as a logbook."""
        with self.querying():
            pass

    def session(self, name: str) -> Session:
        """A session by its id, a unique prefix of it, or `last`."""
        with self.querying() as db:
            found = record.read_record(db, self.path, _resolved(db, storable(name).lower()))
        return found.folded()

    def save(self, before: Session | None, after: Session) -> Session:
        """Write the entries that `after` has beyond `before`; they are on disk on return."""
        if before and len(before.entries) == len(after.entries):
            return after
        pending = Pending.of(before, after)
        with self.writing() as db:
            if before is None:
                insert_tree(db, after.tree_as_started)
                db.execute("replace into this_laptop values ('last_session', ?)", [after.id])
            elif after.is_withdrawn:  # Or `last` might move on to the next job, and lose that too.
                db.execute(
                    "insert or ignore into this_laptop values ('last_session', ?)", [after.id]
                )
            self.write(db, [pending])
            db.execute(
                "delete from timers where session = ? and set_by != ?",
                [after.id, after.timer.set_by],
            )
        return after

    def add(self, sessions: Sequence[Session]) -> None:
        """Write many new sessions in one transaction."""
        pending = [Pending.of(None, session) for session in sessions]
        with self.writing() as db:
            for tree in {session.tree_as_started for session in sessions}:
                insert_tree(db, tree)
            self.write(db, pending)

    def write(self, db: Database, pending: Sequence[Pending]) -> None:
        """Within a transaction. Raises StaleError."""
        for each in pending:
            name = each.rows.session.session
            if each.before and record.count_entries(db, name) != each.before:
                raise StaleError(name)
        record.insert_entries(db, (row for each in pending for row in each.entries))
        derived.write(db, self.path, [each.rows for each in pending])

    def decide(self, decided: Sequence[Decision], author: str) -> None:
        with self.writing() as db:
            add_decisions(db, decided, author)

    def has(self, session_id: str) -> bool:
        """By its whole id."""
        with self.querying() as db:
            return record.count_entries(db, session_id) > 0

    def has_entry(self, entry_id: str) -> bool:
        with self.querying() as db:
            return bool(db.execute("select 1 from entries where id = ?", [entry_id]).fetchone())

    def keep_tree(self, tree: Tree) -> None:
        """For a session that may be started on it later, whatever has become of its file."""
        with self.writing() as db:
            insert_tree(db, tree)

    def kept_tree(self, content_hash: str, name: str) -> Tree:
        with self.querying() as db:
            if not record.tree_document(db, content_hash):
                raise NotFoundError("tree", name, ())
            return record.read_tree(db, self.path, content_hash, name).tree

    def extent(self) -> tuple[str, ...]:
        """It changes whenever the record gains anything, or another file takes its place."""
        query = "select ifnull((select id || rowid from {} order by rowid desc limit 1), '')"
        tables = ("entries", "publications", "decisions")
        with self.querying() as db:
            return tuple(db.execute(query.format(table)).fetchone()[0] for table in tables)

    def changed(self, session: Session) -> bool:
        with self.querying() as db:
            return record.count_entries(db, session.id) != len(session.entries)

    def rebuild(self) -> int:
        """Derive the other tables again from the entries. Returns the number of sessions."""
        with self.querying() as db:
            names = record.session_ids(db)
        if self.path.exists():
            with self.writing() as db:
                register.work_out(db)
        for first in range(0, len(names), BATCH):
            progress.report(tr("Rebuilding"), first / len(names))
            with self.writing() as db:
                found = (record.read_record(db, self.path, n) for n in names[first : first + BATCH])
                derived.write(db, self.path, [derived.derive(each.folded()) for each in found])
        return len(names)


def insert_tree(db: Database, tree: Tree) -> None:
    record.insert_tree(db, tree.content_hash, record.compact(tree.document()))


def add_decisions(db: Database, decided: Sequence[Decision], author: str) -> None:
    """With all that follows from them."""
    decisions.add(db, decided, author)
    if register.is_changed_by(each.kind for each in decided):
        register.work_out(db)


def _resolved(db: Database, name: str) -> str:
    if name == "last":
        row = db.execute("select value from this_laptop where key = 'last_session'").fetchone()
        row = row or db.execute("select session from sessions order by started_at desc").fetchone()
        if row is None:
            raise RefusedError(
                tr("There is no session yet. Begin one with `nextcheck start TREE`.")
            )
        return str(row[0])
    found = db.execute(
        "select distinct session from entries where session between :name and :name || 'z' limit 6",
        {"name": name},
    )
    matches: list[str] = [session for (session,) in found] if name else []
    if len(matches) > 1:
        starts = ", ".join(session[:SHORT_ID] for session in matches[:5])
        raise RefusedError(
            tr(
                "'{typed}' begins more than one session: {sessions}. Type more of it.",
                typed=name,
                sessions=starts,
            )
        )
    if not matches:
        recent = db.execute("select session from sessions order by started_at desc limit 500")
        known = ["last", *(session[: max(len(name), SHORT_ID)] for (session,) in recent)]
        raise NotFoundError("session", name, known, tr("`nextcheck history` lists them."))
    return matches[0]
