"""A session: the tree that it ran on and its entries. Its state is a fold over them."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from uuid import uuid4

from assistant.diagnosis.diagnosis import ContradictionError, Diagnosis
from assistant.logbook.entries import TIMER_KINDS, Details, Entry, Kind, Stamp, login_name, storable
from assistant.model.tree import Tree

STEP_KINDS = ("result", "repair", "verify")
SHORT_ID = 8


@dataclass(frozen=True)
class Step:
    """A result, repair or verification, with all that was later said about it.

    `details` are the entry's as corrected. A step in `conflict` contradicts earlier ones, which
    only a merge can bring about; it stays in the log and out of the diagnosis.
    """

    number: int
    entry: Entry
    details: Details
    corrections: tuple[Entry, ...] = ()
    notes: tuple[Entry, ...] = ()
    withdrawn: Entry | None = None
    rechecked: Entry | None = None
    conflict: bool = False
    planned_hours: float | None = None
    opened: tuple[str, ...] = ()

    @property
    def is_evidence(self) -> bool:
        return not (self.withdrawn or self.rechecked or self.conflict)

    @property
    def is_check(self) -> bool:
        """Whether someone spent time on a check and got a result."""
        return self.details.result in ("ok", "faulty") and not self.details.known


@dataclass(frozen=True)
class _Fold:
    steps: tuple[Step, ...]
    sources: tuple[Step, ...]
    diagnosis: Diagnosis
    causes: tuple[frozenset[str], ...]


@dataclass(frozen=True, eq=False)
class Session:
    tree: Tree
    entries: tuple[Entry, ...]

    def plus(self, kind: Kind, details: Details, stamp: Stamp) -> "Session":
        author = storable(stamp.author or "") or self.technician
        seq = max(entry.seq for entry in self.entries) + 1
        entry = Entry(uuid4().hex, self.id, seq, self.work[-1].id, kind, stamp.at, author, details)
        return Session(self.tree, (*self.entries, entry))

    @classmethod
    def begun(cls, tree: Tree, details: Details, stamp: Stamp) -> "Session":
        name, author = uuid4().hex, storable(stamp.author or "") or login_name()
        return cls(tree, (Entry(name, name, 0, None, "start", stamp.at, author, details),))

    @property
    def start(self) -> Entry:
        return self.entries[0]

    @property
    def id(self) -> str:
        return self.start.session

    @property
    def short_id(self) -> str:
        return self.id[:SHORT_ID]

    @property
    def asset(self) -> str:
        return self.start.details.asset

    @property
    def technician(self) -> str:
        """Whoever wrote last."""
        return self.entries[-1].author

    @property
    def work_order(self) -> str:
        orders = (entry.details.work_order for entry in reversed(self.standing))
        return next(filter(None, orders), "")

    @cached_property
    def work(self) -> tuple[Entry, ...]:
        """The entries, without those that only start and stop the timer."""
        return tuple(entry for entry in self.entries if entry.kind not in TIMER_KINDS)

    @cached_property
    def withdrawals(self) -> dict[str, Entry]:
        """The undo entries, by the id of the entry that each withdrew."""
        return {entry.details.target: entry for entry in self.entries if entry.kind == "undo"}

    @cached_property
    def standing(self) -> tuple[Entry, ...]:
        return tuple(e for e in self.work if e.kind != "undo" and e.id not in self.withdrawals)

    @property
    def steps(self) -> tuple[Step, ...]:
        return self._fold.steps

    @property
    def sources(self) -> tuple[Step, ...]:
        """The step behind each of the diagnosis's findings."""
        return self._fold.sources

    @property
    def diagnosis(self) -> Diagnosis:
        return self._fold.diagnosis

    @property
    def causes(self) -> list[list[str]]:
        """Every cause confirmed so far, in order. There are several after "still failing"."""
        causes = dict.fromkeys((*self._fold.causes, self.diagnosis.cause))
        return [self.in_file_order(cause) for cause in causes if cause]

    @property
    def cause(self) -> list[str] | None:
        cause = self.diagnosis.cause
        return None if cause is None else self.in_file_order(cause)

    def in_file_order(self, events: frozenset[str]) -> list[str]:
        return sorted(events, key=self.diagnosis.knowledge.model.index.__getitem__)

    @cached_property
    def ending(self) -> Entry | None:
        """The entry that closed the session, if it is closed."""
        for entry in reversed(self.standing):
            if entry.details.outcome or entry.kind == "reopen":
                return entry if entry.details.outcome else None
        return None

    @property
    def outcome(self) -> str | None:
        return self.ending.details.outcome if self.ending else None

    @property
    def status(self) -> str:
        return "closed" if self.ending else self.diagnosis.status

    @property
    def awaits_symptoms(self) -> bool:
        """Whether it is on a chart of several symptoms, and nothing has been recorded yet."""
        return len(self.tree.symptoms) > 1 and not self.steps and not self.ending

    @property
    def next_check(self) -> str | None:
        return None if self.ending else self.diagnosis.next_check

    @property
    def paused(self) -> bool:
        return self.entries[-1].kind == "pause" and not self.ending

    def hours(self, *kinds: str) -> float:
        """Working time in the steps of some kinds; or in all, with checks left unfinished."""
        steps = [s for s in self.steps if not s.withdrawn and (not kinds or s.entry.kind in kinds)]
        unfinished = [] if kinds else [e.details for e in self.standing if e.kind == "close"]
        return sum((d.hours for d in (*(step.details for step in steps), *unfinished)), 0.0)

    @property
    def clock_hours(self) -> float:
        """Time on the clock, from the start to the close or to the latest entry."""
        return max(((self.ending or self.work[-1]).at - self.start.at).total_seconds() / 3600, 0)

    @cached_property
    def forks(self) -> int:
        """How often the session was continued in two places at once."""
        return sum(count - 1 for count in Counter(e.parent for e in self.work).values())

    @property
    def flagged(self) -> bool:
        """Whether it has forks that no person has reviewed."""
        return self.forks > max((entry.details.forks for entry in self.standing), default=0)

    @cached_property
    def _fold(self) -> _Fold:
        strategies = (e.details.strategy for e in reversed(self.standing) if e.details.strategy)
        diagnosis = Diagnosis(self.tree, next(strategies, None))
        steps, sources, causes = [], [], []
        for step in self._annotated_steps():
            details = step.details
            if step.is_check:
                knowledge = diagnosis.knowledge
                opened = tuple(knowledge.to_open(details.check))
                step = replace(step, planned_hours=knowledge.hours(details.check), opened=opened)
            if step.is_evidence and details.result != "fixed":
                if details.result == "still-failing" and diagnosis.cause:
                    causes.append(diagnosis.cause)
                try:
                    diagnosis = _applied(diagnosis, step)
                    sources.append(step)
                except ContradictionError:
                    step = replace(step, conflict=True)
            steps.append(step)
        return _Fold(tuple(steps), tuple(sources), diagnosis, tuple(causes))

    def _annotated_steps(self) -> list[Step]:
        remarks: dict[tuple[str, str], tuple[Entry, ...]] = defaultdict(tuple)
        for entry in self.standing:
            if entry.details.target:
                remarks[entry.kind, entry.details.target] += (entry,)
        steps = []
        for number, entry in enumerate((e for e in self.work if e.kind in STEP_KINDS), 1):
            details, corrections = entry.details, remarks["correct", entry.id]
            for correction in corrections:
                fields = ["result"] if correction.details.result else []
                fields += ["hours", "time_source"] if correction.details.time_source else []
                details = details.model_copy(
                    update=correction.details.model_dump(include={*fields})
                )
            notes, withdrawn = remarks["note", entry.id], self.withdrawals.get(entry.id)
            rechecked = next(iter(remarks["recheck", entry.id]), None)
            steps.append(Step(number, entry, details, corrections, notes, withdrawn, rechecked))
        return steps


def in_order(entries: Sequence[Entry]) -> tuple[Entry, ...]:
    """Entries sorted by `seq` stay so. Branches written apart are interleaved by the clock,
    though never with an entry before the one that it followed.
    """
    parents = [entry.parent for entry in entries if entry.kind not in TIMER_KINDS]
    if len(set(parents)) == len(parents):
        return tuple(entries)
    moment: dict[str | None, datetime] = {}
    for entry in entries:
        moment[entry.id] = max(entry.at, moment.get(entry.parent, entry.at))
    return tuple(sorted(entries, key=lambda entry: (moment[entry.id], entry.seq, entry.id)))


def _applied(diagnosis: Diagnosis, step: Step) -> Diagnosis:
    match step.entry.kind:
        case "result":
            return diagnosis.record(
                step.details.check, step.details.result, known=step.details.known
            )
        case "repair":
            return diagnosis.repair(step.details.check)
        case _:
            return diagnosis.still_failing()
