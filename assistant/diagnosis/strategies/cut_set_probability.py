"""A baseline: work through the likeliest live cut set, quickest member first."""

from collections.abc import Collection

import numpy as np

from assistant.diagnosis.believing.knowledge import Knowledge
from assistant.diagnosis.strategies import event_probability
from assistant.diagnosis.strategies.ties import highest_first

_SETS_RANKED = 50


def order(knowledge: Knowledge, avoid: Collection[str]) -> list[str]:
    """Sets are ranked by the tree's own probabilities, whatever has been found."""
    available = set(knowledge.available(avoid).tolist())
    ranked: list[int] = []
    for members in knowledge.live.likeliest(knowledge.model.probabilities, _SETS_RANKED):
        remaining = np.array([event for event in members if event in available], dtype=np.intp)
        ranked += highest_first(remaining, -knowledge.event_hours).tolist()
    # If the likeliest sets all wait on skipped checks, any member of another will do.
    return list(knowledge.model.names(dict.fromkeys(ranked))) or event_probability.order(
        knowledge, avoid
    )
