"""The lines that the session screen adds to a briefing: which key to press, and any tip."""

from collections.abc import Mapping

from assistant.diagnosis.next_step import NextStep
from assistant.logbook.readings import PastReading
from assistant.session.session import Session
from assistant.tui.outlook import Outlook
from assistant.views.doubts import doubts_to_show
from assistant.views.paragraph import Paragraph
from assistant.views.readings import earlier_lines
from assistant.views.reasons import tip

_AT_A_VERDICT = {
    "cause_found": "Press r to log the repair.",
    "verifying": "Test it, then press v. Press r to log another repair first.",
    "no_fault_found": (
        "Press d to double-check a result. Press c to log another cause, to close as no fault "
        "found, or to escalate."
    ),
    "closed": "Esc goes to the home screen. Press w to write the report, or R to reopen.",
}
_AT_A_STEP = {
    "repair": "Do it, then press r to log it. Press s if it cannot be done now.",
    "verify": "Test the equipment, then press v.",
}


def prompts(
    session: Session,
    outlook: Outlook,
    in_hand: NextStep | None,
    readings: Mapping[str, list[PastReading]],
) -> list[Paragraph]:
    if not session.can_be_followed:
        return [_next("Esc goes to the home screen.")]
    has_doubts = session.advises and doubts_to_show(outlook.diagnosis)
    doubt = "Press b to go back to the first doubt." if has_doubts else ""
    if in_hand is None:
        return [_next(doubt, _AT_A_VERDICT.get(session.status, "Press c to close the session."))]
    if in_hand.kind == "repair" and in_hand.target in outlook.diagnosis.evidence.put_off:
        return [_next("Press r once it is done, or c to defer the session.", doubt)]
    if in_hand.kind != "check":
        return [_next(_AT_A_STEP[in_hand.kind], doubt)]
    lines = [_next(doubt)] if doubt else []
    if session.tree.node(in_hand.target).reading:
        earlier = earlier_lines(readings.get(in_hand.target, []))
        lines = [*earlier, _next("Type the reading, or press o or f.", doubt)]
    if outlook.provisional:
        waiting = "Still looking ahead; this is the advice by importance."
        return [*lines, Paragraph("", waiting, "warning")]
    if advice := tip(outlook.diagnosis, outlook.plan):
        return [*lines, Paragraph("Tip", f"{advice} Press l to look ahead.", "warning")]
    return lines


def _next(*sentences: str) -> Paragraph:
    return Paragraph("Next", " ".join(filter(None, sentences)), "quiet")
