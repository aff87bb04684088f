"""A step that could be taken, in words: what kind of step it is, its time and its chance."""

from collections.abc import Iterable
from typing import Literal

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.next_step import NextStep, hours_for
from assistant.model import repairs
from assistant.model.duration import format_duration
from assistant.model.tree import Tree
from assistant.support.language import marked, tr, tr_in
from assistant.support.text import localised, one_line
from assistant.views import phrases
from assistant.workflow.repair_defaults import is_swap

Verb = Literal["Check", "Recheck", "Repair", "Swap", "Try", "Verify"]

FUNCTIONAL_TEST = marked("Functional test")
_LONGEST_REMEDY = 60


def verb(diagnosis: Diagnosis, step: NextStep) -> Verb:
    """Where no fault has been found, a new part is a swap, and any other remedy is tried."""
    if step.kind == "check":
        evidence = diagnosis.evidence
        was_checked = any(f.is_result and f.check == step.target for f in evidence.findings)
        holds = evidence.result(step.target) is not None or step.target == evidence.wanted
        return "Recheck" if was_checked and holds else "Check"
    if step.kind == "verify":
        return "Verify"
    if not diagnosis.is_suspicion(step.target):
        return "Repair"
    return "Swap" if is_swap(diagnosis.tree, step.target) else "Try"


def verb_word(diagnosis: Diagnosis, step: NextStep) -> str:
    """The verb as it is shown."""
    words: dict[Verb, str] = {
        "Check": tr_in("kind of step", "Check"),
        "Recheck": tr_in("kind of step", "Recheck"),
        "Repair": tr_in("kind of step", "Repair"),
        "Swap": tr_in("kind of step", "Swap"),
        "Try": tr_in("kind of step", "Try"),
        "Verify": tr_in("kind of step", "Verify"),
    }
    return words[verb(diagnosis, step)]


def subject(tree: Tree, step: NextStep) -> str:
    return tr(FUNCTIONAL_TEST) if step.kind == "verify" else phrases.named(tree, step.target)


def object_of(diagnosis: Diagnosis, step: NextStep) -> str:
    """What follows the verb."""
    tree = diagnosis.tree
    return remedy_for(tree, step.target) if verb(diagnosis, step) == "Try" else subject(tree, step)


def short_remedy(tree: Tree, name: str) -> str:
    """The tree's own words, if they are few enough to name the step by."""
    text = localised(tree.repairable(name).repair).strip().rstrip(".。")
    return text if len(text) <= _LONGEST_REMEDY and "\n" not in text else ""


def remedy_for(tree: Tree, name: str) -> str:
    if remedy := short_remedy(tree, name):
        return phrases.aside(one_line(remedy), tree.label_of(name))
    return tr("the remedy for “{cause}”", cause=tree.label_of(name))


def on_suspicion_words(tree: Tree, targets: Iterable[str]) -> str:
    swaps = all(is_swap(tree, name) for name in targets)
    return tr("swapped on suspicion") if swaps else tr("tried on suspicion")


def time_now(diagnosis: Diagnosis, step: NextStep) -> str:
    """With the access that is not yet open."""
    knowledge = diagnosis.knowledge
    panels = [] if step.kind == "verify" else knowledge.to_open(step.target)
    return step_time(diagnosis.tree, step, hours_for(step, knowledge), panels)


def step_time(tree: Tree, step: NextStep, hours: float, panels: Iterable[str] = ()) -> str:
    """With ≈ if any part of it is an estimate."""
    if step.kind == "check":
        return phrases.check_time(tree, step.target, hours, panels)
    if step.kind == "verify":
        return phrases.estimate(format_duration(hours), repairs.verify_time_is_estimate(tree))
    guessed = any("time" in tree.access[panel].estimated for panel in panels)
    guessed = guessed or repairs.repair_time_is_estimate(tree, step.target)
    return phrases.estimate(format_duration(hours), guessed)


def time_is_assumed(tree: Tree, step: NextStep) -> bool:
    if step.kind == "check":
        return not tree.node(step.target).check_time
    if step.kind == "verify":
        return not tree.verify_time
    return repairs.repair_time_is_assumed(tree, step.target)


def chance_now(diagnosis: Diagnosis, step: NextStep) -> str:
    """That of a second look may rest on assumed error rates.

    A test has none where the chart knows of no link between the repair and a symptom.
    """
    if step.kind == "verify" and diagnosis.tree.chart and diagnosis.evidence.unexplained:
        return ""
    chance = phrases.chance(diagnosis.tree, [step.target], diagnosis.chance(step))
    is_doubted = step.target == diagnosis.evidence.wanted
    return phrases.estimate(chance.removeprefix("≈"), True) if chance and is_doubted else chance
