"""The simple rule: go through the suspects by chance per hour, and verify after each repair.

Each suspect is either swapped, or checked and then repaired if it is faulty. A sweep lists every
event and unit twice, the second time in case its fault slipped through the first.
"""

from typing import NamedTuple

import numpy as np

from assistant.diagnosis.strategies.fastest_fix.moves import Moves
from assistant.engine.nodes import Bools, Floats, Ints

TINY = 1e-12
_OPENING = 60


class Sweep(NamedTuple):
    """`opening` are its first steps. `reached` is, by place, the hours if no check finds a fault.

    By event: its `first` and `second` places, its chance to `slip` through the first, and the
    `extra` hours if it is faulty.
    """

    opening: list[int]
    reached: Floats
    first: Ints
    second: Ints
    slip: Floats
    extra: Floats


class _Items(NamedTuple):
    """The events, then the units: each one's step, its hours if all is sound, and its worth."""

    steps: Ints
    hours: Floats
    slips: Floats
    scores: Floats


class Sweeper:
    """By event, `check` is the step that checks it, or −1, and `remedy` its cheapest repair.

    It knows only the first so many `events`, since nothing can be done about a leak.
    """

    def __init__(self, moves: Moves) -> None:
        self._moves, index = moves, moves.model.index
        self.events = len(index) - len(moves.model.leaks)
        self.check = np.full(self.events, -1)
        self._miss, self._false_alarm = np.zeros((2, self.events))
        for step, name in enumerate(moves.checks):
            if name in index:
                self.check[index[name]] = step
                self._miss[index[name]] = moves.rates.miss[name]
                self._false_alarm[index[name]] = moves.rates.false_alarm[name]
        repairs = slice(moves.first_repair, moves.verify)
        self.remedy = np.zeros(self.events, dtype=np.intp)
        for repair in np.argsort(-moves.with_access[repairs] / (1 - moves.failure), kind="stable"):
            self.remedy[moves.clears[repair]] = moves.first_repair + repair
        self._failure = moves.failure[self.remedy - moves.first_repair]
        self._mending = moves.costs[self.remedy] + moves.costs[moves.verify]
        checking = moves.costs[self.check] + self._false_alarm * self._mending
        self._checking = np.where(self.check < 0, np.inf, checking)
        self._units = [repair for repair, inside in enumerate(moves.clears) if len(inside) > 1]

    @property
    def hours_to_mend(self) -> Floats:
        """For each event's fault once it is known, with any further tries and their tests."""
        hours: Floats = self._mending / (1 - self._failure)
        return hours

    def hours_per_chance(self, chances: Floats) -> Floats:
        """What it costs to get rid of each event's fault, for the chance that it is there."""
        access = self._moves.with_access - self._moves.costs
        checked = self._checking + access[self.check] + chances * self._mending
        hours: Floats = np.minimum(checked, self._mending + access[self.remedy])
        return hours / np.maximum(chances, TINY)

    def sweep(self, chances: Floats, needs: Floats, closed: Bools) -> Sweep:
        """By event, `chances` that it is faulty, and `needs` that its repair is the one needed."""
        moves, events = self._moves, len(chances)
        panel_hours = moves.panel_hours * closed
        items = self._items(chances, needs, panel_hours)
        item = np.arange(events)  # Each event is left to a unit that comes before it.
        for number, unit in enumerate(self._units, events):
            inside = np.array(moves.clears[unit])
            item[inside[items.scores[number] >= items.scores[item[inside]]]] = number
        count = len(items.steps)
        is_used = np.bincount(item, minlength=count) > 0
        ranked = np.argsort(
            -np.concatenate([items.scores, items.scores * items.slips]), kind="stable"
        )
        place = np.argsort(ranked)
        hours = np.tile(items.hours * is_used, 2)[ranked]
        for panel in np.flatnonzero(closed):
            behind = place[:count][moves.needs[items.steps, panel] & is_used]
            hours[behind.min(initial=len(hours) - 1)] += panel_hours[panel]
        is_checked = items.steps[item] < moves.first_repair
        opening = [i for i in ranked[:_OPENING] if i < count and is_used[i] and items.scores[i]]
        return Sweep(
            opening=list(dict.fromkeys(items.steps[opening].tolist())),
            reached=np.cumsum(hours),
            first=place[item],
            second=place[item + count],
            slip=items.slips[item],
            extra=is_checked * self._mending * (1 - self._false_alarm) / (1 - self._failure),
        )

    def _items(self, chances: Floats, needs: Floats, panel_hours: Floats) -> _Items:
        moves = self._moves
        checked = self._checking + chances * (1 - self._miss - self._false_alarm) * self._mending
        is_swapped = self._mending * (1 - self._miss) <= checked
        is_swapped &= (self.check < 0) | (moves.waste[self.remedy - moves.first_repair] == 0)
        units = moves.first_repair + np.array(self._units, dtype=np.intp)
        unit_hours = moves.costs[units] + moves.costs[moves.verify]
        steps = np.concatenate([np.where(is_swapped, self.remedy, self.check), units])
        missed = np.where(is_swapped, 0, self._miss)
        slips = np.concatenate([1 - (1 - missed) * (1 - self._failure), moves.failure[self._units]])
        gains = np.concatenate([needs, [needs[moves.clears[unit]].sum() for unit in self._units]])
        # A panel is opened once, so everything behind it bears a share, by its chance.
        behind = moves.needs[steps]
        access = gains * (behind @ (panel_hours / np.maximum(gains @ behind, TINY)))
        hours = np.concatenate([np.where(is_swapped, self._mending, self._checking), unit_hours])
        expected = np.concatenate([np.where(is_swapped, self._mending, checked), unit_hours])
        if moves.model.leaks and moves.model.tree.any_event_suffices:
            expected = hours  # The one fault's repair is paid for in any order.
        return _Items(
            steps=steps,
            hours=hours,
            slips=slips,
            scores=gains * (1 - slips) / (expected + access),
        )
