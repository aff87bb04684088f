"""Work orders into the history: once only, and back out again."""

import subprocess
import sys
from collections import Counter

import pytest

from tests.support.plant import (
    COMPRESSOR,
    PLANT,
    causes_of,
    export,
    figures_of,
    with_assets,
    with_work_orders,
)
from tests.support.sessions import contents, sql

ORDERS = PLANT / "work-orders.csv"
HEADINGS = "WO,Date,Asset,Status,Problem,Action,Downtime"
# What each of the sample's wordings means.
MEANT = {
    "cleaned oil cooler, was full of dust": "Oil cooler fouled",
    "blew out cooler": "Oil cooler fouled",
    "Oil cooler fouled. Cleaned.": "Oil cooler fouled",
    "topped up oil 5L": "Oil level low",
    "oil level low - topped up": "Oil level low",
    "replaced load solenoid Y1": "Load solenoid failed",
    "Load solenoid failed, replaced": "Load solenoid failed",
    "changed air filter": "Air filter blocked",
    "Air filter blocked": "Air filter blocked",
    "cleared scavenge line": "Scavenge line blocked",
    "drain blocked, stripped & cleaned": "Condensate drain blocked",
    "Replaced temp sensor": "Temperature sensor faulty",
    "new belts fitted": "Drive belts slipping",
}


def counts(report, *keys):
    return tuple(report[key] for key in keys or ("added", "updated", "unchanged"))


def test_the_sample_plant(cli):
    report = with_work_orders(cli)
    assert counts(report, "kind", "added", "planned", "no_fault_found") == ("jobs", 67, 4, 4)
    jobs = cli.json("history")
    matched = [job for job in jobs if job["causes"]]
    assert (len(jobs), {job["imported"] for job in jobs}) == (67, {True})
    assert len(matched) == report["matched"] >= 36
    assert [job["cause_labels"] for job in matched] == [MEANT[job["work"]] for job in matched]
    assert {job["asset"] for job in matched} == {"AC-01", "AC-02", "AC-03"}
    down = [figures_of(cli, f"AC-0{n}")["downtime_hours"] for n in (1, 2, 3)]
    assert down == [42, 56, 46]


def test_a_preview_saves_nothing_and_says_what_the_import_then_does(cli, logbook):
    with_assets(cli)
    before = contents(logbook.path)
    preview = cli.json("import", ORDERS, "--preview")
    assert contents(logbook.path) == before
    assert cli.json("import", ORDERS) | {"import": None} == preview


def test_other_equipment_teaches_the_chart_nothing(cli):
    with_assets(cli)
    report = cli.json("import", ORDERS, "--tree", "compressor")
    trees = Counter(job["tree"] for job in cli.json("history"))
    assert (trees["compressor"], trees["standby-generator"]) == (64, 1)
    learned = cli("learn", "compressor", "-o", "learned.toml")
    assert "may mislead" not in learned.out + learned.err
    causes = causes_of(cli, "--tree", "compressor")
    assert (causes["Oil cooler fouled"], causes["Air filter blocked"]) == (12, 8)
    assert report["matched"] == sum(causes.values())
    ranking = cli.json("start", "learned.toml", "--symptom", "E04")["ranking"]
    assert max(ranking, key=lambda step: step["probability"])["check"] == "Oil cooler fouled"


def test_learn_warns_when_most_jobs_are_unmatched(cli):
    rows = ["hot,Oil cooler fouled", *(f"hot,sorted it {word}" for word in ("a", "b", "c"))]
    cli("import", export("Problem,Action", *rows), "--tree", COMPRESSOR)
    learned = cli("learn", COMPRESSOR)
    assert "only 1 of 4 jobs" in " ".join((learned.out + learned.err).split())


def test_a_cause_in_two_columns(cli):
    report = cli.json("import", PLANT / "loader-orders.csv", "--tree", PLANT / "loader-fmea.csv")
    found = Counter(job["cause_labels"] for job in cli.json("history"))
    assert (report["matched"], found) == (4, {"Hose: Leak": 2, "Starter: Dead": 1, "Horn: Dead": 1})


@pytest.mark.parametrize("name", ["loader-orders.csv", "work-orders.csv", "assets.csv"])
def test_such_a_table_given_as_a_tree_names_its_command(cli, name):
    assert "nextcheck import" in cli.refusal("start", PLANT / name)


def test_a_chart_is_not_imported(cli):
    assert "it is a chart" in cli.refusal("import", COMPRESSOR)
    assert cli.json("history") == []


def test_importing_again_changes_nothing(cli, logbook):
    with_work_orders(cli)
    before = contents(logbook.path)
    assert counts(cli.json("import", ORDERS)) == (0, 0, 67)
    assert contents(logbook.path) == before


def test_an_overlapping_export_adds_what_is_new_and_spares_a_persons_correction(cli):
    first = "WO-0500,2025-01-08,P-1,Closed,leak,new seal,2", "501,2025-01-09,P-1,Open,noisy,,"
    assert counts(cli.json("import", export(HEADINGS, *first)), "added", "unfinished") == (1, 1)
    cli("amend", "last", "--complaint", "leak at the gland")
    second = "500,2025-01-08,p1,Closed,leak,new seal,3", "501,2025-01-09,P-1,Closed,noisy,,1"
    assert counts(cli.json("import", export(HEADINGS, *second))) == (1, 1, 0)
    jobs = [(j["asset"], j["complaint"], j["downtime_hours"]) for j in cli.json("history")]
    assert jobs == [("P-1", "noisy", 1), ("P-1", "leak at the gland", 3)]
    report = cli.json("import", export(HEADINGS, "501,2025-01-09,P-1,Cancelled,noisy,,1"))
    assert (report["withdrawn"], len(cli.json("history"))) == (1, 1)


def test_a_number_that_is_used_again_is_another_job(cli):
    cli("import", export(HEADINGS, "7,2024-05-01,P-1,,leak,,"))
    rows = "7,2025-05-01,P-1,,noisy,,", "7,2025-06-01,P-2,,dead,,"
    assert counts(cli.json("import", export(HEADINGS, *rows))) == (2, 0, 0)
    assert len(cli.json("history")) == 3


def test_nor_is_it_a_job_that_was_logged_under_that_number_years_ago(cli):
    cli.run("log-job --asset P-1 --cause Leak --work-order 7 --at 2023-05-01")
    assert cli.json("import", export(HEADINGS, "7,2025-05-01,P-1,,noisy,,2"))["added"] == 1
    assert [job["downtime_hours"] for job in cli.json("history")] == [2, None]


def test_an_order_whose_day_and_words_were_put_right_is_the_same_job(cli):
    cli("import", export(HEADINGS, "7,2025-05-01,P-1,,dead,,"))
    report = cli.json("import", export(HEADINGS, "7,2025-05-02,P-1,,Dead - no power,,"))
    assert (counts(report), [job["day"] for job in cli.json("history")]) == (
        (0, 1, 0),
        ["2025-05-02"],
    )


def test_the_last_row_of_a_job_does_not_replace_the_whole(cli):
    headings, last = "WO,Date,Asset,Problem,Action,Hours", "W4,2025-03-07,P-1,slips,tensioned,2"
    cli("import", export(headings, "W4,2025-03-06,P-1,slips,fitted,1", last))
    assert counts(cli.json("import", export(headings, last))) == (0, 0, 1)
    assert [job["elapsed_hours"] for job in cli.json("history")] == [3]


def test_in_a_log_with_no_numbers_each_row_finds_its_own_job(cli):
    def downtimes(*rows):
        cli(
            "import",
            export("Date,Asset,Problem,Action,Downtime", *(f"2025-03-06,P,{r}" for r in rows)),
        )
        return sorted((job["downtime_hours"], job["work"]) for job in cli.json("history"))

    jams = [(1, "cleared"), (1, "cleared"), (3, "cleared")]
    assert downtimes("jam,cleared,1", "jam,cleared,1", "jam,cleared,3", "leak,,9") == [
        *jams,
        (9, ""),
    ]
    assert downtimes("jam,cleared,3", "leak,new seal,9") == [*jams, (9, "new seal")]
    rows = "jam,cleared,5", "jam,cleared,3", "jam,cleared,1", "jam,cleared,1", "leak,tightened,7"
    assert downtimes(*rows) == [*jams, (5, "cleared"), (7, "tightened"), (9, "new seal")]


def test_like_rows_with_no_number_are_each_a_job_but_only_once(cli):
    rows = ["Problem,Action", "leak,new seal", "leak,new seal", "noisy,greased"]
    assert counts(cli.json("import", export(*rows)), "added", "undated") == (3, 3)
    assert counts(cli.json("import", export(*rows, "leak,new seal"))) == (1, 0, 3)
    assert {job["started_at"] for job in cli.json("history")} == {None}
    assert cli.json("stats", "--until", "2030-01-01")["sessions"] == 0


@pytest.mark.parametrize("is_logged_first", [True, False])
def test_a_job_that_is_logged_under_its_work_order_counts_once(cli, clock, is_logged_first):
    steps = [
        "log-job --asset P-1 --cause 'Seal worn' --work-order WO-500 --at 2026-01-08",
        f"import {export(HEADINGS, '500,2026-01-08,P-1,Closed,leak,new seal,2')}",
    ]
    cli.run(*steps[:: 1 if is_logged_first else -1], steps[1])
    [job] = cli.json("history")
    assert (job["imported"], job["causes"]) == (False, [["Seal worn"]])
    assert (job["complaint"], job["downtime_hours"]) == ("leak", 2)


def test_taking_back_leaves_the_history_as_it_was_and_lets_the_file_in_again(cli, clock):
    with_assets(cli)
    cli.run("log-job --asset AC-03 --cause Leak --work-order 500 --at 2025-01-08")
    before = cli.json("stats"), cli.json("assets")
    assert counts(cli.json("import", ORDERS), "added", "updated") == (66, 1)
    cli("imports", "--take-back", name := cli.json("imports")[0]["import"])
    assert (cli.json("stats"), cli.json("assets")) == before
    assert "already" in cli.refusal("imports", "--take-back", name)
    assert counts(cli.json("import", ORDERS), "added", "updated") == (66, 1)


def test_jobs_imported_before_their_assets_move_to_the_right_tree(cli):
    assert cli.json("import", ORDERS)["matched"] == 0
    with_assets(cli)
    assert cli.json("import", ORDERS)["matched"] >= 36
    assert len(cli.json("history")) == 67


def test_groups_are_answered_commonest_first_and_for_later_imports_too(cli):
    with_work_orders(cli)
    groups = cli.json("match")
    assert [group["jobs"] for group in groups] == [4, 4, 4, 2, 1]
    ids = {group["words"]: group["group"] for group in groups}
    cli("match", ids["topped up oil 5L"], "oil level low")
    cli("match", ids["coupling element worn, replaced"], "Coupling worn")
    cli("match", ids["new belts fitted"], "--none")
    assert cli.json("stats")["unmatched"] == 3
    [new] = cli.json("suggestions")
    assert (new["tree"], new["label"], len(new["sessions"])) == ("compressor", "Coupling worn", 4)
    cli("import", export(HEADINGS, "900,2026-01-08,AC-01,,hot,Topped up oil 5L.,"))
    assert cli.json("history")[0]["causes"] == [["Oil level low"]]
    cli("match", ids["topped up oil 5L"], "Oil filter blocked")
    assert len(cli.json("history", "--cause", "Oil filter blocked")) == 5


KILLED_WHILE_SAVING = """
import os
from assistant.cli import main
from assistant.logbook import bulk, store
bulk.BATCH, bulk._CACHE_KIB, write, batches = 10, 1, store.Logbook.write, iter(range(3))
def write_or_die(*arguments):
    write(*arguments)
    if next(batches, None) is None:
        os._exit(9)
store.Logbook.write = write_or_die
main()
"""


def test_a_kill_while_saving_leaves_none_of_it(cli, logbook):
    with_assets(cli)
    before = contents(logbook.path), cli.json("imports"), cli.json("stats")
    killed = subprocess.run([sys.executable, "-c", KILLED_WHILE_SAVING, "import", ORDERS])
    assert killed.returncode == 9
    assert (contents(logbook.path), cli.json("imports"), cli.json("stats")) == before
    assert sql(logbook, "pragma integrity_check") == [("ok",)]
    assert cli.json("import", ORDERS)["added"] == 67


def test_a_job_that_a_person_withdrew_stays_withdrawn(cli):
    with_work_orders(cli)
    assert "nextcheck redo" in cli("withdraw", "last").out
    cli.refusal("withdraw", "last")
    assert counts(cli.json("import", ORDERS)) == (0, 0, 67)
    assert len(cli.json("history")) == 66
    cli("redo", "last")
    assert len(cli.json("history")) == 67


def test_a_job_on_the_wrong_tree_takes_no_imported_jobs_along(cli):
    with_work_orders(cli)
    cli.run("start dc-power --asset FL-01", "close last --outcome abandoned")
    assert cli.json("asset", "FL-01")["tree"] is None
    cli.run("start dc-power --asset FL-01")
    assert counts(cli.json("import", ORDERS)) == (0, 0, 67)


def test_a_new_asset_that_looks_like_a_known_one_is_pointed_out(cli):
    with_assets(cli)
    report = cli.json("import", export(HEADINGS, "1,,AC-O2,,hot,,", "2,,AC-07,,hot,,"))
    assert report["warnings"] == ["the new asset 'AC-O2' may be 'AC-02'; if so, join them"]


def test_a_large_import_leaves_every_index_as_it_was(cli, logbook, monkeypatch):
    with_assets(cli)
    monkeypatch.setattr("assistant.logbook.bulk.BATCH", 10)
    before = sorted(sql(logbook, "select name, sql from sqlite_master"))
    assert cli.json("import", ORDERS)["added"] == len(cli.json("history")) == 67
    assert sorted(sql(logbook, "select name, sql from sqlite_master")) == before


def test_a_job_that_somebody_has_added_to_is_not_replaced_when_it_gets_a_tree(cli):
    cli("import", export(HEADINGS, "1,2025-01-08,AC-01,,hot,Oil cooler fouled,"))
    cli("note", "last", "ask Bo")
    with_assets(cli)
    cli("import", "export.csv")
    [job] = cli.json("history")
    assert (job["notes"], job["causes"]) == ("ask Bo", [["Oil cooler fouled"]])


def test_one_number_may_serve_several_assets(cli):
    first, second = "7,2025-01-08,P-1,,flooded,,", "7,2025-01-08,P-2,,flooded,,"
    cli("import", export(HEADINGS, first))
    [known] = cli.json("history")
    assert counts(cli.json("import", export(HEADINGS, second, f"{first}2"))) == (1, 1, 0)
    assert {job["asset"]: job["downtime_hours"] for job in cli.json("history")} == {
        "P-1": 2,
        "P-2": None,
    }
    assert cli.json("history", "--asset", "P-1")[0]["session"] == known["session"]


def test_a_column_that_only_counts_the_rows_numbers_no_job(cli):
    for problem in ("leak", "noisy"):
        cli("import", export("No,Asset,Problem", f"1,P-1,{problem}", f"2,P-2,{problem}"))
    assert len(cli.json("history")) == 4
