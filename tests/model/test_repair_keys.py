"""What a tree may say of fallible checks, repairs, units and tests."""

import json
from pathlib import Path

import pytest
from pytest import approx

import assistant
from assistant.formats.files import write_tree
from assistant.model import repairs
from assistant.support.errors import TreeError
from tests.support.trees import BUNDLED, EVERY_KEY, tree_of

BASE = """top = "T"
[gates.T]
type = "or"
inputs = ["G", "C"]
[gates.G]
type = "and"
inputs = ["A", "B"]
[events.B]
[events.C]
[events.A]
"""


def test_every_key_survives_toml():
    tree = assistant.load(EVERY_KEY)
    write_tree(tree, Path("copy.toml"))
    assert assistant.load("copy.toml").document() == tree.document()
    assert tree.document()["tests"]["ALARM"]["detects"] == {"BOARD_RELAY": 1.0, "PUMP": 1.0}
    assert tree.measurable_gates == ("NO_POWER",)
    assert not tree.warnings


def test_a_tree_without_the_keys_keeps_its_hash():
    released = Path(__file__).parents[1] / "released" / "e481d61"
    rows = json.loads((released / "history.json").read_text(encoding="utf-8"))
    stored = {row["tree"]: row["tree_hash"] for row in rows if row["tree"] in BUNDLED}
    assert stored
    assert stored == {name: assistant.load(name).content_hash for name in stored}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("miss = 1.2", "line 11, events.A.miss: 1.2 is outside 0 to 1"),
        ("false_alarm = -0.1", "events.A.false_alarm: -0.1 is outside 0 to 1"),
        ("repair_success = 0", "events.A.repair_success: nothing can repair 'A'"),
        ("repair_time = 5", "events.A.repair_time: 5 has no unit"),
        ("part_cost = 10", "events.A.part_cost: a part's cost needs the tree's labour_rate"),
        ("part_cost = inf", "events.A.part_cost: inf is not an amount of money"),
        ('checkable = "no"', "events.A.checkable: must be true or false"),
        ('reading = { unit = "V" }', "events.A.reading: a reading needs min, max or both"),
        ("reading = { min = 5, max = 2 }", "events.A.reading: min, 5, is above max, 2"),
        ("reading = { min = nan }", "events.A.reading.min: nan is not a limit"),
        ("reading = { mini = 5 }", "unknown key 'mini'. Did you mean 'min'?"),
        ('not_while = ["X"]', "events.A.not_while: 'X' is not defined as a gate, an event or"),
        ('[units.U]\ncontains = ["G"]', "line 12, units.U.contains: 'G' is a gate"),
        ("[units.U]\ncontains = []", "units.U.contains: a unit must contain at least one"),
        ('[units.B]\ncontains = ["A"]', "units.B: 'B' is both an event and a unit"),
        ('[units.U]\ncontains = ["A"]\naccess = ["P"]', "units.U.access: 'P' is not defined"),
        (
            '[units.U]\ncontains = ["A"]\nrepair_success = 0',
            "units.U.repair_success: nothing can repair 'A'",
        ),
        ('house = true\n[units.U]\ncontains = ["A"]', "units.U.contains: 'A' is a house event"),
        ("[tests.S]\ndetects = { A = 90 }", "tests.S.detects: for 'A', 90 is outside 0 to 1"),
        ('[tests.S]\ndetects = ["G"]', "tests.S.detects: 'G' is a gate"),
        ("[tests.S]\ndetects = { Z = 1 }", "tests.S.detects: 'Z' is not defined as an event"),
        ('[tests.S]\ndetects = ["A"]\nmiss = 0.1', "tests.S.miss: unknown key 'miss'"),
        ("[tests.S]", "tests.S: the key 'detects' is missing"),
    ],
)
def test_a_bad_value_is_named_with_its_file_and_key(text, message):
    Path("bad.toml").write_text(BASE + text)
    with pytest.raises(TreeError) as error:
        assistant.load("bad.toml")
    assert "bad.toml" in str(error.value)
    assert message in str(error.value)


def test_an_event_in_a_unit_is_repaired_through_it_unless_it_has_a_time_of_its_own():
    tree = tree_of(
        {"T": "or A B C"},
        {"A": {"repair_time": "5 min"}, "B": {"check_time": "30 min"}},
        units={"U": {"contains": ["A", "B"]}},
    )
    assert repairs.remedies(tree) == ("A", "C", "U")
    assert [repairs.repair_hours(tree, name) for name in "ACU"] == approx([1 / 12, 2, 2])
    assert [repairs.repair_time_is_assumed(tree, name) for name in "ACU"] == [False, True, True]


def test_a_rate_comes_from_the_check_then_from_the_default_then_from_what_is_assumed():
    tree = tree_of({"T": "or A B"}, {"A": {"miss": 0.0, "false_alarm": 0.3}}, default_miss=0.2)
    stated, doubted = repairs.rates_of(tree), repairs.rates_of(tree, repairs.IN_DOUBT)
    assert (stated.miss, stated.false_alarm["B"]) == ({"A": 0, "B": 0.2, "T": 0}, 0)
    assert (doubted.miss["A"], doubted.false_alarm) == (0.001, {"A": 0.3, "B": 0.02, "T": 0})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("miss = 0.1\nfalse_alarm = 0.9", "as often without the fault as with it"),
        ('not_while = ["T"]', "is the failure itself"),
        ('checkable = false\ncheck_time = "5 min"', "is not used"),
    ],
)
def test_a_likely_mistake_is_a_warning(text, message):
    Path("odd.toml").write_text(BASE + text)
    [warning] = assistant.load("odd.toml").warnings
    assert message in warning.message
