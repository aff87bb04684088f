"""Why a check comes next, and what looking ahead has to add."""

from collections.abc import Iterable

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.strategies.planning.planner import Plan
from assistant.model.duration import format_duration
from assistant.model.text import one_line
from assistant.views.phrases import counted, listed, named, names

# A saving is worth mentioning from five minutes, if that is also a twentieth of the time to go.
_WORTH_HOURS = 5 / 60
_WORTH_SHARE = 0.05


def why(diagnosis: Diagnosis, check: str, plan: Plan | None) -> str:
    if diagnosis.status == "blocked":
        return "Only skipped checks can decide now."
    if diagnosis.strategy == "event-probability":
        return "It is the likeliest fault that could still be part of the cause."
    if diagnosis.strategy == "cut-set-probability":
        return "It is the quickest check in the likeliest remaining cut set."
    if diagnosis.strategy != "lookahead" or plan is None:
        return _by_importance(diagnosis, check)
    if plan.basis == "importance":
        return (
            "Too much is open to look ahead, so this goes by importance. "
            f"{_by_importance(diagnosis, check)}"
        )
    basis = "proven optimal" if plan.basis == "optimal" else "estimated"
    saving = (
        f", about {format_duration(plan.saving)} less than by importance"
        if plan.saving >= 1 / 60 and not diagnosis.tree.timeless
        else ""
    )
    return f"It leaves the least time to go ({basis}){saving}."


def _by_chart(diagnosis: Diagnosis, check: str) -> str:
    tree, reported = diagnosis.tree, diagnosis.evidence.symptoms
    explains = [s for s in reported if check in diagnosis.knowledge.model.events_under(s)]
    if len(explains) == len(reported) > 1:
        return f"It would explain {'both' if len(reported) == 2 else 'all the'} symptoms."
    which = f"It would explain {listed(map(tree.label_of, explains))}. " if reported[1:] else ""
    if tree.in_chart_order:
        return f"{which}It is next in the chart's own order."
    if tree.timeless:
        return f"{which}It is the likeliest cause that is left."
    return f"{which}No other check finds more per hour."


def _by_importance(diagnosis: Diagnosis, check: str) -> str:
    if diagnosis.tree.lists_causes:
        return _by_chart(diagnosis, check)
    if (likely := diagnosis.likely_cause) and check in likely.events:
        return (
            f"The likely cause is {names(diagnosis.tree, likely.events)}. Confirm it before any "
            "repair."
        )
    sets = [cut_set.events for cut_set in diagnosis.cut_sets if check in cut_set.events]
    best = "no other check finds more per hour."
    if not sets:
        return best.capitalize()
    others = listed(one_line(event) for event in sets[0] if event != check)
    if diagnosis.given:
        given = listed(map(one_line, diagnosis.given))
        verb = "is" if len(diagnosis.given) == 1 else "are"
        rest = f"Along with {others}, this" if others else "This"
        return f"{given} {verb} faulty. {rest} would complete the cause, and {best}"
    company = f"With {others} it" if others else "Alone it"
    return f"{company} would explain the failure, and {best}"


def tip(diagnosis: Diagnosis, plan: Plan | None) -> str:
    """What another strategy's user would gain by looking ahead, if it is worth saying."""
    if plan is None or diagnosis.strategy == "lookahead":
        return ""
    if diagnosis.tree.timeless or diagnosis.tree.in_chart_order:
        return ""  # The saving would rest on assumed values alone.
    if plan.saving < max(_WORTH_HOURS, _WORTH_SHARE * (plan.importance_hours or 0)):
        return ""
    saving, first = f"saves about {format_duration(plan.saving)}", plan.checks[0]
    if first == diagnosis.next_check:
        return f"Looking ahead starts with this check too, and later {saving}."
    return f"Check “{named(diagnosis.tree, first)}” first: {saving}."


def what_it_settles(diagnosis: Diagnosis, test: str) -> tuple[str, str]:
    """What OK would rule out, and what Faulty would leave in focus."""
    tree, before = diagnosis.tree, diagnosis.in_focus

    def these(events: Iterable[str]) -> str:
        chosen = sorted(events, key=lambda event: -diagnosis.knowledge.probability(event))
        return (
            f"{counted(len(chosen), 'fault')}: {listed(map(one_line, chosen))}"
            if len(chosen) > 1
            else named(tree, chosen[0])
        )

    texts = []
    for result in ("ok", "faulty"):
        after = diagnosis.supposing(test, result)
        if after is None:
            texts.append("that would contradict the results so far")
        elif not after.searching:
            texts.append("the tree would not explain the fault")
        elif result == "faulty" or not set(after.in_focus) & set(before):
            texts.append(
                f"{'narrows it' if result == 'faulty' else 'turns'} to {these(after.in_focus)}"
            )
        else:
            gone = [event for event in before if event not in after.in_focus]
            texts.append(
                f"rules out {these(gone)}" if gone else "rules out only combinations of faults"
            )
    return texts[0], texts[1]
