"""The simple rule: go through the suspects by chance per hour, and verify after each repair.

Each suspect is either swapped, or checked and then repaired if it is faulty. A sweep lists every
event and unit twice, the second time in case its fault slipped through the first.
"""

from typing import NamedTuple

import numpy as np

from assistant.diagnosis.strategies.fastest_fix.step_table import StepTable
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

    def __init__(self, table: StepTable) -> None:
        self._table, index = table, table.model.index
        self.events = len(index) - len(table.model.leaks)
        self.check = np.full(self.events, -1)
        self._miss, self._false_alarm = np.zeros((2, self.events))
        for step, name in enumerate(table.checks):
            if name in index:
                self.check[index[name]] = step
                self._miss[index[name]] = table.rates.miss[name]
                self._false_alarm[index[name]] = table.rates.false_alarm[name]
        repairs = slice(table.first_repair, table.verify)
        self.remedy = np.zeros(self.events, dtype=np.intp)
        for repair in np.argsort(-table.with_panels[repairs] / (1 - table.failure), kind="stable"):
            self.remedy[table.clears[repair]] = table.first_repair + repair
        self._failure = table.failure[self.remedy - table.first_repair]
        self._mending = table.costs[self.remedy] + table.costs[table.verify]
        checking = table.costs[self.check] + self._false_alarm * self._mending
        self._checking = np.where(self.check < 0, np.inf, checking)
        self._units = [repair for repair, inside in enumerate(table.clears) if len(inside) > 1]

    @property
    def hours_to_mend(self) -> Floats:
        """For each event's fault once it is known, with any further tries and their tests."""
        hours: Floats = self._mending / (1 - self._failure)
        return hours

    def hours_per_chance(self, chances: Floats) -> Floats:
        """What it costs to get rid of each event's fault, for the chance that it is there."""
        panels = self._table.with_panels - self._table.costs
        checked = self._checking + panels[self.check] + chances * self._mending
        hours: Floats = np.minimum(checked, self._mending + panels[self.remedy])
        return hours / np.maximum(chances, TINY)

    def sweep(self, chances: Floats, needs: Floats, closed: Bools) -> Sweep:
        """By event, `chances` that it is faulty, and `needs` that its repair is the one needed."""
        table, events = self._table, len(chances)
        panel_hours = table.panel_hours * closed
        items = self._items(chances, needs, panel_hours)
        item = np.arange(events)  # Each event is left to a unit that comes before it.
        for number, unit in enumerate(self._units, events):
            inside = np.array(table.clears[unit])
            item[inside[items.scores[number] >= items.scores[item[inside]]]] = number
        count = len(items.steps)
        is_used = np.bincount(item, minlength=count) > 0
        ranked = np.argsort(
            -np.concatenate([items.scores, items.scores * items.slips]), kind="stable"
        )
        place = np.argsort(ranked)
        hours = np.tile(items.hours * is_used, 2)[ranked]
        for panel in np.flatnonzero(closed):
            behind = place[:count][table.needs[items.steps, panel] & is_used]
            hours[behind.min(initial=len(hours) - 1)] += panel_hours[panel]
        is_checked = items.steps[item] < table.first_repair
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
        table = self._table
        checked = self._checking + chances * (1 - self._miss - self._false_alarm) * self._mending
        is_swapped = self._mending * (1 - self._miss) <= checked
        is_swapped &= (self.check < 0) | (table.waste[self.remedy - table.first_repair] == 0)
        units = table.first_repair + np.array(self._units, dtype=np.intp)
        unit_hours = table.costs[units] + table.costs[table.verify]
        steps = np.concatenate([np.where(is_swapped, self.remedy, self.check), units])
        missed = np.where(is_swapped, 0, self._miss)
        slips = np.concatenate([1 - (1 - missed) * (1 - self._failure), table.failure[self._units]])
        gains = np.concatenate([needs, [needs[table.clears[unit]].sum() for unit in self._units]])
        # A panel is opened once, so everything behind it bears a share, by its chance.
        behind = table.needs[steps]
        panels = gains * (behind @ (panel_hours / np.maximum(gains @ behind, TINY)))
        hours = np.concatenate([np.where(is_swapped, self._mending, self._checking), unit_hours])
        expected = np.concatenate([np.where(is_swapped, self._mending, checked), unit_hours])
        if table.model.leaks and table.model.tree.any_event_suffices:
            expected = hours  # The one fault's repair is paid for in any order.
        return _Items(
            steps=steps,
            hours=hours,
            slips=slips,
            scores=gains * (1 - slips) / (expected + panels),
        )
