"""Fuzzy fault trees, after Xiao, Shen and Li.

Without negation g rises with every probability, so a λ-cut of g is g at the events' λ-cuts, and
exactly so even where events are shared.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from assistant.analysis.measures import Sensitivity
from assistant.engine.compiled import CompiledTree
from assistant.engine.nodes import Floats
from assistant.model.likelihood import Triangle

LEVELS = [step / 10 for step in range(11)]

# Gauss-Legendre quadrature over λ.
_QUADRATURE_POINTS = 8


@dataclass(frozen=True)
class Cut:
    level: float
    low: float
    high: float


@dataclass(frozen=True)
class FuzzyImportance:
    events: tuple[str, ...]
    probability_importance: float
    criticality: float


@dataclass(frozen=True)
class Fuzzy:
    top: Triangle
    cuts: list[Cut]
    gates: dict[str, Triangle]
    gate_cuts: dict[str, list[Cut]]
    triangles: dict[str, Triangle]
    events: dict[str, FuzzyImportance]
    cut_sets: list[FuzzyImportance]


def cut_ends(model: CompiledTree, levels: Sequence[float] | Floats = LEVELS) -> Floats:
    """Cases: every event at the low end of each λ-cut, and then at the high end of each."""
    low, mode, high = np.array([model.tree.triangle(event) for event in model.events]).T
    level = np.array(levels)[:, None]
    return np.concatenate((mode - (1 - level) * (mode - low), mode + (1 - level) * (high - mode)))


def as_cuts(values: Floats) -> list[Cut]:
    """From the values of a gate in the cases of `cut_ends`."""
    return list(map(Cut, LEVELS, *values.reshape(2, -1).tolist()))


def analyse_fuzzy(
    model: CompiledTree, gates: dict[str, Floats], cut_sets: Sequence[tuple[str, ...]]
) -> Fuzzy:
    """`gates` holds each gate's probabilities in the cases of `cut_ends`."""
    diagram, p = model.diagram, model.probabilities
    cuts = as_cuts(diagram.probabilities(cut_ends(model))[:, 0])
    points, weights = np.polynomial.legendre.leggauss(_QUADRATURE_POINTS)
    cases, top = cut_ends(model, (points + 1) / 2), cuts[-1].low

    def importance(events: tuple[str, ...], failed: Floats, working: Floats) -> FuzzyImportance:
        difference = _centroid(failed, weights) - _centroid(working, weights)
        chance = float(np.prod(p[model.indices(events)]))
        return FuzzyImportance(events, difference, chance / top * difference if top else 0.0)

    def with_all(events: tuple[str, ...], state: int) -> Floats:
        forced = cases.copy()
        forced[:, model.indices(events)] = state
        return diagram.probabilities(forced)[:, 0]

    sensitivities = [Sensitivity.exact(diagram, case) for case in cases]
    failed = np.array([s.failed for s in sensitivities]).T
    working = np.array([s.working for s in sensitivities]).T
    gate_cuts = {gate: as_cuts(values) for gate, values in gates.items()}
    return Fuzzy(
        _triangle(cuts),
        cuts,
        {gate: _triangle(cuts) for gate, cuts in gate_cuts.items()},
        gate_cuts,
        {event: model.tree.triangle(event) for event in model.events},
        {e: importance((e,), failed[i], working[i]) for i, e in enumerate(model.events)},
        [importance(events, with_all(events, 1), with_all(events, 0)) for events in cut_sets],
    )


def _triangle(cuts: list[Cut]) -> Triangle:
    return cuts[0].low, cuts[-1].low, cuts[0].high


def _centroid(ends: Floats, weights: Floats) -> float:
    """∫ x μ(x) dx / ∫ μ(x) dx: the mean of the cuts' midpoints, weighted by their widths."""
    low, high = ends.reshape(2, -1)
    area = weights * np.maximum(high - low, 0)
    return float(np.average((low + high) / 2, weights=area if area.any() else weights))
