"""Which shape a table is taken to have, and adding one."""

import copy
from pathlib import Path

import pytest

from assistant.formats.files import preview_of
from assistant.formats.raw_tree import RawTree
from assistant.formats.source import ReadOptions, Source
from assistant.formats.table import reader, shapes
from assistant.formats.table.containers import sheets_of
from assistant.formats.table.grid import TREE_EXTENT
from assistant.formats.table.headings import role_named
from assistant.formats.table.known_headings import HEADINGS
from assistant.formats.table.roles import Role
from assistant.formats.table.shape_interface import Fit, Shape, Understood
from assistant.formats.table.survey import table_under
from assistant.support.errors import UnknownHeadingsError
from assistant.support.vocabulary import COLUMN_ROLES
from tests.support.tables import causes, read, said

NAMES = ("fault_tree", "outline", "fmea", "chart", "matrix")


def spares_shape(fit):
    """All that a new shape's module needs: a list of spare parts, any of which may be worn."""

    def fit_of(table):
        return fit if table.best(Role.PART) else Fit.NONE

    def read_parts(tables, others):
        parts = [part for table in tables for part in table.sample(table.best(Role.PART))]
        data = {
            "top": "Worn",
            "gates": {"Worn": {"type": "or", "inputs": parts}},
            "events": {part: {} for part in parts},
        }
        return Understood(RawTree(data, lambda path: ""), tables, "a list of spares")

    return Shape(fit_of, read_parts)


def add(monkeypatch, shape):
    """And its one line."""
    monkeypatch.setattr(reader, "SHAPES", [*shapes.SHAPES, shape])


def test_a_new_shape_is_one_module_and_one_line(monkeypatch):
    spares = "Stores\n\nSpare part,Shelf\nBelt,A3\nSeal,B1\n"
    with pytest.raises(UnknownHeadingsError):
        read(spares)
    add(monkeypatch, spares_shape(Fit.FAIR))
    tree = read(spares)
    assert (tree.inputs, tree.notes) == ({"Worn": ("Belt", "Seal")}, ("read as a list of spares",))
    assert read(spares, columns={"part": "Shelf"}).inputs == {"Worn": ("A3", "B1")}
    assert preview_of(Path("chart.csv"), ReadOptions()).roles == ("part", "")


@pytest.mark.parametrize(
    "fit, how",
    [
        (Fit.FAIR, "a symptom chart: 1 symptom and 1 cause"),
        (Fit.GOOD, "a symptom chart: 1 symptom and 1 cause"),
        (Fit.CERTAIN, "a list of spares"),
    ],
)
def test_the_best_fit_is_taken_and_of_equal_ones_the_first(monkeypatch, fit, how):
    add(monkeypatch, spares_shape(fit))
    assert read("Symptom,Cause,Spare part\nNoisy,Worn belt,Belt\n").notes == (f"read as {how}",)
    two = read("Spare part,Tools\nBelt,Key\n\nSymptom,Cause\nNoisy,Worn belt\n")
    assert two.notes == (f"read as {how}",)
    assert said(two).count("is no part of the tree, and is passed over") == 1


def test_the_folder_holds_the_shapes_and_nothing_else():
    modules = {path.stem for path in Path(shapes.__file__).parent.glob("[!_]*.py")}
    assert {getattr(shapes, name).SHAPE for name in modules} == set(shapes.SHAPES)


@pytest.mark.parametrize(
    "text, fits",
    [
        ("ID,Type,Inputs,\nT,or,A,B\nA\nB", {"fault_tree": "CERTAIN"}),
        ("ID,Parent\nT,\nA,T", {"fault_tree": "FAIR"}),
        ("ID,Probability\nA,0.1", {"fault_tree": "PART"}),
        ("Level,Label,Type\n1,Dead,or\n2,Fuse,", {"outline": "CERTAIN"}),
        ("Level,Label\n1,Dead\n2,Fuse", {"outline": "FAIR"}),
        ("Symptom,Cause\nDead,Fuse", {"chart": "GOOD"}),
        ("Symptom,Remedy\nDead,Reset", {"chart": "WEAK"}),
        ("Symptom,Remedy,Woran\nDead,Reset,Fuse", {}),
        ("Failure mode,Effect,Cause\nOpen,Dead,Surge", {"fmea": "GOOD", "chart": "GOOD"}),
        ("Fault,T1,T2\nFuse,x,\nLamp,,x", {"matrix": "FAIR"}),
        # Marks beside words that name symptoms, and marks in their place.
        ("Symptom,Cause,T1,T2\nDead,Fuse,x,\nDim,Lamp,,x", {"chart": "GOOD"}),
        ("Description,Cause,T1,T2\nF1,Fuse,x,\nL1,Lamp,,x", {"chart": "WEAK", "matrix": "FAIR"}),
        ("Failure mode,Effect,T1,T2\nOpen,,x,\nShort,,,x", {"fmea": "WEAK", "matrix": "FAIR"}),
        # Under headings that are marks themselves, the header may be a row of data.
        ("Description,Cause of the stop,1,x\nF1,Fuse,x,\nL1,Lamp,,x", {"chart": "GOOD"}),
        # Crosses that say which models a row is for.
        (
            "Failure mode,Effect,Cause of the stop,Mini,Maxi\nOpen,,Surge,x,\nShort,,Damp,,x",
            {"fmea": "GOOD", "chart": "GOOD", "matrix": "FAIR"},
        ),
        (
            "Fault,Cause of the stop,Mini,Maxi\nDead,Fuse,x,\nDim,Lamp,,x",
            {"chart": "GOOD", "matrix": "FAIR"},
        ),
        (
            "Fault,Cause of the stop,T1,T2\nDead,Fuse,x,\nDim,Lamp,,x",
            {"chart": "WEAK", "matrix": "FAIR"},
        ),
    ],
)
def test_each_shape_says_how_well_it_fits_and_changes_nothing(text, fits):
    (path := Path("table.csv")).write_text(text)
    (sheet,) = sheets_of(source := Source(path), TREE_EXTENT)
    table = table_under(source, sheet, sheet.rows[0])
    before = copy.deepcopy((table.columns, table.rows))
    found = {name: getattr(shapes, name).SHAPE.fit(table) for name in NAMES}
    assert {name: fit.name for name, fit in found.items() if fit} == fits
    assert ((table.columns, table.rows), source.notes, source.warnings) == (before, [], [])


def test_a_chart_is_preferred_to_a_matrix_beside_it():
    tree = read("Fault,Alarm,Test\nFuse,x,\nLamp,,x\n\nSymptom,Cause\nDead,Fuse\n")
    assert (causes(tree), tree.outside_tests) == ({"Dead": ["Fuse"]}, {})


@pytest.mark.parametrize("heading", ["Inputs", "Causes"])
def test_inputs_run_on_past_their_heading(heading):
    tree = read(f"ID,Type,{heading},\nT,OR,A,B\nA,,,\nB,,,\n")
    assert tree.inputs == {"T": ("A", "B")}
    assert said(tree) == "read as a fault tree with its inputs in 2 columns"
    assert preview_of(Path("chart.csv"), ReadOptions()).roles == ("id", "type", "inputs", "inputs")


def test_every_word_for_a_role_names_one():
    named = {word: role_named(word)[0] for word in COLUMN_ROLES}
    assert {word: role for word, role in named.items() if role.value != word} == {
        "check": Role.INSTRUCTIONS,
        "remedy": Role.REPAIR,
        "ignore": Role.UNUSED,
    }
    assert set(Role) - set(HEADINGS) == {Role.UNKNOWN, Role.TEST, Role.PICTURE}
