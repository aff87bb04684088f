"""Commands that put the record straight, and that stop and start the clock."""

import click

from assistant.cli import options
from assistant.cli.output import warn
from assistant.cli.session_runner import apply, logbook, session_command, stamp, time_spent
from assistant.logbook import actions, timing
from assistant.logbook.session import Session
from assistant.model.text import printable
from assistant.views.timeline import entry_text
from assistant.vocabulary import RESULTS, STRATEGIES

_step_option = click.option("--step", metavar="STEP", help="A step's number, or its check's id.")


@session_command("undo")
@_step_option
@options.note_option
def undo(name: str, step: str | None, note: str) -> None:
    """Withdraw the last entry, or the one at --step. The log keeps it, marked as withdrawn."""
    session = logbook().session(name)
    target = None if step is None else actions.find_step(session, step)
    after = apply(session, lambda now: actions.undo(now, stamp(), target, note), retry=False)
    click.echo(printable(entry_text(after, after.entries[-1])), err=True)


@session_command("correct")
@click.argument("step")
@click.argument("result", type=options.words(*RESULTS), required=False)
@options.time_option
@options.note_option
def correct(name: str, step: str, result: str | None, time: str | None, note: str) -> None:
    """Change the result or the time of STEP, a number or a check's id. The log keeps both."""
    session = logbook().session(name)
    target, spent = actions.find_step(session, step), None if time is None else timing.typed(time)
    apply(
        session, lambda now: actions.correct(now, stamp(), target, result, spent, note), retry=False
    )


@session_command("recheck")
@click.argument("step")
@options.note_option
def recheck(name: str, step: str, note: str) -> None:
    """Open the check of STEP again, because its result is in doubt. Its time still counts."""
    session = logbook().session(name)
    target = actions.find_step(session, step)
    apply(session, lambda now: actions.recheck(now, stamp(), target, note), retry=False)


@session_command("note")
@click.argument("text")
@_step_option
def add_note(name: str, text: str, step: str | None) -> None:
    """Add TEXT to the session, or to one of its steps."""
    session = logbook().session(name)
    target = None if step is None else actions.find_step(session, step)
    apply(session, lambda now: actions.add_note(now, stamp(), text, target))


@session_command("pause")
def pause(name: str) -> None:
    """Stop counting working time. What has gone into the step in hand is kept for it."""
    session = logbook().session(name)
    check = session.next_check
    estimate = timing.estimate_for(session, check) if check else None
    hours = timing.banked_hours(session)
    if not session.paused and (spent := time_spent(session, None, estimate)).source != "assumed":
        hours = spent.hours
    apply(session, lambda now: actions.pause(now, stamp(), hours))


@session_command("resume")
@click.option(
    "--strategy",
    type=options.words(*STRATEGIES),
    metavar="NAME",
    help=f"Switch to one of {', '.join(STRATEGIES)}.",
)
def resume(name: str, strategy: str | None) -> None:
    """Count working time from now. With --technician, take the session over."""

    def action(session: Session) -> Session:
        session = actions.resume(session, stamp())
        return actions.use_strategy(session, stamp(), strategy) if strategy else session

    apply(logbook().session(name), action)


@session_command("reopen")
@options.note_option
def reopen(name: str, note: str) -> None:
    """Go on with a session that was deferred or otherwise closed."""
    apply(logbook().session(name), lambda now: actions.reopen(now, stamp(), note))


@session_command("reviewed")
@options.note_option
def reviewed(name: str, note: str) -> None:
    """Clear the flag on a session that a merge found continued in two places."""
    session = apply(
        logbook().session(name), lambda now: actions.review(now, stamp(), note), retry=False
    )
    for step in session.steps:
        if step.conflict:
            warn(
                f"Step {step.number} still conflicts with an earlier one, and stays out of "
                "the diagnosis."
            )
