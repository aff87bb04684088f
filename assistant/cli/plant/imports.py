"""The commands that take in assets and work orders, match their words, and take them back."""

from dataclasses import replace
from pathlib import Path

import click

from assistant.actions.importing import date_order, dates_form
from assistant.cli import options
from assistant.cli.file_arguments import input_path, one_file
from assistant.cli.identity import author
from assistant.cli.loading import announce, given_options, library
from assistant.cli.logbook_file import logbook
from assistant.cli.naming import asked
from assistant.cli.options import option
from assistant.cli.output import heading, print_json, print_table, progress_bar, say, wants_json
from assistant.cli.status_view import print_lines
from assistant.cli.streams import can_ask
from assistant.formats.source import ReadOptions
from assistant.formats.table.plant.work_orders import UnclearDatesError
from assistant.imports.importing import Request, import_file, past_imports, take_back
from assistant.imports.matching import Group, Review
from assistant.imports.report import Report
from assistant.library.asset_trees import name_for_register, tree_named
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from assistant.support.errors import NotFoundError
from assistant.support.language import tr
from assistant.views import imports as words
from assistant.views.columns import figure, prose, short
from assistant.views.phrases import headed

_GROUPS_SHOWN = 30


@options.command("import", options.technician_option, options.table_options, options.json_option)
@click.argument("file", type=input_path)
@option("--tree TREE", "For the jobs whose asset has none, or that name no asset.", type=one_file)
@option("--preview", "Show what would be done, and save nothing.")
@option(
    "--dates ORDER",
    "dmy, mdy or ymd, where no date settles it.",
    type=options.words("dmy", "mdy", "ymd"),
)
@option("--planned TYPE", "A type of work order that is no breakdown.", multiple=True)
def import_command(
    file: Path, tree: str | None, preview: bool, dates: str | None, planned: tuple[str, ...]
) -> None:
    """Take in a list of assets, or work orders, as a spreadsheet or a system exports them.

    Importing again doubles nothing. `nextcheck imports` takes an import back.
    """
    book = logbook()
    given = _tree(book, tree, is_kept=not preview) if tree else None
    request = Request(
        file.expanduser(), given, given_options(), date_order(dates or ""), planned, preview
    )
    try:
        report = _imported(book, request)
    except UnclearDatesError as error:
        if not can_ask():
            raise
        order = date_order(asked(dates_form(error.example)))
        report = _imported(book, replace(request, date_order=order))
    announce(str(file), report.notes, report.warnings, lists_more=False)
    if wants_json():
        print_json(words.report_json(report))
        return
    say(headed(file.name, words.headline(report, is_preview=preview)), "bold")
    print_lines(words.report_lines(report), "  ")
    if preview and report.examples:
        heading(tr("The first rows, as they are understood"))
        print_lines(list(map(words.example_line, report.examples)), "  ")
    say()
    if preview:
        say(tr("Nothing was saved. Without --preview, it is."), "dim")
    elif report.unmatched:
        say(headed(tr("To match the rest"), "nextcheck match"), "dim")
    if report.import_id:
        command = f"nextcheck imports --take-back {report.import_id}"
        say(headed(tr("To take it all back"), command), "dim")


def _tree(book: Logbook, typed: str, *, is_kept: bool) -> Tree:
    """The options for a table are the export's, not the tree's."""
    try:
        tree = library().load(typed, ReadOptions())
    except NotFoundError:
        if (known := tree_named(book, library(), typed)) is None:
            raise
        return known
    if is_kept:
        name_for_register(book, library(), tree, library().find(typed))
    return tree


def _imported(book: Logbook, request: Request) -> Report:
    with progress_bar():
        return import_file(book, library(), request, author())


@options.command("imports", options.technician_option, options.json_option)
@option("--take-back ID", "Withdraw all that it added or changed; `last` for the latest.", "name")
def imports(name: str | None) -> None:
    """List the imports, or take one back whole."""
    book = logbook()
    with progress_bar():
        found = [take_back(book, name, author())] if name else past_imports(book)
    if wants_json():
        documents = list(map(words.past_import_json, found))
        print_json(documents[0] if name else documents)
    elif found:
        rows = ([each.record.import_id, words.past_import_text(each)] for each in found)
        print_table([short(""), prose("")], rows)
    else:
        say(tr("Nothing has been imported yet."))


@options.command("match", options.technician_option, options.json_option)
@click.argument("group", required=False)
@click.argument("cause", required=False)
@option("--none", "The group's words name no cause.")
@option("--list", "List the groups, even in a terminal.", "only_list")
def match(group: str | None, cause: str | None, none: bool, only_list: bool) -> None:
    """Give imported jobs their causes, in groups that say the same, the commonest first.

    In a terminal it asks about each group, for one key. In a script, list the groups, and give
    each GROUP its CAUSE: a listed one, or a new one, which becomes a suggestion.
    """
    if (bool(cause) + none) != bool(group):
        raise click.UsageError("Give GROUP with either CAUSE or --none.")
    review = Review(logbook(for_long=True), library(), author())
    if group:
        with progress_bar():
            label = review.answer(chosen := review.group(group), cause or "")
        if wants_json():
            print_json({"group": chosen.id, "jobs": chosen.jobs, "cause": label or None})
        else:
            say(words.answered(chosen, label))
    elif wants_json():
        print_json([_group_json(review, each) for each in review.groups()])
    elif not (groups := review.groups()):
        say(words.left_to_match(0))
    elif can_ask() and not only_list:
        from assistant.cli.screens import open_ui

        open_ui(matching=True)
        say(words.left_to_match(len(review.groups())))
    else:
        _print_groups(review, groups)


def _group_json(review: Review, group: Group) -> dict[str, object]:
    return {
        "group": group.id,
        "tree": group.tree or None,
        "jobs": group.jobs,
        "words": group.words,
        "complaint": group.complaint,
        "likeliest": review.likeliest(group),
    }


def _print_groups(review: Review, groups: list[Group]) -> None:
    texts = map(prose, (tr("It says"), tr("Perhaps"), tr("Tree")))
    rows = (
        [each.id, f"{each.jobs:,}", each.words, next(iter(review.likeliest(each)), ""), each.tree]
        for each in groups[:_GROUPS_SHOWN]
    )
    print_table([short("ID"), figure(tr("Jobs")), *texts], rows)
    if more := len(groups[_GROUPS_SHOWN:]):
        say(tr("… and {count} more, which --json lists.", count=f"{more:,}"), "dim")
    say()
    say(
        tr("`nextcheck match ID CAUSE` answers one, and so does `nextcheck match ID --none`."),
        "dim",
    )
