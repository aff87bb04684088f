"""A baseline: work through the likeliest live cut set, quickest member first."""

from collections.abc import Collection

import numpy as np

from assistant.diagnosis.advice import Advice, Ordering
from assistant.diagnosis.assessment import Assessment
from assistant.diagnosis.next_step import checks_of
from assistant.diagnosis.reasons import Because
from assistant.diagnosis.strategies import Strategy, event_probability, highest_first
from assistant.support.language import marked

_SETS_RANKED = 50


def advise(assessment: Assessment, avoid: Collection[str]) -> Advice:
    """Sets are ranked by the tree's own probabilities, whatever has been found."""
    knowledge = assessment.knowledge
    available = set(knowledge.available(avoid).tolist())
    ranked: list[int] = []
    for members in knowledge.live.likeliest(knowledge.model.probabilities, _SETS_RANKED):
        remaining = np.array([event for event in members if event in available], dtype=np.intp)
        ranked += highest_first(remaining, -knowledge.event_hours).tolist()
    checks = checks_of(knowledge.model.names(dict.fromkeys(ranked)))
    # If the likeliest sets all wait on skipped checks, any member of another will do.
    steps = checks or event_probability.advise(assessment, avoid).steps
    return Advice(steps, lambda _: Because.IN_LIKELIEST_CUT_SET)


STRATEGY = Strategy(advise, Ordering(marked("likeliest cut set first")))
