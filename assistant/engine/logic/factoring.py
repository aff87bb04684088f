"""Take a shared input out of the gates under a gate that it decides alone.

If x makes G true, then G = x + G[x false]; if the lack of x makes G false, G = x · G[x true].
This covers absorption and distribution, and is what Rauzy calls Boolean optimisation. An input
that was shared is then often used once, so that it falls out of the hard part of the diagram.

Sets of literals are held as the bits of an integer.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from functools import reduce
from operator import or_

from assistant.engine.logic.cases import in_at_least
from assistant.engine.logic.formula import FALSE, TRUE, Formula

# Each gate and shared node has a set of the shared nodes. Past this size a formula stays as it is.
_MOST_BITS = 1 << 27

# For a gate, the literals to take out of it, each with the value that it gives the gate.
Lifted = dict[int, list[tuple[int, bool]]]


def factored(formula: Formula, root: int) -> tuple[Formula, int]:
    gates = formula.gates_under([root])
    uses = Counter(child for gate in gates for child in formula.children[gate])
    shared = [node for node, count in uses.items() if count > 1]
    if not shared or (len(gates) + len(shared)) * len(shared) > _MOST_BITS:
        return formula, root
    literals = (2 * node + negated for node in shared for negated in (0, 1))
    bit = {literal: 1 << place for place, literal in enumerate(literals)}
    deciding = _deciding_literals(formula, gates, bit)
    dominator = _dominators(formula, gates)
    lifted: Lifted = defaultdict(list)
    for literal in bit:
        gate = dominator[literal >> 1]
        for outcome in (True, False):
            if deciding[2 * gate + (not outcome)] & bit[literal]:
                lifted[gate].append((literal, outcome))
    return _rewritten(formula, root, gates, lifted, bit)


def _deciding_literals(
    formula: Formula, gates: Iterable[int], bit: Mapping[int, int]
) -> dict[int, int]:
    """For each literal, the shared literals that make it true by themselves."""
    deciding: dict[int, int] = defaultdict(int, bit)
    for gate in gates:
        inputs, threshold = formula.inputs[gate], formula.threshold[gate]
        deciding[2 * gate] |= in_at_least(threshold, [deciding[i] for i in inputs])
        deciding[2 * gate + 1] |= in_at_least(
            len(inputs) - threshold + 1, [deciding[i ^ 1] for i in inputs]
        )
    return deciding


def _dominators(formula: Formula, gates: list[int]) -> dict[int, int]:
    """For each node, the lowest gate that every way from the root to it passes through."""
    dominator: dict[int, int] = {}
    for gate in reversed(gates):
        for child in formula.children[gate]:
            one, other = gate, dominator.get(child, gate)
            # A gate's number is higher than those of all under it.
            while one != other:
                one, other = dominator[min(one, other)], max(one, other)
            dominator[child] = one
    return dominator


def _rewritten(
    formula: Formula, root: int, gates: list[int], lifted: Lifted, bit: Mapping[int, int]
) -> tuple[Formula, int]:
    # Where a gate matters, these literals are false: on every way to it, one of them being true
    # would have settled a gate above.
    false_above = {root >> 1: 0}
    kept_inputs: dict[int, list[int]] = {}
    for gate in reversed(gates):
        inputs, threshold = formula.inputs[gate], formula.threshold[gate]
        taken_out = (bit[literal] for literal, _ in lifted.get(gate, ()))
        false_here = reduce(or_, taken_out, false_above[gate])
        kept_inputs[gate] = [_assuming(false_here, literal, bit) for literal in inputs]
        if threshold in (1, len(inputs)):
            settling = (literal ^ (threshold > 1) for literal in inputs)
            false_here = reduce(or_, (bit.get(literal, 0) for literal in settling), false_here)
        for child in formula.children[gate]:
            false_above[child] = false_above.get(child, -1) & false_here

    copy = Formula(formula.events)
    moved: dict[int, int] = {}

    def new(literal: int) -> int:
        return moved.get(literal >> 1, literal & ~1) ^ (literal & 1)

    for gate in gates:
        rest = copy.at_least(formula.threshold[gate], [new(i) for i in kept_inputs[gate]])
        # The lowest goes outermost, since the others may have been rewritten without it.
        for literal, outcome in sorted(lifted.get(gate, ()), reverse=True):
            if outcome:
                rest = copy.any_of([new(literal), rest])
            else:
                rest = copy.all_of([new(literal ^ 1), rest])
        moved[gate] = rest
    return copy, new(root)


def _assuming(false: int, literal: int, bit: Mapping[int, int]) -> int:
    if literal not in bit:
        return literal
    if false & bit[literal]:
        return FALSE
    return TRUE if false & bit[literal ^ 1] else literal
