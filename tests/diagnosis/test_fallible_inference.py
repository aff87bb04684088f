"""Chances when checks err and repairs fail, against known answers and brute force."""

from random import Random

import numpy as np
import pytest
from pytest import approx

from assistant import Diagnosis, NextcheckError
from assistant.model.validation import build_tree
from scripts.generated_trees import repair_document, repair_tree
from tests.support.fallible import RATES, Tracker, fuse_and_pump, told
from tests.support.trees import tree_of


@pytest.mark.parametrize(
    ("lines", "fuse", "pump"),
    [
        ([], 0.671141, 0.335570),
        (["FUSE ok"], 0.176835, 0.824934),
        (["FUSE ok", "FUSE ok"], 0.022113, 0.978108),
        (["FUSE ok", "FUSE faulty"], 0.794527, 0.213419),
        (["FUSE repair", "still-failing"], 0.166945, 0.834725),
        (["FUSE repair", "still-failing", "PUMP ok"], 0.653593, 0.347102),
    ],
)
def test_known_answers(lines, fuse, pump):
    diagnosis = told(Diagnosis(fuse_and_pump(**RATES)), *lines)
    assert diagnosis.probabilities == approx({"FUSE": fuse, "PUMP": pump}, abs=1e-6)


def wandering(tree, seed, length):
    """Any steps in any order, with the exact weights after each."""
    random, tracker, diagnosis = Random(seed), Tracker(tree), Diagnosis(tree, "fastest-fix")
    steps = [step for step in tracker.solver.outcomes if step != ("check", tree.top)]
    steps += [("verify", tree.top)] * 3
    for kind, name in (random.choice(steps) for _ in range(length)):
        if outcome := tracker.happen((kind, name), random):
            if kind == "check":
                diagnosis = diagnosis.record(name, outcome, known=True)
            else:
                diagnosis = (
                    diagnosis.repair(name) if kind == "repair" else diagnosis.still_failing()
                )
            yield diagnosis, tracker


@pytest.mark.parametrize("seed", range(24))
def test_every_chance_is_exact(seed):
    """Half the trees have some checks that never err and some repairs that never fail."""
    document = repair_document(seed, 6)
    if seed % 2:
        del document["default_repair_success"]
        for number, node in enumerate((*document["events"].values(), *document["gates"].values())):
            node.pop(("miss", "false_alarm", "label")[number % 3], None)
        for item in (*document["events"].values(), *document["units"].values())[::2]:
            item["repair_success"] = 0.7
    for diagnosis, tracker in wandering(build_tree(document, "test"), seed, 12):
        assert diagnosis.probabilities == approx(tracker.chances, rel=1e-6, abs=1e-9)
        pairs = list(zip(tracker.solver.states, tracker.weights, strict=True))
        for cut_set in diagnosis.cut_sets if diagnosis.level == 1 else ():
            holding = sum(weight for state, weight in pairs if state >= set(cut_set.events))
            assert cut_set.probability == approx(holding, abs=1e-9) or diagnosis.to_repair


@pytest.mark.parametrize("seed", [1, 2, 5])
def test_samples_are_of_the_present_state(seed):
    *_, (diagnosis, tracker) = wandering(repair_tree(seed, 6), seed, 10)
    drawn = diagnosis._assessment.belief.sample(20_000, np.random.default_rng(0))
    assert drawn.mean(axis=0) == approx(list(tracker.chances.values()), abs=0.015)


def test_what_was_so_at_an_earlier_step():
    """The fuse was blown if the swap failed, or if it worked and the pump is faulty as well."""
    belief = told(
        Diagnosis(fuse_and_pump(**RATES)), "FUSE repair", "still-failing"
    )._assessment.belief
    blown = 0.02 * (0.1 + 0.9 * 0.01)
    assert belief.at(0)[0] == approx(blown / (blown + 0.98 * 0.01))


def test_the_chance_that_a_gate_truly_held():
    tree = tree_of({"T": "or G C", "G": "or A B"}, dict.fromkeys("ABC", 0.1), G={"miss": 0.2})
    missed, sound = 0.19 * 0.2, 0.81 * 0.1
    assert told(Diagnosis(tree), "G ok")._assessment.belief.held(0) == approx(
        missed / (missed + sound)
    )


def test_too_many_results_to_weigh_together_lose_the_oldest(monkeypatch):
    monkeypatch.setattr("assistant.engine.clauses._LEAST_BUDGET", 1)
    monkeypatch.setattr("assistant.engine.clauses._GROWTH", 60)
    tests = {"S": {"detects": dict.fromkeys("ABCDEF", 0.5), "false_alarm": 0.1}}
    tree = tree_of({"T": "or A B C D E F"}, tests=tests)
    diagnosis = told(Diagnosis(tree), *["S faulty"] * 12)
    kept = 12 - len(diagnosis._assessment.belief.left_out)
    assert 0 < kept < 12
    assert diagnosis._assessment.belief.left_out == list(range(12 - kept))
    assert diagnosis.probabilities == approx(
        told(Diagnosis(tree), *["S faulty"] * kept).probabilities
    )


def test_where_no_check_errs_the_later_result_stands():
    diagnosis = told(Diagnosis(fuse_and_pump()), "FUSE ok", "PUMP ok")
    assert (diagnosis.status, diagnosis.next_step) == ("no_fault_found", None)
    diagnosis = told(diagnosis, "FUSE faulty")
    assert (diagnosis.cause, diagnosis.probabilities) == ({"FUSE"}, {"FUSE": 1, "PUMP": 0})


def test_a_checking_strategy_still_refuses_a_contradiction():
    diagnosis = told(Diagnosis(fuse_and_pump(**RATES), "importance"), "FUSE ok")
    assert diagnosis.probabilities["FUSE"] == approx(0.176835, abs=1e-6)
    with pytest.raises(NextcheckError, match="contradicts"):
        diagnosis.record("FUSE", "faulty")
