"""Why an action is refused: the conditions that many share, and their words."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from assistant.errors import RefusedError
from assistant.session.session import Session
from assistant.session.steps import Step

if TYPE_CHECKING:
    from assistant.diagnosis.fallible.doubts import Doubt

_STATES = {"ok": "OK", "faulty": "faulty", "skip": "skipped"}


class ConflictError(RefusedError):
    """A result cannot stand beside some earlier steps. If it is right, `doubts` may be wrong."""

    def __init__(self, message: str, steps: Sequence[Step], doubts: "Sequence[Doubt]" = ()) -> None:
        super().__init__(message)
        self.steps, self.doubts = steps, doubts


def require_followed(session: Session) -> None:
    if not session.can_be_followed:
        raise RefusedError(
            f"Session {session.short_id} needs a newer version of nextcheck, which wrote part of "
            "it. Upgrade to go on with it; until then it can be read, merged and given notes."
        )


def require_open(session: Session) -> None:
    require_followed(session)
    if session.ending:
        raise RefusedError(
            f"Session {session.short_id} is closed ({session.outcome}). Reopen it to go on."
        )


def finding_name(session: Session, check: str, result: str) -> str:
    label, state = session.tree.label_of(check), _STATES.get(result, "repaired")
    return f"{check} {state}" if label == check else f"{label} ({check}) {state}"


def step_name(session: Session, step: Step) -> str:
    return f"step {step.number}, {finding_name(session, step.check, step.result)}"
