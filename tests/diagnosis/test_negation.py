from random import Random

import numpy as np
import pytest

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.next_step import NextStep
from assistant.diagnosis.simulation.comparison import compare, default_strategies
from assistant.diagnosis.simulation.procedure import procedure_for
from assistant.diagnosis.states import node_states
from assistant.engine import satisfy, surviving_sets
from assistant.engine.compiled import compiled
from assistant.insights.learning import learn
from assistant.insights.simulated import distorted, simulated_sessions
from assistant.support.errors import RefusedError
from assistant.support.vocabulary import STRATEGIES
from scripts.generated_trees import random_tree
from tests.support.trees import tree_of
from tests.support.truth import Truth, follow, holds

STANDBY = {"T": "or G TANK", "G": "and A N", "N": "not B"}


class Job:
    """One hidden state, and by brute force the states that agree with all that was seen of it."""

    def __init__(self, truth, hidden, strategy):
        self.truth, self.tree, self.hidden = truth, truth.tree, hidden
        self.diagnosis = Diagnosis(self.tree, strategy)
        self.states, self.repaired, self.seen_gates = truth.failures, frozenset(), False

    def see(self, check):
        faulty = holds(self.tree, check, self.hidden - self.repaired)
        self.keep(check, faulty)
        self.seen_gates |= check in self.tree.gates
        self.diagnosis = self.diagnosis.record(check, "faulty" if faulty else "ok")

    def keep(self, name, faulty):
        self.states = [
            s for s in self.states if holds(self.tree, name, s - self.repaired) == faulty
        ]

    def chance(self, happens):
        chosen = [state for state in self.states if happens(state - self.repaired)]
        return pytest.approx(self.truth.total(chosen) / self.truth.total(self.states), abs=1e-9)

    def proves(self, present, absent):
        fitting = (
            state
            for state in self.truth.states
            if state >= present and not any(holds(self.tree, name, state) for name in absent)
        )
        return all(holds(self.tree, self.tree.top, state) for state in fitting)

    def results(self):
        seen = self.diagnosis._evidence.event_results
        present = {event for event, faulty in seen.items() if faulty} - self.repaired
        return present, (set(seen) - present) | self.repaired

    def check_the_figures(self):
        diagnosis, tree = self.diagnosis, self.tree
        for event, chance in diagnosis.probabilities.items():
            assert chance == self.chance(lambda state, e=event: e in state)
        for each in diagnosis.ranking:
            assert each.probability == self.chance(lambda s, c=each.check: holds(tree, c, s))
        present, absent = self.results()
        for each in diagnosis.cut_sets:
            members, unless = set(each.events), set(each.unless)
            assert each.probability == self.chance(
                lambda s, m=members, u=unless: s >= m and not s & u
            )
            assert not members & absent
            assert self.seen_gates or holds(tree, tree.top, members | present)

    def search(self, random):
        for _ in range(3 * len(self.tree.checks)):
            if self.diagnosis.cause is not None:
                return
            assert self.seen_gates or not self.proves(*self.results())
            self.check_the_figures()
            check = self.diagnosis.next_check
            assert self.diagnosis.result(check) is None
            if random.random() < 0.15 and not self.diagnosis.skipped_checks:
                self.diagnosis = self.diagnosis.record(check, "skip")
            elif random.random() < 0.1:
                self.see(random.choice(self.tree.used_gates))
            else:
                self.see(check)
        pytest.fail("The advice did not end.")

    def check_the_cause(self):
        cause, conditions = self.diagnosis.cause, set(self.diagnosis.conditions)
        present, absent = self.results()
        assert cause <= present
        assert cause <= set(self.diagnosis.to_repair) <= present
        assert self.proves(cause, conditions)
        assert not any(
            holds(self.tree, c, s - self.repaired) for c in conditions for s in self.states
        )
        assert not any(self.proves(cause - {event}, absent) for event in cause)
        assert self.seen_gates or not any(self.proves(cause, conditions - {c}) for c in conditions)

    def run(self, random):
        while True:
            self.search(random)
            self.check_the_cause()
            if (step := self.diagnosis.next_step) is None:
                assert self.diagnosis.cause == frozenset()
                return
            self.repaired |= {step.target}
            self.diagnosis = self.diagnosis.repair(step.target)
            assert self.diagnosis.next_step.kind == "verify"
            if not holds(self.tree, self.tree.top, self.hidden - self.repaired):
                return
            self.keep(self.tree.top, True)
            self.diagnosis = self.diagnosis.still_failing()


def work_through(seed, jobs):
    truth = Truth(random_tree(seed, 4 + seed % 4, shared=0.7, negation=True, tests=seed % 3))
    random = Random(seed)
    if truth.tree.negating_gates:
        for hidden in random.sample(truth.failures, min(jobs, len(truth.failures))):
            Job(truth, hidden, random.choice(STRATEGIES)).run(random)


@pytest.mark.parametrize("seed", range(14))
def test_the_advice_ends_in_a_proven_least_cause_and_every_chance_is_exact(seed):
    work_through(seed, 4)


@pytest.mark.parametrize("seed", range(100, 105))
def test_the_same_holds_by_the_ways_of_a_very_large_tree(seed, monkeypatch):
    monkeypatch.setattr(surviving_sets, "_BUDGET", 0)
    monkeypatch.setattr(surviving_sets, "_SETS_TRIED", 2)
    monkeypatch.setattr(satisfy, "_EVERY_STATE_UP_TO", 0)
    monkeypatch.setattr(satisfy, "_GUESSES", 1)
    work_through(seed, 3)


@pytest.mark.parametrize("seed", range(4))
def test_gates_are_evaluated_and_contradictions_found_as_by_the_truth_table(seed):
    tree, random = random_tree(seed, 5, shared=0.7, negation=True), Random(seed)
    states, model, diagnosis = Truth(tree).states, compiled(tree), Diagnosis(tree)
    table = np.array([[event in state for event in model.events] for state in states])
    for gate in tree.used_gates:
        assert model.holds(gate, table).tolist() == [holds(tree, gate, s) for s in states]
    for state in states:
        assert model.failing(state) == {n for n in tree.under_top if holds(tree, n, state)}
    for check in random.sample(tree.under_top[:-1], len(tree.under_top) - 1):
        faulty = random.random() < 0.5
        fitting = [state for state in states if holds(tree, check, state) == faulty]
        after = diagnosis.supposing(check, "faulty" if faulty else "ok")
        assert (after is not None) == bool(fitting)
        states, diagnosis = fitting or states, after or diagnosis
        can_fail = any(holds(tree, tree.top, state) for state in states)
        assert (diagnosis.status != "no_fault_found") == can_fail


def test_a_fault_is_no_cause_until_its_condition_is_met():
    found = Diagnosis(tree_of(STANDBY)).record("A", "faulty")
    assert (found.cause, found.next_check) == (None, "B")
    assert (found.likely_cause.events, found.likely_cause.unless) == (("A",), ("B",))
    met, unmet = found.record("B", "ok"), found.record("B", "faulty")
    assert (met.cause, met.conditions) == ({"A"}, ("B",))
    assert [each.events for each in unmet.cut_sets] == [("TANK",)]
    assert unmet.record("TANK", "faulty").to_repair == ["A", "TANK"]
    assert unmet.record("TANK", "ok").status == "no_fault_found"
    assert [node_states(each)["G"] for each in (found, met, unmet)] == [
        "open",
        "implied",
        "cleared",
    ]


def test_a_condition_that_is_often_unmet_is_asked_before_the_fault():
    assert Diagnosis(tree_of(STANDBY, {"A": 0.1, "B": 0.5})).checks == ("B", "A", "TANK")
    assert Diagnosis(tree_of(STANDBY, {"A": 0.1, "B": 0.01})).checks == ("A", "TANK", "B")


def test_a_present_event_brings_out_the_cut_set_that_a_smaller_one_hid():
    tree = tree_of({"T": "or G H", "G": "and A N", "N": "not B", "H": "and A B C"})
    diagnosis = Diagnosis(tree).record("B", "faulty")
    assert [each.events for each in diagnosis.cut_sets] == [("A", "C")]


def test_a_negated_gate_is_asked_last_and_by_its_test_if_it_has_one():
    gates = {**STANDBY, "B": "or " + " ".join(f"E{n}" for n in range(40))}
    assert follow(Diagnosis(tree_of(gates, {"TANK": 0.1})), {"TANK"})[1] == ["TANK"]
    tested = Diagnosis(tree_of(gates, {"A": 0.1}, B={"check_time": "5 min"}))
    done, checks, _ = follow(tested, {"A"})
    assert (checks, done.cause, done.conditions) == (["A", "B"], {"A"}, ("B",))
    done, checks, _ = follow(tested, {"A", "E7", "TANK"})
    assert (checks, done.cause) == (["A", "B", "TANK"], {"TANK"})


def test_a_repair_that_would_bring_on_another_cause_comes_last():
    gates = {"T": "or G H", "G": "and A N", "N": "not B", "H": "and B C"}
    diagnosis = Diagnosis(tree_of(gates, {"C": {"check_time": "9 h"}}))
    for event in "BCA":
        diagnosis = diagnosis.record(event, "faulty")
    assert [step.target for step in diagnosis.steps] == ["C", "B"]
    after = diagnosis.repair("B").still_failing()
    assert (after.cause, after.conditions) == ({"A"}, ("B",))


def test_a_skipped_condition_is_gone_round_and_then_blocks():
    diagnosis = Diagnosis(tree_of({"T": "or N A", "N": "not B"})).record("B", "skip")
    assert (diagnosis.status, diagnosis.next_check) == ("checking", "A")
    blocked = diagnosis.record("A", "ok")
    assert (blocked.status, blocked.next_check, blocked.cause) == ("blocked", "B", None)
    assert blocked.record("B", "ok").cause == frozenset()


def test_what_cannot_be_checked_is_swapped_unless_it_is_only_a_condition():
    start = Diagnosis(tree_of(STANDBY, {"A": {"checkable": False}}))
    diagnosis = start.record("TANK", "ok").record("B", "ok")
    assert (diagnosis.status, diagnosis.steps) == ("blocked", (NextStep("repair", "A"),))
    stuck = Diagnosis(tree_of({"T": "not B"}, {"B": {"checkable": False}}))
    assert (stuck.status, stuck.steps, stuck.cause) == ("blocked", (), None)


@pytest.mark.parametrize("rates", [{}, {"default_miss": 0.1}])
def test_the_chances_weigh_the_failure_before_a_repair_too(rates):
    tree = tree_of({"T": "or G C", "G": "and B N", "N": "not A"}, {"A": 0.5}, **rates)
    chances = Diagnosis(tree).repair("A").still_failing().probabilities
    assert chances["C"] == pytest.approx(0.01 / (0.01 + 0.99 * 0.005))


def test_a_result_on_a_negated_gate_holds_only_for_its_own_time():
    start = Diagnosis(tree_of({**STANDBY, "B": "or E F"})).record("A", "faulty")
    excused = start.record("B", "faulty")
    assert excused.checks == ("TANK",)
    assert excused.repair("E").still_failing().checks == ("F",)
    cleared = start.repair("E").record("B", "ok")
    assert cleared.cause is None
    assert cleared.still_failing().cause == {"A"}


def test_comparison_and_procedure_follow_the_advice_and_refuse_the_planners():
    truth = Truth(tree := tree_of(STANDBY, {"A": 0.1, "B": 0.5}))
    hours = sum(truth.weight(s) * follow(Diagnosis(tree), s)[2] for s in truth.failures)
    times = compare(tree, default_strategies(tree), 50).strategies
    assert times["importance"].exact_hours == pytest.approx(hours / truth.top())
    with pytest.raises(RefusedError, match="fastest-fix cannot be compared"):
        compare(tree, ["fastest-fix"], 5)
    procedure = procedure_for(Diagnosis(tree, "lookahead"), 20)
    ending = next(step.if_faulty for step in procedure.steps if step.target == "A")
    assert (procedure.strategy, ending.cause, ending.conditions) == ("importance", {"A"}, ("B",))


@pytest.mark.parametrize("seed", range(2))
def test_learning_leaves_alone_what_is_in_every_failure_or_in_none(seed, logbook):
    tree = tree_of({"T": "and A N G", "N": "not B", "G": "or C D"}, {"A": 0.3, "B": 0.6, "C": 0.2})
    logbook.add(list(simulated_sessions(tree, distorted(tree, 3, seed), 7, seed)))
    lessons = {lesson.check: lesson for lesson in learn(logbook, tree).lessons}
    assert (lessons["B"].checked, lessons["B"].faulty) == (7, 0)
    assert lessons["B"].learned_probability == pytest.approx(0.6)
