"""A cause that the tree does not list: its chance, the plans that allow for it, and the end."""

from functools import cache
from itertools import product
from math import prod
from random import Random

import pytest
from pytest import approx

from assistant import Diagnosis, NextcheckError
from assistant.diagnosis.next_step import NextStep
from assistant.diagnosis.simulation.policy import hours_to_go
from assistant.diagnosis.strategies.lookahead.planner import Effort, plan_for
from assistant.model.validation import build_tree
from assistant.support.vocabulary import STRATEGIES
from scripts.benchmarks.charts import excess_by_truth, fallible_excess
from scripts.generated_trees import chart_document, random_document
from tests.support.fallible import hasty, told
from tests.support.trees import tree_of

GATES = {"T": "or S Other", "S": "or A B", "Other": "or X Y"}


def chart(scale=0.01, **keys):
    """Of the symptom's cases, A has 60%, B has 30%, and 10% are not listed."""
    events = {
        "A": {"probability": 0.6 * scale, "check_time": "5 min", "repair_time": "10 min"},
        "B": {"probability": 0.3 * scale, "check_time": "10 min", "repair_time": "480 min"},
        "X": {"probability": 0.5 * scale, "check_time": "1 min", "repair_time": "1 min"},
        "Y": {"probability": 0.5 * scale, "check_time": "1 min", "repair_time": "1 min"},
    }
    return tree_of(GATES, events, chart=True, verify_time="10 min", **keys)


def reported(tree, strategy=None):
    return Diagnosis(tree, strategy).record("S", "faulty", known=True)


@pytest.mark.parametrize("scale", [1, 0.01, 1e-6])
def test_the_known_answer_however_large_the_likelihoods_are(scale):
    start = reported(chart(scale))
    assert (start.next_step, start.unlisted) == (NextStep("check", "A"), approx(0.1))
    assert start.forecast.expected_hours * 60 == approx(168, rel=0.01)
    then = told(start, "A ok")
    assert then.next_step == NextStep("check", "B")
    assert (then.probabilities["B"], then.unlisted) == approx((0.75, 0.25), abs=0.003)


@pytest.mark.parametrize("strategy", STRATEGIES)
@hasty
def test_every_strategy_allows_for_it_and_ends_with_the_symptom(strategy):
    then = told(reported(chart(), strategy), "A ok")
    assert (then.ranking[0].probability, then.unlisted) == approx((0.75, 0.25), abs=0.003)
    assert set(then.probabilities) == {"A", "B", "X", "Y"}
    for last in (told(then, "B ok"), told(then, "B repair", "still-failing")):
        assert (last.status, last.steps, last.unlisted) == ("no_fault_found", (), approx(1))
        assert {doubt.target for doubt in last.doubts} == {"A", "B"}
    added = told(then, "B ok", "Other faulty")
    assert added.next_step.target in ("X", "Y")


def test_a_chart_that_claims_to_be_whole_still_keeps_to_its_symptom():
    then = told(reported(chart(unlisted=0)), "A ok")
    assert (then.next_step, then.unlisted) == (NextStep("repair", "B"), 0)
    assert NextStep("check", "B") in then.steps
    assert told(then, "B repair", "still-failing").next_step is None


@hasty
def test_a_fault_found_under_another_symptom_is_repaired_and_the_job_goes_on():
    state = told(reported(chart()), "Y ok", "X faulty")
    assert state.to_repair == ["X"] and "Y" not in {step.target for step in state.steps}
    assert told(state, "X repair", "still-failing").next_step == NextStep("check", "A")


def test_second_looks_go_on_only_while_a_mistake_is_the_likelier():
    start = reported(chart(default_miss=0.1, default_repair_success=0.9))
    ruled_out = told(start, "A ok", "B ok")
    assert (ruled_out.next_step, ruled_out.unlisted) == (None, approx(0.1 / 0.19, abs=0.01))
    assert ruled_out.looking_again("A").next_step == NextStep("check", "A")
    bad_part = told(start, "B ok", "A faulty", "A repair", "still-failing")
    assert bad_part.next_step.target == "A" and bad_part.unlisted < 0.05


@hasty
def test_an_alarm_that_nothing_listed_explains_is_no_dead_end():
    tests = {"ALARM": {"detects": ["A", "X"], "check_time": "1 min"}}
    state = told(reported(chart(tests=tests)), "ALARM faulty", "A ok")
    assert state.next_step == NextStep("check", "B")


def test_a_fault_tree_has_none_unless_it_says_so():
    gates = {"T": "or G C", "G": "or A B"}
    assert Diagnosis(tree_of(gates)).unlisted == 0
    with pytest.raises(NextcheckError, match="contradicts"):
        told(Diagnosis(tree_of(gates)), "G faulty", "A ok", "B ok")
    document = tree_of(gates).document()
    document["gates"]["G"]["unlisted"] = 0.2
    start = Diagnosis(build_tree(document, "stated"))
    assert told(start, "G faulty").unlisted == approx(0.2)
    assert sorted(cut_set.events for cut_set in start.cut_sets) == [("A",), ("B",), ("C",)]
    traced = told(start, "G faulty", "A ok", "B ok")
    assert (traced.status, traced.unlisted) == ("no_fault_found", approx(1))


@pytest.mark.parametrize(
    "gates", [{"T": "and A B"}, {"T": "or A B"}, {"T": "and A N", "N": "not B"}, {}]
)
@hasty
def test_any_top_may_state_it(gates):
    document = {"top": "A", "events": {"A": {}}} if not gates else tree_of(gates).document()
    for strategy in ("lookahead", "fastest-fix"):
        start = Diagnosis(build_tree(document | {"unlisted": 0.3}, "stated"), strategy)
        assert start.unlisted == approx(0.3) and start.next_step is not None
        assert told(start, "A repair").steps[0].kind in ("check", "verify")
        assert told(start, "A ok", *["B ok"] * bool(gates)).next_step is None


@pytest.mark.parametrize(
    ("keys", "gate", "message"),
    [
        ({"unlisted": 1}, {}, "give less than 1"),
        ({"unlisted": 10}, {}, "outside 0 to 1"),
        ({}, {"type": "and", "unlisted": 0.1}, "only an or gate takes unlisted"),
    ],
)
def test_a_share_that_cannot_be(keys, gate, message):
    document = tree_of({"T": "or A B"}).document() | keys
    document["gates"]["T"] |= gate
    with pytest.raises(NextcheckError, match=message):
        build_tree(document, "wrong")


class Enumerated:
    """Every state of a small tree and of one leak under an or gate, with its weight."""

    def __init__(self, seed):
        document, random = random_document(seed, 5, tests=2), Random(seed)
        ors = [name for name, gate in document["gates"].items() if gate["type"] == "or"]
        self.gate = random.choice([*ors, document["top"]])
        is_top = self.gate == document["top"]
        (document if is_top else document["gates"][self.gate])["unlisted"] = share = 0.25
        self.tree = tree = build_tree(document, "leaky")
        chances = {event: tree.probability(event) for event in tree.basic_events}
        otherwise = sum(w for s, w in self._states(chances) if self.holds(self.gate, s))
        chances["leak"] = share * otherwise / (1 - share + share * otherwise)
        self.failures = [(s, w) for s, w in self._states(chances) if self.holds(tree.top, s)]

    @staticmethod
    def _states(chances):
        for bits in product((False, True), repeat=len(chances)):
            state = frozenset(name for name, bit in zip(chances, bits, strict=True) if bit)
            yield state, prod(p if name in state else 1 - p for name, p in chances.items())

    def holds(self, name, state):
        if name not in self.tree.gates:
            return name in state
        gate = self.tree.gates[name]
        count = sum(self.holds(each, state) for each in gate.inputs)
        return count >= gate.threshold or (name == self.gate and "leak" in state)


@pytest.mark.parametrize("seed", range(25))
def test_the_chances_are_those_of_every_state(seed):
    truth, random = Enumerated(seed), Random(seed)
    state, cases = Diagnosis(truth.tree), truth.failures
    actual = random.choice(cases)[0]
    for check in random.sample([*truth.tree.basic_events, *truth.tree.measurable_gates], 4):
        result = truth.holds(check, actual)
        state = state.record(check, "faulty" if result else "ok")
        cases = [(each, weight) for each, weight in cases if truth.holds(check, each) == result]
        total = sum(weight for _, weight in cases)
        for name, chance in (state.probabilities | {"leak": state.unlisted}).items():
            assert chance == approx(sum(w for s, w in cases if name in s) / total, abs=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_looking_ahead_is_optimal_with_the_cases_that_end_in_nothing(seed):
    truth = Enumerated(seed)
    tree, checks = truth.tree, (*truth.tree.basic_events, *truth.tree.measurable_gates)

    def can_be_cured(state):
        return truth.holds(tree.top, state - {"leak"}) and not truth.holds(
            tree.top, state & {"leak"}
        )

    @cache
    def least(results):
        cases = [c for c in truth.failures if all(truth.holds(n, c[0]) == r for n, r in results)]
        found = frozenset(name for name, result in results if result)
        if truth.holds(tree.top, found) or not any(can_be_cured(state) for state, _ in cases):
            return 0.0
        return min(
            tree.check_hours(name) * sum(weight for _, weight in cases)
            + sum(least(results | {(name, result)}) for result in (False, True))
            for name in checks
            if name not in dict(results)
        )

    plan = Diagnosis(tree, "lookahead").forecast
    total = sum(weight for _, weight in truth.failures)
    assert (plan.basis, plan.expected_hours) == ("optimal", approx(least(frozenset()) / total))


def test_the_time_to_go_counts_the_jobs_that_go_through_every_check():
    start = reported(chart(), "importance")
    rolled_out = plan_for(start._evidence, frozenset(), Effort(exact_checks=0))
    assert rolled_out.basis == "estimated"
    assert (hours_to_go(start), rolled_out.expected_hours) == approx((9 / 60, 9 / 60), rel=0.005)


@pytest.mark.parametrize("seed", range(8))
def test_the_plan_is_near_the_exact_optimum(seed):
    [excess] = excess_by_truth(build_tree(chart_document(seed), "chart"), [0.1])
    assert -0.02 < excess < 0.02


@pytest.mark.parametrize("seed", [28, 59, 75])
def test_a_fault_that_is_found_is_repaired_before_anything_else_is_checked(seed):
    state = Diagnosis(build_tree(chart_document(seed), "chart")).record("S", "faulty", known=True)
    first = state.next_check
    assert state.record(first, "faulty").next_step == NextStep("repair", first)


def test_and_near_the_plain_solver_where_things_err():
    tree = build_tree(chart_document(0, fallible=True), "chart")
    assert fallible_excess(tree, trials=60, jobs=10) == approx(0, abs=0.03)


@pytest.mark.parametrize("causes", [40, 250])
def test_a_long_list_goes_by_chance_for_each_hour_of_checking(causes):
    events = {
        f"C{n}": {"probability": 0.001, "check_time": "10 min", "repair_time": "2 h"}
        for n in range(causes)
    }
    events["C7"] |= {"probability": 0.02, "repair_time": "50 h"}
    gates = {"T": "or S", "S": f"or {' '.join(events)}"}
    start = reported(tree_of(gates, events, chart=True))
    assert start.next_step == NextStep("check", "C7") and len(start.checks) == causes
    shares = [0.02, *[0.001] * (causes - 1)]
    listed = sum(p * (n / 6 + (50 if n == 1 else 2) + 1 / 6) for n, p in enumerate(shares, 1))
    assert hours_to_go(start) == approx(0.9 * listed / sum(shares) + 0.1 * causes / 6, rel=0.02)
    assert told(start, "C7 faulty").next_step == NextStep("repair", "C7")
    assert told(start, "C7 faulty", "C7 repair").next_step == NextStep("verify", "T")
