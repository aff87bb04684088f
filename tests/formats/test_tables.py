import io
import zipfile
from datetime import datetime, time, timedelta
from pathlib import Path

import pytest
from openpyxl import Workbook, load_workbook
from pytest import approx

import assistant
from assistant.analysis.analysis import analyse
from assistant.support.errors import TreeError
from tests.support.trees import SAMPLES


def table(text, name="tree.csv", **options):
    Path(name).write_text(text, encoding="utf-8")
    return assistant.load(name, **options)


def one_event(heading, cell, **options):
    return table(f"id\ttype\tinputs\t{heading}\nT\tor\tA\t\nA\t\t\t{cell}\n", "tree.tsv", **options)


@pytest.mark.parametrize("name", ["pump-inputs", "pump-parent-windows", "pump-chinese-gb18030"])
def test_the_three_samples_agree(name):
    tree = assistant.load(SAMPLES / f"{name}.csv")
    analysis = analyse(tree)
    assert (analysis.probability, analysis.cut_sets.count) == (approx(0.0055570468), 5)
    assert [tree.check_hours(e) * 60 for e in tree.basic_events] == approx(
        [5, 10, 45, 30, 75], abs=0.01
    )


@pytest.mark.parametrize(
    ("heading", "cell", "minutes"),
    [
        ("CHECK TIME", "1:30", 90),
        ("Check time (min)", "1,5", 1.5),
        ("check_time_min", "15", 15),
        ("Check time [h]", "15 min", 15),
        ("Time in minutes", "15", 15),
        ("检查时间（小时）", "０.５", 30),
        ("Check time (mm:ss)", "1:30", 1.5),
    ],
)
def test_times(heading, cell, minutes):
    assert one_event(heading, cell).check_hours("A") == approx(minutes / 60)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Probability (%)", "0.2"),
        ("Probability %", "0,2 %"),
        ("发生概率/10^-3", "2"),
        ("Failure rate", "2.002e-6"),
        ("Failure rate (1/h)", "2.002e-6"),
        ("λ (FIT)", "2002"),
        ("故障率/(10⁻⁶·h⁻¹)", "2.002"),
        ("Failure rate per million hours", "2.002"),
        ("Rate (per year)", "0.017538"),
        ("Rate", "0.017538 /yr"),
        ("MTBF (h)", "499 500"),
    ],
)
def test_likelihoods(heading, cell):
    assert one_event(heading, cell, mission_time="1000 h").probability("A") == approx(
        0.002, rel=1e-4
    )


@pytest.mark.parametrize(
    "word", ["2 of 3", "2OO3", "2/3", "3取2", "At least 2", "2-out-of-3", "VOT2", "≥2"]
)
def test_vote_words(word):
    assert table(f"ID,Gate,Inputs\nT,{word},A B C\nA\nB\nC\n").gates["T"].min == 2


def test_an_untidy_sheet():
    tree = table(
        "sep=;\nPump 3\nMission time: 1000 h\n\n;No.;Name;Kind;Logic;Parent;Owner;Failure rate\n"
        ";1;No flow;Top event;OR gate;-;Li;\n\n;2;Main valve;Basic event;;No flow;;1e-6\n"
        ";3;Fuse, 5 A;basic;;No flow ; ;2e-6\n;;;;;;checked in May;\n"
    )
    assert (tree.title, tree.mission_time, tree.inputs) == (
        "Pump 3",
        1000,
        {"No flow": ("Main valve", "Fuse, 5 A")},
    )
    assert [str(w) for w in tree.warnings] == [
        "row 5: column B (No.) is ignored",
        "row 5: column G (Owner) is ignored",
        "row 10: the row has no id, and is ignored",
    ]


HEADER = "id,type,inputs,probability,check time\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "T,or,A,,\nA,,,0.1,30", "row 3, column E (check time): 30 has no unit"),
        (HEADER + "T,or,A,,\nA,,,5,", "row 3, column D (probability): 5 is outside 0 to 1"),
        (HEADER + "T,or,A,,\nA,,,0,05,5 min", "row 3: it has more cells than the header"),
        (HEADER + "T,or,A,,\nA,,,0,05,", "row 3: it has more cells than the header"),
        (HEADER + "T,pand,A B\nA\nB", "row 2, column B (type): 'pand' is not a supported gate"),
        (HEADER + "T,,A B\nA\nB", "no gate type"),
        (HEADER + "T,2 of 3,A B\nA\nB", "is 2 of 3, but has 2 inputs"),
        (HEADER + "T,or,A BB\nA\nB", "row 2, column C (inputs): 'BB' is not defined"),
        (
            HEADER + "T,or,A\nA,,,0.1\nA,,,0.2",
            "row 4, column D (probability): 'A' has another probability in row 3",
        ),
        (HEADER + "T,or,A\nU,or,A\nA", "choose one with --top: 'T', 'U'"),
        (HEADER + "T,or,A\nA\n,,,0.1", "row 4, column A (id): the row has values but no id"),
        (HEADER + 'T,or,"A\nA', "row 2: a quotation mark is not closed"),
        ("id;type;parent;time (min)\nT;or\nA;;T;1:30", "may mean hours and minutes"),
        ("id;type;parent;p;time (min)\nT;or\nA;;T;0,5;1.500", "may mean 1500 or 1.5"),
        ("id,type,parent\nT,or\nA,,U", "row 3, column C (parent): the parent 'U' has no row"),
        ("id,type,inputs,p,prob\nT,or,A\nA,,,0.1,0.2", "both give the probability"),
        ("id,type,inputs,rate (1/km)\nT,or,A\nA,,,0.1", "'1/km' is not a known one"),
        ("id,type,inputs,rate\nT,or,A\nA,,,0.1", "give --mission-time"),
        ("id,type,inputs,故障率\nT,or,A\nA,,,5%", "a percentage is not a rate"),
        ("id,type,inputs,rate (1/h),unit\nT,or,A\nA,,,0.1,per year", "(unit) gives 'per year'"),
        ("a,b\n1,2", "no header"),
    ],
)
def test_what_is_ambiguous_is_named(text, message):
    with pytest.raises(TreeError) as raised:
        table(text)
    assert message in str(raised.value)


def workbook(*rows):
    book = Workbook()
    for row in (
        ["Fault tree"],
        [],
        ["ID", "Gate", "Parent", "Probability (%)", "Check time"],
        *rows,
    ):
        book.active.append(row)
    return book


def rewritten(name, old, new):
    source = zipfile.ZipFile(io.BytesIO(Path(name).read_bytes()))
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
        for member in source.namelist():
            archive.writestr(member, source.read(member).replace(old, new))


def test_cells_as_excel_stores_them():
    book = workbook(
        [1, "or"],
        [1.1, None, 1, 0.02, time(1, 30)],
        [1.2, None, None, "=1+2", timedelta(hours=26)],
        [1.3, None, None, 4, 1.5],
    )
    book.active["D5"].number_format, book.active["E7"].number_format = "0%", "h:mm"
    book.active.merge_cells("C5:C7")
    book.create_sheet("Notes", 0).append(["Nothing here"])
    book.save("tree.xlsx")
    with pytest.raises(TreeError, match=r"row 6, column D .*no saved result"):
        assistant.load("tree.xlsx")
    rewritten("tree.xlsx", b"<f>1+2</f><v></v>", b"<f>1+2</f><v>3</v>")
    tree = assistant.load("tree.xlsx")
    assert tree.inputs == {"1": ("1.1", "1.2", "1.3")}
    assert [(tree.probability(e), tree.check_hours(e)) for e in tree.basic_events] == [
        (0.02, 1.5),
        (0.03, 26),
        (0.04, 36),
    ]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["A", datetime(2026, 2, 3), "T"], "into the date"),
        (["A", None, "T", "#DIV/0!"], "gives #DIV/0!"),
    ],
)
def test_cells_that_excel_has_spoilt(row, message):
    workbook(["T", "or"], row).save("tree.xlsx")
    with pytest.raises(TreeError, match=f"row 5, column .*{message}"):
        assistant.load("tree.xlsx")


def test_several_sheets_need_choosing():
    book = workbook(["T", "or"], ["A", None, "T"])
    book.copy_worksheet(book.active).title = "Old"
    book.save("tree.xlsx")
    with pytest.raises(TreeError, match="--sheet: Sheet, Old"):
        assistant.load("tree.xlsx")
    assert assistant.load("tree.xlsx", sheet="Old").top == "T"


@pytest.mark.parametrize(
    ("insert", "message"),
    [(b" " * 40_000_000, "unpacks to more"), (b'<!DOCTYPE x [<!ENTITY a "b">]>', "entity")],
    ids=["huge", "entity"],
)
def test_a_workbook_past_the_limits(insert, message):
    workbook(["T", "or"], ["A", None, "T"]).save("tree.xlsx")
    rewritten("tree.xlsx", b"<worksheet ", insert + b"<worksheet ")
    with pytest.raises(TreeError, match=message):
        assistant.load("tree.xlsx")


def test_from_an_analysis_tree_to_a_troubleshooting_tree(cli):
    Path("plant.dft").write_text("toplevel T; T or A B; A prob=0.02; B prob=0.01;")
    assert "1 h is assumed" in cli("start", "plant.dft").out
    cli("convert", "plant.dft", "plant.xlsx")
    book = load_workbook("plant.xlsx")
    book.active.cell(4, [cell.value for cell in book.active[1]].index("check_time") + 1, "5 min")
    book.save("plant.xlsx")
    assert cli.json("start", "plant.xlsx")["next"] == "B"
    assert "has check times" in cli.refusal("convert", "plant.dft", "plant.xlsx")
    cli("convert", "plant.dft", "plant.xlsx", "--force")


def test_a_percent_sign_that_is_only_formatting():
    book = workbook(["T", "or"], ["A", None, "T", 0.5])
    book.active["D3"], book.active["D5"].number_format = "Probability", '0.0"%"'
    book.save("tree.xlsx")
    assert assistant.load("tree.xlsx").probability("A") == 0.005


def test_doubtful_headings_are_mentioned():
    other = one_event("Time (in store)", "2 h")
    assert (other.has_check_times, "is ignored" in other.warnings[0].message) == (False, True)
    assert "if it is severity" in one_event("等级", "A").warnings[0].message


@pytest.mark.parametrize("name", ["mine.toml", "mine.xlsx", "mine.csv"])
def test_a_starter_is_valid_and_replaces_nothing(cli, name):
    cli("new", name)
    assert cli("validate", name).err == ""
    assert "exists already" in cli.refusal("new", name)
