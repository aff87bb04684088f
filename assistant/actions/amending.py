"""The actions that add a note, or put the record straight."""

from collections.abc import Sequence
from dataclasses import replace

from assistant.actions.action import Action, Key, UsageError, by_command
from assistant.actions.attaching import MOST_DOCUMENT_BYTES
from assistant.actions.checking import not_one_of, step_history
from assistant.actions.following import results_for
from assistant.actions.forms import Field, FieldError, Typed
from assistant.actions.job_facts import can_be_amended
from assistant.actions.parameters import (
    NOTE,
    TIME,
    Choice,
    DocumentFile,
    LoggedStep,
    LongText,
    Parameter,
    Parts,
    PhotoFile,
    Question,
    TypedReading,
)
from assistant.actions.situation import Situation
from assistant.model.answers import limits_of
from assistant.model.readings import shown_value
from assistant.model.tables import NO, Limits
from assistant.session.amendments import to_redo
from assistant.session.answering import read_answer
from assistant.session.entries import Entry, Repaired, StepDetails, Verified
from assistant.session.fields import Attachment, Part, Photo, Timing
from assistant.session.refusals import read_value
from assistant.session.steps import Step
from assistant.support.errors import RefusedError
from assistant.support.language import marked, tr, tr_n
from assistant.support.text import name_key
from assistant.support.vocabulary import RESULTS
from assistant.views.handover import notes_in_full
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import answer_word, headed, word
from assistant.views.steps import result_word, step_time
from assistant.views.timeline import news_lines
from assistant.workflow.intents import (
    AddNote,
    Correct,
    GiveAnswer,
    Intent,
    Recheck,
    Redo,
    Review,
    Undo,
)

_MEGABYTES = MOST_DOCUMENT_BYTES // 1_000_000
_STEP = LoggedStep("step", usage="--step STEP", help="A step's number, or its check's id.")


def _earlier_notes(at: Situation) -> list[Paragraph]:
    count = len(notes_in_full(at.session))
    kept = tr_n("The earlier note stays.", "The {n} earlier notes stay.", count)
    return [Paragraph("", kept, "quiet")] if count else []


def _add_note(at: Situation, note: str, photo: Photo | Attachment | None) -> list[Intent]:
    """Add TEXT to the session, or to one of its steps."""
    return [AddNote(note, at.logged, photo)]


ADD_NOTE = Action(
    "note",
    _add_note,
    [
        LongText("note", marked("Note"), usage="TEXT"),
        PhotoFile(
            "photo",
            marked("Take a photo"),
            usage="--attach FILE",
            help=f"A photo, or a document of up to {_MEGABYTES} MB.",
        ),
        _STEP,
    ],
    offered=lambda at: True,
    keys=[
        Key("n", marked("Add a note"), marked("Note")),
        Key(
            "O",
            marked("Add a note, while n answers No"),
            marked("Note"),
            when=lambda at: NO in at.answers,
        ),
    ],
    words=marked("Note or photo"),
    title=marked("Note on the session"),
    lines=_earlier_notes,
    keeps_step=True,
)


def _attach(at: Situation, document: Photo | Attachment | None, note: str) -> list[Intent]:
    if document is None:
        raise FieldError("document", RefusedError(tr("Choose a file.")))
    return [AddNote(note, at.logged, document)]


ATTACH = Action(
    "attach",
    _attach,
    [
        DocumentFile("document", marked("File"), lambda at: tr("up to {size} MB", size=_MEGABYTES)),
        NOTE,
    ],
    offered=lambda at: True,
    keys=[Key("F", marked("Attach a document or a photo"))],
    words=marked("Attach a document"),
    is_listed=True,
    title=marked("Attach a document"),
    keeps_step=True,
    is_announced=True,
)


def _is_weighty(at: Situation) -> bool:
    """What somebody else has found or noted; and, unless a command spelt it out, a repair or the
    verdict that ended the job.
    """
    if at.logged:
        return False
    entry = at.session.standing[-1]
    is_anothers = name_key(entry.author) != name_key(at.technician)
    if is_anothers and (entry.has_remark or isinstance(entry.details, StepDetails)):
        return True
    is_fix = isinstance(entry.details, Verified) and entry == at.session.ending
    return not at.by_command and (is_fix or isinstance(entry.details, Repaired))


def _undo(at: Situation, note: str) -> list[Intent]:
    """Withdraw the last entry, or the one at --step. The log keeps it, marked as withdrawn."""
    return [Undo(at.logged, note)]


UNDO = Action(
    "undo",
    _undo,
    [_STEP, by_command(NOTE)],
    offered=lambda at: can_be_amended(at) and len(at.session.standing) > 1,
    keys=[Key("u", marked("Undo the last entry"), marked("Undo"))],
    words=marked("Undo"),
    title=marked("Undo this?"),
    lines=lambda at: [
        replace(line, tone="warning") for line in news_lines(at.session, at.session.standing[-1:])
    ],
    submit=marked("Yes, withdraw it"),
    decline=marked("No, keep this entry"),
    must_confirm=_is_weighty,
    is_announced=True,
)


def redone(at: Situation) -> Entry | None:
    """The withdrawal that a redo would take back."""
    return to_redo(at.session) if at.session.can_be_followed else None


def _redo(at: Situation, note: str) -> list[Intent]:
    """Bring back what was last withdrawn, unless more than notes have been logged since."""
    return [Redo(note)]


REDO = Action(
    "redo",
    _redo,
    [by_command(NOTE)],
    offered=lambda at: redone(at) is not None,
    keys=[Key("U", marked("Redo what was undone"), marked("Redo"))],
    words=marked("Redo"),
    is_announced=True,
)


def _correct(
    at: Situation,
    result: str,
    value: str | None,
    parts: Sequence[Part],
    time: Timing | None,
    note: str,
) -> list[Intent]:
    """Change the result, reading, parts or time of STEP, a number or an id. The log keeps both.

    RESULT is ok, faulty or skip; or for a step of a procedure, another of its answers.
    """
    step = at.logged_step()
    if step.answer is not None and (result or value):
        return [GiveAnswer(step.target, result or None, note, value, time=time)]
    if result and result.lower() not in RESULTS:
        raise UsageError(not_one_of(result))
    return [Correct(step, result.lower() or None, note, value, parts or None, time=time)]


# A screen offers EDIT, which does this and more.
CORRECT = Action(
    "correct",
    _correct,
    [
        LoggedStep("step", usage="STEP"),
        Question("result", usage="[RESULT]"),
        TypedReading(
            "value",
            usage="--value READING",
            help="What was really measured. It decides the result.",
        ),
        Parts(
            "parts", usage="--part PART", help="A part used, in place of all that the repair had."
        ),
        TIME,
        NOTE,
    ],
)


def _step_to_edit(at: Situation) -> Step:
    if (step := at.logged_step()).withdrawn:
        raise RefusedError(tr("Step {number} has been withdrawn.", number=step.number))
    return step


def _changes(at: Situation) -> dict[str, str]:
    step = _step_to_edit(at)
    choices = {"": headed(tr("Keep"), result_word(step))}
    if step.answer is not None:
        if not (at.is_open and step.is_evidence and at.diagnosis.can_be_taken(step.target)):
            return choices | {"undo": tr("Withdraw this step")}
        sent = results_for(tuple(at.tree.steps[step.target].exits))
        changed = (answer for answer in sent if answer != step.answer)
        choices |= {sent[each]: headed(tr("Change to"), answer_word(each)) for each in changed}
    elif step.kind == "check":
        others = (result for result in RESULTS if result != step.result)
        choices |= {result: headed(tr("Change to"), word(result)) for result in others}
    if step.can_be_doubted:
        choices["recheck"] = tr("Check it again")
    return choices | {"undo": tr("Withdraw this step")}


def _limits_of(at: Situation, step: Step) -> Limits | None:
    if step.target in at.tree.steps:
        return limits_of(at.tree.steps[step.target])
    return at.tree.node(step.target).limits


class _NewReading(TypedReading):
    """Asked for only where the check has limits."""

    def fields(self, at: Situation) -> list[Field]:
        step = at.logged_step()
        if not (limits := step.is_check and _limits_of(at, step)):
            return []
        now = step.reading and tr("now {value}", value=shown_value(step.reading.value, limits.unit))
        return [field._replace(hint=now or limits.unit) for field in super().fields(at)]


class _PartNumbers(Parameter):
    """A box for each part of a repair. A part keeps its quantity and serial numbers, and goes if
    its box is emptied.
    """

    def _boxes(self, step: Step) -> dict[str, Part | None]:
        parts = (step.parts or [None]) if isinstance(step.details, Repaired) else []
        return {f"part{place}": part for place, part in enumerate(parts, 1)}

    def fields(self, at: Situation) -> list[Field]:
        return [
            Field(box, tr("Part number"), part.number if part else "", tr("if one was used"))
            for box, part in self._boxes(at.logged_step()).items()
        ]

    def from_form(self, at: Situation, typed: Typed) -> list[Part] | None:
        """None if they are as they were."""
        step, parts = at.logged_step(), []
        for box, part in self._boxes(step).items():
            if number := typed.get(box, part.number if part else "").strip():
                parts.append(Part(**{**(part.model_dump() if part else {}), "number": number}))
        return None if tuple(parts) == step.parts else parts


def _edit(
    at: Situation,
    change: str,
    time: Timing | None,
    value: str | None,
    parts: Sequence[Part] | None,
    note: str,
) -> list[Intent]:
    step, result = at.logged_step(), change if change in RESULTS else None
    if step.answer is not None and (value or change not in ("", "undo", "recheck")):
        answer = None if change in ("", "undo", "recheck") else change
        read_answer(at.tree.steps[step.target], answer, value)
        timed = [Correct(step, time=time)] if time else []
        return [*timed, GiveAnswer(step.target, answer, note, value)]
    if value and step.is_check:
        read_value(at.session, step.target, value, result)  # The form stays open if it is wrong.
    intents: list[Intent] = []
    if result or time or value or parts is not None:
        own_note = "" if change in ("undo", "recheck") else note
        intents.append(Correct(step, result, own_note, value, parts, time=time))
    if change == "undo":
        intents.append(Undo(step, note))
    elif change == "recheck":
        intents.append(Recheck(step, note))
    elif note.strip() and not intents:
        intents.append(AddNote(note, step))
    return intents


EDIT = Action(
    "edit",
    _edit,
    [
        Choice("change", marked("Result"), choices=_changes),
        replace(TIME, hint=lambda at: tr("now {time}", time=step_time(at.logged_step()))),
        _NewReading("value", marked("Reading")),
        _PartNumbers("parts"),
        NOTE,
    ],
    offered=lambda at: at.session.can_be_followed and bool(at.session.counted_steps()),
    keys=[Key("e", marked("Edit the step chosen under Done: result, reading, part, time or note"))],
    title=lambda at: tr("Step {number}", number=at.logged_step().number),
    lines=step_history,
)


def _review(at: Situation, note: str) -> list[Intent]:
    """Clear the flag on a session that a merge found continued in two places."""
    return [Review(note)]


REVIEW = Action(
    "reviewed",
    _review,
    [by_command(NOTE)],
    offered=lambda at: at.session.can_be_followed and at.session.flagged,
    keys=[Key("m", marked("Mark a flagged session as reviewed"), marked("Reviewed"))],
    words=marked("Mark as reviewed"),
    is_listed=True,
    keeps_step=True,
)
