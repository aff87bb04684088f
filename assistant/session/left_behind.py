"""What a job that ended without a fix has left for the next: notes, photos and open panels."""

from assistant.session.branches import unseen
from assistant.session.entries import Acknowledged, Closed, Entry, Stamp, Undone
from assistant.session.fold import extended
from assistant.session.session import Session
from assistant.support.errors import RefusedError
from assistant.support.language import tr


def remarks(session: Session) -> list[Entry]:
    """The entries with words or a photo for others, but for those that are withdrawn."""
    withdrawn = withdrawn_entries(session)
    return [entry for entry in session.entries if entry.has_remark and entry.id not in withdrawn]


def withdrawn_entries(session: Session) -> set[str]:
    targets = {entry.target for entry in session.entries if isinstance(entry.details, Undone)}
    return targets - {entry.id for entry in session.standing}


def awaits_acknowledgement(session: Session) -> bool:
    """An open or deferred session needs none: what it has left is shown for as long as it waits."""
    if session.outcome in (None, "deferred", "fixed", "done", "planned"):
        return False
    given = [entry.id for entry in session.standing if isinstance(entry.details, Acknowledged)]
    news = unseen(session.entries, given)
    if session.diagnosis.open_panels and any(isinstance(entry.details, Closed) for entry in news):
        return True
    return not {entry.id for entry in news}.isdisjoint(entry.id for entry in remarks(session))


def acknowledge(session: Session, stamp: Stamp, *, note: str = "") -> Session:
    if session.outcome in (None, "deferred"):
        raise RefusedError(
            tr(
                "Session {session} is not finished, so its notes stay in sight. Finish or close it "
                "first.",
                session=session.short_id,
            )
        )
    if not awaits_acknowledgement(session):
        raise RefusedError(
            tr("Session {session} has left nothing to acknowledge.", session=session.short_id)
        )
    return extended(session, Acknowledged(note=note), stamp)
