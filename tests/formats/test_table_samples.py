"""Ordinary spreadsheets that are easy to misread, each with its right result."""

from pathlib import Path

import pytest
from pytest import approx

import assistant
from assistant.analysis.analysis import analyse
from assistant.support.errors import TreeError
from tests.support.tables import said
from tests.support.trees import SAMPLES


def load(name, *more):
    return assistant.load(*(SAMPLES / "tables" / each for each in (name, *more)))


def minutes(tree):
    return [event.check_time and round(event.check_time * 60, 6) for event in tree.events.values()]


def cut_sets(tree):
    return {frozenset(found.events) for found in analyse(tree).cut_sets.likeliest}


@pytest.mark.parametrize(
    ("files", "probability", "mention"),
    [
        ("two-row-header.xlsx", 0.0336668, ""),
        ("unit-in-title.csv", 0.00699, "title"),
        ("multi-structure-data.xlsx", 0.0298, "joined by id with sheet 'Data'"),
        ("struck.xlsx", 0.0298, "row 5: struck through"),
        ("rate-unit-col.csv", 0.0336668, ""),
        ("units-row-dash.csv", 0.00699, ""),
        ("parent-blank-repeat.csv", 0.049204, "as above"),
        ("french.csv", 0.0002, ""),
        ("german.csv", 0.0298, ""),
        ("outline-numbered.csv", 0.004498, "an outline by number"),
        ("outline-level.csv", 0.004498, "an outline by level"),
        ("outline-columns.csv", 0.01396, "OR was assumed"),
        ("cr-inputs.xlsx", 0.1018, ""),
        ("two-files-gates.csv two-files-events.csv", 0.28, "joined by id"),
        ("inhibit.csv", 0.05, ""),
    ],
)
def test_top_probability(files, probability, mention):
    tree = load(*files.split())
    assert analyse(tree).probability == approx(probability, rel=1e-5)
    assert mention in said(tree)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("two-row-header.xlsx", [None, None]),
        ("two-row-check-repair.xlsx", [10, 2]),
        ("time-under-mmss.xlsx", [25.5, 5]),
        ("zh-time-32.xlsx", [90, 5]),
        ("units-row-dash.csv", [5, 75]),
    ],
)
def test_check_times(name, expected):
    assert minutes(load(name)) == expected


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("excel-time-under-min.xlsx", r"row 3, column F .*hours and minutes, or minutes and"),
        ("zh-date-58.xlsx", r"row 3, column F .*turned it into the date"),
        ("formula0.xlsx", r"row \d, column .*formula"),
        ("two-files-events.csv", "events, but no gates"),
    ],
)
def test_refusals_name_the_place_and_the_cause(name, message):
    with pytest.raises(TreeError, match=message):
        load(name)


def test_inputs_over_several_columns_and_no_header():
    assert len(cut_sets(load("branch-columns.csv"))) == 2
    assert cut_sets(load("no-header.csv")) == {frozenset(["FUSE"]), frozenset(["LEFT", "RIGHT"])}


def test_korean_is_not_taken_for_chinese():
    tree = load("korean.csv")
    assert "퓨즈 단선" in map(tree.label_of, tree.events)
    assert "cp949" in said(tree)


def test_no_text_is_dropped():
    assert "Isolate 400 V first!" in load("continuation-row.csv").events["A"].warning
    tree = load("common-headings.csv")
    event = next(iter(tree.events.values()))
    assert all([event.instructions, event.repair, event.warning, event.part, event.tools])
    assert "(Notes) is ignored" in said(tree)


@pytest.mark.parametrize("ending", [".ods", ".xls"])
def test_other_workbooks_read_as_the_xlsx_does(ending):
    """These are the samples of the same names, saved again by LibreOffice."""
    again = SAMPLES / "saved-again"
    for folder, name in [
        ("charts", "chart-merged"),
        ("tables", "time-under-mmss"),
        ("tables", "struck"),
        ("tables", "multi-structure-data"),
    ]:
        original = assistant.load(SAMPLES / folder / f"{name}.xlsx")
        tree = assistant.load(again / f"{name}{ending}")
        assert (tree.document(), said(tree)) == (original.document(), said(original))
    with pytest.raises(TreeError, match="turned it into the date"):
        assistant.load(again / f"zh-date-58{ending}")


def test_values_as_people_type_them():
    Path("t.csv").write_text(
        "id,type,parent,probability,check time\nT,or\n"
        'A,,T,1 in 50,1h30\nB,,T,1/100,~10 min\nC,,T,n/a,n/a\nD,,T,"1 in 1,000",10-20 min\n'
    )
    tree = assistant.load("t.csv")
    assert [event.probability for event in tree.events.values()] == [0.02, 0.01, None, 0.001]
    assert minutes(tree) == [90, 10, None, 15]
    assert [name for name, event in tree.events.items() if event.estimated] == ["B", "D"]


def test_a_list_of_pairs():
    Path("t.csv").write_text("Parent,Child,Gate\nTOP,A,OR\nTOP,G,OR\nG,B,AND\nG,C,AND\n")
    assert cut_sets(assistant.load("t.csv")) == {frozenset("A"), frozenset("BC")}


@pytest.mark.parametrize(
    "change",
    [
        lambda text: "# Exported: today\n# By: the planner\n" + text,
        lambda text: "Details,,,Values,\n" + text,
        lambda text: text.rstrip() + "\nTotal,,,0.064,\n",
    ],
)
def test_what_stands_round_an_outline_changes_nothing(change):
    Path("t.csv").write_text(change((SAMPLES / "tables" / "outline-numbered.csv").read_text()))
    assert assistant.load("t.csv").events == load("outline-numbered.csv").events


def test_a_sheet_that_is_passed_over_is_mentioned():
    from openpyxl import load_workbook

    book = load_workbook(SAMPLES / "charts" / "chart-merged.xlsx")
    book.create_sheet("Revisions").append(["Issue A", "first raw"])
    book.save("t.xlsx")
    assert "sheet 'Revisions': it is no part of the tree" in said(assistant.load("t.xlsx"))


def test_validate_joins_two_files_only_if_one_needs_the_other(cli):
    tables = SAMPLES / "tables"
    joined = cli.json("validate", tables / "two-files-gates.csv", tables / "two-files-events.csv")
    assert [report["valid"] for report in joined] == [True]
    assert len(cli.json("validate", tables / "french.csv", tables / "german.csv")) == 2


def test_an_outline_may_give_its_gates_in_brackets():
    rows = "Top event,Level 1,Level 2\nNo cooling\n,No power (AND)\n,,Mains\n,,Diesel\n,Pump (P1)\n"
    Path("t.csv").write_text(rows)
    tree = assistant.load("t.csv")
    assert tree.top == "No cooling"
    assert cut_sets(tree) == {frozenset(["Mains", "Diesel"]), frozenset(["Pump (P1)"])}
