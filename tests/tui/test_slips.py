"""A wrong key, or words typed in the wrong place, cost nothing."""

import pytest
from textual.events import Paste

import assistant
from assistant.actions.repairing import REPAIR
from assistant.diagnosis.next_step import NextStep
from assistant.tui.typed_words import PAUSE_SECONDS
from assistant.workflow.controller import Controller, new_session
from assistant.workflow.intents import AddNote
from tests.support.controller import sent
from tests.support.ui import running, ui_test


def work(logbook):
    return [entry.details for entry in logbook.session("last").standing[1:]]


@ui_test
async def test_words_are_offered_as_a_note_and_record_nothing(hook, logbook):
    texts = [
        "loose fuse",
        "off the rail",
        "fuse blown",
        "oil",
        "no power",
        "not locked out",
        "gasket",
        "24 V at pin 3",
        "接头松动",
    ]
    async with running(hook, pause=PAUSE_SECONDS) as user:
        for text in texts:
            await user.burst(*text)
            await user.sees("Save it as a note?")
            assert user.app.focused.value == text
            await user.press("escape")
        assert not work(logbook)
        await user.burst(*"rusty bolt", "enter")
        user.app.post_message(Paste("foo of\nfuse"))
        await user.press("enter")
    assert [(d.kind, d.note) for d in work(logbook)] == [
        ("note", "rusty bolt"),
        ("note", "foo of fuse"),
    ]


@ui_test
async def test_quick_keys_are_still_commands(hook, logbook):
    async with running(hook, pause=PAUSE_SECONDS) as user:
        await user.burst("s", *"no tool", "enter", *"ofuof", "escape")
    steps = logbook.session("last").counted_steps()
    assert [(step.result, step.details.note) for step in steps] == [
        ("skip", "no tool"),
        *((result, "") for result in ("ok", "ok", "faulty")),
    ]


@ui_test
async def test_a_key_after_a_pause_is_a_command_of_its_own(hook, logbook):
    async with running(hook, pause=PAUSE_SECONDS) as user:
        await user.press("l", "o", "o", "x")
        await user.sees("That key does nothing here")
    assert [details.kind for details in work(logbook)] == ["strategy", "result", "result"]


@ui_test
async def test_undoing_a_fixed_job_asks_first_and_can_be_redone(cli, logbook):
    cli.run("start arresting-hook", "record last X8 faulty", "repair last X8 --part P-1,on=77")
    async with running() as user:
        await user.press("enter", "enter", "v", "y")
        fixed = work(logbook)
        await user.press("u", "u", "enter")
        assert work(logbook) == fixed
        await user.press("u", "y", "u")
        await user.sees("Undo this?", "1 × P-1, on 77")
        await user.press("y")
        assert len(work(logbook)) == 1
        await user.press("U", "U")
        await user.sees("Closed: fixed")
        assert "Redo" not in user.text
    assert work(logbook) == fixed and cli.json("history")[0]["parts"] == {"P-1": 1}


@ui_test
async def test_another_persons_note_is_not_undone_unasked(cli, logbook):
    cli.run("start arresting-hook --technician Li", "note last 'do not start'")
    async with running() as user:
        await user.burst("enter", *"Wang", "enter", "n", "x", "enter", "u", "u")
        await user.sees("Undo this?", "do not start")
    assert [details.note for details in work(logbook)] == ["do not start"]


@ui_test
async def test_nor_is_one_that_came_in_during_the_work(cli, logbook):
    cli.run("start arresting-hook --technician Li")
    async with running() as user:
        await user.burst("enter", *"Wang", "enter")
        Controller.open(logbook, "last", "Li").do(AddNote("do not start"))
        await user.sees("do not start")
        await user.press("enter", "u")
        await user.sees("Undo this?")
    assert [details.note for details in work(logbook)] == ["do not start"]


@ui_test
async def test_the_repair_form_takes_a_bare_time_as_minutes(logbook):
    async with running(assistant.load("standby-generator"), faulty=["ISOLATOR"]) as user:
        await user.press("r", "tab")
        await user.type("45")
        await user.sees("Time, minutes")
        await user.press("enter")
    repair = work(logbook)[-1]
    assert (repair.action, repair.parts, repair.hours * 60) == ("adjust", (), 45)


@pytest.mark.parametrize("typed, minutes", [("７,５", 7.5), ("1 h", 60)])
def test_and_a_time_in_other_ways_of_writing(hook, logbook, typed, minutes):
    controller = Controller(logbook, new_session(hook, "Li", faulty=["X8"]))
    sent(controller, REPAIR, NextStep("repair", "X8"), time=typed)
    assert work(logbook)[-1].hours * 60 == minutes


@ui_test
async def test_the_repair_form_offers_the_part_and_keeps_its_labels(logbook):
    number = "MS25237-327-REV-C/0042-ALT-7719-AB"
    async with running(assistant.load("hydraulic-power-pack"), faulty=["FUSE"]) as user:
        await user.press("r")
        await user.sees("Part number Fuse, 2 A slow")
        await user.press("right")
        assert user.text.count("Fuse, 2 A slow") == 1
        await user.burst("left", *["tab"] * 5)
        await user.type(number)
        await user.burst("tab", "2", "tab", "A", "tab", "B")
        await user.sees(f"Part number {number}", "Quantity 2", "Serial off A", "Serial on B")
        await user.press("enter")
    assert str(work(logbook)[-1].parts[0]) == f"2 × {number}, off A, on B"
