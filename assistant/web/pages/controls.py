"""The buttons of a session's page, made from what the actions offer."""

from typing import NamedTuple

from assistant.actions import offers
from assistant.actions.action import with_a_tree
from assistant.actions.amending import ADD_NOTE, REDO, REVIEW, UNDO, redone
from assistant.actions.checking import MEASURE, RECORD
from assistant.actions.handing_over import (
    CLOSE,
    HANDOVER,
    PAUSE,
    RESUME,
)
from assistant.actions.offers import Offer, offer
from assistant.actions.situation import Situation
from assistant.insights.past_jobs.in_session import words_to_go_by
from assistant.session.entries import Entry
from assistant.support.language import tr, tr_in
from assistant.support.text import name_key
from assistant.views.phrases import headed
from assistant.views.timeline import entry_text
from assistant.web.in_session import InSession, step_text


class Control(NamedTuple):
    """A link to a form; or if it `records`, a button that needs none. A `key` may press it.

    One with a `result` sends that with the card's own form.
    """

    words: str
    address: str
    records: bool = False
    key: str = ""
    look: str = "plain"
    result: str = ""


class Controls:
    def __init__(self, page: InSession, at: Situation) -> None:
        self._page, self._at = page, at

    def answers(self) -> list[Control]:
        home = [] if self._at.is_open else [Control(tr("Home"), "/", look="primary")]
        controls = [each for one in offers.answers(self._at) for each in self._answering(one)]
        return home + (self._ways_out(controls) if self._is_at_a_dead_end else controls)

    @property
    def _is_at_a_dead_end(self) -> bool:
        is_stuck = self._at.session.status in ("no_fault_found", "blocked")
        return is_stuck and self._at.is_open and not self._at.in_hand

    def _ways_out(self, controls: list[Control]) -> list[Control]:
        """They are all that is left to do, so all are large. A doubt stands out, if none does."""
        best = min(controls, key=lambda each: (each.look != "primary", not each.records))
        return [each._replace(look="primary" if each is best else "way-out") for each in controls]

    def _answering(self, offered: Offer) -> list[Control]:
        action, at = offered.action, self._at
        if action is MEASURE:  # Its box is on the card.
            return []
        if action is RECORD:  # Its form is the card's.
            result = offered.given["result"]
            look = result if at.check else "answer" if offered.look == "answer" else "aside"
            key = offered.key if action.takes_key(offered.key, at) else ""
            return [Control(offered.words, "", True, key, look, result)]
        is_a_question = any(each.answers for each in action.parameters)
        form = action.form(at.giving(offered.given)) if is_a_question else None
        if form and (asked := form.question) and len(form.fields) == 1:  # It needs no page.
            link = self._page.link
            return [
                Control(a.words, link(action.name, **{asked.name: a.value}), True, look=a.value)
                for a in asked.answers
            ]
        return [self._control(offered, at)]

    def ways_back(self) -> list[tuple[str, Control]]:
        """Undo and Redo, each with the entry that it would take back."""
        at = self._at
        entries = {UNDO: at.session.standing[-1], REDO: redone(at)}
        return [
            (self._said(entry), self._control(offer(action, at), at))
            for action, entry in entries.items()
            if entry and action.offered(at)
        ]

    def _said(self, entry: Entry) -> str:
        is_theirs = name_key(entry.author) == name_key(self._at.technician)
        return headed("" if is_theirs else entry.author, entry_text(self._at.session, entry))

    def review(self) -> list[Control]:
        at = self._at
        return [self._control(offer(REVIEW, at), at)] if REVIEW.offered(at) else []

    def note(self) -> Control:
        control = self._control(offer(ADD_NOTE, self._at), self._at)
        is_taken = RECORD.takes_key(control.key, self._at)
        return control._replace(key=ADD_NOTE.keys[-1].key) if is_taken else control

    def timer(self) -> Control | None:
        at = self._at
        return next(
            (self._control(offer(a, at), at) for a in (PAUSE, RESUME) if a.offered(at)), None
        )

    def more(self) -> list[Control]:
        """Those that end the job come last, away from the rest."""
        at, page = self._at.about(None), self._page
        listed = offers.listed(at)
        controls = [
            self._control(each, at) for each in listed if each.action not in (CLOSE, REVIEW)
        ]
        if with_a_tree(at):
            controls.append(Control(tr("Find a check"), page.form_link("choose/check")))
        if at.is_open and words_to_go_by(at.session):
            controls.append(Control(tr("Fixed before"), page.link("fixes")))
        if at.is_open:
            controls.append(Control(tr_in("tab", "Report"), page.link("report")))
        return controls + [self._control(each, at) for each in listed if each.action is CLOSE]

    def _control(self, offered: Offer, at: Situation) -> Control:
        action, page = offered.action, self._page
        look = "primary" if offered.look == "primary" else "plain"
        control = Control(offered.words, page.link(action.name), False, offered.key, look)
        if action is HANDOVER:  # It is worth reading however much is new.
            return control
        if not action.asks(at):
            return control._replace(records=True)
        if action.must_pick(at):
            return control._replace(address=page.form_link(f"choose/{action.name}"))
        about = step_text(at.in_hand) if at.in_hand and action.takes_step_in_hand(at) else ""
        return control._replace(address=page.form_link(action.name, step=about, **offered.given))
