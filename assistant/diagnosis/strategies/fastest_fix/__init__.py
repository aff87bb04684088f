"""The least expected time to a verified repair, where checks may err and repairs may fail."""

from collections.abc import Collection

from assistant.diagnosis.advice import Advice, Ordering
from assistant.diagnosis.assessment import Assessment
from assistant.diagnosis.strategies import Strategy
from assistant.support.language import marked


def advise(assessment: Assessment, avoid: Collection[str]) -> Advice:
    # Folding a session asks only what kind of strategy it has, and needs no planner.
    from assistant.diagnosis.strategies.fastest_fix.steps import advice_by_plan

    return advice_by_plan(assessment, avoid)


STRATEGY = Strategy(
    advise,
    Ordering(
        marked("quickest way to a fix first"),
        marked("Ranking, for the whole job"),
        has_repairs=True,
    ),
    is_planner=True,
)
