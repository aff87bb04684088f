"""Error rates, repairs, readings, tests and units in tables: written by us, and by hand."""

from pathlib import Path
from random import Random

import pytest

import assistant
from assistant.formats.files import write_tree
from assistant.model.validation import build_tree
from assistant.support.errors import TreeError
from tests.support.tables import read, said
from tests.support.trees import SAMPLES

EVERY_KEY = SAMPLES / "every-key.toml"
TABLES = (".csv", ".tsv", ".xlsx")
ODD_IDS = [
    *("a", "b", "a, b", "a,b", '"a"', 'a"b', "a b", "a = 0.5", "a=1", "=1+1", "a:1", "a (5%)"),
    *("泵 A", "泵，阀", "-", "n/a", "1", "0,5", "5", "test", "unit", "a;b", "'=x", '"', "a|b"),
]


def through(tree, ending):
    write_tree(tree, path := Path(f"copy{ending}"))
    return assistant.load(path)


def random_tree(seed):
    random = Random(seed)
    top, test, alarm, unit, *events = random.sample(ODD_IDS, 9)

    def some_of(table):
        kept = {key: value for key, value in table.items() if random.random() < 0.6}
        return kept | {"estimated": [key for key in kept if random.random() < 0.3]}

    def check():
        limits = {"min": -random.random(), "max": 1e4 * random.random()}
        return {
            "check_time": f"{random.random()} h",
            "false_alarm": random.choice([0, 1e-7, random.random()]),
            "reading": {"unit": random.choice(["", "%", "nA", "°C", "1"]), **limits},
            "not_while": random.sample([*events, alarm], random.randint(1, 2)),
        }

    def repair():
        time, cost = f"{random.random()} h", random.choice([0, 1500, 1e3 * random.random()])
        return {"repair_time": time, "repair_success": random.random(), "part_cost": cost}

    chances = {name: random.choice([0, 1, 1e-5, random.random()]) for name in events[1:]}
    data = {
        **some_of({"verify_time": "7 min", "default_miss": 0.0, "default_repair_time": "1 d"}),
        "top": top,
        "labour_rate": 100 * random.random(),
        "gates": {top: {"type": "or", "inputs": events, **some_of(check())}},
        "events": {
            name: some_of({**check(), **repair(), "miss": random.random(), "checkable": False})
            for name in events
        },
        "tests": {
            test: {"detects": chances, **some_of(check())},
            alarm: {"detects": random.sample(events, random.randint(1, 2))},
        },
        "units": {unit: {"contains": random.sample(events, 2), **some_of(repair())}},
    }
    return build_tree(data, "random")


@pytest.mark.parametrize("ending", TABLES)
def test_every_key_comes_back(ending):
    tree = assistant.load(EVERY_KEY)
    copy = through(tree, ending)
    assert (copy.document(), copy.warnings) == (tree.document(), ())


@pytest.mark.parametrize(("ending", "count"), [(".csv", 60), (".tsv", 10), (".xlsx", 10)])
def test_random_trees_with_awkward_ids_come_back(ending, count):
    for tree in map(random_tree, range(count)):
        assert through(tree, ending).document() == tree.document()


def test_a_test_too_wide_for_one_cell():
    events = {f"{'long-' * 40}{n}": {} for n in range(200)}
    gates = {"T": {"type": "or", "inputs": list(events)}}
    tests = {"BIT": {"detects": dict.fromkeys(events, 0.5)}}
    tree = build_tree({"top": "T", "gates": gates, "events": events, "tests": tests}, "wide")
    assert through(tree, ".xlsx").document() == tree.document()


def test_a_branch_keeps_only_what_is_under_it():
    branch = assistant.load(EVERY_KEY, top="NO_POWER")
    dropped = write_tree(branch, Path("branch.csv"))
    assert "dropped: 2 tests and units with no event under the top" in dropped
    assert assistant.load("branch.csv").detections == {"SELF_TEST": {"BATTERY": 0.9}}


def test_a_tree_without_the_keys_gets_no_column_for_them():
    write_tree(build_tree({"top": "A", "events": {"A": {}}}, "plain"), path := Path("plain.csv"))
    header = path.read_text("utf-8-sig").splitlines()[0]
    assert header == "id,label,type,inputs,probability,check_time,instructions"


@pytest.mark.parametrize("ending", [".xml", ".dft"])
def test_other_formats_say_what_they_drop(ending):
    (dropped,) = write_tree(assistant.load(EVERY_KEY), path := Path(f"rig{ending}"))
    for loss in ("tests (2)", "units (1)", "miss (2)", "repair_time (3)", "labour_rate (1)"):
        assert loss in dropped
    assert (len(assistant.load(path).events), assistant.load(path).plans_repairs) == (5, False)


def test_a_table_filled_in_by_hand():
    tree = read(
        "ID;Type;Parent;Miss (%);False alarm;MTTR (h);Part cost;Labour rate;Detects;Contains\n"
        "T;or;;;;;;80 €/h\n"
        "A;;T;10;1,1%;~1,5;$240\n"
        "B 2;;\nC;;\n"
        'BIT;test;;;;;;;"A = 0,9, B 2 (50%); C"\n'
        "BOX;unit;;;;2;;;;A, B 2\n"
    )
    a = tree.events["A"]
    assert (a.miss, a.false_alarm, a.repair_time, a.part_cost) == (0.1, 0.011, 1.5, 240)
    assert (a.estimated, tree.labour_rate) == (("repair_time",), 80)
    assert tree.detections == {"BIT": {"A": 0.9, "B 2": 0.5, "C": 1}}
    assert (tree.contents["BOX"], tree.inputs["T"]) == (("A", "B 2"), ("A", "B 2", "C"))


@pytest.mark.parametrize(
    ("heading", "kind", "cell", "cause"),
    [
        ("miss", "", "10", "10 is outside 0 to 1; for a percentage, write 10%"),
        ("false_alarm", "", "low", "'low' is not a chance"),
        ("checkable", "", "maybe", "neither yes nor no"),
        ("reading_unit", "", "V", "a reading needs min, max or both"),
        ("reading_min", "", "low", "'low' is not a number"),
        ("not_while", "", "Z", "'Z' is not defined"),
        ("verify_time", "", "10", "10 has no unit"),
        ("labour_rate", "", "0", "must be above 0"),
        ("detects", "test", "A = 90", "for 'A', 90 is outside 0 to 1"),
        ("detects", "test", "A = 1; A = 0", "listed twice"),
        ("detects", "test", "T", "'T' is a gate"),
        ("contains", "unit", "Z", "'Z' is not defined"),
    ],
)
def test_a_bad_value_is_named_with_its_cell(heading, kind, cell, cause):
    with pytest.raises(TreeError) as raised:
        read(f"id,type,inputs,{heading}\nT,or,A,\nA,,,\nX,{kind},,{cell}\n", "tree.csv")
    assert all(part in str(raised.value) for part in ("tree.csv", "row 4, column D", cause))


@pytest.mark.parametrize("name", ["two-row-header.xlsx", "two-row-check-repair.xlsx"])
def test_repair_times_under_a_header_of_two_rows(name):
    tree = assistant.load(SAMPLES / "tables" / name)
    assert [event.repair_time for event in tree.events.values()] == [5 / 60, 4]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("MTTR (h)", "2"),
        ("Time (to repair)", "2 h"),
        ("Est. repair time (min)", "120"),
        ("维修时间(小时)", "2"),
        ("Reparaturzeit in Stunden", "2"),
        ("Temps de réparation", "2:00"),
        ("Tiempo de reparación", "2 horas"),
    ],
)
def test_a_repair_time_in_each_shape(heading, cell):
    for text in (
        f"id,type,inputs,{heading}\nT,or,A,\nA,,,{cell}\n",
        f"Symptom,Cause,{heading}\nNoisy,A,{cell}\n",
        f"Failure mode,Effect,{heading}\nA,Noisy,{cell}\n",
    ):
        event = read(text).events["A"]
        assert (event.repair_time, event.check_time) == (2, None)


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ("T,or,,\nA,,T,30", "(MTTR) is ignored: in row 3, 30 has no unit"),
        ("T,or,,\nA,,T,ask Jo\nB,,T,1 h", "row 3, column D (MTTR): 'ask Jo' is not a duration"),
        ("T,or,,\nA,,T,0\nB,,T,1 h", "'0' is not a time above 0"),
        ("T,or,,~2 h\nA,,T,", "'T' is a gate, so its repair_time is ignored"),
        ("T,or,,\nA,,T,\n,,,9 h", "the row has no id"),
        ("T,or,,\nA,,T,\nB,,T,1 h\nB,,T,2 h", "another repair_time"),
    ],
)
def test_a_repair_time_that_is_not_understood_is_only_a_warning(rows, warning):
    tree = read(f"id,type,parent,MTTR\n{rows}\n")
    assert (tree.events["A"].repair_time, warning in said(tree)) == (None, True)


def test_two_columns_of_repair_times_and_one_of_units():
    tree = read("id,type,parent,Check time,MTTR,Unit,Repair time\nT,or\nA,,T,6,30,min,1 h\n")
    assert (tree.events["A"].check_time, tree.events["A"].repair_time) == (0.1, 0.5)
    assert "(Repair time) is ignored" in said(tree)


def test_a_title_gives_its_unit_only_to_the_times_that_it_names():
    table = "\nSymptom,Cause,Repair time\nNoisy,A,30\n"
    assert read(f"Times in minutes{table}").events["A"].repair_time == 0.5
    assert read(f"Check times in minutes{table}").events["A"].repair_time is None


def test_columns_that_are_there_for_another_purpose():
    tree = read("id,gate,type,parent,False alarm\nT,or,unit,,\nA,,pump,T,often\n")
    assert (tree.plans_repairs, "(False alarm) is ignored" in said(tree)) == (False, True)


def test_a_cost_is_a_parts_only_if_it_says_so_and_an_hour_has_a_price():
    table = "Symptom,Cause,{},Labour rate\nNoisy,A,40,{}\n"
    assert read(table.format("Part cost", 80)).events["A"].part_cost == 40
    assert read(table.format("Cost", 80)).events["A"].part_cost is None
    for text in (table.format("Part cost", ""), "id,type,inputs,Part cost\nT,or,A\nA,,,~40\n"):
        tree = read(text)
        assert (tree.events["A"].part_cost, tree.events["A"].estimated) == (None, ("part_cost",))
        assert "the part costs are ignored" in said(tree)
