"""What a team's folder and its server have in common: parcels that are added and never changed.

Parcels fall into groups. A laptop compares each group's tally with that of the parcels that it has
had, and lists only the groups that differ. Nothing goes by the order in which parcels came, so one
that appears late is found like any other, and so is the absence of one that a restore has lost.
"""

import zlib
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from assistant.logbook.exchange.parcel import AsideReason, Parcel, SetAside
from assistant.support.errors import NextcheckError
from assistant.support.language import tr

# The form of a parcel. One of a higher format is left for a newer version of nextcheck.
FORMAT = 1


class TargetError(NextcheckError):
    """The target could not be used. What had been exchanged until then stands."""

    def __init__(self, shown: str, cause: str) -> None:
        self.cause = cause
        super().__init__(tr("Cannot sync with {target}: {cause}.", target=shown, cause=cause))


class Place(NamedTuple):
    """Names sort in the order in which parcels were sent, as far as the laptops' clocks agree."""

    name: str
    group: str


class Tally(NamedTuple):
    """How many parcels a group holds, and the sum of their names' marks."""

    parcels: int
    marks: int


def mark(name: str) -> int:
    return zlib.crc32(name.encode())


class Fetched(NamedTuple):
    """A parcel, or the `problem` that kept it from being read."""

    place: Place
    where: str  # For a person to find it by.
    parcel: Parcel
    problem: AsideReason | None = None
    # By session, how many entries the target's summary of it covers.
    summarised: Mapping[str, int] = {}


class DerivedRows(NamedTuple):
    """One session's rows of the derived tables, as of so many entries."""

    entries: int
    session: dict[str, Any]
    steps: list[dict[str, Any]]
    faults: list[dict[str, Any]]


class Added(NamedTuple):
    place: Place
    new_entries: int


class SyncTarget(Protocol):
    """Any method may raise TargetError, or never return: see `patience`."""

    keeps_summaries: bool
    patience: float

    def open(self) -> bool:
        """Returns whether it has just been set up."""

    def tallies(self) -> dict[str, Tally]: ...

    def names(self, group: str) -> list[str] | SetAside:
        """One group that cannot be listed does not keep the others from being taken."""

    def fetch(
        self, places: Sequence[Place], entries: int, known_trees: Collection[str]
    ) -> list[Fetched]:
        """The first of these parcels, and as many after it as weigh about so many entries."""

    def add(self, name: str, parcel: Parcel, summaries: Sequence[DerivedRows]) -> Added:
        """The parcel appears whole or not at all."""

    def close(self) -> None: ...
