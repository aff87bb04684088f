"""A family of minimal sets as a zero-suppressed diagram. Every question is a pass over it."""

import heapq
import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from assistant.engine.nodes import TERMINAL_LEVEL, Bools, Floats, Ints, Nodes
from assistant.support.caching import cached_property

# numpy takes a whole level at a time, but each call costs as much as this many nodes in Python.
_NARROW = 12

_EXACT_IN_FLOAT = 2.0**53
_CELLS = 1 << 23


class Operation(NamedTuple):
    on_arrays: np.ufunc
    on_numbers: Callable[[Any, Any], Any]


class Arithmetic(NamedTuple):
    plus: Operation
    times: Operation
    zero: float
    one: float


_ADD, _MAX = Operation(np.add, operator.add), Operation(np.maximum, max)
SUM_OF_PRODUCTS = Arithmetic(_ADD, Operation(np.multiply, operator.mul), 0, 1)
GREATEST_SUM = Arithmetic(_MAX, _ADD, -np.inf, 0)
GREATEST_LEAST = Arithmetic(_MAX, Operation(np.minimum, min), -np.inf, np.inf)


class _Passes:
    """The two passes over a family of sets: up from its terminals, and down from its root.

    Each works in any arithmetic that has a `plus` over the sets and a `times` within one.
    """

    def __init__(self, nodes: Nodes, order: Ints) -> None:
        self._nodes, self._order = nodes, order
        self._events = order[nodes.level[2:]]
        levels = np.count_nonzero(nodes.level[1:] != nodes.level[:-1])
        self._is_narrow = len(nodes) <= _NARROW * levels

    @cached_property
    def layers(self) -> list[tuple[int, slice, Ints, Ints]]:
        """Each level's event, nodes, high edges and low edges, the deepest level first."""
        nodes, order = self._nodes, self._order.tolist()
        return [(order[level], s, nodes.high[s], nodes.low[s]) for level, s in nodes.spans.items()]

    @cached_property
    def _edges(self) -> tuple[list[int], list[int]]:
        return self._nodes.high[2:].tolist(), self._nodes.low[2:].tolist()

    def up(self, arithmetic: Arithmetic, weights: NDArray[Any]) -> NDArray[Any]:
        """For each node, its sets' weights combined. Further axes of `weights` are cases."""
        if self._is_narrow and weights.ndim == 1:
            add, multiply = arithmetic.plus.on_numbers, arithmetic.times.on_numbers
            values = [arithmetic.zero, arithmetic.one]
            for weight, high, low in zip(weights[self._events].tolist(), *self._edges, strict=True):
                values.append(add(multiply(weight, values[high]), values[low]))
            return np.array(values, dtype=weights.dtype)
        plus, times = arithmetic.plus.on_arrays, arithmetic.times.on_arrays
        value = np.empty((len(self._nodes), *weights.shape[1:]), dtype=weights.dtype)
        value[0], value[1] = arithmetic.zero, arithmetic.one
        for event, span, highs, lows in self.layers:
            value[span] = plus(times(weights[event], value[highs]), value[lows])
        return value

    def of_others(self, arithmetic: Arithmetic, weights: Floats, below: Floats) -> Floats:
        """For each event, the other members' weights combined over its sets. `below` is `up`'s."""
        through = arithmetic.times.on_arrays(
            self._down(arithmetic, weights), below[self._nodes.high]
        )
        result = np.full(len(self._order), float(arithmetic.zero))
        arithmetic.plus.on_arrays.at(result, self._events, through[2:])
        return result

    def _down(self, arithmetic: Arithmetic, weights: Floats) -> Floats:
        """For each node, the weights on the ways to it combined."""
        above = np.full(len(self._nodes), float(arithmetic.zero))
        above[self._nodes.roots[0]] = arithmetic.one
        if self._is_narrow:
            add, multiply = arithmetic.plus.on_numbers, arithmetic.times.on_numbers
            values, (highs, lows) = above.tolist(), self._edges
            rows = zip(
                range(2, len(above)), weights[self._events].tolist(), highs, lows, strict=True
            )
            for node, weight, high, low in reversed(list(rows)):
                values[high] = add(values[high], multiply(values[node], weight))
                values[low] = add(values[low], values[node])
            return np.array(values)
        plus, times = arithmetic.plus.on_arrays, arithmetic.times.on_arrays
        for event, span, high_edges, low_edges in reversed(self.layers):
            here = above[span].copy()
            plus.at(above, high_edges, times(here, weights[event]))
            plus.at(above, low_edges, here)
        return above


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
    def _passes(self) -> _Passes:
        return _Passes(self.nodes, self.order)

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
