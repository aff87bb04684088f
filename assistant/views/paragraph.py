"""A piece of text for a person, with the tone in which every front end shows it."""

from dataclasses import dataclass
from typing import Literal

Tone = Literal["plain", "quiet", "warning", "good", "bad"]


@dataclass(frozen=True)
class Paragraph:
    """A sentence or two, after a short heading such as `Why` or `Tools`."""

    heading: str
    text: str
    tone: Tone = "plain"
