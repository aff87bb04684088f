"""Commands that work on the logbook as a file."""

from dataclasses import asdict
from pathlib import Path

import click

from assistant.cli import options
from assistant.cli.logbook_file import logbook
from assistant.cli.output import print_json, progress_bar, say, wants_json, warn
from assistant.language import tr, tr_n
from assistant.logbook.exchange import backup as copying
from assistant.logbook.exchange import merge as merging
from assistant.session.session import SHORT_ID
from assistant.views.phrases import listed


@options.command("merge", options.json_option)
@options.files_argument("others", "OTHER.db...")
def merge(others: tuple[str, ...]) -> None:
    """Take in the entries of other logbooks, leaving them as they are. Repeating does no harm."""
    with progress_bar():
        merged = merging.merge(logbook(), *map(Path, others))
    if merged.flagged:
        sessions = listed((session[:SHORT_ID] for session in merged.flagged), 10)
        warn(
            tr(
                "Continued in two places, and flagged: {sessions}. Look with `nextcheck status`, "
                "then clear the flag with `nextcheck reviewed`.",
                sessions=sessions,
            )
        )
    if merged.needs_newer_version:
        sessions = listed((session[:SHORT_ID] for session in merged.needs_newer_version), 10)
        warn(
            tr(
                "Taken in whole, but in need of a newer version of nextcheck: {sessions}.",
                sessions=sessions,
            )
        )
    if wants_json():
        print_json(asdict(merged))
    elif merged.new_entries:
        entries = tr_n("{n} entry", "{n} entries", merged.new_entries)
        new = tr_n("{n} new session", "{n} new sessions", merged.new_sessions)
        say(
            tr(
                "Took in {entries}: {new}, and {continued} continued.",
                entries=entries,
                new=new,
                continued=f"{merged.continued_sessions:,}",
            )
        )
    else:
        for other in others:
            say(tr("{file} holds nothing new.", file=other))


@options.command("backup")
@options.output_option("The copy.")
@click.option("--force", is_flag=True, help="Replace the file if it exists.")
def backup(output: Path, force: bool) -> None:
    """Make a consistent copy of the logbook, even while it is in use."""
    with progress_bar():
        copying.backup(logbook(), output, overwrite=force)
    say(tr("Wrote {file}", file=output))


@options.command("rebuild")
def rebuild() -> None:
    """Derive the logbook's summary tables again from its entries, which are not changed."""
    with progress_bar():
        sessions = logbook().rebuild()
    say(
        tr_n(
            "Rebuilt the summaries of {n} session.",
            "Rebuilt the summaries of {n} sessions.",
            sessions,
        )
    )
