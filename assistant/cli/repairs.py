"""Commands that take a session from its cause to its end."""

from collections.abc import Callable
from typing import Any

import click

from assistant.cli import options
from assistant.cli.loading import load_tree
from assistant.cli.output import wants_json, warn
from assistant.cli.session_runner import apply, logbook, session_command, stamp, time_spent
from assistant.cli.status_view import print_state
from assistant.logbook import actions, timing
from assistant.logbook.entries import parse_part
from assistant.logbook.session import Session
from assistant.views.phrases import named
from assistant.vocabulary import ACTIONS, ENDINGS, VERDICTS


def _repair_parameters(function: Callable[..., None]) -> Callable[..., None]:
    return options.all_of(
        click.argument("event"),
        click.option(
            "--action",
            type=options.words(*ACTIONS),
            default="replace",
            help="What was done; replace by default.",
        ),
        click.option(
            "--part",
            "parts",
            multiple=True,
            metavar="PART",
            help="A part used: NUMBER, or NUMBER,qty=2,off=SERIAL,on=SERIAL.",
        ),
        options.time_option,
        options.work_order_option,
        options.note_option,
    )(function)


@session_command("repair")
@_repair_parameters
def repair(name: str, event: str, parts: tuple[str, ...], time: str | None, **rest: Any) -> None:
    """Log the repair of EVENT. The session then asks whether the equipment works."""
    session, used = logbook().session(name), [parse_part(part) for part in parts]
    session.tree.require_check(event)
    spent = time_spent(session, time, None)
    apply(session, lambda now: actions.repair(now, stamp(), event, spent, parts=used, **rest))


@session_command("verify")
@click.argument("verdict", type=options.words(*VERDICTS))
@options.time_option
@options.note_option
def verify(name: str, verdict: str, time: str | None, note: str) -> None:
    """Log the functional test: `fixed` closes the session, `still-failing` carries it on."""
    session = logbook().session(name)
    spent = time_spent(session, time, None)
    _warn_of_unrepaired(
        apply(session, lambda now: actions.verify(now, stamp(), verdict, spent, note))
    )


@session_command("close")
@click.option("--outcome", type=options.words(*ENDINGS), required=True, help="How it ended.")
@options.note_option
def close(name: str, outcome: str, note: str) -> None:
    """End a session. With other-cause, say in --note what the cause was."""
    session = logbook().session(name)
    _warn_of_unrepaired(apply(session, lambda now: actions.close(now, stamp(), outcome, note)))


@options.command(
    "log-repair", options.technician_option, options.reading_options, options.json_option
)
@click.argument("tree")
@_repair_parameters
@options.asset_option
@click.option(
    "--result",
    type=options.words(*VERDICTS, "untested"),
    default="fixed",
    help="Whether the equipment works now; fixed by default.",
)
def log_repair(
    tree: str,
    event: str,
    parts: tuple[str, ...],
    time: str | None,
    asset: str,
    result: str,
    **rest: Any,
) -> None:
    """Log, as a session of its own, a repair of EVENT that was made without guided checks."""
    spent = timing.assumed(None) if time is None else timing.typed(time)
    session = actions.start(load_tree(tree), stamp(), asset=asset)
    session = actions.repair(session, stamp(), event, spent, parts=map(parse_part, parts), **rest)
    print_state(logbook().save(None, actions.verify_if_tested(session, stamp(), result)))


def _warn_of_unrepaired(session: Session) -> None:
    if session.ending and wants_json():
        for event in session.diagnosis.to_repair:
            warn(f"{named(session.tree, event)} was found faulty and is left unrepaired.")
