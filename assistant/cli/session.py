"""Commands that begin a session, and show where one stands."""

from collections.abc import Sequence
from typing import Any

from assistant.actions.handing_over import STRATEGY
from assistant.actions.parameters import (
    ASSET,
    COMPLAINT,
    FAILED_AT,
    NEW_ASSET,
    WORK_ORDER,
    moment_in,
)
from assistant.cli import options
from assistant.cli.actions import carry_out, declared, opened, session_command
from assistant.cli.naming import for_a_job
from assistant.cli.output import note, progress_bar, say, wants_json, warn
from assistant.cli.status_view import print_lines, print_state
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from assistant.session.session import SHORT_ID, Session
from assistant.support.language import tr
from assistant.support.text import one_line
from assistant.views.handover import for_a_terminal
from assistant.views.notices import assumed_lines
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import headed, named
from assistant.workflow.controller import Controller, new_session
from assistant.workflow.intents import Resume

# What `start` and `diagnose` both take.
start_parameters = options.all_of(
    options.files_argument("tree", "[TREE]"),
    *map(declared, (ASSET, NEW_ASSET, COMPLAINT, FAILED_AT, WORK_ORDER, STRATEGY)),
    options.option("--ok ID", "An event or gate known to be OK.", multiple=True),
    options.option("--faulty ID", "A known fault, or a gate that is a symptom.", multiple=True),
    options.option(
        "--symptom TEXT", "What is wrong: an id, a fault code, or words of a label.", multiple=True
    ),
)


def started(
    book: Logbook, tree: Tree, symptom: Sequence[str], faulty: Sequence[str], **given: Any
) -> Session:
    """A new session, not yet saved, from what `start_parameters` gives."""
    known = [*(_meant(tree, text) for text in symptom), *faulty]
    given["failed_at"] = moment_in(given["failed_at"])
    stated = {name: value for name, value in given.items() if value is not None}
    return new_session(tree, options.setting("author"), faulty=known, past=book, **stated)


def _meant(tree: Tree, text: str) -> str:
    from assistant.search.symptoms import symptom_meant

    name = symptom_meant(tree, text)
    if text.casefold() not in (name.casefold(), tree.label_of(name).casefold()):
        note(tr("'{text}' is taken as: {symptom}", text=text, symptom=named(tree, name)))
    return name


@options.command("start", options.technician_option, options.file_options, options.json_option)
@start_parameters
def start(tree: tuple[str, ...], asset: str | None, new: bool, **known: Any) -> None:
    """Open a session on TREE, a name or a file, and show the first check.

    Without TREE, it is the asset's. An asset that has none gets a session with no tree.
    """
    with for_a_job(tree, asset, is_new=new) as (book, loaded, name):
        with progress_bar():
            session = started(book, loaded, asset=name, **known)
        carry_out(Controller(book, session), Resume())
    if session.asset:
        _tell_of_the_past(book, session)
    if wants_json():
        for notice in assumed_lines(session):
            warn(notice.text)
    print_state(book, session, first=assumed_lines(session))


def _tell_of_the_past(book: Logbook, session: Session) -> None:
    """A command cannot wait for an answer, so it offers an unfinished session by naming it."""
    from assistant.assets.waiting import asset_record
    from assistant.views import assets

    record, lines = asset_record(book, session.asset, session.id), []
    for each in record.left:
        command = f"nextcheck acknowledge {each.row.session[:SHORT_ID]}"
        lines += assets.left_lines(record, each)
        lines.append(Paragraph(tr("Once that is dealt with"), command))
    for each in record.waiting:
        command = f"nextcheck resume {each.row.session[:SHORT_ID]}"
        lines += assets.waiting_lines(record, each)
        lines.append(Paragraph(tr("To go on with that one instead"), command))
    lines = for_a_terminal([*lines, *assets.no_fault_lines(record)])
    if lines and not wants_json():
        say(headed(tr("Before you start"), one_line(session.asset)), "bold")
        print_lines(lines, "  ")
        say()
    for line in [*(lines if wants_json() else ()), *assets.asset_lines(record)]:
        warn(headed(session.asset, headed(line.heading, line.text)))


@session_command("status")
def status(session: str) -> None:
    """Show what has been done in a session, and what to do next."""
    controller = opened(session)
    book, found = controller.logbook, controller.session
    if found.asset and found.advises and not found.has_begun:
        _tell_of_the_past(book, found)
    print_state(book, found)
