"""Bringing a logbook and a team's target into step. It may be cut short, and run again."""

from collections.abc import Callable
from dataclasses import dataclass

from assistant.logbook import publications
from assistant.logbook.exchange.address import Address
from assistant.logbook.exchange.intake import Merged
from assistant.logbook.exchange.ledger import Ledger
from assistant.logbook.exchange.parcel import SetAside
from assistant.logbook.exchange.patience import Patience
from assistant.logbook.exchange.receiving import Receiver
from assistant.logbook.exchange.sending import Sender, Sent
from assistant.logbook.publications import Version
from assistant.logbook.store import Logbook

# Entries to a transaction: many, for speed; or so few that a session at work does not feel it.
AT_ONCE, GENTLY = 20_000, 200


@dataclass(frozen=True)
class Exchanged:
    set_up: bool  # The server was made ready just now.
    was_empty: bool
    received: Merged
    new_versions: list[Version]
    sent: Sent
    lost: int  # Parcels that the target no longer had.
    aside: list[SetAside]
    # For each tree, the versions that were published unaware of each other. The last is in use.
    rivals: list[list[Version]]


def exchange(
    logbook: Logbook, address: Address, entries_at_once: int, in_between: Callable[[], object]
) -> Exchanged:
    """It receives first, so that nothing is sent which the target has from someone else.

    What is done `in_between` has seen all that came, and goes out at once.
    """
    target = address.target(logbook.path)
    wait = Patience(address.shown, target.patience)
    try:
        set_up = wait.call(target.open)
        ledger = Ledger(logbook, address.kept)
        received = Receiver(logbook, ledger, target, wait).receive(entries_at_once)
        in_between()
        sent = Sender(logbook, ledger, target, wait).send()
    finally:
        wait.end_with(target.close)
    ledger.completed()
    with logbook.querying() as db:
        histories = publications.histories(db).values()
    new = {row.id for row in received.intake.new_publications}
    return Exchanged(
        set_up=set_up,
        was_empty=received.was_empty,
        received=received.intake.merged,
        new_versions=[each for versions in histories for each in versions if each.row.id in new],
        sent=sent,
        lost=received.lost,
        aside=list(dict.fromkeys([*received.aside, *sent.aside])),
        rivals=[heads for heads in map(publications.heads, histories) if len(heads) > 1],
    )
