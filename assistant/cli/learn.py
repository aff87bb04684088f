"""The command that sets a tree's values beside the field's."""

from dataclasses import replace
from pathlib import Path

import click

from assistant.cli import options
from assistant.cli.documents import print_document
from assistant.cli.file_arguments import input_path
from assistant.cli.identity import tell_of_renamings
from assistant.cli.loading import (
    announce,
    given_options,
    library,
    load_tree,
    require_not_read,
    save_tree,
    shape_option,
)
from assistant.cli.logbook_file import logbook
from assistant.cli.options import option
from assistant.cli.output import print_json, progress_bar, say, wants_json, warn
from assistant.diagnosis.estimation import PRIOR_CASES
from assistant.formats.files import require_table
from assistant.imports.importing import past_imports
from assistant.insights.learning import Learned, learn, note_as_written
from assistant.library.asset_trees import other_equipment
from assistant.logbook.connection import LogbookError
from assistant.logbook.history import Filter
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from assistant.reports.learning_report import learning_json, learning_report, small_share
from assistant.search.work_orders import WorkOrders, work_orders
from assistant.support.language import tr
from assistant.support.system import for_shell


@options.command("learn", options.file_options, options.json_option)
@options.tree_argument
@options.output_option("Write the updated tree here.", required=False)
@shape_option
@option("--from FILE", "A table of past work orders, as well.", "export", type=input_path)
@option(
    "--prior-cases N",
    "How many sessions the tree's probabilities are worth.",
    type=click.IntRange(1, 100_000),
    default=int(PRIOR_CASES),
    show_default=True,
)
@option("--sessions-of NAME", "Use the sessions logged under this tree name.", default="")
@option("--since DATE", "Use sessions and work orders from this day on.", default="")
def learn_tree(
    tree: tuple[str, ...],
    output: Path | None,
    shape: str | None,
    export: Path | None,
    prior_cases: int,
    sessions_of: str,
    since: str,
) -> None:
    """Set what the field says of each probability, time and error rate beside TREE's own values.

    It learns from the logbook and, with --from, from a maintenance system's export.
    """
    chosen = Filter(tree=sessions_of, since=since)
    loaded, orders = _with_orders(tree, export, chosen) if export else (load_tree(*tree), None)
    if shape and not output:
        raise click.UsageError("--shape goes with -o FILE.")
    if output:
        if shape:
            require_table(output)
        require_not_read(output, tree[0], *tree[1:], *filter(None, [export]))
    tell_of_renamings(book := logbook(), loaded, tree[0], for_a_job=False)
    with progress_bar():
        learned = learn(book, loaded, chosen, prior_cases, orders)
    if output:
        save_tree(learned.updated, output, shape or "gates")
        _note_as_written(book, learned)
    if export and export.name in (
        each.record.file for each in past_imports(book) if not each.is_taken_back
    ):
        warn(tr("{file} has been imported, so with --from its jobs count twice.", file=export.name))
    if wants_json():
        for warning in small_share(learned):
            warn(warning)
        print_json(learning_json(learned))
        return
    print_document(learning_report(learned))
    say()
    if not learned.sessions and not orders:
        say(tr("--from FILE learns from work orders; --sessions-of NAME, from a tree's old name."))
    say(
        tr("Wrote {file}", file=output)
        if output
        else tr("Nothing was changed. -o FILE writes the updated tree.")
    )
    if output and not learned.simulated:
        name = () if output.stem == loaded.name else ("--as", loaded.name)
        arguments = for_shell(str(output), *name)
        say(tr("`nextcheck publish {arguments}` puts it to use.", arguments=arguments))


def _note_as_written(book: Logbook, learned: Learned) -> None:
    try:
        note_as_written(book, learned)
    except LogbookError as error:
        warn(str(error))
        warn(tr("To learn on this tree again, give --since, or its sessions will count twice."))


def _with_orders(files: tuple[str, ...], path: Path, chosen: Filter) -> tuple[Tree, WorkOrders]:
    """A --column may be for either file. --sheet is the tree's, if the tree can have sheets."""
    from assistant.formats.table.cause_counts import Export
    from assistant.formats.table.containers import has_sheets

    given = given_options(files[1:])
    sheet = None if has_sheets(library().find(files[0])) else given.sheet
    export = Export(path.expanduser(), replace(given, sheet=sheet, more_files=()))
    tree = library().load(files[0], replace(given, found_elsewhere=export.headings_given))
    announce(files[0], tree.notes, tree.warnings)
    orders = work_orders(tree, export, chosen.first_day, other_equipment(logbook(), tree))
    announce(str(path), orders.notes if wants_json() else (), orders.warnings, lists_more=False)
    return tree, orders
