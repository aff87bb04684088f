"""Jobs that come from an export. Such a job has no steps, but only facts and an outcome."""

from typing import Literal

from assistant.model.tree import Tree
from assistant.session import downtime, rules
from assistant.session.entries import Closed, Noted, Redone, Stamp, Undone
from assistant.session.facts import JobFacts, Origin, combined
from assistant.session.fold import extended
from assistant.session.left_behind import withdrawn_entries
from assistant.session.session import Session
from assistant.support.text import localised

ImportedOutcome = Literal["done", "planned", "no-fault-found"]


def job(
    tree: Tree, stamp: Stamp, asset: str, number: str, facts: JobFacts, outcome: ImportedOutcome
) -> Session:
    session = rules.start(tree, stamp, asset=asset, work_order=number, facts=facts)
    return extended(session, Closed(outcome=outcome), stamp)


def is_untouched(session: Session) -> bool:
    """Whether nobody has added more than its cause, which the next import will match again."""
    stated = (entry.details.facts for entry in session.standing[2:])
    return all(facts and (facts.origin or facts.by_wording) for facts in stated)


def updated(
    session: Session, stamp: Stamp, row: JobFacts, outcome: ImportedOutcome, tree: Tree
) -> Session:
    """With what has changed in its row, so that what a person has put right stays so."""
    stated = (entry.details.facts for entry in session.standing)
    earlier = combined(
        [JobFacts(asset=session.started.asset), *(f for f in stated if f and f.origin)]
    )
    if _is_only_its_end(row, earlier):
        return session
    news = {name: value for name, value in row if value not in (None, getattr(earlier, name))}
    news = {name: value for name, value in news.items() if name not in ("causes", "by_wording")}
    has_new_words = not news.keys().isdisjoint(("stated_cause", "work"))
    if row.causes is not None and (session.facts.causes is None or has_new_words):
        news["causes"] = tuple(cause_for(session, tree, each) for each in row.causes)
        news["by_wording"] = bool(row.by_wording)
    facts = JobFacts(**news | {"origin": row.origin})
    if session.ending and session.outcome != outcome and not session.steps:
        return extended(session, Closed(outcome=outcome, facts=facts), stamp)
    is_the_same = row.origin and earlier.origin and row.origin.digest == earlier.origin.digest
    if is_the_same and "causes" not in news:
        return session
    return extended(session, Noted(facts=facts), stamp)


def _is_only_its_end(row: JobFacts, whole: JobFacts) -> bool:
    """An export of a later period may have only the last rows of a job that has several."""
    if not (row.failed_at and whole.failed_at and row.failed_at > whole.failed_at):
        return False
    figures = (row.work_hours, whole.work_hours), (row.cost, whole.cost)
    is_less = any(part and all_of_it and part < all_of_it for part, all_of_it in figures)
    return is_less and (row.work or "") in (whole.work or "")


def cause_for(session: Session, tree: Tree, cause: str) -> str:
    """One that is in today's tree and not in the session's goes by its words."""
    if cause in session.tree.basic_events or cause not in tree.events:
        return cause
    return localised(tree.events[cause].label) or cause


def filled_in(session: Session, stamp: Stamp, row: JobFacts) -> Session:
    """A finished job that was logged here takes from its work order only what it lacks."""
    has = {
        "complaint": bool(session.complaint),
        "downtime_hours": session.facts.downtime_hours is not None,
        "cost": downtime.cost(session) is not None,
    }
    lacking = {name: value for name, value in row if value is not None and has.get(name) is False}
    if not lacking or session.outcome in (None, "deferred"):
        return session
    return extended(session, Noted(facts=JobFacts(origin=row.origin, **lacking)), stamp)


def withdrawn(session: Session, stamp: Stamp, origin: Origin) -> Session:
    return extended(session, Undone(target=session.start.id, facts=JobFacts(origin=origin)), stamp)


def taken_back(session: Session, stamp: Stamp, import_id: str) -> Session:
    """Without all that one import did to it."""
    gone = withdrawn_entries(session) | ({session.start.id} if session.is_withdrawn else set())
    for entry in session.entries:
        origin = entry.details.facts and entry.details.facts.origin
        if origin and origin.import_id == import_id and entry.id not in gone:
            if isinstance(entry.details, Undone):
                session = extended(session, Redone(target=entry.target), stamp)
            elif entry is session.start:
                session = withdrawn(session, stamp, origin)
            else:
                session = extended(session, Undone(target=entry.id), stamp)
    return session
