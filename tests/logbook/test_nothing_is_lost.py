"""Real processes on a real file."""

import os
import select
import shutil
import signal
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from random import Random

import pytest

from assistant.logbook.connection import kept_open
from assistant.logbook.store import StaleError
from assistant.session import rules
from assistant.session.fields import Timing
from tests.support.processes import NEXTCHECK, Program
from tests.support.sessions import FORMAT_1, now, sql

posix_only = pytest.mark.skipif(os.name != "posix", reason="uses POSIX limits and permissions")

WRITER = """
import sys
from assistant.logbook.store import Logbook
from assistant.session.fields import Timing
from assistant.workflow.controller import Controller
from assistant.workflow.intents import Record
from assistant.workflow.controller import Change
controller = Controller.open(Logbook(), "last")
for n in range(int(sys.argv[2])):
    note = f"{sys.argv[1]}-{n}"
    assert isinstance(controller.do(Record("X8", "skip", note, time=Timing(1, "typed"))), Change)
    print(note, flush=True)
"""


@pytest.fixture
def session(hook, logbook):
    return logbook.save(None, rules.start(hook, now()))


def test_a_kill_loses_no_acknowledged_entry_and_leaves_no_half_one(logbook, session):
    random, acknowledged = Random(1), set()
    for attempt in range(6):
        writer = Program(WRITER, attempt, 100_000)
        writer.wait_for_a_line()
        time.sleep(random.uniform(0, 0.05))
        writer.kill()
        acknowledged.update(writer.outcome()[1].split())
        stored = logbook.session("last")
        assert acknowledged <= {step.details.note for step in stored.steps}
        assert sql(logbook, "pragma integrity_check") == [("ok",)]
        assert sql(logbook, "select count(*) from steps") == [(len(stored.steps),)]
        assert sql(logbook, "select elapsed_hours from sessions") == [(stored.hours,)]


def test_eight_writers_on_one_session_all_succeed(logbook, session):
    writers = [Program(WRITER, n, 5) for n in range(8)]
    assert [(status, err) for status, _, err in map(Program.outcome, writers)] == [(0, "")] * 8
    stored = logbook.session("last")
    assert len({step.details.note for step in stored.steps}) == len(stored.steps) == 40
    assert not stored.flagged


def test_eight_commands_can_create_the_logbook_at_once(logbook):
    starts = [Program(NEXTCHECK, "start", "arresting-hook", "--json") for _ in range(8)]
    assert [(status, err) for status, _, err in map(Program.outcome, starts)] == [(0, "")] * 8
    assert sql(logbook, "select count(*) from sessions") == [(8,)]


def test_a_second_terminal_cannot_write_over_what_it_has_not_seen(logbook, session):
    hour = Timing(1, "typed")
    logbook.save(session, rules.record(session, now(), "X8", "ok", hour))
    with pytest.raises(StaleError):
        logbook.save(session, rules.record(session, now(), "X8", "faulty", hour))
    assert [step.details.result for step in logbook.session("last").steps] == ["ok"]


def test_a_commit_reaches_the_disk_before_it_is_acknowledged(logbook, session):
    """No test can cut the power, and a kill spares the system's cache. So SQLite is asked."""
    with logbook.writing() as db:
        assert db.execute("pragma synchronous").fetchone() == (3,)  # EXTRA
        assert db.execute("pragma journal_mode").fetchone() == ("delete",)
        assert db.execute("pragma fullfsync").fetchone() == (1,)


def test_a_connection_that_is_kept_open_holds_no_lock_and_nothing_half_done(logbook, session):
    count = "select count(*) from this_laptop"
    with kept_open(logbook.path):
        with logbook.querying() as first, logbook.querying() as second:
            assert first is not second
            first.conn.text_factory = bytes
        sql(logbook, "insert into this_laptop values ('a', '')")
        with pytest.raises(KeyError), logbook.writing() as db:
            assert (db, db.execute("select 'a'").fetchone()) == (first, ("a",))
            db.execute("insert into this_laptop values ('b', '')")
            raise KeyError
        with logbook.querying() as db:
            assert db.execute(count).fetchall() == sql(logbook, count) == [(2,)]
    with pytest.raises(sqlite3.ProgrammingError, match="closed"):
        second.execute(count)


def test_entries_cannot_be_changed_even_by_sql(logbook, session):
    for statement in ("delete from entries", "update entries set author = 'x'"):
        with pytest.raises(sqlite3.IntegrityError, match="append-only"):
            sql(logbook, statement)


@posix_only
def test_a_full_disk_harms_nothing(logbook, session):
    before = logbook.path.read_bytes()
    limited = f"from resource import *; setrlimit(RLIMIT_FSIZE, {(len(before),) * 2}); {NEXTCHECK}"
    status, _, err = Program(
        limited, "record", "last", "X8", "ok", "--note", "x" * 100_000
    ).outcome()
    assert (status, "the disk is full" in err, "Traceback" in err) == (1, True, False)
    assert not logbook.session("last").steps
    assert logbook.path.read_bytes() == before


READER_WITHOUT_RIGHTS = """
import os, sys
from assistant.cli import main, session
from assistant.logbook.store import Logbook
Logbook().session("last").next_check  # Import everything while the code can still be read.
if os.geteuid() == 0:
    os.setuid(65534)
main()
"""


@posix_only
def test_a_read_only_folder_can_be_read_and_says_why_it_cannot_be_written(logbook, session):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        copy = Path(shutil.copy(logbook.path, folder))
        copy.chmod(0o666)
        folder.chmod(0o555)
        status, record = (
            Program(READER_WITHOUT_RIGHTS, *arguments, "--json", NEXTCHECK_DB=str(copy))
            for arguments in (["status", "last"], ["record", "last", "X8", "ok"])
        )
        assert '"next": "X8"' in status.outcome()[1]
        exit_status, _, err = record.outcome()
        assert (exit_status, "read-only" in err) == (1, True)
        assert copy.read_bytes() == logbook.path.read_bytes()
        folder.chmod(0o755)


@posix_only
@pytest.mark.parametrize(("file_mode", "folder_mode"), [(0o666, 0o555), (0o444, 0o777)])
def test_an_older_logbook_that_is_read_only_can_be_read(file_mode, folder_mode):
    with tempfile.TemporaryDirectory() as name:
        copy, own = Path(shutil.copy(FORMAT_1, name)), shutil.copy(FORMAT_1, "own.db")
        copy.chmod(file_mode)
        copy.parent.chmod(folder_mode)
        status, record = (
            Program(READER_WITHOUT_RIGHTS, *arguments, "--json", "--db", copy, NEXTCHECK_DB=own)
            for arguments in (["status", "7388"], ["record", "3940", "MAINS", "ok"])
        )
        assert '"outcome": "fixed"' in status.outcome()[1]
        assert "read-only" in record.outcome()[2]
        assert list(copy.parent.iterdir()) == [copy]
        assert copy.read_bytes() == FORMAT_1.read_bytes()
        copy.parent.chmod(0o755)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda book: book.path.write_text("x"), "not a nextcheck logbook"),
        (lambda book: book.path.write_text("Dear diary, " * 100), "not a nextcheck logbook"),
        (lambda book: sql(book, "pragma application_id = 0"), "not a nextcheck logbook"),
        (lambda book: sql(book, "pragma user_version = 99"), "newer version"),
        (
            lambda book: sql(
                book, "insert into _sqlite_migrations values (9, 'nextcheck', 'm9', '')"
            ),
            "newer version",
        ),
        (lambda book: book.path.write_bytes(book.path.read_bytes()[:5000]), "damaged"),
    ],
)
def test_a_file_that_cannot_be_used_is_left_alone(cli, logbook, session, damage, message):
    damage(logbook)
    before = logbook.path.read_bytes()
    for command in (["history"], ["start", "dc-power"], ["record", "last", "X8", "ok"]):
        assert message in cli.refusal(*command)
    assert logbook.path.read_bytes() == before


@posix_only
@pytest.mark.parametrize("ending", ["closed", "SIGHUP", "SIGTERM"])
def test_a_terminal_that_goes_away_ends_the_program_and_pauses_the_session(logbook, ending):
    ours, theirs = os.openpty()
    command = [sys.executable, "-m", "assistant", "diagnose", "arresting-hook"]
    process = subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs)
    os.close(theirs)
    try:
        shown = b""
        while b"to go" not in shown:
            assert select.select([ours], [], [], 60)[0]
            shown += os.read(ours, 65536)
        if ending != "closed":
            process.send_signal(getattr(signal, ending))
            with suppress(OSError):
                while select.select([ours], [], [], 60)[0] and os.read(ours, 65536):
                    pass
        os.close(ours)
        process.wait(60)
    finally:
        process.kill()
    assert logbook.session("last").paused


TEN_TIMES_AS_FAST = """
from assistant.support import clock
real, began = clock.now, clock.now()
clock.now = lambda: began + 10 * (real() - began)
"""


@posix_only
def test_a_killed_ui_keeps_its_timer(cli, logbook, monkeypatch):
    ours, theirs = os.openpty()
    command = [sys.executable, "-c", TEN_TIMES_AS_FAST + NEXTCHECK, "diagnose", "arresting-hook"]
    process = subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs)
    os.close(theirs)
    try:
        shown, saved = b"", set()
        while len(saved) < 2:  # The first may be from the start. The second is from running on.
            assert select.select([ours], [], [], 60)[0]
            shown += os.read(ours, 65536)
            if b"to go" in shown:
                saved.update(sql(logbook, "select hours from timers"))
            assert b"timer 0:02:" not in shown, "two minutes have passed unsaved"
    finally:
        process.kill()
        process.wait()
        os.close(ours)
    tomorrow = now().at + timedelta(days=1)
    monkeypatch.setattr("assistant.support.clock.now", lambda: tomorrow)
    assert cli.json("status", "last")["paused"]
    [step] = cli.json("record", "last", "X8", "ok")["steps"]
    assert (step["time_source"], 8e-4 < step["hours"] < 0.1) == ("measured", True)
