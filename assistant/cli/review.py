"""Commands that look back over the logbook."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import click

from assistant.cli import options
from assistant.cli.documents import print_document
from assistant.cli.logbook_file import logbook
from assistant.cli.options import option
from assistant.cli.output import (
    console,
    print_json,
    print_table,
    progress_bar,
    say,
    wants_json,
    warn,
)
from assistant.logbook import history
from assistant.logbook.history import Filter
from assistant.logbook.tables import TABLES
from assistant.support.errors import did_you_mean
from assistant.support.language import tr, tr_n
from assistant.views import phrases
from assistant.views.columns import figure, prose, short
from assistant.views.past_sessions import summary_view

_PAGE = 50
_WIDE = 110


# The fields of `Filter` that a person may type.
filter_options = options.all_of(
    option("--tree NAME", "Only sessions on this tree.", default=""),
    option("--asset NAME", "Only on this asset.", default=""),
    option("--model TEXT", "Only on assets of this model.", default=""),
    option("--location TEXT", "Only on assets at this location.", default=""),
    option("--technician NAME", "Only those that this person worked on.", default=""),
    option("--outcome OUTCOME", f"One of {', '.join(history.STATES)}.", default=""),
    option("--cause ID", "Only where this event was in a cause.", default=""),
    option("--since DATE", "Started on or after this day, like 2026-03-31.", default=""),
    option("--until DATE", "Started on or before this day.", default=""),
    option(
        "--search TEXT",
        "Part of a name, a complaint, a cause, a note or a part; a code.",
        default="",
    ),
)


def _filter(fields: dict[str, Any]) -> Filter:
    """A tree may be given by its file. One with no sessions gets a warning: it may be a typo."""
    chosen = Filter(**fields)
    known = history.tree_names(logbook()) if chosen.tree else []
    if chosen.tree not in known and Path(chosen.tree).stem in known:
        return replace(chosen, tree=Path(chosen.tree).stem)
    if chosen.asset and not wants_json():
        _tell_of_a_part_name(chosen.asset)
    if known and chosen.tree not in known:
        said = tr("No session is on a tree named '{name}'.", name=chosen.tree)
        warn(said + did_you_mean(chosen.tree, known))
    return chosen


def _tell_of_a_part_name(asset: str) -> None:
    from assistant.assets.finding import meant_by

    if (naming := meant_by(logbook(), asset)).asset is None or naming.is_respelt:
        near = [each.name for each in naming.offered]
        said = tr("There is no asset '{name}'.", name=asset) + did_you_mean(asset, near, cutoff=0)
        warn(phrases.sentences(said, tr("--search finds part of a name.")))


@options.command("history", options.json_option)
@filter_options
@option("--limit N", f"At most N; by default {_PAGE}, or all with --json.", type=click.IntRange(1))
@option("--offset N", "Pass over the first N.", type=click.IntRange(0), default=0)
def list_history(limit: int | None, offset: int, **fields: str) -> None:
    """List sessions, the newest first."""
    chosen = _filter(fields)
    found = history.sessions(logbook(), chosen, limit or (-1 if wants_json() else _PAGE), offset)
    if wants_json():
        print_json([summary.as_json() for summary in found])
        return
    if not found:
        say(
            tr("No session matches.")
            if any(fields.values()) or offset
            else tr("No sessions yet. Run `nextcheck` to begin one.")
        )
        return
    is_wide = console().width >= _WIDE
    print_table(
        [
            short(tr("Session")),
            short(tr("Started")),
            prose(tr("Asset")),
            prose(tr("Failure")),
            prose(tr("Cause")),
            prose(tr("State")),
            *([figure(tr("Work")), prose(tr("Tree"))] if is_wide else ()),
        ],
        (
            [
                row.session,
                row.day,
                row.asset,
                row.failure,
                row.cause,
                phrases.aside(row.state, tr("simulated") if row.simulated else ""),
                *([row.work, row.tree] if is_wide else ()),
            ]
            for row in map(summary_view, found)
        ),
    )
    if (total := history.count(logbook(), chosen)) > len(found):
        say(
            tr_n(
                "{shown} of {n} session. --limit and --offset show more.",
                "{shown} of {n} sessions. --limit and --offset show more.",
                total,
                shown=len(found),
            ),
            "dim",
        )


@options.command("stats", options.json_option)
@options.output_option("Save it as a page (.html) or a workbook (.xlsx).", required=False)
@filter_options
def stats(output: Path | None, **fields: str) -> None:
    """Show downtime, MTBF, MTTR, cost, causes, parts and repeat faults, and what each rests on."""
    from assistant.insights.overview import overview
    from assistant.reports.overview import overview_report

    chosen, book = _filter(fields), logbook()
    figures = overview(book, chosen, every_asset=wants_json() or bool(output))
    if output:
        from assistant.reports.overview.saving import save_overview

        with progress_bar():
            save_overview(book, figures, chosen, output)
    if wants_json():
        print_json(asdict(figures))
    elif output:
        say(tr("Wrote {file}", file=output))
    else:
        print_document(overview_report(figures, chosen), most_rows=15)


@options.command("report")
@click.argument("name", metavar="SESSION")
@options.output_option("A page that prints well (.html), or Markdown (.md).")
def report(name: str, output: Path) -> None:
    """Write the report of one SESSION: symptom, timeline, cause, repairs, times and sign-off."""
    from assistant.cli.actions import opened
    from assistant.reports.rendering import write_page
    from assistant.reports.session_report import session_report

    with progress_bar():
        write_page(session_report(opened(name).session), output)
    say(tr("Wrote {file}", file=output))


@options.command("export")
@options.output_option("A .csv, .xlsx or .json file.")
@click.option("--table", type=options.words(*TABLES, "jobs"), help="Write just this table.")
@filter_options
def export_tables(output: Path, table: str | None, **fields: str) -> None:
    """Write sessions, checks, repairs and parts.

    A CSV file holds one table, so FILE gets the sessions, and the rest go beside it as
    NAME-checks.csv, NAME-repairs.csv and NAME-parts.csv. A workbook also has the table `jobs`,
    which is for people to read.
    """
    from assistant.reports.export import export

    chosen = _filter(fields)
    with progress_bar():
        written = export(logbook(), output, chosen, table)
    sessions = tr_n("{n} session", "{n} sessions", history.count(logbook(), chosen))
    say(tr("Wrote {sessions} to {files}", sessions=sessions, files=", ".join(map(str, written))))
