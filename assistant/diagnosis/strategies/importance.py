"""Troubleshooting importance: check where the most probability is settled for each hour."""

from collections.abc import Collection
from functools import partial

import numpy as np

from assistant.diagnosis.advice import Advice, ConditionalSet, Ordering
from assistant.diagnosis.assessment import Assessment
from assistant.diagnosis.believing.knowledge import Knowledge, Level
from assistant.diagnosis.next_step import NextStep, checks_of
from assistant.diagnosis.reasons import (
    Because,
    ConfirmsLikelyCause,
    ExplainsSymptoms,
    InCutSet,
    Reason,
)
from assistant.diagnosis.strategies import Strategy, highest_first
from assistant.engine.cut_sets.family import Family
from assistant.engine.nodes import Floats, Ints
from assistant.model.graph import walk
from assistant.support.language import marked


def advise(assessment: Assessment, avoid: Collection[str]) -> Advice:
    return Advice(checks_of(order(assessment.knowledge, avoid)), partial(reason_for, assessment))


STRATEGY = Strategy(
    advise,
    Ordering(
        marked("best chance for its time first"), marked("Importance ranking"), by_importance=True
    ),
)


def reason_for(assessment: Assessment, step: NextStep) -> Reason:
    """What the check's fault would explain."""
    knowledge, check = assessment.knowledge, step.target
    if assessment.tree.lists_causes:
        reported = assessment.evidence.symptoms
        return ExplainsSymptoms([s for s in reported if check in knowledge.model.events_under(s)])
    if (likely := assessment.likely_cause) and check in likely.events:
        return ConfirmsLikelyCause(likely.events)
    cut_set = next((each for each in assessment.cut_sets if check in each.events), None)
    if cut_set is None:
        return Because.BEST_FOR_ITS_TIME
    others = [name for name in (*knowledge.levels[-1].given, *cut_set.events) if name != check]
    return InCutSet(others, cut_set.unless if isinstance(cut_set, ConditionalSet) else ())


def importance(knowledge: Knowledge, sets: Family) -> Floats:
    """I = Σ P(M) / t for each event, over the sets M that contain it."""
    return knowledge.p * sets.gradient(knowledge.p)[1] / knowledge.event_hours


def at_deepest_level(knowledge: Knowledge) -> list[float]:
    """Each event's importance at the deepest level whose sets hold it."""
    scores = [0.0] * len(knowledge.p)
    for level in knowledge.levels:
        here = importance(knowledge, level.sets).tolist()
        scores = [new or old for new, old in zip(here, scores, strict=True)]
    return scores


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
    if knowledge.in_chart_order:
        return listed
    scores = importance(knowledge, level.sets)[model.indices(listed)]
    return [listed[place] for place in highest_first(np.arange(len(listed)), scores)]
