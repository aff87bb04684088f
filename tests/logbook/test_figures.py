"""What `status`, `history`, `stats`, `learn` and the report say after awkward sessions."""

import re
import shutil
from datetime import timedelta, timezone
from pathlib import Path

import pytest
from pytest import approx

from assistant.insights.simulated import simulated_sessions
from tests.support.sessions import contents

FOUND = "start arresting-hook --asset 552", "record last X8 faulty"
FIXED = *FOUND, "repair last X8", "verify last fixed"


def row(cli, db="logbook.db"):
    """The last session in `history`, which must agree with `status`."""
    state = cli.json("status", "last", "--db", db)
    [found] = [r for r in cli.json("history", "--db", db) if r["session"] == state["session"]]
    for key in ("status", "outcome", "cause", "causes", "fixed_by", "flagged", "elapsed_hours"):
        assert found[key] == state[key]
    return found


def lesson(cli, check, tree="arresting-hook", *options):
    [found] = [c for c in cli.json("learn", tree, *options)["checks"] if c["check"] == check]
    return found


def forked(cli, clock, shared, ours, theirs, *, ours_first=True):
    cli.run(*shared)
    shutil.copy("logbook.db", "b.db")
    for db, lines in [("logbook.db", ours), ("b.db", theirs)][:: 1 if ours_first else -1]:
        clock.passes(1)
        cli.run(*lines, db=db)
    exchange(cli, clock)


def exchange(cli, clock):
    clock.passes(1)
    cli("merge", "b.db")
    cli("merge", "logbook.db", "--db", "b.db")
    assert contents("logbook.db") == contents("b.db")


@pytest.mark.parametrize("ours_first", [True, False])
@pytest.mark.parametrize("shared", [2, 3])
def test_a_fix_that_another_laptop_disputes_is_no_fix(cli, clock, ours_first, shared):
    failing = *FIXED[shared:-1], "verify last still-failing"
    forked(cli, clock, FIXED[:shared], FIXED[shared:], failing, ours_first=ours_first)
    found = row(cli)
    assert (found["outcome"], found["flagged"], found["first_time_fix"]) == (None, True, False)
    cli.run("repair last X1", "verify last fixed")
    assert (row(cli)["outcome"], row(cli)["fixed_by"]) == ("fixed", ["X1"])


def test_withdrawing_the_other_verdict_settles_the_dispute(cli, clock):
    forked(cli, clock, FIXED[:3], FIXED[3:], ["verify last still-failing"])
    assert [s["state"] for s in cli.json("status", "last")["steps"][2:]] == ["conflict", "standing"]
    cli.run("undo last --step 4")
    assert (row(cli)["outcome"], row(cli)["first_time_fix"]) == ("fixed", True)


@pytest.mark.parametrize("ours_first", [True, False])
def test_a_fix_outweighs_another_laptops_deferral(cli, clock, ours_first):
    forked(cli, clock, FOUND, FIXED[2:], ["close last --outcome deferred"], ours_first=ours_first)
    assert row(cli)["outcome"] == "fixed"


def test_work_after_another_laptops_close_leaves_the_session_open(cli, clock):
    forked(cli, clock, FOUND[:1], ["close last --outcome no-fault-found"], FOUND[1:])
    assert (row(cli)["status"], cli.json("stats")["no_fault_found"]["count"]) == ("cause_found", 0)


def test_a_pause_elsewhere_does_not_stop_the_timer_of_a_later_step(cli, clock):
    forked(cli, clock, FOUND[:1], ["record last X8 ok"], ["pause last"])
    assert cli.run("record last X1 ok")["steps"][1]["hours"] * 60 == approx(2)


def test_a_fix_needs_its_repair(cli):
    cli.run(*FIXED, "reopen last", "undo last --step 2", "undo last")
    found = row(cli)
    assert (found["status"], found["first_time_fix"]) == ("cause_found", None)
    assert found["unrepaired"] == ["X8"]


@pytest.mark.parametrize(
    ("then", "first_time"),
    [
        (["verify last still-failing"], False),
        (["close last --outcome no-fault-found"], False),
        (["repair last X1", "verify last fixed"], False),
        (["note last hm"], None),
        (["verify last fixed"], True),
        (["undo last"], True),
    ],
)
def test_a_reopened_fix_is_a_first_time_fix_only_if_it_held(cli, then, first_time):
    cli.run(*FIXED, "reopen last", *then)
    assert row(cli)["first_time_fix"] is first_time
    assert cli.json("stats")["first_time_fix"]["count"] == (first_time is True)


def test_a_fix_that_did_not_hold_is_not_learned_from(cli):
    stated = lesson(cli, "X1")["probability"]
    cli.run("log-repair arresting-hook X1")
    assert lesson(cli, "X1")["learned_probability"] > stated * 1.05
    cli.run("reopen last", "close last --outcome no-fault-found")
    assert cli.json("learn", "arresting-hook")["sessions"] == 0
    cli.run("reopen last", "verify last still-failing")
    assert lesson(cli, "X1")["learned_probability"] < stated


@pytest.mark.parametrize(
    ("ours", "theirs", "flagged"),
    [
        (["reviewed last"], ["reviewed last"], False),
        (["reviewed last", "record last X1 ok"], ["reviewed last"], False),
        (["reviewed last"], ["record last X1 ok"], False),
        (["undo last --step 2", "reviewed last"], ["undo last --step 2", "reviewed last"], False),
        (["undo last --step 1", "reviewed last"], ["undo last --step 2", "reviewed last"], True),
        (["reviewed last", "record last X1 ok"], ["reviewed last", "record last X2 ok"], True),
        (["reviewed last", "undo last"], ["pause last"], True),
    ],
)
def test_a_reviewed_fork_stays_settled_and_a_new_one_does_not(cli, clock, ours, theirs, flagged):
    forked(cli, clock, FOUND[:1], ["record last X8 ok"], ["record last X8 faulty"])
    cli.run(*ours)
    cli.run(*theirs, db="b.db")
    exchange(cli, clock)
    assert row(cli)["flagged"] is flagged


@pytest.mark.parametrize(
    ("lines", "cause", "causes", "fixed_by", "unrepaired"),
    [
        ("repair X1, fixed", None, "X1", "X1", ""),
        ("repair X1, still-failing, repair X1, fixed", None, "X1", "X1", ""),
        ("repair X1, still-failing, repair X8, fixed", None, "X8", "X8", ""),
        ("faulty X1, repair X8, fixed", None, "X8", "X8", "X1"),
        ("faulty X1, repair X8, still-failing", "X1", "X1", "", "X1"),
        ("faulty X1, repair X8, still-failing, repair X5, fixed", None, "X5", "X5", "X1"),
        ("faulty X1, repair X1, repair X8, fixed", "X1", "X1", "X1+X8", ""),
        ("faulty X1, repair X1, still-failing, repair X8, fixed", None, "X1 X8", "X8", ""),
        ("faulty X1, repair X1, fixed, reopen, repair X8, fixed", "X1", "X1 X8", "X8", ""),
        ("faulty X1, repair X1, fixed, reopen, fixed", "X1", "X1", "X1", ""),
        ("faulty X8, faulty X1, repair X1, fixed", "X1", "X1", "X1", "X8"),
        ("faulty X8, faulty X1, repair X8, fixed", "X8", "X8", "X8", "X1"),
        ("faulty X1, repair X1, faulty X8, repair X8, fixed", "X1", "X1 X8", "X1+X8", ""),
        ("faulty X1, repair X1, faulty X8, repair X8, still-failing", None, "X1 X8", "", ""),
        ("faulty X1, faulty X2, repair X1, repair X2, fixed", "X1", "X1", "X1+X2", ""),
        ("faulty X2, faulty X4, repair X2, fixed", "X2+X4", "X2+X4", "X2", "X4"),
    ],
)
def test_what_is_credited(cli, lines, cause, causes, fixed_by, unrepaired):
    commands = {
        "faulty": "record last {} faulty",
        "repair": "repair last {}",
        "reopen": "reopen last",
        "fixed": "verify last fixed",
        "still-failing": "verify last still-failing",
    }
    moves = [line.partition(" ") for line in lines.split(", ")]
    cli.run("start arresting-hook", *(commands[name].format(event) for name, _, event in moves))
    found = row(cli)
    assert found["cause"] == (cause and cause.split("+"))
    assert found["causes"] == [each.split("+") for each in causes.split()]
    assert ("+".join(found["fixed_by"]), "+".join(found["unrepaired"])) == (fixed_by, unrepaired)
    counted = [each["events"] for each in cli.json("stats")["causes"]]
    assert counted == sorted(found["causes"])


def test_a_repair_logged_afterwards_has_its_cause_everywhere(cli):
    cli.run("log-repair dc-power X1 --result still-failing", "repair last X1", "verify last fixed")
    assert row(cli)["causes"] == [["X1"]]
    cli("report", "last", "-o", "a.md")
    assert "(X1) (shown by the repair" in Path("a.md").read_text(encoding="utf-8")
    assert all("(X1)" in cli(*command).out for command in (["history"], ["status", "last"]))


LEFT = *FOUND, "close last --outcome deferred"
SEEN_OK = FOUND[0], "record last X8 ok"
SWAPPED = ("log-repair arresting-hook X8 --asset 552",)


@pytest.mark.parametrize(
    ("sessions", "faults"),
    [
        ([LEFT, FIXED], 1),
        ([LEFT, SWAPPED], 1),
        ([LEFT, LEFT, FIXED], 1),
        ([LEFT, FIXED, FIXED], 2),
        ([FIXED, LEFT], 2),
        ([LEFT, SEEN_OK, FIXED], 2),
        ([SEEN_OK, LEFT, FIXED, SEEN_OK], 1),
    ],
)
def test_a_fault_counts_once_until_it_is_put_right(cli, clock, sessions, faults):
    for lines in sessions:
        clock.passes(days=1)
        cli.run(*lines)
    figures = cli.json("stats")
    assert [repeat["sessions"] for repeat in figures["repeats"]] == ([2] if faults == 2 else [])
    assert [cause["count"] for cause in figures["causes"]] == [faults]
    assert cli.json("stats", "--asset", "552") == figures


@pytest.mark.parametrize(
    ("sequel", "counted"),
    [(FIXED, 1), (SWAPPED, 1), ([f"{FOUND[0]} --faulty X8"], 1), (FOUND, 2)],
)
def test_a_fault_that_a_later_session_takes_up_is_learned_once(cli, clock, sequel, counted):
    cli.run(*LEFT)
    clock.passes(days=1)
    cli.run(*sequel)
    learned = cli.json("learn", "arresting-hook")
    assert (learned["sessions"], learned["left_out"]["same_fault"]) == (counted, 2 - counted)


def test_a_fault_left_before_the_chosen_days_counts_within_them(cli, clock):
    cli.run(*LEFT)
    clock.passes(days=1)
    cli.run(*FIXED)
    assert cli.json("stats", "--since", "2026-03-03")["causes"][0]["count"] == 1


def test_a_fault_that_was_no_cause_at_first_counts_when_it_becomes_one(cli, clock):
    cli.run(FOUND[0], "record last X4 faulty", "close last --outcome deferred")
    for _ in range(2):
        clock.passes(days=1)
        cli.run("log-repair arresting-hook X4 --asset 552")
    [repeat] = cli.json("stats")["repeats"]
    assert (repeat["sessions"], repeat["first"], repeat["last"]) == (2, "2026-03-03", "2026-03-04")


def test_a_long_list_of_repeats_keeps_the_worst(cli, clock, monkeypatch):
    monkeypatch.setattr("assistant.insights.causes.MOST_ROWS", 2)
    for asset, sessions in {
        "A": [LEFT] * 4,
        "B": [FIXED] * 2,
        "C": [FIXED] * 3,
        "D": [FIXED] * 2,
    }.items():
        for lines in sessions:
            clock.passes(days=1)
            cli.run(*(line.replace("552", asset) for line in lines))
    assert [(r["asset"], r["sessions"]) for r in cli.json("stats")["repeats"]] == [
        ("C", 3),
        ("D", 2),
    ]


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


@pytest.mark.parametrize(
    ("then", "steps", "unfinished"),
    [
        (["undo last"], [], 20),
        (["undo last", "record last X1 ok --time 5min"], [25], 0),
        (["record last X1 ok --known", "undo last --step 1"], [0], 20),
        (["record last X1 ok --time 5min", "undo last", "undo last"], [], 20),
        (["record last X1 ok --time 5min", "undo last --step 1"], [5], 0),
        (["record last X1 ok --time 5min", "undo last --step 1", "undo last"], [], 0),
        (["correct last 1 --time 6min", "undo last --step 1"], [], 0),
    ],
)
def test_withdrawing_a_step_adds_no_time_to_another(cli, clock, then, steps, unfinished):
    cli.run("start arresting-hook")
    clock.passes(20)
    cli.run("close last --outcome deferred", "reopen last", "record last X8 ok --time 10min")
    state = cli.run(*then)
    counted = [step["hours"] * 60 for step in state["steps"] if step["state"] != "withdrawn"]
    assert [*counted, state["unfinished_hours"] * 60] == approx([*steps, unfinished])


def test_a_report_is_in_one_stated_time_zone(cli, clock):
    clock.at = clock.at.astimezone(timezone(timedelta(hours=8)))
    cli.run("start arresting-hook --technician Li")
    clock.at = (clock.at + timedelta(minutes=20)).astimezone(timezone(timedelta(hours=-5)))
    cli.run("resume last --technician Wang", "record last X8 ok")
    text, tables = report_tables(cli)
    assert [(line["When"][-5:], line["By"], line["What"][:4]) for line in tables["Timeline"]] == [
        ("16:00", "Li", "Star"),
        ("16:20", "Wang", "Took"),
        ("16:20", "Wang", "Elec"),
    ]
    assert "All times of day are UTC+08:00" in text


@pytest.mark.parametrize(("hours", "day"), [(-10, "2026-03-01"), (0, "2026-03-02")])
def test_a_sessions_day_is_the_local_one(cli, clock, hours, day):
    clock.at = clock.at.astimezone(timezone(timedelta(hours=hours)))
    cli.run("start arresting-hook")
    assert [found["day"] for found in cli.json("history", "--since", day, "--until", day)] == [day]


def test_whoever_resumes_is_found_in_the_history(cli):
    cli.run("start arresting-hook --technician Li", "resume last --technician Öztürk")
    assert (row(cli)["technician"], row(cli)["technicians"]) == ("Öztürk", ["Li", "Öztürk"])
    assert len(cli.json("history", "--technician", "öZTÜRK", "--search", "öztürk")) == 1


@pytest.mark.parametrize(
    ("written", "typed"), [("Кран-1", "КРАН-1"), ("Straße 2", "STRASSE  2"), ("P-3", "ｐ－３")]
)
def test_an_asset_is_one_however_it_is_typed(cli, written, typed):
    for asset in (written, typed):
        cli("log-repair", "dc-power", "X5", "--asset", asset)
    assert len(cli.json("history", "--asset", typed)) == 2
    assert [repeat["sessions"] for repeat in cli.json("stats")["repeats"]] == [2]
    assert cli("start", "dc-power", "--asset", typed).err.count("Recent fault") == 2


def test_simulated_sessions_are_marked_and_give_way_to_real_ones(cli, hook, logbook):
    logbook.add(list(simulated_sessions(hook, hook, 5, 1)))
    assert cli("history").out.count("(simulated)") == 5
    assert "sessions are simulated" in cli("learn", "arresting-hook").err
    assert [cli.json("learn", "arresting-hook")[key] for key in ("sessions", "simulated")] == [
        5,
        True,
    ]
    Path("orders.csv").write_text("Cause\nX1\n")
    assert cli.json("learn", "arresting-hook", "--from", "orders.csv")["sessions"] == 0
    cli.run(*FIXED)
    learned = cli.json("learn", "arresting-hook")
    assert (learned["sessions"], learned["simulated"]) == (1, False)
    assert "Left out, as simulated: 5 sessions" in cli("learn", "arresting-hook").err
    assert cli("history").out.count("(simulated)") == 5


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


BEHIND_A_PANEL = """
top = "T"
gates.T = { type = "or", inputs = ["A", "B"] }
events.A = { probability = 0.2, check_time = "10 min", access = ["LID"] }
events.B = { probability = 0.1, check_time = "10 min", access = ["LID"] }
access.LID = { time = "30 min" }
"""


def test_a_known_result_opens_no_panel(cli):
    Path("box.toml").write_text(BEHIND_A_PANEL)
    state = cli.run("start box.toml --ok A")
    assert (state["opened"], state["open_first"]) == ([], ["LID"])
    assert cli.run("start box.toml", "record last A ok")["open_first"] == []


def test_opening_a_panel_is_not_learned_as_the_checks_time(cli):
    Path("box.toml").write_text(BEHIND_A_PANEL)
    cli.run("start box.toml", "record last A ok --time 80min", "record last B faulty --time 30min")
    learned = [lesson(cli, check, "box.toml")["learned_check_hours"] * 60 for check in "AB"]
    assert learned == approx([(3 * 10 + 20) / 4, (3 * 10 + 30) / 4])


def test_learning_since_a_day_leaves_out_the_sessions_before_it(cli, clock):
    cli.run(*FIXED)
    clock.passes(days=1)
    cli.run(*FIXED)
    since = ("2026-03-02", "2026-03-03", "2026-03-04")
    assert [lesson(cli, "X8", "arresting-hook", "--since", d)["faulty"] for d in since] == [2, 1, 0]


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


def test_one_fault_that_was_no_cause_does_not_hide_another_left_on_the_asset(cli, clock):
    for lines in ([FOUND[0], "record last X4 faulty"], LEFT, FIXED):
        clock.passes(days=1)
        cli.run(*lines)
    assert cli.json("stats")["repeats"] == []


def test_learning_counts_checks_and_takes_even_a_short_time_that_was_typed(cli):
    cli.run(FOUND[0], "record last X8 ok --time 5s", FOUND[0], "record last X8 faulty --time 0s")
    found = lesson(cli, "X8")
    assert (found["checked"], found["faulty"], found["timings"]) == (2, 1, 1)


def test_a_fix_stands_beside_another_laptops_later_check(cli, clock):
    forked(cli, clock, FOUND, FIXED[2:], ["record last X1 ok"])
    assert (row(cli)["outcome"], row(cli)["flagged"]) == ("fixed", True)
    assert cli.run("undo last --step X1")["outcome"] == "fixed"


def test_a_slow_clock_puts_no_entry_before_one_that_its_author_saw(cli, clock):
    forked(cli, clock, FOUND[:1], ["record last X8 ok"], ["record last X1 ok"])
    clock.passes(-60)
    cli.run("record last X2 faulty")
    assert [step["check"] for step in cli.json("status", "last")["steps"]] == ["X8", "X1", "X2"]


def test_a_report_keeps_what_a_step_first_said(cli):
    cli.run(FOUND[0], "record last X8 ok --time 9min", "correct last 1 faulty --time 4min")
    assert "now Faulty, 4 min (first logged as OK, 9 min)" in report_tables(cli)[0]
