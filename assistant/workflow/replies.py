"""What the controller answers to an intent, besides a question."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from assistant.diagnosis.reasons import Doubt
from assistant.session import actions, amendments
from assistant.session.entries import Entry, Stamp
from assistant.session.refusals import ConflictError
from assistant.session.session import Session
from assistant.session.steps import Step
from assistant.support.errors import NextcheckError, RefusedError
from assistant.workflow.questions import Topic

_MOST_OFFERED = 8


@dataclass(frozen=True)
class Change:
    """A session with new entries. `stored` is what the logbook had when they were worked out.

    `topic` says what the `warning` is of, for a front end that cannot carry its words along.
    """

    stored: Session | None
    session: Session
    added: tuple[Entry, ...]
    warning: str = ""
    topic: Topic = "clock"


@dataclass(frozen=True)
class Refusal:
    """Nothing was changed. Each step in `withdrawable` stands in the way, and can be withdrawn:
    at once, or with `reopen_first` once the session is open again. `doubts` rank those steps.
    """

    error: NextcheckError
    withdrawable: tuple[Step, ...] = ()
    reopen_first: bool = False

    @property
    def has_way_out(self) -> bool:
        """Whether there is something to offer that can be done at once."""
        return bool(self.withdrawable or self.doubts) and not self.reopen_first

    @property
    def doubts(self) -> Sequence[Doubt]:
        return self.error.doubts if isinstance(self.error, ConflictError) else ()


def refusal(session: Session, error: NextcheckError, stamp: Stamp) -> Refusal:
    """A way out is offered only after it has been tried."""
    if not isinstance(error, ConflictError):
        return Refusal(error)
    steps = [session.steps[step.number - 1] for step in error.steps[-_MOST_OFFERED:]]
    if (at_once := _withdrawable(session, steps, stamp)) or not session.ending:
        return Refusal(error, at_once)
    reopened = actions.reopen(session, stamp)
    return Refusal(error, _withdrawable(reopened, steps, stamp), reopen_first=True)


def _withdrawable(session: Session, steps: list[Step], stamp: Stamp) -> tuple[Step, ...]:
    possible = []
    for step in steps:
        with suppress(RefusedError):
            amendments.withdraw(session, stamp, step)
            possible.append(step)
    return tuple(possible)
