"""Learning from jobs in which checks err and parts are swapped on suspicion."""

from collections import Counter
from pathlib import Path

from pytest import approx

import assistant
from assistant import Diagnosis
from assistant.diagnosis.estimation import FallibleSessions, estimate_probabilities, first_guess
from assistant.diagnosis.findings import Finding
from assistant.diagnosis.next_step import NextStep
from assistant.diagnosis.simulation.jobs import Equipment
from assistant.formats.files import write_tree
from tests.support.fallible import RATES, fuse_and_pump, hasty


def story_of(equipment):
    """Check the fuse twice; then swap it and the pump in turn, until the equipment works."""
    story = [Finding(equipment.do(NextStep("check", "FUSE")), "FUSE") for _ in range(2)]
    for name in ("FUSE", "PUMP") * 20:
        equipment.do(NextStep("repair", name))
        story += Finding("repair", name), Finding(equipment.do(NextStep("verify", "TOP")))
        if story[-1].kind == "fixed":
            break
    return tuple(story)


def test_error_rates_are_recovered_from_jobs():
    truth = Diagnosis(fuse_and_pump(miss=0.3, false_alarm=0.15, repair_success=0.75))
    faults = truth.draw_faults(1500, seed=0)
    stories = Counter(story_of(Equipment(truth.model, f, str(n))) for n, f in enumerate(faults))
    model = Diagnosis(fuse_and_pump(**RATES)).model
    sessions = FallibleSessions(model, stories, first_guess(model))
    chances, used = estimate_probabilities(model, Counter(), more=sessions)
    assert (used, chances) == (1500, approx([0.02, 0.01], rel=0.1))
    assert [rates["FUSE"] for rates in sessions.rates] == approx([0.3, 0.15, 0.25], abs=0.04)


@hasty
def test_a_swap_counts_by_what_came_of_it_and_its_time_is_learned(cli):
    write_tree(fuse_and_pump(**RATES), Path("rig.toml"))
    for _ in range(4):
        cli.run(
            "log-repair rig.toml FUSE --result untested --time 12min",
            "verify last still-failing --time 20min",
            "repair last PUMP --time 4h",
            "verify last fixed --time 20min",
        )
    learned = cli.json("learn", "rig.toml", "-o", "learned.toml")
    fuse, pump = learned["checks"]
    assert (fuse["faulty"], pump["faulty"]) == (0, 0)
    assert fuse["learned_probability"] < 0.017 and pump["learned_probability"] > 0.013
    tree = assistant.load("learned.toml")
    assert tree.events["FUSE"].repair_time == approx((3 * 5 + 4 * 12) / 7 / 60)
    assert "repair_time" in tree.events["FUSE"].estimated
    assert tree.verify_time == approx(17 / 60)
    assert tree.events["PUMP"].repair_success > 0.91
    assert "Repair works" in cli("learn", "rig.toml").out


def test_a_tree_that_plans_no_repairs_is_shown_their_times_and_stays_as_it_is(cli):
    cli.run("log-repair arresting-hook X8 --time 5min")
    [lesson] = cli.json("learn", "arresting-hook", "-o", "learned.toml")["repair_times"]
    assert (lesson["repair"], lesson["learned_hours"]) == ("X8", approx(5 / 60))
    assert Diagnosis(assistant.load("learned.toml")).strategy == "importance"
