from datetime import timedelta

import pytest
from pytest import approx

from assistant.assets.waiting import asset_record
from assistant.session import amendments, rules
from assistant.session.entries import Stamp
from assistant.session.fields import Part, Timing, parse_part
from assistant.session.refusals import ConflictError
from assistant.support import clock
from assistant.support.errors import RefusedError

HOUR = Timing(1, "typed")
NOON = clock.now()


def at(minutes, author=None):
    return Stamp(author, NOON + timedelta(minutes=minutes))


def worked(tree, *results, **start):
    session = rules.start(tree, at(0, "Li"), **start)
    for check, result in results:
        session = rules.record(session, at(0), check, result, HOUR)
    return session


def test_a_contradiction_names_just_the_results_behind_it(hook):
    session = worked(hook, ("M4", "faulty"), ("X8", "ok"), ("X2", "ok"), ("X3", "ok"))
    with pytest.raises(ConflictError) as raised:
        rules.record(session, at(0), "X4", "ok", HOUR)
    assert [step.number for step in raised.value.steps] == [1, 4]
    session = amendments.withdraw(session, at(0), raised.value.steps[0])
    assert rules.record(session, at(0), "X4", "ok", HOUR).next_check == "X1"


def test_a_correction_keeps_both_versions_with_who_and_when(hook, logbook):
    session = worked(hook, ("X8", "ok"), ("X1", "ok"))
    session = amendments.correct(
        session, at(5, "Wang"), session.steps[0], result="faulty", timing=Timing(0.25, "typed")
    )
    stored = logbook.session(logbook.save(None, session).id)
    step = stored.steps[0]
    assert (step.entry.details.result, step.entry.details.hours, step.entry.author) == (
        "ok",
        1,
        "Li",
    )
    assert (step.corrections[0].author, step.corrections[0].at) == ("Wang", at(5).at)
    assert (stored.diagnosis.cause, stored.hours) == ({"X8"}, 1.25)
    assert amendments.undo(stored, at(6)).diagnosis.cause is None


def test_a_correction_may_not_create_a_contradiction(hook):
    session = worked(hook, ("X3", "ok"), ("M4", "ok"))
    with pytest.raises(ConflictError, match="step 2"):
        amendments.correct(session, at(0), session.steps[0], result="faulty")


def test_a_recheck_opens_the_check_and_keeps_its_time(hook):
    session = worked(hook, ("X8", "ok"), ("X1", "ok"))
    session = amendments.recheck(session, at(0), session.steps[0])
    assert (session.next_check, session.hours) == ("X8", 2)


def test_a_closed_session_takes_no_results_until_it_is_reopened(hook):
    session = rules.close(worked(hook), at(0), "deferred")
    with pytest.raises(RefusedError, match="closed"):
        rules.record(session, at(0), "X8", "ok", HOUR)
    reopened = rules.reopen(session, at(0))
    assert (reopened.status, reopened.outcome, reopened.next_check) == ("checking", None, "X8")


def test_there_is_no_verifying_without_a_repair(hook):
    with pytest.raises(RefusedError, match="no new repair"):
        rules.verify(worked(hook, ("X8", "faulty")), at(0), "fixed", HOUR)


def test_the_timer_leaves_out_pauses_but_not_notes(hook):
    session = amendments.add_note(worked(hook), at(5), "panel is stiff")
    assert session.on_timer(at(10).at).hours == approx(10 / 60)
    paused = rules.pause(session, at(10))
    assert paused.on_timer(at(600).at).hours == approx(10 / 60)
    resumed = rules.resume(paused, at(600))
    assert resumed.on_timer(at(615).at).hours == approx(25 / 60)
    assert resumed.timer.cannot_tell(at(599).at)
    assert not resumed.timer.cannot_tell(at(600).at)


def test_a_watched_timer_counts_neither_sleep_nor_a_change_of_the_clock(hook):
    timer, moment = worked(hook).timer.seen(at(2).at), at(2).at
    for seconds in (10, 8 * 3600, 5, -60, 3, -1, 30, 31):
        moment += timedelta(seconds=seconds)
        assert not timer.cannot_tell(moment)
        timer = timer.seen(moment)
    assert timer.read(moment).hours * 3600 == approx(120 + 10 + 5 + 3 + 30)


def test_entries_keep_their_order_when_the_clock_goes_back(hook, logbook):
    session = rules.record(worked(hook), at(-60), "X8", "ok", HOUR)
    session = logbook.save(None, amendments.undo(session, at(-120)))
    assert logbook.session("last").entries == session.entries


def test_an_unrepaired_fault_follows_the_asset_until_it_is_repaired(hook, logbook):
    logbook.save(
        None, rules.close(worked(hook, ("X2", "faulty"), asset="Tail 5"), at(1), "deferred")
    )
    assert [fault.event for fault in asset_record(logbook, "tail 5").unrepaired] == ["X2"]
    assert not asset_record(logbook, "tail 6").unrepaired
    logbook.save(None, rules.repair(worked(hook, asset="Tail 5"), at(9), "X2", HOUR))
    assert not asset_record(logbook, "Tail 5").unrepaired


def test_parts():
    assert parse_part("Seal, 12 mm x2") == Part(number="Seal, 12 mm x2")
    assert parse_part("A-1, QTY=2,off=S 1,on=S2") == Part(
        number="A-1", quantity=2, serial_off="S 1", serial_on="S2"
    )
    with pytest.raises(RefusedError, match="quantity"):
        parse_part("A-1,qty=0")
