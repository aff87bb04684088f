"""Set up the project's own environment in .venv if need be, and run Python in it.

    python scripts/environment.py [--dev] ARGUMENTS-FOR-PYTHON...

One run at a time changes the environment, under a lock. The stamp is there only while the
environment is whole, so a set-up that was cut short is done again from the start.

This file uses the standard library only: it is what runs first on a new machine.
"""

from __future__ import annotations  # So that an old Python gets as far as being told so.

import compileall
import hashlib
import os
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HOME = ROOT / ".venv"
PYTHON = HOME / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = HOME / "installed"
LOCK = HOME / "lock"

# Raising this has every environment made again. Those of 1 had no lock, and may lack anything.
STAMP_FORMAT = 2


def stamp(dev: bool) -> str:
    """It changes when the project's requirements do, or the folder moves."""
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    return f"{STAMP_FORMAT} {digest}{' dev' if dev else ''}"


def is_ready(dev: bool) -> bool:
    try:
        return PYTHON.exists() and STAMP.read_text("ascii") in (stamp(dev), stamp(dev=True))
    except (OSError, ValueError):
        return False


def prepare(dev: bool) -> None:
    if is_ready(dev):
        return
    with locked() as lock:
        if is_ready(dev):  # The run that this one waited for has done it.
            return
        print(f"Setting up {HOME}. This happens once, and needs the network.", file=sys.stderr)
        if is_ready(dev=False):
            add_tools(lock)
        else:
            create(lock)
            install(dev, lock)
        compileall.compile_dir(ROOT / "assistant", quiet=2)
        STAMP.write_text(stamp(dev), "ascii")


def create(lock: int) -> None:
    # This may be the environment's own Python, which is a link that is about to go.
    python = os.path.realpath(sys.executable)
    STAMP.unlink(missing_ok=True)
    for path in set(HOME.iterdir()) - {LOCK}:
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink()
    run([python, "-P", "-m", "venv", HOME], lock)


def add_tools(lock: int) -> None:
    """If pip changes nothing, as when there is no network, nextcheck itself can still be run."""
    before = packages()
    STAMP.unlink()
    try:
        install(True, lock)
    finally:
        if packages() == before:
            STAMP.write_text(stamp(dev=False), "ascii")


def packages() -> set[Path]:
    return {*HOME.glob("Lib/site-packages/*"), *HOME.glob("lib/*/site-packages/*")}


def install(dev: bool, lock: int) -> None:
    options = ["--quiet", "--disable-pip-version-check", "--editable"]
    run([PYTHON, "-m", "pip", "install", *options, ".[dev]" if dev else "."], lock)


def run(command: list[str | Path], lock: int) -> None:
    """It shares the lock, since it goes on writing if this program alone is killed."""
    shared = [] if os.name == "nt" else [lock]
    subprocess.run(command, cwd=ROOT, stdout=2, check=True, pass_fds=shared)


@contextmanager
def locked() -> Iterator[int]:
    """The system frees the lock however its holder ends, so none is ever left behind."""
    HOME.mkdir(exist_ok=True)
    with LOCK.open("ab") as file:
        if not take_lock(file.fileno()):
            print(f"Another run is setting up {HOME}. Waiting for it.", file=sys.stderr)
            while not take_lock(file.fileno()):
                time.sleep(0.1)
        yield file.fileno()


def take_lock(descriptor: int) -> bool:
    """False while another run has it."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        # Any other error means a drive that has no locks, where one run alone must still work.
        return not isinstance(error, BlockingIOError | PermissionError)
    return True


def main() -> None:
    if sys.hexversion < 0x030B0000:
        sys.exit("Error: nextcheck needs Python 3.11 or later.")
    dev = sys.argv[1:2] == ["--dev"]
    try:
        prepare(dev)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Error: the environment could not be set up: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
    command = [str(PYTHON), *sys.argv[1 + dev :]]
    if sys.platform == "win32":
        # Windows has no exec, and sends Ctrl+C and Ctrl+Break to both: they are the child's.
        for interrupt in (signal.SIGINT, signal.SIGBREAK):
            signal.signal(interrupt, lambda *_: None)
        sys.exit(subprocess.call(command))
    os.execv(PYTHON, command)


if __name__ == "__main__":
    main()
