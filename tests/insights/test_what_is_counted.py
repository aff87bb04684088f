"""Figures that count what was done, and credit those who did it."""

from pathlib import Path

import pytest
from pytest import approx

import assistant
from assistant.formats.files import write_tree
from tests.support.fallible import fuse_and_pump, hasty
from tests.support.figures import FIXED, row
from tests.support.trees import SAMPLES, tree_of

WASHER = SAMPLES / "charts" / "washer-times.csv"


def swap(cli, part, *before, tree="rig.toml"):
    return cli.run(f"start {tree} --asset R-1", *before, f"repair last {part}", "verify last fixed")


def counted(cli):
    return [(c["events"], c["count"], c["confirmed"]) for c in cli.json("stats")["causes"]]


@hasty
def test_a_verified_swap_is_a_cause_and_a_repeat_but_not_confirmed(cli):
    write_tree(fuse_and_pump(), Path("rig.toml"))
    states = [swap(cli, "FUSE") for _ in range(3)]
    assert [(state["causes"], state["swapped"]) for state in states] == [([], ["FUSE"])] * 3
    swap(cli, "FUSE", "record last FUSE faulty")
    swap(cli, "PUMP", "repair last FUSE", "verify last still-failing")
    swap(cli, "FUSE", "record last PUMP faulty", "repair last PUMP")
    assert counted(cli) == [(["FUSE"], 4, 1), (["PUMP"], 2, 1)]
    repeats = cli.json("stats", "--asset", "R-1")["repeats"]
    assert [(r["event"], r["sessions"], r["confirmed"]) for r in repeats] == [
        ("FUSE", 4, 1),
        ("PUMP", 2, 1),
    ]
    assert "3 not confirmed" in cli("stats").out
    assert len(cli.json("history", "--cause", "FUSE")) == 4


@hasty
def test_so_is_a_unit(cli):
    units = {"CARD": {"contains": ["A", "B"], "repair_time": "5 min"}}
    write_tree(tree_of({"T": "or A B"}, units=units), Path("rig.toml"))
    swap(cli, "CARD"), swap(cli, "CARD")
    assert counted(cli) == [(["CARD"], 2, 0)]
    assert [(r["event"], r["sessions"]) for r in cli.json("stats")["repeats"]] == [("CARD", 2)]


def test_a_part_is_one_in_any_case(cli):
    for parts in ("CPU-8", "cpu-8 --part CPU-8", "CPU-8,qty=2"):
        cli.run(f"log-repair arresting-hook X8 --part {parts}")
    assert cli.json("stats")["parts"] == [{"number": "CPU-8", "quantity": 5, "sessions": 3}]


def test_a_job_is_credited_to_those_who_did_it(cli):
    cli.run("start arresting-hook --technician Li", "record last X8 faulty")
    cli.run("note last hurry --technician Boss", "pause last --technician Boss")
    cli.run("repair last X8", "verify last fixed", "note last good --technician Boss")
    assert (row(cli)["technician"], row(cli)["technicians"]) == ("Li", ["Li"])
    assert cli.json("history", "--technician", "Boss") == []
    cli.run("reopen last --technician Boss", "undo last")
    assert row(cli)["technician"] == "Li"


def test_a_deferred_session_is_counted_apart_from_the_open_ones(cli):
    cli.run("start dc-power", "start dc-power", "close last --outcome deferred")
    assert "2, of which 1 open and 1 deferred" in cli("stats").out


@hasty
def test_a_reading_and_a_part_are_corrected_in_place(cli):
    cli("start", SAMPLES / "plant" / "compressor.xlsx", "--symptom", "E02")
    cli.run("record last 'Supply voltage low' --value 36.2 --time 4min")
    state = cli.run("correct last 2 --value 0.392kV")
    assert [state["steps"][1][key] for key in ("result", "reading", "hours")] == [
        "ok",
        {"value": 392, "unit": "V"},
        approx(4 / 60),
    ]
    assert "which makes it ok" in cli.refusal("correct", "last", "2", "faulty", "--value", "400")
    assert "has no parts" in cli.refusal("correct", "last", "2", "--part", "P")
    cli.run(*FIXED, "correct last 2 --part CPU-9,qty=2")
    assert row(cli)["parts"] == {"CPU-9": 2} and cli.json("history", "--search", "cpu-9")


def washer_job(cli, symptom, cause):
    cli("start", WASHER, "--symptom", symptom)
    if cause:
        cli.run(f"record last '{cause}' faulty", f"repair last '{cause}'", "verify last fixed")
    else:
        cli.run("record last 'Nozzle worn' ok", "close last --outcome other-cause --note kinked")


@hasty
def test_the_share_that_is_not_listed_is_learned_and_counts_once(cli):
    for cause in ("Nozzle worn", None, None, None):
        washer_job(cli, "Low pressure", cause)
    for _ in range(6):
        washer_job(cli, "Motor does not start", "Breaker tripped")
    cli("start", WASHER)
    found = cli.json("learn", WASHER, "-o", "washer-times.toml")
    shares = {each["gate"]: each["learned_share"] for each in found["unlisted"]}
    low, dead = (3 + 10 * 1 / 16) / 14, (10 * 4 / 14) / 16
    assert shares == approx({None: 4 / 20, "Low pressure": low, "Motor does not start": dead})
    assert (found["sessions"], found["explained_sessions"]) == (10, 7)
    state = cli.json("start", "washer-times.toml", "--symptom", "Low pressure")
    assert state["unlisted"] == approx(low, abs=0.001)
    cli.run("undo last")
    cli("learn", "washer-times.toml", "-o", "again.toml")
    once, twice = (assistant.load(f"{name}.toml") for name in ("washer-times", "again"))
    assert once.unlisted_shares == twice.unlisted_shares and once.unlisted_is_estimate


@pytest.mark.parametrize(("others", "share"), [(0, None), (2, 2 / 13)])
def test_a_fault_tree_is_given_one_only_if_the_field_has_met_one(cli, others, share):
    cli.run(
        *FIXED, *["start arresting-hook", "close last --outcome other-cause --note loom"] * others
    )
    cli("learn", "arresting-hook", "-o", "hook.toml")
    assert assistant.load("hook.toml").unlisted == (share and approx(share, abs=0.001))
