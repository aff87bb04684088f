"""The controller when someone else writes to its session."""

import pytest
from pytest import approx

from assistant.workflow import intents
from assistant.workflow.controller import Controller, new_session
from assistant.workflow.intents import Correct, Pause, Record, Resume, Undo
from tests.support.controller import done
from tests.support.sessions import sql


def test_a_result_is_judged_again_after_another_writers(ours, another, clock):
    clock.passes(10)
    done(another(), Record("X8", "ok"))
    clock.passes(5)
    assert [step.hours * 60 for step in done(ours, Record("X1", "ok")).steps] == approx([10, 5])
    done(another(), Record("X2", "ok"))
    assert "contradicts" in str(ours.do(Record("X2", "faulty")).error)


@pytest.mark.parametrize(
    "intent",
    [
        lambda step: Undo(),
        Undo,
        intents.Recheck,
        lambda step: Correct(step, "faulty"),
        lambda step: intents.UseStrategy("lookahead"),
    ],
)
def test_an_amendment_is_not_tried_again_after_another_writers_work(ours, another, logbook, intent):
    [step] = done(ours, Record("X8", "ok")).steps
    theirs = done(another(), Record("X1", "ok"))
    assert "changed somewhere else" in str(ours.do(intent(step)).error)
    assert logbook.session("last").entries == theirs.entries


def test_but_it_is_after_a_pause(ours, another):
    done(ours, Record("X8", "ok"))
    done(another(), Pause())
    session = done(ours, Undo())
    assert (session.steps[0].state, session.paused) == ("withdrawn", True)


def test_the_undo_command_is_refused_if_someone_writes_as_it_starts(
    cli, ours, another, monkeypatch
):
    done(ours, Record("X8", "ok"))
    theirs, prepare = another(), Controller.prepare

    def overtaken(self, intent):
        if self is not theirs and not theirs.session.steps[1:]:
            done(theirs, Record("X1", "ok"))
        return prepare(self, intent)

    monkeypatch.setattr(Controller, "prepare", overtaken)
    assert "changed somewhere else" in cli.refusal("undo", "last")
    assert [step["state"] for step in cli.json("status", "last")["steps"]] == ["standing"] * 2


def test_leaving_pauses_and_others_see_it(clock, hook, logbook, another):
    ours = Controller(logbook, new_session(hook, "Li"))
    assert (ours.is_new, ours.changed_elsewhere()) == (True, False)
    done(ours, Resume())
    theirs = another()
    assert (ours.is_new, theirs.changed_elsewhere()) == (False, False)
    ours.leave()
    ours.tick()
    assert (theirs.changed_elsewhere(), theirs.adopt(theirs.fetch())) == (True, [])
    assert (theirs.session.paused, sql(logbook, "select * from timers")) == (True, [])
