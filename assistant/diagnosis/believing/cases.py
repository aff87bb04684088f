"""Weighted fault states that stand for everything that may be wrong, given what is known."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from assistant.diagnosis.believing.knowledge import Knowledge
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
        return Cases(*every_state(knowledge))
    return tallied(knowledge.sample(draws, np.random.default_rng(seed)))


def tallied(draws: Bools) -> Cases:
    """Equal draws as one case."""
    packed = np.ascontiguousarray(np.packbits(draws, axis=1))
    rows = packed.view(f"V{packed.shape[1]}").ravel() if packed.size else np.zeros(len(draws))
    _, first, counts = np.unique(rows, return_index=True, return_counts=True)
    return Cases(draws[first], counts / len(draws), len(draws))


def every_state(knowledge: Knowledge, varying: Sequence[int] | None = None) -> tuple[Bools, Floats]:
    """Every state that the events may be in now, with its probability.

    With `varying`, the other unseen events are taken to work. They must be
    independent of these, given what is known.
    """
    model, p = knowledge.model, knowledge.p
    unseen = knowledge.unseen if varying is None else varying
    states = np.tile(p == 1, (1 << len(unseen), 1))
    weights = np.ones(len(states))
    for bit, event in enumerate(unseen):
        states[:, event] = np.arange(len(states)) >> bit & 1
        weights *= np.where(states[:, event], p[event], 1 - p[event])
    possible = np.ones(len(states), dtype=bool)
    top, *others = knowledge.conditions
    names = set(model.names(unseen))
    for gate, faulty, repaired in (
        top,
        *(c for c in others if names & model.events_under(c.gate) - c.repaired),
    ):
        then = states.copy()
        then[:, model.indices(repaired)] = False
        possible &= model.holds(gate, then) == faulty
    weights = np.maximum(weights[possible], np.finfo(float).tiny)
    return knowledge.after_repairs(states[possible]), weights / weights.sum()
