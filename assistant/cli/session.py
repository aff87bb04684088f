"""Commands that begin a session and carry it from check to check."""

from collections.abc import Callable, Sequence
from typing import Any

import click

from assistant.cli import options
from assistant.cli.loading import load_tree
from assistant.cli.output import note, progress_bar, wants_json, warn
from assistant.cli.session_runner import apply, logbook, session_command, stamp, time_spent
from assistant.cli.status_view import print_state
from assistant.logbook import actions, timing
from assistant.logbook.history import asset_record
from assistant.logbook.session import Session
from assistant.model.tree import Tree
from assistant.views.briefing import asset_lines
from assistant.views.phrases import named, session_assumptions
from assistant.vocabulary import RESULTS, STRATEGIES


def start_parameters(function: Callable[..., None]) -> Callable[..., None]:
    """What `start` and `diagnose` both take."""
    return options.all_of(
        options.tree_argument,
        options.asset_option,
        options.work_order_option,
        click.option(
            "--strategy",
            type=options.words(*STRATEGIES),
            metavar="NAME",
            help=f"One of {', '.join(STRATEGIES)}.",
        ),
        click.option("--ok", multiple=True, metavar="ID", help="An event or gate known to be OK."),
        click.option(
            "--faulty",
            multiple=True,
            metavar="ID",
            help="A known fault, or a gate that is a symptom.",
        ),
        click.option(
            "--symptom",
            multiple=True,
            metavar="TEXT",
            help="What is wrong: an id, a fault code, or words of a label.",
        ),
    )(function)


def started(tree: Tree, symptom: Sequence[str], faulty: Sequence[str], **rest: Any) -> Session:
    """A new session, not yet saved, from what `start_parameters` gave."""
    meant = [_meant(tree, text) for text in symptom]
    return actions.start(tree, stamp(), faulty=(*meant, *faulty), **rest)


def _meant(tree: Tree, text: str) -> str:
    from assistant.search.symptoms import symptom_meant

    name = symptom_meant(tree, text)
    if text.casefold() not in (name.casefold(), tree.label_of(name).casefold()):
        note(f"'{text}' is taken as: {named(tree, name)}")
    return name


@options.command("start", options.technician_option, options.reading_options, options.json_option)
@start_parameters
def start(tree: tuple[str, ...], **known: Any) -> None:
    """Open a session on TREE, a name or a file, and show the first check."""
    with progress_bar():
        session = logbook().save(None, started(load_tree(*tree), **known))
    for line in asset_lines(asset_record(logbook(), session.asset, session.id)):
        warn(f"{session.asset}: {line.heading}: {line.text}")
    if wants_json():
        for assumption in session_assumptions(session.tree):
            warn(assumption)
    print_state(session)


@session_command("record")
@click.argument("check")
@click.argument("result", type=options.words(*RESULTS))
@options.time_option
@options.note_option
@click.option("--known", is_flag=True, help="It was known already, and took no time.")
def record(name: str, check: str, result: str, time: str | None, note: str, known: bool) -> None:
    """Log the result of CHECK, which may be any event or gate. Give a skip its reason with --note.

    Without --time, the time since the last entry counts, unless it is far beyond the estimate.
    """
    if known and (time is not None or result == "skip"):
        raise click.UsageError("--known goes with ok or faulty, and without --time.")
    session = logbook().session(name)
    session.tree.require_check(check)
    estimate = None if result == "skip" else timing.estimate_for(session, check)
    spent = None if known else time_spent(session, time, estimate)
    apply(session, lambda now: actions.record(now, stamp(), check, result, spent, note))


@session_command("status")
def status(name: str) -> None:
    """Show what has been done in a session, and what to do next."""
    with progress_bar():
        session = logbook().session(name)
    print_state(session)
