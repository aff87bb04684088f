"""Published trees and their known results, from the folder that NEXTCHECK_PUBLIC_TREES names."""

import csv
import os
from pathlib import Path

import pytest
from pytest import approx

import assistant
from tests.support.truth import follow, holds

FOLDER = Path(os.environ.get("NEXTCHECK_PUBLIC_TREES", "")).absolute()
if not os.environ.get("NEXTCHECK_PUBLIC_TREES"):
    pytest.skip("NEXTCHECK_PUBLIC_TREES is not set", allow_module_level=True)

EXPECTED = list(csv.DictReader((FOLDER / "expected.csv").read_text().splitlines()))


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row["file"])
def test_probability_and_cut_set_count(cli, row):
    first, *more = row["file"].split(" + ")
    files = [FOLDER / first, *((FOLDER / first).with_name(name) for name in more)]
    result = cli.json("analyze", *files, *([] if row["cut_set_count"] else ["--no-cut-sets"]))
    assert result["probability"] == approx(float(row["probability"]), rel=1e-5, abs=0)
    assert result["cut_set_count"] == (int(row["cut_set_count"]) if row["cut_set_count"] else None)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("AssessingtheRisks2.dft", ["line 10", "_3.7e-04"]),
        ("ogpf.dft", ["SystemOfCoating", "line 50", "line 60"]),
        ("cps.dft", ["line 3", "pand", "dynamic"]),
    ],
)
def test_broken_galileo_files_are_refused(cli, name, words):
    refusal = cli.refusal("analyze", FOLDER / "galileo-broken" / name)
    assert all(word in refusal for word in words)


def test_a_session_on_billions_of_cut_sets_ends_at_a_cause():
    tree = assistant.load(FOLDER / "aralia" / "das9209.xml")
    start = assistant.Diagnosis(tree, "lookahead")
    assert (start.cut_set_count, start.forecast.basis) == (82_000_000_000, "importance")
    [faulty] = start.draw_faults(1, seed=0)
    cause = follow(start, faulty)[0].cause
    assert cause <= set(faulty)
    assert holds(tree, tree.top, cause)
    assert not any(holds(tree, tree.top, cause - {event}) for event in cause)


@pytest.mark.parametrize(
    ("file", "top", "probability"),
    [
        ("pwr/FT3.xml", "FT3.TOP", 1.81184e-4),
        ("pwr/FT56.xml", "FT56.G251", 0.00311087),
        ("open-psa/200_event.xml", "TopEvent", 0.559854),
    ],
)
def test_trees_that_depth_first_orders_fail_on_are_exact_with_their_gates(
    cli, file, top, probability
):
    result = cli.json("analyze", FOLDER / file, "--top", top)
    assert (result["probability"], result["bounds"]) == (approx(probability, rel=1e-5), None)
    assert result["gates"][top] == approx(result["probability"])


def test_a_tree_that_cannot_be_solved_gets_close_bounds_and_guides_a_session(cli, monkeypatch):
    monkeypatch.setattr("assistant.engine.compiled.NODE_BUDGET", 1 << 15)  # To give up sooner.
    result = cli.json("analyze", path := FOLDER / "aralia" / "nus9601.xml")
    low, high = result["bounds"]
    assert low <= result["probability"] <= high < 1.02 * low
    faulty = set(result["cut_sets"][-1]["events"])
    assert follow(assistant.Diagnosis(assistant.load(path)), faulty)[0].cause == faulty
