"""Why an action is refused: the conditions that many share, and their words."""

from collections.abc import Sequence

from assistant.diagnosis.reasons import Doubt
from assistant.session.session import Session
from assistant.session.steps import Step
from assistant.support.errors import RefusedError
from assistant.support.language import marked, tr
from assistant.support.text import aside

_FINDINGS = {
    "ok": marked("{check} OK"),
    "faulty": marked("{check} faulty"),
    "skip": marked("{check} skipped"),
}
_OUTCOMES = {
    "fixed": marked("fixed"),
    "deferred": marked("deferred"),
    "no-fault-found": marked("no-fault-found"),
    "other-cause": marked("other-cause"),
    "escalated": marked("escalated"),
    "abandoned": marked("abandoned"),
}


class ConflictError(RefusedError):
    """A result cannot stand beside some earlier steps. If it is right, `doubts` may be wrong."""

    def __init__(self, message: str, steps: Sequence[Step], doubts: Sequence[Doubt] = ()) -> None:
        super().__init__(message)
        self.steps, self.doubts = steps, doubts


def require_followed(session: Session) -> None:
    if not session.can_be_followed:
        raise RefusedError(
            tr(
                "Session {session} needs a newer version of nextcheck, which wrote part of it. "
                "Upgrade to go on with it; until then it can be read, merged and given notes.",
                session=session.short_id,
            )
        )


def require_open(session: Session) -> None:
    require_followed(session)
    if outcome := session.outcome:
        raise RefusedError(
            tr(
                "Session {session} is closed ({outcome}). Reopen it to go on.",
                session=session.short_id,
                outcome=tr(_OUTCOMES[outcome]),
            )
        )


def finding_name(session: Session, check: str, result: str) -> str:
    label = session.tree.label_of(check)
    name = check if label == check else aside(label, check)
    return tr(_FINDINGS.get(result, marked("{check} repaired")), check=name)


def step_name(session: Session, step: Step) -> str:
    return tr(
        "step {number}, {finding}",
        number=step.number,
        finding=finding_name(session, step.target, step.result),
    )
