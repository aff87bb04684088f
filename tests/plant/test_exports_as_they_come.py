"""What the cells of an export are taken for."""

from datetime import datetime

import openpyxl
import pytest

from tests.support.plant import export


def imported(cli, *lines, options=()):
    report = cli.json("import", export(*lines), *options)
    return cli.json("history")[::-1], " ".join(report["warnings"])


@pytest.mark.parametrize(
    "date",
    [
        *("2026-01-15", "15-Jan-26", "1/15/26", "15/1/2026", "15 Jan 2026", '"Jan 15, 2026"'),
        *("46037", "15.01.2026", "2026年1月15日", "20260115", "Thu 15th January 2026"),
        *("1/15/26 8:05 PM", "2026-01-15T08:00:00"),
    ],
)
def test_a_date_in_any_usual_form(cli, date):
    [job], _ = imported(cli, "Date,Asset,Problem,Action", f"{date},P-1,leak,new seal")
    assert job["day"] == "2026-01-15"


def test_one_date_settles_the_order_of_all_and_else_a_person_must(cli):
    rows = ["Date,Asset,Problem,Action", "2/3/25,P-1,leak,", "4/5/25,P-1,noisy,"]
    said = cli.refusal("import", export(*rows))
    assert all(words in said for words in ("export.csv", "'2/3/25'", "--dates"))
    assert cli.json("import", "export.csv", "--dates", "dmy", "--preview")["added"] == 2
    jobs, _ = imported(cli, *rows, "6/13/25,P-1,dead,")
    assert [job["day"] for job in jobs] == ["2025-02-03", "2025-04-05", "2025-06-13"]


def test_a_bad_row_is_named_and_a_bad_figure_costs_only_itself(cli):
    jobs, warnings = imported(
        cli,
        "WO,Date,Asset,Problem,Downtime,Cost",
        "1,2025-01-08,P-1,leak,2,10",
        "2,2025-02-30,P-1,noisy,2,10",
        "3,2025-03-08,P-1,dead,ages,10",
        "4,2025-04-08,P-1,slow,-2,ask Bo",
        "5,2205-04-08,P-1,hot,2,10",
    )
    assert [(job["work_order"], job["downtime_hours"], job["cost"]) for job in jobs] == [
        ("1", 2, 10),
        ("3", None, 10),
        ("4", None, None),
    ]
    assert all(words in warnings for words in ("row 3", "'2025-02-30'", "row 4", "'ask Bo'"))


@pytest.mark.parametrize(
    ("heading", "cell", "key", "value"),
    [
        ("Downtime (min)", "90", "downtime_hours", 1.5),
        ("Downtime", "1:30", "downtime_hours", 1.5),
        ("Downtime", "2 days", "downtime_hours", 48),
        ("Downtime", '"1,5"', "downtime_hours", 1.5),
        ("Back in service", "2025-01-08 09:30", "downtime_hours", 1.5),
        ("Downtime", "１．５", "downtime_hours", 1.5),
        ("Total cost", "1.2E+03", "cost", 1200),
        ("Labour Hrs", "0.25", "elapsed_hours", 0.25),
        ("Total cost", '"$1,250.50"', "cost", 1250.5),
        ("Total cost", '"1.250,50 €"', "cost", 1250.5),
        ("Parts cost,Labour cost", "10,32", "cost", 42),
        ("Parts cost,Total cost", "10,32", "cost", 32),
        ("Parts used", "2 x BELT-12; OIL (0.5)", "parts", {"BELT-12": 2, "OIL": 0.5}),
        ("Type", "Preventive", "outcome", "planned"),
        ("Type", "Un-planned", "outcome", "done"),
        ("Type", "Breakdown found on inspection", "outcome", "done"),
        ("Breakdown dur.,Unit", "45,MIN", "downtime_hours", 0.75),
        ("Failure Class,Cause Code", "PUMP,Seal worn", "stated_cause", "Seal worn"),
        ("Action", "No fault found with motor - contactor burnt", "outcome", "done"),
        ("Action", "Tested. No fault found.", "outcome", "no-fault-found"),
    ],
)
def test_a_figure_as_it_is_written(cli, heading, cell, key, value):
    [job], warnings = imported(
        cli, f"Date,Asset,Problem,{heading}", f"2025-01-08 08:00,P-1,leak,{cell}"
    )
    assert (job[key], warnings) == (value, "")


def test_a_job_with_a_row_for_each_part_is_one_job(cli):
    [job], warnings = imported(
        cli,
        "WO,Date,Asset,Problem,Part No,Qty,Cost,Downtime",
        "W7,2025-01-08,P-1,leak,SEAL,2,10,3",
        "W7,2025-01-08,P-1,leak,OIL,1,25,3",
    )
    assert (job["parts"], job["cost"], job["downtime_hours"]) == ({"SEAL": 2, "OIL": 1}, 35, 3)
    assert "W7" in warnings


def test_headings_that_are_not_known_can_be_explained(cli):
    options = "--column", "asset=Kone", "--column", "problem=Vika", "--column", "action=Korjaus"
    [job], _ = imported(cli, "Kone,Vika,Korjaus", "P-1,vuotaa,tiiviste", options=options)
    assert (job["asset"], job["complaint"], job["work"]) == ("P-1", "vuotaa", "tiiviste")


def test_a_workbook_with_its_assets_beside_its_jobs(cli):
    book = openpyxl.Workbook()
    for row in (
        ["Breakdown log"],
        [],
        ["Date", "Machine", "Problem", "Cause", "Downtime (h)"],
        [datetime(2025, 2, 3, 14), "G1", "dead", "Control fuse blown", 1.5],
        ["Total", None, None, None, 1.5],
    ):
        book.active.append(row)
    assets = book.create_sheet("Assets")
    for row in (["Asset", "Model", "Guide"], ["G1", "Genset", "standby-generator"]):
        assets.append(row)
    book.save("plant.xlsx")
    cli("import", "plant.xlsx")
    [job] = cli.json("history")
    assert (job["day"], job["causes"], job["downtime_hours"]) == ("2025-02-03", [["FUSE"]], 1.5)


@pytest.mark.parametrize(
    ("status", "tally"),
    [
        *((each, "added") for each in ("Closed", "COMP", "TECO CNF PRC", "REL CNF", "已完成")),
        *((each, "cancelled") for each in ("CAN", "Closed - Duplicate", "TECO DLFL", "CLSD NCMP")),
        *((each, "unfinished") for each in ("Not completed", "Closed, Incomplete", "REL PCNF")),
        *((each, "unfinished") for each in ("Reopened", "CRTD MANC", "nicht erledigt", "处理中")),
    ],
)
def test_only_a_finished_order_is_a_job(cli, status, tally):
    report = cli.json("import", export("WO,Asset,Status,Problem", f'W1,P-1,"{status}",leak'))
    assert (report[tally], report["added"], report["warnings"]) == (1, tally == "added", [])


def test_a_status_that_is_not_understood_is_named(cli):
    jobs, warnings = imported(cli, "WO,Asset,Status,Problem", "W1,P-1,Stage 4,leak")
    assert (len(jobs), "taken as finished: 'Stage 4' (1)" in warnings) == (1, True)


def test_a_subtotal_is_no_job_and_no_asset(cli):
    rows = "Press 1,leak,2", "Press 1 Total,,2", "Totaliser,stuck,1", "Total: 2 assets,,3"
    jobs, _ = imported(cli, "Machine,Problem,Downtime", *rows)
    assert {job["asset"] for job in jobs} == {"Press 1", "Totaliser"}


def test_dates_that_may_begin_with_the_year_are_asked_about(cli):
    rows = "Date,Asset,Problem", "24-12-20,P-1,leak", "25-03-14,P-1,noisy"
    assert "--dates ymd" in cli.refusal("import", export(*rows))
    jobs, _ = imported(cli, *rows, options=("--dates", "ymd"))
    assert [job["day"] for job in jobs] == ["2024-12-20", "2025-03-14"]


def test_a_downtime_from_dates_alone_is_an_estimate(cli):
    rows = "2025-03-03 14:00,a,2025-03-05", "2025-03-07,b,2025-03-07 15:00"
    jobs, _ = imported(cli, "Date,Problem,Back in service", *rows)
    found = [(job["downtime_hours"], job["downtime_is_estimate"]) for job in jobs]
    assert found == [(48, True), (None, False)]


def test_each_workers_hours_count_once(cli):
    rows = "W1,P-1,leak,Ana,2,SEAL", "W1,P-1,leak,Ana,2,OIL", "W1,P-1,leak,Ben,2,"
    [job], _ = imported(cli, "WO,Asset,Problem,Technician,Hours,Part No", *rows)
    assert job["elapsed_hours"] == 4
