"""Advice as a technician reads it, on charts that give repair times."""

from pathlib import Path

import pytest

import assistant
from assistant.formats.table.ranges import limits_in
from tests.support.trees import SAMPLES

COMPRESSOR = SAMPLES / "plant" / "compressor.xlsx"
WASHER, UNTIMED = (SAMPLES / "charts" / f"washer-{name}.csv" for name in ("times", "mttr"))
AIREND, SEALS = "Airend bearings worn", "Pump seals leaking"
SLOW_CHECKS = """Symptom,Cause,Check,Remedy,Check time,Repair time,Probability
Oily air,Scavenge line blocked,Strip the line.,Clean the orifice.,2 h,5 min,0.01
Oily air,Separator torn,Lift the lid.,Replace the separator.,3 h,20 min,0.005
"""


def step(state):
    return state["next_step"] and (state["next_step"]["kind"], state["next_step"]["target"])


def ruled_out(cli, *causes):
    return [cli.json("record", "last", cause, "ok") for cause in causes][-1]


def start_on(cli, text):
    Path("chart.csv").write_text(text, encoding="utf-8")
    return cli("start", "chart.csv", "--symptom", "Oily air")


def test_the_last_cause_is_checked_before_its_exchange_and_then_the_list_is_at_an_end(cli):
    assert "not listed ≈10%" in cli("start", COMPRESSOR, "--symptom", "E02").out
    state = ruled_out(
        cli, "Supply voltage low", "Separator element blocked", "Loose power terminal"
    )
    assert step(state) == ("check", AIREND) and state["unlisted"] == pytest.approx(0.59, abs=0.01)
    assert "The chance that the cause is not listed: ≈59%" in cli("status", "last").out
    state = ruled_out(cli, AIREND)
    assert (step(state), state["unlisted"], len(state["doubts"])) == (None, pytest.approx(1), 4)
    shown = cli("status", "last").out
    assert "Nothing listed is left" in shown and "Doubt 1" in shown
    assert "nextcheck add-cause" in shown


def test_a_repair_that_did_not_help_leads_to_no_other_symptom(cli):
    assert "not listed ≈1 in 10" in cli("start", WASHER, "--symptom", "Low pressure").out
    assert step(ruled_out(cli, "Inlet filter blocked", "Nozzle worn")) == ("check", SEALS)
    cli("repair", "last", SEALS)
    state = cli.json("verify", "last", "still-failing")
    assert (step(state), state["ranking"]) == (None, [])
    assert "ruled out or repaired" in cli("status", "last").out


def test_a_symptom_with_nothing_listed_left_does_not_hold_up_the_others_repair(cli):
    cli("start", WASHER, "--symptom", "Motor does not start", "--symptom", "Low pressure")
    ruled_out(cli, "Breaker tripped", "Start capacitor failed")
    assert step(cli.json("record", "last", SEALS, "faulty")) == ("repair", SEALS)
    assert "No listed cause is left for: Motor does not start" in cli("status", "last").out
    learned = cli.json("learn", WASHER)
    assert learned["unlisted"] == [] and learned["explained_sessions"] == 1
    assert all(rate["learned"] < 0.01 for rate in learned["error_rates"] if rate["key"] == "miss")
    assert step(cli.json("repair", "last", SEALS))[0] == "verify"


def test_an_assumed_check_time_decides_no_swap(cli):
    state = cli.json("start", UNTIMED, "--symptom", "Low pressure")
    assert "Swap" not in cli("status", "last").out
    for _ in range(4):
        assert step(state)[0] == "check"
        state = ruled_out(cli, state["next"])
    assert step(state) is None


@pytest.mark.parametrize(
    ("columns", "cells", "kind"),
    [
        ("Check time,Repair time,Probability", "15 min,10 min,0.01", "repair"),
        ("Check time,Repair time", "15 min,10 min", "check"),
        ("Check time,Repair time", "25 min,10 min", "repair"),
        ("Check time,Repair time,Probability,Part cost", "40 min,10 min,0.01,4200", "check"),
        ("Check time,Miss,Probability", "9 h,0.01,0.01", "check"),
    ],
)
def test_nor_does_any_other_assumed_figure(cli, columns, cells, kind):
    start_on(cli, f"Symptom,Cause,{columns}\nOily air,Seal worn,{cells}\n")
    assert step(cli.json("status", "last")) == (kind, "Seal worn")


def test_the_words_follow_the_remedy(cli):
    shown = start_on(cli, SLOW_CHECKS).out
    assert "Try: Clean the orifice (Scavenge line blocked)" in shown
    assert (
        "The remedy takes 5 min, checking 2 h" in shown and "Or check it: Strip the line" in shown
    )
    assert cli.json("repair", "last", "Scavenge line blocked")["steps"][-1]["result"] == "clean"
    shown = cli("verify", "last", "still-failing").out
    assert "Swap on suspicion: Separator torn" in shown
    cli("repair", "last", "Separator torn")
    shown = cli("verify", "last", "still-failing").out
    assert "Scavenge line blocked: a remedy that did not work" in shown
    assert "Separator torn: a bad new part" in shown
    assert "Tried on suspicion: Scavenge line blocked" in shown


def test_so_do_those_on_paper(cli):
    cli("procedure", COMPRESSOR, "--top", "Motor overload trip", "-o", "steps.md")
    steps = Path("steps.md").read_text(encoding="utf-8")
    assert "Put right: Supply voltage low" in steps and f"Repair or replace: {AIREND}" in steps


def test_the_weather_is_never_swapped(cli):
    shown = cli("start", COMPRESSOR, "--symptom", "E04").out
    assert "Next check: Oil level low" in shown
    others = [each["check"] for each in cli.json("status", "last")["ranking"]]
    known = (f"--ok={check}" for check in others if not check.startswith("Ambient"))
    cli("start", COMPRESSOR, "--symptom", "E04", *known)
    assert step(cli.json("status", "last"))[1] == "Ambient temperature too high"
    assert "swap" not in cli("status", "last").out.lower()
    cli("repair", "last", "Ambient temperature too high")
    for command in (["verify", "last", "fixed"], ["history"]):
        shown = cli(*command).out.lower()
        assert "tried on" in shown and "swap" not in shown and "replaced" not in shown


def test_with_no_spare_the_check_says_what_to_order_and_the_repair_follows_the_wait(cli):
    start_on(cli, SLOW_CHECKS)
    state = ruled_out(cli, "Scavenge line blocked")
    assert step(state) == ("repair", "Separator torn")
    assert [each["check"] for each in state["ranking"]] == ["Separator torn"]
    assert step(cli.json("record", "last", "Separator torn", "skip")) == ("check", "Separator torn")
    assert "close the session as deferred" not in cli("status", "last").out
    cli("record", "last", "Separator torn", "faulty")
    assert "Blocked: back to a skipped repair" in cli("status", "last").out


@pytest.mark.parametrize("tree", [COMPRESSOR, "hydraulic-power-pack"])
def test_the_repair_that_a_job_waited_for_comes_first(cli, tree):
    cli("start", tree)
    cause = next(event for event in cli.json("status", "last")["cut_sets"] if len(event) == 1)[0]
    while step(state := cli.json("record", "last", cause, "faulty"))[0] != "repair":
        pass
    repair = step(state)
    assert step(cli.json("record", "last", repair[1], "skip")) != repair
    cli("close", "last", "--outcome", "deferred")
    assert step(cli.json("resume", "last")) == repair
    assert "The job was waiting for this repair" in cli("status", "last").out


def test_even_if_the_plan_would_check_something_else():
    state = assistant.Diagnosis(assistant.load(COMPRESSOR)).record("Motor overload trip", "faulty")
    awaited = state.put_off(AIREND).taken_up().next_step
    assert state.next_check and (awaited.kind, awaited.target) == ("repair", AIREND)


def test_a_column_that_changes_the_strategy_is_named_and_an_assumption_is_said_once(cli):
    started = cli("start", UNTIMED, "--symptom", "Low pressure")
    assert "because of column E (Repair time), the strategy is fastest-fix" in started.err
    assert (started.out + started.err).count("No time is given for the verification") == 1
    assert "Assumed" not in cli("status", "last").out
    assert "strategy" not in cli("start", SAMPLES / "charts" / "compressor.csv").err


def test_a_normal_range_gives_limits(cli):
    events = assistant.load(COMPRESSOR).events
    limits = {name: event.limits for name, event in events.items() if event.limits}
    assert len(limits) == 7 and limits["Ambient temperature too high"].unit == "°C"
    cli("start", COMPRESSOR, "--symptom", "E02")
    state = cli.json("record", "last", "Supply voltage low", "--value", "362")
    assert state["cause"] == ["Supply voltage low"]


def test_a_range_in_words_is_shown_and_a_headings_unit_keeps_its_case(cli):
    chart = (
        "Symptom,Cause,Normal range (mV)\nOily air,Probe worn,20-30\nOily air,Hose off,no hiss\n"
    )
    assert "'no hiss' is not a range" in start_on(cli, chart).err
    probe, hose = assistant.load("chart.csv").events.values()
    assert (probe.limits.unit, probe.limits.max) == ("mV", 30) and "no hiss" in hose.instructions


@pytest.mark.parametrize(
    ("text", "limits"),
    [
        ("380V - 420V", ("V", 380, 420)),
        ("-10--5 °C", ("°C", -10, -5)),
        ("1,5 to 2,5 m3/h", ("m3/h", 1.5, 2.5)),
        ("24 V ±10%", ("V", 21.6, 26.4)),
        (">= 2 MΩ", ("MΩ", 2, None)),
        ("min 10⁶ ohm", ("ohm", 1e6, None)),
        ("2.2E+01 to 5×10² V", ("V", 22, 500)),
        ("max 2² V", None),
        ("40 C max", ("°C", None, 40)),
        *((text, None) for text in ("24 V", "5 min", "9-5 V", "1 V-900 mV", "below 4 bar on load")),
    ],
)
def test_limits_as_a_chart_gives_them(text, limits):
    found = limits_in(text)
    assert (found and (found["unit"], found.get("min"), found.get("max"))) == limits


@pytest.mark.parametrize("kind", ["csv", "xlsx", "toml"])
def test_the_shares_not_listed_are_read_from_a_table_and_written_again(cli, kind):
    rows = 'T,or,"A, G",,10%\nG,or,"B, C",0.25,\nA\nB\nC\n'
    Path("tree.csv").write_text(f"id,type,inputs,unlisted,tree unlisted\n{rows}", encoding="utf-8")
    cli("convert", "tree.csv", f"again.{kind}")
    assert assistant.load(f"again.{kind}").unlisted_shares == {"T": 0.1, "G": 0.25}
