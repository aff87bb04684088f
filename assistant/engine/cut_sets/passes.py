"""The two passes over a family of sets: up from its terminals, and down from its root.

Each works in any arithmetic that has a `plus` over the sets and a `times` within one.
"""

import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from assistant.engine.nodes import Floats, Ints, Nodes
from assistant.support.caching import cached_property

# numpy takes a whole level at a time, but each call costs as much as this many nodes in Python.
_NARROW = 12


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


class Passes:
    """`order` gives the event at each level."""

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
