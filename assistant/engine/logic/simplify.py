"""Rewrites that keep a formula's meaning and make its decision diagram cheaper to build."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable

from assistant.engine.logic.factoring import factored
from assistant.engine.logic.formula import Formula
from assistant.engine.logic.modules import visit_spans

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
