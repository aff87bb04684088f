"""Why a check comes next, and what looking ahead has to add."""

from collections.abc import Iterable

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.sets import ConditionalSet
from assistant.diagnosis.strategies.lookahead.planner import Plan
from assistant.model.duration import format_duration
from assistant.support.language import tr
from assistant.views.advice.conditions import why_asked
from assistant.views.phrases import listed, named, names, quoted, sentences

# A saving is worth mentioning from five minutes, if that is also a twentieth of the time to go.
_WORTH_HOURS = 5 / 60
_WORTH_SHARE = 0.05


def why(diagnosis: Diagnosis, check: str, plan: Plan | None) -> str:
    if diagnosis.status == "blocked":
        return tr("Only skipped checks can decide now.")
    if as_a_condition := why_asked(diagnosis, check):
        return as_a_condition
    if diagnosis.strategy == "event-probability":
        return tr("It is the likeliest fault that could still be part of the cause.")
    if diagnosis.strategy == "cut-set-probability":
        return tr("It is the quickest check in the likeliest remaining cut set.")
    if diagnosis.rule != "lookahead" or plan is None:
        return _by_importance(diagnosis, check, is_best=not tip(diagnosis, plan))
    if plan.basis == "importance":
        return sentences(
            tr("Too much is open to look ahead, so this goes by importance."),
            _by_importance(diagnosis, check, is_best=True),
        )
    basis = tr("proven optimal") if plan.basis == "optimal" else tr("estimated")
    if plan.saving < 1 / 60 or diagnosis.tree.timeless:
        return tr("It leaves the least time to go ({basis}).", basis=basis)
    return tr(
        "It leaves the least time to go ({basis}), and saves about {time}.",
        basis=basis,
        time=format_duration(plan.saving),
    )


def _by_chart(diagnosis: Diagnosis, check: str, best: str) -> str:
    tree, reported = diagnosis.tree, diagnosis.evidence.symptoms
    explains = [s for s in reported if check in diagnosis.knowledge.model.events_under(s)]
    if len(explains) == len(reported) == 2:
        return tr("It would explain both symptoms.")
    if len(explains) == len(reported) > 2:
        return tr("It would explain all the symptoms.")
    which = tr("It would explain {symptoms}.", symptoms=listed(map(tree.label_of, explains)))
    if tree.in_chart_order:
        best = tr("It is next in the chart's own order.")
    elif tree.timeless:
        best = tr("It is the likeliest cause that is left.")
    return sentences(which if reported[1:] else "", best)


def _by_importance(diagnosis: Diagnosis, check: str, *, is_best: bool) -> str:
    """No claim to be the best stands beside a tip that names a better way."""
    tree = diagnosis.tree
    best = tr("No other check finds more per hour.") if is_best else ""
    if tree.lists_causes:
        return _by_chart(diagnosis, check, best) or tr("It comes first by importance.")
    if (likely := diagnosis.likely_cause) and check in likely.events:
        cause = names(tree, likely.events)
        return tr("The likely cause is {cause}. Confirm it before any repair.", cause=cause)
    sets = [cut_set for cut_set in diagnosis.cut_sets if check in cut_set.events]
    if not sets:
        return best or tr("It comes first by importance.")
    company = [event for event in (*diagnosis.given, *sets[0].events) if event != check]
    if isinstance(sets[0], ConditionalSet) and sets[0].unless:
        said = tr(
            "It is in a cut set that would explain the failure, in the absence of {things}.",
            things=quoted(tree, sets[0].unless),
        )
        return sentences(said, best)
    if not company:
        return sentences(tr("Alone it would explain the failure."), best)
    others = quoted(diagnosis.tree, company)
    return sentences(tr("With {others} it would explain the failure.", others=others), best)


def tip(diagnosis: Diagnosis, plan: Plan | None) -> str:
    """What another strategy's user would gain by looking ahead, if it is worth saying."""
    if plan is None or diagnosis.strategy == "lookahead":
        return ""
    if diagnosis.tree.timeless or diagnosis.tree.in_chart_order:
        return ""  # The saving would rest on assumed values alone.
    if plan.saving < max(_WORTH_HOURS, _WORTH_SHARE * (plan.importance_hours or 0)):
        return ""
    saving, first = format_duration(plan.saving), plan.checks[0]
    if first == diagnosis.next_check:
        return tr(
            "Looking ahead starts with this check too, and later saves about {time}.", time=saving
        )
    check = named(diagnosis.tree, first)
    return tr("Check “{check}” first: saves about {time}.", check=check, time=saving)


def what_it_settles(diagnosis: Diagnosis, test: str) -> tuple[str, str]:
    """What OK would rule out, and what Faulty would leave in focus."""
    if_ok, gone = _if_ok(diagnosis, diagnosis.supposing(test, "ok"))
    after = diagnosis.supposing(test, "faulty")
    if after is None or not after.searching:
        return if_ok, _dead_end(after)
    if not after.in_focus:
        return if_ok, tr("only conditions would be left to check")
    if gone[1:] and set(after.in_focus) == set(gone):
        return if_ok, tr("narrows it to those")
    return if_ok, tr("narrows it to {faults}", faults=_likeliest_first(diagnosis, after.in_focus))


def _if_ok(diagnosis: Diagnosis, after: Diagnosis | None) -> tuple[str, list[str]]:
    """The words, and the faults that they name as ruled out."""
    if after is None or not after.searching:
        return _dead_end(after), []
    if not after.in_focus:
        return tr("only conditions would be left to check"), []
    if not set(after.in_focus) & set(diagnosis.in_focus):
        return tr("turns to {faults}", faults=_likeliest_first(diagnosis, after.in_focus)), []
    if gone := [event for event in diagnosis.in_focus if event not in after.in_focus]:
        return tr("rules out {faults}", faults=_likeliest_first(diagnosis, gone)), gone
    return tr("rules out only combinations of faults"), []


def _dead_end(after: Diagnosis | None) -> str:
    if after is None:
        return tr("that would contradict the results so far")
    if after.cause is not None:
        return tr("that would confirm the cause")
    return tr("the tree would not explain the fault")


def _likeliest_first(diagnosis: Diagnosis, events: Iterable[str]) -> str:
    return quoted(diagnosis.tree, sorted(events, key=diagnosis.knowledge.probability, reverse=True))
