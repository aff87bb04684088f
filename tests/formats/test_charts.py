"""Symptom charts, as manuals print them."""

from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import assistant
from assistant.formats.files import write_tree
from tests.support.tables import CHARTS, PUMP, causes, read, said


def test_a_manuals_chart():
    tree = assistant.load(CHARTS / "compressor.csv")
    assert tree.notes == ("read as a symptom chart: 3 symptoms and 8 causes",)
    assert tree.title == "Workshop compressor: troubleshooting"
    assert causes(tree)["Pump runs hot"] == [
        "Oil level low",
        "Cooling fins dirty",
        "Head valve leaking",
    ]
    assert [tree.gates[symptom].codes for symptom in tree.symptoms] == [("E01",), (), ("E07",)]
    belt = tree.events["Belt slipping"]
    assert (belt.instructions, belt.repair) == (
        "Press the belt at mid-span.",
        "Tension or replace the belt.",
    )
    assert not tree.has_likelihoods and not tree.warnings


def test_merged_cells():
    tree = assistant.load(CHARTS / "chart-merged.xlsx")
    assert causes(tree) == {
        "Pump does not start": ["Fuse blown", "Motor burnt out"],
        "Low pressure": ["Strainer blocked", "Impeller worn"],
    }


@pytest.mark.parametrize(
    ("listed", "remedies"),
    [
        ("1. Air lock\n2. Valve shut", "1. Prime\n2. Open"),
        ("1) Air lock 2) Valve shut", "1) Prime 2) Open"),
        ("a. Air lock\nb. Valve shut", "a. Prime\nb. Open"),
        ("• Air lock\n• Valve shut", "Prime\nOpen"),
        ("1、Air lock；2、Valve shut", "①Prime②Open"),
        ("Air lock\nValve shut", "Prime; Open"),
    ],
)
def test_a_list_in_a_cell_is_paired_with_its_remedies(listed, remedies):
    tree = read(f'Symptom,Cause,Remedy\nNo flow,"{listed}","{remedies}"\n')
    assert {name: event.repair for name, event in tree.events.items()} == {
        "Air lock": "Prime",
        "Valve shut": "Open",
    }


def test_a_wrapped_sentence_and_a_figure_are_no_list():
    tree = read('Symptom,Cause\nHot,"Gap is over 2. Then the\nbelt slips"\n')
    assert list(tree.events) == ["Gap is over 2. Then the belt slips"]


@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(st.lists(st.integers(0, 9), min_size=1, max_size=4, unique=True), min_size=1),
    st.sampled_from(["blank", "repeated", "ditto", "listed"]),
)
def test_every_way_to_say_as_above_gives_one_chart(chart, style):
    expected = {f"Sign {s}": [f"Part {c} worn" for c in listed] for s, listed in enumerate(chart)}
    rows = ["Symptom,Cause"]
    for symptom, listed in expected.items():
        if style == "listed":
            rows.append(
                f'{symptom},"' + "\n".join(f"{n}. {c}" for n, c in enumerate(listed, 1)) + '"'
            )
        else:
            again = {"blank": "", "repeated": symptom.upper(), "ditto": "ditto"}[style]
            rows += (f"{again if n else symptom},{cause}" for n, cause in enumerate(listed))
    assert causes(read("\n".join(rows))) == expected


def test_what_is_left_out_is_mentioned():
    tree = read("Symptom,Cause,Time,Colour\nMotor\nHot,Fan,soon,red\n")
    for words in ("'Colour' is ignored", "'Motor' has no cause", "row 3, column C (Time)"):
        assert words in said(tree)


def test_likelihoods_in_words_are_estimates():
    tree = read("Symptom,Cause,Likelihood\nHot,Fan,Low\n,Vent,High\n,Oil,\n")
    assert tree.probability("Vent") > tree.probability("Oil") > tree.probability("Fan")
    assert all(map(tree.probability_is_estimate, tree.events))
    assert "median likelihood is assumed for 1 cause" in said(tree)


@pytest.mark.parametrize("ending", [".toml", ".csv", ".xlsx"])
def test_a_chart_is_still_one_after_converting(ending):
    tree = assistant.load(CHARTS / "compressor.csv")
    path = Path(f"compressor{ending}")
    assert write_tree(tree, path) == []
    again = assistant.load(path)
    assert (again.chart, again.gates, again.events) == (True, tree.gates, tree.events)


def test_the_same_cause_on_two_components_is_two_events():
    tree = read("Component,Symptom,Cause\nPump,Noisy,Bearing worn\nMotor,Noisy,Bearing worn\n")
    assert causes(tree) == {
        "Pump: Noisy": ["Pump: Bearing worn"],
        "Motor: Noisy": ["Motor: Bearing worn"],
    }
    sections = read("Symptom,Cause\nPump\nNoisy,Bearing worn\nMotor\nNoisy,Bearing worn\n")
    assert causes(sections) == causes(tree)


@pytest.mark.parametrize(
    "text",
    [
        "Cause,Remedy\nNo flow,\nAir lock,x\nValve shut,x\nNoisy,\nAir lock,x\nBearing worn,x",
        "Symptom,Cause\nNo flow,Air lock\nTable 5-1 (continued)\nSymptom,Cause\n,Valve shut\n"
        "Noisy,Air lock\n,Bearing worn",
        "Symptom,Cause,Remedy\nNo flow,Air lock; Valve shut,Prime; Open\n"
        "Noisy,（1）Air lock（2）Bearing worn,",
        "Symptom,Cause\nNo flow,Air lock\n,Valve shut\nNoisy,Air lock†\n,Bearing worn",
    ],
    ids=["titles as rows", "a caption", "lists on one line", "a mark with no footnote"],
)
def test_layouts_of_printed_manuals(text):
    assert causes(read(text)) == PUMP


def test_warnings_and_footnotes_go_with_their_checks(cli):
    tree = read(
        "Symptom,Cause,Remedy\nNo flow,Air lock (see Note 1),Prime*\n,WARNING: Hot water.,\n"
        ',Valve shut,Open\nDry,See "No flow",\n* Use clean water.\nNote 1: Let it cool.\n'
    )
    assert causes(tree) == dict.fromkeys(["No flow", "Dry"], PUMP["No flow"])
    assert tree.events["Air lock"].repair == "Prime\nUse clean water."
    shown = cli("start", "chart.csv", "--symptom", "No flow").out
    assert "WARNING: Hot water." in shown and "Warning: Let it cool." in shown
    assert "WARNING: Hot water." in cli("start", "chart.csv").out
    cli("procedure", "chart.csv", "--top", "No flow", "-o", "steps.md")
    assert "WARNING: Hot water." in Path("steps.md").read_text()


def test_a_table_of_fault_codes():
    tree = read("Fault No.,Fault name,Cause\nF09-F11,Overcurrent,Jam\nA5,Overcurrent,Limit low\n")
    assert tree.gates["Overcurrent"].codes == ("F09", "F10", "F11", "A5")
