import pytest
from pytest import approx

from assistant import Diagnosis
from assistant.diagnosis.simulation.comparison import compare, default_strategies
from assistant.diagnosis.simulation.policy import Policy, hours_to_go
from assistant.support.errors import RefusedError
from scripts.generated_trees import random_tree
from tests.support.trees import tree_of
from tests.support.truth import Truth, follow


@pytest.mark.parametrize(
    ("options", "hours"),
    [([], [1.6728, 2.2418, 2.2661]), (["--single-cause"], [1.6929, 2.2458, 2.2702])],
)
def test_the_arresting_hooks_table(cli, options, hours):
    strategies = cli.json("compare", "arresting-hook", "--runs", "20000", *options)["strategies"]
    names = ("importance", "cut-set-probability", "event-probability")
    assert [strategies[name]["exact_hours"] for name in names] == approx(hours, abs=5e-5)
    for times in strategies.values():
        assert times["simulated_hours"] == approx(
            times["exact_hours"], abs=4 * times["standard_error"]
        )
        assert 0 < times["standard_error"] < 0.01
        assert sum(times["histogram"]) == approx(1)
    assert (
        strategies["importance"]["median_hours"],
        strategies["event-probability"]["p90_hours"],
    ) == (2.5, 2.5)


@pytest.mark.parametrize("seed", range(8))
def test_expected_times_match_following_every_failure(seed):
    tree = random_tree(seed, 6, shared=0.6, tests=2, panels=1)
    truth = Truth(tree)
    for name, times in compare(tree, default_strategies(tree), 10).strategies.items():
        start, policy = Diagnosis(tree, name), Policy(Diagnosis(tree, name))
        ends = {state: follow(start, state) for state in truth.failures}
        assert all(
            end.cause in truth.cut_sets and end.cause <= state
            for state, (end, _, _) in ends.items()
        )
        expected = (
            sum(truth.weight(state) * hours for state, (_, _, hours) in ends.items()) / truth.top()
        )
        assert times.exact_hours == approx(expected) == policy.expected_hours()


def test_a_seed_fixes_the_result(cli):
    arguments = "compare", "hoist-crank", "--runs", "500", "--seed"
    assert cli.json(*arguments, "1") == cli.json(*arguments, "1") != cli.json(*arguments, "2")
    assert "Spread of times" in cli(*arguments, "1").out


def test_a_vanishing_top_probability_is_no_obstacle():
    events = {f"E{n}": 1e-6 for n in range(20)}
    [times] = compare(
        tree_of({"T": "and " + " ".join(events)}, events), ["importance"], 100
    ).strategies.values()
    assert (times.exact_hours, times.simulated_hours) == approx((20, 20))


def test_single_causes_that_never_come_are_refused():
    with pytest.raises(RefusedError, match="too rare"):
        compare(
            tree_of({"T": "or A B"}, {"A": 1.0, "B": 1.0}), ["importance"], 10, single_cause=True
        )


def test_the_time_to_go(hook):
    start = Diagnosis(hook)
    assert hours_to_go(start) == approx(1.6728, abs=5e-5)
    assert hours_to_go(start.record("X8", "faulty")) is None
