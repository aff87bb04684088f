"""A job's facts in words: its complaint, its downtime, what it waited for and what it cost."""

from collections.abc import Iterator
from datetime import datetime, time

from assistant.model.duration import format_duration
from assistant.session import downtime
from assistant.session.facts import JobFacts
from assistant.session.session import Session
from assistant.support.language import tr
from assistant.support.text import one_line, printable
from assistant.views.paragraph import Paragraph, with_text
from assistant.views.phrases import (
    aside,
    clauses,
    estimate,
    headed,
    moment,
    money,
    named,
    part_text,
)


def job_title(session: Session) -> str:
    """The tree's; or with none, the complaint."""
    if session.has_no_tree:
        return one_line(session.complaint) or tr("No tree")
    return session.tree.title


def day_or_moment(when: datetime) -> str:
    """Midnight is what a date with no time comes to."""
    return when.date().isoformat() if when.time() == time() else moment(when)


def complaint_lines(session: Session) -> list[Paragraph]:
    return with_text(Paragraph(tr("Complaint"), printable(session.complaint)))


def waiting_for(session: Session) -> str:
    """What a deferred job cannot go on without."""
    facts = session.ending.details.facts if session.ending else None
    return one_line(facts.waited_for or "") if facts else ""


def fact_lines(session: Session) -> list[Paragraph]:
    """Whatever is known, besides the complaint and the steps."""
    facts, down, cost = session.facts, downtime.downtime(session), downtime.cost(session)
    is_stated = facts.failed_at is not None or down.failed_at is None
    failed = day_or_moment(down.failed_at) if down.failed_at else tr("no date")
    hours = "" if down.hours is None else estimate(format_duration(down.hours), down.is_estimate)
    waits = (
        aside(one_line(what), "" if length is None else format_duration(length))
        for what, length in downtime.waits(session)
    )
    return with_text(
        Paragraph(tr("Cause as written"), printable(facts.stated_cause or "")),
        Paragraph(tr("Work done"), printable(facts.work or "")),
        Paragraph(tr("Other parts"), clauses(map(part_text, facts.parts or ()))),
        Paragraph(
            tr("Went down") if downtime.is_failure(session) else tr("Date"),
            failed if is_stated else "",
        ),
        Paragraph(tr("Downtime"), hours),
        Paragraph(tr("Waited for"), clauses(waits)),
        Paragraph(tr("Cost"), "" if cost is None else money(cost)),
    )


def stated(session: Session, facts: JobFacts) -> str:
    """What one entry says."""
    return clauses(headed(heading, text) for heading, text in _stated(session, facts) if text)


def _stated(session: Session, facts: JobFacts) -> Iterator[tuple[str, str]]:
    def length(hours: float | None) -> str:
        return "" if hours is None else format_duration(hours)

    def text(words: str | None) -> str:
        return "" if words is None else words or tr("none")

    yield tr("Asset"), text(facts.asset)
    yield tr("Work order"), text(facts.work_order)
    yield tr("Complaint"), text(facts.complaint)
    yield tr("Went down"), day_or_moment(facts.failed_at) if facts.failed_at else ""
    yield tr("Downtime"), length(facts.downtime_hours)
    yield tr("Cause as written"), text(facts.stated_cause)
    if facts.causes is not None:
        yield tr("Cause"), text(clauses(named(session.tree, each) for each in facts.causes))
    yield tr("Another cause"), named(session.tree, facts.added_cause) if facts.added_cause else ""
    yield tr("Other parts"), clauses(map(part_text, facts.added_parts or ()))
    yield tr("Work done"), text(facts.work)
    yield tr("Technician"), facts.technician or ""
    yield tr("Working time"), length(facts.work_hours)
    if facts.parts is not None:
        yield tr("Other parts"), text(clauses(map(part_text, facts.parts)))
    yield tr("Cost"), "" if facts.cost is None else money(facts.cost)
    if facts.waited_for:
        yield tr("Waited for"), aside(facts.waited_for, length(facts.waited_hours))
