"""Vague fault trees, after Zhang, Ma, Song and Xu."""

from dataclasses import dataclass

import numpy as np

from assistant.analysis.fuzzy import as_cuts, cut_ends
from assistant.engine.compiled import CompiledTree
from assistant.model.likelihood import Triangle
from assistant.model.tree import Tree

Interval = tuple[float, float]


@dataclass(frozen=True)
class VagueLevel:
    """A row of the λ table. Above its height, a triangle has no cut."""

    level: float
    probist: Interval
    inner: Interval | None
    outer: Interval | None


@dataclass(frozen=True)
class VagueTop:
    outer: Triangle
    inner: Triangle
    truth: float
    possibility: float
    importance: dict[str, float]
    posbist: float
    levels: list[VagueLevel]


def analyse_vague(model: CompiledTree) -> VagueTop:
    """An event that is not vague has its triangle as both the inner and the outer, at height 1."""
    tree = model.tree
    sets = [vague for event in model.events if (vague := tree.events[event].vague)]
    truth, possibility = min(s.truth for s in sets), min(s.possibility for s in sets)
    points = np.array([_five_points(tree, event) for event in model.events]).T
    tops, slopes = zip(*map(model.diagram.gradient, points), strict=True)
    # Making an event unable to fail lowers g by p times the slope.
    importance = (points * np.array(slopes)).sum(axis=0)
    outer, inner = (tops[0], tops[2], tops[4]), (tops[1], tops[2], tops[3])
    levels = [
        VagueLevel(
            cut.level,
            (cut.low, cut.high),
            _cut(inner, truth, cut.level),
            _cut(outer, possibility, cut.level),
        )
        for cut in as_cuts(model.diagram.probabilities(cut_ends(model))[:, 0])
    ]
    by_event = dict(zip(model.events, importance.tolist(), strict=True))
    return VagueTop(outer, inner, truth, possibility, by_event, _posbist(tree), levels)


def _five_points(tree: Tree, event: str) -> tuple[float, ...]:
    inner, vague = tree.triangle(event), tree.events[event].vague
    outer = vague.outer if vague else inner
    return outer[0], *inner, outer[2]


def _cut(triangle: Triangle, height: float, level: float) -> Interval | None:
    low, mode, high = triangle
    rest = 1 - level / height
    return None if rest < 0 else (mode - rest * (mode - low), mode + rest * (high - mode))


def _posbist(tree: Tree) -> float:
    """OR is the greatest of the modes, AND the least, and k-of-n the kth greatest."""
    value: dict[str, float] = {}
    for name in tree.under_top:
        if gate := tree.gates.get(name):
            value[name] = sorted(value[child] for child in gate.inputs)[-gate.threshold]
        else:
            value[name] = tree.probability(name)
    return value[tree.top]
