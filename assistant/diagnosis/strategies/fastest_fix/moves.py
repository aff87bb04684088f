"""The steps that are open to a technician, as the arrays that the planners work on."""

from collections.abc import Collection, Sequence

import numpy as np

from assistant.diagnosis.next_step import NextStep
from assistant.engine.compiled import CompiledTree
from assistant.engine.nodes import Bools, Floats
from assistant.model.repairs import (
    part_hours,
    rates_of,
    remedies,
    repair_hours,
    swap_rests_on_assumption,
    verify_hours,
)
from assistant.model.tree import Tree

# A repair that was put off stays open as a last resort, at this many times the cost of all else.
_PUT_OFF_PENALTY = 2
# A swap that would rest on an assumed figure costs this many of its checks, if it meets no fault.
_WASTE_PENALTY = 20


class Moves:
    """Steps are numbered: the checks, then the repairs, then the functional test.

    `costs` are in hours, with parts counted in and without access. `needs[step, panel]` is for the
    panels that were not `opened`. By repair, `waste` is a further cost if it meets no fault.
    """

    def __init__(
        self,
        model: CompiledTree,
        avoid: Collection[str],
        put_off: Collection[str],
        opened: Collection[str],
    ) -> None:
        self.model, tree = model, model.tree
        self.rates = rates_of(tree)
        checks = (*model.events, *tree.measurable_gates, *tree.timed_tests)
        self.checks = [name for name in checks if name not in avoid]
        self.repairs = list(remedies(tree))
        self.steps = [
            *(NextStep("check", name) for name in self.checks),
            *(NextStep("repair", name) for name in self.repairs),
            NextStep("verify", model.failure),
        ]
        self.first_repair, self.verify = len(self.checks), len(self.steps) - 1
        self.clears = [model.indices(tree.contents[name]) for name in self.repairs]
        self.failure = np.array([self.rates.failure[name] for name in self.repairs])
        repairing = (repair_hours(tree, name) + part_hours(tree, name) for name in self.repairs)
        self.costs = np.array([*map(tree.check_hours, self.checks), *repairing, verify_hours(tree)])
        last_resorts = [self.first_repair + i for i, r in enumerate(self.repairs) if r in put_off]
        self.costs[last_resorts] += _PUT_OFF_PENALTY * self.costs.sum()
        self.waste = np.array([_waste(tree, name, avoid) for name in self.repairs])
        needed = [*(tree.item(name).access for name in (*self.checks, *self.repairs)), ()]
        self.panels = list(dict.fromkeys(p for needs in needed for p in needs if p not in opened))
        self.panel_hours = np.array([tree.access[panel].time for panel in self.panels])
        self.needs = np.array([[p in needs for p in self.panels] for needs in needed], dtype=bool)
        self.with_access = self.costs + self.needs @ self.panel_hours

    def closed(self, opened: Collection[str]) -> Bools:
        return np.array([panel not in opened for panel in self.panels], dtype=bool)


def _waste(tree: Tree, repair: str, avoid: Collection[str]) -> float:
    if not swap_rests_on_assumption(tree, repair):
        return 0.0
    checks = (event for event in tree.contents[repair] if event not in avoid)
    return _WASTE_PENALTY * sum(map(tree.check_hours, checks))


def hits(model: CompiledTree, step: NextStep, states: Bools) -> Floats | Bools:
    """In each state: that a check or a repair meets a fault, or that the equipment works."""
    if step.kind == "verify":
        return ~model.holds(model.tree.top, states)
    if step.kind == "repair":
        return np.asarray(states[:, model.indices(model.tree.contents[step.target])].any(axis=1))
    if step.target in model.tree.detections:
        return chances_of_faulty(model, [step.target], states).ravel()
    return model.holds(step.target, states)


def chances_of_faulty(model: CompiledTree, checks: Sequence[str], states: Bools) -> Floats:
    """The chance that each check says Faulty in each of states[case, event], as [check, case]."""
    rates, detections = rates_of(model.tree), model.tree.detections
    holds = model.each_holds((check for check in checks if check not in detections), states)
    chances = np.empty((len(checks), len(states)))
    for row, check in zip(chances, checks, strict=True):
        if shows := detections.get(check):
            hidden = np.where(states[:, model.indices(shows)], 1 - np.array([*shows.values()]), 1)
            row[:] = 1 - (1 - rates.false_alarm[check]) * hidden.prod(axis=1)
        else:
            row[:] = np.where(holds[check], 1 - rates.miss[check], rates.false_alarm[check])
    return chances
