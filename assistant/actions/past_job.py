"""The one form in which a finished job is logged, with or without a tree."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from assistant.actions.action import Action
from assistant.actions.forms import Field, Typed, blamed_on
from assistant.actions.parameters import (
    COMPLAINT,
    DOWNTIME,
    FAILED_AT,
    PARTS,
    TECHNICIAN,
    TIME,
    WORK_ORDER,
    Choice,
    Parameter,
)
from assistant.actions.repairing import logged_afterwards
from assistant.actions.situation import Situation
from assistant.assets.finding import Naming
from assistant.library.asset_trees import tree_for
from assistant.library.library import Library
from assistant.library.suggestions import unlisted_finds
from assistant.logbook.store import Logbook
from assistant.session.fields import NO_TIME, Part, Timing
from assistant.support.errors import RefusedError
from assistant.support.language import marked, tr
from assistant.support.text import one_line
from assistant.views.phrases import headed, word
from assistant.workflow.controller import new_session
from assistant.workflow.intents import Intent, LogJob

_MOST_SUGGESTED = 500
_OUTCOMES = ("fixed", "no-fault-found")


def before_logging(
    logbook: Logbook,
    library: Library,
    naming: Naming,
    technician: str,
    *,
    simulated: bool = False,
    request: str = "",
) -> Situation:
    """On a session that is not yet saved, with its asset's tree."""
    tree = tree_for(logbook, library, naming.asset)
    session = new_session(tree, technician, asset=naming.name, simulated=simulated, request=request)
    return Situation(session, logbook, session.technician)


class _Cause(Parameter):
    """Those of the tree are offered, and those that other jobs have found."""

    def fields(self, at: Situation) -> list[Field]:
        found = (each.label for each in unlisted_finds(at.logbook, at.session))
        known = dict.fromkeys((*found, *map(at.tree.label_of, at.tree.basic_events)))
        return [each._replace(suggested=[*known][:_MOST_SUGGESTED]) for each in super().fields(at)]

    def from_form(self, at: Situation, typed: Typed) -> str:
        if not typed.get(self.name, "").strip() and typed.get("outcome") != "no-fault-found":
            with blamed_on(self.name):
                raise RefusedError(tr("Say what the cause was."))
        return typed.get(self.name, "")


def _log_job(
    at: Situation,
    complaint: str,
    cause: str,
    work: str,
    failed_at: datetime | None,
    downtime_hours: float | None,
    time: Timing | None,
    outcome: str,
    work_order: str,
    parts: Sequence[Part],
) -> list[Intent]:
    """Log a finished job in one go, on the asset's tree or without one.

    A cause that the tree lacks becomes a suggestion.
    """
    found_nothing = outcome == "no-fault-found"
    if found_nothing == bool(cause.strip()):
        said = tr("Say what the cause was.")
        raise RefusedError(tr("A job that found no fault has no cause.") if found_nothing else said)
    facts = logged_afterwards(failed_at, downtime_hours, time).model_copy(
        update={
            "complaint": one_line(complaint) or None,
            "work": one_line(work) or None,
            "work_order": one_line(work_order) or None,
        }
    )
    return [LogJob(cause, facts, parts, time or NO_TIME)]


LOG_JOB = Action(
    "log-job",
    _log_job,
    [
        COMPLAINT,
        _Cause(
            "cause",
            marked("Cause"),
            marked("what was wrong"),
            usage="--cause TEXT",
            help="What was wrong: a listed cause, or your own words.",
        ),
        Parameter(
            "work",
            marked("Work done"),
            marked("optional"),
            usage="--work TEXT",
            help="What was done about it.",
        ),
        FAILED_AT,
        DOWNTIME,
        replace(TIME, label=marked("Work, minutes")),
        Choice(
            "outcome",
            marked("Outcome"),
            value=lambda at: _OUTCOMES[0],
            choices=lambda at: {each: word(each) for each in _OUTCOMES},
            usage="--outcome",
            words=_OUTCOMES,
            help="How it ended; fixed by default.",
        ),
        replace(TECHNICIAN, label=marked("Technician")),
        WORK_ORDER,
        PARTS,
    ],
    words=marked("Log a finished job"),
    title=lambda at: headed(tr("Log a finished job"), one_line(at.session.asset)),
)
