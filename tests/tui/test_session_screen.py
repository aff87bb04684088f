import threading

import pytest
from textual.containers import Vertical
from textual.events import Key

import assistant
from assistant.diagnosis.strategies.lookahead import planner
from assistant.engine import compiled
from assistant.library.library import Library
from assistant.session import fold, rules
from assistant.session.conclusion import conclusion
from assistant.session.fields import Part, Timing
from assistant.support import progress
from assistant.tui.app import NextcheckApp
from scripts.generated_trees import random_tree
from tests.support.sessions import now
from tests.support.trees import AWKWARD
from tests.support.ui import User, changed_in_ui, running, ui_test


@ui_test
async def test_from_the_home_screen_to_a_cause(logbook):
    async with running() as user:
        await user.press("enter")
        await user.type("552")
        await user.press("enter")
        await user.sees("Next check", "control computer fault (X8)", "How:", "Why:", "43% likely")
        await user.press("o", "o", "f")
        await user.sees(
            "Second-level cut sets", "82% likely", "Warning: The hook", "Tools: Multimeter"
        )
        assert len(logbook.session("last").steps) == 3
        await user.press("f")
        await user.sees("Cause found", "Unlock actuator fault (X2) + Emergency", "4 checks")
        await user.press("escape")
        await user.sees("Open sessions", "552", "Cause found")
    assert logbook.session("last").diagnosis.cause == {"X2", "X4"}


@ui_test
async def test_field_work_through_to_a_verified_repair(hook, logbook):
    async with running(hook) as user:
        await user.press("s")
        await user.type("no laptop")
        await user.press("enter")
        await user.sees("Skipped", "no laptop", "Actuator jammed (X1)")
        await user.press("u", "q")
    assert logbook.session("last").paused
    async with running() as user:
        await user.press("enter")
        await user.type("Wang")
        await user.press("enter", "f", "r", *["tab"] * 5)
        await user.type("EC-1")
        await user.press("tab", "x", "enter")
        await user.sees("The quantity cannot be used")
        await user.press("backspace", "2", "enter")
        await user.sees("Does the equipment work now?")
        await user.press("n", "o", "f", "f")
        await user.sees("Cause found")
        await user.press("r", "enter", "enter", "r", "right", "enter", "y")
        await user.sees("Closed: fixed")
    session = logbook.session("last")
    assert (session.outcome, conclusion(session).causes, session.technician) == (
        "fixed",
        [["X8"], ["X2", "X4"]],
        "Wang",
    )
    repairs = [step.details for step in session.steps if step.details.kind == "repair"]
    assert [(r.check, r.action) for r in repairs] == [
        ("X8", "replace"),
        ("X2", "replace"),
        ("X4", "repair"),
    ]
    assert repairs[0].parts == (Part(number="EC-1", quantity=2),)


@ui_test
async def test_picking_another_check_and_meeting_a_contradiction(hook, logbook):
    async with running(hook, ok=["X3"]) as user:
        await user.press("j")
        await user.sees("Your choice", "Advised:")
        await user.press("o", "a")
        await user.type("应急驱动")
        await user.press("enter", "f", "slash")
        await user.type("x4")
        await user.press("enter", "o")
        await user.sees("contradicts", "Withdraw step 1", "Withdraw step 3")
        await user.press("1", "t", "g", "j", "enter", "f")
    steps = [(s.target, s.details.result) for s in logbook.session("last").sources.values()]
    assert steps == [("X1", "ok"), ("M4", "faulty"), ("X4", "ok"), ("X8", "faulty")]


@ui_test
async def test_a_time_far_beyond_the_estimate_asks_first(hook, logbook):
    async with running(hook) as user:
        await user.burst("T", *"9h", "enter")
        await user.press("o")
        await user.sees("Was it all work?", "9 h")
        assert not logbook.session("last").steps
        await user.press("t")
        await user.type("20 min")
        await user.press("enter", "p")
        await user.sees("PAUSED")
        await user.press("e", "right", "tab")
        await user.type("1 h")
        await user.press("enter")
        await user.sees("Cause found", "corrected")
    [step] = logbook.session("last").steps
    assert (step.entry.details.hours, step.details.hours, step.details.time_source) == (
        1 / 3,
        1,
        "typed",
    )


@ui_test
async def test_when_the_tree_does_not_explain_the_fault(hook, logbook):
    async with running(hook, ok=["X8", "X1", "M1", "X5"]) as user:
        await user.sees("does not explain", "Recheck", "Escalate")
        await user.press("d", "enter")
        await user.sees("Next check", "(X8)")
        await user.press("o", "c", "o")
        await user.type("Chafed wire")
        await user.press("enter")
        await user.sees("Closed: other cause", "Chafed wire")
        await user.press("R", "enter")
    assert logbook.session("last").status == "no_fault_found"


@ui_test
async def test_an_unsaved_result_is_kept_for_a_retry(hook, logbook):
    async with running(hook) as user:
        away = logbook.path.rename("away.db")
        logbook.path.mkdir()
        await user.press("f", "escape", "r")
        await user.sees("Not saved", "Found: Electromechanical")
        logbook.path.rmdir()
        away.rename(logbook.path)
        await user.press("r")
        await user.sees("Cause found")
    assert logbook.session("last").diagnosis.cause == {"X8"}


@ui_test
async def test_another_terminals_entry_is_shown_not_overwritten(hook, logbook):
    async with running(hook) as user:
        theirs = logbook.session("last")
        logbook.save(theirs, rules.record(theirs, now("Wang"), "X8", "ok", Timing(1, "typed")))
        await user.press("f")
        await user.sees("Changed in another terminal", "Wang:")
        await user.press("escape")
        await user.sees("Actuator jammed (X1)")
    assert [step.details.result for step in logbook.session("last").steps] == ["ok"]


@ui_test
async def test_a_repair_without_checks_is_one_form(logbook):
    async with running() as user:
        await user.press("r", "enter", "tab")
        await user.type("552")
        await user.press("enter")
        await user.sees("Closed: fixed", "Actuator jammed")
        await user.press("escape", "enter")
        await user.type("552")
        await user.sees("Recent fault")


@pytest.mark.parametrize("size", [(80, 24), (160, 48)])
@ui_test
async def test_awkward_text_stays_text(size):
    async with running(assistant.load(AWKWARD), size, [AWKWARD], asset="[/a]") as user:
        await user.sees(
            "Pump [/b] <b>no</b>", "Fuse [/x] blown (1.1 [red])", "<script>note</script>"
        )
        await user.press("t")
        await user.sees("○ Fuse [/x] blown", "○ 阀门卡滞")
        await user.press("escape", "s")
        await user.sees("Skip: Fuse [/x] blown")
        await user.type("[/why]")
        await user.press("enter", "e")
        await user.sees("[/why]")
        await user.press("escape", "u")
        await user.sees("Withdrew: Skipped: Fuse [/x]")
        await user.press("slash")
        await user.sees("阀门卡滞", "-5 V rail low")
        assert "\x1b" not in user.text
        await user.press("escape", "f", "r")
        await user.sees("Log the repair: Fuse [/x]")
        await user.press("escape", "escape")
        await user.sees("[/a]", "Pump [/b]")


@ui_test
async def test_the_time_to_go_the_help_and_the_command_palette(hook):
    async with running(hook, painted=True) as user:
        await user.sees("≈1 h 40 min to go")
        await user.press("question_mark")
        await user.sees("Undo the last entry")
        await user.press("escape", "ctrl+p")
        await user.type("Pause")
        await user.sees("Pause or resume the timer")
        await user.press("enter")
        await user.sees("PAUSED")


@ui_test
async def test_keys_typed_ahead_land_where_they_were_meant(hook, logbook):
    async with running(hook) as user:
        await user.burst("slash", *"X5", "enter", "f", "n", *"oof", "enter", "s", "x", "enter", "o")
    session = logbook.session("last")
    steps = [(s.target, s.details.result, s.details.note) for s in session.steps]
    assert steps == [("X5", "faulty", ""), ("X10", "skip", "x"), ("X9", "ok", "")]
    assert session.standing[2].details.note == "oof"


@ui_test
async def test_deferring_keeps_the_time_on_the_check_in_hand(hook, logbook):
    async with running(hook) as user:
        await user.burst("T", *"40min", "enter", "c", "d", "enter")
    assert logbook.session("last").hours == pytest.approx(40 / 60, abs=0.01)


@ui_test
async def test_one_key_switches_to_looking_ahead(logbook):
    async with running(assistant.load("dc-power")) as user:
        await user.sees("(X5)", "Tip: Check “Voltage under 24 V", "saves about")
        await user.press("l")
        await user.sees(
            "If OK: rules out “Silicon diode", "If faulty: narrows it to those", "(estimated)"
        )
    assert logbook.session("last").next_check == "G2"


@ui_test
async def test_the_screen_does_not_wait_for_the_planner(monkeypatch):
    release, plan_for = threading.Event(), planner.plan_for
    fold.before_any_step.cache_clear()  # Another test may have left its plan there.
    monkeypatch.setattr(planner, "plan_for", lambda *a: release.wait(30) and plan_for(*a))
    async with running(assistant.load("dc-power"), patient=False, strategy="lookahead") as user:
        await user.sees("Still looking ahead", "power switch (X5)")
        await user.press("o")
        await user.sees("✓ Ruled out", "lead broken (X6)")
        release.set()
        await user.sees("If OK: rules out")


@ui_test
async def test_compiling_shows_progress_and_can_be_cancelled(logbook, monkeypatch):
    stopped = threading.Event()

    def endless(*_):
        try:
            while not stopped.wait(0.01):
                progress.report("Compiling", 0.4)
        finally:
            stopped.set()

    monkeypatch.setattr(compiled, "cached_diagram", endless)
    app = NextcheckApp(logbook, Library(), session=rules.start(random_tree(77, 9), now()))
    async with app.run_test() as pilot:
        user = User(pilot)
        await user.sees("Compiling", "40%", "Esc cancel")
        await pilot.press("escape")
        await user.sees("Start a session")
        assert stopped.wait(10)
    assert not logbook.path.exists()


@ui_test
async def test_search_finds_any_check_of_a_large_tree(logbook):
    with changed_in_ui("hours_to_go", lambda _: None):  # Seconds of work, behind the screen.
        async with running(random_tree(1, 2000)) as user:
            await user.burst("slash", *"e1999", "enter", "t")
            await user.sees("Your choice", "○ E1999")
            await user.press("f")
    assert logbook.session("last").steps[0].target == "E1999"


@ui_test
async def test_a_result_or_a_held_key_that_lands_at_the_end_is_dropped(hook, logbook, monkeypatch):
    landed = []

    def land(_):
        live.on_change()
        landed.append(True)

    async with running(hook) as user:
        live = user.app.screen.live
        # The panels go before their screen does. This one goes after the lists in it.
        monkeypatch.setattr(Vertical, "on_unmount", land, raising=False)
    assert landed and user.app.failure is None
    monkeypatch.setattr(user.app.type_ahead, "holds", lambda _: False)
    await user.app.on_event(Key("f", "f"))
    assert not logbook.session("last").steps
