"""From a formula to binary decision diagrams, one for each module, within a budget of nodes."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from assistant.engine.diagrams.diagram import Diagram
from assistant.engine.diagrams.managers import NODE_BUDGET
from assistant.engine.diagrams.ordering import Order, Orders, inherited_order
from assistant.engine.diagrams.race import (
    FIRST_ROOM,
    Attempt,
    BuildPlan,
    in_any_order,
    in_order,
    tried,
)
from assistant.engine.logic.formula import TRUE, Formula
from assistant.engine.logic.modules import Module, split_into_modules
from assistant.engine.nodes import Nodes, stacked

# A module with this few variables is small in any order.
_SMALL = 12
# Building can take many times the nodes that are left at the end.
_MADE_FOR_EACH_KEPT = 24


@dataclass(frozen=True)
class _Part:
    """Some modules, built in one manager. `roots` has the literal behind each root of `nodes`."""

    modules: Sequence[Module]
    order: Order
    roots: Sequence[int]
    nodes: Nodes


def build_diagram(
    formula: Formula,
    root: int,
    also: Collection[int] = (),
    budget: int = NODE_BUDGET,
    like: Diagram | None = None,
    beside: Sequence[Sequence[int]] = (),
    search_budget: int = NODE_BUDGET,
) -> Diagram:
    """The diagram of the literal `root`. The gates in `also` become further roots, in order.

    With `like`, a diagram of the same events, its order is tried before any other. Each further
    variable goes just before the first of the events that `beside` lists for it. Orders other than
    the first have no more room than `search_budget`.
    """
    if root <= TRUE:
        empty = np.empty(0, dtype=np.intp)
        return Diagram(formula.events, Nodes.from_rows([], [root]), empty, empty, empty)
    modules = split_into_modules(formula, root)
    place: list[float] = np.argsort(like.event_order).tolist() if like else []
    place += [min((place[event] for event in events), default=0) - 0.5 for events in beside]
    kept = set(also)

    def plan_for(modules: Sequence[Module], gates: Sequence[int]) -> BuildPlan:
        heads = (root if module.head == root >> 1 else 2 * module.head for module in modules)
        return BuildPlan(formula, gates, [*heads, *(2 * gate for gate in gates if gate in kept)])

    def part(modules: Sequence[Module], plan: BuildPlan, attempt: Attempt) -> _Part:
        return _Part(modules, attempt.order, plan.wanted, attempt.result())

    small, parts = [], []
    for module in modules:
        if len(module.leaves) <= _SMALL or len(module.children) == 1:
            small.append(module)
            continue
        orders = Orders(module)
        # With the small gates first, the count of gates done says how far an attempt has come.
        plan = plan_for([module], sorted(module.children, key=orders.sizes.__getitem__))
        if like:
            favourite = inherited_order(formula, module, place)
            room = max(_MADE_FOR_EACH_KEPT * len(like.nodes), _first_room(plan))
        else:
            favourite, room = orders.shared_first, _first_room(plan)
        attempt = tried(plan, favourite, min(room, budget))
        if not attempt.fits:
            del attempt
            attempt = in_any_order(plan, orders.rivals(favourite), min(budget, search_budget))
        parts.append(part([module], plan, attempt))
    if small:
        plan = plan_for(small, [gate for module in small for gate in module.children])
        leaves = [leaf for module in small for leaf in module.leaves]
        parts.append(part(small, plan, in_order(plan, leaves, budget, _first_room(plan))))
    return _assembled(formula.events, modules, parts, [root, *(2 * gate for gate in also)])


def build_flat(formula: Formula, root: int, order: Order) -> Nodes:
    """The diagram of a literal in one piece, with the events' nodes in a given order."""
    if root <= TRUE:
        return Nodes.from_rows([], [root])
    plan = BuildPlan(formula, formula.gates_under([root]), [root])
    return in_order(plan, order, NODE_BUDGET).result()


def _first_room(plan: BuildPlan) -> int:
    """Enough for a module that is only large, and not entangled."""
    inputs = sum(len(plan.formula.inputs[gate]) for gate in plan.gates)
    return max(_MADE_FOR_EACH_KEPT * inputs, FIRST_ROOM)


def _assembled(
    events: int, modules: Sequence[Module], parts: Sequence[_Part], roots: Sequence[int]
) -> Diagram:
    first_levels = list(accumulate((len(part.order) for part in parts), initial=0))
    nodes = stacked([part.nodes for part in parts], first_levels[:-1])
    literals = (literal for part in parts for literal in part.roots)
    node_of = dict(zip(literals, nodes.roots.tolist(), strict=True))
    number = {module.head: index for index, module in enumerate(modules)}
    variables = [
        leaf - 1 if leaf <= events else events + number[leaf] for p in parts for leaf in p.order
    ]
    owners = [number[m.head] for part in parts for m in part.modules for _ in m.leaves]
    heads = [roots[0], *(2 * module.head for module in modules[1:])]
    return Diagram(
        events,
        Nodes(nodes.level, nodes.high, nodes.low, np.array([node_of[root] for root in roots])),
        np.array(variables),
        np.array(owners),
        np.array([node_of[head] for head in heads]),
    )
