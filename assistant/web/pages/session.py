"""A session's own page: the step in hand, what answers it, and what has been done."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, get_args
from zlib import crc32

from starlette.responses import JSONResponse, Response

from assistant.actions.amending import EDIT
from assistant.actions.checking import RECORD
from assistant.actions.handing_over import (
    has_worked_on,
    is_taken_up_by,
    waits_for_work,
)
from assistant.assets.waiting import AssetRecord, asset_record, unfixed_jobs
from assistant.diagnosis.next_step import NextStep
from assistant.insights.past_jobs.in_session import fixes_in, precedents_in
from assistant.library.suggestions import unlisted_finds
from assistant.model.duration import format_clock
from assistant.model.pictures import page_in
from assistant.support import clock
from assistant.views import assets
from assistant.views.handover import notes_if_short, notes_in_full
from assistant.views.jobs import complaint_lines
from assistant.views.like_jobs import other_finds, shows_fixes
from assistant.views.notices import notices, opening_lines
from assistant.views.paragraph import Paragraph
from assistant.views.steps import step_view, work_so_far
from assistant.web.in_session import InSession, step_text
from assistant.web.pages.card import card_values
from assistant.web.rendering import redirect
from assistant.web.unrecorded import typed_before
from assistant.web.visit import Visit
from assistant.workflow.questions import Topic, warning_of

if TYPE_CHECKING:
    from assistant.insights.past_jobs.fixes import Fix


def open_session(visit: Visit) -> Response:
    """Coming from a list or a label: what others have left is read before any check."""
    at = InSession(visit)
    if not waits_for_work(at.session):
        return redirect(at.link("report"))
    return redirect(at.link()) if is_taken_up_by(at.session, visit.technician) else _to_handover(at)


def _to_handover(at: InSession) -> Response:
    """Whoever then decides against the job must not land on its buttons."""
    return redirect(at.link("handover", back="/"))


def session_page(visit: Visit) -> Response:
    at = InSession(visit)
    if not visit.technician and at.session.can_be_followed:
        return _to_handover(at)
    return shown(at)


def shown(at: InSession, problem: str = "", status: int = 200) -> Response:
    session, step = at.session, at.in_hand
    precedents = precedents_in(at.visit.site.logbook, session)
    situation = at.situation.about(step)._replace(precedents=precedents)
    fixes = fixes_in(at.visit.site.logbook, session) if shows_fixes(session) else []
    card = (
        card_values(at, situation, fixes) | _picture(at, step) | {"value": _value_typed(at, step)}
    )
    asset = session.asset if at.is_open else ""
    past = asset_record(at.visit.site.logbook, asset, session.id, brief=True)
    notes, said = notes_in_full(session), _notices(at, past, fixes)
    return at.page(
        "session.html",
        "",
        status,
        **card,
        problem=problem,
        warning=next((warning_of(topic) for topic in get_args(Topic) if topic == at.said), ""),
        first=[line for line in said if line.tone != "quiet"],
        small_print=[line for line in said if line.tone == "quiet"],
        left=_mark_of(past) if asset else "",
        notes=notes,
        notes_in_brief=notes_if_short(notes),
        is_new_here=at.is_open and not has_worked_on(session, at.visit.technician),
        can_edit=EDIT.offered(situation),
        timer=_timer(at) if at.is_open else None,
        steps=[(each.entry.id, step_view(session, each)) for each in reversed(session.steps)],
        so_far=work_so_far(session),
    )


def _picture(at: InSession, step: NextStep | None) -> dict[str, object]:
    """A manual's page is only linked to, and is of use for a repair too."""
    tree, target = at.session.tree_as_started, step.target if step else ""
    page = page_in(tree.picture_of(target))[1]
    is_wanted = step and (page or step.kind == "check")
    has_one = is_wanted and at.visit.site.picture(tree, target)
    return {"picture": at.link("picture", check=target) if has_one else "", "manual_page": page}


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


def _notices(at: InSession, past: AssetRecord, fixes: Sequence["Fix"]) -> list[Paragraph]:
    session = at.session
    lines = ([] if at.visit.site.is_trial else notices(session)) + opening_lines(session)
    if not at.is_open:
        return lines
    lines += complaint_lines(session) if at.in_hand and not session.has_begun else []
    lines += assets.beside_the_work(session, past)
    return lines + other_finds(session, unlisted_finds(at.visit.site.logbook, session), fixes)


def _value_typed(at: InSession, step: NextStep | None) -> str:
    """A reading that was not recorded comes back, but never under another check."""
    if step is None:
        return ""
    visit, named = at.visit, step_text(step)
    typed = (visit.typed("value") or visit.asked("value")) if visit.asked("step") == named else ""
    return typed or dict(typed_before(visit, RECORD.name, named)).get("value", "")
