"""The optimal expected time by plain recursion. It shares no code with the engine or the planner.

A set of fault states is a Python integer with a bit for each state.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from assistant.model.tree import Tree

Results = tuple[tuple[str, bool], ...]


class Exhaustive:
    def __init__(self, tree: Tree) -> None:
        self.tree, self.events = tree, tree.basic_events
        self.checks = (*tree.basic_events, *tree.measurable_gates)
        self.size = 1 << len(self.events)
        bits = np.arange(self.size)[:, None] >> np.arange(len(self.events)) & 1
        p = np.array([tree.probability(event) for event in self.events])
        self.weights = np.where(bits, p, 1 - p).prod(axis=1)
        truth = dict(zip(self.events, bits.T == 1, strict=True))
        for name in tree.under_top:
            if gate := tree.gates.get(name):
                truth[name] = np.sum([truth[i] for i in gate.inputs], axis=0) >= gate.threshold
        self.faulty_in = {
            name: int.from_bytes(np.packbits(t, bitorder="little").tobytes(), "little")
            for name, t in truth.items()
        }
        self.failures = self.faulty_in[tree.top]
        self.mass = cache(self._mass)

    def _mass(self, states: int) -> float:
        packed = np.frombuffer(states.to_bytes((self.size + 7) // 8, "little"), dtype=np.uint8)
        return float(np.unpackbits(packed, bitorder="little")[: self.size] @ self.weights)

    def _step(
        self, check: str, states: int, found: int, opened: frozenset[str]
    ) -> tuple[float, list[tuple[bool, int, int]], frozenset[str]]:
        """A check's weighted cost, the results that leave work to do, and what is open after it."""
        needs = frozenset(self.tree.node(check).access)
        hours = self.tree.check_hours(check) + sum(self.tree.access[a].time for a in needs - opened)
        seen = found | 1 << self.events.index(check) if check in self.events else found
        branches = [
            (False, states & ~self.faulty_in[check], found),
            (True, states & self.faulty_in[check], seen),
        ]
        going = [branch for branch in branches if branch[1] and not self.failures >> branch[2] & 1]
        return hours * self.mass(states), going, opened | needs

    def optimum(self) -> float:
        @cache
        def least(states: int, found: int, opened: frozenset[str]) -> float:
            best = float("inf")
            for check in self.checks:
                cost, going, after = self._step(check, states, found, opened)
                if all((part, seen) != (states, found) for _, part, seen in going):
                    for _, part, seen in going:
                        cost += least(part, seen, after) if cost < best else 0
                    best = min(best, cost)
            return best

        return least(self.failures, 0, frozenset()) / self.mass(self.failures)

    def expected(self, policy: Callable[[Results], str]) -> float:
        """The exact expected time of a policy, which names a check for the results so far."""

        def cost_of(results: Results, states: int, found: int, opened: frozenset[str]) -> float:
            check = policy(results)
            cost, going, after = self._step(check, states, found, opened)
            return cost + sum(
                cost_of((*results, (check, faulty)), part, seen, after)
                for faulty, part, seen in going
            )

        return cost_of((), self.failures, 0, frozenset()) / self.mass(self.failures)
