"""The whole repair problem on every state of a small tree, solved the plain way.

It reads a tree's figures and shares no other code with nextcheck. Access and part costs are not
modelled. Nothing is pruned, left out or held in single precision.
"""

from collections.abc import Callable
from itertools import product
from math import prod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assistant.model.tree import Tree

Vector = NDArray[np.float64]
Step = tuple[str, str]
# Each step taken, with what came of it.
Story = tuple[tuple[Step, str], ...]


class Outcome(NamedTuple):
    """In each state: the chance of it with nothing changed, and of it with a move to `lands`."""

    name: str
    stays: Vector
    moves: Vector
    lands: NDArray[np.intp]

    def forwards(self, weights: Vector) -> Vector:
        return weights * self.stays + np.bincount(self.lands, weights * self.moves, len(weights))

    def backwards(self, hours: Vector) -> Vector:
        return self.stays * hours + self.moves * hours[self.lands]


class PlainSolver:
    def __init__(self, tree: Tree) -> None:
        self.tree, events = tree, tree.basic_events
        self.states = [
            frozenset(e for e, failed in zip(events, bits, strict=True) if failed)
            for bits in product((False, True), repeat=len(events))
        ]
        self.failing = self._each(lambda state: self._holds(tree.top, state))
        chance = {event: tree.probability(event) for event in events}
        prior = self._each(lambda s: prod(p if e in s else 1 - p for e, p in chance.items()))
        self.start = prior * self.failing / (prior @ self.failing)
        self.hours: dict[Step, float] = {}
        self.outcomes: dict[Step, list[Outcome]] = {}
        self._add_checks()
        self._add_repairs()
        self._add(("verify", tree.top), tree.verify_time, {"still-failing": self.failing})
        self.plans = self._repair_everything()[None]

    def _each(self, value: Callable[[frozenset[str]], float]) -> Vector:
        return np.array([value(state) for state in self.states], dtype=float)

    def _holds(self, name: str, state: frozenset[str]) -> bool:
        if name in self.tree.events:
            return name in state
        gate = self.tree.gates[name]
        needed = {"or": 1, "and": len(gate.inputs)}.get(gate.type, gate.min or 0)
        return sum(self._holds(child, state) for child in gate.inputs) >= needed

    def _add(self, step: Step, hours: float | None, chances: dict[str, Vector]) -> None:
        """A step with no time is never planned, but it can be told."""
        nowhere = np.arange(len(self.states))
        self.outcomes[step] = [Outcome(name, c, 0 * c, nowhere) for name, c in chances.items()]
        if hours:
            self.hours[step] = hours

    def _add_checks(self) -> None:
        tree = self.tree
        for name in (*tree.events, *tree.gates, *tree.outside_tests):
            says = np.array([self._says_faulty(name, state) for state in self.states])
            can = name != tree.top and (name not in tree.events or tree.events[name].checkable)
            hours = tree.node(name).check_time if can else None
            self._add(("check", name), hours, {"faulty": says, "ok": 1 - says})

    def _says_faulty(self, name: str, state: frozenset[str]) -> float:
        tree = self.tree
        false_alarm = tree.node(name).false_alarm or 0
        if name in tree.outside_tests:
            detects = tree.outside_tests[name].detects
            return 1 - (1 - false_alarm) * prod(1 - detects.get(event, 0) for event in state)
        miss = (tree.events.get(name) or tree.gates[name]).miss or 0
        return 1 - miss if self._holds(name, state) else false_alarm

    def _add_repairs(self) -> None:
        tree, number = self.tree, {state: place for place, state in enumerate(self.states)}
        for name in (*tree.events, *tree.units):
            item = tree.repairable(name)
            inside = set(tree.units[name].contains) if name in tree.units else {name}
            success = item.repair_success or tree.default_repair_success or 1
            works = np.full(len(self.states), float(success))
            lands = np.array([number[state - inside] for state in self.states])
            self.outcomes["repair", name] = [Outcome("done", 1 - works, works, lands)]
            if item.repair_time:
                self.hours["repair", name] = item.repair_time

    def _repair_everything(self) -> Vector:
        """Repair all and verify, over and over."""
        steps = [step for step in self.hours if step[0] != "check"]
        plan = np.zeros(len(self.start))
        for _ in range(50):
            for step in reversed(steps):
                plan = self.hours[step] + self.outcomes[step][0].backwards(plan)
        return plan

    def value(self, weights: Vector) -> float:
        """The expected hours of the best plan so far."""
        return float((self.plans @ weights).min())

    def _options(self, weights: Vector) -> dict[Step, Vector]:
        """Each step, followed by the best plan for each of its outcomes."""
        branches = [(step, outcome) for step in self.hours for outcome in self.outcomes[step]]
        after = np.array([outcome.forwards(weights) for _, outcome in branches])
        options = {step: np.full(len(weights), hours) for step, hours in self.hours.items()}
        for (step, outcome), best in zip(branches, (after @ self.plans.T).argmin(1), strict=True):
            options[step] += outcome.backwards(self.plans[best])
        return options

    def solve(self, trials: int, seed: int = 1) -> float:
        """Walk a job, mostly by the best step, then add a better plan at each belief on the way."""
        random = np.random.default_rng(seed)
        for _ in range(trials):
            path = [self.start]
            while len(path) < 40:
                options = self._options(weights := path[-1])
                steps = sorted(options, key=lambda step: options[step] @ weights)
                step = steps[random.integers(len(steps)) if random.random() < 0.1 else 0]
                draw = random.random()
                for outcome in self.outcomes[step]:
                    after = outcome.forwards(weights)
                    if (draw := draw - after.sum()) < 0:
                        path.append(after / after.sum())
                        break
                else:
                    break
            for weights in reversed(path):
                best = min(self._options(weights).values(), key=weights.dot)
                if best @ weights < self.value(weights) * (1 - 1e-5):
                    beaten = (self.plans >= best).all(axis=1)
                    self.plans = np.vstack([self.plans[~beaten], best])
        return self.value(self.start)

    def expected_hours(
        self, advise: Callable[[Story], Step | None], jobs: int, seed: int = 0
    ) -> float | None:
        """The mean time under some advice, or None if a job meets a dead end.

        It sums what each step loses against the best plans, over jobs that split between outcomes
        in proportion. That is unbiased however good the plans are, and far surer than timing jobs.
        """
        random, lost = np.random.default_rng(seed), 0.0
        pending: list[tuple[Story, Vector, int]] = [((), self.start, jobs)]
        while pending:
            story, weights, count = pending.pop()
            if (step := advise(story)) is None or len(story) > 200:
                return None
            afters = [outcome.forwards(weights) for outcome in self.outcomes[step]]
            loss = self.hours[step] + sum(map(self.value, afters)) - self.value(weights)
            lost += loss * count
            draws, reached = (np.arange(count) + random.random()) / count, 0.0
            for outcome, after in zip(self.outcomes[step], afters, strict=True):
                if going := int(((reached <= draws) & (draws < reached + after.sum())).sum()):
                    pending.append(((*story, (step, outcome.name)), after / after.sum(), going))
                reached += after.sum()
        return self.value(self.start) + lost / jobs
