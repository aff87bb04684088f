"""Commands that put the record straight, and that stop and start the clock."""

import click

from assistant.cli import options
from assistant.cli.output import wants_json, warn
from assistant.cli.session_runner import (
    can_ask,
    carry_out,
    opened,
    optional_time,
    run,
    session_command,
)
from assistant.cli.status_view import print_state
from assistant.session.fields import parse_part
from assistant.support.language import tr
from assistant.support.text import printable
from assistant.support.vocabulary import RESULTS, STRATEGIES
from assistant.views.phrases import headed
from assistant.views.timeline import entry_text, news_lines
from assistant.workflow.controller import login_name
from assistant.workflow.intents import (
    Acknowledge,
    AddNote,
    Correct,
    LookAgain,
    Pause,
    Recheck,
    Redo,
    Reopen,
    Resume,
    Review,
    Undo,
)
from assistant.workflow.offers import undoes_a_colleague
from assistant.workflow.replies import Change

_step_option = click.option("--step", metavar="STEP", help="A step's number, or its check's id.")


@session_command("undo")
@_step_option
@options.note_option
def undo(name: str, step: str | None, note: str) -> None:
    """Withdraw the last entry, or the one at --step. The log keeps it, marked as withdrawn."""
    controller = opened(name)
    session = controller.session
    if step is None and undoes_a_colleague(session, controller.technician) and can_ask():
        [line] = news_lines(session, session.standing[-1:])
        click.echo(headed(line.heading, line.text), err=True)
        click.confirm(tr("Undo this?"), abort=True, err=True)
    change = run(controller, Undo(None if step is None else controller.step(step), note))
    _say_what_changed(change)
    if not wants_json():
        command = f"nextcheck redo {change.session.short_id}"
        click.echo(tr("To bring it back: {command}", command=command), err=True)


@session_command("redo")
@options.note_option
def redo(name: str, note: str) -> None:
    """Bring back what was last withdrawn, unless more than notes have been logged since."""
    change = run(opened(name), Redo(note))
    _say_what_changed(change)


@session_command("correct")
@click.argument("step")
@click.argument("result", type=options.words(*RESULTS), required=False)
@click.option("--value", metavar="READING", help="What was really measured. It decides the result.")
@click.option(
    "--part",
    "parts",
    multiple=True,
    metavar="PART",
    help="A part used, in place of all that the repair had.",
)
@options.time_option
@options.note_option
def correct(
    name: str,
    step: str,
    result: str | None,
    value: str | None,
    parts: tuple[str, ...],
    time: str | None,
    note: str,
) -> None:
    """Change the result, reading, parts or time of STEP, a number or an id. The log keeps both."""
    controller, used = opened(name), [parse_part(part) for part in parts] or None
    intent = Correct(controller.step(step), result, note, value, used, time=optional_time(time))
    run(controller, intent)


@session_command("recheck")
@click.argument("step", required=False)
@options.note_option
def recheck(name: str, step: str | None, note: str) -> None:
    """Look again at the result or the new part of STEP; with no STEP, at the first doubt.

    The time that it took still counts.
    """
    controller = opened(name)
    run(controller, LookAgain(note=note) if step is None else Recheck(controller.step(step), note))


@session_command("note")
@click.argument("text")
@_step_option
def add_note(name: str, text: str, step: str | None) -> None:
    """Add TEXT to the session, or to one of its steps."""
    controller = opened(name)
    run(controller, AddNote(text, None if step is None else controller.step(step)))


@session_command("pause")
def pause(name: str) -> None:
    """Stop counting working time. What has gone into the step in hand is kept for it."""
    run(opened(name), Pause())


@session_command("resume")
@click.option(
    "--strategy",
    type=options.words(*STRATEGIES),
    metavar="NAME",
    help=f"Switch to one of {', '.join(STRATEGIES)}.",
)
def resume(name: str, strategy: str | None) -> None:
    """Show every note and what is open, and count working time again. --technician takes over.

    A deferred session is reopened.
    """
    _take_up(name, Resume(strategy))


def _take_up(name: str, intent: Resume | Reopen) -> None:
    controller = opened(name)
    as_left = controller.session
    carry_out(controller, intent)
    print_state(controller.session, taken_over=as_left)


@session_command("reopen")
@options.note_option
def reopen(name: str, note: str) -> None:
    """Go on with a session that was deferred or otherwise closed."""
    _take_up(name, Reopen(note))


@session_command("reviewed")
@options.note_option
def reviewed(name: str, note: str) -> None:
    """Clear the flag on a session that a merge found continued in two places."""
    for step in run(opened(name), Review(note)).session.steps:
        if step.conflict:
            warn(
                tr(
                    "Step {number} still conflicts with another, and stays out of the diagnosis. "
                    "`nextcheck undo --step` withdraws it, with its time.",
                    number=step.number,
                )
            )


@session_command("acknowledge")
@options.note_option
def acknowledge(name: str, note: str) -> None:
    """Say that the notes and open panels of a session that ended without a fix are dealt with.

    Until then they are shown before every job on its asset.
    """
    controller = opened(name)
    controller.technician = options.setting("author") or login_name()
    _say_what_changed(run(controller, Acknowledge(note)))


def _say_what_changed(change: Change) -> None:
    click.echo(printable(entry_text(change.session, change.added[0])), err=True)
