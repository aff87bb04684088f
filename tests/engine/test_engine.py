from math import prod

import numpy as np
import pytest
from pytest import approx

from assistant.engine import nodes
from assistant.engine.compiled import CompiledTree
from assistant.engine.cut_sets.minimal_sets import minimal_solutions
from scripts.generated_trees import random_tree
from tests.support.trees import tree_of
from tests.support.truth import Truth, minimal


def listed(model, family):
    return [frozenset(model.names(s)) for s in family.likeliest(model.probabilities, 10**6)]


@pytest.mark.parametrize("seed", range(60))
def test_probabilities_and_cut_sets_match_the_truth_table(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(nodes, "_DUMP_FROM", 0)
    tree = random_tree(seed, 2 + seed % 9, shared=0.7, negation=seed % 3 == 0)
    truth, model = Truth(tree), CompiledTree(tree)
    top, slope = model.diagram.gradient(model.probabilities)
    assert top == approx(truth.top(), rel=1e-12)
    assert list(slope) == approx([truth.top(**{e: 1}) - truth.top(**{e: 0}) for e in model.events])
    sets = listed(model, model.cut_sets)
    assert set(sets) == truth.cut_sets
    assert model.cut_sets.count == len(sets) == len(truth.cut_sets)
    chances = [prod(truth.p[e] for e in cut_set) for cut_set in sets]
    assert chances == approx(sorted(chances, reverse=True))
    assert model.cut_sets.count_by_order(10) == [sum(len(s) == n for s in sets) for n in range(11)]
    if model.monotone:
        everything = frozenset(model.events)
        paths = minimal(everything - state for state in set(truth.states) - set(truth.failures))
        assert (
            set(listed(model, minimal_solutions(model.diagram, monotone=True, dual=True))) == paths
        )


@pytest.mark.parametrize("seed", range(20))
def test_narrowing_a_family(seed):
    tree = random_tree(seed, 9, shared=0.7)
    truth, model = Truth(tree), CompiledTree(tree)
    narrowed = model.cut_sets.containing(seed % 9).without([(seed + 4) % 9])
    kept, dropped = model.events[seed % 9], model.events[(seed + 4) % 9]
    expected = {s for s in truth.cut_sets if kept in s and dropped not in s}
    assert set(listed(model, narrowed)) == expected
    assert set(model.names(np.flatnonzero(narrowed.members()))) == set().union(*expected)


@pytest.mark.parametrize("seed", range(6))
def test_samples_follow_the_distribution_given_the_top(seed):
    tree = random_tree(seed, 7, shared=0.6, negation=seed == 5)
    truth, model = Truth(tree), CompiledTree(tree)
    draws = model.diagram.sample(model.probabilities, 40_000, np.random.default_rng(seed))
    states, counts = np.unique(draws, axis=0, return_counts=True)
    for state, count in zip(states, counts, strict=True):
        failure = frozenset(model.names(np.flatnonzero(state)))
        assert failure in truth.failures
        assert count / 40_000 == approx(truth.weight(failure) / truth.top(), abs=0.012)


def test_more_cut_sets_than_could_ever_be_listed():
    gates = {f"G{n}": "or " + " ".join(f"E{n}_{k}" for k in range(10)) for n in range(30)}
    model = CompiledTree(tree_of({"T": "and " + " ".join(gates), **gates}))
    assert model.cut_sets.count == 10**30
    assert model.diagram.probability(model.probabilities) == approx(
        (1 - 0.99**10) ** 30, rel=1e-9, abs=0
    )
    assert [len(s) for s in model.cut_sets.likeliest(model.probabilities, 3)] == [30] * 3


def test_a_nearly_certain_top_keeps_its_small_derivatives():
    model = CompiledTree(tree_of({"T": "or " + " ".join(f"E{n}" for n in range(200))}))
    assert list(model.diagram.gradient(np.full(200, 0.5))[1]) == approx(
        [0.5**199] * 200, rel=1e-9, abs=0
    )


def test_a_chain_of_two_thousand_gates():
    gates = {f"G{n}": f"{'and' if n % 2 else 'or'} E{n} G{n + 1}" for n in range(2000)}
    model = CompiledTree(tree_of(gates))
    expected = 0.01
    for n in reversed(range(2000)):
        expected = 0.01 * expected if n % 2 else 0.01 + 0.99 * expected
    assert model.diagram.probability(model.probabilities) == approx(expected)
    assert model.cut_sets.count == 1001


def test_house_events_are_constants():
    tree = tree_of(
        {"T": "or A G H", "G": "and B ON", "H": "and C OFF"},
        {"ON": {"house": True}, "OFF": {"house": False}},
    )
    model = CompiledTree(tree)
    assert set(listed(model, model.cut_sets)) == {frozenset("A"), frozenset("B")}
