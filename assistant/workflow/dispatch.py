"""From an intent to the actions that carry it out."""

from typing import assert_never

from assistant.diagnosis.next_step import NextStep, second_look
from assistant.session import actions, amendments
from assistant.session.entries import Stamp
from assistant.session.fields import NO_TIME, Timing
from assistant.session.left_behind import acknowledge
from assistant.session.refusals import require_open
from assistant.session.results import read_value
from assistant.session.session import Session
from assistant.support.vocabulary import FASTEST_FIX
from assistant.workflow.intents import (
    Acknowledge,
    AddNote,
    Close,
    Correct,
    Intent,
    LookAgain,
    MarkKnown,
    PastRepair,
    Pause,
    Recheck,
    Record,
    Redo,
    Reopen,
    Repair,
    Resume,
    Review,
    SetTimer,
    SwitchJobPlanning,
    SwitchLookahead,
    Undo,
    Verify,
    only_adds_words,
)


def carried_out(session: Session, intent: Intent, stamp: Stamp, time: Timing | None) -> Session:
    """`time` is the one to log, for an intent that has any. Raises what the actions raise."""
    match intent:
        case Record():
            return _recorded(session, intent, stamp, time or NO_TIME)
        case MarkKnown(checks=checks, result=result, note=note, anyway=anyway):
            return actions.record_known(session, stamp, checks, result, note, anyway=anyway)
        case Repair():
            return _repaired(session, intent, stamp, time or NO_TIME)
        case Verify(verdict=verdict, note=note):
            return actions.verify(session, stamp, verdict, time or NO_TIME, note=note)
        case Close(note=note) if only_adds_words(intent, session):
            return amendments.add_note(session, stamp, note)
        case Close(outcome=outcome, note=note):
            return actions.close(session, stamp, outcome, time or NO_TIME, note=note)
        case Reopen(note=note):
            return actions.reopen(session, stamp, note=note)
        case AddNote(text=text, step=step, photo=photo):
            return amendments.add_note(session, stamp, text, step, photo)
        case Undo(step=step, note=note):
            if step is None:
                return amendments.undo(session, stamp, note=note)
            return amendments.withdraw(session, stamp, step, note=note)
        case Redo(note=note):
            return amendments.redo(session, stamp, note=note)
        case Correct(step=step, result=result, note=note, value=value, parts=parts):
            return amendments.correct(
                session,
                stamp,
                step,
                result=result,
                timing=time,
                value=value,
                parts=parts,
                note=note,
            )
        case Recheck(step=step, note=note):
            return amendments.recheck(session, stamp, step, note=note)
        case LookAgain(check=check, note=note):
            return actions.look_again(session, stamp, check, note=note)
        case SwitchJobPlanning():
            plans_job = session.diagnosis.strategy == FASTEST_FIX
            return actions.use_strategy(session, stamp, "importance" if plans_job else FASTEST_FIX)
        case Review(note=note):
            return amendments.review(session, stamp, note=note)
        case Acknowledge(note=note):
            return acknowledge(session, stamp, note=note)
        case SwitchLookahead():
            looks_ahead = session.diagnosis.strategy == "lookahead"
            strategy = session.plain_strategy if looks_ahead else "lookahead"
            return actions.use_strategy(session, stamp, strategy)
        case Pause():
            return session if session.paused else actions.pause(session, stamp)
        case Resume():
            return _resumed(session, intent, stamp, time)
        case SetTimer():
            require_open(session)
            return actions.set_timer(session, stamp, intent.time, running=not session.paused)
        case _:
            assert_never(intent)


def _recorded(session: Session, intent: Record, stamp: Stamp, time: Timing) -> Session:
    check, result, reading = intent.check, intent.result, None
    if intent.value is not None:
        reading, result = read_value(session, check, intent.value, result)
    if result == "skip" and _skips_a_repair(session, intent):
        return actions.put_off(session, stamp, check, time, note=intent.note)
    return actions.record(
        session,
        stamp,
        check,
        result or "",
        time,
        note=intent.note,
        ranking=intent.ranking,
        reading=reading,
        anyway=intent.anyway,
    )


def _skips_a_repair(session: Session, intent: Record) -> bool:
    if intent.of_repair is not None:
        return intent.of_repair
    repair = NextStep("repair", intent.check)
    has_no_check = second_look(session.tree, intent.check) == repair
    return has_no_check or (session.diagnosis.plans_job and session.next_step == repair)


def _repaired(session: Session, intent: Repair, stamp: Stamp, time: Timing) -> Session:
    session = actions.repair(
        session,
        stamp,
        intent.event,
        time,
        action=intent.action,
        parts=intent.parts,
        work_order=intent.work_order,
        note=intent.note,
        guided=not isinstance(intent, PastRepair),
    )
    if isinstance(intent, PastRepair) and intent.result != "untested":
        return actions.verify(session, stamp, intent.result, NO_TIME)
    return session


def _resumed(session: Session, intent: Resume, stamp: Stamp, time: Timing | None) -> Session:
    if session.outcome == "deferred":
        session = actions.reopen(session, stamp)
    require_open(session)
    if time:
        session = actions.set_timer(session, stamp, time, running=True)
    elif session.timer.watched:  # Whoever watches it may be gone, so the log takes over.
        session = actions.set_timer(session, stamp, session.on_timer(stamp.at), running=True)
    if session.paused or session.is_taken_over_by(stamp):
        session = actions.resume(session, stamp)
    return actions.use_strategy(session, stamp, intent.strategy) if intent.strategy else session
