"""The forms of a session. `session_intents` reads each when it comes back."""

from dataclasses import replace
from urllib.parse import quote

from assistant.assets.waiting import asset_record
from assistant.model.duration import exact_duration, format_clock
from assistant.support.errors import RefusedError
from assistant.support.language import tr
from assistant.support.vocabulary import ACTIONS
from assistant.views import asking
from assistant.views.advice.doubts import doubt_lines
from assistant.views.assets import how_it_was_left, whole_handover
from assistant.views.handover import standing_lines
from assistant.views.notices import unrepaired_lines
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import headed, named, word
from assistant.views.steps import step_subject, step_time
from assistant.views.timeline import news_lines
from assistant.web.forms import (
    Button,
    Field,
    Folded,
    Form,
    acknowledgements,
    carried_from,
    name_field,
    time_field,
)
from assistant.web.in_session import InSession, step_named
from assistant.web.pages.session_intents import MOST_PARTS, past_step, repaired_item
from assistant.workflow.offers import symptom_choices, waits_for_work
from assistant.workflow.questions import TimeQuestion
from assistant.workflow.repair_defaults import likely_action_in
from assistant.workflow.replies import Refusal


def skip(at: InSession) -> Form:
    prompt = asking.skip_prompt(at.session.tree, step_named(at.session, at.visit.asked("step")))
    return Form(prompt.title, [Button(tr("Skip"))], [Field("note", prompt.label, hint=prompt.hint)])


def note(at: InSession) -> Form:
    fields = [
        Field("note", tr("Note"), kind="long"),
        Field("photo", tr("Take a photo"), kind="photo"),
    ]
    return Form(tr("Note on the session"), [Button(tr("Save"))], fields)


def repair(at: InSession) -> Form:
    session, tree = at.session, at.session.tree
    name = repaired_item(at.visit, session)
    action = likely_action_in(session.diagnosis, name)
    clock = format_clock(at.controller.on_timer.hours)
    fields = [
        Field("action", tr("Action"), action, "", "choice", {each: word(each) for each in ACTIONS}),
        *_part_fields(1, asking.spare_part(tree, name) if action == "replace" else ""),
        time_field(tr("empty for the timer's {clock}", clock=clock)),
        Field("work_order", tr("Work order"), session.work_order),
        Field("note", tr("Note")),
    ]
    title = headed(tr("Log the repair"), named(tree, name))
    return Form(title, [Button(tr("Save"))], fields, asking.repair_advice(tree, name))


def _part_fields(row: int, number: str = "") -> list[Field | Folded]:
    fields: list[Field | Folded] = [
        Field(f"number{row}", tr("Part number"), number, tr("if one was used")),
        Field(f"quantity{row}", tr("Quantity"), hint="1", kind="count"),
        Field(f"off{row}", tr("Serial off"), half=True),
        Field(f"on{row}", tr("Serial on"), half=True),
    ]
    if row < MOST_PARTS:
        fields.append(Folded(tr("Another part"), _part_fields(row + 1)))
    return fields


def verify(at: InSession) -> Form:
    buttons = [
        Button(words, "verdict", verdict, "good" if verdict == "fixed" else "bad")
        for verdict, words in asking.verdicts(at.session).items()
    ]
    return Form(tr("Does the equipment work now?"), buttons, lines=unrepaired_lines(at.session))


def close(at: InSession) -> Form:
    outcome = at.visit.asked("outcome") or "deferred"
    if "other-cause" in (outcome, at.visit.typed("outcome")):
        title, label, hint = asking.ending_prompt("other-cause")
        cause = Field("note", label, hint=hint, kind="long")
        save = Button(tr("Save"), "outcome", "other-cause")
        return Form(title, [save], [cause], standing_lines(at.session))
    hint = tr("what the next person must know, or the cause that was found")
    fields = [
        Field("outcome", tr("Outcome"), outcome, "", "choice", asking.endings()),
        Field("note", tr("Note"), hint=hint, kind="long"),
    ]
    return Form(tr("End the session"), [Button(tr("Save"))], fields, standing_lines(at.session))


def handover(at: InSession) -> Form:
    session = at.session
    record = asset_record(at.visit.site.logbook, session.asset, session.id)
    lines = whole_handover(session, record)
    if not session.can_be_followed:
        return Form(tr("Handover"), [], lines=lines)
    words = tr("Resume") if waits_for_work(session) else tr("Reopen")
    links = acknowledgements(record, at.link("handover"))
    return Form(tr("Handover"), [Button(words)], [name_field(at.visit)], lines, links=links)


def acknowledge(at: InSession) -> Form:
    button, lines = Button(asking.acknowledgement()), how_it_was_left(at.session)
    return Form(tr("Is this dealt with?"), [button], [name_field(at.visit)], lines)


def undo(at: InSession) -> Form:
    lines = news_lines(at.session, at.session.standing[-1:])
    return Form(tr("Undo this?"), [Button(tr("Yes, withdraw it"), look="bad")], lines=lines)


def edit(at: InSession) -> Form:
    step = past_step(at.visit, at.session)
    if step.withdrawn:
        raise RefusedError(tr("Step {number} has been withdrawn.", number=step.number))
    fields = [
        Field("change", tr("Result"), kind="choice", choices=asking.step_changes(step)),
        time_field(tr("now {time}", time=step_time(step))),
        *(Field(*box) for box in asking.step_boxes(at.session, step)),
        Field("note", tr("Note")),
    ]
    title = tr("Step {number}", number=step.number)
    return Form(title, [Button(tr("Save"))], fields, asking.step_history(at.session, step))


def recheck(at: InSession) -> Form:
    step = past_step(at.visit, at.session)
    lines = asking.step_history(at.session, step)
    return Form(step_subject(at.session, step), [Button(tr("Check it again"))], lines=lines)


def known(at: InSession) -> Form:
    check = step_named(at.session, at.visit.asked("step")).target
    buttons = [
        Button(words, "result", result, "good" if result == "ok" else "bad")
        for result, words in asking.known_results().items()
    ]
    return Form(named(at.session.tree, check), buttons)


def symptoms(at: InSession) -> Form:
    tree = at.session.tree
    choices = {quote(name): tree.label_of(name) for name in symptom_choices(at.session)}
    ticks = Field("symptom", tr("Which symptoms do you see?"), kind="ticks", choices=choices)
    return Form(tr("More symptoms"), [Button(tr("Save"))], [ticks])


def timer(at: InSession) -> Form:
    clock = format_clock(at.controller.on_timer.hours)
    lines = [Paragraph("", tr("The timer stands at {clock} for the step in hand.", clock=clock))]
    return Form(tr("Set the timer"), [Button(tr("Save"))], [time_field()], lines)


def time_question(at: InSession, question: TimeQuestion) -> Form:
    """The first button is the one that Enter presses."""
    answers, shown = asking.time_answers(question), exact_duration(question.spent.hours)
    buttons = [
        Button(tr("Log the real time"), "answer", "type"),
        *(Button(answers[each], "answer", each, "plain") for each in ("keep", "fallback")),
    ]
    return Form(
        tr("Was it all work?"),
        buttons,
        [replace(time_field(), name="real_time", label=tr("If not, the real time in minutes"))],
        [Paragraph("", asking.time_doubt(question), "warning")],
        [*carried_from(at.visit, "answer", "real_time", "shown"), ("shown", shown)],
    )


def conflict(at: InSession, refusal: Refusal) -> Form:
    session, buttons = at.session, []
    if refusal.doubts:
        first = refusal.doubts[0].check
        words = headed(tr("Record it, and go back to"), session.tree.label_of(first))
        buttons.append(Button(words, "then_check", quote(first), "plain"))
    for step in refusal.withdrawable:
        buttons.append(Button(asking.withdrawal(session, step), "withdraw", step.entry.id, "plain"))
    lines = [Paragraph("", refusal.error.plain), *doubt_lines(session.diagnosis, refusal.doubts)]
    return Form(
        tr("That conflicts with the log"), buttons, [], lines, carried_from(at.visit, "withdraw")
    )
