"""What the next shift sees before it touches the equipment."""

import shlex
from pathlib import Path

import pytest

import assistant
from assistant.tui.session.screen import SessionScreen
from assistant.workflow.controller import Controller, new_session
from assistant.workflow.intents import AddNote, Close
from tests.support.controller import done
from tests.support.ui import running, ui_test

LOCKOUT = "battery disconnected, lockout tag on, do not start"


@pytest.fixture
def left_by_li(cli, clock):
    """A deferred job with a panel open, a fault found, and a note of each kind."""
    cli.run("start standby-generator --asset GEN-2 --technician Li", f"note last '{LOCKOUT}'")
    clock.passes(30)
    return cli.run(
        "record last RELAY skip --note 'no meter'",
        "record last SOLENOID faulty",
        "note last 'burnt smell' --step SOLENOID --technician Zhao",
        "note last 'typed by mistake'",
        "undo last",
        "close last --outcome deferred --note 'solenoid on order'",
    )


HANDOVER = (
    f"Li, 2026-03-02 08:00 UTC: {LOCKOUT}",
    "Li, 2026-03-02 08:30 UTC (Skipped: Start relay failed (RELAY)): no meter",
    "Zhao, 2026-03-02 08:30 UTC (step 2, Starter solenoid failed (SOLENOID)): burnt smell",
    "solenoid on order",
    "Still open: Engine side cover",
    "Found: Starter solenoid failed",
    "Not yet repaired: Starter solenoid failed",
)


@ui_test
async def test_resuming_a_deferred_job_shows_everything_and_then_the_work(left_by_li, logbook):
    async with running() as user:
        await user.press("shift+tab", "enter")
        await user.sees(*HANDOVER)
        assert "by mistake" not in user.text and logbook.session("last").outcome == "deferred"
        await user.type("Wang")
        await user.press("enter")
        await user.sees("Log the repair", "Still open: Engine side cover", "4 notes")
        assert "Close up" not in user.text and user.text.lstrip().startswith("GEN-2")
        await user.press("h")
        await user.sees(*HANDOVER)
    assert (logbook.session("last").outcome, logbook.session("last").technician) == (None, "Wang")


def test_the_resume_command_prints_the_same_before_the_advice(left_by_li, cli):
    assert "Left open: Engine side cover" in cli("status", "last").out
    cli("report", "last", "-o", "report.md")
    assert "**Left open:** Engine side cover" in Path("report.md").read_text(encoding="utf-8")
    said = cli("resume", "last", "--technician", "Wang").out
    assert all(line in said.partition("Cause found")[0] for line in HANDOVER)
    assert "Close up" not in said and cli.json("status", "last")["status"] == "cause_found"


@pytest.mark.parametrize("size, notes", [((80, 24), 50), ((80, 24), 19), ((60, 18), 12)])
@ui_test
async def test_enter_does_not_pass_over_a_note_that_is_out_of_sight(cli, logbook, size, notes):
    cli.run("start standby-generator --asset 'the generator in the basement'")
    done(Controller.open(logbook, "last"), *(AddNote(f"warning {n}.") for n in range(notes)))
    async with running(size=size) as user:
        await user.press("enter")
        await user.sees("More below")
        read = ""
        while "Handover:" in (shown := user.text):
            read += shown
            await user.press("enter")
        assert all(f"warning {n}." in read for n in range(notes))
        assert "Last worked on by" in read
        await user.sees("Next check", f"{notes} notes: press h")


@ui_test
async def test_a_standing_line_says_what_is_open_and_no_note_replaces_another():
    async with running(assistant.load("standby-generator")) as user:
        for note in (LOCKOUT, "fuel is low"):
            await user.press("n")
            await user.type(note)
            await user.press("enter")
        await user.burst("slash", *"SOLENOID", "enter", "o")
        await user.sees("Still open: Engine side cover", LOCKOUT, "fuel is low", "Next check")


@ui_test
async def test_starting_on_the_asset_offers_its_unfinished_session(left_by_li, cli, hook, logbook):
    async with running(hook, asset="gen-2") as user:
        await user.sees("Resume it?", "Standby diesel generator will not start · Deferred")
        await user.press("enter")
        await user.sees(LOCKOUT)
        await user.press("enter")
    assert [row["session"] for row in cli.json("history")] == [left_by_li["session"]]
    async with running(hook, asset="gen-2") as user:
        await user.press("n")
        await user.sees("Before you start", *HANDOVER[:5])
        await user.press("enter")
        await user.sees("Arresting hook", "Unfinished session")
        await user.press("escape", "g", "enter")
        await user.sees("Arresting hook", "other sessions on this asset", *HANDOVER[:5])
    said = cli("start", "dc-power", "--asset", "GEN-2").out
    assert all(line in said and line in cli("resume", "last").out for line in HANDOVER[:5])
    assert f"nextcheck resume {left_by_li['session'][:8]}" in said


@ui_test
async def test_a_last_session_that_found_no_fault_is_shown(cli, clock, hook):
    def closed(outcome):
        clock.passes(days=1)
        cli.run("start arresting-hook --asset 552", "record last X8 ok")
        cli.run(f"close last --outcome {outcome} --note 'only when cold'")

    shown = ("No fault found on 2026-03-03", "only when cold", "Ruled out: Electromechanical")
    closed("no-fault-found")
    async with running(hook, asset="552") as user:
        await user.sees(*shown)
        await user.press("escape")
    closed("abandoned")
    start = shlex.split("start arresting-hook --asset 552")
    said, as_json = cli(*start).out, cli(*start, "--json").err
    assert all(line in said and line in as_json for line in shown)
    closed("escalated")
    assert "No fault found on" not in cli(*start).out


@ui_test
async def test_an_assets_screen_leads_to_its_sessions(left_by_li, cli, clock, logbook):
    for asset in ("GEN-2", "gen-2", "GEN-3"):
        clock.passes(days=1)
        cli("log-repair", "standby-generator", "FUSE", "--asset", asset, "--part", f"F-{asset}")
    async with running() as user:
        await user.press("A")
        await user.type("-2")
        await user.press("enter")
        await user.sees("Sessions 3", "Deferred", "Not repaired Starter solenoid")
        await user.press("right", "right")
        await user.sees("Control fuse blown (FUSE) · not 2")
        await user.press("right")
        await user.sees("F-GEN-2")
        assert "GEN-3" not in user.text
        await user.press("right", "right", "enter", "e")
        await user.sees(LOCKOUT)
        await user.press("enter", "A", "enter", "e", "enter", "escape")
        assert not any(isinstance(screen, SessionScreen) for screen in user.app.screen_stack)
    assert logbook.session(left_by_li["session"]).paused


@ui_test
async def test_an_escalated_jobs_note_stays_until_it_is_acknowledged(cli, logbook):
    cli.run(
        "start standby-generator --asset GEN-2",
        f"close last --outcome escalated --note '{LOCKOUT}'",
    )
    async with running(assistant.load("standby-generator"), asset="gen-2") as user:
        await user.sees("Before you start", LOCKOUT)
        await user.press("enter", "o")
        await user.sees(f"From other jobs: {LOCKOUT}")
        await user.press("K")
        await user.sees("Is this dealt with?", LOCKOUT)
        await user.press("enter", "y")
        assert "lockout" not in user.text
    assert "lockout" not in cli("start", "standby-generator", "--asset", "GEN-2").out


@ui_test
async def test_a_note_that_is_left_while_this_job_goes_on_interrupts_it(hook, logbook):
    async with running(hook, asset="552") as user:
        await user.press("o")
        other = new_session(hook, "Wang", asset="552")
        Controller(logbook, other).do(Close("deferred", LOCKOUT))
        await user.sees("From other jobs: 552", LOCKOUT)
        await user.press("escape")
        await user.sees(f"From other jobs: {LOCKOUT}")


@ui_test
async def test_the_second_to_defer_keeps_their_note_and_another_cause_is_named(hook, logbook):
    async with running(hook) as user:
        await user.press("C", "enter")
        await user.sees("Say what the cause was")
        await user.press("escape", "D")
        await user.type("do not energise")
        Controller.open(logbook, "last", "Wang").do(Close("deferred", "no spare"))
        await user.press("enter")
        await user.sees("Wang", "no spare")
    notes = [entry.details.note for entry in logbook.session("last").standing[1:]]
    assert notes == ["no spare", "do not energise"]
