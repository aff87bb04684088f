"""Cut sets as a diagnosis hands them out."""

from dataclasses import dataclass

from assistant.engine.cut_sets.family import Family


@dataclass(frozen=True)
class Level:
    """The cut sets in focus, and the faults that narrowed the focus to them."""

    sets: Family
    given: tuple[str, ...]


@dataclass(frozen=True)
class CutSet:
    """Members of a cut set, and the probability that the whole set holds."""

    events: tuple[str, ...]
    probability: float


@dataclass(frozen=True)
class ConditionalSet(CutSet):
    """One that causes the top only while the events in `unless` are absent. Its probability is
    that of both.
    """

    unless: tuple[str, ...]
