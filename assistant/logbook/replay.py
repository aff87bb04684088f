"""A session as it stood just before one of its entries was written."""

from dataclasses import dataclass

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.logbook.entries import Entry
from assistant.logbook.session import Session, Step


@dataclass(frozen=True)
class Moment:
    """`advice` is the ranking as the log kept it; `step` is the entry's step as it stands now."""

    entry: Entry
    step: Step | None
    diagnosis: Diagnosis
    advice: tuple[str, ...]


def moment_of(session: Session, entry: Entry) -> Moment:
    before = Session(session.tree, session.entries[: max(session.entries.index(entry), 1)])
    # The figures do not depend on the strategy, and the order shown at the time is in the log.
    diagnosis = before.diagnosis.with_strategy("importance")
    step = next((step for step in session.steps if step.entry == entry), None)
    return Moment(entry, step, diagnosis, entry.details.ranking or diagnosis.checks)
