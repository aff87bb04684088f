"""Learning from a maintenance system's export."""

from datetime import date
from pathlib import Path

import pytest
from pytest import approx

import assistant
from assistant.formats.table.days import days_in

COMPRESSOR = Path(__file__).parents[1] / "samples" / "charts" / "compressor.csv"
TREE = """top = "T"
[gates]
T = { type = "or", inputs = ["1.2", "12", "G"] }
G = { type = "and", inputs = ["L", "R"] }
[events]
"1.2" = { label = { en = "Seal leaks", zh = "密封泄漏" }, probability = 0.01, codes = ["F07"] }
"12" = { label = "Fuse blown", probability = 0.01 }
L = { label = "Pump dead", probability = 0.1 }
R = { label = "Pump dead", probability = 0.1 }
"""


def learned(cli, export, *options, tree="pump.toml"):
    Path("pump.toml").write_text(TREE, encoding="utf-8")
    Path("jobs.csv").write_text(export, encoding="utf-8")
    return cli.json("learn", tree, "--from", "jobs.csv", *options)


def faults(result):
    return {lesson["check"]: lesson["faulty"] for lesson in result["checks"] if lesson["faulty"]}


def test_causes_match_by_id_code_or_label_and_never_by_a_guess(cli):
    causes = ["1.2", "f7", "SEAL  LEAKS.", "密封泄漏", "F07 - Seal leaks", "12", "L + R"]
    causes += ["Pump dead", "fuses blew", "Fuses blew", "n/a", ""]
    result = learned(cli, "Job,Root cause\n" + "".join(f"12,{cause}\n" for cause in causes))
    assert faults(result) == {"1.2": 5, "12": 1, "L": 1, "R": 1}
    orders = result["work_orders"]
    assert (orders["total"], orders["matched"], orders["blank"]) == (12, 7, 2)
    assert [tuple(each.values()) for each in orders["unmatched"]] == [
        ("fuses blew", 2, "12"),
        ("Pump dead", 1, "L"),
    ]
    assert "fuses blew" in cli("learn", "pump.toml", "--from", "jobs.csv").out


def test_the_cause_column_is_found_by_what_it_holds_or_is_named(cli):
    export = "Report of jobs\n\nNr,Befund,Alt\n12,Seal leaks,Fuse blown\n12,Seal leaks,\n"
    assert faults(learned(cli, export)) == {"1.2": 2}
    assert faults(learned(cli, export, "--column", "cause=Alt")) == {"12": 1}
    Path("jobs.csv").write_text("Nr,Text\n12,oiled it\n")
    refusal = cli.refusal("learn", "pump.toml", "--from", "jobs.csv")
    assert "'Nr', 'Text'" in refusal and "--column cause=" in refusal


def test_a_column_may_be_named_for_either_file_but_must_be_in_one(cli):
    Path("odd.csv").write_text("Was,Woran\nLaut,Lager\n,Luft\n")
    given = ["--column", "symptom=Was", "--column", "cause=Woran", "--column"]
    export = "Nr,Befund\n1,Luft\n"
    assert faults(learned(cli, export, *given, "cause=Befund", tree="odd.csv")) == {"Luft": 1}
    assert "'Befnud'" in cli.refusal(
        "learn", "odd.csv", "--from", "jobs.csv", *given, "cause=Befnud"
    )


def test_counts_and_dates(cli):
    export = "Date,Cause,Count\n31/03/2025,Fuse blown,40\n02/04/2025,Seal leaks,3\n"
    assert faults(learned(cli, export)) == {"12": 40, "1.2": 3}
    assert faults(learned(cli, export, "--since", "2025-04-01")) == {"1.2": 3}
    other = export.replace("Date", "Reported").replace("Count", "Qty") + "Total,,43\n"
    result = learned(cli, other, "--since", "2025-04-01")
    assert (faults(result), result["work_orders"]["total"]) == ({"1.2": 1}, 1)
    assert "--column count=" in cli("learn", "pump.toml", "--from", "jobs.csv").err


def test_day_and_month_are_never_guessed():
    april = date(2025, 4, 2)
    assert days_in(["04/02/2025", "04/13/2025 9:00", "soon"])[::2] == [april, None]
    assert days_in(["2.4.2025", "2025年4月2日"]) == [april, april]
    with pytest.raises(ValueError, match="either the day or the month"):
        days_in(["04/02/2025"])


def test_work_orders_and_the_logbook_add_up(cli):
    """A work order teaches what a session with the same cause and a verified repair does."""

    def probabilities(*options):
        checks = cli.json("learn", COMPRESSOR, *options)["checks"]
        return [lesson["learned_probability"] for lesson in checks]

    Path("both.csv").write_text("Cause\nPump seized\nBelt slipping\n")
    Path("one.csv").write_text("Cause\nPump seized\n")
    expected = probabilities("--from", "both.csv")
    cli("start", COMPRESSOR, "--faulty", "Belt slipping")
    cli("repair", "last", "Belt slipping")
    cli("verify", "last", "fixed")
    assert probabilities("--from", "one.csv") == approx(expected, rel=1e-3)
    assert cli.json("learn", COMPRESSOR, "--from", "one.csv")["explained_sessions"] == 1


def test_the_learned_chart_puts_the_usual_cause_first(cli):
    Path("jobs.csv").write_text("Cause\n" + "Pump seized\n" * 3 + "Pressure switch stuck open\n")
    assert "being read" in cli.refusal("learn", COMPRESSOR, "--from", "jobs.csv", "-o", "jobs.csv")
    cli("learn", COMPRESSOR, "--from", "jobs.csv", "-o", "learned.toml")
    state = cli.json("start", "learned.toml", "--symptom", "E01")
    assert [each["check"].split()[1] for each in state["ranking"]] == ["seized", "switch", "fuse"]
    tree = assistant.load("learned.toml")
    assert all(event.estimated == ("probability",) for event in tree.events.values())


def test_cancelled_jobs_and_jobs_on_several_rows(cli):
    rows = ["7,Closed,Fuse blown"] * 3 + ["7,Closed,Seal leaks", "8,CANCELLED,Seal leaks"]
    export = "\n".join(["WO No.,Status,Cause", *rows, ",Closed,Fuse blown", ",Closed,Fuse blown"])
    assert faults(learned(cli, export)) == {"12": 5, "1.2": 1}
    warnings = cli("learn", "pump.toml", "--from", "jobs.csv").err
    assert "row 6: a job that was cancelled" in warnings and "--column id=" in warnings
    assert faults(learned(cli, export, "--column", "id=WO No.")) == {"12": 3, "1.2": 1}
