"""Sessions against a hidden true state, with every probability checked by brute force."""

from functools import cache, partial

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from pytest import approx

from assistant.logbook.connection import kept_open
from assistant.session import amendments, rules
from assistant.session.fields import Timing
from assistant.session.refusals import ConflictError
from assistant.views.session_json import state_document
from scripts.generated_trees import random_tree
from tests.support.sessions import now
from tests.support.truth import Truth, holds

HOUR = Timing(1, "typed")


def is_open(machine):
    return not machine.session.ending


@pytest.fixture(autouse=True)
def one_logbook(logbook, monkeypatch):
    monkeypatch.setattr(FieldWork, "logbook", logbook)
    with kept_open(logbook.path):
        yield


class FieldWork(RuleBasedStateMachine):
    logbook = session = examined = None

    @initialize(seed=st.integers(0, 500), pick=st.integers(0, 500))
    def begin(self, seed, pick):
        self.tree = random_tree(seed, 4 + seed % 4, shared=0.7)
        self.truth = Truth(self.tree)
        self.hidden = self.truth.failures[-pick % len(self.truth.failures)]
        self.holds = cache(partial(holds, self.tree))
        self.session = self.logbook.save(None, rules.start(self.tree, now()))
        self.log = []  # (kind, name, the events repaired before it)

    def teardown(self):
        if self.session:
            replayed = self.logbook.session(self.session.id)
            assert state_document(replayed) == state_document(self.session)

    @property
    def repaired(self):
        return frozenset(name for kind, name, _ in self.log if kind == "repair")

    def do(self, kind, name, action, *arguments):
        self.session = self.logbook.save(self.session, action(self.session, now(), *arguments))
        self.log.append((kind, name, self.repaired))

    def agreeing(self, states, kinds=("ok", "faulty", "still-failing")):
        facts = [fact for fact in self.log if fact[0] in kinds]
        return [
            state
            for state in states
            if all(self.holds(name, state - fixed) == (kind != "ok") for kind, name, fixed in facts)
        ]

    def some_check(self, pick):
        checks = [name for name in self.tree.checks if name != self.tree.top]
        return checks[pick % len(checks)]

    @precondition(is_open)
    @rule(pick=st.integers(0, 20), recommended=st.booleans(), skip=st.sampled_from([0, 0, 0, 1]))
    def check(self, pick, recommended, skip):
        name = (recommended and self.session.next_check) or self.some_check(pick)
        if self.session.diagnosis.result(name) is None:
            faulty = self.holds(name, self.hidden - self.repaired)
            result = "skip" if skip else "faulty" if faulty else "ok"
            self.do(result, name, rules.record, name, result, HOUR)

    @precondition(is_open)
    @rule(pick=st.integers(0, 20))
    def lie(self, pick):
        """A false result is refused exactly when no state agrees with it, unless a part is new."""
        name = self.some_check(pick)
        claim = not self.holds(name, self.hidden - self.repaired)
        states = self.agreeing(self.truth.states, ("ok", "faulty"))
        arguments = self.session, now(), name, "faulty" if claim else "ok", HOUR
        fits = any(self.holds(name, state - self.repaired) == claim for state in states)
        if fits or name in self.repaired:
            assert len(rules.record(*arguments).steps) == len(self.session.steps) + 1
        else:
            with pytest.raises(ConflictError, match=r"contradicts\s+step"):
                rules.record(*arguments)

    @precondition(is_open)
    @rule(pick=st.integers(0, 20), on_suspicion=st.booleans())
    def repair(self, pick, on_suspicion):
        choices = self.tree.basic_events if on_suspicion else self.session.diagnosis.to_repair
        if choices:
            name = choices[pick % len(choices)]
            self.do("repair", name, rules.repair, name, HOUR)

    @precondition(lambda self: self.session.status == "verifying")
    @rule()
    def verify(self):
        failing = self.holds(self.tree.top, self.hidden - self.repaired)
        verdict = "still-failing" if failing else "fixed"
        self.do(verdict, self.tree.top, rules.verify, verdict, HOUR)

    @precondition(lambda self: self.log)
    @rule()
    def undo(self):
        self.session = self.logbook.save(self.session, amendments.undo(self.session, now()))
        self.log.pop()

    @invariant()
    def every_figure_is_exact(self):
        if self.session is self.examined:  # The last rule changed nothing.
            return
        self.examined, diagnosis, truth = self.session, self.session.diagnosis, self.truth
        assert self.session.hours == len(self.log)
        assert self.session.status != "no_fault_found"
        states = self.agreeing(truth.failures)
        total = truth.total(states)
        for name in self.tree.checks:
            faulty = [s for s in states if self.holds(name, s - self.repaired)]
            assert diagnosis._knowledge.probability(name) == approx(
                truth.total(faulty) / total, abs=1e-9
            )
        cleared = next(
            (f for kind, _, f in reversed(self.log) if kind == "still-failing"), frozenset()
        )
        live = {c for c in truth.cut_sets if not c & cleared and any(c <= s for s in states)}
        knowledge = diagnosis._knowledge
        shown = knowledge.cut_sets(knowledge.live, 1000, whole=True)
        assert {frozenset(s.events) for s in shown} == live
        for cut_set in shown:
            holding = [s for s in states if s >= set(cut_set.events)]
            assert cut_set.probability == approx(truth.total(holding) / total)
        seen = {name for kind, name, _ in self.log if kind == "faulty"}
        assert (diagnosis.cause is not None) == any(c <= seen for c in live)
        assert diagnosis.cause is None or diagnosis.cause in live
        done = {name for kind, name, _ in self.log if kind in ("ok", "faulty", "repair")}
        assert not done & set(diagnosis.checks)
        assert bool(diagnosis.checks) == diagnosis.searching


TestFieldWork = FieldWork.TestCase
TestFieldWork.settings = settings(max_examples=60, stateful_step_count=20)
