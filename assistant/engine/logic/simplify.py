"""Rewrites that keep a formula's meaning and make its decision diagram cheaper to build."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import reduce
from operator import or_

from assistant.engine.logic.formula import FALSE, TRUE, Formula
from assistant.engine.logic.modules import visit_spans
from assistant.model.constants import in_at_least

# Each gate and shared node has a set of the shared nodes. A larger formula is not factored.
_MOST_BITS = 1 << 27

# For a gate, the literals to take out of it, each with the value that it gives the gate.
Lifted = dict[int, list[tuple[int, bool]]]


_ROUNDS = 3
# A chain of n nodes costs n steps in every pass, and a balanced nest of short chains far fewer.
_WIDEST = 24

Inputs = list[int | list[int]]


def simplified(formula: Formula, root: int) -> tuple[Formula, int]:
    formula, root = factored(*_coalesced(formula, root))
    for _ in range(_ROUNDS):
        formula, root = _coalesced(formula, root)
        twins = _twins(formula, root)
        if not twins:
            break
        formula, root = _grouped(formula, root, twins)
    return _grouped(formula, root, _independent_groups(formula, root))


def _kind(formula: Formula, gate: int) -> str:
    threshold = formula.threshold[gate]
    return "or" if threshold == 1 else "and" if threshold == len(formula.inputs[gate]) else "vote"


def _rebuilt(
    formula: Formula, root: int, gates: Iterable[int], inputs_of: Callable[[int], Inputs]
) -> tuple[Formula, int]:
    """A copy with other inputs. A list among them becomes a gate of its parent's kind."""
    copy = Formula(formula.events)
    moved: dict[int, int] = {}

    def new(literal: int) -> int:
        return moved.get(literal >> 1, literal & ~1) ^ (literal & 1)

    for gate in gates:
        kind = _kind(formula, gate)
        if kind == "vote":
            votes = [new(literal) for literal in formula.inputs[gate]]
            moved[gate] = copy.at_least(formula.threshold[gate], votes)
            continue
        join = copy.any_of if kind == "or" else copy.all_of
        moved[gate] = join(
            _balanced(join, list(map(new, item))) if isinstance(item, list) else new(item)
            for item in inputs_of(gate)
        )
    return copy, new(root)


def _balanced(join: Callable[[list[int]], int], literals: list[int]) -> int:
    while len(literals) > _WIDEST:
        literals = [join(literals[i : i + _WIDEST]) for i in range(0, len(literals), _WIDEST)]
    return join(literals)


def _coalesced(formula: Formula, root: int) -> tuple[Formula, int]:
    """a + (b + c) becomes a + b + c, where nothing else uses the inner gate."""
    gates = formula.gates_under([root])
    uses = Counter(child for gate in gates for child in formula.children[gate])
    kind = {gate: _kind(formula, gate) for gate in gates}
    absorbed = {
        literal >> 1
        for gate in gates
        if kind[gate] != "vote"
        for literal in formula.inputs[gate]
        if not literal & 1 and uses[literal >> 1] == 1 and kind.get(literal >> 1) == kind[gate]
    }

    def inputs_of(gate: int) -> Inputs:
        inputs: Inputs = []
        pending = list(reversed(formula.inputs[gate]))
        while pending:
            literal = pending.pop()
            if literal >> 1 in absorbed:
                pending += reversed(formula.inputs[literal >> 1])
            else:
                inputs.append(literal)
        return inputs

    return _rebuilt(formula, root, (gate for gate in gates if gate not in absorbed), inputs_of)


def _twins(formula: Formula, root: int) -> dict[int, list[list[int]]]:
    """Shared inputs that always appear together, under gates of one kind, can act as one."""
    parents: dict[int, list[int]] = defaultdict(list)
    for gate in formula.gates_under([root]):
        for literal in formula.inputs[gate]:
            parents[literal].append(gate)
    alike: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for literal, gates in parents.items():
        if len(gates) > 1:
            alike[tuple(gates)].append(literal)
    groups: dict[int, list[list[int]]] = defaultdict(list)
    for family, literals in alike.items():
        if len(literals) > 1 and {_kind(formula, gate) for gate in family} in ({"or"}, {"and"}):
            for gate in family:
                groups[gate].append(literals)
    return groups


def _independent_groups(formula: Formula, root: int) -> dict[int, list[list[int]]]:
    """Inputs of a gate that share nothing with the rest of the formula can form a module."""
    entered, left, earliest, latest = visit_spans(formula, root)
    groups: dict[int, list[list[int]]] = {}
    for gate in left:
        clusters: list[tuple[int, int, list[int]]] = []
        for literal in sorted(formula.inputs[gate], key=lambda item: earliest[item >> 1]):
            start, end = earliest[literal >> 1], latest[literal >> 1]
            members = [literal]
            if clusters and start <= clusters[-1][1]:
                start, last_end, members = clusters.pop()
                members.append(literal)
                end = max(end, last_end)
            clusters.append((start, end, members))
        inside = [
            group for start, end, group in clusters if entered[gate] < start <= end < left[gate]
        ]
        singles = [group[0] for group in inside if len(group) == 1]
        groups[gate] = [group for group in (singles, *inside) if len(group) > 1]
    return groups


def _grouped(
    formula: Formula, root: int, groups: dict[int, list[list[int]]]
) -> tuple[Formula, int]:
    def inputs_of(gate: int) -> Inputs:
        group_of = {literal: group for group in groups.get(gate, ()) for literal in group}
        return [
            group_of.get(literal, literal)
            for literal in formula.inputs[gate]
            if literal not in group_of or literal == group_of[literal][0]
        ]

    return _rebuilt(formula, root, formula.gates_under([root]), inputs_of)


def factored(formula: Formula, root: int) -> tuple[Formula, int]:
    """Take a shared input out of the gates under a gate that it decides alone.

    If x makes G true, then G = x + G[x false]; if the lack of x makes G false, G = x · G[x true].
    This covers absorption and distribution, and is what Rauzy calls Boolean optimisation. An input
    that was shared is then often used once, so that it falls out of the hard part of the diagram.

    Sets of literals are held as the bits of an integer.
    """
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
