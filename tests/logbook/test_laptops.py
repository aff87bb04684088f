"""One session on three laptops, under every action and every merge.

The invariants are those of docs/reference/logbook.md. The oracle knows nothing of parents or of the
fold: it remembers which entries each laptop held when it wrote one.
"""

import json
import tempfile
from collections import Counter
from contextlib import ExitStack
from dataclasses import replace
from datetime import UTC, datetime, timedelta, timezone
from itertools import combinations, permutations
from pathlib import Path
from unittest.mock import patch

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule
from pytest import approx

from assistant.diagnosis.strategies.fastest_fix import planner
from assistant.insights.overview import overview
from assistant.logbook import history
from assistant.logbook.connection import kept_open
from assistant.logbook.exchange.merge import merge
from assistant.logbook.history import Filter
from assistant.logbook.store import Logbook
from assistant.session.facts import JobFacts
from assistant.session.fields import Part, Timing
from assistant.support.vocabulary import ENDINGS
from assistant.views.session_json import state_document
from assistant.views.timeline import timeline
from assistant.workflow import intents
from assistant.workflow.controller import Change, Controller, Refusal, new_session
from assistant.workflow.questions import TimeQuestion
from tests.support.trees import tree_of

TREE = tree_of({"T": "or A B G", "G": "and C D"}, dict.fromkeys("ABCD", 0.1))
LAPTOP = st.integers(0, 2)
EVENT = st.sampled_from("ABCD")
RESULT = st.sampled_from(["ok", "faulty", "skip"])
VERDICT = st.sampled_from(["fixed", "still-failing"])
TIME = st.sampled_from([None, Timing(0.25, "typed"), Timing(9, "typed")])
TIMER_KINDS = ("pause", "resume")

ON_THE_SESSION = st.one_of(
    st.builds(
        intents.Record,
        st.sampled_from("ABCDG"),
        RESULT,
        time=TIME,
        anyway=st.sampled_from([False, False, True]),
    ),
    st.builds(intents.MarkKnown, st.lists(EVENT, max_size=2), st.sampled_from(["ok", "faulty"])),
    st.builds(intents.Repair, EVENT, st.just({"parts": [Part(number="P")]}), time=TIME),
    st.builds(intents.Verify, VERDICT, time=TIME),
    st.builds(intents.Close, st.sampled_from(ENDINGS)),
    st.builds(intents.AddCause, st.sampled_from(["Leak", "A"]), time=TIME),
    st.builds(intents.Repair, st.just("Leak"), time=TIME),
    st.just(intents.Object("A", "Which one?")),
    st.just(intents.StateFacts(JobFacts(complaint="Hot", downtime_hours=2, cost=5))),
    st.just(intents.AddParts([Part.of("P", 0.5)])),
    st.just(intents.Close("deferred", facts=JobFacts(waited_for="Seal"))),
    st.just(intents.Reopen()),
    st.just(intents.Undo()),
    st.just(intents.Redo()),
    st.just(intents.Review()),
    st.just(intents.Acknowledge()),
    st.sampled_from(
        [
            intents.AddNote("hm"),
            intents.Pause(),
            intents.Resume(),
            intents.Resume("event-probability"),
            intents.SetTimer(Timing(0.5, "typed")),
            intents.UseStrategy("lookahead"),
            intents.UseStrategy("fastest-fix"),
            intents.LookAgain(),
        ]
    ),
)
ON_A_STEP = st.sampled_from(
    [
        intents.Undo,
        intents.Recheck,
        lambda step: intents.AddNote("hm", step),
        lambda step: intents.Correct(step, "ok"),
        lambda step: intents.Correct(step, "faulty"),
        lambda step: intents.Correct(step, time=Timing(0.125, "typed")),
    ]
)


def rows(book, query):
    with book.querying() as db:
        return db.execute(query).fetchall()


def contents(book):
    """The views follow from these."""
    tables = ("trees", "entries", "sessions", "steps", "faults", "mentions")
    return {table: sorted(rows(book, f"select * from {table}"), key=repr) for table in tables}


class Laptops(RuleBasedStateMachine):
    @initialize()
    def begin(self):
        self.folder = tempfile.TemporaryDirectory(dir=".")
        self.at, self.laptop = datetime(2026, 3, 2, tzinfo=UTC), 0
        self.clock = patch("assistant.support.clock.now", self.now)
        self.clock.start()
        # The quality of the advice does not matter here, and planning in full is slow.
        hasty = replace(planner.EFFORT, solving=0, refining=0, state_draws=500)
        self.effort = patch.object(planner, "EFFORT", hasty)
        self.effort.start()
        self.books = [Logbook(Path(self.folder.name, f"{n}.db")) for n in range(3)]
        self.connections = ExitStack()
        for book in self.books:
            self.connections.enter_context(kept_open(book.path))
        first = Controller(self.books[0], new_session(TREE, "0", asset="7"))
        first.do(intents.Resume())
        self.seen = {first.session.id: set()}
        self.controllers, self.checked = [first, None, None], {}
        self.exchange([0, 1, 2])
        self.exchange([0, 2, 1])

    def now(self):
        """The laptops are in three time zones, and their clocks are 20 minutes apart."""
        wrong = self.at + timedelta(minutes=20 * (self.laptop - 1))
        return wrong.astimezone(timezone(timedelta(hours=8 * (self.laptop - 1))))

    def teardown(self):
        if hasattr(self, "folder"):
            for order in permutations(range(3)):
                merge(self.books[order[1]], self.books[order[0]].path)
            self.clock.stop()
            self.effort.stop()
            first, *others = (contents(book) for book in self.books)
            self.connections.close()
            self.folder.cleanup()
            assert others == [first, first]
            assert {row[0] for row in first["entries"]} == set(self.seen)

    def entries(self):
        found = rows(self.books[self.laptop], "select id, kind, details from entries")
        return {name: {"kind": kind, **json.loads(details)} for name, kind, details in found}

    def do(self, laptop, intent):
        self.laptop, controller = laptop, self.controllers[laptop]
        self.at += timedelta(minutes=7)
        held, steps = set(self.entries()), controller.session.steps
        reply = controller.do(intent)
        if isinstance(reply, TimeQuestion):
            assert set(self.entries()) == held
            reply = controller.do(reply.unanswered()[0])
        if isinstance(reply, Refusal):
            assert set(self.entries()) == held
            for step in () if reply.reopen_first else reply.withdrawable:
                assert isinstance(controller.prepare(intents.Undo(step)), Change)
            return
        if isinstance(intent, intents.Undo) and intent.step:
            assert [step.hours for step in reply.session.steps] == [s.hours for s in steps]
        for entry in reply.added:
            self.seen[entry.id] = set(held)
            held.add(entry.id)

    @rule(laptop=LAPTOP, intent=ON_THE_SESSION)
    def act(self, laptop, intent):
        self.do(laptop, intent)

    @rule(laptop=LAPTOP, event=EVENT, verdict=VERDICT)
    def repair_and_verify(self, laptop, event, verdict):
        for intent in (intents.Reopen(), intents.Repair(event), intents.Verify(verdict)):
            self.do(laptop, intent)

    @rule(laptop=LAPTOP)
    def a_redo_puts_back_what_an_undo_took(self, laptop):
        controller = self.controllers[laptop]
        before = controller.session
        if isinstance(controller.prepare(intents.Undo()), Change):
            self.do(laptop, intents.Undo())
            self.do(laptop, intents.Redo())
            after = controller.session
            assert (after.standing, after.diagnosis) == (before.standing, before.diagnosis)
            assert (after.outcome, after.hours) == (before.outcome, before.hours)

    @rule(laptop=LAPTOP, place=st.integers(0, 20), intent_on=ON_A_STEP)
    def amend(self, laptop, place, intent_on):
        if steps := self.controllers[laptop].session.steps:
            self.do(laptop, intent_on(steps[place % len(steps)]))

    @rule(order=st.permutations(range(3)))
    def exchange(self, order):
        source, self.laptop, _ = order
        book = self.books[self.laptop]
        merge(book, self.books[source].path)
        self.controllers[self.laptop] = Controller.open(book, "last", str(self.laptop))

    @invariant()
    def the_logbook_adds_up(self):
        book, live = self.books[self.laptop], self.controllers[self.laptop].session
        entries = self.entries()
        # After a refusal, or a merge that brought nothing, there is nothing new to look at.
        if self.checked.get(self.laptop) == (state := state_document(live), entries.keys()):
            return
        self.checked[self.laptop] = state, entries.keys()
        [summary] = history.sessions(book, Filter())
        withdrawn, turns = set(), Counter()
        for entry in (entries[each.id] for each in live.entries):
            if entry["kind"] in ("undo", "redo"):
                if (entry["kind"] == "undo") != (entry["target"] in withdrawn):
                    withdrawn ^= {entry["target"]}
                    turns[entry["target"]] += 1
                entry["deed"] = entry["target"], turns[entry["target"]]
        standing = {name: entry for name, entry in entries.items() if name not in withdrawn}
        self.the_same_from_scratch(book, live, state, summary.row)
        self.time_is_counted_once(book, live, standing)
        self.a_fix_is_one(book, live, standing, summary.row)
        assert live.flagged == self.has_unreviewed_fork(entries, standing)

    def the_same_from_scratch(self, book, live, state, row):
        stored = book.session("last")
        assert (stored.entries, stored.timer) == (live.entries, live.timer)
        assert state_document(stored) == state
        for key in ("status", "outcome", "cause", "causes", "flagged", "elapsed_hours"):
            assert getattr(row, key) == state[key]
        tables = contents(book)
        book.rebuild()
        assert contents(book) == tables

    def time_is_counted_once(self, book, live, standing):
        [(in_steps,)] = rows(book, "select total(hours) from steps where state != 'withdrawn'")
        assert live.hours == approx(in_steps + live.unfinished_hours)
        if not any(e["kind"] == "correct" and "hours" in e for e in standing.values()):
            timed = (e for e in standing.values() if e["kind"] not in (*TIMER_KINDS, "correct"))
            # The time from before a close may go with the step that took it up.
            gone = sum(step.earlier_hours for step in live.steps if step.withdrawn)
            written = sum(entry.get("hours", 0) for entry in timed)
            assert written - gone - 1e-9 <= live.hours <= written + 1e-9
        times = [item.at for item in timeline(live)]
        assert {moment.utcoffset() for moment in times} == {live.start.at.utcoffset()}

    def a_fix_is_one(self, book, live, standing, row):
        repairs = {name for name, entry in standing.items() if entry["kind"] == "repair"}
        failures = {name for name, e in standing.items() if e.get("result") == "still-failing"}
        assert rows(book, "select total(quantity) from parts_used")[0][0] == sum(row.parts.values())
        assert all(row.causes)
        assert bool(row.fixed_by) == (row.outcome == "fixed")
        if row.outcome == "fixed":
            assert failures <= self.seen[live.ending.id]
            assert set(row.fixed_by) <= {standing[name]["check"] for name in repairs}
            credited = {event for cause in row.causes for event in cause}
            assert set(row.fixed_by) & credited or row.swapped == row.fixed_by
        if row.first_time_fix:
            assert row.outcome in ("fixed", "other-cause")
            assert any(entry.get("result") == "fixed" for entry in standing.values())
            assert not failures
        assert row.credited in (row.causes, [*row.causes, row.swapped])
        figures = overview(book, Filter())
        assert figures.first_time_fix.count == bool(row.first_time_fix)
        assert (len(figures.causes), figures.repeats) == (len(row.credited), [])

    def has_unreviewed_fork(self, entries, standing):
        def deed(name):
            return entries[name].get("deed", name)

        def saw(name):
            return {deed(each) for each in (name, *self.seen[name])}

        reviews = [saw(name) for name, entry in standing.items() if entry["kind"] == "review"]
        no_work = (*TIMER_KINDS, "review", "acknowledge")
        work = [name for name, e in entries.items() if e["kind"] not in no_work]
        return any(
            deed(a) not in saw(b)
            and deed(b) not in saw(a)
            and not any({deed(a), deed(b)} <= review for review in reviews)
            for a, b in combinations(work, 2)
        )


TestLaptops = Laptops.TestCase
TestLaptops.settings = settings(max_examples=25, stateful_step_count=25)
