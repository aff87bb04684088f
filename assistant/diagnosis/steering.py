"""From the share of failures that each cause is thought to have, to weights on the tree."""

from typing import NamedTuple

import numpy as np

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.engine.nodes import Bools, Floats
from assistant.model.tree import Tree
from assistant.model.weights import SUREST

_NEARLY_NEVER = 1e-12


class Steered(NamedTuple):
    causes: Floats
    others: float


def stated_shares(tree: Tree) -> Floats:
    """Of each event, by the tree alone. Together they make 1."""
    chances = np.array([*map(tree.probability, tree.basic_events)])
    if not tree.any_event_suffices:
        given_the_top = Diagnosis(tree).probabilities
        chances = np.array([given_the_top.get(event, 0.0) for event in tree.basic_events])
    chances = np.maximum(chances, _NEARLY_NEVER)
    return np.asarray(chances / chances.sum())


def steered(tree: Tree, stated: Floats, wanted: Floats, is_own: Bools) -> Steered:
    """The events that are not `is_own` share one weight, so that they keep their order.

    The members of a cut set each take a root of theirs, since the set gets the product.
    """
    ratios = wanted / stated
    others = wanted[~is_own].sum() / stated[~is_own].sum() if not is_own.all() else ratios.min()
    ratios = np.where(is_own, ratios, others)
    if tree.any_event_suffices:
        chances = np.array([*map(tree.probability, tree.basic_events)])
        scale = SUREST / max((chances * ratios).max(), SUREST)
        return Steered(ratios * scale, others * scale)
    sets = [each.events for each in Diagnosis(tree).cut_sets]
    size_of = {event: len(events) for events in reversed(sets) for event in events}
    largest = max(size_of.values(), default=1)
    sizes = np.array([size_of.get(event, largest) for event in tree.basic_events])
    return Steered((ratios / others) ** (1 / sizes), 1.0)
