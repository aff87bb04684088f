"""From a formula to binary decision diagrams, one for each module, within a budget of nodes."""

from collections.abc import Collection, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass
from functools import reduce
from itertools import accumulate
from threading import Event

import numpy as np
from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from assistant import progress
from assistant.engine.diagram import Diagram
from assistant.engine.formula import TRUE, Formula
from assistant.engine.modules import Module, split_into_modules
from assistant.engine.nodes import Nodes, exported, stacked
from assistant.engine.ordering import candidate_orders, inherited_order
from assistant.errors import TooLargeError
from assistant.language import tr

NODE_BUDGET = 1 << 25

# Each round gives the orders that came furthest in the last one more room: (nodes, orders).
_ROUNDS = ((1 << 14, 4), (1 << 18, 4), (1 << 20, 4), (1 << 22, 2), (NODE_BUDGET, 1))
# A module with this few variables is small in any order.
_SMALL = 12

_Functions = dict[int, BDDFunction]


class OverBudgetError(TooLargeError):
    def __init__(self, budget: int) -> None:
        super().__init__(
            tr(
                "This tree is too entangled to solve exactly: its decision diagram needs more "
                "than {count} nodes. Try one branch at a time with --top GATE, or split the tree "
                "where its branches share few events.",
                count=f"{budget:,}",
            ),
            plain=tr(
                "This tree is too entangled to solve exactly: its decision diagram needs more "
                "than {count} nodes. Try one branch at a time as the top gate, or split the tree "
                "where its branches share few events.",
                count=f"{budget:,}",
            ),
        )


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
    formula: Formula,
    root: int,
    also: Collection[int] = (),
    budget: int = NODE_BUDGET,
    like: Diagram | None = None,
    beside: Sequence[Sequence[int]] = (),
) -> Diagram:
    """The diagram of the literal `root`. The gates in `also` become further roots, in order.

    With `like`, a diagram of the same events, its order is used in place of a search for one.
    Each further variable goes just before the first of the events that `beside` lists for it.
    """
    if root <= TRUE:
        empty = np.empty(0, dtype=np.intp)
        return Diagram(formula.events, Nodes.from_rows([], [root]), empty, empty, empty)
    modules = split_into_modules(formula, root)
    job = _Job(formula, root, set(also), budget)
    place: list[float] = np.argsort(like.event_order).tolist() if like else []
    place += [min((place[event] for event in events), default=0) - 0.5 for events in beside]
    small, parts = [], []
    for module in modules:
        if len(module.leaves) <= _SMALL or len(module.children) == 1:
            small.append(module)
        elif like:
            parts.append(
                job.first_to_fit(
                    [module], [inherited_order(formula, module, place)], len(like.nodes)
                )
            )
        else:
            parts.append(job.first_to_fit([module], candidate_orders(module)))
    if small:
        parts.append(
            job.first_to_fit(small, [[leaf for module in small for leaf in module.leaves]])
        )
    return _assembled(formula.events, modules, parts, [root >> 1, *also])


def build_flat(formula: Formula, root: int, order: Sequence[int]) -> Nodes:
    """The diagram of a literal in one piece, with the events' nodes in a given order."""
    if root <= TRUE:
        return Nodes.from_rows([], [root])
    gates = {gate: formula.children[gate] for gate in formula.gates_under([root])}
    whole = Module(root >> 1, gates, order)
    return _Job(formula, root, set(), NODE_BUDGET).first_to_fit([whole], [order]).nodes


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


@dataclass(frozen=True)
class _Job:
    formula: Formula
    root: int
    also: set[int]
    budget: int

    def first_to_fit(
        self, modules: Sequence[Module], orders: Sequence[Sequence[int]], least_room: int = 0
    ) -> _Part:
        """Race the orders in ever more room. The winner depends on node counts, never on timing."""
        rounds = {min(room, self.budget): tries for room, tries in reversed(_ROUNDS)}
        for room, tries in sorted(rounds.items()):
            if room < min(least_room, self.budget):
                continue
            orders, reached = orders[:tries], []
            together = 2 if room > _ROUNDS[0][0] else 1
            for first in range(0, len(orders), together):
                heat = orders[first : first + together]
                for order, outcome in zip(heat, self._attempts(modules, heat, room), strict=True):
                    if isinstance(outcome, int):
                        reached.append(outcome)
                        continue
                    manager = next(iter(outcome.values())).manager
                    nodes = exported(list(outcome.values()), manager.false(), manager.true())
                    return _Part(modules, order, list(outcome), nodes)
            orders = [orders[i] for i in sorted(range(len(orders)), key=lambda i: -reached[i])]
        raise OverBudgetError(self.budget)

    def _attempts(
        self, modules: Sequence[Module], orders: Sequence[Sequence[int]], room: int
    ) -> list[_Functions | int]:
        """One order, or two side by side: oxidd lets go of the interpreter while it works."""
        won = Event()
        if len(orders) == 1:
            return [self._attempt(modules, orders[0], room, won)]
        with ThreadPoolExecutor(1) as pool:
            second = pool.submit(copy_context().run, self._attempt, modules, orders[1], room, won)
            first: _Functions | int | None = None
            try:
                first = self._attempt(modules, orders[0], room, won)
            finally:
                if not isinstance(first, int):
                    won.set()
            return [first, second.result()]

    def _attempt(
        self, modules: Sequence[Module], order: Sequence[int], room: int, needless: Event
    ) -> _Functions | int:
        """The functions of the roots; or, if there is not room, how many gates were done."""
        formula, manager = self.formula, new_manager(len(order), room)
        variable = {leaf: manager.var(level) for level, leaf in enumerate(order)}
        total, done = sum(len(module.children) for module in modules), 0
        results: _Functions = {}
        try:
            for module in modules:
                function = {leaf: variable[leaf] for leaf in module.leaves}
                for gate in module.children:
                    inputs = (
                        ~function[literal >> 1] if literal & 1 else function[literal >> 1]
                        for literal in formula.inputs[gate]
                    )
                    function[gate] = _at_least(manager, formula.threshold[gate], inputs)
                    # Collecting garbage frees room at no fixed moment. Counting it as failure
                    # keeps the choice of order, and so every rounding, the same from run to run.
                    if manager.gc_count() or needless.is_set():
                        return done
                    done += 1
                    if room > _ROUNDS[0][0]:
                        progress.report(
                            tr("Compiling, within {count} nodes", count=f"{room:,}"), done / total
                        )
                results.update(
                    (gate, function[gate]) for gate in module.children if gate in self.also
                )
                head = function[module.head]
                results[module.head] = ~head if self.root == 2 * module.head + 1 else head
        except DDMemoryError:
            return done
        return results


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
