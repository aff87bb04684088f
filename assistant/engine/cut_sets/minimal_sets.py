"""From the diagram of a function to the family of its minimal solutions."""

import numpy as np
from oxidd.util import DDMemoryError

from assistant.engine.cut_sets.family import Family
from assistant.engine.cut_sets.subsumption import least_solutions
from assistant.engine.diagrams.diagram import Diagram
from assistant.engine.diagrams.managers import (
    NODE_BUDGET,
    OverBudgetError,
    new_manager,
    new_set_manager,
)
from assistant.engine.diagrams.threads import on_deep_stack
from assistant.engine.nodes import TERMINAL_LEVEL, Ints, Nodes, exported
from assistant.support import progress
from assistant.support.language import tr

_REPORT_EVERY = 20_000


def minimal_solutions(
    diagram: Diagram, *, monotone: bool, dual: bool = False, budget: int = NODE_BUDGET
) -> Family:
    """The minimal cut sets of a diagram, or with `dual` its minimal path sets.

    With negation, these are what is left of its cut sets when the negated events are dropped.
    """
    nodes = diagram.nodes
    roots = diagram.module_roots if len(diagram.module_roots) else nodes.roots
    nodes = Nodes(nodes.level, nodes.high, nodes.low, roots)
    if dual:
        flip = np.arange(len(nodes))
        flip[:2] = 1, 0
        nodes = Nodes(nodes.level, flip[nodes.low], flip[nodes.high], flip[roots])
    levels = len(diagram.variables)
    if monotone:
        sets = on_deep_stack(lambda: _minimal(nodes, levels, budget), levels)
    else:
        sets = least_solutions(nodes, budget)
    return _flattened(diagram, sets, budget)


def _room(nodes: Nodes, levels: int, budget: int) -> list[int]:
    """A manager's cost grows with its room, so small jobs first try a small one."""
    least = len(nodes) + levels
    return sorted({min(8 * least + (1 << 14), budget), min(128 * least, budget), budget})


def with_subsets(nodes: Nodes, levels: int) -> Nodes:
    """The function that is true on every subset of a solution."""
    return on_deep_stack(lambda: _with_subsets(nodes, levels), levels)


def _with_subsets(nodes: Nodes, levels: int) -> Nodes:
    for room in _room(nodes, levels, NODE_BUDGET):
        manager = new_manager(levels, room)
        variable = [manager.var(level) for level in range(levels)]
        closed = [manager.false(), manager.true()]
        try:
            for level, high, low in nodes.rows():
                either = closed[high] | closed[low]
                closed.append(variable[level].ite(closed[high], either))
                if not len(closed) % _REPORT_EVERY:
                    progress.report(tr("Finding minimal sets"), len(closed) / len(nodes))
        except DDMemoryError:
            continue
        return exported([closed[root] for root in nodes.roots], closed[0], closed[1])
    raise OverBudgetError(NODE_BUDGET)


def _minimal(nodes: Nodes, levels: int, budget: int) -> Nodes:
    """Rauzy's rule for a monotone function: min(f) = x · (min(f₁) − min(f₀)) + min(f₀)."""
    for room in _room(nodes, levels, budget):
        manager = new_set_manager(levels, room, 4 * len(nodes))
        member = [manager.singleton(level) for level in range(levels)]
        sets = [manager.empty(), manager.base()]
        try:
            for level, high, low in nodes.rows():
                sets.append(member[level].make_node(sets[high] - sets[low], sets[low]))
                if not len(sets) % _REPORT_EVERY:
                    progress.report(tr("Finding minimal sets"), len(sets) / len(nodes))
        except DDMemoryError:
            continue
        return exported([sets[root] for root in nodes.roots], sets[0], sets[1])
    raise OverBudgetError(budget)


def _flattened(diagram: Diagram, sets: Nodes, budget: int) -> Family:
    """Put a copy of a module's sets in the place of each node that stands for the module.

    In a copy, completing a set leads on to the replaced node's high edge, and passing over every
    set leads on to its low edge.
    """
    events, variables = diagram.events, diagram.variables.tolist()
    level_of = np.argsort(diagram.event_order)
    terminals = np.arange(2)
    rows = [(terminals, np.full(2, TERMINAL_LEVEL), terminals, terminals)]
    size, root = 3, int(sets.roots[0])
    # For each module, the nodes that stand for it: their numbers, high edges and low edges.
    stand_ins: dict[int, tuple[Ints, Ints, Ints]] = {}
    if root > 1:
        stand_ins[0], root = (np.array([2]), np.array([1]), np.array([0])), 2
    column = np.arange(len(sets))
    for module, levels in enumerate(diagram.module_levels):
        if module not in stand_ins:
            continue
        numbers, on_high, on_low = stand_ins.pop(module)
        spans = [(variables[level], sets.spans[level]) for level in levels if level in sets.spans]
        own = np.concatenate([np.arange(span.start, span.stop) for _, span in spans])
        column[own] = np.arange(2, len(own) + 2)
        fresh = len(numbers) * (len(own) - 1)
        if size + fresh > budget:
            raise OverBudgetError(budget)
        copies = np.arange(size, size + fresh).reshape(len(numbers), len(own) - 1)
        number = np.column_stack((np.zeros_like(numbers), on_high, numbers, copies))
        size += fresh
        last = sets.roots[module]
        while sets.low[last]:
            last = sets.low[last]
        for variable, span in spans:
            low = number[:, column[sets.low[span]]]
            if span.start <= last < span.stop:
                low[:, last - span.start] = on_low
            high = number[:, column[sets.high[span]]].ravel()
            copied = number[:, column[span]].ravel()
            if variable < events:
                rows.append((copied, np.full(len(high), level_of[variable]), high, low.ravel()))
            else:
                stand_ins[variable - events] = copied, high, low.ravel()
    numbers, level, high, low = (np.concatenate(part) for part in zip(*rows, strict=True))
    place = np.argsort(numbers)
    nodes = Nodes.sorted(level, place[high], place[low], place[[root]])
    return Family(nodes, diagram.event_order)
