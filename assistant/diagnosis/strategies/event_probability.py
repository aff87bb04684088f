"""A baseline: check the likeliest unchecked member of any live cut set."""

from collections.abc import Collection

from assistant.diagnosis.advice import Advice, Ordering
from assistant.diagnosis.assessment import Assessment
from assistant.diagnosis.next_step import checks_of
from assistant.diagnosis.reasons import Because
from assistant.diagnosis.strategies import Strategy, highest_first
from assistant.support.language import marked


def advise(assessment: Assessment, avoid: Collection[str]) -> Advice:
    knowledge = assessment.knowledge
    available = knowledge.available(avoid)
    ranked = highest_first(available[knowledge.suspects[available]], knowledge.p)
    return Advice(checks_of(knowledge.model.names(ranked)), lambda _: Because.LIKELIEST_FAULT)


STRATEGY = Strategy(advise, Ordering(marked("likeliest fault first")))
