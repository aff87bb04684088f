"""One session, as a front end holds it: intents in, and changes, questions or refusals out.

A command calls `do`. A screen must not wait, so it calls `prepare` and `fetch` in a thread, since
they may be slow and change nothing, and then `commit` and `adopt`, which are quick.
"""

import getpass
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import NamedTuple

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.reasons import Doubt
from assistant.insights.past_jobs.in_session import weighed
from assistant.logbook.connection import LogbookError
from assistant.logbook.store import Logbook, StaleError
from assistant.logbook.this_laptop import keep_sighting, last_sighting, was_last_written_elsewhere
from assistant.model.tree import Tree
from assistant.session import amendments, rules
from assistant.session.entries import Entry, Stamp, StrategyChosen
from assistant.session.facts import JobFacts
from assistant.session.fields import Timing
from assistant.session.refusals import ConflictError
from assistant.session.session import Session
from assistant.session.steps import Step
from assistant.session.timer import Timer
from assistant.support import clock
from assistant.support.errors import NextcheckError, NotFoundError, RefusedError
from assistant.workflow import preferences
from assistant.workflow.intents import Intent, Pause, TimedIntent
from assistant.workflow.questions import Proposal, TimeQuestion, Topic, propose_time

_MOST_OFFERED = 8


@dataclass(frozen=True)
class Change:
    """A session with new entries. `stored` is what the logbook had when they were worked out.

    `topic` says what the `warning` is of, for a front end that cannot carry its words along.
    """

    stored: Session | None
    session: Session
    added: tuple[Entry, ...]
    warning: str = ""
    topic: Topic = "clock"


@dataclass(frozen=True)
class Refusal:
    """Nothing was changed. Each step in `withdrawable` stands in the way, and can be withdrawn:
    at once, or with `reopen_first` once the session is open again. `doubts` rank those steps.
    """

    error: NextcheckError
    withdrawable: tuple[Step, ...] = ()
    reopen_first: bool = False

    @property
    def has_way_out(self) -> bool:
        """Whether there is something to offer that can be done at once."""
        return bool(self.withdrawable or self.doubts) and not self.reopen_first

    @property
    def doubts(self) -> Sequence[Doubt]:
        return self.error.doubts if isinstance(self.error, ConflictError) else ()


def refusal(session: Session, error: NextcheckError, stamp: Stamp) -> Refusal:
    """A way out is offered only after it has been tried."""
    if not isinstance(error, ConflictError):
        return Refusal(error)
    steps = [session.steps[step.number - 1] for step in error.steps[-_MOST_OFFERED:]]
    if (at_once := _withdrawable(session, steps, stamp)) or not session.ending:
        return Refusal(error, at_once)
    reopened = rules.reopen(session, stamp)
    return Refusal(error, _withdrawable(reopened, steps, stamp), reopen_first=True)


def _withdrawable(session: Session, steps: list[Step], stamp: Stamp) -> tuple[Step, ...]:
    possible = []
    for step in steps:
        with suppress(RefusedError):
            amendments.withdraw(session, stamp, step)
            possible.append(step)
    return tuple(possible)


Reply = Change | TimeQuestion | Refusal

_RETRIES = 50
# At most this much is lost from the timer if the program is killed.
_SIGHTING_EVERY = timedelta(seconds=3)


class Latest(NamedTuple):
    session: Session
    sighting: Timer | None


def login_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError, ImportError):  # The last is Windows, before Python 3.13.
        return "unknown"


def presumed_technician(logbook: Logbook, session: Session) -> str:
    """Who is at work, if nobody has said. It is not the colleague whose entries a sync brought."""
    return login_name() if was_last_written_elsewhere(logbook, session) else session.technician


def new_session(
    tree: Tree,
    technician: str | None,
    *,
    asset: str = "",
    work_order: str = "",
    strategy: str | None = None,
    ok: Iterable[str] = (),
    faulty: Iterable[str] = (),
    simulated: bool = False,
    request: str = "",
    complaint: str = "",
    failed_at: datetime | None = None,
    past: Logbook | None = None,
    at: datetime | None = None,
) -> Session:
    """It reaches the logbook with the first intent that its controller carries out.

    A `complaint` that is plainly one of a chart's symptoms is also taken as that. With the
    logbook of the `past`, the complaint and the asset weigh the causes.
    """
    Diagnosis(tree, strategy)  # A large tree is compiled now, so that the wait is no working time.
    facts = JobFacts(
        complaint=complaint.strip() or None,
        weighting=weighed(past, tree, complaint, asset, simulated=simulated) if past else None,
        failed_at=failed_at,
    )
    if facts.complaint and not (faulty := list(faulty)):
        from assistant.search.symptoms import plainly_meant

        faulty = list(filter(None, [plainly_meant(tree.document(), complaint)]))
    stamp = Stamp((technician or "").strip() or login_name(), at or clock.now(), request)
    return rules.start(
        tree,
        stamp,
        asset=asset,
        work_order=work_order,
        strategy=strategy,
        ok=ok,
        faulty=faulty,
        simulated=simulated,
        facts=None if facts == JobFacts() else facts,
    )


def with_intents(
    session: Session, intents: Iterable[Intent], request: str = "", at: datetime | None = None
) -> Session:
    """For a session that is not saved yet, or is only supposed. None of them uses the timer."""
    stamp = Stamp(None, at or clock.now(), request)
    for intent in intents:
        session = intent.carried_out(session, stamp)
    return session


class Controller:
    def __init__(self, logbook: Logbook, session: Session, technician: str | None = None) -> None:
        """For a new session. With no `technician`, the session stays with its present one."""
        self.technician = technician
        self.session = session
        self.logbook = logbook
        self._stored: Session | None = None
        self._last_kept: tuple[str, datetime] | None = None

    @classmethod
    def open(cls, logbook: Logbook, name: str, technician: str | None = None) -> "Controller":
        """For a session in the logbook: by its id, a unique start of that, or `last`."""
        return cls.on_stored(logbook, logbook.session(name), technician)

    @classmethod
    def on_stored(cls, logbook: Logbook, session: Session, technician: str | None) -> "Controller":
        """For a session that has been read from the logbook already."""
        if not technician and was_last_written_elsewhere(logbook, session):
            technician = login_name()
        controller = cls(logbook, session, technician)
        controller.adopt(Latest(session, last_sighting(logbook, session)))
        return controller

    @property
    def is_new(self) -> bool:
        return self._stored is None

    @property
    def on_timer(self) -> Timing:
        return self.session.on_timer(clock.now())

    def do(self, intent: Intent) -> Reply:
        """A change is on disk on return. If another writer got in first, it is judged again."""
        for _ in range(_RETRIES):
            reply = self.prepare(intent)
            try:
                return self.commit(reply) if isinstance(reply, Change) else reply
            except StaleError as error:
                if self.adopt(self.fetch()) and intent.is_about_what_was_seen:
                    return Refusal(error)
        return Refusal(StaleError(self.session.id))

    def prepare(self, intent: Intent, request: str = "", at: datetime | None = None) -> Reply:
        """What would be refused anyway is not asked about. It is done now, or was done `at`."""
        stored, session = self._stored, self.session
        stamp, proposal = Stamp(self.technician, at or clock.now(), request), Proposal(None)
        if isinstance(intent, TimedIntent):
            proposal = propose_time(session, intent, stamp)
            intent = replace(intent, time=proposal.time)
        try:
            after = intent.carried_out(session, stamp)
        except (RefusedError, NotFoundError) as error:
            return refusal(session, error, stamp)
        added = after.entries[len(session.entries) :]
        return proposal.question or Change(stored, after, added, proposal.warning, proposal.topic)

    def commit(self, change: Change) -> Change:
        """Raises StaleError if the session has changed since, or LogbookError."""
        self._stored = self.logbook.save(change.stored, change.session)
        self._move_on(change.session)
        _remember_strategy(change)
        return change

    def changed_elsewhere(self) -> bool:
        return self._stored is not None and self.logbook.changed(self._stored)

    def fetch(self) -> Latest:
        session = self.logbook.session(self.session.id)
        return Latest(session, last_sighting(self.logbook, session))

    def adopt(self, fetched: Latest) -> list[Entry]:
        """Returns the work that others have done meanwhile. Moving the timer is not news."""
        known = {entry.id for entry in self.session.entries}
        session = self._stored = fetched.session
        self._move_on(session)
        if fetched.sighting and not self.session.timer.watched and not session.ending:
            self.session = _as_last_seen(session, fetched.sighting)
        return [entry for entry in session.entries if entry.is_work and entry.id not in known]

    def tick(self) -> None:
        """For a front end that stays open to call every second or so."""
        if self.session.paused or not self.session.is_open:
            return
        now = clock.now()
        timer = self.session.timer.seen(now)
        self.session = replace(self.session, timer=timer)
        set_by, kept_at = self._last_kept or ("", now)
        if set_by != timer.set_by or abs(now - kept_at) >= _SIGHTING_EVERY:
            self._last_kept = timer.set_by, now
            keep_sighting(self.logbook, self.session, now)

    def leave(self) -> None:
        """Stop the timer as a front end goes. Failing that, its last sighting will stop it."""
        if self.session.is_open and not self.session.paused:
            with suppress(LogbookError):
                self.do(Pause())

    def _move_on(self, session: Session) -> None:
        """What was seen of the timer holds until an entry moves it."""
        timer = self.session.timer
        unmoved = timer.set_by == session.timer.set_by
        self.session = replace(session, timer=timer) if unmoved else session


def _as_last_seen(session: Session, sighting: Timer) -> Session:
    """A front end that died left no pause, so the next to write adds it."""
    if sighting.since and sighting.lost_from_sight(clock.now()):
        timing = sighting.read(sighting.since)
        return rules.set_timer(session, Stamp(None, sighting.since), timing, running=False)
    return replace(session, timer=sighting)


def _remember_strategy(change: Change) -> None:
    """Whoever chose one starts their next job on this tree with it, unless that is undone."""
    session, touched = change.session, {name for e in change.added for name in (e.id, e.target)}
    for entry in session.entries:
        if entry.id in touched and isinstance(entry.details, StrategyChosen):
            preferences.keep_strategy(session.tree, entry.author, session.diagnosis.strategy)
