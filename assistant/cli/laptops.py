"""Commands that work on the logbook as a file."""

from dataclasses import asdict
from pathlib import Path

from assistant.cli import options
from assistant.cli.logbook_file import logbook
from assistant.cli.options import option
from assistant.cli.output import print_json, progress_bar, say, wants_json, warn
from assistant.library.syncing import write_team_trees
from assistant.library.versions.rivals import reconcile
from assistant.logbook.exchange import backup as copying
from assistant.logbook.exchange import merge as merging
from assistant.support.language import tr, tr_n
from assistant.views.changes import dispute_warnings
from assistant.views.phrases import listed
from assistant.views.sync import merge_warnings, taken_in


@options.command("merge", options.json_option)
@options.files_argument("others", "OTHER.db...")
def merge(others: tuple[str, ...]) -> None:
    """Take in the entries of other logbooks, leaving them as they are. Repeating does no harm."""
    with progress_bar():
        book = logbook()
        merged = merging.merge(book, *map(Path, others))
        disputes = reconcile(book)
        write_team_trees(book)
    for warning in (*merge_warnings(merged), *dispute_warnings(disputes)):
        warn(warning)
    if wants_json():
        print_json(asdict(merged))
        return
    if merged.new_entries:
        say(taken_in(merged))
    if merged.new_trees:
        say(tr("Took in published trees: {names}.", names=listed(merged.new_trees, 10)))
    if not (merged.new_entries or merged.new_trees):
        for other in others:
            say(tr("{file} holds nothing new.", file=other))


@options.command("backup")
@options.output_option("The copy.")
@option("--force", "Replace the file if it exists.")
def backup(output: Path, force: bool) -> None:
    """Make a consistent copy of the logbook, even while it is in use."""
    with progress_bar():
        copying.backup(logbook(), output, overwrite=force)
    say(tr("Wrote {file}", file=output))


@options.command("rebuild")
def rebuild() -> None:
    """Derive the logbook's summary tables again from its entries, which are not changed."""
    with progress_bar():
        book = logbook()
        sessions = book.rebuild()
        write_team_trees(book)
    say(
        tr_n(
            "Rebuilt the summaries of {n} session.",
            "Rebuilt the summaries of {n} sessions.",
            sessions,
        )
    )
