"""Showing a session's form, handing what comes back to the desk, and showing its reply."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple, assert_never

from starlette.responses import Response

from assistant.session.branches import unseen
from assistant.session.entries import Noted
from assistant.session.fields import Timing, time_in_form
from assistant.session.session import Session
from assistant.support.errors import NextcheckError, one_of
from assistant.support.language import tr
from assistant.web import cookies
from assistant.web.failures import status_of
from assistant.web.forms import Form
from assistant.web.in_session import InSession, seen_in, seen_text
from assistant.web.links import local, session_link
from assistant.web.pages import session_forms as forms
from assistant.web.pages import session_intents as meant
from assistant.web.pages.session import shown
from assistant.web.rendering import redirect
from assistant.web.visit import Visit
from assistant.workflow import intents
from assistant.workflow.questions import TimeQuestion
from assistant.workflow.replies import Change, Refusal
from assistant.workflow.shared_sessions import Overtaken, Repeated, Request

Reader = Callable[[Visit, Session], Sequence[intents.Intent]]


class Action(NamedTuple):
    """With no `form` it is a button on the session's page. After one that is `aside`, the same
    step is in hand as before.
    """

    read: Reader
    form: Callable[[InSession], Form] | None = None
    aside: bool = False


def _always(intent: intents.Intent) -> Reader:
    return lambda visit, session: [intent]


ACTIONS = {
    "record": Action(meant.record),
    "skip": Action(meant.skip, forms.skip),
    "known": Action(meant.known, forms.known),
    "symptoms": Action(meant.symptoms, forms.symptoms),
    "repair": Action(meant.repair, forms.repair),
    "verify": Action(meant.verify, forms.verify),
    "close": Action(meant.close, forms.close),
    "undo": Action(_always(intents.Undo()), forms.undo),
    "redo": Action(_always(intents.Redo())),
    "edit": Action(meant.edit, forms.edit),
    "recheck": Action(meant.recheck, forms.recheck),
    "look-again": Action(meant.look_again),
    "look-ahead": Action(_always(intents.SwitchLookahead())),
    "note": Action(meant.note, forms.note, aside=True),
    "handover": Action(meant.handover, forms.handover, aside=True),
    "acknowledge": Action(_always(intents.Acknowledge()), forms.acknowledge),
    "review": Action(_always(intents.Review()), aside=True),
    "pause": Action(_always(intents.Pause()), aside=True),
    "resume": Action(_always(intents.Resume()), aside=True),
    "timer": Action(meant.timer, forms.timer, aside=True),
}


def _action(visit: Visit) -> Action:
    return ACTIONS[one_of("action", visit.path["action"], list(ACTIONS))]


def form_page(visit: Visit) -> Response:
    at, action = InSession(visit), _action(visit)
    missed = at.missed
    if visit.path["action"] == "note":  # It suits any state, so only its having been sent counts.
        missed = [
            e for e in missed if e.author == visit.technician and isinstance(e.details, Noted)
        ]
    if missed or not action.form:
        return at.to_the_news()
    return _ask(at, action.form(at))


def _ask(at: InSession, form: Form, problem: str = "", status: int = 200) -> Response:
    back = local(then) if (then := at.visit.asked("then")) else at.link()
    return at.page("session_form.html", status=status, form=form, problem=problem, back=back)


def send_note(visit: Visit) -> Response:
    return send(replace(visit, path={**visit.path, "action": "note"}))


def send(visit: Visit) -> Response:
    action, name = _action(visit), visit.path["session"]
    seen = seen_in(visit.typed("seen"))
    request = Request(visit.request_name, seen, partial(action.read, visit), partial(_time, visit))
    try:
        outcome = visit.site.desk.send(name, visit.required_technician(), request)
    except NextcheckError as error:
        outcome = Refusal(error)
    taken = visit.asked("take") if action.aside else ""
    match outcome:
        case Change():
            response = _after(visit, outcome, taken)
        case Repeated():
            response = _saying("repeated", outcome.session, take=taken)
        case Overtaken():
            response = _overtaken(visit, action, outcome.session)
        case TimeQuestion():
            at = InSession(visit)
            response = _ask(at, forms.time_question(at, outcome), _time_problem(visit))
        case Refusal():
            response = _refused(InSession(visit), action, outcome)
        case _:
            assert_never(outcome)
    if "technician" in visit.form:
        cookies.prefer(response, "technician", visit.typed("technician"))
    return response


def _time(visit: Visit, question: TimeQuestion) -> Timing | None:
    if visit.typed("answer") == "type" and not _time_problem(visit):
        return time_in_form(visit.typed("real_time"))
    if visit.typed("answer") == "keep":  # The timer has run on since the question was put.
        return replace(question.spent, hours=time_in_form(visit.typed("shown")).hours)
    return question.fallback if visit.typed("answer") == "fallback" else None


def _time_problem(visit: Visit) -> str:
    try:
        if visit.typed("answer") == "type":
            time_in_form(visit.typed("real_time"))
    except NextcheckError as error:
        return error.plain
    return ""


def _saying(said: str, session: Session, **query: str) -> Response:
    still = seen_text(session) if said else ""
    return redirect(session_link(session.id, said=said, still=still, **query))


def _after(visit: Visit, change: Change, taken: str) -> Response:
    session = change.session
    if session.ending or session.paused:
        visit.site.syncing.request()
    if then := visit.asked("then"):  # The form was reached from a page of something else.
        return redirect(local(then))
    seen = visit.typed("seen")
    # A note is taken even from a page that is out of date. Its writer is then told what is new.
    missed = visit.path["action"] == "note" and unseen(session.entries[:-1], seen_in(seen))
    said = change.topic if change.warning else ""
    return _saying(said, session, take=taken, seen=seen if missed else "")


def _overtaken(visit: Visit, action: Action, session: Session) -> Response:
    """What was typed is not lost: its form comes back, under the news."""
    if action.form and any(name not in ("once", "seen") for name in visit.form):
        at = InSession(visit)
        advice = tr("Not recorded. Look at what is new, then decide again.")
        return _ask(at, action.form(at), advice, 409)
    kept = {"take": visit.asked("take")}
    if value := visit.typed("value"):
        kept |= {"step": visit.asked("step"), "value": value}
    return _saying("stale", session, seen=visit.typed("seen"), **kept)


def _refused(at: InSession, action: Action, refusal: Refusal) -> Response:
    error = refusal.error
    is_result = at.visit.path["action"] in ("record", "known", "symptoms")
    if is_result and refusal.has_way_out:
        return _ask(at, forms.conflict(at, refusal), status=409)
    if action.form:
        return _ask(at, action.form(at), error.plain, status_of(error))
    return shown(at, error.plain, status_of(error))
