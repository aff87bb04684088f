"""The nodes of a decision diagram as numpy arrays, and how they get there from oxidd."""

import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from assistant.support.caching import cached_property

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]

TERMINAL_LEVEL = 1 << 30
# Reading nodes one by one costs about 3 µs each; a dump file costs a fifth of that, after 0.5 ms.
_DUMP_FROM = 400


@dataclass(frozen=True, eq=False)
class Nodes:
    """Node 0 is false (no sets) and node 1 true (the empty set); then the deepest level first."""

    level: Ints
    high: Ints
    low: Ints
    roots: Ints

    @classmethod
    def sorted(cls, level: Ints, high: Ints, low: Ints, roots: Ints) -> Self:
        """From arrays that start with the two terminals, but are otherwise in any order."""
        order = np.argsort(-level, kind="stable")
        place = np.empty_like(order)
        place[order] = np.arange(len(order))
        return cls(level[order], place[high[order]], place[low[order]], place[roots])

    @classmethod
    def from_rows(cls, rows: Sequence[Sequence[int]], roots: Sequence[int]) -> Self:
        """From (level, high, low) of the inner nodes, which are numbered from 2."""
        table = np.array([(TERMINAL_LEVEL, 0, 0), (TERMINAL_LEVEL, 1, 1), *rows], dtype=np.intp)
        return cls.sorted(table[:, 0], table[:, 1], table[:, 2], np.array(roots, dtype=np.intp))

    def __len__(self) -> int:
        return len(self.level)

    @cached_property
    def spans(self) -> dict[int, slice]:
        """The nodes of each level, deepest level first."""
        starts = (np.flatnonzero(self.level[1:] != self.level[:-1]) + 1).tolist()
        ends = [*starts[1:], len(self)]
        levels = self.level[starts].tolist()
        return {level: slice(a, b) for level, a, b in zip(levels, starts, ends, strict=False)}

    def rows(self) -> Iterator[tuple[int, int, int]]:
        """(level, high, low) of each inner node, children first."""
        return zip(self.level[2:].data, self.high[2:].data, self.low[2:].data, strict=True)


def exported(functions: Sequence[Any], zero: Any, one: Any) -> Nodes:
    """The nodes under some BDD or ZBDD functions of one manager, given its terminals."""
    if len(functions) > _DUMP_FROM or sum(f.node_count() for f in functions) > _DUMP_FROM:
        try:
            return _dumped(functions, zero, one)
        except (OSError, ValueError):
            pass  # No room for the dump file; the slow way needs none.
    number = {zero: 0, one: 1}
    queue: list[Any] = []

    def numbered(function: Any) -> int:
        found = number.setdefault(function, len(queue) + 2)
        if found == len(queue) + 2:
            queue.append(function)
        return found

    roots = [numbered(function) for function in functions]
    rows = [(function.node_var(), *map(numbered, function.cofactors())) for function in queue]
    return Nodes.from_rows(rows, roots)


def _dumped(functions: Sequence[Any], zero: Any, one: Any) -> Nodes:
    """Go through oxidd's DDDMP text: a header, then `id variable high low` for each node."""
    with tempfile.TemporaryDirectory(prefix="nextcheck-") as folder:
        path = Path(folder, "nodes.dddmp")
        zero.manager.export_dddmp(path, [zero, one, *functions], ascii=True)
        with path.open("rb") as file:
            header = takewhile(lambda line: not line.startswith(b".nodes"), file)
            fields = {line.split()[0]: line.split()[1:] for line in header}
            inner = int(fields[b".nnodes"][0]) - 2
            table = np.empty((0, 3), dtype=np.intp)
            if inner:
                table = np.loadtxt(
                    file, np.intp, skiprows=2, max_rows=inner, usecols=(1, 2, 3), ndmin=2
                )
    support = np.array(fields[b".ids"], dtype=np.intp)
    roots = np.array(fields[b".rootids"], dtype=np.intp) - 1
    # The file lists the two terminals first, in either order.
    renumber = np.arange(len(table) + 2)
    renumber[roots[:2]] = 0, 1
    return Nodes.sorted(
        np.concatenate(([TERMINAL_LEVEL] * 2, support[table[:, 0]])),
        np.concatenate(([0, 1], renumber[table[:, 1] - 1])),
        np.concatenate(([0, 1], renumber[table[:, 2] - 1])),
        renumber[roots[2:]],
    )


def stacked(parts: Sequence[Nodes], first_levels: Sequence[int]) -> Nodes:
    """Several diagrams as one, each moved down to its own range of levels."""
    if len(parts) == 1:
        return parts[0]
    terminals = np.array([0, 1])
    level, high, low, roots = [np.full(2, TERMINAL_LEVEL)], [terminals], [terminals], []
    offset = 0
    for part, first in zip(parts, first_levels, strict=True):
        place = np.concatenate((terminals, np.arange(2, len(part)) + offset))
        level.append(part.level[2:] + first)
        high.append(place[part.high[2:]])
        low.append(place[part.low[2:]])
        roots.append(place[part.roots])
        offset += len(part) - 2
    return Nodes.sorted(*(np.concatenate(column) for column in (level, high, low, roots)))
