"""Paths, folders, and getting files onto the disk."""

import errno
import os
import re
import shutil
import sqlite3
import stat
import sys
from contextlib import closing
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace
from urllib.parse import unquote, urlsplit

import pytest

from assistant.library.library import BUNDLED
from assistant.logbook.connection import file_uri
from assistant.logbook.upgrade import upgrade
from assistant.support.errors import NextcheckError
from assistant.support.folders import data_folder
from assistant.support.writing import write_text
from tests.support.sessions import FORMAT_1

posix_only = pytest.mark.skipif(os.name != "posix", reason="Windows cannot play the others")


@pytest.mark.parametrize(
    "path",
    [r"\\server\share\a.db", r"\\?\UNC\server\c$\a.db", r"\\?\C:\a.db", r"C:\50%25 #1\日志.db"],
)
def test_sqlite_is_given_a_windows_path_as_it_is(path):
    uri = file_uri(PureWindowsPath(path), "memory")
    parts = urlsplit(uri)
    assert (parts.netloc, unquote(parts.path), parts.query) == ("", path, "mode=memory")
    with closing(sqlite3.connect(uri, uri=True)) as accepted:
        assert accepted.execute("select 1").fetchone() == (1,)


@pytest.mark.parametrize(
    "name", ["50%41 #1 & 日志.db", pytest.param("file:a?mode=ro", marks=posix_only)]
)
def test_an_awkward_name_is_the_name_of_the_logbook_and_its_backup(name):
    shutil.copy(FORMAT_1, name)
    backup = upgrade(Path(name))
    assert sorted(os.listdir()) == [name, f"{name}.format-1.bak"]
    assert backup.stat().st_size == FORMAT_1.stat().st_size


@pytest.fixture
def disk(monkeypatch):
    """What was asked of the disk, in order."""
    asked, replace = [], os.replace

    def fsync(descriptor):
        asked.append("folder" if stat.S_ISDIR(os.fstat(descriptor).st_mode) else "file")

    monkeypatch.setattr(os, "fsync", fsync)
    monkeypatch.setattr(os, "replace", lambda *paths: (replace(*paths), asked.append("rename"))[0])
    monkeypatch.setitem(sys.modules, "fcntl", SimpleNamespace())
    return asked


@posix_only
def test_outputs_and_backups_are_synced_before_the_rename_and_their_folder_after(cli, disk):
    upgrade(Path(shutil.copy(FORMAT_1, "logbook.db")))
    cli("backup", "-o", "copy.db")
    write_text(Path("a.md"), "text")
    assert disk == ["file", "rename", "folder"] * 3


def test_windows_opens_no_folder_and_a_cache_waits_for_nothing(windows, disk):
    write_text(Path("a.md"), "one\ntwo")
    write_text(Path("cache"), "text", synced=False)
    assert disk == ["file", "rename", "file", "rename"]
    assert Path("a.md").read_bytes() == b"one\ntwo"


def failing(code):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    return fail


@posix_only
def test_macos_empties_the_drives_cache_where_the_drive_can(disk):
    fcntl = sys.modules["fcntl"]
    fcntl.F_FULLFSYNC, fcntl.fcntl = 51, lambda _, command: disk.append(command)
    write_text(Path("a.md"), "text")
    fcntl.fcntl = failing(errno.ENOTSUP)
    write_text(Path("a.md"), "text")
    assert disk == [51, "rename", 51, "file", "rename", "folder"]


def test_a_folder_that_cannot_be_synced_is_no_error_but_a_failing_disk_is(disk, monkeypatch):
    def write(code):
        answers = iter([lambda: None, failing(code)])
        monkeypatch.setattr(os, "fsync", lambda _: next(answers)())
        write_text(Path("a.md"), "text")

    write(errno.EINVAL)
    assert Path("a.md").read_bytes() == b"text"
    with pytest.raises(NextcheckError, match=re.escape(os.strerror(errno.EIO))):
        write(errno.EIO)


def test_windows_waits_for_a_scanner_but_not_for_excel(windows, monkeypatch):
    monkeypatch.setattr("time.sleep", lambda _: None)
    answers = iter([failing(errno.EACCES), os.replace])
    monkeypatch.setattr(os, "replace", lambda *paths: next(answers, failing(errno.EACCES))(*paths))
    write_text(Path("a.csv"), "first")
    with pytest.raises(NextcheckError, match="open in another program"):
        write_text(Path("a.csv"), "second")
    assert (os.listdir(), Path("a.csv").read_bytes()) == (["a.csv"], b"first")


def test_names_that_windows_would_take_for_something_else(windows):
    for name in ("aux.csv", "NUL", "com1.tar.md", "at 10:30.html", "why?.md"):
        with pytest.raises(NextcheckError, match="Windows does not allow"):
            write_text(Path(name), "text")
    write_text(Path("auxiliary.con.md"), "text")
    assert os.listdir() == ["auxiliary.con.md"]


@pytest.fixture
def mac_folders(macos, monkeypatch, tmp_path):
    monkeypatch.delenv("NEXTCHECK_DB")
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "xdg"))
    return tmp_path / "home/Library/Application Support/nextcheck", tmp_path / "xdg/nextcheck"


@pytest.mark.parametrize("used", [0, 1])
def test_a_mac_keeps_its_logbook_and_trees_wherever_they_were_begun(cli, mac_folders, used):
    assert data_folder() == mac_folders[0]
    cli("start", "arresting-hook", "--db", mac_folders[used] / "logbook.db")
    (mac_folders[1 - used] / "trees").mkdir(parents=True)
    shutil.copy(BUNDLED / "hoist-crank.toml", mac_folders[1 - used] / "trees/mine.toml")
    assert cli("start", "mine").err == ""
    assert len(cli.json("history")) == 2


def test_a_mac_with_a_logbook_in_both_places_is_told(cli, mac_folders):
    usual, chosen = (folder / "logbook.db" for folder in mac_folders)
    for path in (usual, chosen):
        cli("start", "arresting-hook", "--db", path)
    assert f"second logbook, {usual}" in cli("history").err
