"""What the session commands share: finding the session, timing a step, saving, and printing."""

import sys
from collections.abc import Callable

import click

from assistant.cli.options import command, json_option, setting, technician_option
from assistant.cli.output import progress_bar, warn
from assistant.cli.status_view import print_state
from assistant.errors import RefusedError
from assistant.logbook import timing
from assistant.logbook.actions import ConflictError
from assistant.logbook.entries import Stamp, local_now
from assistant.logbook.session import Session
from assistant.logbook.store import Logbook
from assistant.logbook.timing import Timing
from assistant.model.duration import format_duration


def session_command(name: str) -> Callable[[Callable[..., None]], click.Command]:
    """A command whose first argument is a session, and which prints the state."""

    def declare(function: Callable[..., None]) -> click.Command:
        function = click.argument("name", metavar="SESSION")(function)
        declared = command(name, technician_option, json_option)(function)
        declared.epilog = "SESSION is an id, the start of one, or `last` for the one started last."
        return declared

    return declare


def logbook() -> Logbook:
    return Logbook(setting("db"))


def stamp() -> Stamp:
    return Stamp(setting("author"))


def apply(session: Session, action: Callable[[Session], Session], *, retry: bool = True) -> Session:
    """Save an action and print the state. `retry` suits those that name what they act on."""
    try:
        with progress_bar():
            book = logbook()
            after = book.update(session, action) if retry else book.save(session, action(session))
    except ConflictError as error:
        if not error.steps:
            raise
        command_line = f"nextcheck undo {session.short_id} --step {error.steps[-1].number}"
        raise RefusedError(f"{error}\nTo withdraw a step: {command_line}") from None
    print_state(after)
    return after


def time_spent(session: Session, text: str | None, estimate: float | None) -> Timing:
    """The typed time, or else the time since the last entry if that can be believed."""
    spent = timing.since_last_entry(session, local_now()) if text is None else timing.typed(text)
    fallback = timing.assumed(estimate)
    instead = f"the estimate, {format_duration(estimate)}," if estimate else "no time"
    advice = f"{instead} is logged, marked as assumed. `nextcheck correct` changes it."
    if spent is None:
        reason = "The session was paused" if session.paused else "The clock was set back"
        warn(f"{reason}, so {advice}")
        return fallback
    if not timing.far_beyond(spent.hours, estimate):
        return spent
    expected = f"the estimate of {format_duration(estimate)}" if estimate else "what is usual"
    doubt = f"{format_duration(spent.hours)} is far beyond {expected}"
    if sys.stdin.isatty() and sys.stderr.isatty():
        if click.confirm(f"{doubt}. Keep it?", default=False, err=True):
            return spent
        answer = click.prompt("Time spent (empty if unknown)", "", show_default=False, err=True)
        return timing.typed(answer) if answer.strip() else fallback
    warn(f"{doubt}; it is kept as typed." if text is not None else f"{doubt}, so {advice}")
    return spent if text is not None else fallback
