"""What the session commands share: handing an intent to the controller, and wording its reply."""

import sys
from collections.abc import Callable
from typing import assert_never

import click

from assistant.cli.logbook_file import logbook
from assistant.cli.options import command, json_option, setting, technician_option
from assistant.cli.output import progress_bar, warn
from assistant.cli.status_view import print_state
from assistant.cli.streams import is_terminal
from assistant.session.fields import Timing, typed_time
from assistant.session.session import Session
from assistant.support.errors import NextcheckError, RefusedError
from assistant.support.language import tr
from assistant.support.system import for_shell
from assistant.support.text import one_line
from assistant.views.advice.doubts import doubt_lines
from assistant.views.phrases import headed
from assistant.workflow.controller import Controller
from assistant.workflow.intents import Intent
from assistant.workflow.questions import TimeQuestion
from assistant.workflow.replies import Change, Refusal


def session_command(name: str) -> Callable[[Callable[..., None]], click.Command]:
    """A command whose first argument is a session, and which prints the state."""

    def declare(function: Callable[..., None]) -> click.Command:
        function = click.argument("name", metavar="SESSION")(function)
        declared = command(name, technician_option, json_option)(function)
        declared.epilog = "SESSION is an id, the start of one, or `last` for the one started last."
        return declared

    return declare


def opened(name: str) -> Controller:
    book = logbook()
    with progress_bar():
        return Controller.open(book, name, setting("author"))


def optional_time(text: str | None) -> Timing | None:
    return None if text is None else typed_time(text)


def run(controller: Controller, intent: Intent) -> Change:
    """Carry the intent out, and print the state."""
    change = carry_out(controller, intent)
    print_state(controller.session)
    return change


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


def can_ask() -> bool:
    return is_terminal(sys.stdin) and is_terminal(sys.stderr)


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
        first = for_shell(one_line(refusal.doubts[0].check))
        doubts = doubt_lines(session.diagnosis, refusal.doubts)
        lines += (headed(line.heading, line.text) for line in doubts)
        lines.append(headed(tr("To check the first again"), f"nextcheck recheck {name} {first}"))
    if refusal.withdrawable:
        way = f"nextcheck undo {name} --step {refusal.withdrawable[-1].number}"
        if refusal.reopen_first:
            way = tr("{first}, then {second}", first=f"nextcheck reopen {name}", second=way)
        lines.append(headed(tr("To withdraw a step"), way))
    return RefusedError("\n".join([str(refusal.error), *lines])) if lines else refusal.error
