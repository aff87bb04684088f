"""Troubleshooting importance: check where the most probability is settled for each hour."""

from collections.abc import Collection

import numpy as np

from assistant.diagnosis.knowledge import Knowledge
from assistant.diagnosis.strategies.ties import highest_first
from assistant.engine.family import Family
from assistant.engine.nodes import Floats


def importance(knowledge: Knowledge, sets: Family) -> Floats:
    """I = Σ P(M) / t for each event, over the sets M that contain it."""
    return knowledge.p * sets.gradient(knowledge.p)[1] / knowledge.event_hours


def order(knowledge: Knowledge, avoid: Collection[str]) -> list[str]:
    """The leads of the sets in focus; or of the level above, where none here can be checked."""
    quickest_first = highest_first(knowledge.available(avoid), -knowledge.event_hours)
    rank = np.full(len(knowledge.p), np.inf)
    rank[quickest_first] = np.arange(len(quickest_first))
    for level in reversed(knowledge.levels):
        leads = np.flatnonzero(level.sets.leads(rank))
        if len(leads):
            ranked = highest_first(leads, importance(knowledge, level.sets))
            return list(knowledge.model.names(ranked))
    return []
