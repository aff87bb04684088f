"""The check that leaves the least expected time, with tests and shared panels counted in."""

from collections.abc import Collection

from assistant.diagnosis.advice import Advice, Forecast, Ordering
from assistant.diagnosis.assessment import Assessment
from assistant.diagnosis.next_step import NextStep, checks_of
from assistant.diagnosis.reasons import LeastTimeToCause, Reason, TooOpenToLookAhead
from assistant.diagnosis.strategies import Strategy, importance
from assistant.support.language import marked


def advise(assessment: Assessment, avoid: Collection[str]) -> Advice:
    from assistant.diagnosis.strategies.lookahead.planner import plan_for

    plan = plan_for(assessment.evidence, frozenset(avoid))

    def reason_for(step: NextStep) -> Reason:
        if plan.basis == "importance":
            return TooOpenToLookAhead(importance.reason_for(assessment, step))
        return LeastTimeToCause(plan.basis == "optimal", plan.saving)

    forecast = Forecast(plan.basis, plan.expected_hours, plan.importance_hours)
    return Advice(checks_of(plan.checks), reason_for, forecast=forecast)


STRATEGY = Strategy(
    advise,
    Ordering(marked("quickest way to the cause first"), marked("Ranking, looking ahead")),
    is_planner=True,
)
