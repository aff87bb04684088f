"""Point-based value iteration: a pool of whole plans, improved along imagined jobs.

It works on a list of the likeliest fault states, closed under repair. A plan is kept only as its
expected hours from each state: plan[0, state] without panels, and plan[1 + panel, state] for each
panel. That prices it for any belief, whatever is open. Every plan ends in a verified repair or in
giving up, so each price can be attained.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assistant.diagnosis.believing.knowledge import Cases
from assistant.diagnosis.findings import Finding, Findings
from assistant.diagnosis.next_step import NextStep
from assistant.diagnosis.strategies.fastest_fix.step_table import StepTable, in_order
from assistant.diagnosis.strategies.fastest_fix.sweep import TINY, Sweeper
from assistant.diagnosis.weighing.belief import chances_of_faulty
from assistant.engine.compiled import CompiledTree
from assistant.engine.leaks import fails_without
from assistant.engine.nodes import Bools, Floats, Ints
from assistant.support import progress
from assistant.support.language import tr

# The unlikeliest states are left out while they come to less than this. Every state slows the
# search, so past a short list more may go.
_NEGLIGIBLE = 2e-4
_SHORT_LIST, _NEGLIGIBLE_PAST_IT = 150, 3e-3


class Space:
    """A state is a set of faults, held as the bits of a number. `start` has each one's weight.

    `coverage` is the share of the cases that found room.
    """

    def __init__(self, table: StepTable, cases: Cases, most: int) -> None:
        self.table, model = table, table.model
        masks = [sum(1 << event for event in events) for events in table.clears]
        weights = _likeliest_closed(cases, masks, most)
        self._number = {state: number for number, state in enumerate(weights)}
        self.coverage = sum(weights.values())
        self.start = np.array([*weights.values()]) / (self.coverage or 1)
        self.states = _as_rows(list(weights), len(model.events))
        self.failing = model.holds(model.tree.top, self.states)
        self.alarms = chances_of_faulty(model, table.checks, self.states)
        # after[repair, state] is where a repair that works leads.
        self.after = np.array([self._without(mask) for mask in masks])

    def _without(self, faults: int) -> Ints:
        """A state that is not listed is numbered one past the last."""
        unlisted = len(self._number)
        return np.array([self._number.get(s & ~faults, unlisted) for s in self._number], np.intp)

    def weights_after(self, weights: Floats, finding: Finding) -> Floats:
        """All zeros if no listed state could have led to the finding."""
        model = self.table.model
        if finding.is_result:
            faulty = chances_of_faulty(model, [finding.target], self.states)[0]
            weights = weights * (faulty if finding.faulty else 1 - faulty)
        elif finding.kind == "repair":
            events = model.indices(model.tree.contents[finding.target])
            after = self._without(sum(1 << event for event in events))
            moved = np.bincount(after, weights, len(weights) + 1)[:-1]
            failure = self.table.rates.failure[finding.target]
            weights = failure * weights + (1 - failure) * moved
        elif finding.kind == "still-failing":
            weights = weights * self.failing
        scaled: Floats = weights / (weights.sum() or 1)
        return scaled


def every_failure(model: CompiledTree, prior: Floats, results: Sequence[Finding]) -> Cases | None:
    """Each state in which the top holds, weighted by some results. None if none could give them."""
    states = _as_rows(range(1 << len(prior)), len(prior))
    weights = np.where(states, prior, 1 - prior).prod(axis=1) * model.holds(model.tree.top, states)
    chances = chances_of_faulty(model, [result.target for result in results], states)
    for result, faulty in zip(results, chances, strict=True):
        weights *= faulty if result.faulty else 1 - faulty
    possible = weights > 0
    return Cases(states[possible], weights[possible] / weights.sum()) if possible.any() else None


def _likeliest_closed(cases: Cases, repairs: Sequence[int], most: int) -> dict[int, float]:
    """Take states, the likeliest first, with all that repairs make of them, while there is room."""
    order = np.argsort(-cases.weights, kind="stable")
    rows = np.packbits(cases.states[order], axis=1, bitorder="little")
    weights: dict[int, float] = {}
    left = 1.0
    for row, weight in zip(rows, cases.weights[order].tolist(), strict=True):
        state = int.from_bytes(row.tobytes(), "little")
        new, pending = {state: 0.0}, [] if state in weights else [state]
        while pending and len(weights) + len(new) <= most:
            faults = pending.pop()
            for fewer in (faults & ~repair for repair in repairs if faults & repair):
                if fewer not in weights and fewer not in new:
                    new[fewer] = 0.0
                    pending.append(fewer)
        if pending or left < (_NEGLIGIBLE if len(weights) < _SHORT_LIST else _NEGLIGIBLE_PAST_IT):
            break
        weights |= new | {state: weight}
        left -= weight
    return weights


def _as_rows(states: Sequence[int], events: int) -> Bools:
    width = (events + 7) // 8
    packed = np.frombuffer(b"".join(s.to_bytes(width, "little") for s in states), np.uint8)
    bits = np.unpackbits(packed.reshape(len(states), width), axis=1, bitorder="little")
    return bits[:, :events].astype(bool)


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

    def prices(self, pool: Singles) -> Singles:
        by_layer = pool @ self.weights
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
        self.space, self.table = space, space.table
        table, states = space.table, len(space.start)
        self.step_of = np.r_[: len(table.steps), : table.first_repair]
        self._alarms = space.alarms.astype(np.float32)
        self._success = 1 - table.failure.astype(np.float32)[:, None]
        self._working = (~space.failing).astype(np.float32)
        # For each outcome and state, the chance of it with the state left as it is.
        unmended = np.broadcast_to(1 - self._success, space.after.shape)
        self._staying = np.vstack([1 - self._alarms, unmended, 1 - self._working, self._alarms])
        self._waste = (table.waste[:, None] * (space.after == np.arange(states))).astype(np.float32)
        self.giving_up = self._giving_up() if table.model.leaks else None
        self._arrivals = (space.after + states * np.arange(len(space.after))[:, None]).ravel()

    def prospects(self, pool: Singles, position: Position) -> Prospects:
        """Each step, and then the best plan for what comes of it."""
        table = self.table
        weights = self._outcomes(position.weights)
        prices = weights @ pool[:, 0].T
        hours = table.costs.copy()
        hours[table.first_repair : table.verify] += self._waste @ position.weights
        for panel in np.flatnonzero(position.closed):
            hours += table.needs[:, panel] * table.panel_hours[panel]
            stays_closed = ~table.needs[self.step_of, panel, None]
            prices += stays_closed * (weights @ pool[:, 1 + panel].T)
        hours += np.bincount(self.step_of, prices.min(axis=1))
        # A step that can change nothing must not win a tie, or it would be advised for ever.
        first = weights[: len(hours)]
        change = np.abs(first - first.sum(axis=1, keepdims=True) * position.weights).sum(axis=1)
        change[table.verify] = position.weights @ self._working
        hours[change < _LEAST_CHANGE] = np.inf
        if self.giving_up is not None and self.giving_up[0] @ position.weights <= hours.min():
            hours[:] = np.inf
        return Prospects(hours, weights, prices.argmin(axis=1))

    def _outcomes(self, now: Singles) -> Singles:
        table = self.table
        weights = self._staying * now
        leaving = (self._success * now).ravel()
        arriving = np.bincount(self._arrivals, leaving, len(leaving))
        weights[table.first_repair : table.verify] += arriving.reshape(len(table.repairs), -1)
        return weights

    def plan(self, step: int, then: Singles, if_faulty: Singles | None = None) -> Singles:
        """A step and `then` a plan. A check has another plan for `if_faulty`."""
        table = self.table
        if if_faulty is not None:
            plan = then + self._alarms[step] * (if_faulty - then)
        elif step < table.verify:
            repair = step - table.first_repair
            plan = then + self._success[repair] * (then[:, self.space.after[repair]] - then)
            plan[0] += self._waste[repair]
        else:
            plan = then * (1 - self._working)
        plan[0] += table.costs[step]
        plan[1:][table.needs[step]] = table.panel_hours[table.needs[step], None]
        return np.asarray(plan, dtype=np.float32)

    def repair_everything(self) -> Singles:
        """No less than repairing all, verifying, and doing that again for as long as it fails."""
        table = self.table
        retries = np.zeros(len(self.space.start))
        for events, failure in zip(table.clears, table.failure, strict=True):
            retries += self.space.states[:, events].any(axis=1) * failure / (1 - failure)
        hours = (table.costs[table.first_repair :].sum() + table.waste.sum()) * (1 + retries)
        panels = np.outer(table.panel_hours, np.ones_like(hours))
        return np.vstack([hours, panels]).astype(np.float32)

    def _giving_up(self) -> Singles:
        """The plan to stop. It is free where only a cause that is not listed is left."""
        table, states, model = self.table, self.space.states, self.table.model
        sweeper = Sweeper(table)
        search = table.with_panels[: table.first_repair].sum() + table.with_panels[table.verify]
        may_slip = any(table.rates.miss.values()) or table.failure.any()
        hours = states[:, : sweeper.events] @ sweeper.hours_to_mend
        hours += search * (_ROUNDS_TO_GIVE_UP if may_slip else _ROUNDS_IF_NOTHING_SLIPS)
        is_over = self.space.failing & ~fails_without(model, states, model.leaks)
        plan = np.zeros((1 + len(table.panels), len(states)), dtype=np.float32)
        plan[0] = hours * ~is_over
        return plan


_SWEEPS = 6
# Trials use just this many plans, the most recently useful. Advice uses every plan ever made.
_AT_HAND = 120
_LONGEST_TRIAL = 60
# The chance that a trial takes some other step than the best: at its start, and further on.
_FIRST_CURIOSITY, _CURIOSITY = 0.5, 0.15
# Of the other steps, each is taken with this chance if no better one has been.
_NEXT_BEST = 0.4
_LEAST_GAIN = 1e-5
# What else pricing the steps costs, in multiplications: a fixed part, and so many for each weight.
_OVERHEAD, _PASSES = 1_300_000, 150


@dataclass(frozen=True, eq=False)
class Plans:
    pricing: Pricing
    pool: Singles

    @classmethod
    def by_rule(cls, space: Space) -> "Plans":
        """A plan for each place at which the simple rule's sweep may be taken up."""
        table, pricing, sweeper = space.table, Pricing(space), Sweeper(space.table)
        chances = (space.start @ space.states)[: sweeper.events] + TINY
        steps = sweeper.sweep(chances, chances, table.closed(())).opening
        pool = [pricing.repair_everything() if pricing.giving_up is None else pricing.giving_up]
        midway = []
        for step in steps[::-1] * _SWEEPS:
            midway.append(verified := pricing.plan(table.verify, pool[-1]))
            if step < table.first_repair:
                remedy = sweeper.remedy[table.model.index[table.checks[step]]]
                midway.append(mended := pricing.plan(remedy, verified))
                pool.append(pricing.plan(step, pool[-1], mended))
            else:
                pool.append(pricing.plan(step, verified))
        if not table.model.leaks:
            return cls(pricing, np.array([pool[0], *pool[len(pool) - len(steps) :]]))
        # Where the cause may not be listed, a plan of fewer rounds may be the better. And the short
        # search on a chart may not find for itself that a fault is repaired once it is found.
        return cls(pricing, np.array([*pool, *midway]))

    def hours(self, weights: Floats, closed: Bools) -> Floats:
        """For each step, the expected hours of it and then the best plan. Infinite if pointless."""
        position = Position(weights.astype(np.float32), closed)
        return self.pricing.prospects(self.pool, position).hours

    def improved(self, weights: Floats, closed: Bools, work: int) -> "Plans":
        """With the plans that this many multiplications find, in trials from here."""
        start = Position(weights.astype(np.float32), closed)
        search = _Search(self, start)
        while search.work < work:
            progress.report(tr("Planning the job"), search.work / work)
            for position in reversed(search.trial(start)):
                search.improve_at(position)
        return Plans(self.pricing, np.concatenate([self.pool, *(p[None] for p in search.made)]))


class _Search:
    def __init__(self, plans: Plans, start: Position) -> None:
        self._pricing, self._table = plans.pricing, plans.pricing.table
        self._random = np.random.default_rng(0)
        sequels = np.unique(plans.pricing.prospects(plans.pool, start).plans)
        best = np.argsort(start.prices(plans.pool), kind="stable")[: _AT_HAND // 2]
        chosen = np.union1d(sequels[: _AT_HAND // 2], best)
        self._size = len(chosen)
        self._pool = np.zeros((_AT_HAND, *plans.pool.shape[1:]), dtype=np.float32)
        self._pool[: self._size] = plans.pool[chosen]
        self._last_used = np.zeros(_AT_HAND, dtype=np.intp)
        self.made: list[Singles] = []
        self.work = 0

    def _prospects(self, position: Position) -> Prospects:
        prospects = self._pricing.prospects(self._pool[: self._size], position)
        layers = 1 + int(np.count_nonzero(position.closed))
        self.work += _OVERHEAD + prospects.weights.size * (layers * self._size + _PASSES)
        return prospects

    def trial(self, position: Position) -> list[Position]:
        """The positions of one imagined job."""
        table, random = self._table, self._random
        visited: list[Position] = []
        while len(visited) < _LONGEST_TRIAL:
            hours, weights, _ = self._prospects(position)
            ranked = np.argsort(hours, kind="stable")[: np.isfinite(hours).sum()]
            if not len(ranked):
                break
            is_curious = random.random() < (_CURIOSITY if visited else _FIRST_CURIOSITY)
            choice = random.geometric(_NEXT_BEST) if is_curious else 0
            outcome = step = int(ranked[min(choice, len(ranked) - 1)])
            visited.append(position)
            if random.random() >= weights[step].sum():
                if step == table.verify:
                    break
                if step < table.first_repair:
                    outcome += len(table.steps)
            if not (total := weights[outcome].sum()):
                break
            position = Position(weights[outcome] / total, position.closed & ~table.needs[step])
        return visited

    def improve_at(self, position: Position) -> None:
        prospects = self._prospects(position)
        prices = position.prices(self._pool[: self._size])
        step, held = int(prospects.hours.argmin()), prices.argmin()
        sequels = prospects.plans[self._pricing.step_of == step]
        self._last_used[held] = self._last_used[sequels] = self.work
        if prospects.hours[step] < prices[held] * (1 - _LEAST_GAIN):
            self.made.append(self._pricing.plan(step, *self._pool[sequels]))
            place = self._size if self._size < _AT_HAND else int(self._last_used.argmin())
            self._pool[place], self._last_used[place] = self.made[-1], self.work
            self._size = min(self._size + 1, _AT_HAND)


class FirstPlans:
    """The plans made at the start of a job, and whether the job has kept to them."""

    def __init__(self, plans: Plans) -> None:
        self.plans, self.space = plans, plans.pricing.space
        self._advice: dict[Findings, list[int]] = {}

    def followed(self, findings: Findings) -> tuple[Floats, bool]:
        """The weights after some findings, and whether each was the step that the plans advised."""
        table = self.space.table
        weights, closed, as_planned = self.space.start, table.closed(()), True
        for count, finding in enumerate(findings):
            if as_planned:
                if (before := findings[:count]) not in self._advice:
                    self._advice[before] = in_order(self.plans.hours(weights, closed))[:1]
                advised = self._advice[before]
                as_planned = any(_carries_out(finding, table.steps[step]) for step in advised)
                closed = closed & ~table.needs[advised].any(axis=0)
            weights = self.space.weights_after(weights, finding)
        return weights, as_planned


def _carries_out(finding: Finding, step: NextStep) -> bool:
    if step.kind == "verify":
        return finding.kind == "still-failing"
    is_of_its_kind = finding.is_result if step.kind == "check" else finding.kind == "repair"
    return is_of_its_kind and finding.target == step.target
