"""Sessions for a front end that serves many people, and holds nobody's screen.

What it is sent may be a repeat, or may answer a page that is long out of date. So each `Request`
has a name, from which its entries take their ids, and says what its sender had seen. The entries
alone then tell a repeat, even after a restart.
"""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from weakref import WeakValueDictionary

from assistant.logbook.store import Logbook, StaleError
from assistant.session.branches import unseen
from assistant.session.entries import entry_id
from assistant.session.fields import Timing
from assistant.session.session import Session
from assistant.support.errors import NotFoundError
from assistant.workflow.controller import Change, Controller, Refusal, Reply
from assistant.workflow.intents import Intent
from assistant.workflow.questions import TimeQuestion

_MOST_KEPT = 200
_RETRIES = 50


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


Outcome = Reply | Repeated | Overtaken


class SharedSessions:
    """Any thread may call it, and waits only for others on the same session.

    It never watches a timer, which so runs on while a phone sleeps, as it does between commands.
    """

    def __init__(self, logbook: Logbook) -> None:
        self._logbook = logbook
        self._kept: dict[str, Session] = {}
        self._locks: WeakValueDictionary[str, threading.RLock] = WeakValueDictionary()
        self._guard = threading.Lock()

    def open(self, session_id: str, technician: str | None) -> Controller:
        """The session as it is in the logbook now. It is folded only if that has changed."""
        with self._lock_of(session_id):
            session = self._kept.get(session_id)
            if session is None and not self._logbook.has(session_id):
                raise NotFoundError("session", session_id, ())
            if session is None or self._logbook.changed(session):
                session = self._logbook.session(session_id)
                self._keep(session)
        return Controller.on_stored(self._logbook, session, technician)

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

    def _carry_out(self, controller: Controller, request: Request) -> Outcome:
        session, first_id = controller.session, entry_id(request.name)
        if any(entry.id == first_id for entry in session.entries):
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
        with self._guard:
            self._kept.pop(session.id, None)
            self._kept[session.id] = session
            if len(self._kept) > _MOST_KEPT:
                del self._kept[next(iter(self._kept))]
