"""A session's report: its timeline and its times."""

import re
from datetime import timedelta, timezone
from pathlib import Path

from pytest import approx

from tests.support.figures import FOUND, lesson, row


def report_tables(cli):
    cli("report", "last", "-o", "a.md")
    text = Path("a.md").read_text(encoding="utf-8")
    tables = {}
    for title, body in re.findall(r"## (.+)\n\n((?:\|.*\n)+)", text):
        head, _, *rows = (line[2:-2].split(" | ") for line in body.splitlines())
        tables[title] = [dict(zip(head, cells, strict=True)) for cells in rows]
    return text, tables


def test_the_reports_rows_add_up_to_its_total(cli, clock):
    def minutes(cells):
        return [int(cell.removesuffix(" min")) for cell in cells if cell]

    cli.run("start arresting-hook")
    clock.passes(30)
    assert cli.run("close last --outcome deferred")["unfinished_hours"] == 0.5
    clock.passes(days=2)
    cli.run("reopen last")
    clock.passes(10)
    cli.run("record last X8 ok", "record last X1 ok --time 9min", "correct last X1 --time 4min")
    cli.run("record last X2 ok --time 7min", "undo last --step X2")
    clock.passes(6)
    cli.run("close last --outcome escalated")
    _, tables = report_tables(cli)
    assert minutes(line["Taken"] for line in tables["Timeline"]) == [40, 4, 6]
    [times] = tables["Times"]
    assert minutes(list(times.values())[:-1]) == [44, 0, 0, 6, 50]
    assert row(cli)["elapsed_hours"] * 60 == approx(50)
    assert lesson(cli, "X8")["learned_check_hours"] * 60 == approx((3 * 30 + 40) / 4)


def test_a_report_is_in_one_stated_time_zone(cli, clock):
    clock.at = clock.at.astimezone(timezone(timedelta(hours=8)))
    cli.run("start arresting-hook --technician Li")
    clock.at = (clock.at + timedelta(minutes=20)).astimezone(timezone(timedelta(hours=-5)))
    cli.run("resume last --technician Wang", "record last X8 ok")
    text, tables = report_tables(cli)
    assert [(line["When"][-5:], line["By"], line["What"][:4]) for line in tables["Timeline"]] == [
        ("16:00", "Li", "Star"),
        ("16:20", "Wang", "Took"),
        ("16:20", "Wang", "Rule"),
    ]
    assert "All times of day are UTC+08:00" in text


def test_a_report_keeps_what_a_step_first_said(cli):
    cli.run(FOUND[0], "record last X8 ok --time 9min", "correct last 1 faulty --time 4min")
    assert "now Found, 4 min (first logged as Ruled out, 9 min)" in report_tables(cli)[0]


def test_every_note_is_whole_with_who_and_when(cli, clock):
    notes = [f"Remark {n} " + "goes on " * 40 + "to its end" for n in range(5)]
    cli.run("start arresting-hook --technician Li", f"record last X8 ok --note '{notes[0]}'")
    clock.passes(5)
    cli.run("resume last --technician Wang", f"note last '{notes[1]}'")
    cli.run(f"note last '{notes[2]}' --step X8", f"correct last X8 --time 3min --note '{notes[3]}'")
    cli.run(f"close last --outcome deferred --note '{notes[4]}'")
    lines = report_tables(cli)[1]["Timeline"]
    written = [next(line for line in lines if note in line["What"]) for note in notes]
    assert [(line["By"], line["When"][-5:]) for line in written] == [
        ("Li", "08:00"),
        *[("Wang", "08:05")] * 4,
    ]


def test_a_page_says_which_language_its_words_are_in(cli):
    cli.run("start arresting-hook")
    for asked, used in (("zh", "zh"), ("de", "en")):
        cli("report", "last", "-o", "a.html", "--lang", asked)
        assert f'<html lang="{used}">' in Path("a.html").read_text(encoding="utf-8")
