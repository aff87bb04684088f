import gc
import json
import os
import shutil
import sys
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache
from unittest.mock import patch

# As the command sets it, before numpy is imported: its idle threads would spin on the other core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings

import assistant
from assistant.cli import main
from assistant.library import library
from assistant.logbook.store import Logbook
from assistant.support.language import use_language
from assistant.workflow.controller import Controller, new_session
from assistant.workflow.intents import Resume
from tests.support.commands import words_of

gc.set_threshold(100_000)  # As the command sets it.

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# What a command prints beside a running UI goes here, which on Windows has a narrow code page.
for stream in (sys.__stdout__, sys.__stderr__):
    stream.reconfigure(errors="replace")


def pytest_configure():
    """Tests keep their files in memory if there is room, so that no commit waits for a disk."""
    if os.access(memory := "/dev/shm", os.W_OK) and shutil.disk_usage(memory).free > 4e9:
        os.environ.setdefault("PYTEST_DEBUG_TEMPROOT", memory)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """The tests seldom wait, so one more would only import and collect everything once more."""
    return os.cpu_count() or 1


_WITH_LONG_TESTS = {"test_in_chromium", "test_public_trees", "test_laptops", "test_any_order"}


def pytest_collection_modifyitems(items):
    """Long tests go first, so that no worker begins one when the others have finished."""
    items.sort(key=lambda item: item.path.stem not in _WITH_LONG_TESTS)


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    """No test sees the user's own logbook, trees or language."""
    on_windows = "USERPROFILE", "WIN_PD_OVERRIDE_LOCAL_APPDATA"
    for variable in ("HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME", *on_windows):
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    monkeypatch.setenv("NEXTCHECK_DB", str(tmp_path / "logbook.db"))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    for variable in (
        "NEXTCHECK_TREES",
        "NEXTCHECK_CACHE",
        "NEXTCHECK_SYNC",
        "NEXTCHECK_TECHNICIAN",
        "NEXTCHECK_DEBUG",
    ):
        monkeypatch.delenv(variable, raising=False)
    monkeypatch.chdir(tmp_path)
    use_language(None)


@pytest.fixture(autouse=True, scope="session")
def bundled_trees_are_read_once():
    """Most tests start from one of them, and neither those files nor a tree can change."""
    read, read_once = library._read_tree, cache(library._read_tree)

    def either(path, options=None):
        return (read_once if path.parent == library.BUNDLED else read)(path, options)

    with patch.object(library, "_read_tree", either):
        yield


@pytest.fixture
def hook():
    return assistant.load("arresting-hook")


@pytest.fixture
def logbook():
    return Logbook()


@pytest.fixture
def ours(clock, hook, logbook):
    """Li's controller, on a new session in a real logbook."""
    controller = Controller(logbook, new_session(hook, "Li"))
    controller.do(Resume())
    return controller


@pytest.fixture
def another(logbook):
    """Opens Wang's controller on the same session."""
    return lambda: Controller.open(logbook, "last", "Wang")


@dataclass
class Outcome:
    status: int
    out: str
    err: str


class Commands:
    """The real command line, run in this process."""

    def __init__(self, capsys, monkeypatch):
        self._capsys, self._monkeypatch = capsys, monkeypatch

    def __call__(self, *arguments, status=0):
        self._monkeypatch.setattr(sys, "argv", ["nextcheck", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        out, err = self._capsys.readouterr()
        code = stop.value.code or 0
        outcome = Outcome(1, out, err + code) if isinstance(code, str) else Outcome(code, out, err)
        assert "nextcheck itself failed" not in outcome.err
        assert outcome.status == status, outcome
        return outcome

    def json(self, *arguments):
        return json.loads(self(*arguments, "--json").out, parse_constant=pytest.fail)

    def run(self, *lines, db="logbook.db"):
        """Several session commands. Returns the state after the last."""
        return [self.json(*words_of(line), "--db", db) for line in lines][-1]

    def refusal(self, *arguments):
        return self(*arguments, status=1).err


@pytest.fixture
def cli(capsys, monkeypatch):
    return Commands(capsys, monkeypatch)


class Clock:
    def __init__(self):
        self.at = datetime(2026, 3, 2, 8, tzinfo=UTC)

    def passes(self, minutes=0, **more):
        self.at += timedelta(minutes=minutes, **more)


@pytest.fixture
def clock(monkeypatch):
    """Time stands still unless the test moves it."""
    clock = Clock()
    monkeypatch.setattr("assistant.support.clock.now", lambda: clock.at)
    return clock
