"""What publishers do to a chart: cross-references, footers, two languages, several machines."""

from pathlib import Path

import pytest
from openpyxl import Workbook

import assistant
from assistant.support.errors import TreeError
from tests.support.tables import PUMP, causes, read, said

HEADER = ("Symptom", "Cause", "Remedy")


def workbook(sheets, merged=None):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        if merged:
            sheet.merge_cells(merged)
    book.save("chart.xlsx")
    return assistant.load("chart.xlsx")


FILLER = [HEADER, ("Dead", "Guard open", "Close it"), ("", "Fuse blown", "Replace F3")]
LABELLER = [("Symptom", "Cause", "Action"), ("Dead", "Fuse blown", "Replace F7")]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Filler": FILLER, "Labeller": LABELLER},
        {"Line": [("Filler",), *FILLER, (), ("Labeller",), *LABELLER]},
        {"Filler": FILLER[:2], "Sheet2": [HEADER, FILLER[2]], "Labeller": LABELLER},
    ],
    ids=["sheets", "titles", "one goes on"],
)
def test_a_table_for_each_machine(sheets):
    tree = workbook(sheets)
    assert causes(tree) == {
        "Filler: Dead": ["Guard open", "Filler: Fuse blown"],
        "Labeller: Dead": ["Labeller: Fuse blown"],
    }
    assert tree.events["Labeller: Fuse blown"].repair == "Replace F7"
    assert "different equipment: 'Filler', 'Labeller'" in said(tree)


@pytest.mark.parametrize("names", [("Page 1", "Page 2"), ("Faults", "Faults (2)")])
def test_pages_are_not_machines(names):
    tree = workbook(dict(zip(names, (FILLER, LABELLER), strict=True)))
    assert (causes(tree), tree.warnings) == ({"Dead": ["Guard open", "Fuse blown"]}, ())


def test_sheets_that_share_only_a_symptom_are_joined_with_a_warning():
    tree = workbook({"Mechanical": FILLER[:2], "Electrical": LABELLER})
    assert causes(tree) == {"Dead": ["Guard open", "Fuse blown"]}
    assert "are taken as the same: 'Dead'" in said(tree)


@pytest.mark.parametrize(
    "reference", ["See F.28,", "Same as f28,", "siehe Fehler F28,", "同F28,", "See F28,See F28."]
)
def test_a_reference_by_code(reference):
    tree = read(f"Code,Symptom,Cause,Remedy\nF.28,Cold,No gas,Open\nF.29,Out,{reference}\n")
    assert causes(tree) == {"Cold": ["No gas"], "Out": ["No gas"]}


def test_references_in_a_chain_and_in_a_ring():
    tree = read("Symptom,Cause\nHot,See Loud\nLoud,See Slow\n,Fan\nSlow,Belt\n,See Hot\n")
    assert causes(tree) == {symptom: ["Belt", "Fan"] for symptom in ("Hot", "Loud", "Slow")}


def test_a_reference_stays_within_its_machine():
    rows = [f"{m},E1,Dead,{m} fuse\n{m},E2,Dark,See E1\n" for m in ("Pump", "Fan")]
    tree = read("Machine,Code,Symptom,Cause\n" + "".join(rows))
    assert (causes(tree)["Pump: Dark"], causes(tree)["Fan: Dark"]) == (["Pump fuse"], ["Fan fuse"])


def test_a_reference_that_is_not_followed_is_mentioned():
    tree = read(
        "Symptom,Cause,Remedy\nHot,See page 9,\n,Verschleiß,\n,同步带磨损,\n"
        "Loud,See Hot,Refer to dealer\n"
    )
    assert [warning.message for warning in tree.warnings] == [
        "'See page 9' names no symptom of this chart, so it is kept as a cause",
        "'See Hot' has advice of its own, so it is kept as a cause",
    ]


@pytest.mark.parametrize(
    "footer", ["Page 4 of 9", "第3页", "编制：张三,审核：李四", "Approved by,QA", "Erstellt: AB,"]
)
def test_a_footer_is_no_symptom(footer):
    tree = read(
        f"Symptom,Cause\nNo flow,Air lock\n{footer}\n,Valve shut\nNoisy,Air lock\n,Bearing worn"
    )
    assert causes(tree) == PUMP
    assert "row 3" in said(tree) and "is a footer" in said(tree)


def test_lines_that_became_rows():
    tree = read("Symptom,Cause,Remedy\nPump is,Air in the suction,Bleed\nnoisy,line,it.\n,Cold,\n")
    assert causes(tree) == {"Pump is noisy": ["Air in the suction line", "Cold"]}
    assert "row 3: it is taken as the rest of the row above" in said(tree)


def test_lower_case_alone_joins_nothing():
    tree = read("Symptom,Cause\nNo flow,Air lock\n,valve shut\nSour,Dose low\n,pH high.\n")
    assert causes(tree) == {"No flow": ["Air lock", "valve shut"], "Sour": ["Dose low", "pH high"]}
    assert [warning.place for warning in tree.warnings] == ["row 3"]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("缺油\nNo oil\n过载\nOverload", ["缺油 No oil", "过载 Overload"]),
        ("1. 缺油\n2. 过载\nOverload", ["缺油", "过载 Overload"]),
        ("缺油\n过载\nNo oil\nOverload", ["缺油 No oil", "过载 Overload"]),
        ("缺油\nPLC", ["缺油", "PLC"]),
        ("Current is high.\nThis may be a short.", ["Current is high. This may be a short"]),
        ("• Cooling:\n• Fan\n• Vent", ["Fan", "Vent"]),
    ],
)
def test_lines_that_are_no_cause_of_their_own(cell, expected):
    assert list(read(f'Symptom,Cause\nHot,"{cell}"\n').events) == expected


def test_no_cause_loses_the_step_that_makes_it_safe():
    chart = 'Symptom,Cause,Remedy\nDead,"1. Fuse\n2. Switch","1. {}\n2. Replace it"\n'
    steps = read(chart.format("Isolate the supply."))
    assert steps.events["Switch"].repair == "1. Isolate the supply.\n2. Replace it"
    pairs = read(chart.format("Disconnect the holder and clean it"))
    assert pairs.events["Switch"].repair == "Replace it" and "are paired" in said(pairs)


def test_a_symptom_in_two_columns(cli):
    rows = [
        ("Dead", "Silent", "Fuse"),
        ("", "", "Cable"),
        ("", "Hums", "Brake"),
        ("Hot", "", "Fan"),
    ]
    expected = {"Dead: Silent": ["Fuse", "Cable"], "Dead: Hums": ["Brake"], "Hot": ["Fan"]}
    assert causes(workbook({"Chart": [("Symptom", "", "Cause"), *rows]}, "A1:B1")) == expected
    Path("odd.csv").write_text("Was,Wie,Cause\n" + "\n".join(map(",".join, rows)))
    cli("convert", "odd.csv", "odd.toml", "--column", "symptom=Was", "--column", "symptom=Wie")
    assert causes(assistant.load("odd.toml")) == expected


def test_headings_down_the_side():
    cards = [
        [("Alarm", symptom), *(row for c in listed for row in (("Cause", c), ("Remedy", "Fix")))]
        for symptom, listed in PUMP.items()
    ]
    page = "".join(
        "<table>" + "".join(f"<tr><th>{a}<td>{b}" for a, b in card) + "</table>" for card in cards
    )
    assert causes(read(page, "a.html")) == PUMP
    tree = workbook({"Alarms": [*cards[0], (), *cards[1]]})
    assert (causes(tree), tree.events["Valve shut"].repair) == (PUMP, "Fix")
    with pytest.raises(TreeError):
        workbook({"Alarms": [*cards[0], ("Wear gloves",), *cards[1]]})
