"""Whether a session counts as fixed, and which causes and repairs get the credit."""

from pathlib import Path

import pytest

from assistant.insights.overview import overview
from assistant.logbook.history import Filter
from assistant.session import rules
from tests.support.figures import FIXED, row
from tests.support.sessions import now, worked


def test_a_fix_needs_its_repair(cli):
    cli.run(*FIXED, "reopen last", "undo last --step 2", "undo last")
    found = row(cli)
    assert (found["status"], found["first_time_fix"]) == ("cause_found", None)
    assert found["unrepaired"] == ["X8"]


@pytest.mark.parametrize(
    ("then", "first_time"),
    [
        ("still-failing", False),
        ("close no-fault-found", False),
        ("repair X8, fixed", False),
        ("repair X1, fixed", True),
        ("faulty X1, repair X1, fixed", True),
        ("close other-cause", True),
        ("note hm", None),
        ("fixed", True),
        ("undo", True),
    ],
)
def test_a_reopened_fix_is_a_first_time_fix_only_if_it_held(cli, hook, logbook, then, first_time):
    session = worked(rules.start(hook, now()), f"faulty X8, repair X8, fixed, reopen, {then}")
    logbook.add([session])
    assert row(cli)["first_time_fix"] is first_time
    assert overview(logbook, Filter()).first_time_fix.count == (first_time is True)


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
def test_what_is_credited(cli, hook, logbook, lines, cause, causes, fixed_by, unrepaired):
    logbook.add([worked(rules.start(hook, now()), lines)])
    found = row(cli)
    assert found["cause"] == (cause and cause.split("+"))
    assert found["causes"] == [each.split("+") for each in causes.split()]
    assert ("+".join(found["fixed_by"]), "+".join(found["unrepaired"])) == (fixed_by, unrepaired)
    assert [each.events for each in overview(logbook, Filter()).causes] == sorted(found["causes"])


def test_a_repair_logged_afterwards_has_its_cause_everywhere(cli):
    cli.run("log-repair dc-power X1 --result still-failing", "repair last X1", "verify last fixed")
    assert row(cli)["causes"] == [["X1"]]
    cli("report", "last", "-o", "a.md")
    assert "(X1) (shown by the repair" in Path("a.md").read_text(encoding="utf-8")
    assert all("(X1)" in cli(*command).out for command in (["history"], ["status", "last"]))
