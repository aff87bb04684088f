"""A session's own page: the step in hand, what answers it, and what has been done."""

from dataclasses import asdict
from itertools import takewhile
from typing import NamedTuple

from starlette.responses import JSONResponse, Response

from assistant.diagnosis.next_step import NextStep
from assistant.language import tr, tr_in
from assistant.logbook.assets import AssetRecord, asset_record
from assistant.logbook.readings import earlier_readings
from assistant.model.duration import format_clock
from assistant.model.tables import Limits
from assistant.views import assets
from assistant.views.asking import move_words, verdicts
from assistant.views.briefing import briefing
from assistant.views.doubts import doubts_to_show
from assistant.views.handover import notes_if_short, notes_in_full, standing_lines
from assistant.views.notices import notices
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import headed
from assistant.views.readings import earlier_lines
from assistant.views.steps import step_view, work_so_far
from assistant.views.timeline import entry_text
from assistant.web.in_session import InSession, step_text
from assistant.web.rendering import redirect
from assistant.web.visit import Visit
from assistant.workflow.offers import (
    Move,
    has_worked_on,
    is_taken_up_by,
    moves,
    waits_for_work,
    weighty_undo,
)


class Control(NamedTuple):
    """A link to a form; or if it `records`, a button that needs none. A `key` may press it."""

    words: str
    address: str
    records: bool = False
    key: str = ""
    look: str = "plain"


def open_session(visit: Visit) -> Response:
    """Coming from a list or a label: what others have left is read before any check."""
    at = InSession(visit)
    if not waits_for_work(at.session):
        return redirect(at.link("report"))
    return redirect(at.link("" if is_taken_up_by(at.session, visit.technician) else "handover"))


def session_page(visit: Visit) -> Response:
    at = InSession(visit)
    if not visit.technician and at.session.can_be_followed:
        return redirect(at.link("handover"))
    return shown(at)


def shown(at: InSession, problem: str = "", status: int = 200) -> Response:
    session, step, diagnosis = at.session, at.in_hand, at.session.diagnosis
    plan = diagnosis.plan if step and diagnosis.strategy == "lookahead" else None
    check = step.target if step and step.kind == "check" else ""
    limits = session.tree.node(check).reading if check else None
    card = briefing(session, diagnosis, step, plan)
    warnings = list(takewhile(lambda line: line.tone == "warning", card.lines))
    notes, said = notes_in_full(session), _notices(at)
    return at.page(
        "session.html",
        tab="",
        status=status,
        problem=problem,
        card=card,
        warnings=warnings,
        lines=card.lines[len(warnings) :],
        earlier=_earlier(at, check, limits),
        picture=at.link("picture", check=check)
        if at.visit.site.shelf.picture(session.tree, check)
        else "",
        first=[line for line in said if line.tone != "quiet"],
        small_print=[line for line in said if line.tone == "quiet"],
        notes=notes,
        notes_in_brief=notes_if_short(notes),
        limits=limits,
        value=_value_typed(at, step),
        is_new_here=at.offers.work and not has_worked_on(session, at.visit.technician),
        record=at.link("record", step=step_text(step)) if step else "",
        answers=_answers(at, step),
        last=_last(at),
        timer=_timer(at) if at.offers.work else None,
        more=_more(at),
        steps=[(each.entry.id, step_view(session, each)) for each in reversed(session.steps)],
        so_far=work_so_far(session),
    )


def news(visit: Visit) -> Response:
    """For the script on a page that stays open."""
    at = InSession(visit)
    return JSONResponse({"news": list(map(asdict, at.news)), **_timer(at)})


def _timer(at: InSession) -> dict[str, object]:
    hours = at.controller.on_timer.hours
    return {"seconds": hours * 3600, "clock": format_clock(hours), "paused": at.session.paused}


def _notices(at: InSession) -> list[Paragraph]:
    session = at.session
    lines = notices(session)
    if not at.offers.work:
        return lines
    past = asset_record(at.visit.site.logbook, session.asset, session.id, brief=True)
    if all(step.known for step in session.steps):
        lines += assets.in_brief(past)
    else:
        lines += assets.asset_lines(AssetRecord(past.unrepaired))
    return lines + (standing_lines(session) if at.in_hand else [])


def _earlier(at: InSession, check: str, limits: Limits | None) -> list[Paragraph]:
    readings = earlier_readings(at.visit.site.logbook, at.session) if limits else {}
    return earlier_lines(readings.get(check, []))


def _value_typed(at: InSession, step: NextStep | None) -> str:
    """A reading that was not recorded comes back, but never under another check."""
    is_same = step and at.visit.asked("step") == step_text(step)
    return (at.visit.typed("value") or at.visit.asked("value")) if is_same else ""


def _answers(at: InSession, step: NextStep | None) -> list[Control]:
    session = at.session
    if at.offers.reopen:
        again = tr("Resume") if session.outcome == "deferred" else tr("Reopen")
        return [Control(tr("Home"), "/", look="primary"), Control(again, at.link("handover"))]
    answers = [each for move in moves(session, step) for each in _controls(at, move, step)]
    if at.offers.work and (doubts := doubts_to_show(session.diagnosis)):
        address = at.link("look-again", check=doubts[0].check)
        answers.append(Control(tr("Back to the doubt"), address, True, "b"))
    return answers


def _controls(at: InSession, move: Move, step: NextStep | None) -> list[Control]:
    words, about = move_words(move), step_text(step) if step else ""
    match move:
        case "ok" | "faulty":
            address = at.link("record", step=about, result=move)
            return [Control(words, address, True, move[0], move)]
        case "reading":
            return []  # Its box is on the card.
        case "skip":
            return [Control(words, at.form_link("skip", step=about), key="s")]
        case "repair" | "another-repair":
            address = at.form_link("repair" if step else "choose/repair", step=about)
            return [
                Control(words, address, key="r", look="primary" if move == "repair" else "plain")
            ]
        case "verify":
            return [
                Control(said, at.link("verify", verdict=verdict), True, look=verdict)
                for verdict, said in verdicts(at.session).items()
            ]
        case "defer":
            return [Control(words, at.form_link("close", outcome="deferred"))]
        case "recheck":
            return [Control(words, at.form_link("choose/recheck"), key="d")]
        case "close":
            return [Control(words, at.form_link("close"), key="c")]


def _last(at: InSession) -> tuple[str, list[Control]]:
    """What was last recorded, and how to take that back."""
    session, controls = at.session, []
    if at.offers.amend and session.standing[1:]:
        asks = weighty_undo(session, at.visit.technician) is not None
        address = at.form_link("undo") if asks else at.link("undo")
        controls.append(Control(tr("Undo"), address, not asks, "u"))
    if at.offers.redo:
        controls.append(Control(tr("Redo"), at.link("redo"), True))
    last = session.last_work
    author = "" if last.author == at.visit.technician else last.author
    return headed(author, entry_text(session, last)), controls


def _more(at: InSession) -> list[Control]:
    offers, link = at.offers, at.form_link
    more = [
        Control(tr("Note or photo"), link("note"), key="n"),
        Control(tr("Handover"), at.link("handover"), key="h"),
    ]
    if offers.review:
        more.append(Control(tr("Mark as reviewed"), at.link("review"), True))
    if offers.work:
        more += [
            Control(tr("Log a repair"), link("choose/repair")),
            Control(tr("Double-check a result"), link("choose/recheck")),
            Control(tr("Already known"), link("choose/known")),
            Control(tr("Find a check"), link("choose/check")),
        ]
        if offers.verify:
            more.append(Control(tr("Log the functional test"), link("verify"), key="v"))
        if offers.add_symptoms:
            more.append(Control(tr("More symptoms"), link("symptoms")))
        if not at.session.diagnosis.plans_job:
            looks_ahead = at.session.diagnosis.strategy == "lookahead"
            words = tr("Stop planning ahead") if looks_ahead else tr("Plan ahead")
            more.append(Control(words, at.link("look-ahead"), True))
        more += [
            Control(tr("Set the timer"), link("timer")),
            Control(tr_in("tab", "Report"), at.link("report")),
            Control(tr("Defer or close"), link("close"), key="c"),
        ]
    return more
