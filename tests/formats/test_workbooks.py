"""Writing XLSX: what each value becomes, Excel's limits, and what a failure leaves behind."""

import io
import math
import re
import signal
import tempfile
import weakref
import zipfile
from datetime import date, datetime
from pathlib import Path

import pytest
from openpyxl import load_workbook

import assistant
from assistant.formats.files import write_tree
from assistant.support.errors import NextcheckError
from assistant.support.spreadsheets import Worksheet, write_workbook
from tests.support.trees import tree_of

CUT = "… [cut: a cell holds no more]"


def written(rows):
    write_workbook(data := io.BytesIO(), [Worksheet("log", ["value"], [19], rows)])
    return data


def cells(*values):
    sheet = load_workbook(written([value] for value in values))["log"]
    return [sheet.cell(row, 1) for row in range(2, len(values) + 2)]


@pytest.fixture
def short_sheets(monkeypatch):
    monkeypatch.setattr("assistant.support.spreadsheets.MAX_SHEET_ROWS", 3)


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    (folder := tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


def test_text_stays_text():
    like_code = ["=1+1", "=", "#N/A", "#DIV/0!", "+49 30", "-x", "@SUM(A1)"]
    others = ["{=A1}", "https://example.com", "007", "TRUE", "<r>&amp;</r>", " a\n\tb ", "泵"]
    found = cells(*like_code, *others)
    assert [cell.value for cell in found] == [*like_code, *others]
    assert {(cell.data_type, cell.hyperlink) for cell in found} == {("s", None)}
    assert [cell.value for cell in found if cell.quotePrefix] == like_code


def test_what_xml_cannot_hold_is_left_out():
    found = cells("a\0\x07\x1b[31mb\r\ud800\uffff", "\x01=1+1", "\x01")
    assert [(c.value, c.data_type) for c in found] == [("ab", "s"), ("=1+1", "s"), (None, "n")]


def test_numbers_and_dates_keep_their_kind_and_every_digit():
    moment = datetime(2026, 3, 2, 8, 30, 5)
    found = cells(0.1 + 0.2, 5e-324, 0, True, moment, date(2026, 3, 2), None, "")
    assert [(cell.value, cell.data_type, cell.number_format) for cell in found] == [
        (0.30000000000000004, "n", "General"),
        (5e-324, "n", "General"),
        (0, "n", "General"),
        (True, "b", "General"),
        (moment, "d", "yyyy-mm-dd h:mm:ss"),
        (datetime(2026, 3, 2), "d", "yyyy-mm-dd"),
        (None, "n", "General"),
        (None, "n", "General"),
    ]


def test_a_cell_of_a_stated_type_does_not_pass_it_on():
    row = [0.1 + 0.2, "text", "=x", 2, "=y", "plain"]
    found = load_workbook(written([row]))["log"][2]
    assert [cell.value for cell in found] == row
    assert "".join(cell.data_type for cell in found) == "nssnss"
    assert [cell.value for cell in found if cell.quotePrefix] == ["=x", "=y"]


def test_infinity_is_written_as_text_and_nan_as_nothing():
    found = cells(math.inf, -math.inf, math.nan)
    assert [(c.value, c.data_type) for c in found] == [("∞", "s"), ("-∞", "s"), (None, "n")]


@pytest.mark.parametrize(
    "text, stored",
    [
        ("a" * 32_767, "a" * 32_767),
        ("a" * 32_768, "a" * 32_738 + CUT),
        ("🔧" * 16_383, "🔧" * 16_383),
        ("a" + "🔧" * 16_384, "a" + "🔧" * 16_368 + CUT),
        ("_x0041_" * 3000, "_x005F_x0041_" * 2518 + "_x00" + CUT),
    ],
    ids=["full", "one too many", "full of emoji", "too many emoji", "too many escapes"],
)
def test_a_text_too_long_for_a_cell_says_that_it_was_cut(text, stored):
    assert cells(text)[0].value == stored


def test_text_like_an_escape_is_escaped():
    xml = zipfile.ZipFile(written([["_x000D_"], ["_x0041_x0042_"], ["_x41_"]]))
    texts = re.findall("<t>(.*?)</t>", xml.read("xl/worksheets/sheet1.xml").decode())
    assert texts == ["value", "_x005F_x000D_", "_x005F_x0041_x005F_x0042_", "_x41_"]


def test_a_tree_comes_back_with_text_like_an_escape():
    label = "a_x000D_b _x0041_ _x005F_"
    tree = tree_of({"T": "or A_x0009_ B"}, {"A_x0009_": {"label": label}, "B": 0.1})
    assert write_tree(tree, Path("tree.xlsx")) == []
    assert assistant.load("tree.xlsx").label_of("A_x0009_") == label


def test_a_tree_with_too_long_a_text_says_so():
    tree = tree_of({"T": "or A B"}, {"A": {"instructions": "🔧" * 20_000}, "B": 0.1})
    assert write_tree(tree, Path("tree.xlsx")) == [
        "texts were cut to the 32,767 characters that a cell holds"
    ]
    assert assistant.load("tree.xlsx").events["A"].instructions == "🔧" * 16_369 + CUT


def test_inputs_are_spread_over_cells_by_the_room_that_they_take():
    tree = tree_of({"T": "or " + " ".join(f"{'🔧' * 200}{n}" for n in range(100))})
    assert write_tree(tree, Path("tree.xlsx")) == []
    assert assistant.load("tree.xlsx").inputs == tree.inputs


@pytest.mark.parametrize(
    "count, sheets",
    [
        (0, {"log": []}),
        (2, {"log": [0, 1]}),
        (4, {"log": [0, 1], "log 2": [2, 3]}),
        (5, {"log": [0, 1], "log 2": [2, 3], "log 3": [4]}),
    ],
)
def test_rows_go_on_in_further_sheets(short_sheets, count, sheets):
    book = load_workbook(written([n] for n in range(count)))
    assert {sheet.title: [value for (value,) in sheet.values] for sheet in book} == {
        title: ["value", *values] for title, values in sheets.items()
    }
    assert {(s.freeze_panes, s.column_dimensions["A"].width) for s in book} == {("A2", 19)}


def test_rows_are_on_the_disk_before_the_last_has_arrived(temporary):
    class Row(list):
        pass

    given = []

    def rows():
        for n in range(500):
            given.append(weakref.ref(row := Row([f"row {n}"])))
            yield row
        (waiting,) = temporary.iterdir()
        assert b"row 250" in waiting.read_bytes()
        assert sum(row() is not None for row in given) == 1

    written(rows())
    assert list(temporary.iterdir()) == []


@pytest.mark.parametrize("failure", [OSError, KeyboardInterrupt])
def test_a_failure_leaves_no_temporary_file(temporary, short_sheets, failure):
    def rows():
        yield from ([n] for n in range(3))
        assert len(list(temporary.iterdir())) == 2
        raise failure

    with pytest.raises(failure):
        written(rows())
    assert list(temporary.iterdir()) == []


@pytest.mark.parametrize("events", [2, 500], ids=["at the last write", "at an earlier one"])
def test_no_room_for_the_temporary_files_is_an_error(temporary, events):
    resource = pytest.importorskip("resource")
    tree = tree_of({"T": "or " + " ".join(f"E{n}" for n in range(events))})
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (500, limits[1]))
    try:
        with pytest.raises(NextcheckError) as raised:
            write_tree(tree, Path("tree.xlsx"))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)
    assert str(raised.value) == (
        "Cannot write tree.xlsx: there is no room in the folder for temporary files."
    )
    assert [path.name for path in Path().rglob("*")] == ["temporary"]
