import shutil
import threading
from itertools import permutations
from pathlib import Path

import pytest

from assistant.logbook import store
from assistant.logbook.exchange import merge
from assistant.logbook.exchange.backup import backup
from assistant.logbook.store import Logbook
from assistant.session import rules
from assistant.session.fields import Timing
from tests.support.sessions import contents, now, sql


@pytest.fixture
def shared_session(cli, monkeypatch):
    """Three laptops. Two of them continue one session, and disagree."""
    monkeypatch.setattr(store, "BATCH", 2)
    session = cli.json("start", "arresting-hook", "--db", "a.db")["session"]
    shutil.copy("a.db", "b.db")
    cli("record", session, "X8", "ok", "--db", "a.db")
    cli("record", session, "X8", "faulty", "--db", "b.db")
    cli("repair", session, "X8", "--part", "P", "--db", "b.db")
    for laptop in ("a.db", "b.db", "c.db", "c.db", "c.db"):
        cli("log-repair", "dc-power", "X5", "--db", laptop)
    return session


def test_any_order_and_any_repetition_give_the_same_logbook(shared_session):
    before = {name: Path(name).read_bytes() for name in ("a.db", "b.db", "c.db")}
    results = []
    for number, order in enumerate(permutations(before)):
        logbook = Logbook(f"all-{number}.db")
        merged = [merge.merge(logbook, Path(name)) for name in (*order, *order)]
        assert not any(again.new_entries for again in merged[3:])
        results.append(contents(logbook.path))
    assert all(result == results[0] for result in results)
    assert len(results[0]["sessions"]) == 6
    assert {name: Path(name).read_bytes() for name in before} == before
    logbook.rebuild()
    assert contents(logbook.path) == results[0]


def test_a_session_continued_twice_is_flagged_until_reviewed(cli, shared_session):
    assert shared_session[:8] in cli("merge", "b.db", "--db", "a.db").err
    shutil.copy("a.db", "logbook.db")
    state = cli.json("status", shared_session)
    assert [step["state"] for step in state["steps"]] == ["standing", "conflict", "standing"]
    assert [row["session"] for row in cli.json("history", "--outcome", "flagged")] == [
        shared_session
    ]
    assert cli.json("undo", shared_session, "--step", "1")["cause"] == ["X8"]
    assert not cli.json("reviewed", shared_session)["flagged"]


def test_only_looking_at_a_session_on_another_laptop_flags_nothing(cli):
    cli("start", "arresting-hook")
    shutil.copy("logbook.db", "b.db")
    cli("pause", "last", "--db", "b.db")
    cli("record", "last", "X8", "ok")
    assert cli.json("merge", "b.db")["flagged"] == []


def test_what_cannot_be_merged(cli, logbook):
    Path("notes.db").write_text("notes " * 100)
    assert "notes.db cannot be used: it is not a nextcheck logbook" in cli.refusal(
        "merge", "notes.db"
    )
    assert "no such file" in cli.refusal("merge", "gone.db")
    assert not logbook.path.exists()
    cli("start", "dc-power")
    assert "nothing new" in cli("merge", logbook.path).out


def test_a_backup_made_during_writes_is_consistent(cli, hook, logbook):
    session, stop = logbook.save(None, rules.start(hook, now())), threading.Event()

    def write(session=session):
        while not stop.wait(0.002):
            session = logbook.save(
                session, rules.record(session, now(), "X8", "skip", Timing(1, "typed"))
            )

    writer = threading.Thread(target=write)
    writer.start()
    try:
        for number in range(5):
            backup(logbook, Path(f"{number}.db"))
            copy = contents(f"{number}.db")
            assert len(copy["entries"]) == len(copy["steps"]) + 1
    finally:
        stop.set()
        writer.join()
    assert "--force" in cli.refusal("backup", "-o", "0.db")
    assert "being read" in cli.refusal("backup", "-o", logbook.path, "--force")


def test_the_later_of_two_results_is_the_conflict_and_can_be_withdrawn_after_closing(cli):
    cli("start", "arresting-hook")
    cli("backup", "-o", "b.db")
    for step in (
        "record last X8 ok",
        "record last X1 faulty",
        "repair last X8",
        "verify last fixed",
    ):
        cli(*step.split())
    cli("record", "last", "X1", "ok", "--db", "b.db")
    cli("merge", "b.db")
    assert [step["state"] for step in cli.json("status", "last")["steps"]] == ["standing"] * 4 + [
        "conflict"
    ]
    assert cli.json("undo", "last", "--step", "5")["outcome"] == "fixed"


def test_an_empty_file_holds_nothing_to_merge_and_can_become_a_logbook(cli, logbook):
    Path("empty.db").touch()
    assert cli.json("merge", "empty.db")["new_entries"] == 0
    assert cli.json("start", "dc-power", "--db", "empty.db")["next"]


def test_a_rebuild_brings_back_every_derived_row(shared_session):
    sound = contents("b.db")
    for table in ("faults", "steps", "sessions"):
        sql("b.db", f"delete from {table}")
    assert Logbook("b.db").rebuild() == 2
    assert contents("b.db") == sound
