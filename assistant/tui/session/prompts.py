"""What the session screen adds to a briefing: the buttons that answer it, and any tip."""

from collections.abc import Mapping

from assistant.assets.readings import PastReading
from assistant.diagnosis.next_step import NextStep
from assistant.session.session import Session
from assistant.support.language import tr
from assistant.tui.session.outlook import Outlook
from assistant.tui.widgets.card import Answer
from assistant.views.advice.doubts import doubts_to_show
from assistant.views.advice.reasons import tip
from assistant.views.asking import move_words
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import sentences
from assistant.views.readings import earlier_lines
from assistant.workflow.offers import Move, moves

_KEYS: dict[Move, Answer] = {
    "ok": Answer("o", "", "record('ok')", "success"),
    "faulty": Answer("f", "", "record('faulty')", "error"),
    "checked-ok": Answer("o", "", "record('ok')"),
    "checked-faulty": Answer("f", "", "record('faulty')"),
    "other-cause": Answer("C", "", "close('other-cause')", "primary"),
    "reading": Answer("0-9", "", "measure('')", "primary"),
    "skip": Answer("s", "", "skip"),
    "repair": Answer("r", "", "repair", "primary"),
    "another-repair": Answer("r", "", "repair"),
    "verify": Answer("v", "", "verify", "primary"),
    "defer": Answer("D", "", "close('deferred')"),
    "recheck": Answer("d", "", "recheck"),
    "close": Answer("c", "", "close"),
}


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


def answers(session: Session, outlook: Outlook, in_hand: NextStep | None) -> list[Answer]:
    home = Answer("Esc", tr("Home"), "back")
    if not session.can_be_followed:
        return [home]
    if session.ending:
        again = tr("Resume") if session.outcome == "deferred" else tr("Reopen")
        return [home, Answer("w", tr("Write the report"), "report"), Answer("R", again, "reopen")]
    doubt = Answer("b", tr("Back to the doubt"), "look_again", "warning")
    own = list(map(_answer, moves(session, in_hand)))
    return [*own, doubt] if doubts_to_show(outlook.diagnosis) else own


def _answer(move: Move) -> Answer:
    return _KEYS[move]._replace(words=move_words(move))
