"""The words of a session's forms and menus. Each dict gives an answer's words by its value."""

from typing import NamedTuple

from assistant.diagnosis.next_step import NextStep
from assistant.model.duration import format_duration
from assistant.model.readings import shown_value
from assistant.model.tree import Tree
from assistant.session.session import Session
from assistant.session.steps import Step
from assistant.support.language import marked, tr, tr_in
from assistant.support.text import localised, one_line
from assistant.support.vocabulary import RESULTS
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import by_whom, gate_kind, headed, named, sentence, word, zone
from assistant.views.timeline import entry_text, session_time
from assistant.workflow.intents import Resume
from assistant.workflow.offers import Move
from assistant.workflow.questions import TimeQuestion
from assistant.workflow.step_edits import limits_of, part_boxes

_ENDINGS = {
    "deferred": marked("Defer: stop for now, to be resumed"),
    "other-cause": marked("Log a cause that is not in the tree"),
    "no-fault-found": marked("No fault found"),
    "escalated": marked("Escalate to someone else"),
    "abandoned": marked("Abandon"),
}


class Prompt(NamedTuple):
    """For one piece of text."""

    title: str
    label: str
    hint: str


class Box(NamedTuple):
    name: str
    label: str
    value: str
    hint: str


def move_words(move: Move) -> str:
    words: dict[Move, str] = {
        "ok": tr("OK"),
        "faulty": tr("Faulty"),
        "checked-ok": tr("Checked: OK"),
        "checked-faulty": tr("Checked: faulty"),
        "other-cause": tr("Log what was found"),
        "reading": tr("Type the reading"),
        "skip": tr("Skip"),
        "repair": tr("Log the repair"),
        "another-repair": tr("Log another repair"),
        "verify": tr("Log the functional test"),
        "defer": tr("Defer"),
        "recheck": tr("Double-check a result"),
        "close": tr_in("a session", "Close"),
    }
    return words[move]


def skip_prompt(tree: Tree, step: NextStep) -> Prompt:
    of_repair = step.kind == "repair"
    title = tr("Skip the repair") if of_repair else tr("Skip")
    hint = tr("no spare, no time, …") if of_repair else tr("no tool, no access, …")
    return Prompt(headed(title, named(tree, step.target)), tr("Reason"), hint)


def endings() -> dict[str, str]:
    return {outcome: tr(words) for outcome, words in _ENDINGS.items()}


def ending_prompt(outcome: str) -> Prompt:
    title = tr(_ENDINGS[outcome])
    if outcome == "other-cause":
        return Prompt(title, tr("Cause"), tr("what was wrong, and what was done about it"))
    is_handed_over = outcome in ("deferred", "escalated")
    hint = tr("what the next person must know") if is_handed_over else tr("optional")
    return Prompt(title, tr("Note"), hint)


def verdicts(session: Session) -> dict[str, str]:
    fixed = tr("Yes, fixed: close the session")
    if session.diagnosis.to_repair:
        fixed = tr("Yes, fixed: close the session, leaving the above unrepaired")
    return {"fixed": fixed, "still-failing": tr("No, still failing: look for the next fault")}


def known_results() -> dict[str, str]:
    return {"faulty": tr("Found: this is so"), "ok": tr("Ruled out: this is not so")}


def configuration_states() -> dict[str, str]:
    return {"": tr("Not known"), "faulty": tr("Present"), "ok": tr("Absent")}


def time_doubt(question: TimeQuestion) -> str:
    doubt = sentence(question.doubt)
    if isinstance(question.intent, Resume):
        return tr("The timer was left running, and {doubt}", doubt=doubt)
    return doubt


def time_answers(question: TimeQuestion) -> dict[str, str]:
    fallback = tr("Log no time")
    if isinstance(question.intent, Resume):
        fallback = tr("Start the timer again")
    elif question.fallback.hours:
        fallback = tr("Log {time} as assumed", time=question.fallback_words)
    return {
        "type": tr("Type the real time"),
        "keep": tr("Yes, keep {time}", time=format_duration(question.spent.hours)),
        "fallback": fallback,
    }


def step_changes(step: Step) -> dict[str, str]:
    """The values are those of `workflow.step_edits`."""
    choices = {"": headed(tr("Keep"), word(step.result))}
    if step.task == "check":
        others = (result for result in RESULTS if result != step.result)
        choices |= {result: headed(tr("Change to"), word(result)) for result in others}
    if step.can_be_doubted:
        choices["recheck"] = tr("Check it again")
    return choices | {"undo": tr("Withdraw this step")}


def step_boxes(session: Session, step: Step) -> list[Box]:
    """For its reading or its part numbers, as `workflow.step_edits` names them."""
    if limits := limits_of(session, step):
        now = step.reading and tr("now {value}", value=shown_value(step.reading.value, limits.unit))
        return [Box("value", tr("Reading"), "", now or limits.unit)]
    return [
        Box(name, tr("Part number"), part.number if part else "", tr("if one was used"))
        for name, part in part_boxes(step).items()
    ]


def step_history(session: Session, step: Step) -> list[Paragraph]:
    lines = []
    for entry in (step.entry, *step.corrections, *step.notes):
        at = session_time(session, entry)
        heading = by_whom(entry.author, f"{at:%H:%M} {zone(at)}")
        lines.append(Paragraph(heading, entry_text(session, entry)))
    return lines


def acknowledgement() -> str:
    return tr("Yes, stop showing it before other jobs")


def withdrawal(session: Session, step: Step) -> str:
    heading = tr("Withdraw step {number} and record this", number=step.number)
    return f"{heading} – {entry_text(session, step.entry)}"


def spare_part(tree: Tree, name: str) -> str:
    return one_line(localised(tree.repairable(name).part))


def repair_advice(tree: Tree, name: str) -> list[Paragraph]:
    advice = localised(tree.repairable(name).repair)
    lines = [
        Paragraph(tr_in("what the tree advises", "Repair"), advice),
        Paragraph(tr("Part"), spare_part(tree, name)),
    ]
    return [line for line in lines if line.text]


def item_kind(tree: Tree, name: str) -> str:
    """Nothing for an event."""
    gate = tree.gates.get(name)
    if name in tree.symptoms:
        return tr_in("kind of item", "symptom")
    if name in tree.tests or (gate and gate.check_time):
        return tr_in("kind of item", "test")
    if name in tree.units:
        return tr_in("kind of item", "unit")
    return tr("{kind} gate", kind=gate_kind(gate)) if gate else ""
