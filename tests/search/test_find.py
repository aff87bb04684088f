"""Searching every tree for a complaint, and choosing a symptom from the command line."""

import shlex
import shutil
from pathlib import Path

import pytest

from assistant.formats import files

CHARTS = Path(__file__).parents[1] / "samples" / "charts"
COMPRESSOR = CHARTS / "compressor.csv"
CODED = """top = "T"
[gates.T]
type = "or"
inputs = ["G", "C"]
[gates.G]
label = "No feed"
type = "and"
inputs = ["A", "B"]
codes = ["Err 12"]
[events]
A = { label = "Left feed pump dead", probability = 0.1 }
B = { label = "Right feed pump dead", probability = 0.1 }
C = { label = "Sensor open", probability = 0.1, codes = ["P0107"] }
"""


@pytest.fixture(autouse=True)
def trees(monkeypatch):
    Path("trees").mkdir()
    shutil.copy(COMPRESSOR, "trees")
    shutil.copy(CHARTS / "chart-merged.xlsx", "trees")
    Path("trees/boiler.toml").write_text(CODED)
    Path("trees/风机.csv").write_text(
        "故障现象,原因\n电动机不能启动,缺相\n轴承温度过高,缺油\n风量不足,滤网堵塞\n",
        encoding="utf-8",
    )
    monkeypatch.setenv("NEXTCHECK_TREES", "trees")


@pytest.mark.parametrize(
    ("words", "tree", "symptom"),
    [
        ("pressure builds slowly", "compressor", "Pressure builds slowly"),
        ("hot runs", "compressor", "Pump runs hot"),
        ("pumps running hot", "compressor", "Pump runs hot"),
        ("presure biulds", "compressor", "Pressure builds slowly"),
        ("slow pressure since tuesday", "compressor", "Pressure builds slowly"),
        ("compressor won't start", "compressor", "Motor does not start"),
        ("pump wont start", "chart-merged", "Pump does not start"),
        ("E07", "compressor", "Pump runs hot"),
        ("pump shows e-1", "compressor", "Motor does not start"),
        ("err 12", "boiler", "G"),
        ("p0107", "boiler", "C"),
        ("电动机不启动", "风机", "电动机不能启动"),
        ("轴承太热了", "风机", "轴承温度过高"),
        ("拦阻钩放不下", "arresting-hook", None),
        ("hooks lower", "arresting-hook", None),
        ("belt", "compressor", None),
    ],
)
def test_the_best_match(cli, words, tree, symptom):
    best = cli.json("find", *words.split())[0]
    assert best.keys() == {"tree", "symptom", "label"}
    assert (best["tree"], best["symptom"]) == (tree, symptom)


@pytest.mark.parametrize("words", ["xylophone", "E08", "not xylophone", "", "?!"])
def test_no_match(cli, words):
    assert cli.json("find", words) == []
    assert "Nothing matches" in cli("find", words).out


def test_the_printed_command_starts_the_session(cli):
    command = shlex.split(cli("find", "hot").out.split("Then: nextcheck diagnose ")[1])
    assert cli.json("start", *command)["next"] == "Oil level low"


def test_a_tree_is_read_again_only_when_it_changes(cli, monkeypatch):
    cli("find", "hot")
    read, real = [], files.read_tree
    monkeypatch.setattr(files, "read_tree", lambda path: read.append(path.name) or real(path))
    assert cli.json("find", "hot")[0]["label"] == "Pump runs hot"
    assert read == []
    Path("trees/compressor.csv").write_text(
        COMPRESSOR.read_text().replace("runs hot", "is too hot")
    )
    assert cli.json("find", "hot")[0]["label"] == "Pump is too hot"
    assert read == ["compressor.csv"]
    Path("trees/compressor.csv").unlink()
    assert cli.json("find", "E07") == []


def test_trouble_with_the_cache_or_a_file_stops_no_search(cli, monkeypatch):
    monkeypatch.setenv("NEXTCHECK_CACHE", "cache")
    Path("trees/broken.toml").write_text("top = ")
    expected = cli.json("find", "hot")
    for file in Path("cache").iterdir():
        file.write_text(file.read_text().replace("runs hot", "runs cold"))
    assert cli.json("find", "hot") == expected
    monkeypatch.setenv("NEXTCHECK_CACHE", "trees/broken.toml")
    assert cli.json("find", "hot") == expected
    assert "broken.toml is not searched" in cli("find", "hot").err


@pytest.mark.parametrize(
    ("tree", "text", "meant"),
    [
        ("compressor", "e01", "Motor does not start"),
        ("compressor", "builds slowly", "Pressure builds slowly"),
        ("compressor", "compressor hot", "Pump runs hot"),
        ("compressor", "pump", "Pump runs hot"),
        ("compressor", "fuse blown", "Supply fuse blown"),
        ("boiler", "G", "G"),
        ("boiler", "feed", "G"),
        ("boiler", "ERR12", "G"),
        ("boiler", "left pump", "A"),
    ],
)
def test_a_symptom_is_recorded_as_known(cli, tree, text, meant):
    (step,) = cli.json("start", tree, "--symptom", text)["steps"]
    assert (step["check"], step["result"], step["hours"]) == (meant, "faulty", 0)


def test_a_tie_or_no_fit_is_listed_and_nothing_starts(cli):
    tie = cli.refusal("start", "boiler", "--symptom", "pump dead")
    assert "Left feed pump dead (A)" in tie and "Right feed pump dead (B)" in tie
    none = cli.refusal("start", "compressor", "--symptom", "belt and door squeal")
    assert "No symptom" in none and "Pump runs hot (E07)" in none
    assert cli.json("history") == []
