"""What every page of one session begins with: the session, what is in hand, and what is new."""

import re

from starlette.responses import Response

from assistant.actions.amending import UNDO
from assistant.actions.handing_over import waits_for_work
from assistant.actions.situation import Situation
from assistant.diagnosis.next_step import NextStep
from assistant.session.branches import unseen
from assistant.session.entries import Checked, Entry
from assistant.session.places import place_after, place_of
from assistant.session.session import Session
from assistant.session.steps import Step
from assistant.support import clock
from assistant.support.errors import NotFoundError, RefusedError
from assistant.support.language import tr, tr_in
from assistant.support.text import one_line
from assistant.views.advice.ranking import has_a_choice, shows_cut_sets
from assistant.views.jobs import job_title
from assistant.views.paragraph import Paragraph
from assistant.views.timeline import entry_text, news_lines
from assistant.web.links import session_link
from assistant.web.rendering import edition_of, page, redirect
from assistant.web.visit import Visit
from assistant.workflow.shared_sessions import sight_of

# The repair of a cause that was named out of reach, and so had no id yet.
JUST_FOUND = "found:"


def step_text(step: NextStep) -> str:
    return f"{step.kind}:{step.target}"


def step_named(session: Session, text: str) -> NextStep:
    """The reverse of `step_text`."""
    kind, _, name = text.partition(":")
    if kind == "verify":
        return NextStep("verify", session.tree.top)
    if text == JUST_FOUND and (found := session.counted_steps(Checked)):
        return NextStep("repair", found[-1].target)
    if kind == "repair" and name in session.tree.contents:
        return NextStep("repair", name)
    if name not in session.tree.steps:
        session.tree.require_check(name)
    return NextStep("check", name)


def take_text(session: Session, step: NextStep) -> str:
    """For an address. It counts the steps on that target, since Back may bring it up after one."""
    return f"{_times_done(session, step)}.{step_text(step)}"


def _times_done(session: Session, step: NextStep) -> int:
    return sum(each.target == step.target for each in session.steps)


def _taken(session: Session, text: str) -> NextStep | None:
    """The reverse of `take_text`; or None, once that step has been done."""
    if (counted := re.match(r"([0-9]{1,6})\.", text)) is None:
        return step_named(session, text)
    step = step_named(session, text[counted.end() :])
    return step if int(counted[1]) == _times_done(session, step) else None


def subject_in(visit: Visit, session: Session) -> NextStep | Step | None:
    """The reverse of `subject_query`."""
    if entry := visit.asked("entry"):
        for step in session.steps:
            if step.entry.id == entry:
                return step
        raise NotFoundError("step", entry, ())
    return step_named(session, text) if (text := visit.asked("step")) else None


def subject_query(subject: NextStep | Step) -> dict[str, str]:
    """A logged step goes by its entry, since a sync may renumber the steps."""
    return (
        {"entry": subject.entry.id} if isinstance(subject, Step) else {"step": step_text(subject)}
    )


def seen_in(text: str) -> list[str]:
    return text.split(",")


def seen_text(session: Session) -> str:
    return ",".join(session.heads)


class InSession:
    """In an address, `take` is a step that the person took in hand against the advice, and `seen`
    is the session as the page before showed it. `said` is a word about the last form, which holds
    while the session is `still` as it was: Back can bring that address up much later.
    """

    def __init__(self, visit: Visit, supposed: Session | None = None) -> None:
        """The page of a `supposed` session is held on a phone, which knows what it has seen."""
        self.visit, sessions = visit, visit.site.sessions
        self.session = (
            supposed or sessions.open(visit.path["session"], visit.technician or None).session
        )
        self.is_open, self.is_held = self.session.is_open, supposed is not None
        self.situation = Situation(self.session, visit.site.logbook, visit.technician)
        self.title, self.seen = job_title(self.session), "" if supposed else seen_text(self.session)
        is_taken = self.is_open and not supposed and visit.asked("take")
        self.taken = _taken(self.session, visit.asked("take")) if is_taken else None
        self.said = visit.asked("said") if visit.asked("still") == self.seen else ""

    @property
    def in_hand(self) -> NextStep | None:
        return (self.taken or self.session.diagnosis.advised_step) if self.is_open else None

    @property
    def missed(self) -> list[Entry]:
        seen = self.visit.typed("seen") or self.visit.asked("seen")
        return unseen(self.session.entries, seen_in(seen)) if seen else []

    @property
    def news(self) -> list[Paragraph]:
        return news_lines(self.session, self.missed)

    def to_the_news(self) -> Response:
        """In place of a form that was asked for by a page that is out of date. Back from a form
        that has been sent comes here too, so that it is not sent a second time.
        """
        return redirect(self.link(seen=self.visit.asked("seen")))

    def require_work(self) -> None:
        """Nobody should fill in a form that can only be refused."""
        if not self.is_open:
            raise RefusedError(tr("This session is not open."))

    def link(self, to: str = "", /, **query: object) -> str:
        """What is in hand stays so."""
        take = self.visit.asked("take") if self.taken else ""
        return session_link(self.session.id, to, **{"take": take, **query})

    def taking(self, step: NextStep) -> str:
        """The address at which it is in hand."""
        return self.link(take=take_text(self.session, step))

    def form_link(self, to: str, /, **query: object) -> str:
        """The form is then shown only if this page has missed nothing."""
        return self.link(to, seen=self.seen, **query)

    def tabs(self) -> dict[str, str]:
        tabs = {"": tr_in("tab", "Step")}
        if self.is_open and not self.session.has_no_tree and has_a_choice(self.session.diagnosis):
            tabs["ranking"] = tr_in("tab", "Ranking")
            if shows_cut_sets(self.session.diagnosis):
                tabs["cut-sets"] = tr("Cut sets")
        if not (self.session.stands_in or self.session.has_no_tree):
            tabs["diagram"] = tr_in("tab", "Diagram")
        return tabs if self.is_open else tabs | {"report": tr_in("tab", "Report")}

    def edition(self) -> str:
        """What is held for one edition is of no use for another, even at the same place."""
        session = self.session
        facts = session.id, session.asset, session.work_order, session.facts
        return edition_of(self.visit, *facts, session.started.tree_hash)

    def for_the_script(self) -> dict[str, object]:
        """All that it needs to go on from this page with no connection."""
        session, last = self.session, self.session.standing[-1]
        back = {
            "place": place_after(session.standing[:-1]),
            "words": entry_text(session, last),
            "entries": 1,
            "mustConfirm": UNDO.must_confirm(self.situation),
        }
        return {
            "id": session.id,
            "asset": one_line(session.asset),
            "title": self.title,
            "edition": self.edition(),
            "held": self.link("held") if waits_for_work(session) else "",
            "seen": ",".join(sight_of(session)),
            "place": place_of(session, self.taken),
            "backs": [back] if UNDO.offered(self.situation) else [],
            "seconds": session.on_timer(clock.now()).hours * 3600,
            "paused": session.paused or not self.is_open,
        }

    def page(
        self, template: str, /, tab: str | None = None, status: int = 200, **values: object
    ) -> Response:
        return page(self.visit, template, status=status, at=self, tab=tab, **values)
