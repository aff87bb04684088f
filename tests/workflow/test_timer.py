"""The timer through kills, sleep, undoing and a locked logbook."""

import sqlite3
import threading
from contextlib import closing

import pytest
from pytest import approx

from assistant.session.fields import Timing
from assistant.workflow import intents
from assistant.workflow.controller import Controller
from assistant.workflow.intents import AddNote, Correct, Pause, Record, Resume, Undo
from tests.support.controller import TEN, done
from tests.support.sessions import sql


def watch(controller, clock, minutes):
    for _ in range(minutes * 3):
        controller.tick()
        clock.passes(seconds=20)
    controller.tick()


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


def test_resuming_just_after_a_kill_keeps_the_timer_running(ours, logbook, clock):
    watch(ours, clock, 10)
    done(again := Controller.open(logbook, "last", "li"), Resume())
    clock.passes(5)
    assert done(again, Record("X8", "ok")).hours * 60 == approx(15)


@pytest.mark.parametrize("first", [(), (Pause(),)])
def test_a_newcomer_does_not_take_over_a_timer_that_was_left_running(ours, another, clock, first):
    clock.passes(hours=3)
    done(another(), *first)
    assert "changed hands" in another().do(Resume()).warning
    clock.passes(5)
    session = done(another(), Record("X1", "ok"))
    assert (session.hours * 60, session.technician) == (approx(5), "Wang")


def test_a_newcomer_who_records_at_once_is_asked_even_within_the_estimate(ours, another, clock):
    clock.passes(100)
    question = another().do(Record("X1", "ok"))
    assert "Li left running" in question.doubt and question.fallback == Timing(2, "assumed")
    assert done(ours, Record("X1", "ok")).hours * 60 == approx(100)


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


def test_only_a_step_that_is_made_now_takes_the_timers_time(ours, clock):
    [step] = done(ours, Record("X8", "ok", time=TEN)).steps
    clock.passes(25)
    assert done(ours, Correct(step, "faulty")).hours == TEN.hours
    assert done(ours, intents.PastRepair("X8", result="untested")).hours == TEN.hours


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


@pytest.mark.parametrize("source", ["measured", "assumed"])
def test_a_redo_takes_from_the_timer_just_what_the_undo_gave(ours, clock, source):
    done(ours, Record("X8", "ok", time=Timing(0.25, source)))
    clock.passes(2)
    done(ours, Undo())
    clock.passes(4)
    done(ours, intents.Redo())
    assert ours.on_timer.hours == approx(6 / 60)
