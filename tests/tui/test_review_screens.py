from pathlib import Path

import pytest

import assistant
from assistant.insights.simulated import fill_demo
from tests.support.trees import AWKWARD
from tests.support.ui import running, ui_test


@ui_test
async def test_search_filter_and_replay(cli):
    cli("start", AWKWARD, "--asset", "[/a]")
    cli("record", "last", "=1+1", "ok", "--time", "1 h", "--note", "接头松动")
    cli("correct", "last", "1", "faulty", "--technician", "Wang")
    cli("log-repair", "dc-power", "X5")
    async with running() as user:
        await user.press("h")
        await user.sees("2 sessions")
        await user.press("f", "up")
        await user.type("soon")
        await user.press("enter")
        await user.sees("'soon' is not a date")
        await user.press("escape", "slash")
        await user.type("松动")
        await user.press("enter")
        await user.sees("1 session ", "[/a]")
        await user.press("enter")
        await user.sees(
            "Replay",
            "Advised: Fuse [/x] blown",
            "1 h (typed), against 1 h 30 min planned",
            "Later, Wang: Corrected",
            "Cut sets: 3",
        )
        await user.press("w", "enter")
        await user.sees("Wrote")
    [report] = Path().glob("report-*.html")
    assert "接头松动" in report.read_text(encoding="utf-8")


@ui_test
async def test_the_overview_and_learning_on_simulated_sessions(hook, logbook):
    fill_demo(logbook, [hook])
    async with running() as user:
        await user.press("s")
        await user.sees("40 of these sessions are simulated", "First-time fix", "Esc Back")
        for section in (
            ("Asset", "MTBF", "SIM-20"),
            ("Month", "Hours of downtime"),
            ("Actuator jammed",),
            ("Downtime", "Actuator jammed"),
            ("Asset", "SIM-20 Actuator jammed (X1) 4"),
            ("Quantity", "SIM-ARR-X8"),
            ("Tree", "arresting-hook"),
            ("candidates for new events", "Chafed wiring loom 1"),
            ("Technician", "First-time fix"),
            ("Month", "Diagnose"),
        ):
            await user.press("right")
            await user.sees(*section)
        await user.press("escape", "l")
        await user.sees("Time saved", "than the tree says")
        await user.press("right")
        await user.sees("Field", "Checked", "Actuator jammed (X1) 0.04 ≈0.0523 31 32")
        await user.press("w", "enter")
        await user.sees("Wrote")
    learned = assistant.load("arresting-hook-learned.toml")
    assert learned.probability("X1") == pytest.approx(0.0523, abs=5e-5)


@ui_test
async def test_empty_screens_say_what_to_do():
    async with running() as user:
        await user.press("h")
        await user.sees("No sessions yet")
        await user.press("s")
        await user.sees("There are no sessions yet")
        await user.press("escape", "escape", "l")
        await user.sees("no results on 'arresting-hook' yet")


@ui_test
async def test_the_analysis_screen():
    async with running() as user:
        await user.press("a")
        await user.sees("0.0692135", "10 cut sets", "Criticality: the share")
        await user.press("s", "r")
        await user.sees("Birnbaum: how fast", "rare-event approximation")
        await user.press("right")
        await user.sees("X2, X4", "8 of order 2")
        await user.press("c")
        await user.sees("1.6728 h")
        await user.press("escape", "escape", "j", "a", "left", "left")
        await user.sees("Vague, inner", "with truth 0.6")


@ui_test
async def test_opening_a_file_that_needs_a_mission_time():
    Path("pump.dft").write_text("toplevel T; T or A B; A lambda=1e-4; B prob=0.01;")
    async with running(folders=[Path()]) as user:
        await user.press("enter")
        await user.sees("Give a mission time")
        await user.press("escape", "o", "tab", "tab")
        await user.type("1000 h")
        await user.press("enter", "enter", "enter")
        await user.sees("Next check", "1 h assumed", "The tree gives no check times")
