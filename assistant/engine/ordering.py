"""Candidate variable orders. No one rule suits every tree, so the builder tries several."""

from collections import Counter
from collections.abc import Callable, Sequence

from assistant.engine.formula import Formula
from assistant.engine.modules import Module
from assistant.model.graph import heights, walk


def candidate_orders(module: Module) -> list[list[int]]:
    """Depth-first orders: small branches first, large first, deep first, most shared first."""
    uses = Counter(child for children in module.children.values() for child in children)
    support = {leaf: 1 << bit for bit, leaf in enumerate(module.leaves)}
    for gate, children in module.children.items():
        support[gate] = 0
        for child in children:
            support[gate] |= support[child]
    size = {node: leaves.bit_count() for node, leaves in support.items()}
    height = heights(module.children, [module.head])
    rules: list[Callable[[int], int]] = [
        lambda node: size[node],
        lambda node: -size[node],
        lambda node: -height[node],
        lambda node: node not in module.children,
    ]
    orders: list[list[int]] = []
    for rule in rules:
        rank = {node: (rule(node), -uses[node]) for node in size}
        arranged = {
            g: sorted(inputs, key=rank.__getitem__) for g, inputs in module.children.items()
        }
        order = [node for node in walk(arranged, [module.head]) if node not in arranged]
        if order not in orders:
            orders.append(order)
    return orders


def inherited_order(formula: Formula, module: Module, place: Sequence[float]) -> list[int]:
    """The order that has served the same events already; `place` gives each event's in it."""

    def first_event(leaf: int) -> float:
        while leaf in formula.children:
            leaf = formula.children[leaf][0]
        return place[leaf - 1]

    return sorted(module.leaves, key=first_event)
