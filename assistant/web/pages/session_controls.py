"""The buttons and links on a session's page."""

from typing import NamedTuple

from assistant.diagnosis.next_step import NextStep
from assistant.session.entries import Entry
from assistant.support.language import tr, tr_in
from assistant.views.advice.doubts import doubts_to_show
from assistant.views.asking import move_words, verdicts
from assistant.views.phrases import headed
from assistant.views.timeline import entry_text
from assistant.web.in_session import InSession, step_text
from assistant.workflow.offers import Move, moves, redoable, weighty_undo


class Control(NamedTuple):
    """A link to a form; or if it `records`, a button that needs none. A `key` may press it."""

    words: str
    address: str
    records: bool = False
    key: str = ""
    look: str = "plain"


def answers(at: InSession, step: NextStep | None) -> list[Control]:
    session = at.session
    if at.offers.reopen:
        again = tr("Resume") if session.outcome == "deferred" else tr("Reopen")
        return [Control(tr("Home"), "/", look="primary"), Control(again, at.link("handover"))]
    own = [each for move in moves(session, step) for each in _controls(at, move, step)]
    if at.offers.work and (doubts := doubts_to_show(session.diagnosis)):
        address = at.link("look-again", check=doubts[0].check)
        own.append(Control(tr("Back to the doubt"), address, True, "b"))
    return own


def _controls(at: InSession, move: Move, step: NextStep | None) -> list[Control]:
    words, about = move_words(move), step_text(step) if step else ""
    match move:
        case "ok" | "faulty" | "checked-ok" | "checked-faulty":
            result = move.removeprefix("checked-")
            return [Control(words, "", True, result[0], result)]  # Their form is the card's.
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
        case "other-cause":
            return [Control(words, at.form_link("close", outcome=move), look="primary")]
        case "recheck":
            return [Control(words, at.form_link("choose/recheck"), key="d")]
        case "close":
            return [Control(words, at.form_link("close"), key="c")]


def ways_back(at: InSession) -> list[tuple[str, Control]]:
    """Undo and Redo, each with the entry that it would take back."""
    session, technician, ways = at.session, at.visit.technician, []

    def said(entry: Entry) -> str:
        return headed(
            "" if entry.author == technician else entry.author, entry_text(session, entry)
        )

    if at.offers.amend and session.standing[1:]:
        asks = weighty_undo(session, technician) is not None
        address = at.form_link("undo") if asks else at.link("undo")
        ways.append((said(session.standing[-1]), Control(tr("Undo"), address, not asks, "u")))
    if withdrawal := redoable(session):
        ways.append((said(withdrawal), Control(tr("Redo"), at.link("redo"), True)))
    return ways


def other_actions(at: InSession) -> list[Control]:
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
