"""The actions that log a repair, and whether it worked."""

from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from assistant.actions.action import Action, Key, Pick, by_command, with_a_target
from assistant.actions.forms import Answer
from assistant.actions.parameters import (
    ASSET,
    DOWNTIME,
    FAILED_AT,
    NOTE,
    PARTS,
    TECHNICIAN,
    TIME,
    WORK_ORDER,
    Choice,
    Parameter,
    Question,
    RepairTarget,
)
from assistant.actions.situation import Rule, Situation, Words
from assistant.diagnosis.next_step import NextStep
from assistant.session.facts import JobFacts
from assistant.session.fields import Timing
from assistant.session.timer import HOUR
from assistant.support import clock
from assistant.support.errors import RefusedError
from assistant.support.language import marked, tr, tr_in
from assistant.support.text import localised, one_line
from assistant.support.vocabulary import REPAIR_KINDS, VERDICTS
from assistant.views.notices import unrepaired_lines
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import headed, named, sentences, word
from assistant.workflow.intents import Intent, PastRepair, Repair, Verify
from assistant.workflow.repair_defaults import likely_kind_for, likely_kind_in, unsaid_kind

_MOST_HOURS_AGO = 100_000


def _repair_form(likely_kind: Rule[str], time_hint: Words, *more: Parameter) -> list[Parameter]:
    """What is typed is stored under the parameter's name, in the `Repaired` entry."""
    return [
        RepairTarget("event", usage="EVENT"),
        Choice(
            "action",
            marked("What was done"),
            value=likely_kind,
            choices=lambda at: {kind: word(kind) for kind in REPAIR_KINDS},
            usage="--action",
            words=REPAIR_KINDS,
            help="What was done: replace, unless there is no --part and a chart says otherwise.",
        ),
        *more,
        replace(
            PARTS,
            value=likely_kind,
            choices=lambda at: {
                kind: _spare(at) if kind == "replace" else "" for kind in REPAIR_KINDS
            },
        ),
        replace(TIME, hint=time_hint),
        replace(TECHNICIAN, label=marked("Technician")),
        WORK_ORDER,
        NOTE,
    ]


def _spare(at: Situation) -> str:
    return one_line(localised(at.tree.repairable(at.target("repair")).part))


def _title(at: Situation) -> str:
    return headed(tr("Log the repair"), named(at.tree, at.target("repair")))


def _advice(at: Situation) -> list[Paragraph]:
    advice = localised(at.tree.repairable(at.target("repair")).repair)
    lines = [
        Paragraph(tr_in("what the tree advises", "Repair"), advice),
        Paragraph(tr("Part"), _spare(at)),
    ]
    return [line for line in lines if line.text]


def _with_its_kind(at: Situation, details: dict[str, Any]) -> dict[str, Any]:
    """A command need not name it."""
    is_listed = at.session.tree_as_started.has(target := at.target("repair"))
    usual = unsaid_kind(at.tree, target, has_parts=bool(details["parts"]), is_listed=is_listed)
    return details | {"action": details["action"] or usual}


def _what_was_repaired(at: Situation) -> Pick:
    diagnosis = at.session.diagnosis
    found = diagnosis.to_repair
    remarks = {name: word("faulty") if name in found else "" for name in diagnosis.repair_choices}
    return Pick(tr("What was repaired?"), remarks, partial(NextStep, "repair"), len(remarks) == 1)


def _verification_if_due(at: Situation) -> Action | None:
    is_due = at.session.status == "verifying" and at.diagnosis.verification_is_next
    return VERIFY if is_due else None


def _repair(at: Situation, time: Timing | None, **details: Any) -> list[Intent]:
    """Log the repair of EVENT, or of a unit. The session then asks whether the equipment works."""
    return [Repair(at.target("repair"), _with_its_kind(at, details), time=time)]


REPAIR = Action(
    "repair",
    _repair,
    _repair_form(
        lambda at: likely_kind_in(at.session.diagnosis, at.target("repair")),
        lambda at: tr("empty for the timer's {clock}", clock=at.timer),
    ),
    offered=with_a_target,
    keys=[Key("r", marked("Log a repair"))],
    words=marked("Log a repair"),
    is_listed=True,
    answers_a=["repair"],
    pick=_what_was_repaired,
    title=_title,
    lines=_advice,
    leads_to=_verification_if_due,
)


def logged_afterwards(
    failed_at: datetime | None, downtime_hours: float | None, time: Timing | None
) -> JobFacts:
    """Unless it says when it failed, the job has only just ended."""
    hours = downtime_hours or (time.hours if time else 0.0)
    if failed_at and downtime_hours and downtime_hours > (clock.now() - failed_at) / HOUR + 1:
        raise RefusedError(tr("With that downtime, it has not come back yet."))
    reckoned = None if failed_at else clock.now() - timedelta(hours=min(hours, _MOST_HOURS_AGO))
    return JobFacts(
        afterwards=True, failed_at=failed_at, reckoned_at=reckoned, downtime_hours=downtime_hours
    )


def _log_repair(
    at: Situation,
    asset: str,
    result: str,
    time: Timing | None,
    failed_at: datetime | None,
    downtime_hours: float | None,
    **details: Any,
) -> list[Intent]:
    """Log, as a session of its own, a repair of EVENT that was made without guided checks."""
    details = _with_its_kind(at, details)
    if failed_at or downtime_hours is not None:
        details["facts"] = logged_afterwards(failed_at, downtime_hours, time)
    return [PastRepair(at.target("repair"), details, result or "fixed", time=time)]


# Its situation is that of a session that is not yet saved. The front end gives that the asset.
LOG_REPAIR = Action(
    "log-repair",
    _log_repair,
    [
        *_repair_form(
            lambda at: likely_kind_for(at.tree, at.target("repair")),
            TIME.hint,
            ASSET,
            Choice(
                "result",
                marked("Result"),
                choices=lambda at: (
                    {v: word(v) for v in VERDICTS} | {"untested": tr("Not verified yet")}
                ),
                usage="--result",
                words=(*VERDICTS, "untested"),
                help="Whether the equipment works now; fixed by default.",
            ),
        ),
        FAILED_AT,
        DOWNTIME,
    ],
    pick=lambda at: Pick(
        sentences(tr("What was repaired?"), at.tree.title),
        dict.fromkeys(at.tree.contents, ""),
        partial(NextStep, "repair"),
    ),
    title=_title,
    lines=_advice,
)


def _verdicts(at: Situation) -> list[Answer]:
    fixed = tr("Yes, fixed: close the session")
    if at.session.diagnosis.to_repair:
        fixed = tr("Yes, fixed: close the session, leaving the above unrepaired")
    return [
        Answer("y", "fixed", fixed, "good"),
        Answer("n", "still-failing", tr("No, still failing: look for the next fault"), "bad"),
    ]


def _verify(at: Situation, verdict: str, time: Timing | None, note: str) -> list[Intent]:
    """Log the verification: `fixed` closes the session, `still-failing` carries it on."""
    return [Verify(verdict, note, time=time)]


VERIFY = Action(
    "verify",
    _verify,
    [
        Question("verdict", answers=_verdicts, usage="VERDICT", words=VERDICTS),
        by_command(TIME),
        by_command(NOTE),
    ],
    offered=lambda at: at.is_open and at.session.diagnosis.can_verify,
    keys=[Key("v", marked("Say whether the equipment works after a repair"))],
    words=marked("Log the verification"),
    is_listed=True,
    title=marked("Does the equipment work now?"),
    lines=lambda at: unrepaired_lines(at.session),
    decline=marked("Later: it is not verified yet"),
)
