"""From a formula to binary decision diagrams, one for each module, within a budget of nodes."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import accumulate

import numpy as np
from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from assistant import progress
from assistant.engine.diagram import Diagram
from assistant.engine.formula import TRUE, Formula
from assistant.engine.modules import Module, split_into_modules
from assistant.engine.nodes import Nodes, exported, stacked
from assistant.engine.ordering import candidate_orders
from assistant.errors import TooLargeError

NODE_BUDGET = 1 << 25

# Each round gives the orders that came furthest in the last one more room: (nodes, orders).
_ROUNDS = ((1 << 14, 4), (1 << 18, 4), (1 << 20, 2), (1 << 22, 2), (NODE_BUDGET, 1))
# A module with this few variables is small in any order.
_SMALL = 12


class OverBudgetError(TooLargeError):
    def __init__(self, budget: int, gates_done: int = 0) -> None:
        super().__init__(
            f"This tree is too entangled to solve exactly: its decision diagram needs more than "
            f"{budget:,} nodes. Try one branch at a time with --top GATE, or split the tree "
            f"where its branches share few events."
        )
        self.gates_done = gates_done


@dataclass(frozen=True)
class _Part:
    """Some modules, built in one manager. `roots` names the node behind each root of `nodes`."""

    modules: Sequence[Module]
    order: Sequence[int]
    roots: Sequence[int]
    nodes: Nodes


def new_manager(variables: int, budget: int) -> BDDManager:
    manager = BDDManager(budget + variables, max(min(budget // 2, 1 << 22), 256), 1)
    manager.add_vars(variables)
    return manager


def build_diagram(
    formula: Formula, root: int, also: Collection[int] = (), budget: int = NODE_BUDGET
) -> Diagram:
    """The diagram of the literal `root`. The gates in `also` become further roots, in order."""
    if root <= TRUE:
        empty = np.empty(0, dtype=np.intp)
        return Diagram(formula.events, Nodes.from_rows([], [root]), empty, empty, empty)
    modules = split_into_modules(formula, root)
    wanted = set(also)
    small = [m for m in modules if len(m.leaves) <= _SMALL or len(m.children) == 1]
    large = [m for m in modules if len(m.leaves) > _SMALL and len(m.children) != 1]
    parts = [_best_part(formula, module, root, wanted, budget) for module in large]
    if small:
        order = [leaf for module in small for leaf in module.leaves]
        parts.append(_growing_part(formula, small, order, root, wanted, budget))
    return _assembled(formula.events, modules, parts, [root >> 1, *also])


def build_flat(formula: Formula, root: int, order: Sequence[int]) -> Nodes:
    """The diagram of a literal in one piece, with the events' nodes in a given order."""
    if root <= TRUE:
        return Nodes.from_rows([], [root])
    gates = {gate: formula.children[gate] for gate in formula.gates_under([root])}
    whole = Module(root >> 1, gates, order)
    return _growing_part(formula, [whole], order, root, set(), NODE_BUDGET).nodes


def _assembled(
    events: int, modules: Sequence[Module], parts: Sequence[_Part], roots: Sequence[int]
) -> Diagram:
    first_levels = list(accumulate((len(part.order) for part in parts), initial=0))
    nodes = stacked([part.nodes for part in parts], first_levels[:-1])
    names = (name for part in parts for name in part.roots)
    node_of = dict(zip(names, nodes.roots.tolist(), strict=True))
    number = {module.head: index for index, module in enumerate(modules)}
    variables = [
        leaf - 1 if leaf <= events else events + number[leaf] for p in parts for leaf in p.order
    ]
    owners = [number[m.head] for part in parts for m in part.modules for _ in m.leaves]
    return Diagram(
        events,
        Nodes(nodes.level, nodes.high, nodes.low, np.array([node_of[name] for name in roots])),
        np.array(variables),
        np.array(owners),
        np.array([node_of[module.head] for module in modules]),
    )


def _best_part(formula: Formula, module: Module, root: int, also: set[int], budget: int) -> _Part:
    standing = [(0, order) for order in candidate_orders(module)]
    for room, tries in _ROUNDS:
        if room > budget:
            break
        results = []
        for _, order in standing[:tries]:
            try:
                return _part(formula, [module], order, root, also, room)
            except OverBudgetError as error:
                results.append((error.gates_done, order))
        standing = sorted(results, key=lambda result: -result[0])
    raise OverBudgetError(budget)


def _growing_part(
    formula: Formula,
    modules: Sequence[Module],
    order: Sequence[int],
    root: int,
    also: set[int],
    budget: int,
) -> _Part:
    for room, _ in _ROUNDS:
        if room <= budget:
            try:
                return _part(formula, modules, order, root, also, room)
            except OverBudgetError:
                continue
    raise OverBudgetError(budget)


def _part(
    formula: Formula,
    modules: Sequence[Module],
    order: Sequence[int],
    root: int,
    also: set[int],
    room: int,
) -> _Part:
    manager = new_manager(len(order), room)
    variable = {leaf: manager.var(level) for level, leaf in enumerate(order)}
    total = sum(len(module.children) for module in modules)
    results: dict[int, BDDFunction] = {}
    done = 0
    try:
        for module in modules:
            function = {leaf: variable[leaf] for leaf in module.leaves}
            for gate in module.children:
                inputs = (
                    ~function[literal >> 1] if literal & 1 else function[literal >> 1]
                    for literal in formula.inputs[gate]
                )
                function[gate] = _at_least(manager, formula.threshold[gate], inputs)
                # Collecting garbage frees room at no fixed moment. Counting it as failure keeps
                # the choice of order, and so every rounding, the same from run to run.
                if manager.gc_count():
                    raise DDMemoryError
                done += 1
                if room > _ROUNDS[0][0]:
                    progress.report("Compiling the tree", done / total)
            results.update((gate, function[gate]) for gate in module.children if gate in also)
            head = function[module.head]
            results[module.head] = ~head if root == 2 * module.head + 1 else head
    except DDMemoryError:
        raise OverBudgetError(room, done) from None
    nodes = exported(list(results.values()), manager.false(), manager.true())
    return _Part(modules, order, list(results), nodes)


def _at_least(manager: BDDManager, threshold: int, inputs: Iterable[BDDFunction]) -> BDDFunction:
    # Deepest first: each step then adds nodes above the result so far, instead of copying it.
    functions = sorted(inputs, key=lambda function: -(function.node_level() or 0))
    if threshold == 1:
        return reduce(BDDFunction.__or__, functions)
    if threshold == len(functions):
        return reduce(BDDFunction.__and__, functions)
    reached = [manager.true()] + [manager.false()] * threshold
    for seen, function in enumerate(functions, 1):
        still_useful = max(threshold - (len(functions) - seen), 1)
        for count in range(min(seen, threshold), still_useful - 1, -1):
            reached[count] = function.ite(reached[count - 1], reached[count])
    return reached[threshold]
