"""Failures of a formula too large to solve, drawn at random, and what they say of its probability.

States are drawn exactly from an envelope, and those in which the formula holds are kept. So the
count kept is binomial, and its bounds need no assumption about rare events.
"""

from dataclasses import dataclass
from math import log

import numpy as np

from assistant.engine.bounds.envelope import envelope
from assistant.engine.logic.cases import holds
from assistant.engine.logic.formula import Formula
from assistant.engine.nodes import Bools, Floats
from assistant.support import progress
from assistant.support.language import tr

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
