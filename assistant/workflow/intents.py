"""What a person means to do. A front end builds one of these and hands it to the controller."""

from collections.abc import Sequence
from dataclasses import dataclass

from assistant.session.fields import Part, Photo, Timing
from assistant.session.session import Session
from assistant.session.steps import Step


@dataclass(frozen=True, eq=False, kw_only=True)
class _Timed:
    """With no `time`, the timer gives it. It is `settled` once a question about it is answered."""

    time: Timing | None = None
    settled: bool = False


@dataclass(frozen=True, eq=False)
class Record(_Timed):
    """`ranking` is the advice on show, if that is not the session's own.

    A typed `value` decides the result. `anyway` keeps one that contradicts earlier results. A skip
    is of the repair if `of_repair` says so; or, if that is None, if the repair is what is advised.
    """

    check: str
    result: str | None
    note: str = ""
    ranking: Sequence[str] | None = None
    value: str | None = None
    anyway: bool = False
    of_repair: bool | None = None


@dataclass(frozen=True, eq=False)
class MarkKnown:
    checks: Sequence[str]
    result: str
    note: str = ""
    anyway: bool = False


@dataclass(frozen=True, eq=False)
class Repair(_Timed):
    event: str
    action: str = "replace"
    parts: Sequence[Part] = ()
    work_order: str = ""
    note: str = ""


@dataclass(frozen=True, eq=False)
class PastRepair(Repair):
    """A repair made before the session, so not on its timer. `result` may be `untested`."""

    result: str = "fixed"


@dataclass(frozen=True, eq=False)
class Verify(_Timed):
    verdict: str
    note: str = ""


@dataclass(frozen=True, eq=False)
class Close(_Timed):
    outcome: str
    note: str = ""


@dataclass(frozen=True, eq=False)
class Reopen:
    note: str = ""


@dataclass(frozen=True, eq=False)
class AddNote:
    text: str
    step: Step | None = None
    photo: Photo | None = None


@dataclass(frozen=True, eq=False)
class Undo:
    """Withdraw a step; or with none, the last entry."""

    step: Step | None = None
    note: str = ""


@dataclass(frozen=True, eq=False)
class Redo:
    """Bring back what was last withdrawn."""

    note: str = ""


@dataclass(frozen=True, eq=False)
class Correct(_Timed):
    """Whatever is None stays as it is, the `time` too. A typed `value` decides the result."""

    step: Step
    result: str | None = None
    note: str = ""
    value: str | None = None
    parts: Sequence[Part] | None = None


@dataclass(frozen=True, eq=False)
class Recheck:
    step: Step
    note: str = ""


@dataclass(frozen=True, eq=False)
class LookAgain:
    """At a result or a new part; with no `check`, at the first doubt."""

    check: str | None = None
    note: str = ""


@dataclass(frozen=True, eq=False)
class Review:
    note: str = ""


@dataclass(frozen=True, eq=False)
class Acknowledge:
    """What a closed session left for the next job is dealt with."""

    note: str = ""


@dataclass(frozen=True, eq=False)
class SwitchLookahead:
    """To looking ahead, or back to the strategy before it."""


@dataclass(frozen=True, eq=False)
class SwitchJobPlanning:
    """To fastest-fix, or from it to importance."""


@dataclass(frozen=True, eq=False)
class Pause:
    pass


@dataclass(frozen=True, eq=False)
class Resume(_Timed):
    """Take the session up, whether its timer is running or not. A deferred one is reopened."""

    strategy: str | None = None


@dataclass(frozen=True, eq=False)
class SetTimer:
    time: Timing


TimedIntent = Record | Repair | Verify | Close | Correct | Resume
# These mean something only for the session as the person last saw it.
AboutWhatWasSeen = (
    Undo
    | Redo
    | Correct
    | Recheck
    | LookAgain
    | Review
    | Acknowledge
    | SwitchLookahead
    | SwitchJobPlanning
)
Intent = TimedIntent | AboutWhatWasSeen | MarkKnown | Reopen | AddNote | Pause | SetTimer


def only_adds_words(intent: Intent, session: Session) -> bool:
    """Whether it is a note, and so holds whatever others have done meanwhile.

    So is a close with a note, if a colleague has just done the like: the note must not be lost.
    """
    if isinstance(intent, Close) and intent.note.strip():
        outcomes = {session.outcome, intent.outcome}
        return len(outcomes) == 1 or outcomes == {"deferred", "escalated"}
    return isinstance(intent, AddNote)
