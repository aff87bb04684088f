"""Working time: what counts as work, and when a time is too long to believe."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from assistant.errors import RefusedError
from assistant.logbook.entries import TimeSource
from assistant.logbook.session import STEP_KINDS, Session
from assistant.model.duration import parse_duration

# A time is doubted once it is past both three times the estimate and the estimate plus 30 min.
DOUBT_FACTOR = 3
DOUBT_MARGIN_HOURS = 0.5
DOUBT_WITHOUT_ESTIMATE_HOURS = 4.0
# A running program ticks every second. A longer silence means that the machine slept.
LONGEST_TICK_SECONDS = 20

_REMARKS = ("note", "correct", "strategy", "review")


@dataclass(frozen=True)
class Timing:
    hours: float
    source: TimeSource


def typed(text: str) -> Timing:
    try:
        hours = parse_duration(text)
    except ValueError as error:
        raise RefusedError(f"The time cannot be used: {error}.") from None
    if hours < 0:
        raise RefusedError(f"The time cannot be used: '{text}' is negative.")
    return Timing(hours, "typed")


def assumed(estimate: float | None) -> Timing:
    return Timing(estimate or 0.0, "assumed")


def estimate_for(session: Session, check: str) -> float | None:
    """What a check should take now. A chart may not say."""
    return None if session.tree.timeless else session.diagnosis.knowledge.hours(check)


def far_beyond(hours: float, estimate: float | None) -> bool:
    if estimate is None:
        return hours > DOUBT_WITHOUT_ESTIMATE_HOURS
    return hours > max(DOUBT_FACTOR * estimate, estimate + DOUBT_MARGIN_HOURS)


def banked_hours(session: Session) -> float:
    """The time put into the step in hand before it was paused."""
    for entry in reversed(session.entries):
        if entry.kind == "pause":
            return entry.details.hours
        if entry.kind in (*STEP_KINDS, "close"):
            break
    return 0.0


def since_last_entry(session: Session, now: datetime) -> Timing | None:
    """The time on the step in hand by the log's clock, or None where that clock cannot tell.

    A note made in the middle of a check does not restart the time.
    """
    last = next(entry for entry in reversed(session.entries) if entry.kind not in _REMARKS)
    banked = banked_hours(session)
    if last.kind == "pause":
        return Timing(banked, "measured") if banked else None
    running = (now - last.at).total_seconds() / 3600
    return Timing(banked + running, "measured") if running >= 0 else None


class Stopwatch:
    """Counts time only while it is read often, so that sleep and clock changes add nothing."""

    def __init__(self, hours: float = 0.0, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._hours = hours
        self._last: float | None = clock()

    @property
    def running(self) -> bool:
        return self._last is not None

    def read(self) -> float:
        if self._last is not None:
            now = self._clock()
            if 0 <= now - self._last <= LONGEST_TICK_SECONDS:
                self._hours += (now - self._last) / 3600
            self._last = now
        return self._hours

    def set(self, hours: float) -> None:
        self.read()
        self._hours = hours

    def run(self, running: bool) -> None:
        self.read()
        self._last = self._clock() if running else None
