"""What shared and synchronised drives do to files."""

import gzip
import os
import shutil
from pathlib import Path

import pytest

from assistant.logbook.exchange import folder as folder_target
from tests.support.sessions import sql
from tests.support.team import add_note, everything, job, sessions_of


def test_each_laptop_writes_only_new_files_in_a_subfolder_of_its_own(folder):
    job("a.db")
    folder.sync("a.db")
    [first] = folder.files()
    before = first.read_bytes(), first.stat().st_mtime_ns
    shutil.copy("a.db", "twin.db")
    job("a.db"), job("twin.db")
    folder.agree("a.db", "twin.db")
    assert (first.read_bytes(), first.stat().st_mtime_ns) == before
    assert [file.parent == first.parent for file in folder.files()] == [True, True, False]
    assert len([path for path in folder.path.rglob("*") if path.is_file()]) == 3


HALF_COPIED = {
    "empty": lambda data: b"",
    "cut short": lambda data: data[: len(data) // 2],
    "all but the end": lambda data: data[:-3],
    "room made, and half filled": lambda data: data[:100].ljust(len(data), b"\0"),
    "only room made": lambda data: bytes(len(data)),
}


@pytest.mark.parametrize("state", HALF_COPIED)
def test_a_half_copied_file_is_mentioned_and_taken_later_with_what_follows_it(cli, folder, state):
    session = job("a.db")
    folder.sync("a.db")
    add_note("a.db", session)
    other = job("a.db")
    folder.sync("a.db")
    file = folder.files()[0]
    whole = file.read_bytes()
    file.write_bytes(HALF_COPIED[state](whole))
    assert f"{file} (half copied" in cli("sync", folder.target, "--db", "b.db").err
    assert sessions_of("b.db") == {other}
    file.write_bytes(whole)
    assert cli("sync", "--db", "b.db").err == ""
    assert everything("b.db") == everything("a.db")


def test_an_entry_waits_for_an_earlier_one_whose_file_comes_later(folder):
    session = job("a.db")
    for text in ("", "first", "second"):
        if text:
            add_note("a.db", session, text)
        folder.sync("a.db")
    delayed = folder.files()[1]
    delayed.rename("on its way")
    assert [each.reason for each in folder.sync("b.db").aside] == ["waiting"]
    assert sql("b.db", "select notes from sessions") == [("",)]
    Path("on its way").rename(delayed)
    folder.sync("b.db")
    assert sql("b.db", "select notes from sessions") == [("first\nsecond",)]


def test_one_sync_is_enough_when_a_slow_clock_has_put_the_files_out_of_order(
    folder, clock, monkeypatch
):
    monkeypatch.setattr("assistant.logbook.exchange.receiving._MOST_PARCELS_AT_ONCE", 1)
    session = job("a.db")
    for _ in range(3):
        folder.sync("a.db")
        clock.passes(-60)
        add_note("a.db", session)
    assert folder.sync("a.db", "b.db").aside == []
    assert everything("b.db") == everything("a.db")


def test_conflicted_copies_and_strangers_do_no_harm(cli, folder):
    job("a.db")
    folder.sync("a.db")
    [file] = folder.files()
    stem = file.name.removesuffix(".json.gz")
    copies = [
        file.with_name(f"{stem}.json (Ana's conflicted copy 2026-03-02).gz"),
        file.with_name(f"{stem}.json.sync-conflict-20260302-080000-ABCDEFG.gz"),
    ]
    copies[0].write_bytes(file.read_bytes()[:50])
    shutil.copy(file, copies[1])
    other_folder = shutil.copytree(file.parent, f"{file.parent} (1)")
    for stranger in (folder.path / "desktop.ini", file.with_name(".DS_Store")):
        stranger.write_text("x")
    file.unlink()
    assert folder.sync("b.db").aside == []
    assert everything("b.db") == everything("a.db")
    shutil.rmtree(other_folder)
    copies[0].unlink()
    assert [folder.sync(laptop).lost for laptop in ("a.db", "b.db")] == [0, 0]


@pytest.mark.parametrize(
    "text",
    [
        "[]",
        '{"nextcheck_parcel": 1}',
        '{"nextcheck_parcel": 1, "entries": [[1]], "trees": {}, "publications": []}',
        '{"nextcheck_parcel": 1, "entries": [[[],{},3,4,5,6,7,8,9]], "trees": {"a": []},'
        ' "publications": [[[],{},3,4,5,6,7,8,9]]}',
        "[" * 100_000,
    ],
    ids=range(5),
)
def test_a_file_that_is_no_parcel_is_set_aside(cli, folder, text):
    job("a.db")
    folder.sync("a.db")
    later = job("a.db")
    folder.sync("a.db")
    file = folder.files()[0]
    file.write_bytes(gzip.compress(text.encode()))
    assert f"{file} (damaged)" in cli("sync", folder.target, "--db", "b.db").err
    assert sessions_of("b.db") == {later}


def test_a_file_that_unpacks_to_too_much_is_set_aside(folder, monkeypatch):
    job("a.db")
    folder.sync("a.db")
    monkeypatch.setattr(folder_target, "MOST_BYTES", 100)
    assert [each.reason for each in folder.sync("b.db").aside] == ["too-large"]


def test_a_subfolder_that_cannot_be_listed_is_mentioned_and_not_taken_for_lost(folder, monkeypatch):
    job("a.db")
    folder.sync("a.db", "b.db")
    locked, other, scandir = folder.files()[0].parent, job("c.db"), os.scandir
    folder.sync("c.db")

    def forbidding(path):
        if Path(path) == locked:
            raise PermissionError(13, "Permission denied", str(path))
        return scandir(path)

    monkeypatch.setattr(os, "scandir", forbidding)
    synced = folder.sync("b.db")
    assert ([each.place for each in synced.aside], synced.lost) == ([str(locked)], 0)
    assert other in sessions_of("b.db")


def test_a_drive_that_has_gone_is_an_error_and_the_entries_wait(cli, folder):
    cli("sync", folder.target)
    session = job("logbook.db")
    folder.path.rename("unplugged")
    assert "connect its drive" in cli.refusal("sync")
    assert not folder.path.exists()
    Path("unplugged").rename(folder.path)
    folder.sync("logbook.db", "b.db")
    assert sessions_of("b.db") == {session}
    assert "nextcheck merge" in cli.refusal("sync", "b.db")


def test_a_laptops_subfolder_does_not_become_a_second_team(cli, folder):
    job("a.db")
    folder.sync("a.db")
    assert "give the folder that holds it" in cli.refusal("sync", next(folder.path.iterdir()))


def test_a_folder_that_can_only_be_read_says_so(cli, folder, monkeypatch):
    def make(path, *args, **kwargs):
        if path.parent == folder.path:
            raise PermissionError(13, "Permission denied")
        os.makedirs(path, exist_ok=True)

    both = {job("a.db"), job("logbook.db")}
    folder.sync("a.db")
    monkeypatch.setattr(Path, "mkdir", make)
    assert "nothing can be sent: Permission denied" in cli.refusal("sync", folder.target)
    assert sessions_of("logbook.db") == both
