"""Factoring, orders and passes must change only what an answer costs."""

from random import Random

import numpy as np
import pytest
from pytest import approx

from assistant.engine.compiled import CompiledTree
from assistant.engine.cut_sets import family
from assistant.engine.cut_sets.minimal_sets import minimal_solutions
from assistant.engine.diagrams.build import build_diagram
from assistant.engine.diagrams.ordering import Orders
from assistant.engine.logic.cases import holds
from assistant.engine.logic.formula import Formula
from assistant.engine.logic.modules import split_into_modules
from assistant.engine.logic.simplify import factored, simplified
from scripts.generated_trees import random_tree
from tests.support.trees import tree_of
from tests.support.truth import minimal

EVENTS = 6
EVERY_STATE = (np.arange(1 << EVENTS) >> np.arange(EVENTS)[:, None] & 1).astype(bool)


def tangle(seed):
    """Few events and many gates, so that nearly everything is shared, some in both senses."""
    random, formula = Random(seed), Formula(EVENTS)
    literals = [2 * event for event in range(1, EVENTS + 1)]
    for _ in range(random.randint(3, 12)):
        chosen = random.choices(literals, range(1, len(literals) + 1), k=random.randint(2, 4))
        inputs = [literal ^ (random.random() < seed % 3 / 6) for literal in chosen]
        threshold = random.choice([1, len(inputs), random.randint(1, len(inputs))])
        literals.append(formula.at_least(threshold, inputs))
    return formula, literals[-1]


def table(formula, root):
    """By plain counting, in every state."""
    value = {0: np.zeros(1 << EVENTS, dtype=bool), **dict(enumerate(EVERY_STATE, 1))}
    for gate, inputs in formula.inputs.items():
        true = sum((value[literal >> 1] ^ bool(literal & 1)).astype(int) for literal in inputs)
        value[gate] = true >= formula.threshold[gate]
    return (value[root >> 1] ^ bool(root & 1)).tolist()


def test_factoring_and_simplifying_keep_the_function():
    for seed in range(1500):
        formula, root = tangle(seed)
        expected = table(formula, root)
        assert table(*factored(formula, root)) == expected, seed
        assert table(*simplified(formula, root)) == expected, seed
        assert holds(formula, root, EVERY_STATE).tolist() == expected, seed


def test_minimal_sets_under_negation_are_the_least_states_that_hold():
    for seed in range(1, 900, 3):
        formula, root = tangle(seed)
        states = (
            frozenset(np.flatnonzero(s).tolist()) for s in EVERY_STATE.T[table(formula, root)]
        )
        sets = minimal_solutions(build_diagram(formula, root), monotone=False)
        assert set(map(frozenset, sets.likeliest(np.ones(EVENTS), 99))) == minimal(states), seed


def test_an_input_that_decides_a_gate_ends_up_used_once():
    gates = {"T": "and L R", "L": "or POWER A", "R": "or POWER B"}
    tree = tree_of(gates, dict.fromkeys(["POWER", "A", "B"], 0.1))
    formula, root = CompiledTree(tree).top_formula
    inputs = [child for gate in formula.gates_under([root]) for child in formula.children[gate]]
    assert sorted(child for child in inputs if child <= 3) == [1, 2, 3]


def test_every_order_holds_each_leaf_once():
    for seed in range(200):
        formula, root = tangle(seed)
        for module in split_into_modules(formula, root) if root > 2 * EVENTS + 1 else ():
            orders = Orders(module)
            for kind in orders.rivals(orders.shared_first):
                assert [sorted(order) for order in kind] == [sorted(module.leaves)] * len(kind)


def test_trains_that_share_their_supplies_need_an_order_that_is_not_depth_first():
    """Depth first, all of one train comes before the other's, and the diagram has 2^20 nodes."""
    formula, pairs = Formula(60), range(1, 21)
    supplies = formula.at_least(3, [2 * n for n in pairs])
    spares = formula.at_least(3, [2 * (n + 20) for n in pairs])
    both = [formula.all_of([2 * n, 2 * (n + 20), 2 * (n + 40)]) for n in pairs]
    root = formula.at_least(2, [supplies, spares, formula.any_of(both)])
    assert len(build_diagram(formula, root, budget=1 << 16).nodes) < 2000


@pytest.mark.parametrize("seed", range(3))
def test_passes_by_level_and_by_node_agree(seed, monkeypatch):
    def answers(narrow):
        monkeypatch.setattr(family, "_NARROW", narrow)
        model = CompiledTree(random_tree(seed, 30, shared=0.8))
        sets, p = model.cut_sets.without([1]), model.probabilities
        exact = sets.count, sets.leads(p).tolist(), sets.members().tolist(), sets.likeliest(p, 9)
        return exact, sets.gradient(p)[1]

    (by_level, slopes), (by_node, same_slopes) = answers(0), answers(10**6)
    assert (by_level, slopes) == (by_node, approx(same_slopes))
