"""The actions by which a job is put down and taken up: closing, resuming, and its timer."""

from dataclasses import replace

from assistant.actions.action import Action, Key, by_command, while_open
from assistant.actions.forms import Answer
from assistant.actions.job_facts import can_be_amended
from assistant.actions.parameters import NOTE, TECHNICIAN, TIME, LongText, Parameter, Question
from assistant.actions.situation import Situation
from assistant.session.facts import JobFacts
from assistant.session.left_behind import awaits_acknowledgement
from assistant.session.session import Session
from assistant.support.errors import RefusedError
from assistant.support.language import marked, tr
from assistant.support.text import localised, name_key, one_line
from assistant.support.vocabulary import ENDINGS, STRATEGIES
from assistant.views.handover import standing_lines
from assistant.views.paragraph import Paragraph
from assistant.workflow.intents import Acknowledge, Close, Intent, Pause, Reopen, Resume, SetTimer

# Each is answered by its first letter.
_ENDINGS = {
    "deferred": marked("Defer: stop for now, to be resumed"),
    "other-cause": marked("Log a cause that is not in the tree"),
    "no-fault-found": marked("No fault found"),
    "escalated": marked("Escalate to someone else"),
    "abandoned": marked("Abandon"),
}


def waits_for_work(session: Session) -> bool:
    """Whether it can be resumed: it is open, or deferred."""
    return session.can_be_followed and session.outcome in (None, "deferred")


def has_worked_on(session: Session, technician: str) -> bool:
    return name_key(technician) in map(name_key, session.technicians)


def is_taken_up_by(session: Session, technician: str) -> bool:
    """Whether they have it in hand, and so can go on without reading the handover."""
    is_theirs = name_key(technician) == name_key(session.technician)
    return is_theirs and not (session.paused or session.ending)


def lacks_its_cause(outcome: str, note: str) -> bool:
    """Another cause is of no use unless it is named."""
    return outcome == "other-cause" and not note.strip()


def _closing_hint(at: Situation) -> str:
    match at.given.get("outcome"):
        case None:
            return tr("what the next person must know, or the cause that was found")
        case "other-cause":
            return tr("what was wrong, and what was done about it")
        case "deferred" | "escalated":
            return tr("what the next person must know")
        case _:
            return tr("optional")


def _close(at: Situation, outcome: str, note: str) -> list[Intent]:
    """End a session. With other-cause, say in --note what the cause was."""
    if lacks_its_cause(outcome, note) and not at.by_command:  # A script cannot be asked again.
        raise RefusedError(tr("Say what the cause was."))
    return [Close(outcome, note)]


CLOSE = Action(
    "close",
    _close,
    [
        Question(
            "outcome",
            marked("Outcome"),
            answers=lambda at: [Answer(key[0], key, tr(words)) for key, words in _ENDINGS.items()],
            usage="--outcome",
            words=ENDINGS,
            required=True,
            help="How it ended.",
        ),
        LongText(
            "note",
            lambda at: tr("Cause") if at.given.get("outcome") == "other-cause" else tr("Note"),
            _closing_hint,
            usage=NOTE.usage,
            help=NOTE.help,
        ),
    ],
    offered=while_open,
    keys=[
        Key("c", marked("Close the session without a verified repair"), marked("Close")),
        Key(
            "D",
            marked("Defer the job, to be resumed later"),
            marked("Defer"),
            {"outcome": "deferred"},
        ),
        Key("E", marked("Escalate to someone else"), marked("Escalate"), {"outcome": "escalated"}),
        Key(
            "C",
            marked("Close with a cause that is not in the tree"),
            "",
            {"outcome": "other-cause"},
        ),
    ],
    words=marked("Defer or close"),
    is_listed=True,
    title=lambda at: tr(_ENDINGS.get(at.given.get("outcome", ""), marked("End the session"))),
    lines=lambda at: standing_lines(at.session),
)


def _wait(at: Situation, what: str, note: str) -> list[Intent]:
    """Defer a job until WHAT comes: a part, a contractor, access. The wait lasts until `resume`."""
    if not what.strip():
        raise RefusedError(tr("Say what the job waits for."))
    return [Close("deferred", note, JobFacts(waited_for=one_line(what)))]


def _spare_wanted(at: Situation) -> str:
    faults = at.session.diagnosis.to_repair
    return one_line(localised(at.tree.repairable(faults[0]).part)) if faults else ""


WAIT = Action(
    "wait",
    _wait,
    [
        Parameter(
            "what",
            marked("Waiting for"),
            marked("a part, a contractor, access"),
            _spare_wanted,
            usage="WHAT",
            required=True,
        ),
        replace(NOTE, hint=marked("what the next person must know")),
    ],
    offered=while_open,
    keys=[Key("W", marked("Defer the job until a part or somebody comes"))],
    words=marked("Wait for something"),
    is_listed=True,
    title=marked("What does the job wait for?"),
    lines=lambda at: standing_lines(at.session),
)


def _handover(at: Situation) -> list[Paragraph]:
    from assistant.assets.waiting import asset_record
    from assistant.views.assets import whole_handover

    return whole_handover(at.session, asset_record(at.logbook, at.session.asset, at.session.id))


def _resume_or_reopen(at: Situation) -> str:
    return tr("Resume") if waits_for_work(at.session) else tr("Reopen")


def _take_up(at: Situation, note: str) -> list[Intent]:
    """Go on with a session that was deferred or otherwise closed."""
    return [Resume() if waits_for_work(at.session) and not at.by_command else Reopen(note)]


REOPEN = Action(
    "reopen",
    _take_up,
    [TECHNICIAN, by_command(NOTE)],
    offered=lambda at: can_be_amended(at) and not at.is_open,
    keys=[Key("R", marked("Resume a deferred session, or reopen a closed one"))],
    words=_resume_or_reopen,
    title=marked("Handover"),
    lines=_handover,
    submit=lambda at: _resume_or_reopen(at) if at.session.can_be_followed else "",
    keeps_step=True,
)

# The same form, for reading at any time.
HANDOVER = replace(
    REOPEN,
    name="handover",
    offered=lambda at: True,
    keys=[Key("h", marked("Read every note, and what is open"), marked("Handover"))],
    words=marked("Handover"),
    is_listed=True,
)


def _how_it_was_left(at: Situation) -> list[Paragraph]:
    from assistant.views.assets import how_it_was_left

    return how_it_was_left(at.session)


def _acknowledge(at: Situation, note: str) -> list[Intent]:
    """Say that the notes and open panels of a session that ended without a fix are dealt with.

    Until then they are shown before every job on its asset.
    """
    return [Acknowledge(note)]


# A screen offers it in the asset's later sessions, and its situation is that of the earlier one.
ACKNOWLEDGE = Action(
    "acknowledge",
    _acknowledge,
    [TECHNICIAN, by_command(NOTE)],
    offered=lambda at: awaits_acknowledgement(at.session),
    keys=[Key("K", marked("Say that what an earlier job left is dealt with"))],
    words=marked("Acknowledge"),
    title=marked("Is this dealt with?"),
    lines=_how_it_was_left,
    submit=marked("Yes, stop showing it before other jobs"),
    decline=marked("No, keep showing it"),
    is_announced=True,
)


def _pause(at: Situation) -> list[Intent]:
    """Stop counting working time. What has gone into the step in hand is kept for it."""
    return [Pause()]


_PAUSE_KEY = marked("Pause or resume the timer")
PAUSE = Action(
    "pause",
    _pause,
    offered=lambda at: at.is_open and not at.session.paused,
    keys=[Key("p", _PAUSE_KEY, marked("Pause"))],
    words=marked("Pause"),
    keeps_step=True,
)

STRATEGY = Parameter(
    "strategy", usage="--strategy NAME", words=STRATEGIES, help=f"One of {', '.join(STRATEGIES)}."
)


def _resume(at: Situation, strategy: str) -> list[Intent]:
    """Show every note and what is open, and count working time again. --technician takes over.

    A deferred session is reopened.
    """
    return [Resume(strategy or None)]


RESUME = Action(
    "resume",
    _resume,
    [replace(STRATEGY, help=f"Switch to one of {', '.join(STRATEGIES)}.")],
    offered=lambda at: at.is_open and at.session.paused,
    keys=[Key("p", _PAUSE_KEY, marked("Resume"))],
    words=marked("Resume"),
    keeps_step=True,
)

SET_TIMER = Action(
    "timer",
    lambda at, time: [SetTimer(time)],
    [replace(TIME, required=True)],
    offered=while_open,
    keys=[Key("T", marked("Set the timer by hand"))],
    words=marked("Set the timer"),
    is_listed=True,
    title=marked("Set the timer"),
    lines=lambda at: [
        Paragraph("", tr("The timer stands at {clock} for the step in hand.", clock=at.timer))
    ],
    keeps_step=True,
)
