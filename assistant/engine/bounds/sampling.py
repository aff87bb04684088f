"""Failures of a formula too large to solve, drawn at random, and what they say of its probability.

States are drawn exactly from an envelope, and those in which the formula holds are kept. So the
count kept is binomial, and its bounds need no assumption about rare events.
"""

from dataclasses import dataclass
from math import log, prod

import numpy as np
from oxidd.bdd import BDDFunction
from oxidd.util import DDMemoryError

from assistant.engine.diagrams.diagram import Diagram
from assistant.engine.diagrams.managers import new_manager, on_deep_stack
from assistant.engine.diagrams.ordering import Orders
from assistant.engine.logic.cases import counts_to_update, drawn, holds
from assistant.engine.logic.formula import FALSE, TRUE, Formula
from assistant.engine.logic.modules import Module
from assistant.engine.nodes import Bools, Floats, Ints, exported
from assistant.model.graph import walk
from assistant.support import progress
from assistant.support.language import tr

_ROOM = 1 << 22
# Detail in the ANDs can make an OR above them too large, so less of it is tried as well.
_AND_NODES = (10, 100, 1000)
_OR_NODES = 20_000

CONFIDENCE = 0.99

# This many failures put the bounds at most 2% apart.
ENOUGH_FAILURES = 100_000
# Work is counted in steps, not seconds, so that the result is the same on every machine. This
# much takes ten to twenty seconds.
MOST_STEPS = 5 * 10**10
# A step is one input read in one state. A random draw costs as much as this many.
_DRAW_STEPS = 100
_BATCH_CELLS = 1 << 25
_LARGEST_BATCH = 1 << 15


@dataclass(frozen=True)
class Envelope:
    """A small diagram that is true wherever a formula is. It numbers its `events` from 0.

    An AND does without the inputs that would make it large, and a large OR is taken as true.
    """

    events: Ints
    diagram: Diagram

    def probability(self, p: Floats) -> float:
        return self.diagram.probability(p[self.events])

    def sample(self, p: Floats, cases: int, random: "np.random.Generator") -> Bools:
        """Draw states[event, case] of all the events, given that the envelope is true."""
        states = drawn(p, cases, random)
        if len(self.events):
            states[self.events] = self.diagram.sample(p[self.events], cases, random).T
        return states


def envelope(formula: Formula, root: int, p: Floats, *, quick: bool = False) -> Envelope:
    """The least likely of several envelopes of a literal. The finest takes longest by far."""
    gates = formula.gates_under([root])
    events = [node for node in walk(formula.children, [root >> 1]) if 0 < node <= formula.events]
    whole = Module(root >> 1, {gate: formula.children[gate] for gate in gates}, events)
    order = list(Orders(whole).shared_first) if gates else events

    def tried(and_nodes: int) -> Envelope:
        progress.report(tr("Bounding the probability"), 0)
        return on_deep_stack(lambda: _Builder(formula, order, and_nodes).of(root, p), len(order))

    return min(
        map(tried, _AND_NODES[:-1] if quick else _AND_NODES), key=lambda each: each.probability(p)
    )


class _Builder:
    def __init__(self, formula: Formula, order: list[int], and_nodes: int) -> None:
        self._formula, self._order, self._and_nodes = formula, order, and_nodes
        self._manager = new_manager(len(order), _ROOM)
        self._false, self._true = self._manager.false(), self._manager.true()

    def of(self, root: int, p: Floats) -> Envelope:
        formula = self._formula
        above = {FALSE: self._false, TRUE: self._true}
        # A literal's probability as if nothing were shared. It only says what an AND keeps first.
        rough: dict[int, float] = {}
        for level, event in enumerate(self._order):
            above[2 * event], rough[2 * event] = self._manager.var(level), p[event - 1]
            above[2 * event + 1], rough[2 * event + 1] = ~above[2 * event], 1 - p[event - 1]
        inputs_of = {
            2 * gate + negated: [literal ^ negated for literal in inputs]
            for gate, inputs in formula.inputs.items()
            for negated in (0, 1)
        }
        for literal in walk(inputs_of, [root]):
            if literal in above:
                continue
            inputs = sorted(inputs_of[literal], key=rough.__getitem__)
            threshold = formula.threshold[literal >> 1]
            if literal & 1:
                threshold = len(inputs) - threshold + 1
            above[literal] = self._at_least(threshold, [above[each] for each in inputs])
            rough[literal] = min(sum(rough[i] for i in inputs[: len(inputs) - threshold + 1]), 1)
            rough[literal] *= prod(rough[i] for i in inputs[len(inputs) - threshold + 1 :])
        return self._exported(above[root])

    def _at_least(self, threshold: int, functions: list[BDDFunction]) -> BDDFunction:
        reached = [self._true] + [self._false] * threshold
        for seen, function in enumerate(functions, 1):
            for count in counts_to_update(threshold, seen, len(functions)):
                one_more = self._both(reached[count - 1], function)
                reached[count] = self._either(reached[count], one_more)
        return reached[threshold]

    def _both(self, rarer: BDDFunction, other: BDDFunction) -> BDDFunction:
        if rarer == self._true:
            return other
        sizes = rarer.node_count(), other.node_count()
        if min(sizes) > self._and_nodes:
            return rarer
        try:
            both = rarer & other
        except DDMemoryError:
            return rarer
        return both if both.node_count() <= sizes[0] + self._and_nodes else rarer

    def _either(self, one: BDDFunction, other: BDDFunction) -> BDDFunction:
        try:
            either = one | other
        except DDMemoryError:
            return self._true
        return either if either.node_count() <= _OR_NODES else self._true

    def _exported(self, function: BDDFunction) -> Envelope:
        nodes = exported([function], self._false, self._true)
        levels = np.unique(nodes.level[2:])
        nodes.level[2:] = np.searchsorted(levels, nodes.level[2:])
        events = np.array(self._order, dtype=np.intp)[levels] - 1
        return Envelope(events, Diagram.of_one_module(nodes, np.arange(len(events))))


@dataclass(frozen=True)
class Bounds:
    """A probability estimated from `draws` states. It lies within these, at CONFIDENCE."""

    low: float
    estimate: float
    high: float
    draws: int


class Sampler:
    def __init__(self, formula: Formula, root: int, p: Floats, *, quick: bool = False) -> None:
        self._formula, self._root, self._p = formula, root, p
        self._envelope = envelope(formula, root, p, quick=quick)
        self._random = np.random.default_rng(0)
        self._batch = min(max(_BATCH_CELLS // len(p), 64), _LARGEST_BATCH)
        inputs = sum(len(formula.inputs[gate]) for gate in formula.gates_under([root]))
        self._size = len(p) + inputs

    def fails(self, states: Bools) -> Bools:
        """Whether the formula holds in each of states[event, case]."""
        return holds(self._formula, self._root, states)

    def bounds(self) -> Bounds:
        ceiling = self._envelope.probability(self._p)
        if not ceiling:
            return Bounds(0, 0, 0, 0)
        failures, draws, most_draws = 0, 0, self._draws_within(MOST_STEPS, self._p)
        while (done := max(failures / ENOUGH_FAILURES, draws / most_draws)) < 1:
            progress.report(tr("Bounding the probability"), done)
            states = self._envelope.sample(self._p, self._batch, self._random)
            failures += int(self.fails(states).sum())
            draws += self._batch
        low, high = (ceiling * _furthest_likely(failures, draws, end) for end in (0, 1))
        return Bounds(low, ceiling * failures / draws, high, draws)

    def failures(self, p: Floats, wanted: int, most_steps: int) -> Bools:
        """Up to `wanted` states[event, case] in which the formula holds, drawn under any `p`."""
        found = np.empty((len(p), 0), dtype=bool)
        if not self._envelope.probability(p):
            return found
        draws, batch, most_draws = 0, min(wanted, self._batch), self._draws_within(most_steps, p)
        while (done := max(found.shape[1] / wanted, draws / most_draws)) < 1:
            progress.report(tr("Finding the likeliest cut sets"), done)
            states = self._envelope.sample(p, batch, self._random)
            found = np.hstack((found, states[:, self.fails(states)]))
            draws, batch = draws + batch, min(2 * batch, self._batch)
        return found[:, :wanted]

    def _draws_within(self, steps: int, p: Floats) -> float:
        random_numbers = 1 + len(self._envelope.events) + float(np.minimum(p, 0.2).sum())
        return steps / (self._size + _DRAW_STEPS * random_numbers)


def _furthest_likely(successes: int, trials: int, end: float) -> float:
    """The chance nearest to `end`, 0 or 1, that Chernoff's bound does not rule out."""
    seen, allowed = successes / trials, log(2 / (1 - CONFIDENCE)) / trials

    def divergence(chance: float) -> float:
        pairs = (seen, chance), (1 - seen, 1 - chance)
        return sum(share * log(share / expected) for share, expected in pairs if share)

    likely, unlikely = seen, end
    for _ in range(50):
        middle = (likely + unlikely) / 2
        if 0 < middle < 1 and divergence(middle) < allowed:
            likely = middle
        else:
            unlikely = middle
    return unlikely
