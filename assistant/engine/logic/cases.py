"""A formula's value in many cases at once. A set of cases is held as the bits of an integer."""

from collections.abc import Mapping

import numpy as np

from assistant.engine.logic.formula import Formula
from assistant.engine.nodes import Bools, Floats
from assistant.model.constants import in_at_least


def counts_to_update(threshold: int, seen: int, inputs: int) -> range:
    """Counting a vote's inputs one by one: the tallies that can still matter, highest first."""
    return range(min(seen, threshold), max(threshold - (inputs - seen), 1) - 1, -1)


def cases_where(formula: Formula, root: int, failed: Mapping[int, int], cases: int) -> int:
    """The cases in which a literal is true, given those in which each event has failed."""
    every_case = (1 << cases) - 1
    value = {event + 1: where for event, where in failed.items()}

    def where(literal: int) -> int:
        true = value.get(literal >> 1, 0)
        return true ^ every_case if literal & 1 else true

    for gate in formula.gates_under([root]):
        inputs = [where(literal) for literal in formula.inputs[gate]]
        value[gate] = in_at_least(formula.threshold[gate], inputs)
    return where(root)


def holds(formula: Formula, root: int, states: Bools) -> Bools:
    """Whether a literal is true in each of states[event, case]."""
    cases = states.shape[1]
    rows = np.packbits(states, axis=1, bitorder="little")
    failed = {event: int.from_bytes(row.tobytes(), "little") for event, row in enumerate(rows)}
    true = cases_where(formula, root, failed, cases).to_bytes(rows.shape[1], "little")
    return np.unpackbits(np.frombuffer(true, np.uint8), count=cases, bitorder="little").view(bool)


def drawn(p: Floats, cases: int, random: "np.random.Generator") -> Bools:
    """Independent states[event, case]. The cost of a rare event is in its failures alone."""
    states = np.zeros((len(p), cases), dtype=bool)
    common = p > 0.2
    states[common] = random.random((common.sum(), cases)) < p[common, None]
    # Strokes fall at random, and a case is missed by all of an event's with chance 1 − p.
    strokes = random.poisson(-np.log1p(-np.where(common, 0, p)) * cases)
    states[np.repeat(np.arange(len(p)), strokes), random.integers(cases, size=strokes.sum())] = True
    return states
