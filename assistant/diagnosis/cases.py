"""Weighted fault states that stand for everything that may be wrong, given what is known."""

from dataclasses import dataclass

import numpy as np

from assistant.diagnosis.knowledge import Knowledge
from assistant.engine.nodes import Bools, Floats


@dataclass(frozen=True)
class Cases:
    """states[case, event], with weights that sum to 1. `draws` is 0 if no state is left out."""

    states: Bools
    weights: Floats
    draws: int = 0


def cases(knowledge: Knowledge, *, exact_up_to: int, draws: int, seed: int = 0) -> Cases:
    """Every state if few enough events are unseen, else a seeded sample."""
    if len(knowledge.unseen) <= exact_up_to:
        return Cases(*knowledge.every_state())
    return tallied(knowledge.sample(draws, np.random.default_rng(seed)))


def tallied(draws: Bools) -> Cases:
    """Equal draws as one case."""
    packed = np.ascontiguousarray(np.packbits(draws, axis=1))
    rows = packed.view(f"V{packed.shape[1]}").ravel() if packed.size else np.zeros(len(draws))
    _, first, counts = np.unique(rows, return_index=True, return_counts=True)
    return Cases(draws[first], counts / len(draws), len(draws))
