"""A copy of a tree with other probabilities and check times, each marked as an estimate."""

import math
from collections.abc import Mapping
from typing import Any

from assistant.model.duration import exact_duration
from assistant.model.tables import LIKELIHOOD_KEYS
from assistant.model.tree import Tree
from assistant.model.validation import build_tree


def revised(tree: Tree, probabilities: Mapping[str, float], hours: Mapping[str, float]) -> Tree:
    """A rate stays a rate, and a fuzzy or vague value keeps its shape. A grade becomes fuzzy."""
    document = tree.document()
    for name, probability in probabilities.items():
        if not math.isclose(probability, tree.probability(name), rel_tol=1e-6):
            event = document["events"][name]
            key, value = _likelihood(tree, name, probability)
            marks = [mark for mark in event.pop("estimated", []) if mark not in LIKELIHOOD_KEYS]
            for old in LIKELIHOOD_KEYS:
                event.pop(old, None)
            event |= {key: value, "estimated": [*marks, key]}
    for name, time in hours.items():
        node = document["gates" if name in tree.gates else "events"][name]
        if not math.isclose(time, tree.check_hours(name)):
            step = 60 if time > 1 / 6 else 1
            seconds = max(round(time * 3600 / step) * step, 1)
            node["check_time"] = exact_duration(seconds / 3600)
            node["estimated"] = list(dict.fromkeys([*node.get("estimated", []), "check_time"]))
    return build_tree(document, tree.name)


def _likelihood(tree: Tree, name: str, probability: float) -> tuple[str, Any]:
    event, stated = tree.events[name], tree.probability(name)

    def scaled(points: tuple[float, ...]) -> list[float]:
        return [_rounded(min(point * probability / stated, 1)) for point in points]

    if event.rate is not None and tree.mission_time and probability < 1:
        return "rate", _rounded(-math.log1p(-probability) / tree.mission_time)
    if event.vague and stated:
        triangles = {"outer": scaled(event.vague.outer), "inner": scaled(event.vague.inner)}
        return "vague", triangles | {
            "truth": event.vague.truth,
            "possibility": event.vague.possibility,
        }
    if (event.fuzzy or event.grade) and stated:
        return "fuzzy", scaled(tree.triangle(name))
    return "probability", _rounded(probability)


def _rounded(value: float) -> float:
    return float(f"{value:.5g}")
