"""The mouse, themes, what is remembered, and text that is wrapped and never cut."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len
from textual.content import Content

import assistant
from assistant.support.folders import data_folder
from assistant.tui.widgets.text import wrapped
from assistant.workflow import preferences
from tests.support.trees import tree_of
from tests.support.ui import running, ui_test


async def click(user, words, times=1):
    """On the last place where the screen has these words."""
    lines = user.text.splitlines()
    y = max(y for y, line in enumerate(lines) if words in line)
    await user.pilot.click(offset=(cell_len(lines[y].partition(words)[0]), y), times=times)
    await user.settle()


@pytest.mark.parametrize("size", [(80, 24), (140, 45)])
@ui_test
async def test_the_buttons_and_the_footer_can_be_clicked(hook, logbook, size):
    async with running(hook, size) as user:
        await user.sees("c Close D Defer E Escalate", "? Help")
        await click(user, "o OK", times=2)
        await click(user, "s Skip")
        await user.press("enter")
        await click(user, "f Faulty")
        await click(user, "E Escalate")
        await user.press("enter")
    session = logbook.session("last")
    assert [step.result for step in session.steps] == ["ok", "skip", "faulty"]
    assert session.outcome == "escalated"


@ui_test
async def test_a_theme_is_found_in_the_palette_and_kept():
    async with running() as user:
        assert user.app.theme == "nextcheck"
        await user.press("ctrl+p")
        await user.type("theme")
        await user.sees("Dark theme", "Light theme")
        await user.press("ctrl+u")
        await user.type("light")
        await user.sees("Light theme: solarized-light")
        await user.press("enter")
    async with running() as user:
        assert user.app.theme == "nextcheck-light"


def keep_preferences(text):
    data_folder().mkdir(parents=True)
    (data_folder() / "preferences.json").write_text(text)


@pytest.mark.parametrize("text", ["{", "[1]"])
def test_damaged_preferences_are_taken_for_none(text):
    keep_preferences(text)
    assert preferences.theme() is None


@ui_test
async def test_a_kept_theme_that_has_gone_means_the_usual_one():
    keep_preferences('{"theme": "gone", "strategy": 3}')
    async with running() as user:
        assert user.app.theme == "nextcheck"


@ui_test
async def test_the_ui_starts_with_the_quickest_strategy_or_the_persons_own(cli, logbook):
    async def start(user, technician):
        await user.press("slash")
        await user.type("standby-generator")
        await user.burst("enter", "tab", *technician, "enter")
        return logbook.session("last").diagnosis.strategy

    async with running() as user:
        assert await start(user, "Li") == "lookahead"
        await user.sees(
            "Engine does not crank (NO_CRANK)", "Ranking, looking ahead", "Cut sets: 27"
        )
        await user.press("l")
        await user.sees("Tip: Check")
        assert "No other check" not in user.text
    async with running() as user:
        assert await start(user, "li") == "importance"
        await user.press("escape")
        assert await start(user, "Wang") == "lookahead"
    assert cli.json("start", "standby-generator")["strategy"] == "importance"


@pytest.mark.parametrize("size", [(80, 24), (140, 45)])
@ui_test
async def test_labels_are_wrapped_and_figures_plain(size):
    tree = assistant.load("standby-generator")
    async with running(tree, size, faulty=["NO_CRANK"]) as user:
        await user.sees("Importance ranking", "best chance for its time first")
        await user.sees("Second-level cut sets", "what else it would take", "Battery A dead +")
        for _ in range(8):
            assert not re.search(r"…|0\.0", user.text)
            await user.press("j")


@ui_test
async def test_every_row_of_a_wrapped_list_can_be_reached_and_clicked():
    names = [f"fault number {n} with a label that needs more than one line" for n in range(12)]
    events = {name.replace(" ", "_"): 0.01 * (12 - n) for n, name in enumerate(names)}
    async with running(tree_of({"T": f"or {' '.join(events)}"}, events)) as user:
        ranking = user.app.screen.query_one("#ranking")
        for key, last in (("j", 1), ("G", 11), ("k", 10), ("g", 0)):
            await user.press(key)
            assert f"›fault_number_{last}_" in user.text
        await user.pilot.click(ranking, offset=(5, 4))
        assert ranking.cursor == 1


@given(st.text("ab ，（阀门", max_size=60), st.integers(6, 20))
def test_wrapping_fits_the_width_and_loses_nothing(text, width):
    lines = [line.plain for line in wrapped(Content(text), width, hanging=2)]
    assert all(cell_len(line.rstrip()) <= width for line in lines)
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")


def test_chinese_fills_its_lines_and_keeps_a_mark_with_its_character():
    lines = wrapped(Content("用 24 V 电源供电，再测（两次）"), 16)
    assert [line.plain for line in lines] == ["用 24 V 电源供", "电，再测（两次）"]
