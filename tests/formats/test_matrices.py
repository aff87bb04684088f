"""Fault-by-test matrices, alone and beside an FMEA or a chart."""

import pytest

import assistant
from assistant.support.errors import TreeError, UnknownHeadingsError
from tests.support.tables import CHARTS, causes, read, said

CERTAIN = {"Hums": {"Fuse": 1, "Seal": 1}, "Drips": {"Seal": 1}}


def matrix(*cells, header="Fault,Hums,Drips"):
    return "{}\nFuse,{},{}\nSeal,{},{}\n".format(header, *cells)


def test_a_matrix():
    tree = assistant.load(CHARTS / "matrix.csv")
    faults = ("Fuse blown", "Motor burnt", "Impeller worn")
    assert (tree.inputs, tree.gates[tree.top].type) == ({tree.top: faults}, "or")
    assert (tree.uncheckable, tree.warnings) == (faults, ())
    assert list(map(tree.probability, faults)) == [0.02, 0.01, 0.03]
    assert [
        (name, test.check_time * 60, test.detects) for name, test in tree.outside_tests.items()
    ] == [
        ("T1 Voltage at motor", 5, dict.fromkeys(faults[:1], 1)),
        ("T2 Shaft turns", 2, dict.fromkeys(faults[:2], 1)),
        ("T3 Pressure", 1, dict.fromkeys(faults, 1)),
    ]


@pytest.mark.parametrize(
    ("yes", "no"),
    [("1", "0"), ("X", ""), ("✓", "-"), ("Yes", "no"), ("是", "否"), ("100%", "0%"), ("100", "0")],
)
def test_ways_to_say_yes_and_no(yes, no):
    tree = read(matrix(yes, no, yes, yes))
    assert (tree.detections, tree.warnings, tree.has_check_times) == (CERTAIN, (), False)


@pytest.mark.parametrize(
    "header",
    [
        "Cause,No flow,Oil level",
        "Failure mode,Symptom 1,Symptom 2",
        "Fault,Test 1,T2 Total pressure",
        "Fault,Error light,Alarm",
        "Component,1,2",
        "故障,测试1,测试2",
    ],
)
def test_headings_that_could_be_taken_for_others(header):
    tree = read(matrix(1, 0, 1, 1, header=header))
    assert tree.detections == dict(zip(header.split(",")[1:], CERTAIN.values(), strict=True))


def test_the_faults_on_the_right_of_a_table_copied_from_markdown():
    tree = read("```\nHums,Drips,Fault\n6,3,Test time (min)\n1,0,Fuse\n1,1,Seal\n```\n")
    assert (tree.detections, tree.basic_events) == (CERTAIN, ("Fuse", "Seal"))
    assert tree.outside_tests["Hums"].check_time == 0.1


def test_tests_with_letters_or_under_a_group():
    assert list(read("Fault,A,B,C,D\nFuse,x,x,x,x\n").outside_tests) == list("ABCD")
    assert read(",Tests,\n" + matrix(1, 0, 1, 1)).detections == CERTAIN


@pytest.mark.parametrize(
    ("text", "chances", "mention"),
    [
        (matrix(0.9, 0, 1, 0.5), [0.9, 1, 0.5], ""),
        (matrix(90, 0, 100, 5), [0.9, 1, 0.05], "taken as percentages"),
        (matrix(9, 0, 1, 5, header="Fault,A (%),B (%)"), [0.09, 0.01, 0.05], ""),
        (matrix(90, 0, 1, 50), [0.9, 0.01, 0.5], "1 is taken as 1%, not as certain, in column B"),
        (matrix(90, 0, 50, 1), [0.9, 0.5, 1], "1 is taken as certain, not as 1%, in column C"),
        (matrix("✓", "✗", "✓", "✓"), [1, 1, 1], "and a cross not"),
        (matrix(1, "?", 1, 1), [1, 1, 1], "taken as not detected"),
        (matrix(1, 0, 1, 1, header=",Hums,Drips"), [1, 1, 1], "rows are taken as the faults"),
    ],
)
def test_a_guess_is_said(text, chances, mention):
    tree = read(text)
    assert [d for shown in tree.detections.values() for d in shown.values()] == chances
    assert mention in said(tree)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (matrix(3, 0, 1, 5), r"row 2, column B \(Hums\): 3 may be a rating or a percentage"),
        (matrix(1, 0, 1, 1) + "Aufwand,30,15\n", "row 4, .*30 stands among marks"),
        (matrix(1, 0, 1, "maybe"), r"row 3, column C \(Drips\): 'maybe' is not a mark"),
        (matrix(50, 0, 150, 50), r"row 3, column B \(Hums\): '150' is not a mark"),
        (matrix(1, 0, 1, 1) + "Test time,5,2\n", r"row 4, column B \(Hums\): 5 has no unit"),
        (matrix(1, 0, 1, 1, header="Effect,Wear,Dirt"), "needs a row for each fault"),
    ],
)
def test_what_is_ambiguous_is_refused(text, message):
    with pytest.raises(TreeError, match=message):
        read(text)


def test_more_rows_and_columns():
    tree = read(
        "ID,Fault,Probability,Severity,Hums,Drips,Idle,Shelf,MTTR (h),Remedy,Part,Check time\n"
        "F1,Fuse,2%,9,x,,,12,0.5,Swap it,P-1,3 min\n"
        "F2,Seal,1%,1,x,x,,40,2,,,\n"
        "F3,Ghost,1%,1,,,,3,,,,\n"
        ",Duration (min),,,~6,0,1\n"
        ",False alarm (%),,,2,\n"
        ",Test cost,,,20,30\n"
    )
    assert (tree.detections, tree.uncheckable) == (CERTAIN, ("Seal", "Ghost"))
    fuse, (hums, drips) = tree.events["Fuse"], tree.outside_tests.values()
    assert (fuse.codes, fuse.repair_time, fuse.repair, fuse.part) == (
        ("F1",),
        0.5,
        "Swap it",
        "P-1",
    )
    assert (hums.check_time, hums.estimated, hums.false_alarm) == (0.1, ("check_time",), 0.02)
    assert drips.check_time is None
    for words in ("'Idle' detects nothing", "'Severity', 'Shelf' are ignored", "'Test cost' is no"):
        assert words in said(tree)


def test_other_tables_with_figures_or_crosses_are_no_matrix():
    with pytest.raises(UnknownHeadingsError):
        read(matrix(12, 3, 40, 7, header="Fault,Shelf,Bin"))
    chart = read("Problem,Cause,Model A,Model B\nNoisy,Bearing,x,\n,Fan,x,x\n")
    assert (causes(chart), chart.outside_tests) == ({"Noisy": ["Bearing", "Fan"]}, {})


@pytest.mark.parametrize("header", ["Failure mode,Effect", "Cause,Symptom"])
def test_tests_beside_an_fmea_or_a_chart(header):
    rows = "Fuse,Stops,100,0,80,100,x\nSeal,Leaks,20,50,9,50,\n"
    text = f"{header},Low alarm,High alarm,Severity,Detection %,Smell\n{rows}"
    tree = read(text)
    assert (causes(tree), tree.uncheckable) == ({"Stops": ["Fuse"], "Leaks": ["Seal"]}, ())
    assert tree.detections == {"Low alarm": {"Fuse": 1, "Seal": 0.2}, "High alarm": {"Seal": 0.5}}
    for role in ("detects", "test"):
        assert read(text, columns={role: "Smell"}).detections["Smell"] == {"Fuse": 1}


def test_naming_columns_by_hand(cli):
    assert read(matrix("x", "", "x", "x"), columns={"symptom": "Hums"}).detections == CERTAIN
    prose = read("Symptom,Cause,Wie\nNoisy,Fan,Spin it\n", columns={"test": "Wie"})
    assert (prose.events["Fan"].instructions, prose.outside_tests) == ("Spin it", {})
    with pytest.raises(UnknownHeadingsError):
        read(matrix(90, 20, 40, 70, header="Was,Risk light,Zwei"))
    given = ["--column", "cause=Was", "--column", "detects=Risk light", "--column", "detects=C"]
    cli("convert", "chart.csv", "tree.toml", *given)
    assert assistant.load("tree.toml").detections == {
        "Risk light": {"Fuse": 0.9, "Seal": 0.4},
        "Zwei": {"Fuse": 0.2, "Seal": 0.7},
    }
