"""What a session comes to after two laptops have continued it and merged."""

import shutil

import pytest
from pytest import approx

from tests.support.figures import FIXED, FOUND, row
from tests.support.sessions import contents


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


def test_a_fix_stands_beside_another_laptops_later_check(cli, clock):
    forked(cli, clock, FOUND, FIXED[2:], ["record last X1 ok"])
    assert (row(cli)["outcome"], row(cli)["flagged"]) == ("fixed", True)
    assert cli.run("undo last --step X1")["outcome"] == "fixed"


def test_work_after_another_laptops_close_leaves_the_session_open(cli, clock):
    forked(cli, clock, FOUND[:1], ["close last --outcome no-fault-found"], FOUND[1:])
    assert (row(cli)["status"], cli.json("stats")["no_fault_found"]["count"]) == ("cause_found", 0)


def test_a_pause_elsewhere_does_not_stop_the_timer_of_a_later_step(cli, clock):
    forked(cli, clock, FOUND[:1], ["record last X8 ok"], ["pause last"])
    assert cli.run("record last X1 ok")["steps"][1]["hours"] * 60 == approx(2)


def test_a_slow_clock_puts_no_entry_before_one_that_its_author_saw(cli, clock):
    forked(cli, clock, FOUND[:1], ["record last X8 ok"], ["record last X1 ok"])
    clock.passes(-60)
    cli.run("record last X2 faulty")
    assert [step["check"] for step in cli.json("status", "last")["steps"]] == ["X8", "X1", "X2"]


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


def test_a_fault_found_unaware_of_its_repair_is_no_bad_new_part(cli, clock):
    found = "record last X8 faulty"
    forked(cli, clock, ["start arresting-hook"], [found, "repair last X8"], [found])
    state = cli.json("status", "last")
    assert (state["steps"][-1]["state"], state["to_repair"]) == ("conflict", [])


def test_two_laptops_that_redo_the_same_agree_but_a_second_undo_is_news(cli, clock):
    forked(cli, clock, [*FOUND, "undo last"], ["redo last"], ["redo last"])
    assert (row(cli)["cause"], row(cli)["flagged"]) == (["X8"], False)
    forked(cli, clock, ["status last"], ["undo last"], ["repair last X8"])
    assert row(cli)["flagged"]


def test_only_a_note_may_come_between_an_undo_and_its_redo(cli):
    assert cli.run(*FOUND, "undo last", "note last hot", "redo last")["cause"] == ["X8"]
    assert "nothing to redo" in cli.refusal("redo", "last")
    cli.run("undo last --step 1", "record last X1 ok")
    assert "nothing to redo" in cli.refusal("redo", "last")
