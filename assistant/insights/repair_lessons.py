"""What the field says of repair times and of error rates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import median
from typing import Literal

from assistant.diagnosis.estimation import estimate_hours
from assistant.diagnosis.next_step import NextStep, time_is_assumed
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


def time_lessons(
    prior: Tree, stated: Tree, timings: Mapping[str, Sequence[float]]
) -> list[TimeLesson]:
    """From the `prior` tree's times. `stated` is the one to show, which may have learned already.

    `timings` are by what was repaired; those of the verification are under no name.
    """
    lessons = []
    for name in filter(timings.get, (*prior.contents, "")):
        step = NextStep("repair", name) if name else NextStep("verify", prior.top)
        # An assumed time is no knowledge, and must not make the real ones look like slips.
        start = median(timings[name]) if time_is_assumed(prior, step) else _hours(prior, name)
        learned = estimate_hours(start, timings[name])
        lessons.append(TimeLesson(name or None, len(timings[name]), _hours(stated, name), learned))
    return lessons


def _hours(tree: Tree, repair: str) -> float:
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


def rate_lessons(prior: Tree, stated: Tree, learned: Rates) -> list[RateLesson]:
    """The rates that the field has moved from the `prior` tree's."""
    before, shown = _as_written(repairs.rates_of(prior)), _as_written(repairs.rates_of(stated))
    found = _as_written(learned)
    moved = (rate for rate in before if abs(found[rate] - before[rate]) >= _LEAST_CHANGE)
    return [RateLesson(name, key, shown[name, key], found[name, key]) for name, key in moved]


def revisions(times: Sequence[TimeLesson], rates: Sequence[RateLesson]) -> list[Revision]:
    timed = (
        Revision(each.repair, "repair_time" if each.repair else "verify_time", each.learned_hours)
        for each in times
    )
    return [*timed, *(Revision(each.name, each.key, each.learned_rate) for each in rates)]
