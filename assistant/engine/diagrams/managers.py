"""What oxidd needs so as not to end the program: memory for its nodes, and a deep stack.

Each manager has a fixed room for nodes. oxidd recurses once for each level of a diagram.
"""

import mmap
import os
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextvars import copy_context
from typing import Generic, TypeVar

from oxidd.bdd import BDDManager
from oxidd.zbdd import ZBDDManager

from assistant.support import progress
from assistant.support.errors import CancelledError, TooLargeError
from assistant.support.language import tr

NODE_BUDGET = 1 << 25

_MOST_CACHE_ENTRIES = 1 << 22
# A node takes 16 bytes, and its place in a table that grows by doubling up to 16 more.
_NODE_BYTES = 32
_CACHE_ENTRY_BYTES = 32
_THREAD_BYTES = 16 << 20
# Each manager starts a worker, by default with a stack of 1 GiB. With one thread, oxidd does its
# work on the caller's stack instead: see `on_deep_stack`.
_WORKER_STACK_BYTES = 1 << 20

Outcome = TypeVar("Outcome")

# Any thread's stack holds this many levels.
_SHALLOW = 1000
# oxidd takes under 200 bytes for a level on Linux. Other platforms' frames may be larger.
_LEVEL_BYTES = 1024
_MEGABYTE = 1 << 20
_MOST_MEGABYTES = 255  # Python's limit on Windows.

# The stack size of new threads is one setting for the whole program.
_starting = threading.Lock()


class OverBudgetError(TooLargeError):
    def __init__(self, budget: int) -> None:
        super().__init__(
            tr(
                "This tree is too entangled to solve exactly: its decision diagram needs more "
                "than {count} nodes. Try one branch at a time with --top GATE, or split the tree "
                "where its branches share few events.",
                count=f"{budget:,}",
            ),
            plain=tr(
                "This tree is too entangled to solve exactly: its decision diagram needs more "
                "than {count} nodes. Try one branch at a time as the top gate, or split the tree "
                "where its branches share few events.",
                count=f"{budget:,}",
            ),
        )


class OutOfMemoryError(TooLargeError):
    def __init__(self, needed: int) -> None:
        super().__init__(
            tr(
                "There is not enough memory for this tree: its next step needs {size} MB more. "
                "Close other programs, or try one branch at a time.",
                size=f"{needed >> 20:,}",
            )
        )


def new_manager(variables: int, room: int) -> BDDManager:
    manager = BDDManager(*_checked_sizes(room + variables, room // 2), 1)
    manager.add_vars(variables)
    return manager


def new_set_manager(variables: int, room: int, cache_entries: int) -> ZBDDManager:
    manager = ZBDDManager(*_checked_sizes(room + 2 * variables, cache_entries), 1)
    manager.add_vars(variables)
    return manager


def _checked_sizes(nodes: int, cache_entries: int) -> tuple[int, int]:
    """oxidd ends the whole program when it cannot have memory, so the system is asked first."""
    os.environ.setdefault("OXIDD_STACK_SIZE", str(_WORKER_STACK_BYTES))
    cache_entries = max(min(cache_entries, _MOST_CACHE_ENTRIES), 256)
    needed = nodes * _NODE_BYTES + cache_entries * _CACHE_ENTRY_BYTES + _THREAD_BYTES
    try:
        mmap.mmap(-1, needed).close()
    except (OSError, OverflowError):
        raise OutOfMemoryError(needed) from None
    return nodes, cache_entries


class Work(Generic[Outcome]):
    """A function under way in a thread of its own. It reports progress as its starter would."""

    def __init__(self, function: Callable[[], Outcome], levels: int) -> None:
        self.future: Future[Outcome] = Future()
        self._unwanted = False
        self._starter = copy_context()
        stack = min(2 + levels * _LEVEL_BYTES // _MEGABYTE, _MOST_MEGABYTES) * _MEGABYTE
        with _starting:
            usual = threading.stack_size(stack)
            try:
                threading.Thread(target=copy_context().run, args=(self._run, function)).start()
            except RuntimeError:
                raise OutOfMemoryError(stack) from None
            finally:
                threading.stack_size(usual)

    def abandon(self) -> None:
        """Have the work end at its next report of progress. Nothing can stop oxidd before that."""
        self._unwanted = True

    def _run(self, function: Callable[[], Outcome]) -> None:
        try:
            with progress.watched(self._report):
                self.future.set_result(function())
        except BaseException as error:  # noqa: BLE001  (Whoever takes the result raises it.)
            self.future.set_exception(error)

    def _report(self, stage: str, fraction: float) -> None:
        if self._unwanted:
            raise CancelledError
        self._starter.run(progress.report, stage, fraction)


def on_deep_stack(function: Callable[[], Outcome], levels: int) -> Outcome:
    """Call a function that uses oxidd on diagrams of this many levels."""
    if levels <= _SHALLOW:
        return function()
    work = Work(function, levels)
    try:
        return work.future.result()
    finally:
        work.abandon()
