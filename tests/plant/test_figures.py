"""The manager's figures, against known answers and a plain reckoning."""

from collections import defaultdict
from datetime import datetime, timedelta
from pathlib import Path
from random import Random
from statistics import mean

import openpyxl
import pytest
from pytest import approx

from assistant.insights.overview import overview
from assistant.logbook import history
from assistant.logbook.history import Filter
from assistant.reports.overview import overview_report
from tests.support.plant import by, export, figures_of, with_work_orders


def test_three_failures_in_july(cli):
    for day, hours in ((11, 1), (1, 3), (31, 5)):
        cli.run(f"log-job --asset P --cause Leak --at '2025-07-{day:02} 08:00' --downtime {hours}h")
    cli("import", export("Date,Asset,Type,Problem,Downtime,Cost", "2025-07-20,P,PM,service,8,50"))
    figures = figures_of(cli, "P")
    assert [figures[f"{key}_hours"] for key in ("downtime", "mttr", "mtbf")] == [9, 3, 358]
    assert (figures["jobs"], figures["failures"], figures["cost"]) == (4, 3, None)


def reckoned(jobs):
    """Of (asset, failed, hours down or None, cost or None)."""
    runs, back = [], {}
    for asset, failed, hours, _ in sorted(jobs, key=lambda job: job[1]):
        if asset in back and failed > back[asset]:
            runs.append((failed - back[asset]) / timedelta(hours=1))
        back[asset] = max(back.get(asset, failed), failed + timedelta(hours=hours or 0))
    hours, costs = ([job[n] for job in jobs if job[n] is not None] for n in (2, 3))
    return {
        "failures": len(jobs),
        "downtime_hours": sum(hours) if hours else None,
        "mttr_hours": mean(hours) if hours else None,
        "mtbf_hours": mean(runs) if runs else None,
        "cost": sum(costs) if costs else None,
    }


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("options", [(), ("--since", "2025-01-15"), ("--search", "leak")])
def test_every_breakdown_of_a_random_plant(cli, seed, options):
    draw, rows, wanted = Random(seed), [], defaultdict(list)
    for number in range(80):
        asset, kind = draw.randrange(7), draw.choice(["Breakdown"] * 5 + ["PM"])
        failed = datetime(2025, 1, 1) + timedelta(hours=6 * draw.randrange(160))
        hours, cost = draw.choice([None, 0, 1.5, 40, 200]), draw.choice([None, 0, 12.5, 300])
        words = draw.choice(["leak", "noisy"])
        groups = {"asset": f"P-{asset}", "model": f"M{asset % 3}", "location": f"L{asset % 2}"}
        cells = f"W{number}", failed, *groups.values(), kind, words, hours, cost
        rows.append(",".join("" if cell is None else str(cell) for cell in cells))
        is_chosen = {"2025-01-15": str(failed) >= "2025-01-15", "leak": words == "leak"}
        if kind != "PM" and (not options or is_chosen[options[1]]):
            for group in (*groups.items(), "all"):
                wanted[group].append((asset, failed, hours, cost))
    cli("import", export("WO,Date,Asset,Model,Location,Type,Problem,Downtime,Cost", *rows))
    figures = cli.json("stats", *options)
    for group, jobs in wanted.items():
        row = figures["breakdowns"]
        if group != "all":
            row = by(group[0], figures[f"{group[0]}s"])[group[1]]
        assert {key: row[key] for key in reckoned(jobs)} == approx(reckoned(jobs)), group
    down = [row["downtime_hours"] or 0 for row in figures["assets"]]
    assert down == sorted(down, reverse=True)
    assert sum(month["failures"] for month in figures["months"]) == len(wanted["all"])


def test_causes_share_their_jobs_downtime_and_a_tree_is_told_what_it_lacked(cli):
    cli.run(
        "log-job --tree arresting-hook --asset 1 --cause X1 --downtime 6h --part A,cost=100",
        "add-cause last 'Chafed wire'",
        "log-job --tree arresting-hook --asset 1 --cause X1 --downtime 1h",
        "log-job --tree arresting-hook --asset 2 --cause X8 --downtime 5h",
    )
    figures = cli.json("stats")
    down = [(each["events"], each["downtime_hours"]) for each in figures["causes_by_downtime"]]
    assert down == [(["X8"], 5), (["X1"], 4), (["Chafed wire"], 3)]
    assert [each["cost"] for each in figures["causes_by_cost"]] == [50, 50]
    assert [tuple(each.values())[:3] for each in figures["lacks"]] == [("arresting-hook", 3, 1)]


def test_every_row_leads_to_its_jobs(cli, logbook):
    with_work_orders(cli)
    cli.run("start --asset CH-01", "add-cause last Leak", "add-part last SEAL", "wait last motor")
    chosen = Filter(since="2025-03-01")
    sections = {s.title: s for s in overview_report(overview(logbook, chosen), chosen).sections}
    for section in sections.values():
        assert len(section.links) == len(section.rows), section.title
        assert all(history.count(logbook, link) for link in section.links), section.title
    for title, column in (("Causes", "Count"), ("Waits", "Sessions"), ("Parts", "Sessions")):
        place = [each.heading for each in sections[title].columns].index(column)
        counts = [str(history.count(logbook, link)) for link in sections[title].links]
        assert counts == [row[place] for row in sections[title].rows] != []


def rows_of(sheet):
    headings, *rows = sheet.iter_rows(values_only=True)
    return [dict(zip(headings, row, strict=True)) for row in rows]


def test_the_overview_is_saved_as_a_page_and_as_a_workbook_of_numbers(cli):
    with_work_orders(cli)
    cli("asset", "AC-02", "--location", "=1+1 <b>")
    for name in ("overview.html", "overview.xlsx"):
        cli("stats", "-o", name)
    page = Path("overview.html").read_text(encoding="utf-8")
    assert ("56 h" in page, "<svg" in page, "1 <b>" in page) == (True, True, False)
    book = openpyxl.load_workbook("overview.xlsx")
    worst = rows_of(book["Assets"])[0]
    assert (worst["Asset"], worst["Downtime (hours)"], worst["Cost"]) == ("AC-02", 56, 1825)
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= set("nsd")


def test_an_export_has_a_sheet_for_people(cli):
    with_work_orders(cli)
    cli("export", "-o", "jobs.xlsx")
    job = by("Work order", rows_of(openpyxl.load_workbook("jobs.xlsx")["Jobs"]))["WO-500"]
    assert [job[key] for key in ("Complaint", "Cause", "Action", "Downtime, hours", "Cost")] == [
        *("comp tripped hi temp", "Oil cooler fouled", "cleaned oil cooler, was full of dust"),
        *(2, 95),
    ]
    assert (job["Date"], job["Location"]) == (datetime(2025, 1, 8), "Paint shop")
    assert job["Came back"] is None, "the export has no time of day"


@pytest.mark.parametrize(
    ("words", "count"), [("fl-0", 2), ("e4", 5), ("squeal", 4), ("paint complaint", 4), ("E40", 0)]
)
def test_history_finds_part_of_a_name_a_code_and_a_complaints_words(cli, words, count):
    with_work_orders(cli)
    cli("start", "compressor", "--symptom", "High discharge temperature")
    assert len(cli.json("history", "--search", words)) == count


def test_after_a_handover_each_technician_has_their_own_hours(cli, clock):
    cli.run("start arresting-hook --technician Ana", "record last X8 faulty --time 45min")
    cli.run("repair last X8 --time 15min --technician Ben", "verify last fixed --time 15min")
    rows = cli.json("stats")["technicians"]
    assert [(each["technician"], each["sessions"], each["working_hours"]) for each in rows] == [
        ("Ben", 1, 0.5),
        ("Ana", 0, 0.75),
    ]


def test_a_job_that_was_a_mistake_or_was_keyed_in_at_once_tells_of_no_downtime(cli, clock):
    cli.run("start dc-power --asset P")
    clock.passes(hours=2)
    cli.run("close last --outcome abandoned", "log-repair arresting-hook X1 --asset P")
    figures = figures_of(cli, "P")
    assert (figures["jobs"], figures["failures"], figures["mttr_hours"]) == (2, 1, None)
    assert "less 1 abandoned" in " ".join(cli("stats").out.split())
