"""Sessions for a front end that serves many people, and holds nobody's screen.

What it is sent may be a repeat, or may answer a page that is long out of date. So each `Request`
has a name, from which its entries take their ids, and says what its sender had seen. The entries
alone then tell a repeat, even after a restart.

A request is late if it was made out of reach. It then continues the session as its sender saw it,
so that beside a colleague's work it is a branch, as that of another laptop would be.
"""

import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from weakref import WeakValueDictionary

from assistant.logbook.store import Logbook, StaleError
from assistant.session.branches import as_seen, unseen
from assistant.session.entries import Entry, entry_id
from assistant.session.fields import Timing
from assistant.session.fold import fold
from assistant.session.session import Session
from assistant.support import clock
from assistant.support.errors import NotFoundError, RefusedError
from assistant.support.language import tr
from assistant.support.recent import Recent
from assistant.workflow.controller import Change, Controller, Refusal, Reply
from assistant.workflow.intents import Intent
from assistant.workflow.questions import TimeQuestion

_MOST_KEPT = 200
_RETRIES = 50
# It goes in a header, so there is no room for all of a long job's.
_TIMER_ENTRIES_NAMED = 12


@dataclass(frozen=True)
class Request:
    """`seen` are the session's `heads` as its sender was shown it. `intents` says what is meant, in
    the session as it is now. `answer` gives a time, if its sender has been asked about that.
    """

    name: str
    seen: Sequence[str]
    intents: Callable[[Session], Sequence[Intent]]
    answer: Callable[[TimeQuestion], Timing | None] = lambda question: None


@dataclass(frozen=True)
class Repeated:
    """It was carried out when it first came."""

    session: Session


@dataclass(frozen=True)
class Overtaken:
    """Nothing was changed, because of work that its sender had not seen."""

    session: Session


@dataclass(frozen=True)
class Delivered:
    """A late request is in the logbook. `seen` is for its sender's next one."""

    session: Session
    seen: Sequence[str]
    warning: str = ""


Outcome = Reply | Repeated | Overtaken


def sight_of(session: Session) -> list[str]:
    """What a late request must say that it had seen."""
    timed = [entry.id for entry in session.entries if not entry.is_work]
    return [*session.heads, *timed[-_TIMER_ENTRIES_NAMED:]]


def sight_after(request: str, session: Session, seen: Sequence[str] = ()) -> list[str]:
    """That of a request's sender, however the session has gone on since it was carried out."""
    return sight_of(_branch(session, [*seen, *(entry.id for entry in _made_by(request, session))]))


class SharedSessions:
    """Any thread may call it, and waits only for others on the same session.

    It never watches a timer, which so runs on while a phone sleeps, as it does between commands.
    """

    def __init__(self, logbook: Logbook) -> None:
        self._logbook = logbook
        self._kept = Recent[Session](_MOST_KEPT)
        self._locks: WeakValueDictionary[str, threading.RLock] = WeakValueDictionary()
        self._guard = threading.Lock()

    def open(self, session_id: str, technician: str | None) -> Controller:
        """The session as it is in the logbook now. It is folded only if that has changed."""
        return Controller.on_stored(self._logbook, self._stored(session_id), technician)

    def _stored(self, session_id: str) -> Session:
        with self._lock_of(session_id):
            session = self._kept.get(session_id)
            if session is None and not self._logbook.has(session_id):
                raise NotFoundError("session", session_id, ())
            if session is None or self._logbook.changed(session):
                session = self._logbook.session(session_id)
                self._keep(session)
        return session

    def started_by(self, request: str) -> Session | None:
        session_id = entry_id(request)
        return self.open(session_id, None).session if self._logbook.has(session_id) else None

    def start(self, request: str, new: Callable[[], Session]) -> Session:
        """`new` makes the session, under the same request; unless that has been done before."""
        with self._lock_of(entry_id(request)):
            if (session := self.started_by(request)) is None:
                self._keep(session := self._logbook.save(None, new()))
            return session

    def send(self, session_id: str, technician: str | None, request: Request) -> Outcome:
        """A change is on disk on return."""
        with self._lock_of(session_id):
            for _ in range(_RETRIES):
                controller = self.open(session_id, technician)
                try:
                    return self._carry_out(controller, request)
                except StaleError:
                    continue
        return Refusal(StaleError(controller.session.id))

    def send_late(
        self, session_id: str, technician: str, request: Request, at: datetime
    ) -> Delivered | Refusal:
        """It was done `at`, by its sender's reckoning. Nobody is there to be asked about a time."""
        with self._lock_of(session_id):
            for _ in range(_RETRIES):
                try:
                    return self._deliver(self._stored(session_id), technician, request, at)
                except StaleError:
                    continue
        return Refusal(StaleError(session_id))

    def _deliver(
        self, stored: Session, technician: str, request: Request, at: datetime
    ) -> Delivered | Refusal:
        if not {entry.id for entry in stored.entries}.issuperset(request.seen or [""]):
            return Refusal(RefusedError(tr("The logbook no longer has the step before this one.")))
        if any(_made_by(request.name, stored)):
            return Delivered(stored, sight_after(request.name, stored, request.seen))
        start = _branch(stored, request.seen)
        at = min(max(at, start.entries[-1].at), clock.now()).astimezone(clock.now().tzinfo)
        branch, warning = start, ""
        for intent in request.intents(start):
            controller = Controller(self._logbook, branch, technician)
            reply = controller.prepare(intent, request.name, at)
            if isinstance(reply, TimeQuestion):
                time = request.answer(reply)
                settled, warning = (reply.answered(time), "") if time else reply.unanswered()
                reply = controller.prepare(settled, request.name, at)
            if isinstance(reply, Refusal):
                return reply
            assert isinstance(reply, Change)
            branch, warning = reply.session, warning or reply.warning
        added = branch.entries[len(start.entries) :]
        whole = branch if start is stored else _folded(stored, [*stored.entries, *added])
        self._keep(self._logbook.save(stored, whole))
        return Delivered(whole, sight_of(branch), warning)

    def _carry_out(self, controller: Controller, request: Request) -> Outcome:
        session = controller.session
        if any(_made_by(request.name, session)):
            return Repeated(session)
        news, intents = unseen(session.entries, request.seen), request.intents(session)
        if news and not all(intent.only_adds_words(session) for intent in intents):
            return Overtaken(session)
        reply: Reply = Change(session, session, ())
        for intent in intents:
            reply = controller.prepare(intent, request.name)
            if isinstance(reply, TimeQuestion) and (time := request.answer(reply)):
                reply = controller.prepare(reply.answered(time), request.name)
            if not isinstance(reply, Change):
                break
            controller.commit(reply)
            if not reply.session.timer.watched:  # A terminal's sighting soon goes out of date.
                self._keep(reply.session)
        return reply

    def _lock_of(self, session_id: str) -> threading.RLock:
        with self._guard:
            return self._locks.setdefault(session_id, threading.RLock())

    def _keep(self, session: Session) -> None:
        self._kept.keep(session.id, session)


def _made_by(request: str, session: Session) -> Iterator[Entry]:
    by_id, made = {entry.id: entry for entry in session.entries}, list[Entry]()
    while entry := by_id.get(entry_id(request, made)):
        made.append(entry)
        yield entry


def _branch(session: Session, seen: Sequence[str]) -> Session:
    entries = as_seen(session.entries, seen)
    return session if len(entries) == len(session.entries) else _folded(session, entries)


def _folded(session: Session, entries: Sequence[Entry]) -> Session:
    return fold(session.tree_as_started, entries, stands_in=session.stands_in)
