"""Showing an action's form, carrying out what comes back, and showing the reply."""

from dataclasses import replace
from functools import partial
from typing import assert_never

from starlette.datastructures import ImmutableMultiDict
from starlette.responses import JSONResponse, Response

from assistant.actions.action import Action
from assistant.actions.amending import ADD_NOTE, ATTACH, REVIEW
from assistant.actions.attaching import attached
from assistant.actions.checking import KNOWN, RECORD, SYMPTOMS
from assistant.actions.handing_over import HANDOVER, REOPEN
from assistant.actions.offers import ACTIONS
from assistant.actions.parameters import TECHNICIAN, TIME, blank, time_in
from assistant.actions.questions import WAY_OUT, conflict_form, despite_conflict, time_form
from assistant.actions.situation import Situation
from assistant.assets.waiting import unfixed_jobs
from assistant.model.duration import exact_duration
from assistant.session.branches import unseen
from assistant.session.entries import Noted
from assistant.session.fields import Timing
from assistant.session.session import Session
from assistant.support.errors import NextcheckError, one_of
from assistant.support.language import tr
from assistant.support.text import name_key, printable
from assistant.views.phrases import sentences
from assistant.web import cookies, unrecorded
from assistant.web.forms import (
    Button,
    PageForm,
    acknowledgements,
    carried_from,
    on_a_page,
    typed_in,
)
from assistant.web.in_session import InSession, seen_in, seen_text, subject_in
from assistant.web.links import local, session_link
from assistant.web.pages.session import shown
from assistant.web.rendering import redirect, status_of
from assistant.web.visit import Visit
from assistant.workflow.controller import Change, Refusal
from assistant.workflow.intents import Intent
from assistant.workflow.questions import TimeQuestion
from assistant.workflow.shared_sessions import Delivered, Overtaken, Repeated, Request

# By the last part of its address. Any other is only a command.
_ON_A_PAGE = {name: each for name, each in ACTIONS.items() if each.keys or each.is_listed}
_ON_A_PAGE["review"] = REVIEW


def _action(visit: Visit) -> Action:
    return _ON_A_PAGE[one_of("action", visit.path["action"], list(_ON_A_PAGE))]


def _situation(visit: Visit, action: Action, session: Session) -> Situation:
    """The address says what it is about, and may answer its question or fill in a field."""
    names = (each.name for each in action.parameters if each.may_be_given)
    given = {name: answer for name in names if (answer := visit.asked(name))}
    return Situation(
        session, visit.site.logbook, visit.technician, subject_in(visit, session), given
    )


def form_page(visit: Visit) -> Response:
    page, action = InSession(visit), _action(visit)
    missed = page.missed
    if action is ADD_NOTE:  # It suits any state, so only its having been sent counts.
        theirs = (e for e in missed if name_key(e.author) == name_key(visit.technician))
        missed = [entry for entry in theirs if isinstance(entry.details, Noted)]
    if missed or not action.title:
        return page.to_the_news()
    if typed := unrecorded.typed_before(visit, action.name):
        page.visit = replace(visit, form=ImmutableMultiDict(list(typed)))
    return _ask(page, _form(page, action))


def _form(page: InSession, action: Action) -> PageForm:
    visit, session = page.visit, page.session
    form = on_a_page(action.form(at := _situation(visit, action, session)), visit)
    if action.must_confirm(at):
        return form._replace(buttons=[each._replace(look="bad") for each in form.buttons])
    if action in (HANDOVER, REOPEN) and form.buttons:
        others = unfixed_jobs(visit.site.logbook, session.asset, session.id)
        return form._replace(links=acknowledgements(others, page.link(action.name)))
    return form


def _ask(page: InSession, form: PageForm, problem: str = "", status: int = 200) -> Response:
    """Cancel leads from a question back to the form that raised it."""
    visit = page.visit
    back = local(then) if (then := visit.asked("then") or visit.asked("back")) else page.link()
    if form.carried and (action := _action(visit)).title and _form(page, action).fields:
        back = visit.with_query(seen=page.seen)
    return page.page("session_form.html", status=status, form=form, problem=problem, back=back)


def send_note(visit: Visit) -> Response:
    return send(replace(visit, path={**visit.path, "action": ADD_NOTE.name}))


def send_document(visit: Visit) -> Response:
    return send(replace(visit, path={**visit.path, "action": ATTACH.name}))


def send(visit: Visit) -> Response:
    action, name = _action(visit), visit.path["session"]
    seen = visit.late.seen if visit.late else seen_in(visit.typed("seen"))
    request = Request(
        visit.request_name, seen, partial(_intents, visit, action), partial(_time, visit)
    )
    if visit.late:
        late = visit.site.sessions.send_late(
            name, visit.required_technician(), request, visit.late.at
        )
        return _signed(visit, delivery(visit, late))
    try:
        outcome = visit.site.sessions.send(name, visit.required_technician(), request)
    except NextcheckError as error:
        outcome = Refusal(error)
    taken = visit.asked("take") if action.keeps_step else ""
    is_recorded = isinstance(outcome, Change | Repeated)
    (unrecorded.forget if is_recorded else unrecorded.remember)(visit, action.name)
    match outcome:
        case Change():
            response = _after(visit, outcome, taken)
        case Repeated():
            response = _saying("repeated", outcome.session, take=taken)
        case Overtaken():
            response = _overtaken(visit, action, outcome.session)
        case TimeQuestion():
            response = _ask(InSession(visit), _time_page(visit, outcome), _time_problem(visit))
        case Refusal():
            response = _refused(InSession(visit), action, outcome)
        case _:
            assert_never(outcome)
    return _signed(visit, response)


def delivery(visit: Visit, outcome: Delivered | Refusal) -> Response:
    """The answer to a late form, which is for the script."""
    if isinstance(outcome, Refusal):
        raise outcome.error
    _sync_if_left(visit, session := outcome.session)
    flag = tr("Somebody else worked on this job meanwhile. Both are kept, for you to review.")
    warning = sentences(printable(outcome.warning), flag if session.flagged else "")
    return JSONResponse({"id": session.id, "seen": ",".join(outcome.seen), "warning": warning})


def _sync_if_left(visit: Visit, session: Session) -> None:
    if session.ending or session.paused:
        visit.site.syncing.request()


def _signed(visit: Visit, response: Response) -> Response:
    if TECHNICIAN.name in visit.form:
        cookies.prefer(response, "technician", visit.typed(TECHNICIAN.name))
    return response


def _intents(visit: Visit, action: Action, session: Session) -> list[Intent]:
    if visit.unread:
        raise visit.unread
    upload, typed = visit.upload, typed_in(visit)
    name = "photo" if action is ADD_NOTE else "document"
    files = {name: attached(upload.data, upload.name, is_photo=name == "photo")} if upload else {}
    intents = action.from_form(_situation(visit, action, session), typed, **files)
    return [each for one in intents for each in despite_conflict(session, one, typed[WAY_OUT])]


def _time_page(visit: Visit, asked: TimeQuestion) -> PageForm:
    """The box for the real time is on the same page, and Enter presses the first button."""
    form = on_a_page(time_form(asked), visit)
    real_time = blank(TIME)._replace(name="real_time", label=tr("If not, the real time in minutes"))
    shown = "shown", exact_duration(asked.spent.hours)
    return form._replace(
        buttons=[Button(tr("Log the real time"), "answer", "type"), *form.buttons[1:]],
        fields=[real_time],
        carried=[*carried_from(visit, "answer", "real_time", "shown"), shown],
    )


def _time(visit: Visit, asked: TimeQuestion) -> Timing | None:
    if visit.typed("answer") == "type" and not _time_problem(visit):
        return time_in(visit.form, "real_time")
    if visit.typed("answer") == "keep":  # The timer has run on since the question was put.
        return replace(asked.spent, hours=time_in(visit.form, "shown").hours)
    return asked.fallback if visit.typed("answer") == "fallback" else None


def _time_problem(visit: Visit) -> str:
    try:
        if visit.typed("answer") == "type":
            time_in(visit.form, "real_time")
    except NextcheckError as error:
        return error.plain
    return ""


def _saying(said: str, session: Session, **query: str) -> Response:
    still = seen_text(session) if said else ""
    return redirect(session_link(session.id, said=said, still=still, **query))


def _after(visit: Visit, change: Change, taken: str) -> Response:
    _sync_if_left(visit, session := change.session)
    if then := visit.asked("then"):  # The form was reached from a page of something else.
        return redirect(local(then))
    seen = visit.typed("seen")
    # A note is taken even from a page that is out of date. Its writer is then told what is new.
    missed = _action(visit) is ADD_NOTE and unseen(session.entries[:-1], seen_in(seen))
    said = change.topic if change.warning else ""
    return _saying(said, session, take=taken, seen=seen if missed else "")


def _overtaken(visit: Visit, action: Action, session: Session) -> Response:
    """What was typed is not lost: its form comes back, under the news."""
    if action.title and any(name not in ("once", "seen") for name in visit.form):
        page = InSession(visit)
        advice = tr("Not recorded. Look at what is new, then decide again.")
        return _ask(page, _form(page, action), advice, 409)
    kept = {"take": visit.asked("take")}
    if value := visit.typed("value"):
        kept |= {"step": visit.asked("step"), "value": value}
    return _saying("stale", session, seen=visit.typed("seen"), **kept)


def _refused(page: InSession, action: Action, refusal: Refusal) -> Response:
    error, visit = refusal.error, page.visit
    if action in (RECORD, KNOWN, SYMPTOMS) and refusal.has_way_out:
        form = on_a_page(conflict_form(page.session, refusal), visit)
        return _ask(page, form._replace(carried=carried_from(visit, WAY_OUT)), status=409)
    if action.title:
        return _ask(page, _form(page, action), error.plain, status_of(error))
    return shown(page, error.plain, status_of(error))
