"""A formula's value in many cases at once. A set of cases is held as the bits of an integer."""

from collections.abc import Sequence
from functools import reduce
from operator import and_, or_

import numpy as np

from assistant.engine.formula import Formula
from assistant.engine.nodes import Bools, Floats


def in_at_least(count: int, sets: Sequence[int]) -> int:
    """The bits that at least `count` of the sets have."""
    if count == 1:
        return reduce(or_, sets)
    if count == len(sets):
        return reduce(and_, sets)
    reached = [-1] + [0] * count
    for members in filter(None, sets):
        for times in range(count, 0, -1):
            reached[times] |= reached[times - 1] & members
    return reached[count]


class Evaluator:
    def __init__(self, formula: Formula, root: int) -> None:
        self._formula, self._root = formula, root
        self._gates = formula.gates_under([root])
        # What one case costs, in steps.
        self.size = formula.events + sum(len(formula.inputs[gate]) for gate in self._gates)

    def holds(self, states: Bools) -> Bools:
        """Whether the root is true in each of states[event, case]."""
        formula, cases = self._formula, states.shape[1]
        every_case = (1 << cases) - 1
        rows = np.packbits(states, axis=1, bitorder="little")
        value = {0: 0} | {e: int.from_bytes(row, "little") for e, row in enumerate(rows, 1)}

        def where(literal: int) -> int:
            return value[literal >> 1] ^ every_case if literal & 1 else value[literal >> 1]

        for gate in self._gates:
            inputs = [where(literal) for literal in formula.inputs[gate]]
            value[gate] = in_at_least(formula.threshold[gate], inputs)
        answer = np.frombuffer(where(self._root).to_bytes(-(-cases // 8), "little"), np.uint8)
        return np.unpackbits(answer, count=cases, bitorder="little").view(bool)


def drawn(p: Floats, cases: int, random: "np.random.Generator") -> Bools:
    """Independent states[event, case]. The cost of a rare event is in its failures alone."""
    states = np.zeros((len(p), cases), dtype=bool)
    common = p > 0.2
    states[common] = random.random((common.sum(), cases)) < p[common, None]
    # Strokes fall at random, and a case is missed by all of an event's with chance 1 − p.
    strokes = random.poisson(-np.log1p(-np.where(common, 0, p)) * cases)
    states[np.repeat(np.arange(len(p)), strokes), random.integers(cases, size=strokes.sum())] = True
    return states
