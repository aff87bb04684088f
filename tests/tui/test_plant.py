from pathlib import Path

from assistant.logbook import history
from assistant.logbook.history import Filter
from tests.support.plant import PLANT, with_assets, with_work_orders
from tests.support.ui import running, ui_test


@ui_test
async def test_an_import_is_previewed_matched_a_key_at_a_time_and_taken_back(cli, logbook):
    with_assets(cli)
    async with running() as user:
        await user.press("I", "i")
        await user.type("nothing.csv")
        await user.press("enter")
        await user.sees("There is no file 'nothing.csv'")
        await user.press("ctrl+u")
        await user.burst(*str(PLANT / "work-orders.csv"), "enter")
        await user.sees("67 jobs would be added")
        assert history.count(logbook, Filter()) == 0
        await user.press("y")
        await user.sees("new belts fitted", "5 to go")
        await user.press("x", "u", "1")
        await user.sees("A new cause: Coupling element worn")
        await user.press("n", "enter", "escape")
        for cause in ("Drive belts slipping", "Coupling element worn"):
            assert history.count(logbook, Filter(cause=cause)) == 4
        await user.press("I", "t", "enter", "y")
    assert cli.json("history") == []


@ui_test
async def test_typing_an_asset_brings_its_tree_and_its_last_jobs(cli, logbook):
    with_work_orders(cli)
    async with running() as user:
        await user.press("slash")
        await user.type("ac02")
        await user.press("enter")
        await user.sees("Screw compressor 37 kW", "HIGH TEMP ALARM → Oil level low")
        await user.type("oil in the air")
        await user.press("enter")
        await user.sees("Enter takes: Oil carry-over in air line")
        await user.press("enter")
    job = logbook.session("last")
    assert (job.asset, job.tree.name, job.complaint) == ("AC-02", "compressor", "oil in the air")


@ui_test
async def test_a_near_name_and_another_models_tree_are_asked_about(cli, logbook):
    with_assets(cli)
    async with running() as user:
        await user.press("enter")
        await user.type("gen1")
        await user.press("enter")
        await user.sees("GEN-01", "'gen1' is a new asset")
        await user.press("enter")
        await user.sees("Is this the right tree?")
        await user.press("enter")
        await user.sees("Standby diesel generator")
    job = logbook.session("last")
    assert (job.asset, job.tree.name) == ("GEN-01", "standby-generator")


@ui_test
async def test_a_finished_job_in_one_form_which_a_refusal_leaves_as_typed(cli, clock):
    with_assets(cli)
    async with running() as user:
        await user.press("J")
        await user.type("fl")
        await user.burst("enter", *"slow", "tab", *"Hose burst", "tab", "tab", *"soon", "enter")
        await user.sees("'soon' is not a moment", "Hose burst")
        await user.burst("ctrl+u", *"yesterday 14:00", "tab", "3", "enter")
        await user.sees("Closed: fixed", "Downtime: 3 h")
    [job] = cli.json("history")
    assert (job["asset"], job["complaint"], job["day"]) == ("FL-01", "slow", "2026-03-01")


@ui_test
async def test_the_overview_of_a_period_is_saved(cli, clock):
    with_work_orders(cli)
    async with running() as user:
        await user.press("s", "right")
        await user.sees("AC-02", "56 h", "Timed")
        await user.burst("p", "o", *"2025-12-01", "enter")
        await user.sees("Sessions 5,", "AC-02")
        await user.press("w", "enter")
        await user.sees("Wrote")
    assert "2025-12-01" in Path("overview.html").read_text(encoding="utf-8")


@ui_test
async def test_history_rows_show_the_symptom_and_the_cause(cli):
    with_assets(cli)
    cli.run("start --asset AC-01 --symptom E07", "record last 'Load solenoid failed' faulty")
    cli.run("close last --outcome escalated")
    async with running() as user:
        await user.press("h")
        await user.sees("Will not load", "Load solenoid failed")
        assert "troubleshooting" not in user.text
