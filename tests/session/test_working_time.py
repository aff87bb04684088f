"""Whose time it is: that of a withdrawn step, and that of opening a panel."""

from pathlib import Path

import pytest
from pytest import approx

from tests.support.figures import lesson


@pytest.mark.parametrize(
    ("then", "steps", "unfinished"),
    [
        (["undo last"], [], 20),
        (["undo last", "record last X1 ok --time 5min"], [25], 0),
        (["record last X1 ok --known", "undo last --step 1"], [0], 20),
        (["record last X1 ok --time 5min", "undo last", "undo last"], [], 20),
        (["record last X1 ok --time 5min", "undo last --step 1"], [5], 0),
        (["record last X1 ok --time 5min", "undo last --step 1", "undo last"], [], 0),
        (["correct last 1 --time 6min", "undo last --step 1"], [], 0),
    ],
)
def test_withdrawing_a_step_adds_no_time_to_another(cli, clock, then, steps, unfinished):
    cli.run("start arresting-hook")
    clock.passes(20)
    cli.run("close last --outcome deferred", "reopen last", "record last X8 ok --time 10min")
    state = cli.run(*then)
    counted = [step["hours"] * 60 for step in state["steps"] if step["state"] != "withdrawn"]
    assert [*counted, state["unfinished_hours"] * 60] == approx([*steps, unfinished])


BEHIND_A_PANEL = """
top = "T"
gates.T = { type = "or", inputs = ["A", "B"] }
events.A = { probability = 0.2, check_time = "10 min", access = ["LID"] }
events.B = { probability = 0.1, check_time = "10 min", access = ["LID"] }
access.LID = { time = "30 min" }
"""


def test_a_known_result_opens_no_panel(cli):
    Path("box.toml").write_text(BEHIND_A_PANEL)
    state = cli.run("start box.toml --ok A")
    assert (state["opened"], state["open_first"]) == ([], ["LID"])
    assert cli.run("start box.toml", "record last A ok")["open_first"] == []


def test_opening_a_panel_is_not_learned_as_the_checks_time(cli):
    Path("box.toml").write_text(BEHIND_A_PANEL)
    cli.run("start box.toml", "record last A ok --time 80min", "record last B faulty --time 30min")
    learned = [lesson(cli, check, "box.toml")["learned_check_hours"] * 60 for check in "AB"]
    assert learned == approx([(3 * 10 + 20) / 4, (3 * 10 + 30) / 4])
