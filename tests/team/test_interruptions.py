"""A kill of either side, a lost connection, and a target that is down or silent."""

import os
import shutil
import signal
import socket
import threading
from contextlib import contextmanager
from itertools import count

import pytest

from assistant.library.syncing import sync
from assistant.logbook.exchange import folder as folder_target
from assistant.logbook.exchange import patience, postgres
from assistant.logbook.exchange.address import parse
from assistant.logbook.exchange.target import TargetError
from assistant.logbook.store import Logbook
from scripts.postgres_server import free_port
from tests.support.processes import Program
from tests.support.team import Wire, everything, job, sessions_of


class Killed(BaseException):
    pass


def both_have_news(team):
    """The target has a job that a.db lacks, and a.db one that the target lacks."""
    made = {job("b.db"), job("a.db")}
    team.sync("b.db")
    return made


def assert_completed(team, made):
    assert team.sync("a.db", "b.db").aside == []
    assert sessions_of("a.db") == made
    assert everything("b.db") == everything("a.db")
    assert len(team.entry_ids()) == 4 * len(made)


def test_a_laptop_that_stops_before_any_of_its_commits_loses_nothing(team, monkeypatch):
    made, writing = set(), Logbook.writing
    for fatal in count():
        made |= both_have_news(team)
        commits = count()

        @contextmanager
        def dying(logbook, fatal=fatal, commits=commits):
            with writing(logbook) as db:
                yield db
                if next(commits) == fatal:
                    raise Killed

        with monkeypatch.context() as patched:
            patched.setattr(Logbook, "writing", dying)
            try:
                team.sync("a.db")
                break
            except Killed:
                pass
        assert_completed(team, made)
    assert fatal >= 4


KILLED_SYNC = """
import os, signal, sys
from assistant.cli import main
from assistant.logbook.exchange.ledger import Ledger
holds = Ledger.holds
def kill(self, db, *arguments, **whole):
    holds(self, db, *arguments, **whole)
    if not whole:  # The target has the parcel, and the logbook is half way through saying so.
        os.kill(os.getpid(), signal.SIGKILL)
Ledger.holds = kill
main()
"""


@pytest.mark.skipif(os.name != "posix", reason="uses SIGKILL")
def test_a_real_kill_after_sending_is_made_good_with_nothing_sent_twice(server):
    made = both_have_news(server)
    killed = Program(KILLED_SYNC, "sync", server.target, "--db", "a.db")
    assert killed.outcome()[0] == -signal.SIGKILL
    assert len(server.entry_ids()) == 8
    assert_completed(server, made)
    assert server.sql("select count(*) from nextcheck.parcels") == [(2,)]


def test_a_connection_lost_at_any_point_loses_nothing(server):
    made = both_have_news(server)
    shutil.copy("a.db", "before.db")
    with Wire(server.postgres.port) as wire:
        address = parse(server.postgres.url(server.database, port=wire.port))
        sync(Logbook("a.db"), address)
        # The last few bytes are the goodbye; before them comes the answer to the parcel.
        whole = wire.carried
        for budget in (*range(0, whole - 200, whole // 14), whole - 60, whole - 20):
            server.sql("delete from nextcheck.parcels where number > 1")
            shutil.copy("before.db", "a.db")
            wire.carried, wire.budget = 0, budget
            with pytest.raises(TargetError):
                sync(Logbook("a.db"), address)
            assert len(server.entry_ids()) in (4, 8)
            wire.budget = float("inf")
            sync(Logbook("a.db"), address)
            assert (sessions_of("a.db"), len(server.entry_ids())) == (made, 8)
    assert_completed(server, made)


def test_a_server_killed_while_it_stores_a_parcel_loses_nothing(cli, server, monkeypatch):
    made, add = both_have_news(server), postgres.Server.add
    server.sql(
        "create function stall() returns trigger language plpgsql as "
        "'begin perform pg_sleep(60); return null; end';"
        "create trigger stall after insert on nextcheck.entries execute function stall()"
    )

    def kill_once_stalled():
        stalled = "select 1 from pg_stat_activity where wait_event = 'PgSleep'"
        any(server.sql(stalled, role="admin") for _ in range(1000))
        server.postgres.kill()

    def add_and_be_killed(*arguments):
        killer.start()
        return add(*arguments)

    killer = threading.Thread(target=kill_once_stalled, daemon=True)
    with monkeypatch.context() as patched:
        patched.setattr(postgres.Server, "add", add_and_be_killed)
        assert "closed the connection" in cli.refusal("sync", server.target, "--db", "a.db")
    killer.join()
    server.postgres.start()
    server.sql("drop function stall cascade")
    assert len(server.entry_ids()) == 4
    assert_completed(server, made)


def test_a_server_that_is_down_is_a_plain_error(cli):
    port = free_port()
    error = cli.refusal("sync", f"postgresql://ana:s3cret@127.0.0.1:{port}/team")
    assert error.startswith(f"Error: Cannot sync with postgresql://ana@127.0.0.1:{port}/team: ")
    assert "\n" not in error
    assert "s3cret" not in error


@pytest.fixture
def impatient(monkeypatch):
    assert patience.SECONDS <= 8, "an error is promised within 10 s"
    monkeypatch.setattr(patience, "SECONDS", 0.3)


def test_a_server_that_never_answers_is_given_up(cli, impatient):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"postgresql://ana@127.0.0.1:{silent.getsockname()[1]}/team"
        assert "has not answered for 0.3 s" in cli.refusal("sync", url)


def test_a_server_that_falls_silent_half_way_is_given_up_and_blocks_nobody(
    cli, server, monkeypatch
):
    made, add = both_have_news(server), postgres.Server.add

    def add_into_silence(*arguments):
        wire.goes_silent, wire.budget = True, wire.carried + 2000
        return add(*arguments)

    with Wire(server.postgres.port) as wire:
        with monkeypatch.context() as patched:
            patched.setattr(postgres.Server, "add", add_into_silence)
            patched.setattr(patience, "SECONDS", 1)
            url = server.postgres.url(server.database, port=wire.port)
            assert "has not answered for 1 s" in cli.refusal("sync", url, "--db", "a.db")
        assert_completed(server, made)


def test_a_drive_that_hangs_is_given_up(cli, folder, impatient, monkeypatch):
    released = threading.Event()
    monkeypatch.setattr(folder_target.Folder, "tallies", lambda _: released.wait(60))
    assert "has not answered" in cli.refusal("sync", folder.target)
    released.set()


def test_slow_work_that_shows_signs_of_life_is_waited_for():
    def slow():
        for _ in range(50):
            threading.Event().wait(0.02)
            patience.sign_of_life()
        return "done"

    wait = patience.Patience("here", 0.6)
    assert wait.call(slow) == "done"
    wait.end_with(lambda: None)
