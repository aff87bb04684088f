"""The search takes a workshop's words, and offers no wild match."""

import shlex
from pathlib import Path

import pytest

from tests.support.like_jobs import orders, with_a_past
from tests.support.plant import with_assets, with_work_orders

HOT = "High discharge temperature"


def labels(cli, words, *options):
    return [hit["label"] for hit in cli.json("find", words, *options)]


@pytest.mark.parametrize(
    ("words", "best", "never"),
    [
        ("running hot", HOT, "Pump motor does not run"),
        ("overheating", HOT, "Oil carry-over in air line"),
        ("overheeting", HOT, "Oil carry-over in air line"),
        ("hi temp", HOT, "Upper stop block set too high"),
        ("机器太烫，温度过高", HOT, "Compressor will not start"),
        ("Bob says it was boiling at the end of the corridor", HOT, "Motor overload trip"),
        ("keeps cutting out after lunch", "Motor overload trip", "Launch canister fault"),
        ("cuts out", "Motor overload trip", "Fuel shut-off valve stays closed"),
        ("comp dead", "Compressor will not start", "Will not load"),
        ("压缩机无法启动", "Compressor will not start", HOT),
        ("no pressure", "Low delivery pressure", "Emergency stop pressed"),
        ("error 4", HOT, "Will not load"),
        ("drip", "Air leak in plant", "Motor overload trip"),
        ("scavenge", "Scavenge line blocked", HOT),
    ],
)
def test_with_no_past(cli, words, best, never):
    with_assets(cli)
    found = labels(cli, words)
    assert found[0] == best and never not in found


@pytest.mark.parametrize(
    "words",
    [
        *("coffee machine broken", "the canteen door is stuck", "lunch", "no leak", "not hot"),
        *("toilet blocked", "not overheating", "AC-01 delivery pressure high"),
    ],
)
def test_nothing_fits(cli, words):
    with_work_orders(cli)
    assert labels(cli, words) == []


def test_it_learns_where_words_led(cli):
    chart = "Symptom,Cause\nOverload,Motor tight\nOverload,Volts low\nWet air,Drain shut"
    with_a_past(cli, [], chart)
    assert labels(cli, "spitting") == labels(cli, "groans") == []
    cli("import", orders([("A-1", "spits at the gun", "Drain shut", "")]), "--tree", "cleaner")
    cli("start", "cleaner", "--complaint", "groaning", "--symptom", "Overload")
    cli.run("repair last 'Motor tight'", "verify last fixed")
    with_a_past(cli, [], chart.replace("Overload", "Over load"))
    assert (labels(cli, "spitting"), labels(cli, "groans")) == (["Wet air"], ["Over load"])
    assert "1 like job" in cli("find", "groans").out


def test_aliases_are_found_and_taken_as_the_symptom(cli):
    chart = "Symptom,Also called,Cause\nOverload,groans; 哼哼响,Motor tight\nWet air,,Drain shut"
    with_a_past(cli, [], chart)
    assert labels(cli, "groaning") == labels(cli, "哼哼") == ["Overload"]
    for flag in ("--symptom", "--complaint"):
        assert cli.json("start", "cleaner", flag, "Groans")["steps"][0]["check"] == "Overload"


def test_it_finds_assets_and_keeps_to_an_assets_tree(cli):
    with_assets(cli)
    assert cli.json("find", "ac02")[0]["asset"] == "AC-02"
    assert labels(cli, "paint shop") == ["AC-03"]
    assert len({hit["tree"] for hit in cli.json("find", "dead")}) > 2
    for arguments in (
        ["gen-01 dead"],
        ["dead, GEN01"],
        ["GEN-01打不着火"],
        ["dead", "--asset", "GEN-01"],
    ):
        assert {hit["tree"] for hit in cli.json("find", *arguments)} == {"standby-generator"}
    assert labels(cli, "FL-01 dead") == labels(cli, "hot", "--asset", "GEN-01") == []


@pytest.mark.parametrize(
    ("words", "asset", "complaint", "symptoms"),
    [
        ("AC-01 running hot", "AC-01", "running hot", [HOT]),
        ("FL-01 mast sinks", "FL-01", "mast sinks", []),
        ("scavenge", None, "scavenge", []),
        ("high disch", None, None, [HOT]),
        ("rotary screw", None, None, []),
    ],
)
def test_the_printed_command_carries_the_words(cli, words, asset, complaint, symptoms):
    with_assets(cli)
    command = shlex.split(cli("find", words).out.split("Then: nextcheck diagnose ")[1])
    state = cli.json("start", *command)
    known = [step["check"] for step in state["steps"]]
    assert (state["asset"], state["complaint"], known) == (asset, complaint, symptoms)


def test_a_search_makes_no_logbook_and_needs_none(cli, logbook):
    assert (found := labels(cli, "hook")) and not logbook.path.exists()
    Path("bad.db").write_text("not a logbook")
    assert labels(cli, "hook", "--db", "bad.db") == found
    assert "Only the trees are searched" in cli("find", "hook", "--db", "bad.db").err
