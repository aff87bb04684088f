"""The steps that are open to a technician, as the arrays that the planners work on."""

from collections.abc import Collection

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


class StepTable:
    """Steps are numbered: the checks, then the repairs, then the verification.

    `costs` are in hours, with parts counted in and without panels. `needs[step, panel]` is for the
    panels that were not `opened`. By repair, `waste` is a further cost if it meets no fault.
    """

    def __init__(
        self,
        model: CompiledTree,
        avoid: Collection[str],
        skipped_repairs: Collection[str],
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
        last_resorts = [
            self.first_repair + i for i, r in enumerate(self.repairs) if r in skipped_repairs
        ]
        self.costs[last_resorts] += _PUT_OFF_PENALTY * self.costs.sum()
        self.waste = np.array([_waste(tree, name, avoid) for name in self.repairs])
        targets = (*self.checks, *self.repairs)
        self.panels, self.panel_hours, needs = model.closed_panels(targets, opened)
        self.needs = np.pad(needs, ((0, 1), (0, 0)))  # A verification needs none.
        self.with_panels = self.costs + self.needs @ self.panel_hours

    def closed(self, opened: Collection[str]) -> Bools:
        return np.array([panel not in opened for panel in self.panels], dtype=bool)


def _waste(tree: Tree, repair: str, avoid: Collection[str]) -> float:
    if not swap_rests_on_assumption(tree, repair):
        return 0.0
    checks = (event for event in tree.contents[repair] if event not in avoid)
    return _WASTE_PENALTY * sum(map(tree.check_hours, checks))


def in_order(hours: Floats) -> list[int]:
    """The steps that have hours, the least first. Ties go in the order of the steps."""
    tried: list[int] = np.flatnonzero(np.isfinite(hours)).tolist()
    return sorted(tried, key=lambda step: float(f"{hours[step]:.6g}"))
