"""When a job's equipment was down, what the job waited for, and what it cost."""

from datetime import datetime
from typing import NamedTuple

from assistant.session.session import Session
from assistant.session.timer import HOUR

# A job that was over sooner was keyed in after the fact, and says nothing of its downtime.
_LEAST_ESTIMATE_HOURS = 1 / 60


class Downtime(NamedTuple):
    """Either is None if it is not known."""

    failed_at: datetime | None
    hours: float | None
    is_estimate: bool = False


class Wait(NamedTuple):
    """`hours` is None while it lasts, or if nobody has said."""

    what: str
    hours: float | None


def is_failure(session: Session) -> bool:
    """An abandoned job is mostly one that was started by mistake."""
    if session.outcome == "abandoned":
        return bool(session.facts.downtime_hours)
    return session.outcome != "planned"


def downtime(session: Session) -> Downtime:
    """Where nobody has stated it, the equipment is taken to be down until the job is fixed."""
    facts = session.facts
    if facts.afterwards:
        failed, is_estimate = facts.failed_at or facts.reckoned_at, facts.downtime_hours is None
        hours = facts.reckoned_hours if is_estimate else facts.downtime_hours
        return Downtime(failed, hours, is_estimate and hours is not None)
    failed_at = facts.failed_at or session.start.at
    if facts.downtime_hours is not None:
        return Downtime(failed_at, facts.downtime_hours)
    if session.ending and session.outcome in ("fixed", "other-cause", "no-fault-found"):
        until_fixed = max((session.ending.at - failed_at) / HOUR, session.hours)
        if until_fixed >= _LEAST_ESTIMATE_HOURS:
            return Downtime(failed_at, until_fixed, is_estimate=True)
    return Downtime(failed_at, None)


def waits(session: Session) -> list[Wait]:
    """One that defers the job lasts until somebody takes that up again."""
    found = []
    for place, entry in enumerate(session.standing):
        if (facts := entry.details.facts) and facts.waited_for:
            hours = facts.waited_hours
            later = (each for each in session.standing[place + 1 :] if each.takes_in_hand)
            if hours is None and entry.details.kind == "close" and (end := next(later, None)):
                hours = max((end.at - entry.at) / HOUR, 0.0)
            found.append(Wait(facts.waited_for, hours))
    return found


def cost(session: Session) -> float | None:
    """None if nothing has a price."""
    prices = [part.amount * part.cost for part in session.parts if part.cost is not None]
    if session.facts.cost is not None:
        prices.append(session.facts.cost)
    return sum(prices) if prices else None
