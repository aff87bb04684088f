"""A fault that stays on an asset through several sessions is one fault."""

import pytest

from tests.support.figures import FIXED, FOUND, LEFT, SWAPPED

SEEN_OK = FOUND[0], "record last X8 ok"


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


def test_one_fault_that_was_no_cause_does_not_hide_another_left_on_the_asset(cli, clock):
    for lines in ([FOUND[0], "record last X4 faulty"], LEFT, FIXED):
        clock.passes(days=1)
        cli.run(*lines)
    assert cli.json("stats")["repeats"] == []


def test_a_long_list_of_repeats_keeps_the_worst(cli, clock, monkeypatch):
    monkeypatch.setattr("assistant.insights.overview.causes.MOST_ROWS", 2)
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


def test_a_cause_that_was_left_is_followed_into_other_jobs_wordings(cli, clock):
    for words in ("Chafed wires", "Wire chafed", "Wires chafed", "The wire is chafed"):
        clock.passes(days=1)
        cli.run("start dc-power --asset P", f"add-cause last '{words}'")
        cli.run("close last --outcome escalated")
    figures = cli.json("stats")
    assert (figures["repeats"], [cause["count"] for cause in figures["causes"]]) == ([], [1])
