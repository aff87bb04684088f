"""From the diagram of a function to the family of its minimal solutions."""

import numpy as np
from oxidd.util import DDMemoryError

from assistant.engine.cut_sets.family import Family
from assistant.engine.diagrams.diagram import Diagram
from assistant.engine.diagrams.managers import (
    NODE_BUDGET,
    OverBudgetError,
    new_manager,
    new_set_manager,
    on_deep_stack,
)
from assistant.engine.nodes import TERMINAL_LEVEL, Ints, Nodes, exported
from assistant.model.graph import walk
from assistant.support import progress
from assistant.support.language import tr

# Nodes between reports of progress: in oxidd, and in Python.
_REPORT_EVERY, _REPORT_EVERY_SLOW = 20_000, 5000
_NO_SETS, _EMPTY_SET = 0, 1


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
        sets = _minimal_with_negation(nodes, budget)
    return _flattened(diagram, sets, budget)


def _room(nodes: Nodes, levels: int, budget: int) -> list[int]:
    """A manager's cost grows with its room, so small diagrams first try a small one."""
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


def _minimal_with_negation(function: Nodes, budget: int) -> Nodes:
    """Rauzy's rule for any function: min(f) = x · (min(f₁) without supersets of min(f₀)) + min(f₀).

    oxidd has no such operation. To make the function monotone first, so that its set difference
    would serve, takes many times the nodes and the time. `budget` limits the pairs of families
    that are compared.
    """
    store = _Store(budget)
    sets = [_NO_SETS, _EMPTY_SET]
    for level, high, low in function.rows():
        sets.append(store.node(level, store.without(sets[high], sets[low]), sets[low]))
        if not len(sets) % _REPORT_EVERY_SLOW:
            progress.report(tr("Finding minimal sets"), len(sets) / len(function))
    return store.under([sets[root] for root in function.roots])


class _Store:
    """Families in which no set holds another. A node is its level, high edge and low edge."""

    def __init__(self, budget: int) -> None:
        self._budget = budget
        self._rows = [(TERMINAL_LEVEL, 0, 0), (TERMINAL_LEVEL, 1, 1)]
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._known: dict[tuple[int, int], int] = {}

    def node(self, level: int, high: int, low: int) -> int:
        if high == _NO_SETS:
            return low
        number = self._numbers.setdefault((level, high, low), len(self._rows))
        if number == len(self._rows):
            self._rows.append((level, high, low))
        return number

    def without(self, sets: int, smaller: int) -> int:
        """The sets that hold no set of `smaller`. A stack stands in for recursion."""
        pending: list[tuple[int, int]] = []
        while (answer := self._at_hand(sets, smaller, pending)) is None:
            while pending:
                self._advance(pending)
                if len(self._known) > self._budget:
                    raise OverBudgetError(self._budget)
        return answer

    def _advance(self, pending: list[tuple[int, int]]) -> None:
        """Answer the last pair, or add the pairs that its answer waits on."""
        sets, smaller = pair = pending[-1]
        level, high, low = self._rows[sets]
        smaller_level, smaller_high, smaller_low = self._rows[smaller]
        kept_high: int | None = high
        if smaller_level == level:
            kept_high, smaller = self._at_hand(high, smaller_high, pending), smaller_low
        if kept_high is not None:
            kept_high = self._at_hand(kept_high, smaller, pending)
        kept_low = self._at_hand(low, smaller, pending)
        if kept_high is not None and kept_low is not None:
            self._known[pair] = self.node(level, kept_high, kept_low)
            pending.pop()

    def _at_hand(self, sets: int, smaller: int, pending: list[tuple[int, int]]) -> int | None:
        """The answer if it takes no work. Otherwise None, and the pair is now pending."""
        if smaller == _EMPTY_SET:
            return _NO_SETS
        if sets <= _EMPTY_SET:
            return sets
        rows = self._rows
        while rows[smaller][0] < rows[sets][0]:
            smaller = rows[smaller][2]
        if smaller in (_NO_SETS, sets):
            return _NO_SETS if smaller else sets
        answer = self._known.get((sets, smaller))
        if answer is None:
            pending.append((sets, smaller))
        return answer

    def under(self, roots: list[int]) -> Nodes:
        edges = {node: row[1:] for node, row in enumerate(self._rows)}
        inner = [node for node in walk(edges, roots) if node > _EMPTY_SET]
        number = {node: index for index, node in enumerate((_NO_SETS, _EMPTY_SET, *inner))}
        rows = (self._rows[node] for node in inner)
        return Nodes.from_rows(
            [(level, number[high], number[low]) for level, high, low in rows],
            [number[root] for root in roots],
        )
