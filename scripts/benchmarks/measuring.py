"""Timing a function or a whole command."""

import compileall
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from threading import Timer

import assistant

# Commands are timed as they are when installed: with their bytecode in place.
compileall.compile_dir(Path(assistant.__file__).parent, quiet=1)

NEXTCHECK = [sys.executable, "-m", "assistant"]


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    status: int
    output: str
    errors: str


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The median over some repeats."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return median(times)


# A child's peak memory starts from its parent's, so a small process stands between the two.
_LAUNCHER = """
import os, sys, time
began = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
figures = time.perf_counter() - began, usage.ru_maxrss, os.waitstatus_to_exitcode(status)
open(sys.argv[1], "w").write(" ".join(map(str, figures)))
"""


def run(command: Sequence[object], limit: float = 600) -> Run:
    """Run a command to its end, or stop it after `limit` seconds (status -1). POSIX only."""
    with tempfile.NamedTemporaryFile("r") as figures:
        process = subprocess.Popen(
            [sys.executable, "-Sc", _LAUNCHER, figures.name, *map(str, command)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )
        timer = Timer(limit, os.killpg, (process.pid, 9))
        timer.start()
        output, errors = process.communicate()
        timer.cancel()
        elapsed, peak, status = map(float, figures.read().split() or (limit, 0, -1))
    return Run(
        elapsed, peak / (2**20 if sys.platform == "darwin" else 2**10), int(status), output, errors
    )


def succeeded(command: Sequence[object]) -> Run:
    result = run(command)
    if result.status:
        sys.exit(f"{command} failed: {result.errors}")
    return result


def row(*cells: object) -> None:
    """A row of a Markdown table."""
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))
