"""The strategy that plans the whole job."""

from dataclasses import replace

import pytest
from pytest import approx

import assistant
from assistant import Diagnosis
from assistant.diagnosis.next_step import NextStep
from assistant.diagnosis.simulation.comparison import compare
from assistant.diagnosis.simulation.jobs import Equipment, Turn, job_hours
from assistant.diagnosis.simulation.procedure import Stop, procedure_for
from assistant.diagnosis.strategies.fastest_fix import planner
from assistant.model.validation import build_tree
from assistant.views.advice.reasons import shortfall_lines, why
from scripts.benchmarks.repair import adviser
from scripts.generated_trees import repair_tree
from scripts.plain_solver import PlainSolver
from tests.support.fallible import RATES, fuse_and_pump, hasty, told
from tests.support.trees import BUNDLED, EVERY_KEY, tree_of


def expected(diagnosis):
    return diagnosis.forecast.expected_hours


@pytest.mark.parametrize(("rates", "hours"), [({}, 1.648210), (RATES, 1.92871)])
def test_the_fuse_is_swapped_unchecked(rates, hours):
    diagnosis = Diagnosis(fuse_and_pump(**rates))
    assert (diagnosis.strategy, diagnosis.next_check) == ("fastest-fix", None)
    assert diagnosis.next_step == NextStep("repair", "FUSE")
    assert expected(diagnosis) == approx(hours, rel=1e-4)
    assert why(diagnosis).startswith("Swapping takes 5 min, checking 15 min.")


def test_overlapping_units_beat_the_likeliest_first():
    """Figure 1 of Jensen et al., "The SACSO methodology", 2001."""
    chances = zip("ABCD", (0.20, 0.25, 0.40, 0.15), strict=True)
    events = {name: {"probability": p * 1e-6, "checkable": False} for name, p in chances}
    units = {u: {"contains": list(u), "repair_time": "1 h"} for u in ("AB", "BC", "CD")}
    tree = tree_of({"T": "or A B C D"}, events, units=units, verify_time="0.001 s")
    assert Diagnosis(tree).next_step == NextStep("repair", "CD")
    assert compare(tree, ["fastest-fix"], 1).strategies["fastest-fix"].exact_hours == approx(
        1.45, abs=1e-4
    )


@pytest.mark.parametrize("seed", [5, 10])
def test_it_comes_close_to_a_separate_solver(seed):
    tree = repair_tree(seed, 6)
    solver = PlainSolver(tree)
    best = solver.solve(60)
    assert solver.expected_hours(adviser(tree, []), 30) == approx(best, rel=0.01)


def test_access_and_parts_are_priced_as_the_plan_says():
    """With no errors, following the advice takes exactly the hours that were foretold."""
    document = assistant.load(EVERY_KEY).document()
    for table in (
        document,
        *(t for s in ("gates", "events", "units") for t in document[s].values()),
    ):
        for key in [k for k in table if k.endswith(("miss", "false_alarm", "success"))]:
            del table[key]
    document["events"]["FUSE"]["access"] = ["lid"]
    tree = build_tree(document | {"tests": {}}, "exact")
    followed = compare(tree, ["fastest-fix"], 1).strategies["fastest-fix"].exact_hours
    assert expected(Diagnosis(tree)) == approx(followed, rel=0.005)


def test_a_dear_part_is_tested_before_it_is_swapped():
    document = fuse_and_pump().document()
    document["events"]["FUSE"]["part_cost"] = 500
    assert Diagnosis(build_tree(document | {"labour_rate": 50}, "dear")).next_step.kind == "check"


def test_a_faulty_result_is_repeated_before_a_long_repair():
    events = {
        "A": {
            "probability": 0.001,
            "check_time": "2 min",
            "repair_time": "8 h",
            "false_alarm": 0.2,
        },
        "B": {"probability": 0.01, "check_time": "3 h", "repair_time": "4 h"},
    }
    diagnosis = told(Diagnosis(tree_of({"T": "or A B"}, events)), "A faulty")
    assert diagnosis.next_check == "A"
    assert "false alarm 20% of the time" in why(diagnosis)
    assert told(diagnosis, "A ok").to_repair == []


@hasty
def test_skipped_steps_are_gone_round_and_a_repair_is_the_last_resort():
    diagnosis = Diagnosis(fuse_and_pump()).put_off("FUSE")
    assert diagnosis.next_step.kind == "check"
    assert told(diagnosis, "FUSE faulty", "PUMP ok").next_step == NextStep("repair", "FUSE")
    assert told(diagnosis, "FUSE skip", "PUMP skip").checks == ()


@pytest.mark.parametrize("strategy", ["fastest-fix", "importance", "lookahead"])
@hasty
def test_nothing_is_advised_that_cannot_be_done(strategy):
    start = Diagnosis(assistant.load(EVERY_KEY), strategy)
    assert {"BOARD_RAM", "ALARM"}.isdisjoint(start.checks)
    assert "PUMP" in told(start, "NO_POWER ok").checks
    assert {"PUMP", "SELF_TEST"}.isdisjoint(told(start, "NO_POWER faulty").checks)
    unseen = told(start, "BATTERY ok", "FUSE ok", "BOARD_RELAY ok", "PUMP ok")
    assert NextStep("repair", "CONTROLLER") in unseen.steps
    assert NextStep("repair", "BOARD_RELAY") not in unseen.steps


def test_the_default_strategy():
    assert {Diagnosis(assistant.load(name)).strategy for name in BUNDLED} == {"importance"}
    assert Diagnosis(assistant.load("hydraulic-power-pack")).strategy == "fastest-fix"
    assert Diagnosis(tree_of({"T": "or A B"}, default_miss=0.1)).strategy == "fastest-fix"
    named = tree_of({"T": "or A B"}, default_miss=0.1, strategy="lookahead")
    assert Diagnosis(named).strategy == "lookahead"


def test_under_a_checking_strategy_the_job_goes_on_to_repair_and_test(hook):
    found = told(Diagnosis(hook), "X8 ok", "X1 ok", "X2 faulty", "X4 faulty")
    assert Diagnosis(hook).next_step == NextStep("check", "X8")
    assert (found.next_step.kind, found.next_check) == ("repair", None)
    assert found.repair(found.next_step.target).next_step == NextStep("verify", hook.top)


def test_a_large_tree_looks_one_step_ahead_says_so_and_saves_time():
    tree = repair_tree(9004, 30, panels=1)
    start = Diagnosis(tree)
    assert "one step ahead" in shortfall_lines(start)[0].text
    planner.job_plan.cache_clear()
    again = start.afresh()
    assert (again.ranking, again.steps, again.forecast) == (
        start.ranking,
        start.steps,
        start.forecast,
    )
    old, new = compare(tree, ["importance", "fastest-fix"], 5).strategies.values()
    assert new.simulated_hours < 0.85 * old.simulated_hours


@pytest.mark.parametrize("cells", [0, planner.EFFORT.sweep_cells])
def test_the_simpler_rules_stay_near_the_best_plan(cells):
    tree = repair_tree(5, 6)
    effort = replace(planner.EFFORT, listed_events=0, planned_events=0, sweep_cells=cells)
    solver, states = PlainSolver(tree), {(): Diagnosis(tree)}

    def advise(story):
        if story:
            (_, name), outcome = story[-1]
            line = f"{name} {'repair' if outcome == 'done' else outcome}"
            states[story] = told(states[story[:-1]], line)
        plan = planner.job_plan(states[story]._evidence, effort)
        assert plan.basis == ("one-step" if cells else "rule")
        return plan.steps[0].step.kind, plan.steps[0].step.target

    best = solver.solve(60)
    assert solver.expected_hours(advise, 20) < best * (1.05 if cells else 1.4)


@pytest.mark.parametrize("strategy", ["fastest-fix", "importance"])
@hasty
def test_every_job_ends_in_a_repair_however_much_goes_wrong(strategy):
    tree = fuse_and_pump(miss=0.4, false_alarm=0.3, repair_success=0.5)
    first = Turn.at(Diagnosis(tree, strategy))
    for seed in range(12):
        equipment = Equipment(first.state.model, ["FUSE", "PUMP"][seed % 2 :], str(seed))
        assert job_hours(first, equipment) > 4
        assert not equipment.faults


def test_compare_gives_the_time_to_a_verified_repair():
    comparison = compare(fuse_and_pump(), ["importance", "fastest-fix"], 200)
    exact = {name: times.exact_hours for name, times in comparison.strategies.items()}
    # Check the fuse; then swap it and verify, or check, repair and verify the pump, or both.
    fuse, pump = 0.02 / 0.0298, 0.01 / 0.0298
    assert exact == approx(
        {"importance": 0.25 + fuse * 0.25 + pump * (4.5 + 1 / 6), "fastest-fix": 1.648210}
    )
    assert comparison.until == "verified-repair"


def test_the_printed_procedure_is_the_same_plan():
    procedure = procedure_for(Diagnosis(fuse_and_pump()), 20)
    steps = [(step.kind, step.target, step.if_ok) for step in procedure.steps]
    assert steps[:4] == [
        ("repair", "FUSE", 2),
        ("verify", "TOP", Stop("fixed")),
        ("repair", "PUMP", 4),
        ("verify", "TOP", Stop("fixed")),
    ]
    assert procedure.complete
    assert 0.9 < procedure_for(Diagnosis(fuse_and_pump(**RATES)), 8).coverage < 1


def test_no_step_is_advised_where_no_repair_could_help():
    tree = tree_of({"T": "or A H"}, {"H": {"house": True}}, default_miss=0.1)
    assert (Diagnosis(tree).status, Diagnosis(tree).next_step) == ("cause_found", None)


@hasty
def test_no_assumed_time_is_given_as_the_reason_for_a_step():
    tree = tree_of({"T": "or S", "S": "or A B"}, chart=True, default_repair_time="20 min")
    diagnosis = Diagnosis(tree)
    assert "No time is given for its check" in why(diagnosis)
