"""The actions that state a job's facts, or put them right: during the job, or long after it."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from assistant.actions.action import Action, Key, by_command
from assistant.actions.forms import Field, FieldError, Typed, blamed_on
from assistant.actions.parameters import (
    ASSET,
    COMPLAINT,
    DOWNTIME,
    FAILED_AT,
    NEW_ASSET,
    NOTE,
    WORK_ORDER,
    Hours,
    Moment,
    Parameter,
    Parts,
)
from assistant.actions.situation import Rule, Situation
from assistant.insights.past_jobs.in_session import weighed
from assistant.model.duration import exact_duration
from assistant.session.downtime import downtime
from assistant.session.facts import JobFacts, Weighting
from assistant.session.fields import Part, typed_cost
from assistant.support.errors import RefusedError
from assistant.support.language import marked, tr
from assistant.support.text import name_key
from assistant.views.jobs import day_or_moment
from assistant.views.paragraph import Paragraph
from assistant.workflow.intents import AddParts, Intent, StateFacts, WithdrawJob


def can_be_amended(at: Situation) -> bool:
    return at.session.can_be_followed and not at.session.is_withdrawn


def is_finished(at: Situation) -> bool:
    return can_be_amended(at) and at.session.outcome not in (None, "deferred")


class _Text(Parameter):
    """None if it is as it was, so that an emptied box can be told from an untouched one."""

    def from_form(self, at: Situation, typed: Typed) -> str | None:
        was = self.value(at) if self.value else ""
        return None if (text := typed.get(self.name, was).strip()) == was else text

    def from_command(self, at: Situation, given: str | None) -> str | None:
        return given


class _StatedCause(_Text):
    """Any other job has its causes from its steps, and `add-cause` adds to those."""

    def fields(self, at: Situation) -> list[Field]:
        return super().fields(at) if at.session.is_imported or at.session.facts.causes else []


def _as_it_is(parameter: Parameter, value: Rule[str]) -> _Text:
    return _Text(**vars(replace(parameter, value=value)))


def _when_it_failed(at: Situation) -> str:
    failed_at = downtime(at.session).failed_at
    return tr("now {value}", value=day_or_moment(failed_at)) if failed_at else tr("no date")


def _how_long_down(at: Situation) -> str:
    hours = at.session.facts.downtime_hours
    return (
        tr(str(DOWNTIME.hint)) if hours is None else tr("now {value}", value=exact_duration(hours))
    )


def _amend(
    at: Situation,
    asset: str | None,
    new: bool,
    complaint: str | None,
    cause: str | None,
    failed_at: datetime | None,
    downtime_hours: float | None,
    back: datetime | None,
    waited_for: str,
    waited_hours: float | None,
    cost: str | None,
    work_order: str | None,
) -> list[Intent]:
    """Put a job's facts right, even after it is closed. --asset moves it to another asset."""
    with blamed_on("cost"):
        other_cost = None if cost is None else typed_cost(cost) or 0.0
    facts = JobFacts(
        asset=_asset_meant(at, asset, is_new=new),
        work_order=work_order,
        complaint=complaint,
        failed_at=failed_at,
        downtime_hours=_down_until(at, failed_at, back) if back else downtime_hours,
        cost=other_cost,
        waited_for=waited_for.strip() or None,
        waited_hours=waited_hours if waited_for.strip() else None,
    )
    if facts == JobFacts() and cause is None:
        raise RefusedError(tr("There is nothing to change."))
    return [StateFacts(_weighed_again(at, facts), cause)]


def _weighed_again(at: Situation, facts: JobFacts) -> JobFacts:
    """An open job's advice follows its complaint and its asset."""
    session = at.session
    if not at.is_open or (facts.complaint is None and facts.asset is None):
        return facts
    complaint = session.complaint if facts.complaint is None else facts.complaint
    asset = session.asset if facts.asset is None else facts.asset
    tree, simulated = session.tree_as_started, session.started.simulated
    weighting = weighed(at.logbook, tree, complaint, asset, simulated=simulated)
    none_now = Weighting() if session.facts.weighting else None
    return facts.model_copy(update={"weighting": weighting or none_now})


def _asset_meant(at: Situation, typed: str | None, *, is_new: bool) -> str | None:
    from assistant.assets.changes import NearlyKnownError
    from assistant.assets.finding import meant_by

    if typed is None or is_new or not name_key(typed):
        return typed
    if (naming := meant_by(at.logbook, typed)).near:
        error = NearlyKnownError(naming)
        raise error if at.by_command else FieldError("asset", error)
    return naming.name


def _down_until(at: Situation, failed_at: datetime | None, back: datetime) -> float:
    began = failed_at or downtime(at.session).failed_at
    if began is None or back < began:
        raise RefusedError(tr("It cannot have come back before it went down."))
    return (back - began) / timedelta(hours=1)


def _other_cost(at: Situation) -> str:
    return "" if (cost := at.session.facts.cost) is None else f"{cost:.12g}"


AMEND = Action(
    "amend",
    _amend,
    [
        _as_it_is(ASSET, lambda at: at.session.asset),
        NEW_ASSET,
        _as_it_is(COMPLAINT, lambda at: at.session.complaint),
        _StatedCause(
            "cause",
            marked("Cause"),
            value=lambda at: "; ".join(map(at.tree.label_of, at.session.facts.causes or ())),
            usage="--cause TEXT",
            help="In place of what was imported, or added after closing. Empty for none.",
        ),
        replace(FAILED_AT, hint=_when_it_failed),
        replace(DOWNTIME, hint=_how_long_down),
        Moment(
            "back",
            marked("Or came back"),
            marked("such as today 14:00"),
            usage="--back WHEN",
            help="When it came back, in place of --downtime.",
        ),
        Parameter(
            "waited_for",
            marked("Waited for"),
            marked("a part, a contractor, access"),
            usage="--waited-for TEXT",
            help="Something that held the job up.",
        ),
        Hours(
            "waited_hours",
            marked("Wait, hours"),
            usage="--waited DURATION",
            help="For how long it did.",
        ),
        _Text(
            "cost",
            marked("Other costs"),
            marked("besides the priced parts"),
            _other_cost,
            usage="--cost AMOUNT",
            help="What it cost, besides the parts that have a price.",
        ),
        _as_it_is(WORK_ORDER, lambda at: at.session.work_order),
    ],
    offered=can_be_amended,
    keys=[Key("J", marked("Change the job's asset, complaint, downtime or cost"))],
    words=marked("Asset, downtime, cost"),
    is_listed=True,
    title=marked("The job's facts"),
    keeps_step=True,
    is_announced=True,
)


def _add_parts(at: Situation, parts: Sequence[Part]) -> list[Intent]:
    """Add a part that was forgotten, even after the job is closed.

    PART is NUMBER, or NUMBER,qty=0.5,cost=12,off=SERIAL,on=SERIAL.
    """
    if not parts:
        raise RefusedError(tr("A part needs a part number."))
    return [AddParts(parts)]


ADD_PART = Action(
    "add-part",
    _add_parts,
    [Parts("parts", marked("Part number"), usage="PART...")],
    offered=can_be_amended,
    keys=[Key("P", marked("Add a part that was forgotten"))],
    words=marked("Add a part"),
    is_listed=True,
    title=marked("Add a part"),
    keeps_step=True,
    is_announced=True,
)


def _withdraw(at: Situation, note: str) -> list[Intent]:
    """Take back a finished job that was logged twice, or by mistake. `redo` brings it back."""
    return [WithdrawJob(note)]


WITHDRAW = Action(
    "withdraw",
    _withdraw,
    [by_command(NOTE)],
    offered=is_finished,
    keys=[Key("Z", marked("Withdraw a job that was logged by mistake"))],
    words=marked("Withdraw this job"),
    is_listed=True,
    title=marked("Withdraw this job?"),
    lines=lambda at: [
        Paragraph("", tr("It leaves the history and every figure. Its entries are kept."))
    ],
    submit=marked("Yes, withdraw it"),
    decline=marked("No, keep it"),
    must_confirm=lambda at: not at.by_command,
)
