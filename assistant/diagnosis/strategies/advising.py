"""The advice under any strategy: which one speaks now, and what goes before and after it."""

from assistant.diagnosis.advice import Advice, Forecast, Ordering, Shortcut
from assistant.diagnosis.next_step import NextStep, second_look
from assistant.diagnosis.reasons import Because, Reason
from assistant.diagnosis.situation import Situation
from assistant.diagnosis.strategies import DEFAULT, Strategy, importance, named, repairing, rule_for
from assistant.support.language import marked
from assistant.support.vocabulary import FASTEST_FIX

# A saving is worth mentioning from five minutes, if that is also a twentieth of the time to go.
_WORTH_HOURS = 5 / 60
_WORTH_SHARE = 0.05


def advise(situation: Situation, name: str) -> Advice:
    advice = _for_now(situation, name)
    if not (target := situation.evidence.second_look_at):
        return advice

    def reason_for(step: NextStep) -> Reason:
        return Because.IN_DOUBT if step.target == target else advice.reason_for(step)

    steps = list(dict.fromkeys([second_look(situation.tree, target), *advice.steps]))
    if situation.plans_job:  # Only such a plan allows for results that are wrong.
        return advice._replace(steps=steps, reason_for=reason_for)
    return Advice(steps, reason_for)


def _speaking(situation: Situation, name: str) -> Strategy:
    """Where no check can be made, fastest-fix takes over from one that advises only checks."""
    is_taken_over = situation.plans_job and not situation.always_plans_job
    return named(FASTEST_FIX if is_taken_over else rule_for(situation.tree, name))


def _for_now(situation: Situation, name: str) -> Advice:
    knowledge, strategy = situation.knowledge, _speaking(situation, name)
    skipped = situation.evidence.skipped_checks
    # Where house events alone cause the top, no repair can end it.
    if situation.plans_job and knowledge.cause != frozenset() and situation.has_work_to_plan:
        return strategy.advise(situation, knowledge.avoided)
    if situation.is_past_searching:
        return repairing.advice(situation, repairing.to_finish(situation))
    if situation.plans_job or not knowledge.explicable:
        return Advice([])
    if situation.negation:
        from assistant.diagnosis.strategies.negation import Search

        chosen = named(name)
        advice = Search(situation, situation.negation, strategy, chosen).advice()
        if chosen.is_planner and not chosen.plans_job and situation.status == "checking":
            return advice._replace(forecast=Forecast("importance"))
        return advice
    if knowledge.is_blocked:
        return importance.advise(situation, knowledge.barred).going_back(skipped)
    return strategy.advise(situation, knowledge.avoided)


def ordering(situation: Situation, name: str) -> Ordering:
    """A chart may lack the likelihoods or the times that a strategy would go by."""
    stated, tree = _speaking(situation, name).ordering, situation.tree
    if stated.has_repairs or not tree.lists_causes:
        return stated
    if tree.in_chart_order and stated.by_importance:
        return stated._replace(puts_first=marked("in the chart's order"))
    return stated._replace(puts_first=marked("likeliest fault first")) if tree.timeless else stated


def stand_in(situation: Situation, name: str) -> str:
    """A strategy that answers at once, with the same kinds of step; or else the same one."""
    strategy = _speaking(situation, name)
    return DEFAULT if strategy.is_planner and not strategy.plans_job else name


def shortcut(situation: Situation, name: str) -> Shortcut | None:
    tree, evidence = situation.tree, situation.evidence
    if _speaking(situation, name).is_planner or situation.negation:
        return None
    if situation.status != "checking" or evidence.second_look_at:
        return None
    if tree.timeless or tree.in_chart_order:
        return None  # The saving would rest on assumed values alone.
    from assistant.diagnosis.strategies.lookahead.planner import plan_for

    plan = plan_for(evidence, situation.knowledge.avoided)
    if plan.saving < max(_WORTH_HOURS, _WORTH_SHARE * (plan.importance_hours or 0)):
        return None
    return Shortcut(plan.checks[0], plan.saving)
