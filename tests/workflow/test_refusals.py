"""The ways out of a refusal."""

from assistant.workflow import intents
from assistant.workflow.intents import Record, Undo
from tests.support.controller import done


def test_the_way_out_of_a_closed_sessions_conflict_works(cli):
    cli.run("start arresting-hook", "record last X3 ok", "record last M4 ok")
    cli.run("close last --outcome escalated")
    advice = cli.refusal("correct", "last", "X3", "faulty").split("To withdraw a step: ")[1]
    commands = [command.removeprefix("nextcheck ") for command in advice.split(", then ")]
    assert cli.run(*commands, "correct last X3 faulty")["to_repair"] == ["X3"]


def test_a_step_that_cannot_be_withdrawn_is_not_offered(ours):
    done(ours, Record("X8", "faulty"), intents.Repair("X8"))
    assert [step.number for step in ours.do(intents.MarkKnown(["X8"], "ok")).withdrawable] == [2]
    done(ours, Record("X3", "faulty"), intents.Repair("X3"), Record("M4", "ok"))
    refusal = ours.do(intents.MarkKnown(["X3"], "ok"))
    assert ([step.number for step in refusal.error.steps], refusal.withdrawable) == ([4], ())


def test_of_a_closed_session_only_the_ending_can_be_withdrawn(ours):
    done(ours, Record("X8", "faulty"), intents.Repair("X8"), intents.Verify("fixed"))
    _, repair, fix = ours.session.steps
    assert "Reopen it" in str(ours.do(Undo(repair)).error)
    assert done(ours, Undo(fix)).status == "verifying"
