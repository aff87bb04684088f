from random import Random

import pytest
from pytest import approx

from assistant.analysis.analysis import analyse
from assistant.engine import cache, compiled, gates
from assistant.engine.compiled import CompiledTree
from assistant.engine.diagrams import build, race
from assistant.engine.diagrams.managers import OverBudgetError
from assistant.model.validation import build_tree
from assistant.support.folders import cache_folder
from scripts.generated_trees import random_document, random_tree
from tests.support.trees import tree_of
from tests.support.truth import Truth


def entangled(events, seed=0):
    random = Random(seed)
    terms = {
        f"G{n}": "and " + " ".join(f"E{e}" for e in random.sample(range(events), 3))
        for n in range(2 * events)
    }
    return tree_of({"T": "or " + " ".join(terms), **terms}, {f"E{e}": 0.1 for e in range(events)})


def answers(tree):
    model = CompiledTree(tree)
    return model.diagram.probability(model.probabilities), model.cut_sets.count


def test_the_race_between_orders_gives_the_true_answer(monkeypatch):
    monkeypatch.setattr(build, "_first_room", lambda job: 32)
    monkeypatch.setattr(race, "ROUNDS", ((64, 4), (128, 1), (256, 2)))
    tree = entangled(13)
    truth = Truth(tree)
    assert answers(tree) == (approx(truth.top()), len(truth.cut_sets))


def test_past_the_node_budget_the_refusal_says_what_to_try():
    with pytest.raises(OverBudgetError, match="--top GATE"):
        build.build_diagram(*CompiledTree(entangled(40)).top_formula, budget=256)


def test_gates_that_pass_their_budget_are_left_out_and_the_rest_stands(monkeypatch):
    monkeypatch.setattr(gates, "LEAST_BUDGET", 64)
    monkeypatch.setattr(gates, "_FOR_EACH_NODE", 0)
    analysis = analyse(tree := entangled(14, seed=1))
    assert (analysis.gates, analysis.probability) == (None, approx(answers(tree)[0]))
    assert "left out" in analysis.remarks[0]


@pytest.fixture
def builds(monkeypatch):
    """Cache everything, and count how often a diagram is built."""
    calls = []
    monkeypatch.setattr(cache, "LEAST_SECONDS", 0)
    monkeypatch.setattr(
        compiled, "build_diagram", lambda *a, **k: calls.append(a) or build.build_diagram(*a, **k)
    )
    return calls


def test_the_cache_is_used_until_the_logic_changes(builds):
    document = random_document(5, 100)
    first = answers(build_tree(document, "a"))
    document["events"]["E0"]["label"] = "Renamed"
    assert (answers(build_tree(document, "b")), len(builds)) == (first, 1)
    document["gates"][document["top"]]["inputs"].append("G0")
    assert (answers(build_tree(document, "c")) != first, len(builds)) == (True, 2)


def test_that_a_tree_passes_the_budget_is_found_out_once(builds, monkeypatch):
    monkeypatch.setattr(compiled, "NODE_BUDGET", 256)
    for _ in range(2):
        with pytest.raises(OverBudgetError):
            answers(entangled(40))
    assert len(builds) == 1


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: data[:99] + bytes([data[99] ^ 1]) + data[100:],
    ],
    ids=["empty", "cut short", "one bit"],
)
def test_a_damaged_cache_is_rebuilt(builds, damage):
    expected = answers(tree := random_tree(5, 100))
    for path in cache_folder().iterdir():
        path.write_bytes(damage(path.read_bytes()))
    assert (answers(tree), answers(tree), len(builds)) == (expected, expected, 2)


def test_another_trees_file_is_not_believed(builds):
    answers(random_tree(6, 100))
    foreign = next(cache_folder().iterdir()).read_bytes()
    expected = answers(tree := random_tree(5, 100))
    for path in cache_folder().iterdir():
        path.write_bytes(foreign)
    assert answers(tree) == expected


def test_the_cache_keeps_to_its_size_and_may_be_unwritable(builds, monkeypatch, tmp_path):
    monkeypatch.setattr(cache, "MOST_BYTES", 1)
    expected = answers(tree := random_tree(5, 100))
    assert not list(cache_folder().iterdir())
    (tmp_path / "file").touch()
    monkeypatch.setenv("NEXTCHECK_CACHE", str(tmp_path / "file" / "cache"))
    assert answers(tree) == expected
