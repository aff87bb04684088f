"""A place in a job: a short name for all that has been answered, whoever did it and when.

Two sessions that began alike and are at one place give the same advice. A repair is at the same
place whatever was done, since a phone out of reach cannot hold a way for each kind.
"""

from base64 import urlsafe_b64encode
from collections.abc import Iterable
from hashlib import blake2s

from assistant.diagnosis.next_step import NextStep
from assistant.session.entries import Entry, Noted, SignOff
from assistant.session.session import Session

_TELLING = ("check", "result", "answer", "target", "strategy", "outcome", "again", "of_repair")
_BYTES = 6


def place_after(entries: Iterable[Entry], place: str = "") -> str:
    """Of these standing entries; which may follow others that led to a `place`."""
    for entry in entries:
        if not isinstance(details := entry.details, Noted | SignOff):
            told = [place, details.kind, *map(vars(details).get, _TELLING)]
            digest = blake2s(ascii(told).encode(), digest_size=_BYTES).digest()
            place = urlsafe_b64encode(digest).decode()
    return place


def place_of(session: Session, taken: NextStep | None = None) -> str:
    """With a step that is `taken` in hand against the advice, it is another."""
    place = place_after(session.standing)
    return f"{place} {taken.kind}:{taken.target}" if taken else place
