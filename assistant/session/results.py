"""Whether a result can be logged, and which result a measured value gives."""

from assistant.diagnosis.refusals import ContradictionError
from assistant.errors import RefusedError
from assistant.model.readings import parse_reading, result_of, shown_limits, shown_value, standing
from assistant.session.fields import Reading
from assistant.session.refusals import ConflictError, finding_name, require_open, step_name
from assistant.session.session import Session
from assistant.session.steps import Step


def read_value(session: Session, check: str, text: str, result: str | None) -> tuple[Reading, str]:
    """A typed value, and the result that it decides. A `result` that was given must agree."""
    session.tree.require_check(check)
    if (limits := session.tree.node(check).reading) is None:
        raise RefusedError(f"{check} has no limits in the tree, so a value cannot decide it.")
    value = parse_reading(text, limits)
    decided = result_of(value, limits)
    if result not in (None, decided):
        raise RefusedError(
            f"Not recorded: {shown_value(value, limits.unit)} is {standing(value, limits)} the "
            f"limits ({shown_limits(limits)}), which makes it {decided}, not {result}."
        )
    return Reading(value=value, unit=limits.unit), decided


def require_recordable(
    session: Session, check: str, result: str, *, known: bool = False, anyway: bool = False
) -> bool:
    """Returns whether the result is one that repeats or overrules others."""
    require_open(session)
    diagnosis = session.diagnosis
    try:
        diagnosis.record(check, result, known=known, again=anyway)
    except ContradictionError as error:
        steps = [session.sources[p] for p in error.positions if p in session.sources]
        against = "".join(f"\n  {step_name(session, step)}" for step in steps)
        name = finding_name(session, check, result)
        message = f"Not recorded: {name} contradicts{against or ' the tree itself'}"
        raise ConflictError(message, steps, diagnosis.doubts_given(check, result)) from None
    if (held := diagnosis.evidence.result(check)) is None:
        return anyway or check == diagnosis.evidence.wanted
    # Saying twice what is known is not a second check.
    is_echo = known and held == (result == "faulty")
    if is_echo or not (anyway or diagnosis.takes_again(check)):
        about = (step for step in session.sources.values() if _covers(session, step, check))
        latest = list(about)[-1]
        message = f"Not recorded: {check} has a result already, in {step_name(session, latest)}."
        raise ConflictError(message, [latest])
    return True


def _covers(session: Session, step: Step, check: str) -> bool:
    return step.check == check or check in session.tree.contents.get(step.check, ())
