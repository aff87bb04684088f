from contextlib import suppress
from pathlib import Path
from random import Random

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx

import assistant
from assistant.analysis.analysis import analyse
from assistant.formats.files import WRITERS, read_tree, write_tree
from assistant.model import sizes
from assistant.model.validation import build_tree
from assistant.support.errors import NextcheckError, TreeError
from scripts.generated_trees import random_document
from tests.support.trees import AWKWARD, BUNDLED, POWER_PACK, tree_of

ODD_IDS = [
    "a b",
    "a_b",
    "A_B",
    "1",
    "1.0",
    "-",
    "=1+1",
    "'=x",
    "a,b",
    'a"b',
    "or",
    "toplevel",
    "泵 A",
    "a.b",
    "a--b",
    "#",
    "# x",
    "n/a",
    "//",
    " a",
    "id",
    "é",
    "e\u0301",
]


def through(tree, ending):
    write_tree(tree, path := Path(f"copy{ending}"))
    return assistant.load(path)


def with_ids(document, ids):
    spare = (f"Spare {n}" for n in range(9))
    name = dict(zip([*document["events"], *document["gates"]], [*ids, *spare], strict=False))
    document["top"] = name[document["top"]]
    for section in ("gates", "events"):
        document[section] = {name[old]: table for old, table in document[section].items()}
    for gate in document["gates"].values():
        gate["inputs"] = [name[old] for old in gate["inputs"]]
    return build_tree(document, "random")


@pytest.fixture
def analysed():
    """Most files give a tree that another has given, and so the same analysis."""
    known = {}

    def once(tree):
        if (key := repr(tree.document())) not in known:
            known[key] = analyse(tree)
        return known[key]

    return once


@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.integers(0, 10**6),
    st.lists(
        st.sampled_from(ODD_IDS) | st.text(min_size=1, max_size=4).filter(str.strip),
        min_size=12,
        max_size=12,
        unique=True,
    ),
)
def test_random_trees_with_any_ids_survive(analysed, seed, ids):
    for ending in WRITERS:
        negation = ending != ".dft" and seed % 2 == 0
        tree = with_ids(random_document(seed, 6, shared=0.5, negation=negation), ids)
        before, after = analysed(tree), analysed(through(tree, ending))
        assert after.cut_sets.count == before.cut_sets.count, ending
        assert after.probability == approx(before.probability, rel=1e-12), ending
        for measure in ("probability", "structural"):
            assert after.measures[measure] == approx(before.measures[measure], rel=1e-12), ending


@pytest.mark.parametrize("ending", [".toml", ".csv", ".tsv", ".xlsx"])
@pytest.mark.parametrize("name", [*BUNDLED, POWER_PACK])
def test_toml_and_tables_keep_everything(name, ending):
    tree = assistant.load(name)
    documents = [tree.document(), (copy := through(tree, ending)).document()]
    for document in documents:
        for node in (*document["gates"].values(), *document["events"].values()):
            node["tools"] = ", ".join(tool["zh"] for tool in node.get("tools", ()))
    assert (documents[1], copy.warnings) == (documents[0], ())


@pytest.mark.parametrize("ending", [".csv", ".xlsx", ".xml"])
def test_awkward_ids_and_labels_come_back(ending):
    tree = assistant.load(AWKWARD)
    copy = through(tree, ending)
    assert {e: copy.label_of(e) for e in copy.checks} == {e: tree.label_of(e) for e in tree.checks}
    assert copy.title == tree.title


def test_convert_lists_what_is_dropped(cli, hook):
    assert cli.json("convert", "arresting-hook", "hook.xlsx")["dropped"] == []
    assert "check_time (10)" in cli("convert", "hook.xlsx", "hook.xml").err
    assert (
        assistant.load("hook.xml").events["X1"].rate,
        assistant.load("hook.xml").mission_time,
    ) == (8.16e-6, 5000)
    assert "rates became probabilities over 5000 h" in cli("convert", "hook.xml", "hook.dft").err
    assert "vague on 14 events" in cli("convert", "dc-power", "dc.dft").err
    assert "renamed" in cli("convert", AWKWARD, "odd.dft").err
    assert "being read" in cli.refusal("convert", "hook.dft", "hook.dft")
    assert ".xlsx" in cli.refusal("convert", "hook.dft", "hook.pdf")
    with pytest.raises(NextcheckError, match="no negation"):
        write_tree(tree_of({"T": "xor A B"}), Path("xor.dft"))


def test_a_chain_of_two_thousand_gates():
    tree = tree_of({f"G{n}": f"or E{n} G{n + 1}" for n in range(2000)})
    for ending in WRITERS:
        assert through(tree, ending).inputs == tree.inputs, ending


def test_a_gate_too_wide_for_one_cell():
    tree = tree_of(
        {"T": "or " + " ".join(f"a-rather-long-name-for-event-{n}" for n in range(1200))}
    )
    assert through(tree, ".xlsx").inputs == tree.inputs


def test_past_the_limits():
    with pytest.raises(TreeError, match="nested more than 5,000"):
        tree_of({f"G{n}": f"or G{n + 1}" for n in range(sizes.MAX_DEPTH + 1)})
    count = range(sizes.MAX_NODES + 1)
    files = {
        "a.toml": "".join(f"[events.E{n}]\n" for n in count),
        "a.csv": "id,inputs\n" + "".join(f"E{n}\n" for n in count),
        "a.dft": "toplevel E0;" + "".join(f"E{n};" for n in count),
        "a.xml": "<opsa-mef>" + "".join(f'<define-basic-event name="E{n}"/>' for n in count),
    }
    for name, text in files.items():
        Path(name).write_text(text)
        with pytest.raises(TreeError, match="more than 30,000 gates and events"):
            assistant.load(name)


SCRAPS = [
    b"",
    b'"',
    b",",
    b";",
    b"\n",
    b"=",
    b"0",
    b"-1",
    b"1e999",
    b"nan",
    b"[",
    b"]",
    b"{",
    b"<",
    b"/>",
    b"&",
    b"\0",
    b"\xff",
    b"T",
    b"or",
    b"true",
    b"[]",
    b"{}",
    b"[[gates]]",
]


def damaged(data, random):
    for _ in range(random.randint(1, 3)):
        at, length = random.randrange(len(data)), random.choice([0, 1, 1, 3, 8, 40])
        source = random.randrange(len(data))
        data = (
            data[:at] + random.choice([*SCRAPS, data[source : source + 30]]) + data[at + length :]
        )
    return data


@pytest.mark.parametrize("ending", WRITERS)
def test_a_damaged_file_gives_a_tree_or_one_of_our_errors(analysed, ending):
    random, path, refused = Random(ending), Path(f"damaged{ending}"), 0
    events = {
        "A": {"rate": 1e-5, "check_time": "5 min", "access": ["P"]},
        "B": {"fuzzy": [0.1, 0.2, 0.3], "label": {"en": "b", "zh": "泵"}},
        "C": 0.1,
        "H": {"house": True},
    }
    write_tree(
        tree_of(
            {"T": "or G A", "G": "atleast 2 B C H"},
            events,
            mission_time="10 h",
            access={"P": {"time": "1 h"}},
        ),
        path,
    )
    sound = path.read_bytes()
    # One reader serves CSV and TSV, and nearly any damage to a workbook only breaks its zip.
    for _ in range({".xlsx": 100, ".tsv": 200}.get(ending, 600)):
        path.unlink()  # Some file systems wait for the disk when a file is written over.
        path.write_bytes(damaged(sound, random))
        refused += 1
        with suppress(NextcheckError):
            analysed(read_tree(path))
            refused -= 1
    assert refused > 50
