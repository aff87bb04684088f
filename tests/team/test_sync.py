"""What holds for both kinds of target."""

import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from assistant.logbook.exchange import ledger, receiving, sending
from assistant.logbook.exchange.address import parse
from assistant.logbook.exchange.merge import merge
from assistant.logbook.store import Logbook
from assistant.support import progress
from tests.support.sessions import FORMAT_1, append, contents, sql
from tests.support.team import add_note, everything, job, sessions_of


def waiting(laptop, team):
    return ledger.standing(Logbook(laptop), parse(team.target).kept).waiting


def test_a_session_begun_on_one_laptop_ends_on_another(cli, team):
    begun = cli.run("start arresting-hook --asset 7", "record last X8 faulty", db="a.db")
    assert cli("sync", team.target, "--db", "a.db").out == "Sent 2 entries.\n"
    assert "Took in 2 entries: 1 new session" in cli("sync", team.target, "--db", "b.db").out
    session = begun["session"]
    cli.run(f"resume {session}", f"repair {session} X8", f"verify {session} fixed", db="b.db")
    cli.run("log-repair arresting-hook X8 --asset 7", db="b.db")
    team.sync("b.db")
    assert cli.json("sync", team.target, "--db", "a.db")["continued_sessions"] == 1
    assert cli.json("status", session, "--db", "a.db")["outcome"] == "fixed"
    assert len(cli.json("stats", "--asset", "7", "--db", "a.db")["repeats"]) == 1
    assert "Nothing new" in cli("sync", team.target, "--db", "a.db").out


def test_a_sync_gives_what_a_merge_gives_even_from_the_first_format(team):
    shutil.copy(FORMAT_1, "old.db")
    merge(Logbook("merged.db"), Path("old.db"))
    assert not sql("merged.db", "select 1 from sessions where simulated")
    assert team.agree("old.db", "new.db") == everything("merged.db")


def test_simulated_sessions_stay_on_their_laptop(team):
    real, made_up = job("a.db"), job("a.db", simulated=True)
    assert waiting("a.db", team) == 4
    team.sync("a.db")
    add_note("a.db", made_up)
    team.sync("a.db", "b.db")
    assert sessions_of("b.db") == {real}
    assert (len(team.entry_ids()), waiting("a.db", team)) == (4, 0)


def test_nothing_is_sent_that_the_target_has(team):
    job("a.db")
    merge(Logbook("b.db"), Path("a.db"))
    assert team.sync("a.db", "b.db").sent.entries == 0
    assert team.sync("c.db", "c.db").sent.entries == 0
    assert len(team.entry_ids()) == 4


def test_with_nothing_new_no_group_is_listed_and_no_parcel_read(team, monkeypatch):
    job("a.db")
    team.sync("a.db", "b.db")
    monkeypatch.setattr(ledger.Ledger, "parcels", lambda *_: pytest.fail("a group was listed"))
    monkeypatch.setattr(receiving.Receiver, "_take", lambda *_: pytest.fail("a parcel was read"))
    assert [team.sync(laptop).received.new_entries for laptop in ("a.db", "b.db")] == [0, 0]


def test_a_long_sync_goes_in_parts_and_reports_its_progress(team, monkeypatch):
    monkeypatch.setattr(sending, "_MOST_CHARACTERS", 1)
    monkeypatch.setattr(receiving, "_MOST_PARCELS_AT_ONCE", 1)
    job("a.db"), job("a.db")
    reports = []
    with progress.watched(lambda *report: reports.append(report)):
        team.sync("a.db", "b.db")
    assert reports == [("Sending", 0), ("Sending", 0.5), ("Receiving", 0), ("Receiving", 0.5)]
    assert everything("b.db") == everything("a.db")


def test_laptops_that_sync_at_the_same_moment_miss_nothing(team):
    laptops, together = [f"{number}.db" for number in range(5)], threading.Barrier(6)

    def work(laptop):
        made = set()
        for _ in range(2):
            made.add(job(laptop))
            together.wait(60)
            team.sync(laptop)
        return made

    with ThreadPoolExecutor(6) as pool:  # One logbook is synced by two programs at once.
        made = set().union(*pool.map(work, [*laptops, laptops[0]]))
    team.sync(*laptops)
    assert len(made) == 12
    assert [sessions_of(laptop) for laptop in laptops] == [made] * 5


def test_work_that_is_done_while_a_sync_receives_is_sent_too(folder):
    made = {job("b.db")}
    folder.sync("b.db")
    with progress.watched(lambda stage, _: stage == "Receiving" and made.add(job("a.db"))):
        folder.sync("a.db")
    folder.sync("b.db")
    assert (len(made), sessions_of("b.db")) == (2, made)


def test_a_logbook_that_was_copied_or_restored_heals(team):
    first = job("a.db")
    team.sync("a.db")
    shutil.copy("a.db", "backup.db")
    shutil.copy("a.db", "twin.db")
    later = job("a.db")
    team.sync("a.db")
    shutil.copy("backup.db", "a.db")
    made = {first, later, job("a.db"), job("twin.db")}
    team.agree("a.db", "twin.db")
    assert sessions_of("a.db") == made


def test_a_target_restored_from_an_older_backup_heals(cli, team):
    made = {job("a.db")}
    team.sync("a.db")
    backup = team.backup()
    made.add(job("gone.db"))
    cli("publish", "dc-power", "--to", team.target, "--db", "gone.db")
    team.sync("b.db")
    team.restore(backup)
    # On a server these take the numbers of the parcels that were lost.
    for _ in range(2):
        made.add(job("c.db"))
        team.sync("c.db")
    assert "no longer had" in cli("sync", team.target, "--db", "b.db").err
    assert len(team.agree("a.db", "b.db", "c.db", "new.db")["publications"]) == 1
    assert sessions_of("new.db") == made
    assert team.sync("gone.db").sent.entries == 0


def test_a_damaged_entry_on_the_target_is_named_and_blocks_only_its_own_sequel(cli, team):
    hurt, sound = job("a.db"), job("a.db")
    [(entry,)] = sql("a.db", "select id from entries where session = ? and seq = 2", hurt)
    team.sync("a.db")
    team.damage_entry(entry)
    for _ in range(2):
        warnings = cli("sync", team.target, "--db", "b.db").err
        assert f"entry {entry} of session {hurt[:8]}" in warnings
        assert "(damaged)" in warnings
    counts = dict(sql("b.db", "select session, count(*) from entries group by 1"))
    assert counts == {hurt: 2, sound: 4}
    team.delete_first_parcel()
    assert len(team.agree("b.db", "a.db")["entries"]) == 8
    assert team.sync("b.db").aside == []


def test_a_tree_that_was_altered_on_the_target_is_not_believed(cli, team):
    session = job("a.db")
    team.sync("a.db")
    team.alter_trees("0.1", "0.2")
    aside = cli.json("sync", team.target, "--db", "b.db")["set_aside"]
    assert ("tree", "damaged", session) in [(a["kind"], a["reason"], a["session"]) for a in aside]
    assert sessions_of("b.db") == set()


DAMAGE = {
    "bad JSON": "details = '{'",
    "no time": "at = 'noon'",
    "not UTF-8": "author = cast(x'ff' as text)",
    "a NUL": "author = 'a' || char(0)",
    "bytes": "details = x'7b7d'",
    "a word for a number": "seq = 'two'",
    "before the start": "seq = -1",
    "a lost parent": "parent = 'nobody'",
}


def test_damage_in_a_logbook_is_named_and_stays_there(cli, team):
    sound, hurt = job("a.db"), {job("a.db"): change for change in DAMAGE.values()}
    sql("a.db", "drop trigger entries_are_not_changed")
    for session, change in hurt.items():
        sql("a.db", f"update entries set {change} where session = ? and seq = 3", session)
    warnings = cli("sync", team.target, "--db", "a.db").err
    assert all(f"of session {session[:8]}, in a.db" in warnings for session in hurt)
    assert team.sync("b.db").aside == []
    counts = dict(sql("b.db", "select session, count(*) from entries group by 1"))
    assert counts == {sound: 4} | dict.fromkeys(hurt, 3)
    assert waiting("a.db", team) == len(hurt)


@pytest.mark.parametrize("damage", ["bad JSON", "not UTF-8"])
def test_damage_of_our_own_is_not_blamed_on_the_target(cli, folder, damage):
    session = job("a.db")
    folder.sync("a.db", "b.db")
    sql("b.db", "drop trigger entries_are_not_changed")
    sql("b.db", f"update entries set {DAMAGE[damage]} where seq = 3")
    add_note("a.db", session)
    other = job("a.db")
    aside = folder.sync("a.db", "b.db").aside
    assert {(each.session, each.place) for each in aside} == {(session, "b.db")}
    assert other in sessions_of("b.db")
    assert "b.db cannot be used" in cli.refusal("merge", "a.db", "--db", "b.db")


def test_an_entry_of_a_newer_version_is_named_and_passed_on(cli, team):
    session = job("a.db")
    append("a.db", "photo", {"bytes": 7})
    team.sync("a.db")
    warning = cli("sync", team.target, "--db", "b.db").err
    assert f"newer version of nextcheck: {session[:8]}" in warning
    assert contents("b.db")["entries"] == contents("a.db")["entries"]


def test_a_parcel_of_a_newer_version_is_named_and_left(cli, team):
    job("a.db")
    team.sync("a.db")
    name, later = team.make_first_parcel_newer(), job("b.db")
    warning = cli("sync", team.target, "--db", "b.db").err
    assert name in warning
    assert "from a newer version" in warning
    team.sync("c.db")
    assert sessions_of("c.db") == {later}


def test_a_team_can_move_from_a_folder_to_a_server(cli, folder, server):
    job("a.db")
    cli("publish", "dc-power", "--to", folder.target, "--db", "a.db")
    folder.sync("b.db")
    server.sync("b.db", "c.db")
    assert everything("c.db") == everything("a.db")


def test_users_text_arrives_as_it_was(team):
    text = "'); drop table entries; -- 100% {x} \\u0000 [/b] 阀门 🔧"
    session = job("a.db", asset=text)
    add_note("a.db", session, text)
    team.agree("a.db", "b.db")
    assert sql("b.db", "select asset, notes from sessions") == [(text, text)]


def test_the_target_is_remembered_until_it_is_forgotten(cli, folder, monkeypatch, tmp_path):
    assert "no team yet" in cli.refusal("sync")
    assert "no such folder" in cli.refusal("sync", "typo")
    assert "no team yet" in cli.refusal("sync")
    assert "From now on" in cli("sync", "shared").err
    monkeypatch.chdir(folder.path)
    assert cli.json("sync")["target"] == folder.target
    monkeypatch.setenv("NEXTCHECK_SYNC", str(tmp_path))
    assert cli.json("sync")["target"] == str(tmp_path)
    monkeypatch.delenv("NEXTCHECK_SYNC")
    cli("sync", "--forget")
    assert "no team yet" in cli.refusal("sync")


def test_work_on_a_colleagues_session_is_not_put_down_to_the_colleague(cli, folder, monkeypatch):
    monkeypatch.setattr("getpass.getuser", lambda: "ben")
    cli.run("start arresting-hook --technician Ana", db="a.db")
    folder.sync("a.db", "b.db")
    cli.run("note last one", db="a.db")
    cli.run("note last two", "note last three --technician Cy", "note last four", db="b.db")
    cli.run("start dc-power --technician Di", db="b.db")
    folder.sync("a.db", "b.db")
    cli.run("note last five", db="b.db")
    notes = "select details ->> 'note', author from entries where kind = 'note'"
    expected = {"one": "Ana", "two": "ben", "three": "Cy", "four": "ben", "five": "Di"}
    assert dict(sql("b.db", notes)) == expected


def test_the_first_laptop_is_told_that_it_starts_a_team(cli, team):
    job("a.db")
    assert "starts a new team" in cli("sync", team.target, "--db", "a.db").err
    assert "new team" not in cli("sync", team.target, "--db", "b.db").err
