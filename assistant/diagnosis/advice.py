"""What a diagnosis hands out: steps in order, what is expected of them, and the cut sets."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from assistant.diagnosis.next_step import NextStep
from assistant.diagnosis.reasons import Because, Reason, Shortfall
from assistant.support.language import marked

Status = Literal["checking", "cause_found", "verifying", "no_fault_found", "blocked"]


class Forecast(NamedTuple):
    """What a planner expects. The fields are those of `plan` in a session's JSON."""

    # How far ahead it could see.
    basis: str
    # From here to a cause; or for a whole job to a verified repair, with parts counted as hours.
    expected_hours: float | None = None
    # The same, going by importance.
    importance_hours: float | None = None


class Advice(NamedTuple):
    """Reasons and shortfalls are worked out when asked for, since a simulation needs neither."""

    # Best first.
    steps: Sequence[NextStep]
    # Why a step comes first.
    reason_for: Callable[[NextStep], Reason] = lambda _: Because.FIRST_IN_ORDER
    shortfalls: Callable[[], list[Shortfall]] = list
    forecast: Forecast | None = None
    # The chances that a plan has worked out on the way.
    chances: Mapping[NextStep, float] = {}

    def going_back(self, skipped: Sequence[str]) -> "Advice":
        """The same checks when only skipped ones are left: the least often skipped first."""
        steps = sorted(self.steps, key=lambda step: skipped.count(step.target))
        return Advice(steps, lambda _: Because.ONLY_SKIPPED_CHECKS_ARE_LEFT, self.shortfalls)


class Ordering(NamedTuple):
    """What a ranking holds, and how it is sorted. Its texts are translated when they are shown."""

    puts_first: str
    title: str = marked("Ranking, by {strategy}")
    # Whether each step's importance alone gives its place.
    by_importance: bool = False
    # Whether repairs and verifications stand among the checks.
    has_repairs: bool = False


class Shortcut(NamedTuple):
    """What looking ahead would gain over the strategy in use."""

    first_check: str
    hours_saved: float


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
