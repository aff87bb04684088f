"""Other people's tables, from `field` in the folder that NEXTCHECK_PUBLIC_TREES names."""

import os
from pathlib import Path
from statistics import mean

import pytest
from pytest import approx

import assistant
from scripts.benchmarks import complaints
from scripts.benchmarks.work_orders import halves, measured
from tests.support.ui import running, ui_test

FIELD = Path(os.environ.get("NEXTCHECK_PUBLIC_TREES", "")).absolute() / "field"
if not FIELD.is_dir():
    pytest.skip("NEXTCHECK_PUBLIC_TREES names no folder of field data", allow_module_level=True)


def test_blank_cells_give_the_events_that_the_authors_filled_in():
    blank, filled = (assistant.load(FIELD / f"truck-fmea{end}.csv") for end in ("", "-filled"))
    assert len(blank.events) == 325
    assert list(blank.events) == list(filled.events)


def test_an_fmeas_alarms_are_its_tests():
    tree = assistant.load(FIELD / "ventilator-alarms.xlsx")
    assert (len(tree.events), len(tree.symptoms), tree.uncheckable) == (35, 23, ())
    shows = [chances.get("Motor fails due to wear") for chances in tree.detections.values()]
    assert shows == [1, 1, 0.5, None, 1, None]
    assert tree.detections["Motor alarm (Sparta0 model)"]["Inlet blocked"] == 0.05
    assert all("alarm" in name for name in tree.outside_tests)


@ui_test
async def test_from_loss_of_power_to_a_verified_repair():
    async with running(assistant.load(FIELD / "truck-fmea.csv")) as user:
        await user.press("enter")
        await user.type("loss of power")
        await user.press("enter")
        await user.sees("Causes of: Loss of power", "Air filter", "Controls:", "≈")
        await user.press("o", "f")
        await user.sees("Cause found", "Remedy:")
        await user.press("r", "enter", "y")
        await user.sees("Closed: fixed")


def test_the_order_learned_from_vacuum_repairs():
    own, learned, best = measured(FIELD / "vacuum-repairs.csv", Path()).values()
    assert own == approx(8.61, abs=0.005)
    assert best <= learned <= 4.3


def test_the_words_of_vacuum_complaints():
    """On the earlier half alone, so that a change is not tuned to the benchmark's later half."""
    repairs, _ = halves(FIELD / "vacuum-complaints.csv")
    chart, causes = complaints.chart_for(repairs, Path())
    for jobs, most in ((repairs, 0.7), (complaints.shuffled(repairs), 1.03)):
        past, later = jobs[:900], jobs[900::2]
        found = complaints.trials(chart, past, later)
        assert mean(t.checks for t in found) < most * complaints.by_counting(causes, past, later)
        right = mean(trial.checks == 1 for trial in found)
        assert mean(trial.first_chance for trial in found) == approx(right, abs=0.1)
