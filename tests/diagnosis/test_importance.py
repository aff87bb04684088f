from math import prod
from random import Random

import pytest
from pytest import approx

import assistant
from assistant import Diagnosis, NextcheckError
from scripts.generated_trees import random_tree
from tests.support.trees import tree_of
from tests.support.truth import Truth, follow, holds


def after(tree, results):
    diagnosis = Diagnosis(tree)
    for item in results.split():
        diagnosis = diagnosis.record(item[1:], {"+": "faulty", "-": "ok", "?": "skip"}[item[0]])
    return diagnosis


def scores(diagnosis):
    return {candidate.check: candidate.importance for candidate in diagnosis.ranking}


def test_the_hooks_cut_sets_and_probability(hook):
    diagnosis = Diagnosis(hook)
    expected = "X1, X8, X2 X3, X2 X4, X3 X6, X3 X7, X4 X6, X4 X7, X5 X9, X5 X10"
    assert {" ".join(s.events) for s in diagnosis.cut_sets} == set(expected.split(", "))
    model = diagnosis.model
    assert model.diagram.probability(model.probabilities) == approx(0.06921353713, abs=1e-11)


def test_the_opening_ranking(hook):
    diagnosis = Diagnosis(hook)
    expected = {
        "X8": 0.059206,
        "X1": 0.019989,
        "X2": 0.000611,
        "X5": 0.000457,
        "X4": 0.000433,
        "X3": 0.000343,
        "X6": 0.000038,
    }
    assert list(diagnosis.checks) == list(expected)
    assert scores(diagnosis) == approx(expected, abs=5e-7)
    chances = [diagnosis.candidate(check).probability for check in ("X1", "X8", "X2")]
    assert chances == approx([0.5776, 0.4277, 0.0242], abs=5e-5)


@pytest.mark.parametrize(
    ("results", "expected"),
    [
        ("-X8 -X1 +X2", {"X4": 0.013, "X3": 0.010}),
        ("-X8 -X1 -X2 +X5", {"X10": 0.027, "X9": 0.018}),
        ("-X8 -X1 -X2 -X5 +X4", {"X7": 0.011, "X6": 0.0025}),
    ],
)
def test_second_level_rankings(hook, results, expected):
    diagnosis = after(hook, results)
    assert diagnosis.level == 2
    assert [s.events for s in diagnosis.cut_sets] == [(event,) for event in expected]
    assert {check: float(f"{score:.2g}") for check, score in scores(diagnosis).items()} == expected
    assert list(diagnosis.checks) == list(expected)


@pytest.mark.parametrize(
    ("faulty", "checks", "hours", "cause", "to_repair"),
    [
        ("X2 X3", "X8 X1 X2 X4 X3", 4.25, {"X2", "X3"}, "X2 X3"),
        ("X5 X9", "X8 X1 X2 X5 X10 X9", 5.40, {"X5", "X9"}, "X5 X9"),
        ("X2 X5 X10", "X8 X1 X2 X4 X3 X5 X10", 5.85, {"X5", "X10"}, "X2 X5 X10"),
        ("", "X8 X1 X2 X5 X4 X3", 5.05, None, ""),
    ],
)
def test_whole_sessions(hook, faulty, checks, hours, cause, to_repair):
    end, made, spent = follow(Diagnosis(hook), faulty.split())
    assert (made, spent, end.cause) == (checks.split(), approx(hours), cause)
    assert end.status == ("cause_found" if cause else "no_fault_found")
    assert end.to_repair == to_repair.split()


def test_the_papers_example_of_second_level_sets():
    tree = tree_of(
        {"T": "or A B C D", "A": "and 1 2 3", "B": "and 1 4", "C": "and 1 5", "D": "and 1 6"}
    )
    assert {s.events for s in after(tree, "-5 -6 +1").cut_sets} == {("2", "3"), ("4",)}


def test_a_lone_set_is_only_the_likely_cause_until_confirmed(hook):
    diagnosis = after(hook, "-X8 -X1 +X2 -X4")
    assert (diagnosis.cause, diagnosis.likely_cause.events) == (None, ("X2", "X3"))


def test_ties_go_in_file_order():
    assert Diagnosis(tree_of({"T": "or B A G", "G": "and D C"})).checks == ("B", "A", "D")


def test_the_python_interface():
    first = Diagnosis(assistant.load("arresting-hook"), strategy="importance")
    second = first.record(first.next_check, "faulty")
    assert (first.next_check, first.cause) == ("X8", None)
    assert (second.next_check, second.cause) == (None, frozenset({"X8"}))
    assert second == first.record("X8", "faulty") != first
    with pytest.raises(AttributeError):
        first.next_check = "X1"
    for check, result, hint in (("x8", "ok", "'X8'"), ("X8", "fault", "'faulty'")):
        with pytest.raises(NextcheckError, match=f"Did you mean {hint}"):
            first.record(check, result)
    assert all(hasattr(assistant, name) for name in assistant.__all__)


def by_the_letter(truth, ok, found, opened):
    """The six steps of the method, on plain sets."""
    tree = truth.tree

    def hours(event):
        closed = set(tree.events[event].access) - opened
        return tree.check_hours(event) + sum(tree.access[panel].time for panel in closed)

    focus, level = [s for s in truth.cut_sets if not s & ok], 1
    for fault in found:
        if any(fault in s for s in focus):
            focus, level = [s for s in focus if fault in s], level + 1
    focus = [s - set(found) for s in focus]
    leads = {min(s, key=lambda e: (round(hours(e), 9), truth.events.index(e))) for s in focus}
    mass = {e: sum(prod(truth.p[m] for m in s) for s in focus if e in s) for e in leads}
    return level, {e: mass[e] / hours(e) for e in leads}


@pytest.mark.parametrize("seed", range(40))
def test_sessions_on_random_trees_follow_the_method_and_end_truthfully(seed):
    tree = random_tree(seed, 3 + seed % 8, shared=0.6, panels=seed % 3)
    truth = Truth(tree)
    for state in Random(seed).sample(truth.states, 8):
        diagnosis, ok, found, opened = Diagnosis(tree), set(), [], set()
        while check := diagnosis.next_check:
            assert check not in (*ok, *found)
            level, expected = by_the_letter(truth, ok, found, opened)
            assert (diagnosis.level, scores(diagnosis)) == (level, approx(expected))
            assert expected[check] == approx(max(expected.values()))
            diagnosis = diagnosis.record(check, "faulty" if check in state else "ok")
            (found.append if check in state else ok.add)(check)
            opened |= set(tree.events[check].access)
        if holds(tree, tree.top, state):
            assert diagnosis.cause in truth.cut_sets
            assert diagnosis.cause <= set(found)
        else:
            assert (diagnosis.status, diagnosis.cause) == ("no_fault_found", None)


def test_a_symptom_narrows_the_focus():
    diagnosis = after(assistant.load("dc-power"), "+G3")
    assert (diagnosis.level, set(diagnosis.checks)) == (2, {"X11", "X12", "X13", "X14"})


def test_a_symptom_that_a_repair_explains_stops_narrowing():
    diagnosis = after(assistant.load("dc-power"), "+G3 +X11").repair("X11").still_failing()
    assert (diagnosis.level, diagnosis.cut_set_count) == (1, 12)


def test_a_skip_is_gone_round_and_returned_to(hook):
    diagnosis = after(hook, "?X8")
    assert (diagnosis.next_check, diagnosis.cut_set_count) == ("X1", 10)
    blocked = after(hook, "?X8 -X1 -X2 -X5 -X4 -X3")
    assert (blocked.status, blocked.next_check) == ("blocked", "X8")
    assert (blocked.likely_cause.events, blocked.likely_cause.probability) == (("X8",), approx(1))
    assert blocked.record("X8", "faulty").cause == {"X8"}


def test_skips_in_focus_send_the_search_up_a_level(hook):
    assert after(hook, "-X8 -X1 +X2 ?X4 ?X3").next_check == "X5"


def test_parts_that_never_or_always_fail_can_be_found_otherwise():
    tree = tree_of({"T": "or A B C"}, {"A": 1.0, "B": 0.0, "C": 0.0})
    diagnosis = after(tree, "-A")
    assert [candidate.probability for candidate in diagnosis.ranking] == approx([0.5, 0.5])
    assert diagnosis.record("C", "faulty").cause == {"C"}


def test_a_cut_sets_chance_allows_for_a_gate_found_ok():
    gates = {"T": "or A G PAIR", "G": "and B H", "H": "or A C", "PAIR": "and A B"}
    tree = tree_of(gates, {"A": 0.3, "B": 0.4, "C": 0.5})
    truth = Truth(tree)
    possible = [state for state in truth.failures if not holds(tree, "PAIR", state)]
    for cut_set in after(tree, "-PAIR").cut_sets:
        holding = truth.total(state for state in possible if state >= set(cut_set.events))
        assert cut_set.probability == approx(holding / truth.total(possible))
