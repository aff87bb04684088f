"""Compiled trees on disk, so that each command on a large tree does not compile it again.

A file is named by a hash of the tree's logic and of the engine's own source, so a stale one is
never looked for. It is a zip of plain arrays, whose checksums expose damage. Any trouble with the
cache just means compiling again.
"""

import hashlib
import os
import time
import zipfile
import zlib
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np

from assistant.engine.cut_sets.family import Family
from assistant.engine.diagrams.diagram import Diagram
from assistant.engine.diagrams.managers import OverBudgetError
from assistant.engine.nodes import Ints, Nodes
from assistant.model.tree import Tree
from assistant.support.errors import NextcheckError
from assistant.support.folders import cache_folder
from assistant.support.writing import replacing

LEAST_GATES = 30
LEAST_SECONDS = 0.1
MOST_BYTES = 500_000_000


def cached_diagram(
    tree: Tree, left_out: Collection[str], budget: int, build: Callable[[], Diagram]
) -> Diagram:
    """That the budget was too little is kept too: finding that out takes longest of all."""

    def arrays() -> list[Ints]:
        try:
            diagram = build()
        except OverBudgetError:
            return []
        return [*_of_nodes(diagram.nodes), diagram.variables, diagram.owners, diagram.module_roots]

    if not (found := cached(tree, f"diagram {budget} {sorted(left_out)}", arrays)):
        raise OverBudgetError(budget)
    level, high, low, roots, *rest = found
    return Diagram(len(tree.basic_events), Nodes(level, high, low, roots), *rest)


def cached_cut_sets(tree: Tree, left_out: Collection[str], build: Callable[[], Family]) -> Family:
    def arrays() -> list[Ints]:
        sets = build()
        return [*_of_nodes(sets.nodes), sets.order]

    *nodes, order = cached(tree, f"cut sets {sorted(left_out)}", arrays)
    return Family(Nodes(*nodes), order)


def _of_nodes(nodes: Nodes) -> list[Ints]:
    return [nodes.level, nodes.high, nodes.low, nodes.roots]


def cached(tree: Tree, kind: str, build: Callable[[], list[Ints]]) -> list[Ints]:
    """`kind` must hold all that the arrays depend on, besides the tree's logic."""
    if len(tree.used_gates) < LEAST_GATES:
        return build()
    key = _key(tree, kind)
    path = cache_folder() / f"{key}.compiled"
    if (arrays := _read(path, key)) is None:
        began = time.perf_counter()
        arrays = build()
        if time.perf_counter() - began >= LEAST_SECONDS:
            with suppress(OSError, NextcheckError):
                _write(path, key, arrays)
    return arrays


@cache
def _engine_source() -> bytes:
    return b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))


def _key(tree: Tree, kind: str) -> str:
    """Labels, probabilities and times take no part: they do not shape a diagram."""
    gates = [(name, gate.type, gate.min, gate.inputs) for name, gate in tree.gates.items()]
    events = [(name, event.house) for name, event in tree.events.items()]
    return hashlib.sha256(
        _engine_source() + ascii((kind, tree.top, gates, events)).encode()
    ).hexdigest()


def _read(path: Path, key: str) -> list[Ints] | None:
    try:
        with zipfile.ZipFile(path) as archive:
            name, _, count = archive.comment.decode().partition(" ")
            if name != key or int(count) != len(archive.namelist()):
                return None
            return [
                np.frombuffer(archive.read(str(n)), "<i4").astype(np.intp)
                for n in range(int(count))
            ]
    except (OSError, ValueError, KeyError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return None


def _write(path: Path, key: str, arrays: list[Ints]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path, synced=False) as temporary, zipfile.ZipFile(temporary, "w") as archive:
        archive.comment = f"{key} {len(arrays)}".encode()
        for number, array in enumerate(arrays):
            archive.writestr(str(number), array.astype("<i4").tobytes())
    room = MOST_BYTES
    for file in sorted(
        path.parent.glob(f"{'?' * len(key)}.compiled"), key=os.path.getmtime, reverse=True
    ):
        room -= file.stat().st_size
        if room < 0:
            file.unlink()
