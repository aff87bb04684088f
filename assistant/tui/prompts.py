"""What the session screen adds to a briefing: the buttons that answer it, and any tip."""

from collections.abc import Mapping

from assistant.diagnosis.next_step import NextStep
from assistant.language import tr, tr_in
from assistant.logbook.readings import PastReading
from assistant.session.session import Session
from assistant.tui.outlook import Outlook
from assistant.tui.widgets.card import Answer
from assistant.views.doubts import doubts_to_show
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import sentences
from assistant.views.readings import earlier_lines
from assistant.views.reasons import tip
from assistant.workflow.offers import Offers


def prompts(
    outlook: Outlook, in_hand: NextStep | None, readings: Mapping[str, list[PastReading]]
) -> list[Paragraph]:
    if in_hand is None or in_hand.kind != "check":
        return []
    lines = earlier_lines(readings.get(in_hand.target, []))
    if outlook.provisional:
        waiting = tr("Still looking ahead; this is the advice by importance.")
        lines.append(Paragraph("", waiting, "warning"))
    elif advice := tip(outlook.diagnosis, outlook.plan):
        lines.append(
            Paragraph(tr("Tip"), sentences(advice, tr("Press l to look ahead.")), "warning")
        )
    return lines


def answers(
    session: Session, offers: Offers, outlook: Outlook, in_hand: NextStep | None
) -> list[Answer]:
    home = Answer("Esc", tr("Home"), "back")
    if not session.can_be_followed:
        return [home]
    if session.ending:
        again = tr("Resume") if session.outcome == "deferred" else tr("Reopen")
        return [home, Answer("w", tr("Write the report"), "report"), Answer("R", again, "reopen")]
    doubt = Answer("b", tr("Back to the doubt"), "look_again", "warning")
    own = _for_a_step(session, in_hand) if in_hand else _for_a_verdict(session, offers)
    return [*own, doubt] if doubts_to_show(outlook.diagnosis) else own


def _for_a_step(session: Session, step: NextStep) -> list[Answer]:
    skip = Answer("s", tr("Skip"), "skip")
    if step.kind == "verify":
        return [_verify()]
    if step.kind == "repair":
        is_put_off = step.target in session.diagnosis.evidence.put_off
        return [_repair(), Answer("D", tr("Defer"), "close('deferred')") if is_put_off else skip]
    results = [
        Answer("o", tr("OK"), "record('ok')", "success"),
        Answer("f", tr("Faulty"), "record('faulty')", "error"),
        skip,
    ]
    if session.tree.node(step.target).reading:
        results.append(Answer("0-9", tr("Type the reading"), "measure('')", "primary"))
    return results


def _for_a_verdict(session: Session, offers: Offers) -> list[Answer]:
    if session.status == "verifying":
        return [_verify(), Answer("r", tr("Log another repair"), "repair")]
    if offers.suggest_repair:
        return [_repair()]
    return [
        Answer("d", tr("Double-check a result"), "recheck"),
        Answer("c", tr_in("a session", "Close"), "close"),
    ]


def _repair() -> Answer:
    return Answer("r", tr("Log the repair"), "repair", "primary")


def _verify() -> Answer:
    return Answer("v", tr("Log the functional test"), "verify", "primary")
