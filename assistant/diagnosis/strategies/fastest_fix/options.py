"""What a planner hands back: the steps worth taking, best first."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from assistant.diagnosis.cases import Cases
from assistant.diagnosis.next_step import NextStep
from assistant.diagnosis.strategies.fastest_fix.moves import Moves, hits
from assistant.engine.compiled import CompiledTree
from assistant.engine.nodes import Floats

Basis = Literal["planned", "one-step", "rule"]

_LISTED = 60


@dataclass(frozen=True)
class Option:
    """A step, with its `chance` of finding or meeting a fault, or of a pass.

    `hours` are those expected from here to a verified repair if it comes next, with parts counted
    as hours. They are None where it was not tried.
    """

    step: NextStep
    chance: float
    hours: float | None


@dataclass(frozen=True)
class JobPlan:
    """`basis` says how far ahead the options were planned."""

    options: tuple[Option, ...]
    basis: Basis

    def option(self, step: NextStep) -> Option | None:
        return next((option for option in self.options if option.step == step), None)


def ranked(
    moves: Moves, cases: Cases, hours: Floats, basis: Basis, others: Iterable[int] = ()
) -> JobPlan:
    """The `others` follow the steps that have hours."""
    options = (
        Option(
            moves.steps[step],
            chance_of(moves.model, moves.steps[step], cases),
            float(hours[step]) if np.isfinite(hours[step]) else None,
        )
        for step in list(dict.fromkeys([*in_order(hours), *others]))[:_LISTED]
    )
    return JobPlan(tuple(options), basis)


def in_order(hours: Floats) -> list[int]:
    """The steps that have hours, the least first. Ties go in the order of the steps."""
    tried: list[int] = np.flatnonzero(np.isfinite(hours)).tolist()
    return sorted(tried, key=lambda step: float(f"{hours[step]:.6g}"))


def chance_of(model: CompiledTree, step: NextStep, cases: Cases) -> float:
    return min(float(cases.weights @ hits(model, step, cases.states)), 1.0)
