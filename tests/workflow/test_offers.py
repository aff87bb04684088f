"""What the controller offers next, and the ways out of a refusal."""

from assistant.workflow import intents
from assistant.workflow.controller import Controller, new_session
from assistant.workflow.intents import Close, Record, Undo
from assistant.workflow.offers import recheck_choices, repair_choices, symptom_choices
from tests.support.controller import done
from tests.support.trees import tree_of


def test_what_is_offered_follows_the_session(ours, hook):
    def offered():
        return {name for name, on in vars(ours.offers).items() if on}

    assert offered() == {"work", "amend"}
    done(ours, Record("X3", "faulty"))
    assert repair_choices(ours.session)[:2] == ["X3", "X1"]
    done(ours, Record("X8", "faulty"), Record("X1", "skip"))
    assert offered() == {"work", "amend", "suggest_repair"}
    assert repair_choices(ours.session)[:2] == ["X8", "X3"]
    assert list(recheck_choices(ours.session)) == ["X3", "X8"]
    done(ours, intents.Repair("X8"))
    assert offered() == {"work", "amend", "verify", "suggest_repair"}
    assert repair_choices(ours.session) == ["X3"]
    done(ours, intents.Repair("X3"))
    assert "suggest_verify" in offered()
    done(ours, intents.Verify("fixed"))
    assert offered() == {"amend", "reopen"}


def test_a_chart_offers_its_symptoms_until_something_is_recorded(clock, logbook):
    def begun(**symptoms):
        tree = tree_of({"T": f"or {' '.join(symptoms)}", **symptoms}, chart=True)
        return Controller(logbook, new_session(tree, "Li"))

    assert not begun(S="or A B").session.awaits_symptoms
    chart = begun(S="or A B", R="or B C")
    assert chart.session.awaits_symptoms
    assert not done(chart, Close("deferred")).awaits_symptoms
    assert not done(chart, intents.Reopen(), intents.MarkKnown(["S"], "faulty")).awaits_symptoms
    assert symptom_choices(chart.session) == ["R"]
    done(chart, Record("A", "faulty"))
    assert "Not recorded: A OK contradicts" in str(chart.do(Record("A", "ok")).error)
    clock.passes(hours=3, minutes=30)  # It gives no times, so there is no estimate to be beyond.
    assert done(chart, Record("C", "ok")).hours == 3.5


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
    done(ours, Close("deferred"))
    assert not any(on for name, on in vars(ours.offers).items() if name.startswith("suggest"))
