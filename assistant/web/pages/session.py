"""A session's own page: the step in hand, what answers it, and what has been done."""

from dataclasses import asdict
from itertools import takewhile
from typing import get_args
from zlib import crc32

from starlette.responses import JSONResponse, Response

from assistant.actions.amending import EDIT
from assistant.actions.checking import earlier_readings_of
from assistant.actions.handing_over import has_worked_on, is_taken_up_by, waits_for_work
from assistant.assets.waiting import AssetRecord, asset_record, unfixed_jobs
from assistant.diagnosis.next_step import NextStep
from assistant.model.duration import format_clock
from assistant.support import clock
from assistant.views import assets
from assistant.views.advice.briefing import briefing
from assistant.views.handover import notes_if_short, notes_in_full, standing_lines
from assistant.views.notices import notices, opening_lines
from assistant.views.paragraph import Paragraph
from assistant.views.steps import step_view, work_so_far
from assistant.web.in_session import InSession, step_text
from assistant.web.pages.session_controls import Controls
from assistant.web.rendering import redirect
from assistant.web.visit import Visit
from assistant.workflow.questions import Topic, warning_of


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
    situation = at.situation.about(step)
    check = situation.check or ""
    limits = session.tree.node(check).limits if check else None
    card = briefing(session, diagnosis, step)
    warnings = list(takewhile(lambda line: line.tone == "warning", card.lines))
    has_picture = at.visit.site.library.picture(session.tree, check) is not None
    asset = session.asset if at.is_open else ""
    past = asset_record(at.visit.site.logbook, asset, session.id, brief=True)
    notes, said = notes_in_full(session), _notices(at, past)
    return at.page(
        "session.html",
        tab="",
        status=status,
        problem=problem,
        warning=next((warning_of(topic) for topic in get_args(Topic) if topic == at.said), ""),
        card=card,
        warnings=warnings,
        lines=card.lines[len(warnings) :],
        earlier=earlier_readings_of(situation),
        picture=at.link("picture", check=check) if has_picture else "",
        first=[line for line in said if line.tone != "quiet"],
        small_print=[line for line in said if line.tone == "quiet"],
        left=_mark_of(past) if asset else "",
        notes=notes,
        notes_in_brief=notes_if_short(notes),
        limits=limits,
        value=_value_typed(at, step),
        is_new_here=at.is_open and not has_worked_on(session, at.visit.technician),
        record=at.link("record", step=step_text(step)) if step and check else "",
        controls=Controls(at),
        can_edit=EDIT.offered(situation),
        timer=_timer(at) if at.is_open else None,
        steps=[(each.entry.id, step_view(session, each)) for each in reversed(session.steps)],
        so_far=work_so_far(session),
    )


def news(visit: Visit) -> Response:
    """For the script on a page that stays open."""
    at = InSession(visit)
    lines, others = at.news, unfixed_jobs(visit.site.logbook, at.session.asset, at.session.id)
    if visit.asked("left") not in ("", _mark_of(others)):
        lines += assets.left_in_brief(others)
    return JSONResponse({"news": list(map(asdict, lines)), **_timer(at)})


def _mark_of(record: AssetRecord) -> str:
    """It changes with what other jobs on the asset have left."""
    return f"{crc32(repr(assets.what_is_left(record)).encode()):x}"


def _timer(at: InSession) -> dict[str, object]:
    hours = at.session.on_timer(clock.now()).hours
    return {"seconds": hours * 3600, "clock": format_clock(hours), "paused": at.session.paused}


def _notices(at: InSession, past: AssetRecord) -> list[Paragraph]:
    session = at.session
    lines = notices(session) + opening_lines(session)
    if not at.is_open:
        return lines
    lines += assets.beside_the_work(session, past)
    return lines + (standing_lines(session) if at.in_hand else [])


def _value_typed(at: InSession, step: NextStep | None) -> str:
    """A reading that was not recorded comes back, but never under another check."""
    is_same = step and at.visit.asked("step") == step_text(step)
    return (at.visit.typed("value") or at.visit.asked("value")) if is_same else ""
