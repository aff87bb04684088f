"""A table's columns: each one's heading, and the kind of thing that it holds."""

from typing import Literal, NamedTuple


class Column(NamedTuple):
    heading: str
    kind: Literal["text", "short", "figure", "bar"]

    @property
    def wraps(self) -> bool:
        return self.kind == "text"


BARS = Column("", "bar")


def prose(heading: str) -> Column:
    """Free text, which is wrapped or cut where room is short."""
    return Column(heading, "text")


def short(heading: str) -> Column:
    """A word or a date, which is never cut."""
    return Column(heading, "short")


def figure(heading: str) -> Column:
    """A number or a time, set to the right."""
    return Column(heading, "figure")
