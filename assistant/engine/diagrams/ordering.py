"""Variable orders for a module. One rule's diagram can be a hundred times another's, and no rule
is best on every tree, so `race` tries several.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import reduce
from heapq import nlargest
from operator import or_

import numpy as np

from assistant.engine.logic.formula import Formula
from assistant.engine.logic.modules import Module
from assistant.model.graph import walk
from assistant.support.caching import cached_property

Order = Sequence[int]

# Choosing afresh after each input costs the square of a gate's width.
_WIDEST_CHOICE = 64
# How many inputs `by_weight` may visit in all.
_WEIGHING_WORK = 2_000_000
_FORCE_ROUNDS = 20


class Orders:
    def __init__(self, module: Module) -> None:
        self._module = module
        self._uses = Counter(child for inputs in module.children.values() for child in inputs)

    def rivals(self, favourite: Order) -> list[list[Order]]:
        """Two kinds, which fail on different trees: depth first, and by the graph as a whole."""
        large_first = self._by_size(largest_first=True)
        small_first = self._leaves_of(self._by_size(largest_first=False))
        by_weight = self.by_weight()
        return [
            [favourite, self.shared_first, self._leaves_of(large_first)],
            [
                by_weight,
                self.interleaved(large_first),
                self.drawn_together(small_first),
                self.drawn_together(by_weight),
            ],
        ]

    @cached_property
    def _support(self) -> dict[int, int]:
        """The leaves under each node, as the bits of an integer."""
        support = {leaf: 1 << bit for bit, leaf in enumerate(self._module.leaves)}
        for gate, children in self._module.children.items():
            support[gate] = reduce(or_, map(support.__getitem__, children))
        return support

    @cached_property
    def sizes(self) -> dict[int, int]:
        """How many leaves are under each node."""
        return {node: leaves.bit_count() for node, leaves in self._support.items()}

    def _by_size(self, *, largest_first: bool) -> dict[int, list[int]]:
        """Each gate's inputs by size, and then the most shared first."""
        sign = -1 if largest_first else 1
        rank = {node: (sign * size, -self._uses[node]) for node, size in self.sizes.items()}
        children = self._module.children
        return {gate: sorted(children[gate], key=rank.__getitem__) for gate in children}

    def _leaves_of(self, arranged: dict[int, list[int]]) -> Order:
        return [node for node in walk(arranged, [self._module.head]) if node not in arranged]

    @cached_property
    def shared_first(self) -> Order:
        """Depth first, always into the input that has the largest share of its leaves placed."""
        children, support, sizes = self._module.children, self._support, self.sizes
        order, unplaced = [], support[self._module.head]

        def rank(node: int) -> tuple[float, bool, int]:
            share_to_go = (support[node] & unplaced).bit_count() / sizes[node]
            return share_to_go, node not in children, -self._uses[node]

        def inputs_in_turn(gate: int) -> Iterator[int]:
            inputs = children[gate]
            if len(inputs) > _WIDEST_CHOICE:
                yield from (node for node in sorted(inputs, key=rank) if support[node] & unplaced)
            while inputs := [node for node in inputs if support[node] & unplaced]:
                yield min(inputs, key=rank)

        path = [inputs_in_turn(self._module.head)]
        while path:
            node = next(path[-1], None)
            if node is None:
                path.pop()
            elif node in children:
                path.append(inputs_in_turn(node))
            else:
                order.append(node)
                unplaced ^= support[node]
        return order

    def by_weight(self) -> Order:
        """Minato's rule: share out the head's weight downwards, and take the heaviest leaf away.

        A large module gives up several leaves at a time.
        """
        module, support = self._module, self._support
        at_a_time = 1 + len(module.leaves) * self._uses.total() // _WEIGHING_WORK
        remaining = dict(reversed(list(module.children.items())))
        unplaced, order = dict.fromkeys(module.leaves), []
        while unplaced:
            weight = dict.fromkeys((*unplaced, *remaining), 0.0)
            weight[module.head] = 1.0
            for gate, inputs in remaining.items():
                share = weight[gate] / len(inputs)
                for node in inputs:
                    weight[node] += share
            heaviest = nlargest(at_a_time, unplaced, key=weight.__getitem__)
            order += heaviest
            gone = reduce(or_, map(support.__getitem__, heaviest))
            for leaf in heaviest:
                del unplaced[leaf]
            for gate in [gate for gate in reversed(remaining) if support[gate] & gone]:
                remaining[gate] = [n for n in remaining[gate] if n in unplaced or n in remaining]
                if not remaining[gate]:
                    del remaining[gate]
        return order

    def interleaved(self, arranged: dict[int, list[int]]) -> Order:
        """Fujii's rule: depth first, but a new leaf goes just after the leaf last met again."""
        start = latest = -1
        following = {start: start}
        last_under: dict[int, int] = {}
        path = [(self._module.head, iter(arranged[self._module.head]))]
        while path:
            node = next(path[-1][1], None)
            if node is None:
                last_under[path.pop()[0]] = latest
            elif node in last_under:
                latest = last_under[node]
            elif node in arranged:
                path.append((node, iter(arranged[node])))
            else:
                following[node], following[latest] = following[latest], node
                latest = last_under[node] = node
        order = [following[start]]
        while following[order[-1]] != start:
            order.append(following[order[-1]])
        return order

    def drawn_together(self, order: Order) -> Order:
        """FORCE, of Aloul, Markov and Sakallah: move each node to the mean centre of its gates."""
        children = self._module.children
        number = {node: index for index, node in enumerate((*order, *children))}
        places = [float(index) for index in range(len(order))]
        for inputs in children.values():
            places.append(sum(places[number[node]] for node in inputs) / len(inputs))
        groups = [(gate, *inputs) for gate, inputs in children.items()]
        member = np.array([number[node] for nodes in groups for node in nodes])
        group = np.repeat(np.arange(len(groups)), [len(nodes) for nodes in groups])
        place = np.array(places)
        for _ in range(_FORCE_ROUNDS):
            centre = np.bincount(group, place[member]) / np.bincount(group)
            drawn_to = np.bincount(member, centre[group]) / np.bincount(member)
            place[np.lexsort((place, drawn_to))] = np.arange(len(place))
        return [order[index] for index in np.argsort(place[: len(order)])]


def inherited_order(formula: Formula, module: Module, place: Sequence[float]) -> Order:
    """The order that has served the same events already; `place` gives each event's in it."""

    def first_event(leaf: int) -> float:
        while leaf in formula.children:
            leaf = formula.children[leaf][0]
        return place[leaf - 1]

    return sorted(module.leaves, key=first_event)
