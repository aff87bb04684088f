"""oxidd's managers, each with a fixed room for nodes, and what happens when that is too little."""

import mmap
import os

from oxidd.bdd import BDDManager
from oxidd.zbdd import ZBDDManager

from assistant.support.errors import TooLargeError
from assistant.support.language import tr

NODE_BUDGET = 1 << 25

_MOST_CACHE_ENTRIES = 1 << 22
# A node takes 16 bytes, and its place in a table that grows by doubling up to 16 more.
_NODE_BYTES = 32
_CACHE_ENTRY_BYTES = 32
_THREAD_BYTES = 16 << 20
# Each manager starts a worker, by default with a stack of 1 GiB. With one thread, oxidd does its
# work on the caller's stack instead: see `threads`.
_WORKER_STACK_BYTES = 1 << 20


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
