"""The controller on a real logbook: its questions, its refusals, other writers and the timer."""

import json
import sqlite3
import threading
from contextlib import closing

import pytest
from pytest import approx

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.session.fields import Timing
from assistant.workflow import intents
from assistant.workflow.controller import Controller, new_session
from assistant.workflow.intents import AddNote, Close, Correct, Pause, Record, Resume, Undo
from assistant.workflow.offers import recheck_choices, repair_choices, symptom_choices
from assistant.workflow.questions import TimeQuestion, far_beyond
from assistant.workflow.replies import Change, Refusal
from tests.support.sessions import sql
from tests.support.trees import tree_of

TEN = Timing(10 / 60, "typed")


@pytest.fixture
def ours(clock, hook, logbook):
    controller = Controller(logbook, new_session(hook, "Li"))
    controller.do(Resume())
    return controller


@pytest.fixture
def another(logbook):
    return lambda: Controller.open(logbook, "last", "Wang")


def done(controller, *wanted):
    for intent in wanted:
        assert isinstance(reply := controller.do(intent), Change), reply
    return controller.session


def watch(controller, clock, minutes):
    for _ in range(minutes * 3):
        controller.tick()
        clock.passes(seconds=20)
    controller.tick()


@pytest.mark.parametrize(
    ("minutes", "estimate", "doubted"),
    [
        (35, 5, False),  # Over three times the estimate, but not by more than half an hour.
        (36, 5, True),
        (180, 60, False),  # More than half an hour over, but not three times as long.
        (181, 60, True),
        (240, None, False),
        (241, None, True),
    ],
)
def test_a_time_is_doubted_only_past_both_limits(minutes, estimate, doubted):
    assert far_beyond(minutes / 60, estimate and estimate / 60) == doubted


def test_a_question_changes_nothing_until_it_is_answered(ours, clock, logbook):
    clock.passes(hours=2)
    question = ours.do(Record("X8", "ok"))
    assert (question.spent, question.estimate) == (Timing(2, "measured"), 0.5)
    assert not logbook.session("last").steps
    clock.passes(5)
    assert done(ours, question.answered(question.spent)).steps[0].hours == 2


def test_a_skip_has_no_estimate_to_be_beyond(ours, clock):
    clock.passes(hours=2)
    assert done(ours, Record("X8", "skip")).hours == 2


def test_what_would_be_refused_is_not_asked_about(ours, clock):
    done(ours, Record("X8", "ok"))
    clock.passes(hours=9)
    assert isinstance(ours.do(Record("X8", "ok")), Refusal)
    assert isinstance(ours.do(Record("X1", "ok")), TimeQuestion)


def test_nobody_is_there_to_say_how_long_an_unfinished_step_took(ours, clock):
    clock.passes(hours=9)
    intent, warning = ours.do(Close("deferred")).unanswered()
    assert (done(ours, intent).hours, "no time is logged" in warning) == (0, True)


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
        lambda step: intents.SwitchLookahead(),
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


def test_the_way_out_of_a_closed_sessions_conflict_works(cli):
    cli.run("start arresting-hook", "record last X3 ok", "record last M4 ok")
    cli.run("close last --outcome escalated")
    advice = cli.refusal("correct", "last", "X3", "faulty").split("To withdraw a step: ")[1]
    commands = [command.removeprefix("nextcheck ") for command in advice.split(", then ")]
    assert cli.run(*commands, "correct last X3 faulty")["to_repair"] == ["X3"]


def test_a_step_that_cannot_be_withdrawn_is_not_offered(ours):
    done(ours, Record("X8", "faulty"), intents.Repair("X8"))
    assert [step.number for step in ours.do(Record("X8", "faulty")).withdrawable] == [2]
    done(ours, Record("X3", "faulty"), intents.Repair("X3"), Record("M4", "ok"))
    refusal = ours.do(Record("X3", "faulty"))
    assert ([step.number for step in refusal.error.steps], refusal.withdrawable) == ([4], ())


def test_a_killed_front_end_leaves_its_timer_paused(ours, another, clock, logbook):
    watch(ours, clock, 10)
    clock.passes(hours=15)
    later = another()
    assert (later.session.paused, later.on_timer.hours * 60) == (True, approx(10))
    assert not logbook.session("last").paused
    done(later, AddNote("found it so"))
    assert [(e.details.kind, e.author) for e in logbook.session("last").entries[1:]] == [
        ("pause", "Li"),
        ("note", "Wang"),
    ]
    assert sql(logbook, "select * from timers") == []
    done(later, Resume())
    clock.passes(5)
    assert done(later, Record("X8", "ok")).hours * 60 == approx(15)


def test_resuming_just_after_a_kill_keeps_the_timer_running(ours, another, clock):
    watch(ours, clock, 10)
    done(another(), Resume())
    clock.passes(5)
    assert done(another(), Record("X8", "ok")).hours * 60 == approx(15)


def test_sleep_counts_for_nobody(ours, another, clock):
    done(ours, Record("X8", "ok", time=TEN))
    watch(ours, clock, 4)
    clock.passes(hours=8)
    watch(ours, clock, 1)
    done(ours, AddNote("stiff", ours.session.steps[0]))
    assert ours.on_timer.hours * 60 == approx(5)
    done(another(), AddNote("tea"))
    clock.passes(seconds=2)
    ours.tick()
    ours.adopt(ours.fetch())
    assert ours.on_timer.hours * 60 == approx(5 + 2 / 60)
    assert done(another(), Record("X1", "ok")).steps[1].hours * 60 == approx(5 + 2 / 60)


def test_a_tick_does_not_wait_for_a_locked_logbook(ours, logbook):
    with closing(sqlite3.connect(logbook.path, check_same_thread=False)) as other:
        other.execute("begin exclusive")
        release = threading.Timer(10, other.rollback)  # A tick that waited would write after it.
        release.start()
        ours.tick()
        release.cancel()
    assert sql(logbook, "select * from timers") == []


def test_saying_again_what_is_so_writes_nothing(ours, another):
    assert len(done(ours, Resume(), Pause(), Pause()).entries) == 2
    assert done(another(), Pause()).technicians == ["Li", "Wang"]


def test_a_result_is_folded_onto_the_session_as_it_stands(ours, logbook, monkeypatch):
    done(ours, *(Record(check, "skip") for check in ("X8", "X1", "X2", "X5")))
    checks, record = [], Diagnosis.record

    def counted(self, check, *result, **known):
        checks.append(check)
        return record(self, check, *result, **known)

    monkeypatch.setattr(Diagnosis, "record", counted)
    sql(logbook, "update steps set note = 'as it was'")
    done(ours, Record("X3", "ok"))
    assert set(checks) == {"X3"}
    assert sql(logbook, "select note from steps") == [("as it was",)] * 4 + [("",)]


def test_what_is_offered_follows_the_session(ours, hook):
    def offered():
        return {name for name, on in vars(ours.offers).items() if on}

    assert offered() == {"work", "amend"}
    done(ours, Record("X3", "faulty"))
    assert repair_choices(ours.session)[:2] == ["X3", "X1"]
    done(ours, Record("X8", "faulty"), Record("X1", "skip"))
    assert offered() == {"work", "amend", "suggest_repair", "suggest_close"}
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


def test_only_a_step_that_is_made_now_takes_the_timers_time(ours, clock):
    [step] = done(ours, Record("X8", "ok", time=TEN)).steps
    clock.passes(25)
    assert done(ours, Correct(step, "faulty")).hours == TEN.hours
    assert done(ours, intents.PastRepair("X8", result="untested")).hours == TEN.hours


def test_a_correction_is_doubted_against_the_steps_own_estimate(ours):
    [step] = done(ours, Record("X8", "ok", time=TEN)).steps
    question = ours.do(Correct(step, time=Timing(2, "typed")))
    assert (question.fallback, question.fallback_words) == (
        Timing(0.5, "assumed"),
        "the estimate (30 min)",
    )


def test_resuming_asks_about_a_timer_left_running_but_not_about_a_paused_one(ours, clock):
    clock.passes(hours=9)
    done(ours, ours.do(Resume()).unanswered()[0])
    clock.passes(hours=5)
    assert ours.on_timer == Timing(5, "measured")
    assert (
        done(ours, Pause(), Resume("event-probability")).diagnosis.strategy == "event-probability"
    )
    assert ours.on_timer.hours == 5


@pytest.mark.parametrize("paused", [False, True])
def test_setting_the_timer_neither_starts_nor_stops_it(ours, paused):
    session = done(ours, Pause() if paused else Resume(), intents.SetTimer(TEN))
    assert (session.paused, ours.on_timer) == (paused, TEN)


@pytest.mark.parametrize(
    ("logged", "set_since", "back"),
    [
        (Timing(0.25, "measured"), None, Timing(0.25, "measured")),
        (Timing(0.25, "typed"), None, Timing(0.25, "typed")),
        (Timing(0.25, "measured"), Timing(0.5, "typed"), Timing(0.75, "typed")),
        (Timing(0.25, "assumed"), None, Timing(0, "measured")),
    ],
)
def test_an_undo_gives_back_a_real_time_with_its_source(ours, logged, set_since, back):
    done(ours, Record("X8", "ok", time=logged))
    done(ours, intents.SetTimer(set_since) if set_since else Resume(), Undo())
    assert ours.on_timer == back


def test_looking_ahead_is_switched_off_to_the_strategy_before_it(clock, hook, logbook):
    controller = Controller(logbook, new_session(hook, "Li", strategy="cut-set-probability"))
    switch = intents.SwitchLookahead()
    moves = switch, switch, Resume("event-probability"), switch, switch
    assert [done(controller, move).diagnosis.strategy for move in moves] == [
        "lookahead",
        "cut-set-probability",
        "event-probability",
        "lookahead",
        "event-probability",
    ]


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


def test_the_entries_hold_what_the_manual_says(ours, clock, logbook):
    clock.passes(15)
    done(ours, Close("deferred"), intents.Reopen(), Record("X8", "faulty", ranking=["X1", "X8"]))
    done(ours, intents.Repair("X8", work_order="W-1"), intents.Verify("still-failing"))
    done(ours, intents.Repair("X1", "clean"), intents.Verify("fixed", "ran"))
    timed = {"time_source": "measured"}
    rows = sql(logbook, "select kind, details from entries where seq > 0 order by seq")
    assert [(kind, json.loads(details)) for kind, details in rows] == [
        ("close", timed | {"outcome": "deferred", "hours": 0.25}),
        ("reopen", {}),
        ("result", timed | {"check": "X8", "result": "faulty", "ranking": ["X1", "X8"]}),
        ("repair", timed | {"check": "X8", "action": "replace", "work_order": "W-1"}),
        ("verify", timed | {"result": "still-failing"}),
        ("repair", timed | {"check": "X1", "action": "clean", "work_order": "W-1"}),
        ("verify", timed | {"result": "fixed", "outcome": "fixed", "note": "ran"}),
    ]
    steps = sql(logbook, "select label, recommended, work_order from steps where step in (1, 4)")
    assert [(label[:8], *rest) for label, *rest in steps] == [
        ("Electrom", "X1", ""),
        ("Actuator", None, "W-1"),
    ]


def test_of_a_closed_session_only_the_ending_can_be_withdrawn(ours):
    done(ours, Record("X8", "faulty"), intents.Repair("X8"), intents.Verify("fixed"))
    _, repair, fix = ours.session.steps
    assert "Reopen it" in str(ours.do(Undo(repair)).error)
    assert done(ours, Undo(fix)).status == "verifying"
    done(ours, Close("deferred"))
    assert not any(on for name, on in vars(ours.offers).items() if name.startswith("suggest"))
