"""The buttons and links on a session's page."""

from typing import NamedTuple

from assistant.actions import offers
from assistant.actions.amending import ADD_NOTE, REDO, UNDO, redone
from assistant.actions.checking import MEASURE, RECORD
from assistant.actions.handing_over import CLOSE, HANDOVER, PAUSE, RESUME
from assistant.actions.offers import Offer, offer
from assistant.actions.situation import Situation
from assistant.session.entries import Entry
from assistant.support.language import tr, tr_in
from assistant.support.text import name_key
from assistant.views.phrases import headed
from assistant.views.timeline import entry_text
from assistant.web.in_session import InSession, step_text


class Control(NamedTuple):
    """A link to a form; or if it `records`, a button that needs none. A `key` may press it."""

    words: str
    address: str
    records: bool = False
    key: str = ""
    look: str = "plain"


class Controls:
    def __init__(self, page: InSession) -> None:
        self._page, self._at = page, page.situation.about(page.in_hand)

    def answers(self) -> list[Control]:
        home = [] if self._at.is_open else [Control(tr("Home"), "/", look="primary")]
        return home + [each for one in offers.answers(self._at) for each in self._answering(one)]

    def _answering(self, offered: Offer) -> list[Control]:
        action, at = offered.action, self._at
        if action is MEASURE:  # Its box is on the card.
            return []
        if action is RECORD:  # Its form is the card's.
            return [Control(offered.words, "", True, offered.key, offered.given["result"])]
        control = self._control(offered, at)
        form = None if control.records or action.pick else action.form(at.giving(offered.given))
        if form and (asked := form.question) and len(form.fields) == 1:
            link = self._page.link
            return [
                Control(a.words, link(action.name, **{asked.name: a.value}), True, look=a.value)
                for a in asked.answers
            ]
        return [control]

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

    def note(self) -> Control:
        return self._control(offer(ADD_NOTE, self._at), self._at)

    def timer(self) -> Control | None:
        at = self._at
        return next(
            (self._control(offer(a, at), at) for a in (PAUSE, RESUME) if a.offered(at)), None
        )

    def more(self) -> list[Control]:
        """Those that end the job come last, away from the rest."""
        at, page = self._at.about(None), self._page
        listed = offers.listed(at)
        controls = [self._control(each, at) for each in listed if each.action is not CLOSE]
        if at.is_open:
            controls.append(Control(tr("Find a check"), page.form_link("choose/check")))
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
