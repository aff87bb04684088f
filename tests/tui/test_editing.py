"""The everyday edits in the terminal, and what it says when a tree has changed."""

import assistant
from assistant.support.folders import data_folder
from tests.support.charts import causes, chart, job
from tests.support.sessions import sql
from tests.support.ui import running, ui_test


@ui_test
async def test_a_cause_is_added_another_reworded_and_a_suggestion_accepted(cli, clock, logbook):
    job(cli, clock, chart(data_folder() / "trees" / "pump.csv"), "Coupling sheared+")
    clock.passes(days=1)
    async with running() as user:
        await user.burst("slash", *"pump", "enter", "escape", "e")
        await user.sees("Edit pump", "Review 1 suggestion")
        await user.burst("a", *"flow", "enter", *"Air lock", "tab", "tab", *"soon", "enter")
        await user.sees("How long to check?", "not a duration")
        await user.burst(
            "ctrl+u", "2", "enter", "c", *"siezed", "enter", *"Bearing seized", "enter"
        )
        await user.burst("s", "enter", "a", "enter", "P")
        await user.sees("Publish pump?", "first version, with 7 causes", "3 changes:")
        await user.sees("“Air lock” is added under “No flow”")
        await user.press("enter", "n")
        assert sql(logbook, "select * from publications") == []
        await user.press("P", "y")
        await user.sees("Published pump@1")
    tree = assistant.load("pump")
    assert (tree.check_hours("Air lock") * 60, tree.inputs["Noisy"][::3]) == (
        2,
        ("Bearing seized", "Coupling sheared"),
    )
    assert cli.json("suggestions") == []


@ui_test
async def test_what_was_learned_is_shown_in_words_before_it_is_published(cli, clock, logbook):
    cli("publish", chart())
    job(cli, clock, "pump", "Belt loose", minutes=3)
    async with running() as user:
        await user.burst("slash", *"pump", "enter", "escape")
        await user.press("l", "P")
        await user.sees("Belt loose: check takes ≈", "was 5 min")
        assert len(sql(logbook, "select * from publications")) == 1
        await user.press("y")
        await user.sees("Published pump@2")


@ui_test
async def test_a_rewording_is_told_an_unclear_one_asked_and_an_unlisted_find_shown(cli, clock):
    path = chart(data_folder() / "trees" / "pump.csv")
    for cause in ("Bearing siezed", "Belt loose", "Coupling sheared+"):
        job(cli, clock, path, cause)
    chart(path, Bearing="Bearing seized", Belt="Drive slack")
    clock.passes(days=1)
    async with running() as user:
        await user.burst("slash", *"noisy", "enter")
        await user.sees("“Bearing siezed” is now “Bearing seized”")
        await user.press("enter")
        await user.sees("Is “Drive slack” the same as “Belt loose”")
        await user.burst("y", *"P-1", "enter")
        await user.sees("Recent fault: 2026-03-03: Bearing seized")
        await user.sees("Found before, not in the chart: Coupling sheared (1 job)")
    assert causes(cli) == {"Bearing seized": 1, "Drive slack": 1, "Coupling sheared": 1}
