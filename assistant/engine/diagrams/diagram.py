"""A Boolean function as a binary decision diagram, and the probability passes over it."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from assistant.engine.nodes import Bools, Floats, Ints, Nodes
from assistant.model.graph import walk
from assistant.support.caching import cached_property

# How many numbers a pass over many cases at once may hold.
_CELLS = 1 << 23


@dataclass(frozen=True)
class _Circuit:
    """The diagram laid out for passes. Slots hold false, true, the events, then the nodes.

    A node's slot is selector · high + (1 − selector) · low, where the selector is the slot of an
    event or of an inner module's root. The nodes of one layer depend on earlier layers only.
    """

    size: int
    slot: Ints
    layers: list[tuple[slice, Ints, Ints, Ints]]


@dataclass(frozen=True, eq=False)
class Diagram:
    """One diagram for each module, outermost module first, each on levels of its own.

    `variables` says what each level tests: an event's index, or `events` plus the number of an
    inner module. `owners` says which module each level belongs to.
    """

    events: int
    nodes: Nodes
    variables: Ints
    owners: Ints
    module_roots: Ints

    @classmethod
    def of_one_module(cls, nodes: Nodes, order: Ints) -> "Diagram":
        """From nodes whose levels test every event in this order."""
        return cls(len(order), nodes, order, np.zeros_like(order), nodes.roots[:1])

    @property
    def root(self) -> int:
        return int(self.nodes.roots[0])

    @cached_property
    def module_levels(self) -> list[list[int]]:
        """Each module's levels, from the top down."""
        levels: list[list[int]] = [[] for _ in self.module_roots]
        for level, owner in enumerate(self.owners.tolist()):
            levels[owner].append(level)
        return levels

    @cached_property
    def event_order(self) -> Ints:
        """Every event, in the order of the levels if each module stood in its variable's place."""
        variables = self.variables.tolist()
        inside = {
            self.events + m: [variables[i] for i in levels]
            for m, levels in enumerate(self.module_levels)
        }
        order = [variable for variable in walk(inside, inside) if variable < self.events]
        return np.array(order + sorted(set(range(self.events)).difference(order)), dtype=np.intp)

    @cached_property
    def _circuit(self) -> _Circuit:
        nodes, variables = self.nodes, self.variables.tolist()
        layer_of = np.zeros(len(variables), dtype=np.intp)
        last_layer = [0] * len(self.module_roots)
        for module in reversed(range(len(last_layer))):
            for level in reversed(self.module_levels[module]):
                inner = variables[level] - self.events
                below = max(last_layer[module], last_layer[inner] if inner >= 0 else 0)
                layer_of[level] = last_layer[module] = below + 1
        layer = layer_of[nodes.level[2:]]
        order = np.argsort(layer, kind="stable") + 2
        first = 2 + self.events
        slot = np.arange(len(nodes))
        slot[order] = np.arange(first, first + len(order))
        selectors = np.concatenate((np.arange(2, first), slot[self.module_roots]))[self.variables]
        columns = selectors[nodes.level[order]], slot[nodes.high[order]], slot[nodes.low[order]]
        ends = np.cumsum(np.bincount(layer)).tolist()
        layers = [
            (slice(first + a, first + b), columns[0][a:b], columns[1][a:b], columns[2][a:b])
            for a, b in pairwise(ends)
            if b > a
        ]
        return _Circuit(first + len(order), slot, layers)

    def _values(self, p: Floats) -> Floats:
        value = np.empty((self._circuit.size, *p.shape[1:]))
        value[0], value[1], value[2 : 2 + self.events] = 0, 1, p
        for span, selector, high, low in self._circuit.layers:
            chance = value[selector]
            value[span] = chance * value[high] + (1 - chance) * value[low]
        return value

    def _both_ways(self, p: Floats) -> tuple[Floats, Floats]:
        """P(true) and P(false) of each slot. 1 − P(true) would lose a small P(false)."""
        true, false = np.empty((2, self._circuit.size))
        true[:2], true[2 : 2 + self.events] = (0, 1), p
        false[:2], false[2 : 2 + self.events] = (1, 0), 1 - p
        for span, selector, high, low in self._circuit.layers:
            failed, working = true[selector], false[selector]
            true[span] = failed * true[high] + working * true[low]
            false[span] = failed * false[high] + working * false[low]
        return true, false

    def probability(self, p: Floats) -> float:
        """P(function), given each event's probability."""
        return min(float(self._values(p)[self._circuit.slot[self.root]]), 1.0)

    def probabilities(self, cases: Floats) -> Floats:
        """P(each root) for many cases at once: cases[case, event] gives result[case, root]."""
        roots = self._circuit.slot[self.nodes.roots]
        step = max(_CELLS // self._circuit.size, 1)
        chunks = [self._values(cases[i : i + step].T)[roots].T for i in range(0, len(cases), step)]
        return np.minimum(np.concatenate(chunks), 1) if chunks else np.empty((0, len(roots)))

    def gradient(self, p: Floats) -> tuple[float, Floats]:
        """P(function) and its derivative by each event's probability: one pass up, one down."""
        true, false = self._both_ways(p)
        root = self._circuit.slot[self.root]
        weight = np.zeros(self._circuit.size)
        weight[root] = 1
        for span, selector, high, low in reversed(self._circuit.layers):
            reach, if_working = weight[span].copy(), true[low]
            gain = np.where(if_working < 0.5, true[high] - if_working, false[low] - false[high])
            np.add.at(weight, high, reach * true[selector])
            np.add.at(weight, low, reach * false[selector])
            np.add.at(weight, selector, reach * gain)
        return min(float(true[root]), 1.0), weight[2 : 2 + self.events].copy()

    def posterior(self, p: Floats) -> tuple[float, Floats]:
        """P(function), and P(event failed | function); zeros if the function cannot hold."""
        total, slope = self.gradient(p)
        if not total:
            return total, np.zeros_like(p)
        return total, np.clip(p * (total + (1 - p) * slope) / total, 0, 1)

    def sample(self, p: Floats, count: int, random: "np.random.Generator") -> Bools:
        """Draw states of the events given that the function holds, as result[draw, event]."""
        true, false = self._both_ways(p)
        nodes, slot = self.nodes, self._circuit.slot
        chance_of = np.concatenate((p, true[slot[self.module_roots]]))
        ends_as = np.stack((false[slot], true[slot]))
        state = np.empty((len(chance_of), count), dtype=bool)
        state[self.events :] = True
        for event in np.setdiff1d(np.arange(self.events), self.variables):
            state[event] = random.random(count) < p[event]
        for module, levels in enumerate(self.module_levels):
            target = state[self.events + module].astype(np.intp)
            node = np.full(count, self.module_roots[module])
            for level in levels:
                variable = self.variables[level]
                draw = random.random(count)
                state[variable] = draw < chance_of[variable]
                here = np.flatnonzero(nodes.level[node] == level)
                at, goal = node[here], target[here]
                if_failed = chance_of[variable] * ends_as[goal, nodes.high[at]]
                failed = draw[here] * ends_as[goal, at] < if_failed
                state[variable, here] = failed
                node[here] = np.where(failed, nodes.high[at], nodes.low[at])
        return np.ascontiguousarray(state[: self.events].T)
