import csv
import json
from datetime import UTC, datetime
from functools import partial
from html.parser import HTMLParser
from pathlib import Path

import pytest
from markdown_it import MarkdownIt
from openpyxl import load_workbook
from pytest import approx

from assistant.reports import export
from assistant.session import rules
from assistant.session.entries import Stamp
from assistant.session.fields import Part, Timing
from tests.support.trees import AWKWARD


@pytest.fixture
def five_sessions(hook, logbook):
    """Hours to diagnose: 1, 2 and 3. Two of three repairs work the first time."""

    def session(day, asset, author, *steps):
        stamp = Stamp(author, datetime(2026, day // 100, day % 100, 12, tzinfo=UTC))
        current = rules.start(hook, stamp, asset=asset)
        for action, *arguments in steps:
            current = action(current, stamp, *arguments)
        logbook.save(None, current)

    def found(check, hours):
        return rules.record, check, "faulty", Timing(hours, "typed")

    def replaced(check):
        parts = [Part(number=f"PN_{check}", quantity=2)]
        return partial(rules.repair, parts=parts), check, Timing(0.5, "typed")

    fixed, failing = ((rules.verify, v, Timing(0, "assumed")) for v in ("fixed", "still-failing"))
    session(105, "552", "Li", found("X8", 1), replaced("X8"), fixed)
    session(
        120,
        "552",
        "Wang",
        found("X8", 1),
        replaced("X8"),
        failing,
        found("X1", 1),
        replaced("X1"),
        fixed,
    )
    session(203, "553", "Li", found("X1", 3), replaced("X1"), fixed)
    session(
        210,
        "554",
        "Li",
        (partial(rules.close, note='接头松动 100% "ok" (a*b)'), "no-fault-found"),
    )
    session(211, "", "Wang", (partial(rules.close, note="Chafed wire"), "other-cause"))


@pytest.mark.parametrize(
    ("arguments", "days"),
    [
        ([], "02-11 02-10 02-03 01-20 01-05"),
        (["--asset", "552"], "01-20 01-05"),
        (["--technician", "wang"], "02-11 01-20"),
        (["--outcome", "no-fault-found"], "02-10"),
        (["--cause", "x1"], "02-03 01-20"),
        (["--tree", "dc-power"], ""),
        (["--since", "2026-01-20", "--until", "2026/2/3"], "02-03 01-20"),
        (["--search", "松动"], "02-10"),
        (["--search", "作动筒"], "02-03 01-20"),
        (["--search", "COMPUTER jammed"], "01-20"),
        (["--search", "pn_x8"], "01-20 01-05"),
        (["--search", "%"], "02-10"),
        (["--search", '"ok" (a*'], "02-10"),
        (["--search", "' or 1=1 --"], ""),
        (["--limit", "2", "--offset", "1"], "02-10 02-03"),
    ],
)
def test_history_filters(cli, five_sessions, arguments, days):
    assert [row["day"][5:] for row in cli.json("history", *arguments)] == days.split()


def test_bad_filters(cli):
    assert "not a date" in cli.refusal("history", "--since", "01/02/2026")
    assert "not a date" in cli.refusal("stats", "--until", "2026-02-30")
    assert "is after" in cli.refusal("history", "--since", "2026-02-02", "--until", "2026-01-01")
    assert "Did you mean 'fixed'" in cli.refusal("export", "-o", "a.csv", "--outcome", "fxed")
    assert not list(Path().iterdir())


def test_the_overview(cli, five_sessions):
    figures = cli.json("stats")
    assert figures["diagnose"] == {"sessions": 3, "median_hours": 2, "p90_hours": approx(2.8)}
    assert figures["repair"]["median_hours"] == 0.5
    assert figures["first_time_fix"] == {"count": 2, "sessions": 3, "rate": approx(2 / 3)}
    assert figures["no_fault_found"] == {"count": 1, "sessions": 5, "rate": 0.2}
    assert [(m["month"], m["diagnose"]["median_hours"]) for m in figures["trend"]] == [
        ("2026-01", 1.5),
        ("2026-02", 3),
    ]
    assert [(c["events"], c["count"], c["cumulative"]) for c in figures["causes"]] == [
        (["X1"], 2, 0.5),
        (["X8"], 2, 1),
    ]
    assert figures["parts"][0] == {"number": "PN_X1", "quantity": 4, "sessions": 2}
    assert [m["cause"] for m in figures["missing_causes"]] == ["Chafed wire"]
    assert [(r["asset"], r["event"], r["sessions"]) for r in figures["repeats"]] == [
        ("552", "X8", 2)
    ]
    assert "67% 2 of 3 verified sessions" in " ".join(cli("stats").out.split())
    assert "No session matches" in cli("stats", "--asset", "nobody").out


NOTE = "<img src=x onerror=a()> [a](b) | *泵* `x`\n# no\x1b[2J"


@pytest.fixture
def awkward_session(cli):
    cli("start", AWKWARD, "--asset", "=2+3", "--technician", "@me")
    cli("record", "last", "1.1 [red]", "ok", "--note", NOTE)
    cli("record", "last", "=1+1", "faulty", "--note", "#N/A")
    cli("repair", "last", "=1+1", "--part", "+SUM(A1),on=<b>")
    cli("verify", "last", "fixed")


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize("name", ["report.html", "report.md"])
def test_a_report_holds_the_session_as_text(cli, awkward_session, name):
    cli("report", "last", "-o", name)
    source = Path(name).read_text(encoding="utf-8")
    page = Page(source if name.endswith("html") else MarkdownIt().enable("table").render(source))
    assert not page.tags & {"script", "img", "b", "a", "em", "code", "link"}
    for text in (
        "<b>no</b> pressure &",
        "<img src=x onerror=a()> [a](b) | *泵* `x`",
        "+SUM(A1), on <b>",
        "Timeline",
        "Sign-off",
        "Working time",
    ):
        assert text in page.text
    assert "\x1b" not in source


def test_exports_hold_no_formulas(cli, awkward_session):
    for name in ("log.csv", "log.xlsx", "log.json"):
        cli("export", "-o", name)
    tables = {}
    for path in Path().glob("log*.csv"):
        assert path.read_bytes().startswith(b"\xef\xbb\xbf")
        with path.open(encoding="utf-8-sig", newline="") as file:
            tables[path.stem] = list(csv.DictReader(file))
    assert {name: len(rows) for name, rows in tables.items()} == {
        "log": 1,
        "log-checks": 2,
        "log-repairs": 1,
        "log-parts": 1,
    }
    assert not [
        cell
        for rows in tables.values()
        for row in rows
        for cell in row.values()
        if cell[:1] in list("=+-@")
    ]
    assert (tables["log"][0]["asset"], "泵" in tables["log-checks"][0]["note"]) == ("'=2+3", True)
    cells = [cell for sheet in load_workbook("log.xlsx") for row in sheet.rows for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n", "b", "d"}
    assert {"=2+3", "#N/A", "+SUM(A1)"} <= {cell.value for cell in cells}
    document = json.loads(Path("log.json").read_text(encoding="utf-8"))
    assert (document["sessions"][0]["cause"], document["checks"][0]["note"]) == (["=1+1"], NOTE)


def test_an_export_pages_through_every_session(cli, five_sessions, monkeypatch):
    monkeypatch.setattr("assistant.logbook.tables._PAGE", 2)
    cli("export", "-o", "log.json", "--technician", "Li")
    document = json.loads(Path("log.json").read_text(encoding="utf-8"))
    assert [row["day"] for row in document["sessions"]] == [
        "2026-01-05",
        "2026-02-03",
        "2026-02-10",
    ]
    assert [row["check"] for row in document["checks"]] == ["X8", "X1"]


def test_an_export_replaces_no_file_that_was_not_named(cli, five_sessions):
    cli("export", "-o", "log.csv")
    assert "5 sessions" in cli("export", "-o", "log.csv").out
    Path("log-parts.csv").write_text("my own list")
    assert "another kind of file" in cli.refusal("export", "-o", "log.csv")
    assert Path("log-parts.csv").read_text() == "my own list"


def test_a_mistyped_tree_is_not_taken_for_an_empty_logbook(cli, five_sessions):
    assert "Did you mean 'arresting-hook'" in cli("stats", "--tree", "aresting-hook").err
    assert len(cli.json("history", "--tree", "trees/arresting-hook.toml")) == 5


def test_a_failed_write_leaves_the_old_file(cli, five_sessions, monkeypatch):
    assert "does not exist" in cli.refusal("report", "last", "-o", "nowhere/a.html")
    assert ".html" in cli.refusal("report", "last", "-o", "a.pdf")
    Path("log.csv").write_text("old")

    def full_disk(logbook, table, chosen):
        yield {"session": "1"}
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(export, "records", full_disk)
    assert "No space left" in cli.refusal("export", "-o", "log.csv")
    assert Path("log.csv").read_text() == "old"
    assert {path.name for path in Path().iterdir()} == {"log.csv", "logbook.db"}


def test_a_workbook_holds_what_the_json_does(cli, five_sessions, monkeypatch):
    monkeypatch.setattr("assistant.support.spreadsheets.MAX_SHEET_ROWS", 3)
    cli("export", "-o", "log.xlsx")
    cli("export", "-o", "log.json")
    rows = json.loads(Path("log.json").read_text(encoding="utf-8"))["sessions"]
    workbook = load_workbook("log.xlsx")
    assert workbook.sheetnames[:5] == ["sessions", "sessions 2", "sessions 3", "checks", "checks 2"]
    assert "checks 3" not in workbook.sheetnames
    written = []
    for sheet in workbook.worksheets[:3]:
        headings, *values = sheet.values
        assert (list(headings), sheet.freeze_panes) == (list(rows[0]), "A2")
        written += (dict(zip(headings, row, strict=True)) for row in values)
    for cells, row in zip(written, rows, strict=True):
        assert cells["started_at"] == datetime.fromisoformat(row["started_at"][:19])
        assert cells["day"] == datetime.fromisoformat(row["day"])
        assert cells["first_time_fix"] is row["first_time_fix"]
        for column in ("session", "asset", "checks", "repair_hours", "notes"):
            assert cells[column] == (None if row[column] == "" else row[column])
