"""What a planner hands back: the steps worth taking, best first."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from assistant.diagnosis.believing.cases import Cases
from assistant.diagnosis.next_step import NextStep
from assistant.diagnosis.strategies.fastest_fix.step_table import StepTable
from assistant.diagnosis.weighing.chances import chance_in
from assistant.engine.nodes import Floats

# How far ahead the steps were planned.
Horizon = Literal["planned", "one-step", "rule"]

_LISTED = 60


@dataclass(frozen=True)
class PlannedStep:
    step: NextStep
    # Of finding or meeting a fault, or of a pass.
    chance: float
    # Expected from here to a verified repair if it comes next, with parts counted as hours. None
    # where it was not tried.
    hours: float | None


@dataclass(frozen=True)
class JobPlan:
    steps: tuple[PlannedStep, ...]
    basis: Horizon


def ranked(
    table: StepTable, cases: Cases, hours: Floats, basis: Horizon, others: Iterable[int] = ()
) -> JobPlan:
    """The `others` follow the steps that have hours."""
    steps = (
        PlannedStep(
            table.steps[step],
            chance_in(table.model, table.steps[step], cases),
            float(hours[step]) if np.isfinite(hours[step]) else None,
        )
        for step in list(dict.fromkeys([*in_order(hours), *others]))[:_LISTED]
    )
    return JobPlan(tuple(steps), basis)


def in_order(hours: Floats) -> list[int]:
    """The steps that have hours, the least first. Ties go in the order of the steps."""
    tried: list[int] = np.flatnonzero(np.isfinite(hours)).tolist()
    return sorted(tried, key=lambda step: float(f"{hours[step]:.6g}"))
