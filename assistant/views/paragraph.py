"""A piece of text for a person, with the tone in which every front end shows it."""

from dataclasses import dataclass
from typing import Literal

Tone = Literal["plain", "quiet", "warning", "good", "bad"]


@dataclass(frozen=True)
class Figure:
    """Where a note's photo is kept, its size, and the note's own words."""

    session: str
    entry: str
    width: int
    height: int
    caption: str


@dataclass(frozen=True)
class Download:
    """Where a note's document is kept, and its name."""

    session: str
    entry: str
    name: str


@dataclass(frozen=True)
class Opening:
    """What a key or a tap on a line leads to: a session's list, or a form that has `text` in it."""

    name: Literal["like-jobs", "fixes", "add-cause"]
    text: str = ""


@dataclass(frozen=True)
class Paragraph:
    """A sentence or two, after a short heading such as `Why` or `Tools`."""

    heading: str
    text: str
    tone: Tone = "plain"
    # Where it cannot be shown, `text` says that there is one.
    photo: Figure | None = None
    document: Download | None = None
    opens: Opening | None = None


def with_text(*lines: Paragraph) -> list[Paragraph]:
    """Those that have something to say."""
    return [line for line in lines if line.text]
