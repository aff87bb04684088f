from dataclasses import replace
from random import Random

import pytest
from pytest import approx

import assistant
from assistant import Diagnosis
from assistant.diagnosis.reasons import LeastTimeToCause
from assistant.diagnosis.simulation.policy import Policy
from assistant.diagnosis.strategies.lookahead.planner import EFFORT, Effort, plan_for
from scripts.benchmarks.lookahead import adviser
from scripts.exhaustive import Exhaustive
from scripts.generated_trees import random_tree
from tests.support.trees import tree_of
from tests.support.truth import Truth, follow, holds


@pytest.mark.parametrize("seed", range(16))
def test_exact_search_is_optimal_and_rollout_is_never_worse_than_importance(seed):
    tree = random_tree(seed, 5 + seed % 3, tests=3, panels=2, shared=0.5)
    reference, plan = Exhaustive(tree), Diagnosis(tree, "lookahead").forecast
    optimum, by_rule = reference.optimum(), reference.expected(adviser(tree, None))
    assert (plan.basis, plan.expected_hours, plan.importance_hours) == (
        "optimal",
        approx(optimum),
        approx(by_rule),
    )
    assert reference.expected(adviser(tree, EFFORT)) == approx(optimum)
    assert reference.expected(adviser(tree, replace(EFFORT, exact_checks=0))) <= min(
        by_rule + 1e-9, 1.03 * optimum
    )
    assert reference.expected(adviser(tree, Effort(exact_checks=0, work=0))) <= by_rule + 1e-9


def test_on_the_arresting_hook_the_papers_rule_is_optimal(hook):
    start = Diagnosis(hook, "lookahead")
    plan = start.forecast
    assert (plan.basis, start.next_check, plan.expected_hours) == (
        "optimal",
        "X8",
        approx(1.6728, abs=5e-5),
    )
    assert start.reason == LeastTimeToCause(is_proven=True, hours_saved=approx(0, abs=1e-4))
    assert Diagnosis(hook).shortcut is None


@pytest.mark.parametrize("name", ["dc-power", "standby-generator"])
def test_tests_save_time_on_the_bundled_trees(name):
    tree = assistant.load(name)
    rule, ahead = (
        Policy(Diagnosis(tree, strategy)).expected_hours()
        for strategy in ("importance", "lookahead")
    )
    assert Diagnosis(tree).strategy == "importance"
    assert Diagnosis(tree, "lookahead").next_check in tree.measurable_gates
    assert ahead < 0.7 * rule


def test_access_is_paid_once_and_listed_for_closing(cli):
    state = cli.json("start", "standby-generator", "--faulty", "STARTER")
    assert (state["next"], state["open_first"], state["plan"]) == (
        "SOLENOID",
        ["engine_cover"],
        None,
    )
    assert state["ranking"][0]["check_hours"] == approx(35 / 60)
    assert "Open first: Engine side cover (≈20 min of the time)" in cli("status", "last").out
    state = cli.json("record", "last", "SOLENOID", "ok")
    assert (state["next"], state["open_first"], state["ranking"][0]["check_hours"]) == (
        "MOTOR",
        [],
        0.5,
    )
    assert "Still open: Engine side cover" in cli("record", "last", "MOTOR", "faulty").out
    assert "Close up: Engine side cover" in cli("close", "last", "--outcome", "abandoned").out


def test_the_commands_offer_and_switch_to_looking_ahead(cli):
    assert "first: saves about" in cli("start", "dc-power").out
    state = cli.json("resume", "last", "--strategy", "lookahead")
    assert (state["next"], state["plan"]["basis"]) == ("G2", "estimated")
    assert cli.json("record", "last", "G2", "ok")["plan"]["basis"] == "optimal"


def test_going_round_a_skip_keeps_the_likeliest_fault_and_the_symptom_in_sight(cli):
    cli("start", "standby-generator", "--faulty", "DAY_TANK", "--ok", "BULK_TANK", "--ok", "PUMP_A")
    assert (
        "Most likely: Day tank float switch stuck (FLOAT), 100%"
        in cli("record", "last", "FLOAT", "skip").out
    )
    assert "Not yet explained: Day tank empty" in cli("record", "last", "AIR_LOCK", "faulty").out


def test_the_same_evidence_gives_the_same_advice():
    evidence = Diagnosis(random_tree(1, 40, tests=8, panels=3))._evidence
    plan = plan_for(evidence, frozenset())
    plan_for.cache_clear()
    assert (plan.basis, plan_for(evidence, frozenset())) == ("estimated", plan)


@pytest.mark.parametrize("seed", range(24))
def test_it_respects_skips_symptoms_and_repairs(seed):
    random, tree = (
        Random(seed),
        random_tree(seed, 8 if seed % 4 else 18, tests=4, panels=2, shared=0.5),
    )
    diagnosis = Diagnosis(tree, "lookahead")
    faulty = set(random.choice(diagnosis.cut_sets).events) | set(
        random.sample(tree.basic_events, 3)
    )
    symptom = random.choice(tree.used_gates)
    diagnosis = diagnosis.record(
        symptom, "faulty" if holds(tree, symptom, faulty) else "ok", known=True
    )
    skipped = diagnosis.next_check
    diagnosis = diagnosis.record(skipped, "skip")
    assert skipped not in diagnosis.checks or diagnosis.status == "blocked"
    while holds(tree, tree.top, faulty):
        diagnosis, _, _ = follow(diagnosis, faulty)
        assert diagnosis.cause <= faulty
        assert holds(tree, tree.top, diagnosis.cause)
        faulty.remove(repaired := min(diagnosis.cause))
        diagnosis = diagnosis.repair(repaired).still_failing()


@pytest.mark.parametrize("seed", range(10))
def test_a_plan_after_a_repair_takes_the_time_it_promises(seed):
    tree = random_tree(seed, 7, tests=3, panels=1, shared=0.5)
    diagnosis = (
        Diagnosis(tree, "lookahead")
        .record(tree.measurable_gates[0], "faulty")
        .repair("E2")
        .still_failing()
    )
    if diagnosis.status == "checking":
        assert diagnosis.forecast.expected_hours == approx(Policy(diagnosis).expected_hours())
    else:
        assert all("E2" in cut_set for cut_set in Truth(tree).cut_sets)


def test_a_tree_too_large_falls_back_and_says_so():
    wide = tree_of({"T": "or " + " ".join(f"E{n}" for n in range(200))})
    diagnosis = Diagnosis(wide, "lookahead")
    assert (diagnosis.forecast.basis, diagnosis.checks) == ("importance", Diagnosis(wide).checks)


def test_the_list_goes_on_with_what_bears_on_an_engine_that_does_not_crank():
    diagnosis = assistant.Diagnosis(assistant.load("standby-generator"), "lookahead")
    assert diagnosis.next_check == "NO_CRANK"
    assert "DAY_TANK" in diagnosis.checks[8:]
    assert "DAY_TANK" not in diagnosis.record("NO_CRANK", "faulty").checks
