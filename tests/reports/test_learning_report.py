"""What was learned, in a supervisor's words."""

from dataclasses import replace

import pytest

from assistant.insights.learning import learn
from assistant.reports.learning_report import how_often, learning_report


@pytest.mark.parametrize(
    ("ratio", "words"),
    [
        (0.22, "about 5 times rarer"),
        (0.7, "about 30% rarer"),
        (1.42, "about 40% more common"),
        (3.1, "about 3 times as common"),
        (147, "about 150 times as common"),
        (0, "far rarer"),
    ],
)
def test_a_likelihood_in_round_figures(ratio, words):
    assert how_often(0.001, 0.001 * ratio).startswith(words)


def test_the_changes_come_first_and_the_figures_follow(hook, logbook):
    learned = learn(logbook, hook)
    lessons = {lesson.check: lesson for lesson in learned.lessons}
    lessons["X1"] = replace(lessons["X1"], learned_probability=0.0088, checked=40, faulty=2)
    lessons["X8"] = replace(lessons["X8"], learned_check_hours=40 / 60, timings=9)
    lessons["X2"] = replace(lessons["X2"], learned_probability=hook.probability("X2") * 1.05)
    lessons["X3"] = replace(lessons["X3"], learned_probability=hook.probability("X3") / 2)
    report = learning_report(replace(learned, sessions=40, lessons=list(lessons.values())))
    changes, probabilities, _ = report.sections
    assert changes.rows == [
        ["Actuator jammed (X1)", "about 5 times rarer than the tree says"],
        ["Electromechanical control computer fault (X8)", "check takes ≈40 min, not 30 min"],
        ["Emergency release handle fault (X3)", "about 2 times rarer than the tree says"],
    ]
    assert ["Actuator jammed (X1)", "0.04", "≈0.0088", "2", "40"] in probabilities.rows
