"""From the share of failures that each cause is thought to have, to weights on the tree."""

from typing import NamedTuple

import numpy as np

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.engine.nodes import Bools, Floats
from assistant.model.tree import Tree
from assistant.model.weights import SUREST

_NEARLY_NEVER = 1e-12


class Steered(NamedTuple):
    """Those of `model/weights`."""

    causes: dict[str, float]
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
    events = tree.basic_events
    own = {events[number]: ratios[number] for number in np.flatnonzero(is_own).tolist()}
    if tree.any_event_suffices:
        scale = SUREST / max((np.array([*map(tree.probability, events)]) * ratios).max(), SUREST)
        return Steered({event: ratio * scale for event, ratio in own.items()}, others * scale)
    sets = [each.events for each in Diagnosis(tree).cut_sets]
    sizes = {event: len(members) for members in reversed(sets) for event in members}
    largest = max(sizes.values(), default=1)
    smaller = {event: others for event, size in sizes.items() if size < largest}
    roots = {e: ratio ** (1 / sizes.get(e, largest)) for e, ratio in (smaller | own).items()}
    return Steered(roots, others ** (1 / largest))
