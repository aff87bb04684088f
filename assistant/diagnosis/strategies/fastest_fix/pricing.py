"""Pricing steps with a stock of whole plans, and making longer plans of them.

A plan is kept only as its expected hours from each state: plan[0, state] without access, and
plan[1 + panel, state] for each panel. That prices it for any belief, whatever is open. Every plan
ends in a verified repair or in giving up, so each price can be attained.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assistant.diagnosis.strategies.fastest_fix.space import Space
from assistant.diagnosis.strategies.fastest_fix.sweep import Sweeper
from assistant.engine.leaks import fails_without
from assistant.engine.nodes import Bools, Floats, Ints

Singles = NDArray[np.float32]

# Single precision cannot tell a smaller change of the weights from none.
_LEAST_CHANGE = 2e-6
# To give up with a listed fault still there costs its repair, and this many rounds of every check.
# Where a fault can slip through, a higher price would have the plan count on endless second looks.
_ROUNDS_TO_GIVE_UP, _ROUNDS_IF_NOTHING_SLIPS = 3, 1000


class Position(NamedTuple):
    """The weight of each state, and which panels are still closed."""

    weights: Singles
    closed: Bools

    def prices(self, stock: Singles) -> Singles:
        by_layer = stock @ self.weights
        prices: Singles = by_layer[:, 0] + by_layer[:, 1:] @ self.closed
        return prices


class Prospects(NamedTuple):
    """By step, the expected `hours`. By outcome, its unscaled `weights` and the best plan for it.

    Outcomes are numbered as the steps are, with OK for a check; then comes Faulty for each check.
    """

    hours: Floats
    weights: Singles
    plans: Ints


class Pricing:
    """`step_of` has each outcome's step."""

    def __init__(self, space: Space) -> None:
        self.space, self.moves = space, space.moves
        moves, states = space.moves, len(space.start)
        self.step_of = np.r_[: len(moves.steps), : moves.first_repair]
        self._alarms = space.alarms.astype(np.float32)
        self._success = 1 - moves.failure.astype(np.float32)[:, None]
        self._working = (~space.failing).astype(np.float32)
        # For each outcome and state, the chance of it with the state left as it is.
        unmended = np.broadcast_to(1 - self._success, space.after.shape)
        self._staying = np.vstack([1 - self._alarms, unmended, 1 - self._working, self._alarms])
        self._waste = (moves.waste[:, None] * (space.after == np.arange(states))).astype(np.float32)
        self.giving_up = self._giving_up() if moves.model.leaks else None
        self._arrivals = (space.after + states * np.arange(len(space.after))[:, None]).ravel()

    def prospects(self, stock: Singles, position: Position) -> Prospects:
        """Each step, and then the best plan for what comes of it."""
        moves = self.moves
        weights = self._outcomes(position.weights)
        prices = weights @ stock[:, 0].T
        hours = moves.costs.copy()
        hours[moves.first_repair : moves.verify] += self._waste @ position.weights
        for panel in np.flatnonzero(position.closed):
            hours += moves.needs[:, panel] * moves.panel_hours[panel]
            stays_closed = ~moves.needs[self.step_of, panel, None]
            prices += stays_closed * (weights @ stock[:, 1 + panel].T)
        hours += np.bincount(self.step_of, prices.min(axis=1))
        # A step that can change nothing must not win a tie, or it would be advised for ever.
        first = weights[: len(hours)]
        change = np.abs(first - first.sum(axis=1, keepdims=True) * position.weights).sum(axis=1)
        change[moves.verify] = position.weights @ self._working
        hours[change < _LEAST_CHANGE] = np.inf
        if self.giving_up is not None and self.giving_up[0] @ position.weights <= hours.min():
            hours[:] = np.inf
        return Prospects(hours, weights, prices.argmin(axis=1))

    def _outcomes(self, now: Singles) -> Singles:
        moves = self.moves
        weights = self._staying * now
        leaving = (self._success * now).ravel()
        arriving = np.bincount(self._arrivals, leaving, len(leaving))
        weights[moves.first_repair : moves.verify] += arriving.reshape(len(moves.repairs), -1)
        return weights

    def plan(self, step: int, then: Singles, if_faulty: Singles | None = None) -> Singles:
        """A step and `then` a plan. A check has another plan for `if_faulty`."""
        moves = self.moves
        if if_faulty is not None:
            plan = then + self._alarms[step] * (if_faulty - then)
        elif step < moves.verify:
            repair = step - moves.first_repair
            plan = then + self._success[repair] * (then[:, self.space.after[repair]] - then)
            plan[0] += self._waste[repair]
        else:
            plan = then * (1 - self._working)
        plan[0] += moves.costs[step]
        plan[1:][moves.needs[step]] = moves.panel_hours[moves.needs[step], None]
        return np.asarray(plan, dtype=np.float32)

    def repair_everything(self) -> Singles:
        """No less than repairing all, verifying, and doing that again for as long as it fails."""
        moves = self.moves
        retries = np.zeros(len(self.space.start))
        for events, failure in zip(moves.clears, moves.failure, strict=True):
            retries += self.space.states[:, events].any(axis=1) * failure / (1 - failure)
        hours = (moves.costs[moves.first_repair :].sum() + moves.waste.sum()) * (1 + retries)
        panels = np.outer(moves.panel_hours, np.ones_like(hours))
        return np.vstack([hours, panels]).astype(np.float32)

    def _giving_up(self) -> Singles:
        """The plan to stop. It is free where only a cause that is not listed is left."""
        moves, states, model = self.moves, self.space.states, self.moves.model
        sweeper = Sweeper(moves)
        search = moves.with_access[: moves.first_repair].sum() + moves.with_access[moves.verify]
        may_slip = any(moves.rates.miss.values()) or moves.failure.any()
        hours = states[:, : sweeper.events] @ sweeper.hours_to_mend
        hours += search * (_ROUNDS_TO_GIVE_UP if may_slip else _ROUNDS_IF_NOTHING_SLIPS)
        is_over = self.space.failing & ~fails_without(model, states, model.leaks)
        plan = np.zeros((1 + len(moves.panels), len(states)), dtype=np.float32)
        plan[0] = hours * ~is_over
        return plan
