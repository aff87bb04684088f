"""The advice under any strategy: which one speaks now, and what goes before and after it."""

from assistant.diagnosis.advice import Advice, Forecast, Ordering, Shortcut
from assistant.diagnosis.assessment import Assessment
from assistant.diagnosis.next_step import NextStep, second_look
from assistant.diagnosis.reasons import Because, Reason
from assistant.diagnosis.strategies import DEFAULT, Strategy, importance, named, repairing, rule_for
from assistant.support.language import marked
from assistant.support.vocabulary import FASTEST_FIX

# A saving is worth mentioning from five minutes, if that is also a twentieth of the time to go.
_WORTH_HOURS = 5 / 60
_WORTH_SHARE = 0.05


def advise(assessment: Assessment, name: str) -> Advice:
    advice = _for_now(assessment, name)
    if not (target := assessment.evidence.second_look_at):
        return advice

    def reason_for(step: NextStep) -> Reason:
        return Because.IN_DOUBT if step.target == target else advice.reason_for(step)

    steps = list(dict.fromkeys([second_look(assessment.tree, target), *advice.steps]))
    if assessment.plans_job:  # Only such a plan allows for results that are wrong.
        return advice._replace(steps=steps, reason_for=reason_for)
    return Advice(steps, reason_for)


def _speaking(assessment: Assessment, name: str) -> Strategy:
    """Where no check can be made, fastest-fix takes over from one that advises only checks."""
    is_taken_over = assessment.plans_job and not assessment.always_plans_job
    return named(FASTEST_FIX if is_taken_over else rule_for(assessment.tree, name))


def _for_now(assessment: Assessment, name: str) -> Advice:
    knowledge, strategy = assessment.knowledge, _speaking(assessment, name)
    skipped = assessment.evidence.skipped_checks
    # Where house events alone cause the top, no repair can end it.
    if assessment.plans_job and knowledge.cause != frozenset() and assessment.has_work_to_plan:
        return strategy.advise(assessment, knowledge.avoided)
    if assessment.is_past_searching:
        return repairing.advice(assessment, repairing.to_finish(assessment))
    if assessment.plans_job or not knowledge.explicable:
        return Advice([])
    if assessment.negation:
        from assistant.diagnosis.strategies.negation import ConditionalSearch

        chosen = named(name)
        advice = ConditionalSearch(assessment, assessment.negation, strategy, chosen).advice()
        if chosen.is_planner and not chosen.plans_job and assessment.status == "checking":
            return advice._replace(forecast=Forecast("importance"))
        return advice
    if knowledge.is_blocked:
        return importance.advise(assessment, knowledge.barred).going_back(skipped)
    return strategy.advise(assessment, knowledge.avoided)


def ordering(assessment: Assessment, name: str) -> Ordering:
    """A chart may lack the likelihoods or the times that a strategy would go by."""
    stated, tree = _speaking(assessment, name).ordering, assessment.tree
    if stated.has_repairs or not tree.lists_causes:
        return stated
    if tree.in_chart_order and stated.by_importance:
        return stated._replace(puts_first=marked("in the chart's order"))
    return stated._replace(puts_first=marked("likeliest fault first")) if tree.timeless else stated


def stand_in(assessment: Assessment, name: str) -> str:
    """A strategy that answers at once, with the same kinds of step; or else the same one."""
    strategy = _speaking(assessment, name)
    return DEFAULT if strategy.is_planner and not strategy.plans_job else name


def shortcut(assessment: Assessment, name: str) -> Shortcut | None:
    tree, evidence = assessment.tree, assessment.evidence
    if _speaking(assessment, name).is_planner or assessment.negation:
        return None
    if assessment.status != "checking" or evidence.second_look_at:
        return None
    if tree.timeless or tree.in_chart_order:
        return None  # The saving would rest on assumed values alone.
    from assistant.diagnosis.strategies.lookahead.planner import plan_for

    plan = plan_for(evidence, assessment.knowledge.avoided)
    if plan.saving < max(_WORTH_HOURS, _WORTH_SHARE * (plan.importance_hours or 0)):
        return None
    return Shortcut(plan.checks[0], plan.saving)
