"""What a phone holds for every job: plain forms, and cards for past the held steps."""

from starlette.responses import Response

from assistant.actions.action import Action
from assistant.actions.amending import ADD_NOTE, ATTACH
from assistant.actions.checking import KNOWN, RECORD, SKIP, SYMPTOMS
from assistant.actions.handing_over import CLOSE, HANDOVER, PAUSE, REOPEN, RESUME, SET_TIMER, WAIT
from assistant.actions.offers import ACTIONS, offer
from assistant.actions.repairing import REPAIR, VERIFY
from assistant.actions.suggesting import ADD_CAUSE
from assistant.diagnosis.next_step import NextStep
from assistant.model.validation import no_tree
from assistant.support.language import tr
from assistant.views.advice.briefing import Briefing
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import word
from assistant.web.in_session import JUST_FOUND, InSession
from assistant.web.offline.packing import Packer
from assistant.web.pages.card import card_values
from assistant.web.pages.controls import Control, Controls
from assistant.web.rendering import KEEP, edition_of, page, static_links
from assistant.web.visit import Visit
from assistant.workflow.controller import new_session, with_intents
from assistant.workflow.intents import AddCause, Repair

_ALWAYS_HELD = (ADD_NOTE, ADD_CAUSE, WAIT, CLOSE)
# Where an answer leads that has no held step after it. Any other leads to `unknown`.
_LEADS_TO = [
    (ADD_CAUSE, {}, "named"),
    (REPAIR, {}, "repaired"),
    (VERIFY, {"verdict": "fixed"}, "ended"),
    (CLOSE, {"outcome": "deferred"}, "deferred"),
    (CLOSE, {}, "ended"),
    (WAIT, {}, "deferred"),
]
# One Undo takes any of these back.
_OF_ONE_ENTRY = (ADD_NOTE, ATTACH, RECORD, SKIP, KNOWN, ADD_CAUSE, REPAIR, VERIFY, CLOSE, WAIT)
_TIMER = {PAUSE: "stops", RESUME: "runs", HANDOVER: "runs", REOPEN: "runs", SET_TIMER: "set"}


def shell_page(visit: Visit) -> Response:
    """Its addresses are of a job that is only supposed. The script puts in the real one's id."""
    blank = InSession(visit, new_session(no_tree(), visit.technician, request="shell"))
    done = _done()
    offline = {
        "files": static_links(),
        "actions": {name: _effects(action, done) for name, action in ACTIONS.items()},
        "leadsTo": [(action.name, given, place) for action, given, place in _LEADS_TO],
        **_beyond(visit, blank),
    }
    listed = (each for each in _ALWAYS_HELD if each.is_listed)
    more = [(offer(each, blank.situation).words, blank.link(each.name)) for each in listed]
    response = page(
        visit, "offline/shell.html", offline=offline, session=blank.link(), more=more, now=""
    )
    response.headers.update(KEEP if visit.asked("edition") == edition_of(visit) else {})
    return response


def reached(visit: Visit) -> Response:
    """The script asks for it to learn that it has a connection, and what the time is."""
    return Response(status_code=204)


def _effects(action: Action, done: dict[Action, str]) -> dict[str, object]:
    return {
        "done": done.get(action, ""),
        "keepsStep": action.keeps_step,
        "timer": _TIMER.get(action, ""),
        "entries": int(action in _OF_ONE_ENTRY),
    }


def _done() -> dict[Action, str]:
    """For a list of entries, where a form's title would read as something still to do."""
    return {
        REPAIR: tr("Repaired"),
        SKIP: word("skip"),
        ADD_CAUSE: word("faulty"),
        SYMPTOMS: tr("Symptoms"),
        ADD_NOTE: tr("Note"),
        WAIT: tr("Waiting for"),
        CLOSE: tr("Outcome"),
        PAUSE: tr("Paused"),
        **dict.fromkeys((RESUME, HANDOVER, REOPEN), tr("Resumed")),
    }


def _beyond(visit: Visit, blank: InSession) -> dict[str, object]:
    """The cards that need no tree, and the forms that suit any step."""
    packer, cause = Packer(visit), tr("the cause that you named")
    named = InSession(visit, with_intents(blank.session, [AddCause(cause)]))
    repaired = InSession(visit, with_intents(named.session, [Repair(cause)]))
    repairing = named.situation.about(NextStep("repair", cause))
    forms = {f"{each.name} ": packer.form(blank, each, blank.situation) for each in _ALWAYS_HELD}
    forms[f"{REPAIR.name} {JUST_FOUND}"] = packer.form(named, REPAIR, repairing, JUST_FOUND)
    repair = Control(tr("Log the repair"), named.link(REPAIR.name, step=JUST_FOUND), look="primary")

    def add(place: str, card: Briefing, answers: list[Control]) -> None:
        values = card_values(blank, blank.situation, ()) | {"card": card, "lines": card.lines}
        packer.add_step(
            place,
            blank,
            values | {"answers": answers},
            {},
            {"isOpen": place not in ("ended", "deferred")},
        )

    on_your_own = tr(
        "Advice goes on when there is a connection. Until then you can take notes, undo, log a "
        "cause that you find, or end the job."
    )
    lines = [Paragraph("", on_your_own)]
    add(
        "unknown",
        Briefing(tr("No connection"), tr("The held steps end here"), "", lines, "warning"),
        [],
    )
    add("named", Briefing(tr("Cause found"), tr("Repair what you found"), "", [], "good"), [repair])
    verify = Briefing(
        tr("Verify the repair"), tr("Does the equipment work now?"), "", [], "warning"
    )
    add("repaired", verify, _verdicts(repaired))
    home = Control(tr("Home"), "/", look="primary")
    add(
        "ended",
        Briefing(tr("Not saved yet"), tr("You have ended the job"), "", [], "quiet"),
        [home],
    )
    waits = tr("The job waits to be resumed")
    add("deferred", Briefing(tr("Not saved yet"), waits, "", [], "warning"), [home])
    return {"beyond": packer.slice(), "forms": forms}


def _verdicts(page: InSession) -> list[Control]:
    return [control for control in Controls(page, page.situation).answers() if control.records]
