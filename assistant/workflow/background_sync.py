"""Syncing behind a front end that stays open.

Each sync is the `sync` command in a process of its own. So folding thousands of sessions takes
nothing from the screen, and the last sync goes on after the front end has gone.
"""

import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import IO

from assistant.logbook.exchange import ledger
from assistant.logbook.exchange.address import has_target, target_of
from assistant.logbook.exchange.ledger import Standing
from assistant.logbook.store import Logbook
from assistant.support.errors import NextcheckError
from assistant.support.language import language

# How often a front end syncs unasked, so that a laptop that was out of reach catches up.
SYNC_EVERY_SECONDS = 300


@dataclass(frozen=True)
class SyncState:
    """`warnings` are the last sync's, with its error if it `failed`; `done` counts those ended."""

    target: str = ""
    standing: Standing | None = None
    running: bool = False
    failed: bool = False
    warnings: tuple[str, ...] = ()
    done: int = 0


class BackgroundSync:
    """`state` is None while there is no target. `on_change` is called in another thread."""

    def __init__(self, logbook: Logbook, on_change: Callable[[], object]) -> None:
        self.state: SyncState | None = None
        self._logbook, self._on_change = logbook, on_change
        self._lock = threading.Lock()
        self._wanted = self._working = self._closed = False

    def request(self) -> None:
        """It never waits. During a sync, it asks for one more."""
        with self._lock:
            self._wanted = True
            if not (self._working or self._closed):
                self._working = True
                threading.Thread(target=self._work, daemon=True).start()

    def close(self) -> None:
        """A sync that has been asked for is started now, and left to itself."""
        with self._lock:
            wanted, self._wanted, self._closed = self._wanted, False, True
        with suppress(NextcheckError, OSError):
            if wanted and has_target(self._logbook):
                self._start(subprocess.DEVNULL)

    def _work(self) -> None:
        while True:
            try:
                self._sync_once()
            except (NextcheckError, OSError) as error:
                self._wanted = False
                failed = SyncState(failed=True, warnings=(str(error),))
                self._show(replace(failed, done=self.state.done + 1 if self.state else 1))
            with self._lock:
                if not self._wanted:
                    self._working = False
                    return

    def _sync_once(self) -> None:
        if (address := target_of(self._logbook)) is None:
            self._wanted = False
            self._show(None)
            return
        standing = ledger.standing(self._logbook, address.kept)
        state = replace(self.state or SyncState(), target=address.shown, standing=standing)
        # A file, not a pipe: the process may outlive whoever would read that.
        with tempfile.TemporaryFile() as errors:
            with self._lock:
                if self._closed:
                    return
                self._wanted, process = False, self._start(errors)
            self._show(replace(state, running=True))
            failed = process.wait() != 0
            errors.seek(0)
            warnings = tuple(errors.read().decode(errors="replace").splitlines())
        standing = ledger.standing(self._logbook, address.kept)
        self._show(SyncState(address.shown, standing, False, failed, warnings, state.done + 1))

    def _show(self, state: SyncState | None) -> None:
        if state != self.state and not self._closed:
            self.state = state
            self._on_change()

    def _start(self, errors: IO[bytes] | int) -> subprocess.Popen[bytes]:
        """The target is not among its arguments, where other users could read a password."""
        # -P keeps the files of the present folder from being taken for modules.
        command = [sys.executable, "-P", "-m", "assistant", "sync", "--in-background"]
        return subprocess.Popen(
            [*command, "--db", os.path.abspath(self._logbook.path), "--lang", language()],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=errors,
            env=os.environ | {"PYTHONIOENCODING": "utf-8"},
            # On each system, this parts it from the terminal, which may be closed.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
