"""What can be done in a session. Each action returns the session with its new entries, or refuses.

Nothing here touches the file: `Logbook.save` does that, for the UI and the commands alike.
"""

from collections.abc import Iterable, Sequence

from assistant.diagnosis.diagnosis import ContradictionError, Diagnosis
from assistant.errors import NotFoundError, RefusedError
from assistant.logbook.entries import Details, Entry, Part, Stamp
from assistant.logbook.session import Session, Step
from assistant.logbook.timing import Timing, assumed, banked_hours
from assistant.model.tree import Tree
from assistant.vocabulary import ACTIONS, ENDINGS, RESULTS, VERDICTS

# How much of the ranking each result keeps, so that history does not depend on today's planner.
RANKING_KEPT = 8


class ConflictError(RefusedError):
    """A result cannot stand beside some earlier steps. Front ends add how to withdraw one."""

    def __init__(self, message: str, steps: Sequence[Step]) -> None:
        super().__init__(message)
        self.steps = steps


def start(
    tree: Tree,
    stamp: Stamp,
    *,
    asset: str = "",
    work_order: str = "",
    strategy: str | None = None,
    ok: Iterable[str] = (),
    faulty: Iterable[str] = (),
    simulated: bool = False,
) -> Session:
    details = Details(
        tree=tree.name,
        tree_hash=tree.content_hash,
        asset=asset,
        work_order=work_order,
        strategy=Diagnosis(tree, strategy).strategy,
        simulated=simulated,
    )
    session = Session.begun(tree, details, stamp)
    return record_known(record_known(session, stamp, ok, "ok"), stamp, faulty, "faulty")


def record_known(session: Session, stamp: Stamp, checks: Iterable[str], result: str) -> Session:
    """Log what is known without a check, such as the symptoms."""
    for check in dict.fromkeys(checks):
        session = record(session, stamp, check, result, None)
    return session


def record(
    session: Session,
    stamp: Stamp,
    check: str,
    result: str,
    timing: Timing | None,
    note: str = "",
    ranking: Sequence[str] | None = None,
) -> Session:
    """Log a result. Without a `timing` it was known already. `ranking` is the advice on show."""
    _require_open(session)
    diagnosis, name = session.diagnosis, _name(session, check, result)
    try:
        diagnosis.record(check, result)
    except ContradictionError as error:
        steps = [session.sources[position] for position in error.positions]
        against = (
            "".join(f"\n  {_step_name(session, step)}" for step in steps) or " the tree itself"
        )
        raise ConflictError(f"Not recorded: {name} contradicts{against}", steps) from None
    if diagnosis.evidence.result(check) is not None:
        steps = [step for step in session.sources if step.details.check == check][-1:]
        message = f"Not recorded: {check} has a result already, in {_step_name(session, steps[0])}."
        raise ConflictError(message, steps)
    if timing is None:
        details = Details(check=check, result=result, known=True, note=note)
    else:
        details = Details(
            check=check,
            result=result,
            ranking=tuple((diagnosis.checks if ranking is None else ranking)[:RANKING_KEPT]),
            hours=timing.hours,
            time_source=timing.source,
            note=note,
        )
    return session.plus("result", details, stamp)


def repair(
    session: Session,
    stamp: Stamp,
    event: str,
    timing: Timing,
    action: str = "replace",
    parts: Iterable[Part] = (),
    work_order: str = "",
    note: str = "",
) -> Session:
    _require_open(session)
    _require_one_of("action", action, ACTIONS)
    session.diagnosis.repair(event)
    details = Details(
        check=event,
        action=action,
        parts=tuple(parts),
        hours=timing.hours,
        time_source=timing.source,
        work_order=work_order or session.work_order,
        note=note,
    )
    return session.plus("repair", details, stamp)


def verify(session: Session, stamp: Stamp, verdict: str, timing: Timing, note: str = "") -> Session:
    _require_open(session)
    _require_one_of("verdict", verdict, VERDICTS)
    if not session.diagnosis.evidence.untested_repair:
        raise RefusedError(
            "There is no new repair to verify. Log the repair first; or, if the equipment works "
            "without one, close the session as no fault found."
        )
    details = Details(
        result=verdict,
        outcome="fixed" if verdict == "fixed" else "",
        hours=timing.hours,
        time_source=timing.source,
        note=note,
    )
    return session.plus("verify", details, stamp)


def verify_if_tested(session: Session, stamp: Stamp, result: str) -> Session:
    """End a repair that is logged after the fact, unless its result is `untested`."""
    return session if result == "untested" else verify(session, stamp, result, assumed(None))


def close(
    session: Session, stamp: Stamp, outcome: str, note: str = "", hours: float | None = None
) -> Session:
    """`hours` went into a check that is left unfinished; by default, what a pause put by."""
    _require_open(session)
    _require_one_of("outcome", outcome, ENDINGS)
    hours = banked_hours(session) if hours is None else hours
    return session.plus("close", Details(outcome=outcome, note=note, hours=hours), stamp)


def reopen(session: Session, stamp: Stamp, note: str = "") -> Session:
    if not session.ending:
        raise RefusedError(f"Session {session.short_id} is open already.")
    return session.plus("reopen", Details(note=note), stamp)


def add_note(session: Session, stamp: Stamp, note: str, step: Step | None = None) -> Session:
    if not note.strip():
        raise RefusedError("The note is empty.")
    return session.plus("note", Details(note=note, target=step.entry.id if step else ""), stamp)


def last_undoable(session: Session) -> Entry:
    if len(session.standing) == 1:
        raise RefusedError("There is nothing to undo.")
    return session.standing[-1]


def undo(session: Session, stamp: Stamp, step: Step | None = None, note: str = "") -> Session:
    """Withdraw a step, or else the last entry that still stands."""
    target = _standing(step).entry if step else last_undoable(session)
    if step and target is not session.ending and not session.flagged:
        _require_open(session)
    return _without_new_conflict(
        session, session.plus("undo", Details(target=target.id, note=note), stamp)
    )


def correct(
    session: Session,
    stamp: Stamp,
    step: Step,
    result: str | None = None,
    timing: Timing | None = None,
    note: str = "",
) -> Session:
    """Change a step's result or its time. The log keeps both versions."""
    result = None if result == _standing(step).details.result else result
    if result is None and timing is None:
        raise RefusedError("There is nothing to correct: give another result, or a time.")
    if result is not None:
        if step.entry.kind != "result":
            raise RefusedError(f"Step {step.number} is not a check. Undo it and log it again.")
        _require_one_of("result", result, RESULTS)
    details = Details(
        target=step.entry.id,
        result=result or "",
        hours=timing.hours if timing else 0.0,
        time_source=timing.source if timing else None,
        note=note,
    )
    return _without_new_conflict(session, session.plus("correct", details, stamp))


def recheck(session: Session, stamp: Stamp, step: Step, note: str = "") -> Session:
    """Doubt a result: the check becomes open again, and the time spent on it still counts."""
    _require_open(session)
    if step.details.result not in ("ok", "faulty") or not step.is_evidence:
        raise RefusedError(f"Step {step.number} is not a result that could be checked again.")
    return session.plus("recheck", Details(target=step.entry.id, note=note), stamp)


def use_strategy(session: Session, stamp: Stamp, strategy: str) -> Session:
    _require_open(session)
    details = Details(strategy=session.diagnosis.with_strategy(strategy).strategy)
    return session.plus("strategy", details, stamp)


def pause(session: Session, stamp: Stamp, hours: float) -> Session:
    """Stop the timer, with `hours` put into the step in hand so far."""
    _require_open(session)
    return session.plus("pause", Details(hours=hours), stamp)


def resume(session: Session, stamp: Stamp) -> Session:
    _require_open(session)
    return session.plus("resume", Details(), stamp)


def review(session: Session, stamp: Stamp, note: str = "") -> Session:
    """Say that a person has looked at a session that was continued in two places."""
    if not session.flagged:
        raise RefusedError(f"Session {session.short_id} is not flagged for review.")
    return session.plus("review", Details(forks=session.forks, note=note), stamp)


def find_step(session: Session, name: str) -> Step:
    """A step by its number, or the latest step on a check. `#3` is always a number."""
    numbered = {f"#{step.number}": step for step in session.steps}
    named = {s.details.check: s for s in session.steps if s.details.check and not s.withdrawn}
    step = numbered.get(name) or named.get(name) or numbered.get(f"#{name}")
    if step is None:
        raise NotFoundError("step", name, named, f"The session has {len(numbered)} steps.")
    if numbered.get(f"#{name}", step) is not step:
        raise RefusedError(
            f"'{name}' is both a check and a step's number. Write '#{step.number}' or '#{name}'."
        )
    return step


def _require_open(session: Session) -> None:
    if session.ending:
        raise RefusedError(
            f"Session {session.short_id} is closed ({session.outcome}). Reopen it to go on."
        )


def _require_one_of(kind: str, word: str, words: Sequence[str]) -> None:
    if word not in words:
        raise NotFoundError(kind, word, words, f"Use one of {', '.join(words)}.")


def _standing(step: Step) -> Step:
    if step.withdrawn:
        raise RefusedError(f"Step {step.number} has been withdrawn.")
    return step


def _without_new_conflict(before: Session, after: Session) -> Session:
    clashes = [
        new
        for old, new in zip(before.steps, after.steps, strict=True)
        if new.conflict > old.conflict
    ]
    # Where a merge left two results in conflict, settling one may bring out the next.
    if clashes and not any(step.conflict for step in before.steps):
        names = " and ".join(_step_name(after, step) for step in clashes)
        raise ConflictError(f"Not changed: {names} would contradict the steps before it.", clashes)
    return after


def _name(session: Session, check: str, result: str) -> str:
    label = session.tree.label_of(check) if check in session.tree.checks else check
    state = {"ok": "OK", "skip": "skipped", "": "repaired"}.get(result, result)
    return f"{check} {state}" if label == check else f"{label} ({check}) {state}"


def _step_name(session: Session, step: Step) -> str:
    return f"step {step.number}, {_name(session, step.details.check, step.details.result)}"
