"""Which of a logbook's sessions and times `learn` takes."""

from pathlib import Path

from assistant.insights.simulated import simulated_sessions
from tests.support.figures import FIXED, FOUND, lesson


def test_a_fix_that_did_not_hold_is_not_learned_from(cli):
    stated = lesson(cli, "X1")["probability"]
    cli.run("log-repair arresting-hook X1")
    assert lesson(cli, "X1")["learned_probability"] > stated * 1.05
    cli.run("reopen last", "close last --outcome no-fault-found")
    assert cli.json("learn", "arresting-hook")["sessions"] == 0
    cli.run("reopen last", "verify last still-failing")
    assert lesson(cli, "X1")["learned_probability"] < stated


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


def test_learning_since_a_day_leaves_out_the_sessions_before_it(cli, clock):
    cli.run(*FIXED)
    clock.passes(days=1)
    cli.run(*FIXED)
    since = ("2026-03-02", "2026-03-03", "2026-03-04")
    assert [lesson(cli, "X8", "arresting-hook", "--since", d)["faulty"] for d in since] == [2, 1, 0]


def test_learning_counts_checks_and_takes_even_a_short_time_that_was_typed(cli):
    cli.run(FOUND[0], "record last X8 ok --time 5s", FOUND[0], "record last X8 faulty --time 0s")
    found = lesson(cli, "X8")
    assert (found["checked"], found["faulty"], found["timings"]) == (2, 1, 1)
