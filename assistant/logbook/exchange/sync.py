"""Bringing a logbook and a team's target into step. It may be cut short, and run again."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from assistant.library import team_files
from assistant.library.team_files import Refreshed
from assistant.logbook import publications
from assistant.logbook.exchange.address import Address
from assistant.logbook.exchange.intake import Merged
from assistant.logbook.exchange.ledger import Ledger
from assistant.logbook.exchange.parcel import SetAside
from assistant.logbook.exchange.patience import Patience
from assistant.logbook.exchange.receiving import Receiver
from assistant.logbook.exchange.sending import Sender, Sent
from assistant.logbook.exchange.target import Target
from assistant.logbook.publications import Version
from assistant.logbook.store import Logbook
from assistant.support.errors import NextcheckError

# Entries to a transaction: many, for speed; or so few that a session at work does not feel it.
AT_ONCE, GENTLY = 20_000, 200


@dataclass(frozen=True)
class Synced:
    """`set_up` says that the server was made ready just now. `lost` counts parcels that the target
    no longer had. `rivals` are, for each tree, the versions that were published unaware of each
    other; the last is in use.
    """

    set_up: bool
    was_empty: bool
    received: Merged
    new_versions: list[Version]
    sent: Sent
    lost: int
    aside: list[SetAside]
    rivals: list[list[Version]]
    files: Refreshed


def sync(logbook: Logbook, address: Address, entries_at_once: int = AT_ONCE) -> Synced:
    """It receives first, so that nothing is sent which the target has from someone else."""
    logbook.check()
    try:
        with _reached(address, logbook) as (target, wait):
            set_up = wait.call(target.open)
            books = Ledger(logbook, address.kept)
            received = Receiver(logbook, books, target, wait).receive(entries_at_once)
            sent = Sender(logbook, books, target, wait).send()
    except NextcheckError:
        with suppress(NextcheckError):  # The trees that the logbook has are of use without it.
            team_files.refresh(logbook)
        raise
    books.completed()
    with logbook.querying() as db:
        histories = publications.histories(db).values()
    new = {row.id for row in received.intake.new_publications}
    return Synced(
        set_up=set_up,
        was_empty=received.was_empty,
        received=received.intake.merged,
        new_versions=[each for versions in histories for each in versions if each.row.id in new],
        sent=sent,
        lost=received.lost,
        aside=list(dict.fromkeys([*received.aside, *sent.aside])),
        rivals=[heads for heads in map(publications.heads, histories) if len(heads) > 1],
        files=team_files.refresh(logbook),
    )


@contextmanager
def _reached(address: Address, logbook: Logbook) -> Iterator[tuple[Target, Patience]]:
    target = address.target(logbook.path)
    wait = Patience(address.shown, target.patience)
    try:
        yield target, wait
    finally:
        wait.end_with(target.close)
