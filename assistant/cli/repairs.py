"""Commands that take a session from its cause to its end."""

from collections.abc import Callable

import click

from assistant.cli import options
from assistant.cli.file_arguments import one_file
from assistant.cli.loading import load_tree
from assistant.cli.logbook_file import logbook
from assistant.cli.output import wants_json, warn
from assistant.cli.session_runner import can_ask, opened, optional_time, run, session_command
from assistant.session.fields import parse_part
from assistant.session.session import Session
from assistant.support.language import tr
from assistant.support.vocabulary import ACTIONS, ENDINGS, VERDICTS
from assistant.views.phrases import named
from assistant.workflow.controller import Controller, new_session
from assistant.workflow.intents import Close, PastRepair, Repair, Verify
from assistant.workflow.questions import lacks_its_cause
from assistant.workflow.repair_defaults import unsaid_action


def _repair_parameters(function: Callable[..., None]) -> Callable[..., None]:
    return options.all_of(
        click.argument("event"),
        click.option(
            "--action",
            type=options.words(*ACTIONS),
            help="What was done: replace, unless there is no --part and a chart says otherwise.",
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
def repair(
    name: str,
    event: str,
    action: str | None,
    parts: tuple[str, ...],
    time: str | None,
    work_order: str,
    note: str,
) -> None:
    """Log the repair of EVENT, or of a unit. The session then asks whether the equipment works."""
    controller = opened(name)
    intent = Repair(
        event,
        action=action or unsaid_action(controller.session.tree, event, has_parts=bool(parts)),
        parts=[parse_part(part) for part in parts],
        work_order=work_order,
        note=note,
        time=optional_time(time),
    )
    run(controller, intent)


@session_command("verify")
@click.argument("verdict", type=options.words(*VERDICTS))
@options.time_option
@options.note_option
def verify(name: str, verdict: str, time: str | None, note: str) -> None:
    """Log the functional test: `fixed` closes the session, `still-failing` carries it on."""
    _warn_of_unrepaired(run(opened(name), Verify(verdict, note, time=optional_time(time))).session)


@session_command("close")
@click.option("--outcome", type=options.words(*ENDINGS), required=True, help="How it ended.")
@options.note_option
def close(name: str, outcome: str, note: str) -> None:
    """End a session. With other-cause, say in --note what the cause was."""
    controller = opened(name)
    if lacks_its_cause(outcome, note) and not controller.session.ending:
        if can_ask():
            note = click.prompt(tr("What was the cause?"), err=True)
        else:
            warn(tr("The cause is not described. Give it with --note, so that others can use it."))
    _warn_of_unrepaired(run(controller, Close(outcome, note)).session)


@options.command(
    "log-repair", options.technician_option, options.reading_options, options.json_option
)
@click.argument("tree", type=one_file)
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
    action: str | None,
    work_order: str,
    note: str,
) -> None:
    """Log, as a session of its own, a repair of EVENT that was made without guided checks."""
    loaded = load_tree(tree)
    intent = PastRepair(
        event,
        action=action or unsaid_action(loaded, event, has_parts=bool(parts)),
        parts=[parse_part(part) for part in parts],
        work_order=work_order,
        note=note,
        result=result,
        time=optional_time(time),
    )
    session = new_session(loaded, options.setting("author"), asset=asset)
    run(Controller(logbook(), session), intent)


def _warn_of_unrepaired(session: Session) -> None:
    if session.ending and wants_json():
        for event in session.diagnosis.to_repair:
            warn(
                tr(
                    "{event} was found faulty and is left unrepaired.",
                    event=named(session.tree, event),
                )
            )
