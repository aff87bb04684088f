"""Ordering by a score, where scores that differ only by rounding go in file order."""

import numpy as np

from assistant.engine.nodes import Floats, Ints

ROUNDING = 1e-9


def highest_first(candidates: Ints, scores: Floats) -> Ints:
    """The candidates (indices into `scores`), the highest score first."""
    ranked = candidates[np.argsort(-scores[candidates], kind="stable")]
    values = scores[ranked]
    drops = np.zeros(len(ranked), dtype=np.intp)
    drops[1:] = values[:-1] - values[1:] > ROUNDING * np.abs(values[:-1])
    return ranked[np.lexsort((ranked, np.cumsum(drops)))]
