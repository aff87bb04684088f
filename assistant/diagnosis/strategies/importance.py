"""Troubleshooting importance: check where the most probability is settled for each hour."""

from collections.abc import Collection

import numpy as np

from assistant.diagnosis.believing.knowledge import Knowledge
from assistant.diagnosis.sets import Level
from assistant.diagnosis.strategies.ties import highest_first
from assistant.engine.cut_sets.family import Family
from assistant.engine.nodes import Floats, Ints
from assistant.model.graph import walk


def importance(knowledge: Knowledge, sets: Family) -> Floats:
    """I = Σ P(M) / t for each event, over the sets M that contain it."""
    return knowledge.p * sets.gradient(knowledge.p)[1] / knowledge.event_hours


def order(knowledge: Knowledge, avoid: Collection[str]) -> list[str]:
    """The leads of the sets in focus; or of the level above, where none here can be checked.

    A chart goes on to list the levels above: after the causes of all the symptoms, those of some.
    """
    quickest_first = highest_first(knowledge.available(avoid), -knowledge.event_hours)
    rank = np.full(len(knowledge.p), np.inf)
    rank[quickest_first] = np.arange(len(quickest_first))
    checks: dict[str, None] = {}
    for level in reversed(knowledge.levels):
        leads = np.flatnonzero(level.sets.leads(rank))
        if knowledge.tree.chart:
            checks |= dict.fromkeys(_as_charted(knowledge, level, leads))
        elif len(leads):
            ranked = highest_first(leads, importance(knowledge, level.sets))
            return list(knowledge.model.names(ranked))
    return list(checks)


def _as_charted(knowledge: Knowledge, level: Level, leads: Ints) -> list[str]:
    """Ties, and a chart with no likelihoods, go in the order that the symptom lists its causes."""
    tree, model = knowledge.tree, knowledge.model
    wanted = set(model.names(leads))
    roots = (*level.given, *knowledge.evidence.symptoms, tree.top)
    listed = [name for name in walk(tree.inputs, roots) if name in wanted]
    if tree.in_chart_order:
        return listed
    scores = importance(knowledge, level.sets)[model.indices(listed)]
    return [listed[place] for place in highest_first(np.arange(len(listed)), scores)]
