"""From a complaint to a session, and from a file to a tree, in the real UI."""

import shutil
from pathlib import Path

import assistant
from assistant.formats.source import ReadOptions
from assistant.library.library import Library
from assistant.logbook.store import Logbook
from assistant.tui.columns_app import ColumnsApp
from assistant.tui.dialogs.opening import try_to_open
from tests.support.ui import User, running, ui_test

COMPRESSOR = Path(__file__).parents[1] / "samples" / "charts" / "compressor.csv"
ODD = "Was,Woran,Tun\nPumpe [b]laut,Lager defekt,Tauschen\n,Luft im System,Entlüften\n"


def recorded():
    return [step.target for step in Logbook().session("last").steps]


@ui_test
async def test_typing_a_complaint_on_the_home_screen_leads_to_a_repair():
    shutil.copy(COMPRESSOR, ".")
    async with running(folders=[Path()]) as user:
        await user.burst(*"hot pumps")  # h is also a command.
        await user.sees("hot pumps", "Pump runs hot")
        await user.press("enter", "enter")
        await user.sees("Symptom: Pump runs hot")
        await user.press("enter")
        await user.sees("Oil level low", "Read the sight glass", "in the chart's order")
        assert "%" not in user.text and "1 h" not in user.text and "Top up" not in user.text
        await user.press("f")
        await user.sees("Cause found", "Remedy: Top up the oil.")
        await user.press("r", "enter", "y")
        await user.sees("Closed: fixed")
    assert recorded()[:2] == ["Pump runs hot", "Oil level low"]


@ui_test
async def test_a_word_may_begin_with_any_letter_and_one_letter_is_still_a_command():
    async with running() as user:
        for word in ("generator", "quiet", "E07"):
            await user.burst(*word)
            assert user.app.focused.value == word
            await user.press("escape")
        await user.press("h")
        await user.sees("History")


@ui_test
async def test_a_chart_begins_by_choosing_several_symptoms():
    async with running(assistant.load(COMPRESSOR)) as user:
        await user.press("enter")
        await user.sees("Which symptoms do you see?", "3 symptoms and 8 causes")
        await user.burst(*"slow", "tab", *"e07")
        await user.sees("Enter takes: Pressure builds slowly + Pump runs hot")
        await user.press("enter")
        await user.sees("Head valve leaking", "It would explain both symptoms")
        await user.press("y", "enter")
        await user.sees("8 left")
    assert recorded() == ["Pressure builds slowly", "Pump runs hot", "Motor does not start"]


@ui_test
async def test_a_mark_can_be_taken_back():
    async with running(assistant.load(COMPRESSOR)) as user:
        await user.press("enter", "space", "down", "tab", "tab", "enter")
    assert recorded() == ["Motor does not start"]


@ui_test
async def test_unknown_headings_are_asked_about_with_a_preview():
    Path("odd.csv").write_text(ODD, encoding="utf-8")
    async with running(folders=[Path()]) as user:
        await user.sees("Unknown headings", "'Was', 'Woran'")
        assert "--" not in user.text
        await user.press("enter")
        await user.sees("Pumpe [b]laut", "Lager defekt | Luft im System")
        await user.press("enter")
        await user.sees("not yet a chart")
        await user.press("right", "down", "right", "right", "enter")
        await user.sees("1 symptom and 2 causes", "'Tun' is ignored")
        assert "--" not in user.text
        await user.press("escape", "c", "down", "down", *["right"] * 4, "enter")
        await user.press("enter", "enter", "enter", "f")
        await user.sees("Remedy: Tauschen")


@ui_test
async def test_the_question_for_a_file_on_the_command_line():
    Path("odd.csv").write_text(ODD, encoding="utf-8")
    app = ColumnsApp(Library(), try_to_open(Library(), Path("odd.csv"), ReadOptions()))
    async with app.run_test() as pilot:
        await User(pilot).burst("right", "down", "right", "right")
        await pilot.press("enter")
    assert app.return_value.options.columns == (("symptom", "Was"), ("cause", "Woran"))
    assert list(app.return_value.tree.events) == ["Lager defekt", "Luft im System"]


@ui_test
async def test_learning_from_work_orders():
    Path("trees").mkdir()
    shutil.copy(COMPRESSOR, "trees")
    Path("jobs.csv").write_text("Cause\nPump seized\nGremlins\n")
    async with running(folders=["trees"]) as user:
        await user.press("l", "o")
        await user.type("jobs.csv")
        await user.press("enter")
        await user.sees("1 of 2 used, 1 not matched")
        await user.press("left")
        await user.sees("Gremlins")
        await user.press("w", "enter")
        await user.sees("Wrote")
    tree = assistant.load("compressor-learned.toml")
    assert max(tree.events, key=tree.probability) == "Pump seized"
