"""The actions as commands: their options, handing them to the controller, and wording its reply."""

from collections.abc import Callable
from typing import Any, assert_never

import click

from assistant.actions import amending, handing_over, repairing
from assistant.actions.action import Action, UsageError
from assistant.actions.offers import ACTIONS
from assistant.actions.parameters import ASSET, NEW_ASSET, Parameter, Switch
from assistant.actions.situation import Situation
from assistant.cli import options
from assistant.cli.file_arguments import one_file
from assistant.cli.logbook_file import logbook
from assistant.cli.output import progress_bar, wants_json, warn
from assistant.cli.status_view import print_state
from assistant.cli.streams import can_ask
from assistant.session.fields import typed_time
from assistant.session.session import Session
from assistant.support.errors import NextcheckError, RefusedError
from assistant.support.language import tr
from assistant.support.system import for_shell
from assistant.support.text import one_line, printable
from assistant.views.advice.doubts import doubt_lines
from assistant.views.phrases import headed, named
from assistant.views.timeline import entry_text
from assistant.workflow.controller import Change, Controller, Refusal, login_name, new_session
from assistant.workflow.intents import Intent
from assistant.workflow.questions import TimeQuestion

Function = Callable[..., None]


def command_for(name: str) -> click.Command:
    if name == repairing.LOG_REPAIR.name:
        return _log_repair_command()
    if name == "log-job":
        return _log_job_command()

    def run(session: str, **given: Any) -> None:
        _perform(action, opened(session), given)

    return session_command(name)(_described(action := ACTIONS[name], run))


def _log_repair_command() -> click.Command:
    action = repairing.LOG_REPAIR

    def run(tree: str, new: bool, **given: Any) -> None:
        _perform_anew(action, [tree], given["asset"], given, is_new=new)

    shared = options.technician_option, options.file_options, options.json_option
    on_a_tree = click.argument("tree", type=one_file)
    return options.command(action.name, *shared)(
        on_a_tree(_described(action, declared(NEW_ASSET)(run)))
    )


def _log_job_command() -> click.Command:
    from assistant.actions.past_job import LOG_JOB

    def run(asset: str | None, new: bool, tree: str | None, **given: Any) -> None:
        _perform_anew(LOG_JOB, [tree] if tree else [], asset, given, is_new=new)

    on_an_asset = options.all_of(
        declared(ASSET),
        declared(NEW_ASSET),
        options.option("--tree TREE", "In place of the asset's.", type=one_file),
    )
    shared = options.technician_option, options.file_options, options.json_option
    return options.command(LOG_JOB.name, *shared)(on_an_asset(_described(LOG_JOB, run)))


def _perform_anew(
    action: Action, files: list[str], asset: str | None, given: dict[str, Any], *, is_new: bool
) -> None:
    """In a session of its own."""
    from assistant.cli.naming import for_a_job

    with for_a_job(files, asset, is_new=is_new) as (book, tree, name):
        session = new_session(tree, options.setting("author"), asset=name)
        _perform(action, Controller(book, session), given)


def session_command(name: str) -> Callable[[Function], click.Command]:
    """A command whose first argument is a session, and which prints the state."""

    def declare(function: Function) -> click.Command:
        shared = options.technician_option, options.json_option
        command = options.command(name, *shared)(click.argument("session")(function))
        command.epilog = "SESSION is an id, the start of one, or `last` for the one started last."
        return command

    return declare


def _described(action: Action, function: Function) -> Function:
    function.__doc__ = action.means.__doc__
    return options.all_of(*(declared(each) for each in action.parameters if each.usage))(function)


def declared(parameter: Parameter) -> Callable[[Function], Function]:
    """As an argument or an option, going by its usage."""
    words = options.words(*parameter.words) if parameter.words else None
    usage, name = parameter.usage, parameter.name
    if not usage.startswith("--"):
        metavar = None if words else usage
        count = -1 if parameter.repeats else 1
        is_required = usage[0] != "["
        return click.argument(name, type=words, metavar=metavar, nargs=count, required=is_required)
    flag, _, placeholder = usage.partition(" ")
    if isinstance(parameter, Switch):
        return click.option(flag, name, is_flag=True, help=parameter.help)
    return click.option(
        flag,
        name,
        type=words,
        metavar=placeholder or None,
        multiple=parameter.repeats,
        required=parameter.required,
        help=parameter.help,
    )


def opened(session: str) -> Controller:
    book = logbook()
    with progress_bar():
        return Controller.open(book, session, options.setting("author"))


def _perform(action: Action, controller: Controller, given: dict[str, Any]) -> None:
    book, before = controller.logbook, controller.session
    if action is handing_over.ACKNOWLEDGE:  # It is seldom whoever had that job.
        controller.technician = options.setting("author") or login_name()
    if action is handing_over.CLOSE and not before.ending:
        given["note"] = _closing_note(given["outcome"], given["note"] or "")
    at = Situation(before, book, controller.technician or before.technician, by_command=True)
    at = action.subject_of(at, given)
    try:
        intents = action.from_command(at, given)
    except UsageError as error:
        raise click.UsageError(str(error)) from None
    if action.must_confirm(at) and can_ask():
        form = action.form(at)
        for line in form.lines:
            click.echo(headed(line.heading, line.text), err=True)
        click.confirm(form.title, abort=True, err=True)
    changes = [carry_out(controller, intent) for intent in intents]
    is_taken_up = action in (handing_over.RESUME, handing_over.REOPEN)
    print_state(book, controller.session, taken_over=before if is_taken_up else None)
    _say_more(action, changes[-1])


def _closing_note(outcome: str, note: str) -> str:
    if not handing_over.lacks_its_cause(outcome, note):
        return note
    if can_ask():
        return str(click.prompt(tr("What was the cause?"), err=True))
    warn(tr("The cause is not described. Give it with --note, so that others can use it."))
    return note


def _say_more(action: Action, change: Change) -> None:
    """What the state that was printed leaves out."""
    session = change.session
    if action.is_announced:
        click.echo(printable(entry_text(session, change.added[0])), err=True)
    if action is amending.UNDO and not wants_json():
        command = f"nextcheck redo {session.short_id}"
        click.echo(tr("To bring it back: {command}", command=command), err=True)
    if action in (repairing.VERIFY, handing_over.CLOSE) and session.ending and wants_json():
        for event in session.diagnosis.to_repair:
            fault = named(session.tree, event)
            warn(tr("{event} was found faulty and is left unrepaired.", event=fault))
    for step in session.steps if action is amending.REVIEW else ():
        if step.conflict:
            warn(
                tr(
                    "Step {number} still conflicts with another, and stays out of the diagnosis. "
                    "`nextcheck undo --step` withdraws it, with its time.",
                    number=step.number,
                )
            )


def carry_out(controller: Controller, intent: Intent) -> Change:
    while True:
        with progress_bar():
            reply = controller.do(intent)
        match reply:
            case Change():
                if reply.warning:
                    warn(reply.warning)
                return reply
            case TimeQuestion():
                intent = _answer(reply)
            case Refusal():
                raise _with_way_out(reply, controller.session)
            case _:
                assert_never(reply)


def _answer(question: TimeQuestion) -> Intent:
    if not can_ask():
        intent, warning = question.unanswered()
        warn(warning)
        return intent
    if click.confirm(tr("{doubt}. Keep it?", doubt=question.doubt), default=False, err=True):
        return question.answered(question.spent)
    while True:
        text = click.prompt(tr("Time spent (empty if unknown)"), "", show_default=False, err=True)
        try:
            return question.answered(typed_time(text) if text.strip() else question.fallback)
        except RefusedError as error:
            click.echo(str(error), err=True)


def _with_way_out(refusal: Refusal, session: Session) -> NextcheckError:
    lines: list[str] = []
    name = session.short_id
    if refusal.doubts:
        first = for_shell(one_line(refusal.doubts[0].target))
        doubts = doubt_lines(session.diagnosis, refusal.doubts)
        lines += (headed(line.heading, line.text) for line in doubts)
        lines.append(headed(tr("To check the first again"), f"nextcheck recheck {name} {first}"))
    if refusal.withdrawable:
        way = f"nextcheck undo {name} --step {refusal.withdrawable[-1].number}"
        if refusal.reopen_first:
            way = tr("{first}, then {second}", first=f"nextcheck reopen {name}", second=way)
        lines.append(headed(tr("To withdraw a step"), way))
    return RefusedError("\n".join([str(refusal.error), *lines])) if lines else refusal.error
