"""Logbooks that older and newer versions wrote."""

import hashlib
import json
import os
import shutil
import signal
from pathlib import Path

import pytest

from assistant.logbook import upgrade
from assistant.logbook.connection import LogbookError, connected
from assistant.logbook.exchange import intake, merge
from assistant.logbook.schema import VERSION, migrations
from tests.support.processes import NEXTCHECK, Program
from tests.support.sessions import FORMAT_1, append, contents, sql
from tests.support.ui import running, ui_test

REPAIRED = "start arresting-hook", "record last X8 faulty", "repair last X8"


def everything(path):
    tables = [name for (name,) in sql(path, "select name from sqlite_master where type = 'table'")]
    rows = {name: sql(path, f"select * from {name}") for name in tables}
    return rows, sql(path, "select sql from sqlite_master"), sql(path, "pragma user_version")


def test_a_new_logbook_is_what_the_migrations_make(logbook):
    with logbook.writing(), connected(Path("migrated.db"), "write") as db:
        migrations.apply(db)
    for path in (logbook.path, "migrated.db"):
        assert (
            sql(path, "select 1 from _sqlite_migrations where applied_at > '2'") == [(1,)] * VERSION
        )
        sql(path, "update _sqlite_migrations set applied_at = ''")
    assert everything(logbook.path) == everything("migrated.db")
    assert sql(logbook, "pragma application_id") == sql("migrated.db", "pragma application_id")


NOT_FOLLOWED = {
    "a kind": ("photo", {"bytes": 7, "result": "still-failing", "note": "the plug"}),
    "a result": ("result", {"check": "X1", "result": "unclear"}),
    "a check": ("result", {"check": "SELF_TEST", "result": "ok"}),
    "a thing to repair": ("repair", {"check": "M4", "action": "replace"}),
    "a verdict": ("verify", {"result": "better"}),
    "an outcome": ("close", {"outcome": "scrapped"}),
    "a strategy": ("strategy", {"strategy": "clairvoyant"}),
}


@pytest.mark.parametrize("novelty", NOT_FOLLOWED)
def test_an_entry_of_a_newer_version_is_passed_on_and_not_misread(cli, novelty):
    before = cli.run(*REPAIRED, db="newer.db")
    append("newer.db", *NOT_FOLLOWED[novelty])
    assert "newer version" in cli("merge", "newer.db").err
    cli("merge", "logbook.db", "--db", "third.db")
    assert contents("third.db")["entries"] == contents("newer.db")["entries"]
    after = cli.json("status", "last")
    assert after == before | {"needs_newer_version": True, "clock_hours": after["clock_hours"]}
    assert "newer version" in cli("status", "last").out
    assert "newer version" in cli("status", "last", "--json").err
    assert "Needs upgrade" in cli("history").out
    assert "newer version" in cli("stats").err
    assert cli.json("learn", "arresting-hook")["left_out"]["needs_newer_version"] == 1
    for command in ("verify last fixed", "undo last", "correct last 1 ok", "reopen last"):
        assert "needs a newer version" in cli.refusal(*command.split())
    cli.run("note last 'seen on the old laptop' --step 1")
    cli("report", "last", "-o", "a.md")
    assert "An entry that needs a newer version" in Path("a.md").read_text(encoding="utf-8")
    assert cli.json("merge", "logbook.db", "--db", "newer.db")["flagged"] == []


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("result", '{"check": "X1",  "result": "ok", "value": {"volts": 23.10}}'),
        ("repair", '{"check":"X1","action":"clean","parts":[{"number":"7","batch":"B"}]}'),
    ],
)
def test_a_field_of_a_newer_version_is_kept_and_stops_no_work(cli, kind, text):
    cli.run(*REPAIRED, db="newer.db")
    append("newer.db", kind, text)
    cli("merge", "newer.db")
    state = cli.run("correct last 3 --time 5min", "verify last fixed")
    assert (state["outcome"], state["needs_newer_version"]) == ("fixed", True)
    cli("rebuild")
    cli("merge", "logbook.db", "--db", "third.db")
    assert (text,) in sql("third.db", "select details from entries")


def begun_by_a_newer_version(cli, tree=None, **start):
    cli.run(*REPAIRED, db="newer.db")
    [(content_hash, document)] = sql("newer.db", "select * from trees")
    if tree:
        data = json.loads(document) | tree
        content_hash = hashlib.sha256(json.dumps(data).encode()).hexdigest()
        sql("newer.db", "update trees set hash = ?, document = ?", content_hash, json.dumps(data))
    sql("newer.db", "drop trigger entries_are_not_changed")
    patch = json.dumps({"tree_hash": content_hash, **start})
    sql("newer.db", "update entries set details = json_patch(details, ?) where seq = 0", patch)
    cli("merge", "newer.db")


@pytest.mark.parametrize("novelty", [{"tree": {"currency": "EUR"}}, {"strategy": "clairvoyant"}])
def test_a_session_begun_by_a_newer_version_gives_no_advice(cli, novelty):
    begun_by_a_newer_version(cli, **novelty)
    state = cli.json("status", "last")
    assert (state["needs_newer_version"], state["next"], state["ranking"]) == (True, None, [])
    assert contents("logbook.db")["trees"] == contents("newer.db")["trees"]
    assert "needs a newer version" in cli.refusal("record", "last", "X1", "ok")
    assert "Needs upgrade" in cli("history").out
    cli("report", "last", "-o", "a.html")


@ui_test
async def test_the_ui_shows_such_a_session_and_records_nothing_in_it(cli, clock, logbook):
    begun_by_a_newer_version(cli, tree={"currency": "EUR"})
    clock.passes(days=2)
    async with running() as user:
        await user.sees("Needs upgrade")
        await user.press("enter", "enter", "o", "u", "p")
        await user.sees("Needs a newer version", " 0:00:00 worked")
    assert len(logbook.session("last").entries) == 3


def test_a_newer_format_can_be_merged_unless_its_record_has_changed(cli):
    cli.run(*REPAIRED, db="newer.db")
    sql("newer.db", "pragma user_version = 99")
    sql("newer.db", "alter table sessions add column more")
    assert cli.json("merge", "newer.db")["new_sessions"] == 1
    sql("newer.db", "alter table entries add column signature")
    assert "newer version" in cli.refusal("merge", "newer.db")


def test_a_merge_goes_by_the_entries_and_trees_alone(cli):
    cli.run(*REPAIRED, "log-repair dc-power X5 --asset 7", db="theirs.db")
    sound = contents("theirs.db")
    sql("theirs.db", "delete from sessions where tree = 'dc-power'")
    sql("theirs.db", "update sessions set outcome = 'fixed'")
    sql("theirs.db", "update steps set hours = 99")
    merged = cli.json("merge", "theirs.db")
    assert (merged["new_sessions"], merged["continued_sessions"], merged["new_entries"]) == (
        2,
        0,
        6,
    )
    assert contents("logbook.db") == sound


def test_a_merge_takes_up_again_a_session_that_is_written_to_meanwhile(cli, logbook, monkeypatch):
    cli.run("start arresting-hook")
    shutil.copy("logbook.db", "b.db")
    cli.run("record last X8 ok", db="b.db")
    arrivals, intrusions = intake.Intake._arrivals, ["record last X1 ok"]

    def overtaken(*arguments):
        found = arrivals(*arguments)
        if intrusions:
            cli.run("note last 'the other file is not kept locked'", db="b.db")
            cli.run(intrusions.pop())
        return found

    monkeypatch.setattr(intake.Intake, "_arrivals", overtaken)
    merged = merge.merge(logbook, Path("b.db"))
    assert (merged.new_entries, merged.continued_sessions, len(merged.flagged)) == (1, 1, 1)
    assert merge.merge(logbook, Path("b.db")).new_entries == 1
    assert cli.json("history")[0]["checks"] == 2


@pytest.mark.parametrize("text", ["{", "[]", '{"check": "X1", "result": "ok", "hours": "x"}'])
def test_damage_is_not_taken_for_a_newer_version(cli, logbook, text):
    session = cli.run(*REPAIRED, db="theirs.db")["session"]
    append("theirs.db", "result", text)
    assert f"theirs.db cannot be used: session {session[:8]} is damaged" in cli.refusal(
        "merge", "theirs.db"
    )
    assert not logbook.path.exists()


@pytest.mark.parametrize("document", ["{", '{"top": "T"}'])
def test_nor_is_a_damaged_tree(cli, document):
    cli.run(*REPAIRED, db="theirs.db")
    sql("theirs.db", "update trees set document = ?", document)
    assert "tree 'arresting-hook' is damaged" in cli.refusal("merge", "theirs.db")


def test_reviews_of_format_1_still_settle_the_forks_that_they_counted(cli, logbook):
    shutil.copy(FORMAT_1, logbook.path)
    query = "select id from entries where session like 'cafb%' order by seq desc, at desc limit 1"
    [(last,)] = sql(logbook, query)

    def add(name, parent, kind, details):
        sql(
            logbook,
            "insert into entries select ?, session, seq + 1, id, ?, at, 0, author, ? "
            "from entries where id = ?",
            *(name, kind, details, parent),
        )

    add("review-a", last, "review", '{"forks":1}')
    add("review-b", last, "review", '{"forks":1}')
    assert not cli.json("status", "cafb")["flagged"]
    add("note-a", "review-a", "note", '{"note":"a"}')
    add("note-b", "review-a", "note", '{"note":"b"}')
    add("review-c", "note-b", "review", '{"forks":1}')
    assert cli.json("status", "cafb")["flagged"]


def test_an_upgrade_keeps_a_backup_and_says_so_once(cli, logbook):
    shutil.copy(FORMAT_1, logbook.path)
    Path("logbook.db.format-1.bak").write_text("an earlier backup")
    assert "logbook.db.format-1-2.bak" in cli("history").err
    assert cli("history").err == ""
    assert everything("logbook.db.format-1-2.bak") == everything(shutil.copy(FORMAT_1, "old.db"))
    assert Path("logbook.db.format-1.bak").read_text() == "an earlier backup"
    assert sql(logbook, "pragma user_version") == [(VERSION,)]
    cli("merge", "old.db", "--db", "fresh.db")
    assert contents(logbook.path) == contents("fresh.db")


def test_a_damaged_session_does_not_stop_an_upgrade(cli, logbook):
    shutil.copy(FORMAT_1, logbook.path)
    append(logbook, "result", "{")
    assert len(cli.json("history")) == 5


def test_without_a_backup_there_is_no_upgrade_but_the_logbook_can_be_read(cli, logbook):
    shutil.copy(FORMAT_1, logbook.path)
    Path("logbook.db.partial").mkdir()
    assert len(cli.json("history", "--asset", "TAIL 552")) == 2
    assert "no backup can be made" in cli.refusal("record", "3940", "MAINS", "ok")
    assert logbook.path.read_bytes() == FORMAT_1.read_bytes()
    with pytest.raises(LogbookError):
        upgrade.upgrade(logbook.path)


# With a cache of one page, the changes so far are in the file itself when the kill comes.
KILLED_UPGRADE = """
import os, signal, sys
from assistant.support import progress
from assistant.logbook import upgrade
from assistant.logbook.store import Logbook
migrate = upgrade._migrate
upgrade._migrate = lambda db, path: (db.execute("pragma cache_size = 1"), migrate(db, path))
def kill(stage, fraction):
    if stage == sys.argv[1] and fraction >= float(sys.argv[2]):
        os.kill(os.getpid(), signal.SIGKILL)
with progress.watched(kill):
    Logbook().check()
"""


@pytest.mark.skipif(os.name != "posix", reason="uses SIGKILL")
@pytest.mark.parametrize(
    ("stage", "fraction"),
    [
        ("Copying the logbook", "0"),
        ("Upgrading the logbook", "0"),
        ("Upgrading the logbook", "0.5"),
    ],
)
def test_a_kill_half_way_through_an_upgrade_leaves_the_old_format_whole(
    cli, logbook, stage, fraction
):
    shutil.copy(FORMAT_1, logbook.path)
    assert Program(KILLED_UPGRADE, stage, fraction).outcome()[0] == -signal.SIGKILL
    assert (logbook.path.read_bytes() != FORMAT_1.read_bytes()) == stage.startswith("Upgrading")
    for name in Path().glob("logbook.db*"):
        shutil.copy(name, name.name.replace("logbook", "as-left"))
    assert everything("as-left.db") == everything(shutil.copy(FORMAT_1, "old.db"))
    assert len(cli.json("history")) == 5
    assert {path.name for path in Path().glob("logbook.db?*")} == {"logbook.db.format-1.bak"}


def test_programs_that_start_together_upgrade_once(logbook):
    shutil.copy(FORMAT_1, logbook.path)
    programs = [Program(NEXTCHECK, "note", "3940", "hello", "--json") for _ in range(4)]
    assert sum("format-1.bak" in program.outcome()[2] for program in programs) == 1
    assert sql(logbook, "select count(*) from entries where details like '%hello%'") == [(4,)]
