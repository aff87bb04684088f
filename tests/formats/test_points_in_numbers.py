"""A point before three digits parts thousands where commas are decimal."""

from pathlib import Path

import pytest
from pytest import approx

import assistant
from assistant.support.errors import TreeError

CHART = "Symptom;Cause;{};Check time (min)\nNo flow;Pump worn;{};5\nNo flow;Valve shut;;{}\n"
TREE = "id;type;parent;p;check time (min)\nT;or\nA;;T;{};{}\n"


def loaded(text):
    Path("tree.csv").write_text(text, encoding="utf-8")
    return assistant.load("tree.csv")


def shown(cli, text):
    Path("tree.csv").write_text(text, encoding="utf-8")
    return cli("convert", "tree.csv", "tree.toml").err + Path("tree.toml").read_text("utf-8")


@pytest.mark.parametrize("other", ["3", "2,5", "2.5 min"])
@pytest.mark.parametrize(
    ("heading", "cell", "key", "said"),
    [
        ("Repair time (min)", "4.800", "repair_time =", "may mean 4800 or 4.8"),
        ("Repair time (min)", "1.000-2.000", "repair_time =", "may mean 1000 or 1"),
        ("Limits", "1.450-1.500 rpm", "reading", "may part thousands, so it is only shown"),
    ],
)
def test_a_chart_with_semicolons_leaves_it_out_and_says_so(cli, heading, cell, key, said, other):
    text = shown(cli, CHART.format(heading, cell, other))
    assert said in text
    assert key not in text


def test_a_range_that_shows_its_decimal_point_is_read(cli):
    assert "max = 1.05" in shown(cli, CHART.format("Limits", "0.950-1.050 V", "2,5"))


@pytest.mark.parametrize(
    "text",
    [
        TREE.format("5%", "1.500"),
        TREE.format("5%", "1.500-2.500"),
        "Mission time: 1.500 h\n" + TREE.format("0,05", "5"),
    ],
)
def test_a_fault_tree_is_refused(text):
    with pytest.raises(TreeError, match=r"may mean 1500 or 1\.5"):
        loaded(text)


def test_a_test_of_a_matrix_is_not_misread():
    with pytest.raises(TreeError, match=r"may mean 1500 or 1\.5"):
        loaded("Fault;Probability;Lamp;Meter\nFuse;5%;1;0\nRelay;2%;0;1\nTime (s);;1.500;30\n")


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        (TREE.format("0.05", "1.500"), 1.5),
        (TREE.format("2.5%", "1.500"), 1.5),
        (TREE.format("5%", "1.500").replace(";", ","), 1.5),
        (TREE.format("5%", "1500"), 1500),
        (TREE.format("0,05", "1-1,25"), 1.125),
        (TREE.format("0,05", "1-1,25 h"), 67.5),
    ],
)
def test_what_is_beyond_doubt_is_read(text, minutes):
    assert loaded(text).check_hours("A") * 60 == approx(minutes)


@pytest.mark.parametrize("count", ["1,200", "1.200", "1.200-1.400"])
def test_a_count_is_not_misread(cli, count):
    text = shown(cli, f"Symptom;Cause;Count\nNo flow;Worn;{count}\nNo flow;Shut;30\n")
    assert f"row 2, column C (Count): '{count[:5]}' may mean 1200 or 1.2" in text
