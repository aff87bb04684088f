"""Point-based value iteration: a stock of whole plans, improved along imagined jobs."""

from dataclasses import dataclass

import numpy as np

from assistant.diagnosis.strategies.fastest_fix.pricing import Position, Pricing, Prospects, Singles
from assistant.diagnosis.strategies.fastest_fix.space import Space
from assistant.diagnosis.strategies.fastest_fix.sweep import TINY, Sweeper
from assistant.engine.nodes import Bools, Floats
from assistant.support import progress
from assistant.support.language import tr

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
    stock: Singles

    @classmethod
    def by_rule(cls, space: Space) -> "Plans":
        """A plan for each place at which the simple rule's sweep may be taken up."""
        moves, pricing, sweeper = space.moves, Pricing(space), Sweeper(space.moves)
        chances = (space.start @ space.states)[: sweeper.events] + TINY
        steps = sweeper.sweep(chances, chances, moves.closed(())).opening
        stock = [pricing.repair_everything() if pricing.giving_up is None else pricing.giving_up]
        midway = []
        for step in steps[::-1] * _SWEEPS:
            midway.append(verified := pricing.plan(moves.verify, stock[-1]))
            if step < moves.first_repair:
                remedy = sweeper.remedy[moves.model.index[moves.checks[step]]]
                midway.append(mended := pricing.plan(remedy, verified))
                stock.append(pricing.plan(step, stock[-1], mended))
            else:
                stock.append(pricing.plan(step, verified))
        if not moves.model.leaks:
            return cls(pricing, np.array([stock[0], *stock[len(stock) - len(steps) :]]))
        # Where the cause may not be listed, a plan of fewer rounds may be the better. And the short
        # search on a chart may not find for itself that a fault is repaired once it is found.
        return cls(pricing, np.array([*stock, *midway]))

    def hours(self, weights: Floats, closed: Bools) -> Floats:
        """For each step, the expected hours of it and then the best plan. Infinite if pointless."""
        position = Position(weights.astype(np.float32), closed)
        return self.pricing.prospects(self.stock, position).hours

    def improved(self, weights: Floats, closed: Bools, work: int) -> "Plans":
        """With the plans that this many multiplications find, in trials from here."""
        start = Position(weights.astype(np.float32), closed)
        search = _Search(self, start)
        while search.work < work:
            progress.report(tr("Planning the job"), search.work / work)
            for position in reversed(search.trial(start)):
                search.improve_at(position)
        return Plans(self.pricing, np.concatenate([self.stock, *(p[None] for p in search.made)]))


class _Search:
    def __init__(self, plans: Plans, start: Position) -> None:
        self._pricing, self._moves = plans.pricing, plans.pricing.moves
        self._random = np.random.default_rng(0)
        sequels = np.unique(plans.pricing.prospects(plans.stock, start).plans)
        best = np.argsort(start.prices(plans.stock), kind="stable")[: _AT_HAND // 2]
        chosen = np.union1d(sequels[: _AT_HAND // 2], best)
        self._size = len(chosen)
        self._stock = np.zeros((_AT_HAND, *plans.stock.shape[1:]), dtype=np.float32)
        self._stock[: self._size] = plans.stock[chosen]
        self._last_used = np.zeros(_AT_HAND, dtype=np.intp)
        self.made: list[Singles] = []
        self.work = 0

    def _prospects(self, position: Position) -> Prospects:
        prospects = self._pricing.prospects(self._stock[: self._size], position)
        layers = 1 + int(np.count_nonzero(position.closed))
        self.work += _OVERHEAD + prospects.weights.size * (layers * self._size + _PASSES)
        return prospects

    def trial(self, position: Position) -> list[Position]:
        """The positions of one imagined job."""
        moves, random = self._moves, self._random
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
                if step == moves.verify:
                    break
                if step < moves.first_repair:
                    outcome += len(moves.steps)
            if not (total := weights[outcome].sum()):
                break
            position = Position(weights[outcome] / total, position.closed & ~moves.needs[step])
        return visited

    def improve_at(self, position: Position) -> None:
        prospects = self._prospects(position)
        prices = position.prices(self._stock[: self._size])
        step, held = int(prospects.hours.argmin()), prices.argmin()
        sequels = prospects.plans[self._pricing.step_of == step]
        self._last_used[held] = self._last_used[sequels] = self.work
        if prospects.hours[step] < prices[held] * (1 - _LEAST_GAIN):
            self.made.append(self._pricing.plan(step, *self._stock[sequels]))
            place = self._size if self._size < _AT_HAND else int(self._last_used.argmin())
            self._stock[place], self._last_used[place] = self.made[-1], self.work
            self._size = min(self._size + 1, _AT_HAND)
