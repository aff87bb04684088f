"""How long work tells a front end where it stands, and is stopped by it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from assistant.support.language import in_english, tr

Listener = Callable[[str, float], None]

_listener: ContextVar[Listener | None] = ContextVar("progress", default=None)


def report(stage: str, fraction: float) -> None:
    """Say how far a stage has come. The listener may raise CancelledError to stop the work."""
    if listener := _listener.get():
        listener(stage, fraction)


def report_marked(stage: str, fraction: float) -> None:
    """For work whose own words are kept in English: this one is still translated."""
    with in_english(only=False):
        report(tr(stage), fraction)


def is_watched() -> bool:
    return _listener.get() is not None


@contextmanager
def watched(listener: Listener | None) -> Iterator[None]:
    """Send the progress of this thread's work to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
