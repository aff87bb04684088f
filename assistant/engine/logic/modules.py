"""Modules: gates whose events appear nowhere else, so that each acts as one variable."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from assistant.engine.logic.formula import Formula
from assistant.model.graph import walk

Dates = dict[int, int]


@dataclass(frozen=True)
class Module:
    """`children` holds its own gates, inputs first; events and inner modules are its leaves."""

    head: int
    children: Mapping[int, Sequence[int]]
    leaves: Sequence[int]


def visit_spans(formula: Formula, root: int) -> tuple[Dates, Dates, Dates, Dates]:
    """The dates of a depth-first search, after Dutuit and Rauzy (1996).

    They are: when each node was first entered, when each gate was left, and the earliest and the
    latest visit to each node or to anything under it.
    """
    entered: Dates = {}
    left: Dates = {}
    latest: Dates = {}
    pending = [root >> 1]
    date = 0
    while pending:
        node = pending.pop()
        date += 1
        if node < 0:
            left[-node] = latest[-node] = date
            continue
        latest[node] = date
        if node not in entered:
            entered[node] = date
            if node in formula.children:
                pending.append(-node)
                pending += reversed(formula.children[node])
    earliest = dict(entered)
    for gate in left:
        children = formula.children[gate]
        earliest[gate] = min(earliest[gate], *map(earliest.__getitem__, children))
        latest[gate] = max(latest[gate], *map(latest.__getitem__, children))
    return entered, left, earliest, latest


def split_into_modules(formula: Formula, root: int) -> list[Module]:
    """The modules under a gate, outermost first.

    Only gates free of negation count, because cut sets can be put together from those alone.
    """
    entered, left, earliest, latest = visit_spans(formula, root)
    negating: set[int] = set()
    heads = {root >> 1: None}
    for gate in left:
        if any(literal & 1 or literal >> 1 in negating for literal in formula.inputs[gate]):
            negating.add(gate)
        elif all(
            entered[gate] < earliest[child] and latest[child] < left[gate]
            for child in formula.children[gate]
        ):
            heads[gate] = None
    inner = {gate: formula.children[gate] for gate in left if gate not in heads}
    modules = []
    for head in sorted(heads, key=entered.__getitem__):
        nodes = list(walk(inner, formula.children.get(head, [head])))
        children = {node: inner[node] for node in nodes if node in inner}
        if head in formula.children:
            children[head] = formula.children[head]
        modules.append(Module(head, children, [node for node in nodes if node not in inner]))
    return modules
