"""When the controller doubts a time, and what the answer does."""

import pytest

from assistant.session.fields import Timing
from assistant.workflow.controller import Refusal
from assistant.workflow.intents import Close, Correct, Pause, Record, Resume
from assistant.workflow.questions import TimeQuestion, far_beyond
from tests.support.controller import TEN, done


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
