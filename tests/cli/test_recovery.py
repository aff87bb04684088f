"""Doubts, second looks, swaps and readings, through the commands and the logbook."""

from pathlib import Path

import pytest
from pytest import approx

from assistant.formats.files import write_tree
from assistant.support.vocabulary import STRATEGIES
from tests.support.commands import words_of
from tests.support.fallible import fuse_and_pump
from tests.support.sessions import sql
from tests.support.trees import EVERY_KEY

ALL_OK = [f"record last {event} ok" for event in ("X8", "X1", "X2", "X5", "X4", "X3")]
RIG = f"start {EVERY_KEY} --strategy importance --asset R1"


def doubted(state):
    return [doubt["check"] for doubt in state["doubts"]]


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_after_a_wrong_ok_the_first_doubt_leads_to_the_cause(cli, strategy):
    assert cli.run(f"start arresting-hook --strategy {strategy}")["doubts"] == []
    state = cli.run(*ALL_OK)
    assert (state["status"], state["next_step"], doubted(state)[0]) == (
        "no_fault_found",
        None,
        "X8",
    )
    assert cli.run("recheck last")["next_step"] == {"kind": "check", "target": "X8"}
    state = cli.run("record last X8 faulty")
    assert (state["cause"], state["doubts"]) == (["X8"], [])


@pytest.mark.parametrize("way", ["recheck last", "recheck last X8"])
def test_a_result_that_holds_a_second_time_is_doubted_less(cli, way):
    before = cli.run("start arresting-hook", *ALL_OK)["doubts"][0]
    after = {d["check"]: d["probability"] for d in cli.run(way, "record last X8 ok")["doubts"]}
    assert after["X8"] < before["probability"] / 2


def test_a_bad_new_part_is_replaced_again_and_both_repairs_count(cli):
    state = cli.run(
        "start arresting-hook --asset A1",
        "record last X8 faulty --time 30min",
        "repair last X8 --part P1,on=S1 --time 1h",
        "verify last still-failing --time 10min",
    )
    assert doubted(state) == ["X8"]
    assert "a bad new part" in cli("status", "last").out
    state = cli.run("record last X8 faulty --time 20min")
    assert (state["cause"], state["to_repair"]) == (["X8"], ["X8"])
    state = cli.run(
        "repair last X8 --part P1,off=S1,on=S2 --time 1h", "verify last fixed --time 0s"
    )
    assert (state["causes"], state["elapsed_hours"]) == ([["X8"]], approx(3))
    assert sql("logbook.db", "select serial_on from parts_used") == [("S1",), ("S2",)]
    assert cli.json("history")[0]["first_time_fix"] is False


def test_a_refused_result_names_the_doubts_and_the_way_on(cli):
    cli.run(RIG, "record last NO_POWER faulty", "record last BATTERY ok")
    refusal = cli.refusal("record", "last", "FUSE", "ok")
    assert ": No power (NO_POWER): a false alarm" in refusal
    assert "Doubt 1: Battery flat (BATTERY): a missed fault" in refusal
    assert cli.run("recheck last NO_POWER", "record last FUSE ok")["status"] == "checking"


def test_a_swap_on_suspicion_is_never_a_cause(cli):
    write_tree(fuse_and_pump(), Path("rig.toml"))
    state = cli.run("start rig.toml --asset R1")
    assert (state["next"], state["next_step"]) == (None, {"kind": "repair", "target": "FUSE"})
    state = cli.run("repair last FUSE", "verify last fixed")
    assert (state["cause"], state["causes"], state["swapped"]) == (None, [], ["FUSE"])
    assert sql("logbook.db", "select event, on_suspicion from repairs") == [("FUSE", 1)]
    assert sql("logbook.db", "select * from causes") == []
    assert "swapped on suspicion: FUSE" in " ".join(cli("history").out.split())
    cli("report", "last", "-o", "report.md")
    assert "Replaced on suspicion: FUSE" in Path("report.md").read_text()
    assert cli.run("log-repair rig.toml PUMP")["causes"] == [["PUMP"]]


def test_skipping_an_advised_swap_leaves_its_check_open(cli):
    write_tree(fuse_and_pump(), Path("rig.toml"))
    state = cli.run("start rig.toml", "record last FUSE skip --note 'no spare'")
    assert (state["next_step"]["kind"], state["skipped"]) == ("check", [])


def test_a_unit_puts_right_the_fault_that_an_earlier_session_left_in_it(cli):
    cli.run(RIG, "record last BOARD_RELAY faulty", "close last --outcome deferred")
    assert "Left unrepaired" in cli(*words_of(RIG)).err
    state = cli.run("record last BOARD_RELAY faulty", "repair last CONTROLLER", "verify last fixed")
    assert (state["causes"], state["fixed_by"]) == ([["BOARD_RELAY"]], ["CONTROLLER"])
    assert "Left unrepaired" not in cli(*words_of(RIG)).err


def test_what_cannot_be_checked_or_repaired_is_refused_by_name(cli):
    cli.run(RIG)
    assert "cannot be checked" in cli.refusal("record", "last", "BOARD_RAM", "ok")
    assert "It is a unit" in cli.refusal("record", "last", "CONTROLLER", "ok")
    assert "ALARM is a test" in cli.refusal("repair", "last", "ALARM")
    assert "Nothing is in doubt" in cli.refusal("recheck", "last")


def test_an_alarm_code_is_a_symptom(cli):
    assert cli.json("--trees", EVERY_KEY.parent, "find", "E07")[0]["symptom"] == "ALARM"
    state = cli.run(f"start {EVERY_KEY} --symptom E07")
    chances = {row["check"]: row["probability"] for row in state["ranking"]}
    assert chances["PUMP"] > 0.5 > 0.1 > chances["BATTERY"]


def test_a_reading_decides_the_result_and_is_shown_at_the_next_session(cli):
    step = cli.run(RIG, "record last BATTERY --value 21,5")["steps"][0]
    assert (step["result"], step["reading"]) == ("faulty", {"value": 21.5, "unit": "V"})
    assert "21.5 V, below 22 to 29 V" in " ".join(cli("status", "last").out.split())
    assert sql("logbook.db", "select reading, reading_unit from checks") == [(21.5, "V")]
    assert "Earlier: 21.5 V on 20" in cli(*words_of(RIG)).out
    assert "Earlier" not in cli(*words_of(RIG.replace("R1", "R2"))).out


def test_a_reading_that_cannot_be_used_records_nothing(cli):
    cli.run(RIG)
    record = ("record", "last", "BATTERY")
    assert "'A' is not a unit of that kind" in cli.refusal(*record, "--value", "23 A")
    assert "makes it ok, not faulty" in cli.refusal(*record, "faulty", "--value", "23")
    assert "FUSE has no limits" in cli.refusal("record", "last", "FUSE", "--value", "1")
    assert "Give the result" in cli(*record, status=2).err
    assert cli.json("status", "last")["steps"] == []


def test_a_fault_that_leads_nowhere_is_no_doubt(cli):
    known = " ".join(f"--ok {event}" for event in ("X8", "X1", "X2", "X5", "X4", "X6", "X7"))
    state = cli.run(f"start arresting-hook {known}", "record last X3 faulty")
    assert state["status"] == "no_fault_found"
    assert doubted(state)[0] == "X8" and "X3" not in doubted(state)


def test_a_plan_that_can_only_go_round_says_so(cli):
    write_tree(fuse_and_pump(repair_success=0.9), Path("rig.toml"))
    cli.run("start rig.toml --ok PUMP", "record last FUSE skip")
    assert "this check says whether it is needed" in cli("status", "last").out
    shown = cli("record", "last", "FUSE", "faulty").out
    assert "Blocked: back to a skipped repair" in shown and "--outcome deferred" in shown
    cli.run(*["repair last FUSE", "verify last still-failing"] * 3)
    shown = cli("status", "last").out
    assert "Repeated repairs have not helped" in shown and "Doubt: PUMP: a missed fault" in shown
