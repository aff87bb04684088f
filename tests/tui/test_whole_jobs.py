"""Swaps, readings and doubts on the session screen."""

import assistant
from tests.support.fallible import fuse_and_pump
from tests.support.trees import EVERY_KEY
from tests.support.ui import running, ui_test


def results(logbook):
    return [(step.target, step.result) for step in logbook.session("last").counted_steps()]


@ui_test
async def test_an_advised_swap_can_be_checked_instead_or_logged_and_verified(logbook):
    async with running(fuse_and_pump()) as user:
        await user.sees("Swap on suspicion", "Swapping takes 5 min, checking 15 min", "Checked: OK")
        await user.burst("o")
        assert results(logbook) == [("FUSE", "ok")]
        await user.burst("u", "r", "enter", "y")
        await user.sees("Closed: fixed", "Fixed by a swap on suspicion: FUSE")
    assert results(logbook) == [("FUSE", "replace"), ("", "fixed")]


@ui_test
async def test_a_typed_reading_and_a_contradiction(cli, logbook):
    cli.run(f"start {EVERY_KEY} --asset R1 --strategy importance", "record last BATTERY --value 27")
    known = {"strategy": "importance", "asset": "R1", "faulty": ["NO_POWER"], "ok": ["FUSE"]}
    async with running(assistant.load(EVERY_KEY), **known) as user:
        await user.press("n")
        await user.sees("Battery flat", "OK if: 22 to 29 V", "Earlier: 27 V on")
        await user.burst(*"23,5")
        await user.sees("OK: 23.5 V, within 22 to 29 V")
        await user.press("enter")
        await user.sees("That conflicts with the log", "a false alarm")
        await user.press("b")
        await user.sees("Check again", "second look")
    session = logbook.session("last")
    assert (session.steps[-1].reading.value, session.next_check) == (23.5, "NO_POWER")
    assert [step.target for step in session.overruled] == ["NO_POWER"]
