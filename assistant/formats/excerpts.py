"""A file in parts, each with what became of its text, for a person to compare with the tree."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

# What is `beside` the chart is not expected in it: a title, a header, or another chapter.
Fate = Literal["read", "guessed", "left out", "beside"]


class Spot(NamedTuple):
    """Where a text stands in a PDF. Its edges are shares of the upright page, from the top left."""

    page: int
    left: float = 0
    top: float = 0
    right: float = 1
    bottom: float = 1


class Piece(NamedTuple):
    """A cell, or a passage."""

    text: str
    fate: Fate
    kind: Literal["cell", "heading", "item", "paragraph"] = "cell"
    spot: Spot | None = None


@dataclass
class Excerpt:
    """A page of a PDF, what stands under one heading, or some rows of a table."""

    place: str
    page: int = 0
    passages: list[Piece] = field(default_factory=list)
    rows: list[list[Piece]] = field(default_factory=list)
    remarks: dict[str, None] = field(default_factory=dict)
    # Each symptom that it gave, with the causes. They are ids.
    gave: dict[str, dict[str, None]] = field(default_factory=dict)

    @property
    def pieces(self) -> list[Piece]:
        return [*self.passages, *(cell for row in self.rows for cell in row)]
