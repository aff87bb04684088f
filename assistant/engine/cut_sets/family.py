"""A family of minimal sets as a zero-suppressed diagram. Every question is a pass over it."""

import heapq
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from assistant.engine.cut_sets.passes import GREATEST_LEAST, GREATEST_SUM, SUM_OF_PRODUCTS, Passes
from assistant.engine.nodes import TERMINAL_LEVEL, Bools, Floats, Ints, Nodes
from assistant.support.caching import cached_property

_EXACT_IN_FLOAT = 2.0**53
_CELLS = 1 << 23


@dataclass(frozen=True, eq=False)
class Family:
    """Sets of events. `order` gives the event at each level of `nodes`, and holds every event.

    Narrowing a family only redirects edges to node 0, so it may hold nodes that lead nowhere.
    """

    nodes: Nodes
    order: Ints

    @property
    def root(self) -> int:
        return int(self.nodes.roots[0])

    @cached_property
    def level_of(self) -> Ints:
        return np.argsort(self.order)

    @cached_property
    def _passes(self) -> Passes:
        return Passes(self.nodes, self.order)

    def without(self, events: Iterable[int]) -> "Family":
        """The sets that hold none of these events."""
        nodes = self.nodes
        is_dropped = np.zeros(len(self.order), dtype=bool)
        is_dropped[self.level_of[list(events)]] = True
        dropping = np.flatnonzero(is_dropped[nodes.level[2:]]) + 2
        if not len(dropping):
            return self
        high = nodes.high.copy()
        high[dropping] = 0
        return Family(Nodes(nodes.level, high, nodes.low, nodes.roots), self.order)

    def containing(self, event: int) -> "Family":
        """The sets that hold this event: no path may pass its level but by a high edge."""
        nodes, level = self.nodes, self.level_of[event]
        above, below = nodes.level < level, nodes.level > level
        high = np.where(above & below[nodes.high], 0, nodes.high)
        low = np.where(~below & below[nodes.low], 0, nodes.low)
        roots = np.where(below[nodes.roots], 0, nodes.roots)
        return Family(Nodes(nodes.level, high, low, roots), self.order)

    def satisfying(self, function: Nodes) -> "Family":
        """The sets that make a function true; it is a binary diagram on the same levels."""
        set_level, set_high, set_low = (
            a.data for a in (self.nodes.level, self.nodes.high, self.nodes.low)
        )
        level, high, low = function.level.tolist(), function.high.tolist(), function.low.tolist()
        on_empty_set = [0, 1]
        for node in range(2, len(level)):
            on_empty_set.append(on_empty_set[low[node]])
        number: dict[tuple[int, int], int] = {}
        pairs: list[tuple[int, int]] = []

        def pair(sets: int, node: int) -> int:
            if sets <= 1:
                return sets and on_empty_set[node]
            while level[node] < set_level[sets]:
                node = low[node]
            if node and (sets, node) not in number:
                number[sets, node] = len(pairs) + 2
                pairs.append((sets, node))
            return node and number[sets, node]

        root = pair(self.root, int(function.roots[0]))
        rows = []
        for sets, node in pairs:
            tested = level[node] == set_level[sets]
            if_in, if_out = (high[node], low[node]) if tested else (node, node)
            rows.append((set_level[sets], pair(set_high[sets], if_in), pair(set_low[sets], if_out)))
        return Family(Nodes.from_rows(rows, [root]), self.order)

    def _sums(self, weights: NDArray[Any]) -> NDArray[Any]:
        return self._passes.up(SUM_OF_PRODUCTS, weights)

    @cached_property
    def count(self) -> int:
        with np.errstate(over="ignore"):
            counts = self._sums(np.ones(len(self.order)))
        if counts[self.root] >= _EXACT_IN_FLOAT:
            counts = self._sums(np.ones(len(self.order), dtype=object))
        return int(counts[self.root])

    def __bool__(self) -> bool:
        return self.count > 0

    def count_by_order(self, highest: int) -> list[int]:
        """How many sets have 0, 1, … `highest` members."""
        kind = np.int64 if self.count < _EXACT_IN_FLOAT else object
        counts = np.zeros((len(self.nodes), highest + 1), dtype=kind)
        counts[1, 0] = 1
        for _, span, high, low in self._passes.layers:
            counts[span] = counts[low]
            counts[span, 1:] += counts[high, :-1]
        return [int(count) for count in counts[self.root]]

    def present(self, states: Bools) -> Floats:
        """How many of the sets are present in full in each of states[case, event]."""
        step = max(_CELLS // len(self.nodes), 1)
        chunks = (
            states[first : first + step].T.astype(float) for first in range(0, len(states), step)
        )
        return np.concatenate([self._sums(chunk)[self.root].copy() for chunk in chunks])

    def total(self, weights: Floats) -> float:
        """The sum over the sets of the product of their members' weights."""
        return float(self._sums(weights)[self.root])

    def gradient(self, weights: Floats) -> tuple[float, Floats]:
        """The total, and for each event the sum over its sets of the other members' product."""
        value = self._sums(weights)
        return float(value[self.root]), self._passes.of_others(SUM_OF_PRODUCTS, weights, value)

    def members(self) -> Bools:
        """Which events are in some set."""
        return self._others_at_best(np.zeros(len(self.order))) > -np.inf

    def leads(self, rank: Floats) -> Bools:
        """Which events have the lowest rank in some set. An infinite rank never leads."""
        return self._others_at_best(rank) > rank

    def _others_at_best(self, rank: Floats) -> Floats:
        """For each event, the greatest over its sets of the other members' least rank."""
        return self._passes.of_others(GREATEST_LEAST, rank, self._passes.up(GREATEST_LEAST, rank))

    def likeliest(self, weights: Floats, limit: int) -> list[tuple[int, ...]]:
        """Up to `limit` sets, the greatest product of weights first; equal ones in file order."""
        logs = np.log(np.maximum(weights, 1e-300))
        bests = self._passes.up(GREATEST_SUM, logs)
        best, log, order = bests.data, logs.tolist(), self.order.tolist()
        level, high, low = self.nodes.level.data, self.nodes.high.data, self.nodes.low.data
        found: list[tuple[float, tuple[int, ...]]] = []
        # Follow the best path to its end, and queue the best way off it at each node.
        queue: list[tuple[float, tuple[int, ...], int, float]] = [
            (-best[self.root], (), self.root, 0)
        ]
        while queue and len(found) < limit and queue[0][0] < np.inf:
            _, members, node, score = heapq.heappop(queue)
            while level[node] != TERMINAL_LEVEL:
                event = order[level[node]]
                gained = score + log[event]
                taking, leaving = gained + best[high[node]], score + best[low[node]]
                if taking >= leaving:
                    heapq.heappush(queue, (-leaving, members, low[node], score))
                    members, node, score = (*members, event), high[node], gained
                else:
                    heapq.heappush(queue, (-taking, (*members, event), high[node], gained))
                    node = low[node]
            found.append((-round(score, 9), tuple(sorted(members))))
        return [members for _, members in sorted(found)]
