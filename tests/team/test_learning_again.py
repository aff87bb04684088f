"""Learn, publish, and learn again: the result is always that of learning once from everything."""

from pathlib import Path

import pytest

import assistant
from assistant.formats.files import write_tree
from assistant.logbook.store import Logbook
from assistant.model.revision import revised
from tests.support.sessions import sql


@pytest.fixture(autouse=True)
def target(folder, monkeypatch):
    monkeypatch.setenv("NEXTCHECK_SYNC", folder.target)


def repairs(cli, tree, event, times=2, db="logbook.db"):
    for _ in range(times):
        steps = f"record last {event} faulty --time 20min", f"repair last {event} --time 1h"
        cli.run(f"start {tree}", *steps, "verify last fixed --time 4min", db=db)


def learned(cli, tree, *options, db="logbook.db"):
    cli("learn", tree, *options, "-o", "learned.toml", "--db", db)
    return assistant.load("learned.toml").document()


def original(name):
    return f"{assistant.library.library.BUNDLED / name}.toml"


@pytest.mark.parametrize("name", ["hoist-crank", "hydraulic-power-pack"])
def test_no_session_counts_twice_and_a_late_one_counts_once(cli, name):
    tree = assistant.load(name)
    first, second = [event for event in tree.basic_events if event not in tree.uncheckable][:2]
    cli("publish", name)
    repairs(cli, name, second, db="away.db")
    repairs(cli, name, first)
    once = learned(cli, name)
    assert f"Published {name}@2" in cli("publish", "learned.toml").out
    cli("sync", "--db", "other.db")
    assert learned(cli, name, db="other.db") == once != tree.document()
    report = cli("learn", name, "--db", "other.db").out
    assert "than the tree says" not in report
    assert ", not " not in report
    assert "each session counts once" in report
    cli("sync", "--db", "away.db")
    cli("sync", "--db", "other.db")
    again = learned(cli, name, db="other.db")
    assert cli("publish", "learned.toml", "--db", "other.db").err == ""
    cli("sync")
    assert again == learned(cli, original(name)) != once


def test_a_value_edited_since_is_the_new_starting_point(cli, hook):
    repairs(cli, "arresting-hook", "X8")
    unedited = learned(cli, "arresting-hook")
    for folder, tree in (("edited", assistant.load("learned.toml")), ("plain", hook)):
        Path(folder).mkdir()
        write_tree(revised(tree, {"X1": 0.3}, {}), Path(folder, "arresting-hook.toml"))
    cli("publish", "edited/arresting-hook.toml")
    cli("sync", "--db", "other.db")
    expected = learned(cli, "plain/arresting-hook.toml")
    assert learned(cli, "arresting-hook", db="other.db") == expected != unedited


def test_work_orders_keep_their_weight_and_count_once(cli):
    Path("orders.csv").write_text("Cause\n" + "X3\n" * 9)
    repairs(cli, "arresting-hook", "X8")
    once = learned(cli, "arresting-hook", "--from", "orders.csv")
    cli("publish", "learned.toml", "--as", "arresting-hook")
    assert "9 work orders from orders.csv" in cli("learn", "arresting-hook").out
    assert learned(cli, "arresting-hook") == once
    assert learned(cli, "arresting-hook", "--from", Path("orders.csv").rename("same.csv")) == once
    Path("orders.csv").write_text("Cause\n" + "X3\n" * 12)
    grown = learned(cli, "arresting-hook", "--from", "orders.csv")
    assert grown == learned(cli, original("arresting-hook"), "--from", "orders.csv") != once


def test_a_new_export_is_said_to_replace_the_earlier_one_or_to_add_to_it(cli):
    def report(file, jobs):
        Path(file).write_text("Cause\n" + "X3\n" * jobs)
        return cli("learn", "arresting-hook", "--from", file, "-o", "l.toml").err

    assert "These work orders" not in report("orders.csv", 9)
    cli("publish", "l.toml", "--as", "arresting-hook")
    assert "These work orders" not in report("orders.csv", 9)
    assert "take the place of the earlier ones from orders.csv" in report("orders.csv", 12)
    assert "added to those from orders.csv" in report("2027.csv", 12)


def test_the_sessions_of_an_old_name_keep_their_weight(cli):
    repairs(cli, "arresting-hook", "X8")
    cli("publish", "arresting-hook", "--as", "hook")
    once = learned(cli, "hook", "--sessions-of", "arresting-hook")
    cli("publish", "learned.toml")
    assert learned(cli, "hook") == once


def test_a_first_day_still_builds_on_what_was_learned(cli, clock):
    cli("publish", "arresting-hook")
    repairs(cli, "arresting-hook", "X8")
    once = learned(cli, "arresting-hook")
    cli("publish", "learned.toml")
    assert learned(cli, "arresting-hook", "--since", "2026-03-03") == once
    assert "counts twice" not in cli("learn", "arresting-hook", "--since", "2026-03-03").err
    assert "counts twice" in cli("learn", "arresting-hook", "--since", "2026-03-02").err


def test_a_tree_learned_before_a_colleagues_version_lies_over_that(cli, hook):
    cli("publish", "arresting-hook")
    repairs(cli, "arresting-hook", "X8")
    hint = cli("learn", "arresting-hook", "-o", "learned.toml").out
    assert "`nextcheck publish learned.toml --as arresting-hook`" in hint
    write_tree(revised(hook, {"X1": 0.3}, {}), Path("arresting-hook.toml"))
    cli("publish", "arresting-hook.toml")
    cli("publish", "learned.toml")
    now, learned = assistant.load("arresting-hook"), assistant.load("learned.toml")
    assert now.probability("X8") == learned.probability("X8") != hook.probability("X8")
    assert now.probability("X1") == pytest.approx(0.3, rel=1e-4)


def test_learning_without_writing_leaves_no_trace(cli):
    repairs(cli, "arresting-hook", "X8")
    cli("learn", "arresting-hook")
    assert sql(Logbook(), "select * from learnings") == []
