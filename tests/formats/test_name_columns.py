"""The columns "Formerly" and "Picture", in every shape of table."""

from pathlib import Path

import pytest

import assistant
from assistant.formats.files import write_tree
from tests.support.tables import read, said
from tests.support.trees import tree_of

# Each has two more columns to come. Its event A gets the cells, and B has none.
SHAPES = {
    "chart": "Symptom,Cause,{}\nHot,A,{}\nHot,B",
    "remedies": "Symptom,Remedy,{}\nHot,A,{}\nHot,B",
    "fmea": "Failure mode,Effect,{}\nA,Hot,{}\nB,Hot",
    "matrix": "Fault,Test 1,Test 2,{}\nA,x,,{}\nB,,x",
    "gates": "id,type,inputs,{}\nA,,,{}\nB\nT,or,A B",
    "outline": "Level,Name,Type,{}\n1,T,or\n2,A,,{}\n2,B",
}


@pytest.mark.parametrize("table", SHAPES.values(), ids=SHAPES)
def test_every_shape_reads_them(table):
    tree = read(table.format("Formerly,Picture", 'Old one; Old "two",pictures/a 1.JPG'))
    a, b = tree.events.values()
    assert (a.formerly, a.picture) == (("Old one", 'Old "two"'), "pictures/a 1.JPG")
    assert (b.formerly, b.picture, tree.warnings) == ((), None, ())


@pytest.mark.parametrize("shape", ["chart", "fmea", "gates", "outline"])
@pytest.mark.parametrize(
    "cell",
    ["Fig. 3", "12", "../a.png", "C:\\a.png", "/a.png", "https://example.org/a.png", "a.png b.png"],
)
def test_a_picture_column_of_other_things_changes_nothing(shape, cell):
    tree = read(SHAPES[shape].format("Picture", cell))
    assert tree.content_hash == read(SHAPES[shape].format("Whatever", cell)).content_hash


def test_other_things_among_pictures_are_left_out():
    tree = read("Symptom,Cause,Figure\nHot,A,a.png\nHot,B,4-2\nCold,A,b.png")
    assert [event.picture for event in tree.events.values()] == ["a.png", None]
    assert "'4-2' names no image file" in said(tree) and "another picture" in said(tree)


def test_a_file_name_under_another_heading_is_no_picture():
    event = read(SHAPES["chart"].format("Reference,Scan", "a.png,b.png")).events["A"]
    assert (event.reference, event.picture) == ("a.png", None)


def test_a_test_may_be_called_picture():
    assert "Picture" in read("Fault,Sound,Picture\nA,x,\nB,,x").outside_tests


def test_a_comma_parts_former_ids_only_in_a_fault_tree():
    cells = ("Formerly", '"Worn, or dry"')
    assert read(SHAPES["chart"].format(*cells)).events["A"].formerly == ("Worn, or dry",)
    assert read(SHAPES["gates"].format(*cells)).events["A"].formerly == ("Worn", "or dry")


def test_a_charts_symptom_has_former_ids_too():
    tree = read(SHAPES["chart"].format("Symptom formerly", "Warm"))
    assert (tree.gates["Hot"].formerly, tree.events["A"].formerly) == (("Warm",), ())


@pytest.mark.parametrize("ending", [".csv", ".xlsx"])
def test_a_table_of_gates_keeps_them(ending):
    formerly = ["a, b", 'a "b"', '"c"', "d; e", " f", "g\nh", "=1", "B"]
    events = {"A": {"formerly": formerly, "picture": "a.png"}, "B": {"formerly": ["-"]}}
    tree = tree_of({"T": "or A B"}, events)
    assert write_tree(tree, path := Path(f"t{ending}")) == []
    assert assistant.load(path).content_hash == tree.content_hash


def test_what_cannot_hold_them_says_so():
    tree = tree_of({"T": "or A B"}, {"A": {"formerly": ["Z"], "picture": "drawing"}})
    for name in ("t.xml", "t.dft"):
        assert "formerly (1)" in write_tree(tree, Path(name))[0]
    assert "pictures" in write_tree(tree, Path("t.csv"))[0]


@pytest.mark.parametrize("shape", ["fmea", "matrix", "gates", "outline"])
def test_every_shape_reads_aliases(shape):
    tree = read(SHAPES[shape].format("Also called", '"hot, hi temp; 过热"'))
    assert [event.aliases for event in tree.events.values()] == [("hot", "hi temp", "过热"), ()]


@pytest.mark.parametrize(
    ("table", "of_symptoms", "of_causes"),
    [
        ("Symptom,Also called,Cause\nHot,x,A\n,y,B\nWet,,C", ["xy", ""], ["", "", ""]),
        ("Symptom,Cause,Aliases\nHot,A,x\nHot,B,x\nWet,C,y", ["x", "y"], ["", "", ""]),
        ("Symptom,Cause,Aliases\nHot,A,x\nhot,B,X.\nWet,C,y", ["xX.", "y"], ["", "", ""]),
        ("Symptom,Cause,别名\nHot,A,x\n,B,-\nWet,C,y", ["x", "y"], ["", "", ""]),
        ("Symptom,Cause,Also called\nHot,A,x\nHot,B,y\nWet,C,", ["", ""], ["x", "y", ""]),
        ("Symptom,Cause,Cause also called\nHot,A,x\nHot,B,\nWet,C,", ["", ""], ["x", "", ""]),
        ("Symptom,Cause,Symptom also called\nHot,A,x\nHot,B,y\nWet,C,", ["xy", ""], ["", "", ""]),
    ],
)
def test_whose_aliases_a_chart_gives(table, of_symptoms, of_causes):
    tree = read(table)
    assert ["".join(tree.gates[name].aliases) for name in tree.symptoms] == of_symptoms
    assert ["".join(event.aliases) for event in tree.events.values()] == of_causes
    assert tree.warnings == ()


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_a_written_chart_keeps_aliases(ending):
    tree = read('Symptom,Also called,Cause,Cause also called\nHot,x; y,A,"""a, b""; -c"\n,,B')
    write_tree(tree, path := Path(f"chart.{ending}"), shape="chart")
    assert assistant.load(path).document() == tree.document()
    assert tree.events["A"].aliases == ("a, b", "-c")
