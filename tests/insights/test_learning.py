from collections import Counter
from pathlib import Path
from statistics import mean

import numpy as np
import pytest
from pytest import approx

import assistant
from assistant.diagnosis.estimation import Observation, estimate_hours, estimate_probabilities
from assistant.engine.compiled import compiled
from assistant.insights.learning import learn
from assistant.insights.simulated import distorted, simulated_sessions
from assistant.library.library import BUNDLED
from assistant.session import amendments, rules
from assistant.session.fields import Timing
from scripts.benchmarks.learning import trial
from tests.support.sessions import now
from tests.support.trees import tree_of
from tests.support.truth import Truth, follow


@pytest.mark.parametrize("name", ["arresting-hook", "dc-power"])
def test_200_sessions_bring_the_expected_time_within_5_percent(name):
    before, after = zip(*(trial(assistant.load(name), seed) for seed in range(4)), strict=True)
    assert mean(before) > 0.2
    assert mean(after) < 0.05


def test_unlimited_sessions_recover_the_true_probabilities():
    """Counting would put C at 100%: it is checked only when it must be the cause."""
    gates = {"T": "or A G C", "G": "and B D"}
    truth = Truth(tree_of(gates, {"A": 0.02, "B": 0.1, "C": 0.05, "D": 0.3}))
    rest = 1 - (1 - truth.top()) / (0.95 * (1 - 0.04))
    guide = tree_of(gates, {"A": 0.05, "B": 0.2, "C": rest, "D": 0.2})
    observations = Counter()
    for state in truth.failures:
        end = follow(assistant.Diagnosis(guide), state)[0]
        observations[Observation.of(end, fixed=False)] += 1e9 * truth.weight(state)
    model = compiled(guide)
    learned, _ = estimate_probabilities(model, observations)
    assert learned == approx(np.array([truth.p[event] for event in model.events]), rel=0.02)
    assert model.diagram.probability(learned) == approx(truth.top())


@pytest.mark.parametrize("timings", [[], [0.5], [0.4, 0.6, 0.7], [0.9] * 20])
def test_a_timer_left_running_overnight_moves_nothing(timings):
    assert estimate_hours(0.5, [*timings, 15]) == estimate_hours(0.5, timings)


def test_times_shrink_towards_the_trees():
    assert estimate_hours(1, [2]) == 1.25
    assert estimate_hours(1, [10] * 8) == 10


def test_assumed_known_and_withdrawn_times_teach_nothing(hook, logbook):
    session = rules.start(hook, now(), ok=["X3"])
    for check, spent in (
        ("X8", Timing(1, "assumed")),
        ("X1", Timing(3, "typed")),
        ("X2", Timing(1e-4, "measured")),
        ("X4", Timing(2, "typed")),
    ):
        session = rules.record(session, now(), check, "ok", spent)
    logbook.save(None, amendments.undo(session, now()))
    assert {
        lesson.check: lesson.learned_check_hours
        for lesson in learn(logbook, hook).lessons
        if lesson.timings
    } == {"X1": 2.25}


@pytest.mark.parametrize(
    ("name", "key"),
    [("arresting-hook", "rate"), ("dc-power", "vague"), ("launch-canister", "fuzzy")],
)
def test_learn_writes_a_valid_tree_only_when_asked(cli, logbook, name, key):
    tree, source = assistant.load(name), BUNDLED / f"{name}.toml"
    assert cli.json("learn", name)["hours_saved"] == 0
    logbook.add(list(simulated_sessions(tree, distorted(tree, 5, 1), 30, 1, unexplained=0.2)))
    learned = cli.json("learn", name)
    assert learned["sessions"] == 30 > learned["explained_sessions"]
    assert learned["hours_saved"] > 0
    assert not list(Path().glob("*.toml"))
    assert "Time saved" in cli("learn", name, "-o", "new.toml").out
    updated = assistant.load("new.toml")
    assert updated.probability("X1") == approx(
        learned["checks"][0]["learned_probability"], rel=1e-4
    )
    assert (updated.events["X1"].likelihood_key, updated.probability_is_estimate("X1")) == (
        key,
        True,
    )
    assert "being read" in cli.refusal("learn", "new.toml", "-o", "new.toml")
    assert assistant.load(source) == tree
