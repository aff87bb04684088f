from pathlib import Path

import pytest
from pytest import approx

import assistant
from assistant.formats.files import WRITERS, write_tree
from assistant.support.errors import TreeError
from tests.support.open_psa import probability

SAMPLES = Path(__file__).parent.parent / "samples" / "formats"
AT_100 = ["--mission-time", "100 h"]
CASES = [
    ("zero-top.xml", [], 0, 2, "the top cannot occur"),
    ("mgl.xml", [], 0.026272, 2, ""),
    ("xfta-mission-time.xml", AT_100, 0.185646, 2, ""),
    ("xfta-true.xml", [], 0.1, 1, ""),
    ("pt4c.xml", [], 0.0838727, 1, "8760 h"),
    ("years.xml", [], 0.00995017, 1, "years-1 is converted"),
    ("histogram.xml", [], 0.5, 1, "SCRAM reads the bins as weights, and gives 0.006"),
    ("repair.dft", AT_100, 0.029314, 2, "unavailability"),
    ("ending.gal", [], 0.28, 2, ""),
]


@pytest.mark.parametrize(("name", "flags", "expected", "count", "remark"), CASES)
def test_results_and_round_trips(cli, name, flags, expected, count, remark):
    result = cli.json("analyze", SAMPLES / name, *flags)
    assert (result["probability"], result["cut_set_count"]) == (approx(expected, rel=2e-5), count)
    said = cli("validate", SAMPLES / name, *flags).err
    assert remark in said
    tree = assistant.load(SAMPLES / name, mission_time=flags[1] if flags else None)
    for ending in WRITERS:
        write_tree(tree, path := Path(f"copy{ending}"))
        assert probability(assistant.load(path)) == approx(result["probability"], rel=1e-12)


def test_an_observer_is_refused_by_name(cli):
    assert "line 5: 'Watch' is an observer" in cli.refusal("analyze", SAMPLES / "observer.dft")


def test_every_top_is_listed_and_found_by_its_tree(cli):
    listed = cli.refusal("analyze", SAMPLES / "many-tops.xml")
    assert all(f"'S{number}.TOP'" in listed for number in range(1, 41))
    assert assistant.load(SAMPLES / "many-tops.xml", top="S40").top == "S40.TOP"
    assert assistant.load(SAMPLES / "many-tops.xml", top="S4").top == "S4.TOP"


@pytest.mark.parametrize("name", ["tree", "tree.ft", "tree.txt"])
@pytest.mark.parametrize("ending", [".toml", ".xml", ".dft", ".xlsx"])
def test_content_tells_the_format(ending, name):
    write_tree(assistant.load(SAMPLES / "ending.gal"), path := Path(f"copy{ending}"))
    assert probability(assistant.load(path.rename(name))) == approx(0.28)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.xml", "/* a; b */ // c\nTOPLEVEL A;\nA prob=0.3;"),
        ("a.csv", 'toplevel"A";\r\nA prob=0.3;'),
        ("a.csv", "Toplevel event;id;probability;type;inputs\n;T;;or;A\n;A;0.3"),
        ("a.gal", "toplevel A; A prob=0.3;"),
        ("a.ft", "A prob=0.3;\rtoplevel A;"),
        (
            "a.dft",
            '<?xml version="1.0"?><!-- > --><!DOCTYPE open-psa>\n<open-psa>'
            '<define-basic-event name="A"><float value="0.3"/></define-basic-event></open-psa>',
        ),
        ("a.txt", "id\tprobability\ttype\tinputs\ntoplevel\t\tor\tA\nA\t0.3"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_only_plain_content_outweighs_an_ending(name, text, encoding):
    Path(name).write_bytes(text.encode(encoding))
    assert probability(assistant.load(name)) == approx(0.3)


def test_content_of_no_format_is_refused():
    Path("notes.py").write_text("Nothing about a toplevel here;")
    with pytest.raises(TreeError, match="not TOML, Open-PSA, Galileo or a workbook"):
        assistant.load("notes.py")
