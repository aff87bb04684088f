"""Small trees, treated as if they were too large to solve, against their truth tables."""

from pathlib import Path
from random import Random

import numpy as np
import pytest
from pytest import approx

from assistant import Diagnosis
from assistant.analysis.analysis import analyse
from assistant.diagnosis.simulation.comparison import compare
from assistant.engine import cache
from assistant.engine import compiled as compiling
from assistant.engine.bounds import sampling, truncated
from assistant.engine.bounds.truncated import shortlist
from assistant.engine.compiled import CompiledTree, compiled
from assistant.engine.diagrams.managers import OverBudgetError
from assistant.engine.logic.cases import drawn
from assistant.formats.files import write_tree
from assistant.model.validation import build_tree
from assistant.reports.analysis_report import analysis_json
from assistant.support.errors import TooLargeError
from assistant.workflow.controller import new_session
from scripts.generated_trees import random_document
from tests.support.trees import tree_of
from tests.support.truth import Truth, follow, holds


@pytest.fixture(autouse=True)
def too_large(monkeypatch):
    solve = CompiledTree._diagram_within

    def only_truncated(model, budget):
        if type(model) is CompiledTree:
            raise OverBudgetError(budget)
        return solve(model, budget)

    monkeypatch.setattr(CompiledTree, "_diagram_within", only_truncated)
    monkeypatch.setattr(compiling, "_FEW_EVENTS", 0)
    monkeypatch.setattr(truncated, "MOST_NODES", 6)
    monkeypatch.setattr(sampling, "_ROOM", 1 << 10)
    monkeypatch.setattr(sampling, "_AND_NODES", (1, 2))
    monkeypatch.setattr(sampling, "_OR_NODES", 6)
    monkeypatch.setattr(sampling, "ENOUGH_FAILURES", 5000)
    monkeypatch.setattr(sampling, "MOST_STEPS", 10**8)
    monkeypatch.setattr(truncated, "_FAILURES", 500)
    monkeypatch.setattr(truncated, "_STEPS", 10**7)
    compiled.cache_clear()
    yield
    compiled.cache_clear()


def small_tree(seed):
    document = random_document(seed, 9, shared=0.8, negation=seed % 3 == 0)
    for event in document["events"].values():
        event["probability"] = 0.15 + event["probability"]
    return build_tree(document, "small")


@pytest.mark.parametrize("seed", range(12))
def test_the_bounds_hold_the_truth_and_the_sets_are_the_trees_own(seed):
    tree = small_tree(seed)
    truth, analysis = Truth(tree), analyse(tree)
    low, high = analysis.bounds
    assert low * (1 - 1e-9) <= truth.top() <= high * (1 + 1e-9)
    assert low <= analysis.probability <= high
    kept = set(tree.basic_events) - analysis.left_out
    listed = {frozenset(each.events) for each in analysis.cut_sets.likeliest}
    assert listed == {cut_set for cut_set in truth.cut_sets if cut_set <= kept}
    if truth.top() > 0.01:  # Rarer tops would need more draws than a test has time for.
        covered = truth.total(s for s in truth.failures if holds(tree, tree.top, s & kept))
        share = analysis.coverage.share if analysis.coverage else 1
        assert (share, high) == (approx(covered / truth.top(), abs=0.1), approx(low, rel=0.1))


def test_an_envelope_is_true_wherever_its_formula_is():
    for seed in range(30):
        model = compiled(tree := small_tree(seed))
        around = sampling.envelope(*model.top_formula, model.probabilities)
        for state in Truth(tree).failures[::7]:
            assert around.probability(np.array([float(e in state) for e in model.events])) == 1


def test_a_top_too_rare_to_sample_gets_true_bounds_and_says_which_is_proven(monkeypatch):
    monkeypatch.setattr(sampling, "MOST_STEPS", 10**6)
    monkeypatch.setattr(sampling, "_OR_NODES", 1)
    events = {"A": 1e-6, "B": 1e-6, "C": 1e-7, "D": 1e-7, "E": 1e-7, "F": 1e-7}
    tree = tree_of({"T": "or L R S", "L": "and A B", "R": "and C D", "S": "and E F"}, events)
    analysis = analyse(tree)
    assert 1e-12 * 0.999 <= analysis.bounds[0] < Truth(tree).top() < analysis.bounds[1] < 1e-3
    assert "lower bound is proven" in analysis.remarks[0]
    assert (analysis.cut_sets.likeliest[0].events, analysis.coverage.share) == (("A", "B"), None)


def test_the_bounds_on_a_share_miss_it_less_often_than_they_claim():
    counts = np.random.default_rng(0).binomial(200, 0.02, 2000).tolist()
    ends = {n: [sampling._furthest_likely(n, 200, end) for end in (0, 1)] for n in set(counts)}
    assert sum(not ends[n][0] <= 0.02 <= ends[n][1] for n in counts) < 20
    assert ends[0] == [0, approx(1 - 0.005 ** (1 / 200))]


def test_states_are_drawn_with_their_probabilities():
    p = np.array([0, 0.01, 0.19, 0.6, 1])
    assert drawn(p, 100_000, np.random.default_rng(0)).mean(axis=1) == approx(p, abs=0.004)


@pytest.mark.parametrize("seed", range(9))
def test_a_session_reaches_a_true_cause_among_the_sets_left_out_too(seed):
    tree = small_tree(seed)
    truth, start = Truth(tree), Diagnosis(tree)
    left_out = start.model.left_out
    unlikely = [s for s in truth.failures if not holds(tree, tree.top, s - left_out)]
    for state in [*unlikely[:2], Random(seed).choice(truth.failures)]:
        end, checks, _ = follow(start, state)
        absent = set(checks) - state
        assert end.cause is not None and end.cause <= state
        agreeing = (s for s in truth.states if end.cause <= s and not absent & s)
        assert all(holds(tree, tree.top, s) for s in agreeing)


def test_no_fault_is_found_only_when_the_whole_tree_is_ruled_out():
    tree = small_tree(1)
    end, checks, _ = follow(Diagnosis(tree), set())
    assert end.status == "no_fault_found"
    assert not holds(tree, tree.top, set(tree.basic_events) - set(checks))


def test_a_symptom_outside_the_likeliest_sets_brings_in_its_own():
    events = {"A": 0.1, "B": 0.1, "C": 0.1, "D": 0.1, "X": 1e-9, "Y": 1e-9}
    tree = tree_of({"T": "or A B C D RARE", "RARE": "and X Y"}, events)
    start = Diagnosis(tree)
    assert start.model.left_out == {"X", "Y"}
    assert start.record("RARE", "faulty", known=True).next_check in ("X", "Y")
    assert "X" not in start.record("X", "faulty").model.left_out
    assert start.record("X", "faulty").record("Y", "faulty").cause == {"X", "Y"}


def test_the_share_falls_with_the_sets_and_no_chance_is_shown_as_certain():
    events = {"A": 0.1, "B": 0.01, "X": 1e-9, "Y": 1e-9, "V": 1e-9, "W": 1e-9}
    start = Diagnosis(tree_of({"T": "or A B L R", "L": "and X Y", "R": "and V W"}, events))
    after = start.record("A", "ok")
    assert 0.9 < after.coverage.share < start.coverage.share < 1
    assert after.ranking[0].probability == after.cut_sets[0].probability == after.coverage.share
    assert after.record("B", "faulty").coverage is None


def test_what_is_estimated_is_marked_and_what_is_unknown_is_null(cli):
    write_tree(tree := small_tree(2), Path("large.toml"))
    document = analysis_json(analysis := analyse(tree))
    unmeasured = document["events"][min(analysis.left_out)]
    assert (document["exact_probability"], document["cut_set_count"]) == (None, None)
    assert (unmeasured["raw"], unmeasured["probability"] > 0) == (None, True)
    assert document["fussell_vesely_method"] == "estimate"
    assert "99% confidence" in document["remarks"][0]
    assert "(between " in cli("analyze", "large.toml").out
    assert "of failures, by a sample" in " ".join(cli("start", "large.toml").out.split())


def test_each_choice_of_events_is_cached_apart(monkeypatch):
    monkeypatch.setattr(cache, "LEAST_GATES", 0)
    monkeypatch.setattr(cache, "LEAST_SECONDS", 0)
    events = {"A": 0.1, "B": 0.1, "X": 1e-9, "Y": 1e-9, "V": 1e-12, "W": 1e-12}
    tree = tree_of({"T": "or A B L R", "L": "and X Y", "R": "and V W"}, events)
    for _ in range(2):
        compiled.cache_clear()
        assert follow(Diagnosis(tree), {"X", "Y"})[1] == ["A", "B", "X", "Y"]


def test_the_wait_for_a_first_check_is_no_working_time(clock, monkeypatch):
    def slowly(*arguments):
        clock.passes(1)
        return shortlist(*arguments)

    monkeypatch.setattr(truncated, "shortlist", slowly)
    before = clock.at
    assert before < new_session(small_tree(2), "Kim").entries[0].at == clock.at


def test_averages_over_all_failures_are_refused():
    with pytest.raises(TooLargeError, match="needs all of its cut sets"):
        compare(small_tree(1), ["importance"], 10)
