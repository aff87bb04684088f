"""Which of its faults must be repaired before the equipment works, for many cases at once."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from assistant.engine.compiled import CompiledTree
from assistant.engine.nodes import Bools, Floats

_NEVER = np.iinfo(np.int32).max


def needed_repairs(model: CompiledTree, states: Bools, costs: Floats) -> Bools:
    """A cheap set of faults whose repair ends each failure, as result[case, event].

    Gate by gate, it takes the cheapest inputs that are enough. A shared event is priced once for
    each use, so the set may not be the very cheapest.
    """
    tree = model.tree
    price: dict[str, Floats] = {}
    chosen: dict[str, Bools] = {}
    for name in tree.under_top:
        if name in model.index:
            event = model.index[name]
            price[name] = states[:, event] * costs[event]
        elif name in tree.events:
            price[name] = np.full(len(states), np.inf if tree.events[name].house else 0.0)
        else:
            inputs = np.array([price[child] for child in tree.inputs[name]])
            to_clear = len(inputs) - tree.gates[name].threshold + 1
            chosen[name] = inputs > 0
            if to_clear < len(inputs):
                ranks = inputs.argsort(axis=0, kind="stable").argsort(axis=0)
                chosen[name] &= ranks < to_clear
            price[name] = np.where(chosen[name], inputs, 0).sum(axis=0)
    wanted = {name: np.zeros(len(states), dtype=bool) for name in tree.under_top}
    wanted[tree.top] = price[tree.top] > 0
    for gate in reversed(chosen):
        for child, is_chosen in zip(tree.inputs[gate], chosen[gate], strict=True):
            wanted[child] |= wanted[gate] & is_chosen
    return np.column_stack([wanted[event] for event in model.events])


def last_needed(model: CompiledTree, states: Bools, places: NDArray[np.int32]) -> NDArray[np.int32]:
    """If faults are repaired in order of places[row, event], the place at which the top clears.

    It is result[row, case], and −1 where the top does not hold. A place of −1 is repaired already.
    """
    tree, shape = model.tree, (len(places), len(states))
    # A gate's array is let go after its last use.
    uses = Counter(child for name in tree.used_gates for child in tree.inputs[name])
    ends: dict[str, NDArray[np.int32]] = {}

    def end_of(name: str) -> NDArray[np.int32]:
        if name in model.index:
            event = model.index[name]
            return np.multiply.outer(places[:, event] + 1, states[:, event])
        if name in tree.events:
            return np.full(shape, _NEVER if tree.events[name].house else 0, dtype=np.int32)
        uses[name] -= 1
        return ends[name] if uses[name] > 0 else ends.pop(name)

    for name in tree.under_top:
        if gate := tree.gates.get(name):
            inputs = map(end_of, gate.inputs)
            if gate.threshold in (1, len(gate.inputs)):
                join, end = np.maximum if gate.threshold == 1 else np.minimum, next(inputs).copy()
                for other in inputs:
                    join(end, other, out=end)
                ends[name] = end
            else:
                ends[name] = np.sort(list(inputs), axis=0)[-gate.threshold]
    return end_of(tree.top) - 1
