"""What passes between logbooks, whether by `merge`, a folder or a server."""

from dataclasses import dataclass, field
from typing import Literal

from assistant.logbook.decisions import DecisionRow
from assistant.logbook.publications import PublicationRow
from assistant.logbook.record import EntryRow

# `waiting` follows something that has not come; `unfinished` is a file that is only partly there.
AsideReason = Literal["damaged", "newer", "waiting", "unfinished", "too-large", "unreadable"]

_CHARACTERS_TO_AN_ENTRY = 2000


def weight_of(row: EntryRow) -> int:
    """One; but an entry with a photo counts as many, for the memory that it takes."""
    return 1 + len(str(row.details)) // _CHARACTERS_TO_AN_ENTRY


@dataclass
class Parcel:
    """Rows, just as they were first stored. `trees` has the documents, by hash, of the sessions
    that start in it and of its publications, with their attachments; but it may lack those that
    the receiver has.
    """

    entries: list[EntryRow] = field(default_factory=list)
    trees: dict[str, str] = field(default_factory=dict)
    publications: list[PublicationRow] = field(default_factory=list)
    decisions: list[DecisionRow] = field(default_factory=list)

    @property
    def about_trees(self) -> list[str]:
        """The ids of its publications and decisions."""
        return [*(row.id for row in self.publications), *(row.id for row in self.decisions)]

    @property
    def weight(self) -> int:
        return sum(map(weight_of, self.entries))


@dataclass(frozen=True)
class SetAside:
    """Something that stays where it is, to be tried again by the next sync.

    `name` is an entry's or a decision's id, or a tree's or a parcel's name. A tree with no
    `session` is a published one. `place` says where it lies.
    """

    kind: Literal["entry", "tree", "decision", "parcel"]
    name: str
    reason: AsideReason
    session: str = ""
    place: str = ""
