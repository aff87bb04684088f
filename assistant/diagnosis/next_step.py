"""Something for the technician to do."""

from dataclasses import dataclass
from typing import Literal

from assistant.diagnosis.believing.knowledge import Knowledge
from assistant.model.repairs import remedies, repair_hours, verify_hours
from assistant.model.tree import Tree

StepKind = Literal["check", "repair", "verify"]


@dataclass(frozen=True)
class NextStep:
    """`target` is the check, or the event or unit to repair. The functional test's is the top."""

    kind: StepKind
    target: str


def hours_for(step: NextStep, knowledge: Knowledge) -> float:
    """The working time that a step takes now, with any access that is not yet open."""
    if step.kind == "check":
        return knowledge.hours(step.target)
    if step.kind == "repair":
        return repair_hours(knowledge.tree, step.target) + knowledge.access_hours(step.target)
    return verify_hours(knowledge.tree)


def second_look(tree: Tree, name: str) -> NextStep:
    """A check again; or, for what cannot be checked, another repair."""
    return NextStep("repair" if name in tree.units or name in tree.uncheckable else "check", name)


def remedies_for(tree: Tree, event: str) -> list[str]:
    """The event itself, if it can be repaired alone, and the units that hold it."""
    return [name for name in remedies(tree) if event in tree.contents[name]]


def to_finish(knowledge: Knowledge) -> list[NextStep]:
    """Once there is a cause or a repair: the quickest repair that ends the cause, then the test."""
    tree, evidence, cause = knowledge.tree, knowledge.evidence, knowledge.cause
    if cause is None or cause & evidence.repaired - evidence.cleared:
        return [NextStep("verify", tree.top)] if evidence.untested_repair else []
    members = sorted(cause, key=knowledge.model.index.__getitem__)
    repairs = (NextStep("repair", name) for event in members for name in remedies_for(tree, event))
    return sorted(repairs, key=lambda step: hours_for(step, knowledge))
