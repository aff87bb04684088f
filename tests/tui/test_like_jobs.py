from tests.support.like_jobs import with_a_past
from tests.support.ui import running, ui_test


@ui_test
async def test_from_the_operators_words_to_the_jobs_behind_the_advice(cli, logbook):
    with_a_past(cli)
    cli("asset", "V-3", "--tree", "cleaner")
    async with running() as user:
        await user.press("slash")
        await user.type("v3 whistles")
        await user.sees("No suction (9 like jobs)", "Start on V-3: “whistles”")
        await user.press("enter", "enter")
        await user.sees(
            "7 of 9 past jobs that said “whistles”",
            "Fixed before (B): Hose blocked – Cleared a sock",
        )
        await user.press("H")
        await user.sees("9 matches", "Work done: washed filter")
        await user.press("enter")
        await user.sees("V-2 · Cause: Filter blocked", "Went down: 2000-01-09")
        await user.press("escape", "B", "down", "tab")
        await user.sees("2 matches", "whistles at the handle")
        await user.press("escape", "down", "enter", "enter")
        await user.sees("Cause found", "Wash the filter")
    job = logbook.session(cli.json("history", "--outcome", "open")[0]["session"])
    assert (job.asset, job.complaint, job.diagnosis.cause) == (
        "V-3",
        "whistles",
        {"Filter blocked"},
    )


@ui_test
async def test_with_no_tree_a_number_names_the_cause(cli, logbook):
    for cause in ("Condenser [b]blocked", "Condenser [b]blocked", "Fan seized"):
        cli("log-job", "--asset", "CH-1", "--complaint", "high pressure alarm", "--cause", cause)
    async with running() as user:
        await user.press("slash")
        await user.type("CH-1 hi pressure")
        await user.press("enter", "enter")
        await user.sees("1. Condenser [b]blocked (2 jobs on this asset", "2. Fan seized")
        await user.press("2", "enter")
        await user.sees("Cause found")
    assert logbook.session("last").diagnosis.cause == {"Fan seized"}
