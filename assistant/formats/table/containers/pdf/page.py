"""What is on a page: words and rules, in points from the top left of the upright page."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from assistant.formats.excerpts import Spot


class Placed(Protocol):
    @property
    def left(self) -> float: ...
    @property
    def top(self) -> float: ...
    @property
    def right(self) -> float: ...
    @property
    def bottom(self) -> float: ...


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, things: Iterable[Placed]) -> "Box":
        edges = [(each.left, each.top, each.right, each.bottom) for each in things]
        lefts, tops, rights, bottoms = zip(*edges, strict=True)
        return cls(min(lefts), min(tops), max(rights), max(bottoms))

    def encloses(self, other: Placed) -> bool:
        is_across = self.left <= other.left and other.right <= self.right
        return is_across and self.top <= other.top and other.bottom <= self.bottom

    def holds(self, word: "Word") -> bool:
        return self.left <= word.x <= self.right and self.top <= word.y <= self.bottom


@dataclass(slots=True, eq=False)
class Word:
    """Or a part of one, in one font. Its height is its font's size."""

    text: str
    left: float
    top: float
    right: float
    bottom: float
    is_bold: bool = False
    is_spaced: bool = True  # The file has a space before it.
    tracking: float = 0  # The gap between its letters, as a share of its size.
    is_turned: bool = False  # It runs across the page's other text.

    @property
    def x(self) -> float:
        return (self.left + self.right) / 2

    @property
    def y(self) -> float:
        return (self.top + self.bottom) / 2

    @property
    def size(self) -> float:
        return self.right - self.left if self.is_turned else self.bottom - self.top


class Rule(NamedTuple):
    """A line that is `at` one height and runs across, or at one distance from the left."""

    at: float
    start: float
    end: float

    def covers(self, place: float, slack: float = 0) -> bool:
        return self.start - slack <= place <= self.end + slack


@dataclass(eq=False)
class Page:
    number: int
    width: float
    height: float
    words: list[Word]
    across: list[Rule] = field(default_factory=list)
    down: list[Rule] = field(default_factory=list)
    pictured: float = 0  # The share of it that its largest picture covers.
    figures: list[Box] = field(default_factory=list)  # Pictures, and shapes with curves or slants.
    is_scanned: bool = False  # Its words were recognised in a picture.

    def spot(self, things: Iterable[Placed]) -> Spot:
        left, top, right, bottom = Box.around(things)
        width, height = self.width, self.height
        return Spot(self.number, left / width, top / height, right / width, bottom / height)


def joined_rules(rules: Iterable[Rule], near: float = 2.5, gap: float = 4) -> list[Rule]:
    """The pieces of one line as one, and a double line too. They come in the order of `at`."""
    groups: list[list[Rule]] = []
    for rule in sorted(rules):
        if groups and rule.at - groups[-1][0].at <= near:
            groups[-1].append(rule)
        else:
            groups.append([rule])
    joined: list[Rule] = []
    for group in groups:
        first = len(joined)
        for rule in sorted(group, key=lambda each: each.start):
            if len(joined) > first and rule.start <= joined[-1].end + gap:
                joined[-1] = joined[-1]._replace(end=max(joined[-1].end, rule.end))
            else:
                joined.append(rule)
    return sorted(rule for rule in joined if rule.end - rule.start > 2 * gap)
