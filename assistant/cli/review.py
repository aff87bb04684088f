"""Commands that look back over the logbook."""

from collections.abc import Callable

import click

from assistant.cli import options
from assistant.cli.output import print_json, print_table, say, wants_json
from assistant.cli.working import logbook
from assistant.logbook import history
from assistant.logbook.history import Filter
from assistant.logbook.session import SHORT_ID
from assistant.model.duration import format_duration
from assistant.reports import phrases, timeline

_PAGE = 50


def filter_options(function: Callable[..., None]) -> Callable[..., None]:
    """One option for each field of `Filter`."""
    fields = (
        ("tree", "NAME", "Only sessions on this tree."),
        ("asset", "NAME", "Only on this asset."),
        ("technician", "NAME", "Only those that this person worked on."),
        ("outcome", "OUTCOME", f"One of {', '.join(history.STATES)}."),
        ("cause", "ID", "Only where this event was in a cause."),
        ("since", "DATE", "Started on or after this day, like 2026-03-31."),
        ("until", "DATE", "Started on or before this day."),
        ("search", "TEXT", "Words in notes, parts, names, or the labels of faults."),
    )
    return options.all_of(
        *(
            click.option(f"--{name}", default="", metavar=kind, help=text)
            for name, kind, text in fields
        )
    )(function)


@options.command("history", options.json_option)
@filter_options
@click.option(
    "--limit",
    type=click.IntRange(1, 10**12),
    metavar="N",
    help=f"At most N; by default {_PAGE}, or all with --json.",
)
@click.option(
    "--offset",
    type=click.IntRange(0, 10**12),
    default=0,
    metavar="N",
    help="Pass over the first N.",
)
def list_history(limit: int | None, offset: int, **fields: str) -> None:
    """List sessions, the newest first."""
    chosen = Filter(**fields)
    found = history.sessions(logbook(), chosen, limit or (-1 if wants_json() else _PAGE), offset)
    if wants_json():
        print_json([summary.row for summary in found])
        return
    if not found:
        say(
            "No session matches."
            if any(fields.values()) or offset
            else "No sessions yet. Run `nextcheck` to begin one."
        )
        return
    print_table(
        ["<Session", "<Started", "Tree", "Asset", "State", "Cause", ">Work"],
        (
            [
                summary["session"][:SHORT_ID],
                summary["day"],
                summary["tree"],
                summary["asset"],
                timeline.state_word(summary),
                timeline.cause_text(summary),
                format_duration(summary["elapsed_hours"]),
            ]
            for summary in found
        ),
    )
    if (total := history.count(logbook(), chosen)) > len(found):
        say(
            f"{len(found)} of {phrases.counted(total, 'session')}. --limit and --offset show more.",
            "dim",
        )
