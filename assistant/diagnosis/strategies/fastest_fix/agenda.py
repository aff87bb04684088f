"""From a plan to the steps on offer: what a technician expects, whatever the plan's sums say."""

from collections.abc import Mapping

import numpy as np

from assistant.diagnosis.believing.knowledge import Knowledge
from assistant.diagnosis.next_step import NextStep, remedies_for, to_finish
from assistant.diagnosis.strategies.fastest_fix.options import JobPlan
from assistant.diagnosis.strategies.ties import highest_first
from assistant.model.repairs import swap_rests_on_assumption

_CERTAIN = 1 - 1e-9


def agenda(plan: JobPlan, knowledge: Knowledge, chances: Mapping[str, float]) -> list[NextStep]:
    """Best first. Every suspect that is unchecked keeps its check."""
    suspects = _unchecked_suspects(knowledge, chances)
    avoided = knowledge.avoided
    checks = {event: NextStep("check", event) for event in suspects if event not in avoided}
    steps = _awaited(knowledge, chances) + _despite_a_gap(knowledge, chances)
    for option in plan.options:
        steps += _with_checks_first(option.step, knowledge, checks, chances)
    steps = steps or to_finish(knowledge)
    steps += checks.values()
    if not steps:  # The plan found them too unlikely to be worth it, but they are listed.
        remedies = (name for event in suspects for name in remedies_for(knowledge.tree, event))
        steps = [NextStep("repair", name) for name in remedies]
    return list(dict.fromkeys(steps))


def _unchecked_suspects(knowledge: Knowledge, chances: Mapping[str, float]) -> tuple[str, ...]:
    """The best chance for its time first."""
    now = np.array([chances[event] for event in knowledge.model.events])
    unchecked = knowledge.available(())
    suspects = unchecked[(knowledge.suspects & (now > 0))[unchecked]]
    return knowledge.model.names(highest_first(suspects, now / knowledge.event_hours))


def _awaited(knowledge: Knowledge, chances: Mapping[str, float]) -> list[NextStep]:
    """The repairs for which the job was stopped, unless something found since speaks louder."""
    tree, evidence = knowledge.tree, knowledge.evidence
    found = set(knowledge.found) - evidence.repaired

    def is_due(name: str) -> bool:
        events = tree.contents[name]
        if found:
            return not found.isdisjoint(events)
        return any(evidence.result(event) is None and chances[event] for event in events)

    def chance(name: str) -> float:
        return sum(chances[event] for event in tree.contents[name])

    due = sorted(filter(is_due, evidence.awaited), key=lambda name: (-chance(name), name))
    return [NextStep("repair", name) for name in due]


def _despite_a_gap(knowledge: Knowledge, chances: Mapping[str, float]) -> list[NextStep]:
    """Once a symptom has no listed cause left, a plan expects every test to fail, and is in no
    hurry. But what was found under another symptom may be behind both.
    """
    evidence = knowledge.evidence
    if not (knowledge.tree.chart and evidence.unexplained):
        return []
    return [
        step
        for step in to_finish(knowledge)
        if step.kind == "verify"
        or (step.target not in evidence.put_off and chances.get(step.target, 0) > _CERTAIN)
    ]


def _with_checks_first(
    step: NextStep,
    knowledge: Knowledge,
    checks: Mapping[str, NextStep],
    chances: Mapping[str, float],
) -> list[NextStep]:
    """A swap gives way to its checks where it cannot be made now, since they say what to order;
    and where an assumed figure would have decided it.
    """
    tree, evidence = knowledge.tree, knowledge.evidence
    events = tree.contents[step.target] if step.kind == "repair" else ()
    own = [checks[event] for event in events if event in checks]
    if not own or any(map(evidence.result, events)):
        return [step]
    if step.target in evidence.put_off:
        return [*own, step]
    is_certain = any(chances[event] > _CERTAIN for event in events)
    return own if swap_rests_on_assumption(tree, step.target) and not is_certain else [step]
