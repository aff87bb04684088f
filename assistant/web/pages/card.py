"""The step in hand with its answers, as `card.html` draws it: on a session's page, or held."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from typing import TYPE_CHECKING

from assistant.actions.checking import RECORD, earlier_readings_of
from assistant.actions.situation import Situation
from assistant.views.advice.briefing import briefing
from assistant.views.handover import standing_lines
from assistant.views.jobs import fact_lines
from assistant.web.in_session import InSession, step_text
from assistant.web.pages.controls import Controls

if TYPE_CHECKING:
    from assistant.insights.past_jobs.fixes import Fix


def card_values(page: InSession, at: Situation, fixes: Sequence["Fix"]) -> dict[str, object]:
    session, step = at.session, at.in_hand
    card = briefing(session, session.diagnosis, step, fixes=fixes, past=at.precedents)
    if page.is_held:  # Nobody knows yet how long the work took, and no list can be opened.
        untold = fact_lines(session) if session.ending else []
        lines = [replace(line, opens=None) for line in card.lines if line not in untold]
        card = replace(card, lines=lines, facts=card.facts if step else "")
    warnings = list(takewhile(lambda line: line.tone == "warning", card.lines))
    controls = Controls(page, at)
    return {
        "standing": standing_lines(session) if step else [],
        "card": card,
        "warnings": warnings,
        "lines": card.lines[len(warnings) :],
        "earlier": earlier_readings_of(at),
        "limits": at.limits,
        "record": page.link("record", step=step_text(step)) if step and RECORD.offered(at) else "",
        "controls": controls,
        "answers": controls.answers(),
        "picture": "",
        "value": "",
    }
