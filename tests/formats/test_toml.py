import codecs
import re
from pathlib import Path

import pytest

import assistant
from assistant.library.library import BUNDLED as FOLDER
from assistant.library.library import Library
from assistant.model.sizes import MAX_FILE_BYTES
from assistant.support.errors import TreeError
from tests.support.trees import BUNDLED, POWER_PACK

ROOT = Path(__file__).parents[2]
BROKEN = """\
top = "T"
lable = "Pump"

[gates.T]
type = "or"
inputs = ["A", "G1", "SEEL", "B", "C", "D"]

[gates.G1]
type = "and"
inputs = ["G2", "SEAL"]

[gates.G2]
type = "atleast"
min = 3
inputs = ["G1", "A"]

[events.A]
probability = 1.5
check_time = "0 min"

[events.B]
probability = nan
check_time = 30

[events.C]
rate = 1e-6
acess = []

[events.D]
probability = 0.1
grade = "F"

[events.SEAL]
access = ["guard"]
"""


def problems(text):
    Path("tree.toml").write_text(text, encoding="utf-8")
    with pytest.raises(TreeError) as raised:
        assistant.load("tree.toml")
    assert "tree.toml" in str(raised.value)
    return [str(problem) for problem in raised.value.problems]


def test_every_problem_comes_at_once_with_its_place():
    assert problems(BROKEN) == [
        "line 2, lable: unknown key 'lable'. Did you mean 'label'?",
        "line 6, gates.T.inputs: 'SEEL' is not defined as a gate or an event. Did you mean 'SEAL'?",
        "line 14, gates.G2.min: the gate cannot occur: it needs 3 of only 2 inputs",
        "line 15, gates.G2.inputs: the gates form a cycle: G1 → G2 → G1",
        "line 18, events.A.probability: 1.5 is outside 0 to 1",
        "line 19, events.A.check_time: '0 min' is not positive",
        "line 22, events.B.probability: NaN is not a probability; give a number from 0 to 1",
        "line 23, events.B.check_time: 30 has no unit: write '30 min' or '30 h'",
        "line 26, events.C.rate: a rate needs the tree's mission_time, such as '5000 h'",
        "line 27, events.C.acess: unknown key 'acess'. Did you mean 'access'?",
        "line 29, events.D: give one likelihood, not probability and grade",
        "line 31, events.D.grade: 'F' is not one of 'A', 'B', 'C', 'D' or 'E'",
        "line 34, events.SEAL.access: 'guard' is not defined as an access.",
    ]


AND = 'top = "T"\n[gates.T]\ntype = "and"\ninputs = ["A", "B"]\n[events.A]\n[events.B]\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (AND + "probability = true", "must be a number"),
        (AND + "probability = 0,5", "decimal point"),
        (AND + "label = “Pump”", "straight quotes"),
        (AND + "check_time = 5 min", "need quotes"),
        (AND + "[events.A]", "defined twice"),
        (AND + 'mission_time = "1 h"', "belongs at the start"),
        ("format = 2\n" + AND, "a newer nextcheck"),
        ("a = " + "[" * 5000, "nested"),
        ("a." * 50_000 + "a = 1", "nested"),
        ("\n", "empty"),
        ("#" * (MAX_FILE_BYTES + 1), "the limit"),
    ],
    ids=lambda value: value[-20:],
)
def test_refusals_name_the_cause(text, message):
    assert message in problems(text)[0]


def test_an_unused_event_is_only_a_warning():
    Path("tree.toml").write_text(AND + "[events.SPARE]\n")
    tree = assistant.load("tree.toml")
    assert [str(w) for w in tree.warnings] == [
        "line 7, events.SPARE: 'SPARE' is unused: it is not under the top, 'T'"
    ]
    assert tree.basic_events == ("A", "B")


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gb18030"]
)
def test_a_file_saved_by_notepad_reads_the_same(encoding, hook):
    text = (FOLDER / "arresting-hook.toml").read_text(encoding="utf-8")
    Path("hook.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    tree = assistant.load("hook.toml")
    assert (tree.document(), tree.warnings) == (hook.document(), ())


@pytest.mark.parametrize(
    ("label", "encoding"),
    [("Lager läuft fest, Größe", "cp1252"), ("Насос не создаёт давление в системе", "cp1251")],
)
def test_a_guessed_code_page_is_named(label, encoding):
    Path("tree.toml").write_bytes(f'label = "{label}"\n{AND}'.encode(encoding))
    tree = assistant.load("tree.toml")
    assert tree.label == label
    assert encoding in tree.warnings[0].message
    assert not assistant.load("tree.toml", encoding=encoding).warnings


def test_damaged_utf8_is_pointed_at():
    Path("tree.toml").write_bytes(codecs.BOM_UTF8 + f"{AND}label = '泵".encode() + b"\xff'")
    with pytest.raises(TreeError, match="line 7: the text is not valid utf-8"):
        assistant.load("tree.toml")


def test_a_users_folder_comes_first_and_a_broken_file_hides_nothing(tmp_path, monkeypatch):
    (tmp_path / "dc-power.toml").write_text(AND)
    (tmp_path / "broken.toml").write_text(BROKEN)
    monkeypatch.setenv("NEXTCHECK_TREES", str(tmp_path))
    files = {file.name: file for file in Library().read_all()}
    assert set(files) == {"broken", POWER_PACK, *BUNDLED}
    assert [name for name, file in files.items() if file.error] == ["broken"]
    assert assistant.load("dc-power").top == "T"


@pytest.mark.parametrize("name", BUNDLED)
def test_bundled_trees_are_complete_in_both_languages(name):
    tree = assistant.load(name)
    assert not tree.warnings
    assert tree.source
    assert "not approved maintenance data" in tree.description["en"]
    assert all(set(node.label) == {"en", "zh"} for node in tree.checks.values())
    for event in tree.events.values():
        assert event.check_time
        assert set(event.instructions) == set(event.repair) == {"en", "zh"}


def toml_in(page):
    return re.findall(r"```toml\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.S)


def test_the_references_tree_plans_repairs():
    [text] = toml_in("reference/tree-files.md")
    Path("lift.toml").write_text(text)
    assert assistant.load("lift.toml").plans_repairs


def test_the_guides_tree_is_the_example_and_is_valid():
    example = ROOT / "examples" / "generator.toml"
    assert "\n".join(toml_in("guides/engineer.md")) == example.read_text("utf-8")
    tree = assistant.load(example)
    assert (tree.warnings, tree.measurable_gates, assistant.Diagnosis(tree).cut_set_count) == (
        (),
        ("NO_CRANK",),
        4,
    )
