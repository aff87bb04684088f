"""What `stats` counts, and in what order."""

from pathlib import Path

from assistant.insights.overview import overview
from assistant.insights.simulated import fill_demo
from assistant.logbook import history
from assistant.logbook.history import Filter
from assistant.reports.overview import overview_report
from tests.support.figures import FOUND


def test_a_deferred_session_is_not_counted_as_closed(cli):
    for outcome in ("deferred", "no-fault-found", "escalated"):
        cli.run("start arresting-hook", f"close last --outcome {outcome}")
    cli.run("start arresting-hook")
    figures = cli.json("stats")
    assert figures["no_fault_found"] == {"count": 1, "sessions": 2, "rate": 0.5}
    assert (figures["sessions"], figures["open"], figures["with_cause"]) == (4, 1, 0)


def test_a_withdrawn_repair_used_no_parts(cli):
    cli.run(*FOUND, "repair last X8 --part WRONG", "undo last", "repair last X8 --part RIGHT")
    cli("export", "-o", "parts.csv", "--table", "parts")
    listed = Path("parts.csv").read_text(encoding="utf-8")
    assert ("RIGHT" in listed, "WRONG" in listed) == (True, False)
    assert [part["number"] for part in cli.json("stats")["parts"]] == ["RIGHT"]


def test_the_overview_puts_the_commonest_first_with_its_share(cli, clock):
    for event in ("X1", "X8", "X8", "X8"):
        cli.run(f"log-repair arresting-hook {event} --part P-{event},qty=2 --time 30min")
    for cause in ("Mice", "Damp", "DAMP"):
        cli.run("start arresting-hook", f"close last --outcome other-cause --note {cause}")
    figures = cli.json("stats")
    assert [(c["events"], c["share"]) for c in figures["causes"]] == [
        (["X8"], 0.75),
        (["X1"], 0.25),
    ]
    assert [tuple(part.values()) for part in figures["parts"]] == [("P-X8", 6, 3), ("P-X1", 2, 1)]
    assert [each["sessions"] for each in figures["missing_causes"]] == [2, 1]
    assert [(m["diagnose"]["sessions"], m["repair"]["sessions"]) for m in figures["trend"]] == [
        (0, 4)
    ]
    assert figures["repeats"] == []  # None of them names its asset.


def by_title(figures):
    return {section.title: section for section in overview_report(figures).sections}


def test_a_cause_outside_the_tree_has_one_row_however_it_was_worded(cli, logbook):
    for note in ("Wire chafed. Taped it.", "Chafed wires", "Wire cut"):
        cli.run("start arresting-hook", f"close last --outcome other-cause --note '{note}'")
    cli.run("start arresting-hook", "add-cause last 'The wire is chafed'")
    missing = by_title(overview(logbook, Filter()))["Not in the tree"]
    assert [row[:2] for row in missing.rows] == [["Chafed wires", "3"], ["Wire cut", "1"]]
    assert [history.count(logbook, link) for link in missing.links] == [3, 1]


def test_each_row_of_the_overview_leads_to_the_sessions_that_it_counts(hook, logbook):
    fill_demo(logbook, [hook])
    figures = overview(logbook, Filter())
    titles = "Causes", "Trend", "Parts", "Not in the tree", "Repeat faults"
    causes, trend, parts, missing, repeats = map(by_title(figures).get, titles)

    def behind(section):
        assert section.rows
        return [history.count(logbook, link) for link in section.links]

    assert behind(causes) == [cause.count for cause in figures.causes]
    assert behind(parts) == [part.sessions for part in figures.parts]
    assert behind(missing) == [cause.sessions for cause in figures.missing_causes]
    assert behind(repeats) == [repeat.sessions for repeat in figures.repeats]
    days = [summary.row.day for summary in history.sessions(logbook, Filter())]
    assert behind(trend) == [sum(day.startswith(row[0]) for day in days) for row in trend.rows]
    narrowed = Filter(since="2026/2/10").in_month("2026-02")
    assert (narrowed.since, narrowed.until) == ("2026-02-10", "2026-02-28")
