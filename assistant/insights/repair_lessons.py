"""What the field says of repair times and of error rates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import median
from typing import Literal

from assistant.diagnosis.estimation import estimate_hours
from assistant.diagnosis.next_step import NextStep
from assistant.model import repairs
from assistant.model.repairs import Rates
from assistant.model.revision import Revision
from assistant.model.tree import Tree

# A smaller change of a rate is not worth marking it as an estimate for.
_LEAST_CHANGE = 0.005

RateKey = Literal["miss", "false_alarm", "repair_success"]


@dataclass(frozen=True)
class TimeLesson:
    """`repair` is an event or a unit, or None for the verification."""

    repair: str | None
    timings: int
    hours: float
    learned_hours: float

    def step_in(self, tree: Tree) -> NextStep:
        return NextStep("repair", self.repair) if self.repair else NextStep("verify", tree.top)


@dataclass(frozen=True)
class RateLesson:
    name: str
    key: RateKey
    rate: float
    learned_rate: float


def time_lessons(tree: Tree, timings: Mapping[str, Sequence[float]]) -> list[TimeLesson]:
    """`timings` are by what was repaired; those of the verification are under no name."""

    def lesson(name: str, is_assumed: bool) -> TimeLesson:
        stated = _stated_hours(tree, name)
        # An assumed time is no knowledge, and must not make the real ones look like slips.
        prior = median(timings[name]) if is_assumed else stated
        learned = estimate_hours(prior, timings[name])
        return TimeLesson(name or None, len(timings[name]), stated, learned)

    lessons = [
        lesson(name, repairs.repair_time_is_assumed(tree, name))
        for name in tree.contents
        if timings.get(name)
    ]
    if timings.get(""):
        lessons.append(lesson("", tree.verify_time is None))
    return lessons


def _stated_hours(tree: Tree, repair: str | None) -> float:
    return repairs.repair_hours(tree, repair) if repair else repairs.verify_hours(tree)


def _as_written(rates: Rates) -> dict[tuple[str, RateKey], float]:
    """By name and key, as a tree's file gives them."""
    written: dict[tuple[str, RateKey], float] = {}
    for name, rate in rates.miss.items():
        written[name, "miss"] = rate
        written[name, "false_alarm"] = rates.false_alarm[name]
    for name, rate in rates.failure.items():
        written[name, "repair_success"] = 1 - rate
    return written


def rate_lessons(tree: Tree, learned: Rates) -> list[RateLesson]:
    """The rates that the field has moved."""
    stated, found = _as_written(repairs.rates_of(tree)), _as_written(learned)
    lessons = [
        RateLesson(name, key, rate, found[name, key]) for (name, key), rate in stated.items()
    ]
    return [each for each in lessons if abs(each.learned_rate - each.rate) >= _LEAST_CHANGE]


def times_beside(tree: Tree, lessons: Sequence[TimeLesson]) -> list[TimeLesson]:
    """With this tree's values as the stated ones. It may have learned some of them already."""
    return [replace(each, hours=_stated_hours(tree, each.repair)) for each in lessons]


def rates_beside(tree: Tree, lessons: Sequence[RateLesson]) -> list[RateLesson]:
    if not lessons:
        return []
    stated = _as_written(repairs.rates_of(tree))
    return [replace(each, rate=stated[each.name, each.key]) for each in lessons]


def revisions(times: Sequence[TimeLesson], rates: Sequence[RateLesson]) -> list[Revision]:
    timed = (
        Revision(each.repair, "repair_time" if each.repair else "verify_time", each.learned_hours)
        for each in times
    )
    return [*timed, *(Revision(each.name, each.key, each.learned_rate) for each in rates)]
