"""What each of a session's forms and buttons means, as intents for the controller."""

from dataclasses import replace
from urllib.parse import unquote

from assistant.session.fields import Photo, part_in_form, time_in_form
from assistant.session.session import Session
from assistant.session.steps import Step
from assistant.support.errors import NotFoundError
from assistant.web.forms import optional_time
from assistant.web.in_session import step_named
from assistant.web.visit import Visit
from assistant.workflow import intents
from assistant.workflow.intents import Intent
from assistant.workflow.offers import waits_for_work
from assistant.workflow.photos import reduced
from assistant.workflow.questions import closing_note
from assistant.workflow.step_edits import step_edits

MOST_PARTS = 8


def past_step(visit: Visit, session: Session) -> Step:
    """By its entry, since a sync may renumber the steps."""
    for step in session.steps:
        if step.entry.id == visit.asked("entry"):
            return step
    raise NotFoundError("step", visit.asked("entry"), ())


def repaired_item(visit: Visit, session: Session) -> str:
    step = step_named(session, visit.asked("step"))
    if step.kind != "repair":
        raise NotFoundError("event or unit", step.target, ())
    return step.target


def record(visit: Visit, session: Session) -> list[Intent]:
    check = step_named(session, visit.asked("step")).target
    result, typed = visit.typed("result") or None, visit.typed("value").strip()
    value = None if result and not typed else typed
    return _despite_conflict(visit, session, intents.Record(check, result, value=value))


def known(visit: Visit, session: Session) -> list[Intent]:
    check = step_named(session, visit.asked("step")).target
    return _despite_conflict(visit, session, intents.MarkKnown([check], visit.typed("result")))


def symptoms(visit: Visit, session: Session) -> list[Intent]:
    names = list(map(unquote, visit.form.getlist("symptom")))
    return _despite_conflict(visit, session, intents.MarkKnown(names, "faulty"))


def _despite_conflict(
    visit: Visit, session: Session, intent: intents.Record | intents.MarkKnown
) -> list[Intent]:
    """`then_check` and `withdraw` come from the page that says what a result conflicts with."""
    if doubted := unquote(visit.typed("then_check")):
        return [replace(intent, anyway=True), intents.LookAgain(doubted)]
    in_the_way = (s for s in session.counted_steps() if s.entry.id == visit.typed("withdraw"))
    return [*map(intents.Undo, in_the_way), intent]


def skip(visit: Visit, session: Session) -> list[Intent]:
    step = step_named(session, visit.asked("step"))
    of_repair = step.kind == "repair"
    return [intents.Record(step.target, "skip", note=visit.typed("note"), of_repair=of_repair)]


def note(visit: Visit, session: Session) -> list[Intent]:
    photo = Photo.of(*reduced(visit.upload.data, visit.upload.name)) if visit.upload else None
    return [intents.AddNote(visit.typed("note"), photo=photo)]


def repair(visit: Visit, session: Session) -> list[Intent]:
    intent = intents.Repair(
        repaired_item(visit, session),
        action=visit.typed("action"),
        parts=[part for row in range(1, MOST_PARTS + 1) if (part := part_in_form(visit.form, row))],
        work_order=visit.typed("work_order"),
        note=visit.typed("note"),
        time=optional_time(visit),
    )
    return [intent]


def verify(visit: Visit, session: Session) -> list[Intent]:
    return [intents.Verify(visit.typed("verdict") or visit.asked("verdict"))]


def close(visit: Visit, session: Session) -> list[Intent]:
    outcome = visit.typed("outcome")
    return [intents.Close(outcome, note=closing_note(outcome, visit.typed("note")))]


def handover(visit: Visit, session: Session) -> list[Intent]:
    return [intents.Resume() if waits_for_work(session) else intents.Reopen()]


def edit(visit: Visit, session: Session) -> list[Intent]:
    step = past_step(visit, session)
    return step_edits(session, step, visit.form, optional_time(visit))


def recheck(visit: Visit, session: Session) -> list[Intent]:
    return [intents.Recheck(past_step(visit, session))]


def look_again(visit: Visit, session: Session) -> list[Intent]:
    return [intents.LookAgain(visit.asked("check"))]


def timer(visit: Visit, session: Session) -> list[Intent]:
    return [intents.SetTimer(time_in_form(visit.typed("time")))]
