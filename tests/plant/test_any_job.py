from base64 import b64encode
from pathlib import Path

import pytest
from pytest import approx

import assistant
from tests.support.plant import by, figures_of, with_assets

CHILLER_JOB = (
    "start --asset CH-01 --complaint 'not cooling'",
    "add-cause last 'Condenser blocked'",
    "repair last 'Condenser blocked' --part CLEANER,qty=0.5,cost=12",
    "verify last fixed",
)


def test_a_job_with_no_tree_is_timed_handed_over_and_priced(cli, clock):
    assert cli.run(CHILLER_JOB[0])["next_step"] is None
    clock.passes(30)
    cli.run("note last 'both fans run'", "wait last 'coil cleaner'")
    assert "Deferred (coil cleaner)" in cli("asset", "CH-01").out
    clock.passes(hours=5)
    handover = cli("resume", "last", "--technician", "Bo").out
    assert all(words in handover for words in ("both fans run", "not cooling", "coil cleaner"))
    clock.passes(30)
    job = cli.run(*CHILLER_JOB[1:])
    assert (job["outcome"], job["causes"], job["cost"]) == ("fixed", [["Condenser blocked"]], 6)
    assert (job["elapsed_hours"], job["downtime_hours"], job["downtime_is_estimate"]) == (
        1,
        6,
        True,
    )
    assert job["waits"] == [{"what": "coil cleaner", "hours": 5}]
    figures = cli.json("stats")
    assert figures["waits"] == [{"waited_for": "coil cleaner", "sessions": 1, "hours": 5}]
    assert figures["parts"] == [{"number": "CLEANER", "quantity": 0.5, "sessions": 1}]
    assert "≈6 h" in cli("stats").out


def test_its_causes_begin_the_models_chart(cli):
    with_assets(cli)
    cli("asset", "CH-02", "--model", "Water chiller")
    cli.run(*CHILLER_JOB)
    [found] = cli.run("start --asset CH-02")["found_before"]
    assert (found["tree"], found["label"]) == ("water-chiller", "Condenser blocked")
    assert cli.run("start --asset FL-01")["found_before"] == []
    cli("suggestions", "--accept", found["id"])
    chart = assistant.load("water-chiller")
    assert [chart.label_of(name) for name in chart.symptoms] == ["Not cooling"]
    job = cli.run("start --asset CH-02 --complaint 'Not cooling'")
    assert (job["tree"], job["next"]) == ("water-chiller", "Condenser blocked")
    assert (job["unlisted"], chart.unlisted_is_estimate) == (approx(0.5), True)
    [cause] = cli.json("stats", "--tree", "water-chiller")["causes"]
    assert (cause["count"], cli.json("stats")["missing_causes"]) == (1, [])


def test_a_finished_job_has_the_day_on_which_it_failed(cli, clock):
    with_assets(cli)
    job = cli.run(
        "log-job --asset AC-01 --cause 'oil cooler fouled' --complaint 'tripped again' "
        "--work washed --part OIL-46,qty=5.5,cost=12 --time 40min --at '15-Jan-26 08:00' "
        "--downtime 3h"
    )
    assert (job["tree"], job["causes"]) == ("compressor", [["Oil cooler fouled"]])
    assert (job["cost"], job["failed_at_is_estimate"]) == (66, False)
    [row] = cli.json("history", "--since", "2026-01-15", "--until", "2026-01-15")
    assert (row["complaint"], row["imported"]) == ("tripped again", False)
    assert row["elapsed_hours"] == approx(2 / 3)
    assert cli.json("suggestions") == []


def test_a_moment_that_nobody_gave_is_not_shown_as_a_fact(cli, clock):
    said = cli("log-job", "--asset", "P", "--cause", "Leak", "--downtime", "2 h").out
    job = cli.json("status", "last")
    assert "Went down" not in said
    assert (job["failed_at"], job["failed_at_is_estimate"]) == ("2026-03-02T06:00:00+00:00", True)


def test_log_repair_takes_the_moment_and_the_downtime_too(cli, clock):
    cli.run("log-repair arresting-hook X1 --asset 552 --at 2025-07-01 --downtime '2 days'")
    assert figures_of(cli, "552", "--until", "2025-07-01")["downtime_hours"] == 48


@pytest.mark.parametrize(
    ("more", "said"),
    [
        ([], "Say what the cause was"),
        (["--cause", "x", "--outcome", "no-fault-found"], "has no cause"),
        (["--cause", "x", "--at", "2026-03-09"], "has not come yet"),
        (["--cause", "x", "--at", "03/02/2025"], "either the day or the month"),
        (["--cause", "x", "--at", "1 h ago", "--downtime", "30 h"], "not come back yet"),
        (["--cause", "x", "--part", "P,cost=-1"], "negative"),
        (["--cause", "x", "--part", "P,qty=0"], "quantity"),
    ],
)
def test_a_job_that_is_refused_leaves_nothing(cli, clock, more, said):
    assert said in cli.refusal("log-job", "--asset", "P", *more)
    assert cli.json("history") == cli.json("assets") == []


def test_what_was_forgotten_is_added_without_reopening(cli, clock):
    cli.run("log-repair arresting-hook X1 --asset 552 --part A,cost=10")
    clock.passes(days=40)
    job = cli.run(
        "add-part last OIL,qty=1/2,cost=8",
        "add-cause last 'Chafed wire'",
        "amend last --cost 100 --at '2026-03-02 06:00' --back '2026-03-02 08:30'",
    )
    assert (job["outcome"], job["causes"]) == ("fixed", [["X1"], ["Chafed wire"]])
    assert (job["cost"], job["downtime_hours"], job["downtime_is_estimate"]) == (114, 2.5, False)
    figures = cli.json("stats", "--until", "2026-03-02")
    assert (figures["first_time_fix"]["rate"], figures["breakdowns"]["cost"]) == (1, 114)
    assert by("number", figures["parts"])["OIL"]["quantity"] == 0.5
    assert cli.run("undo last")["cost"] == 14
    assert "before it went down" in cli.refusal("amend", "last", "--back", "2026-01-01")


def test_a_withdrawn_job_counts_nowhere_until_it_is_brought_back(cli):
    session = cli.run(*CHILLER_JOB)["session"]
    before = cli.json("history")
    cli("withdraw", session)
    assert cli.json("history") == cli.json("suggestions") == cli.json("stats")["assets"] == []
    cli("redo", session)
    assert [row["causes"] for row in cli.json("history")] == [row["causes"] for row in before]


def test_a_document_comes_back_whole_from_the_report(cli):
    Path("图纸 1.pdf").write_bytes(drawing := b"%PDF-1.4\n\0\xff" * 50)
    job = cli.run(CHILLER_JOB[0], "note last drawing --attach '图纸 1.pdf'")
    cli("report", "last", "-o", "job.html")
    assert job["documents"] == ["图纸 1.pdf"]
    assert b64encode(drawing) in Path("job.html").read_bytes()
    Path("big.pdf").write_bytes(b"x" * 5_000_001)
    assert "over 5 MB" in cli.refusal("note", "last", "manual", "--attach", "big.pdf")


def test_a_complaint_that_a_chart_has_in_other_words_makes_no_second_symptom(cli):
    with_assets(cli)
    cli.run("log-job --asset AC-01 --complaint 'E04 again' --cause 'Fan duct collapsed'")
    cli("suggestions", "--accept", cli.json("suggestions")[0]["id"])
    chart = assistant.load("compressor")
    assert len(chart.symptoms) == 8
    assert "Fan duct collapsed" in chart.inputs["High discharge temperature"]
