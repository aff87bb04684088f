"""A document, printed."""

from collections.abc import Sequence

from assistant.cli.output import console, heading, print_table, say, warn
from assistant.reports.document import Bar, Document
from assistant.support.language import tr
from assistant.support.text import one_line
from assistant.views.columns import Column, prose, short
from assistant.views.phrases import bar

_BAR_WIDTH = 10
_LEAST_TEXT = 34


def print_document(document: Document, most_rows: int | None = None) -> None:
    for warning in document.warnings:
        warn(warning)
    say(one_line(document.title), "bold")
    print_table([short(""), prose("")], document.facts)
    for section in document.sections:
        if not (section.rows or section.empty or section.plot):
            continue
        heading(section.title)
        for line in section.plot:
            say(line)
        if rows := [list(map(_as_text, row)) for row in section.rows[:most_rows]]:
            _print_in_parts(section.columns, rows)
        elif section.empty:
            say(section.empty)
        if more := len(section.rows) - len(rows):
            say(tr("… and {count} more, which --json lists.", count=f"{more:,}"), "dim")
        for note in section.notes:
            say(note, "dim")


def _as_text(cell: str | Bar) -> str:
    return cell if isinstance(cell, str) else bar(cell.share, _BAR_WIDTH)


def _print_in_parts(columns: Sequence[Column], rows: list[list[str]]) -> None:
    """Columns that the terminal has no room for follow in another table, under the same first."""
    from rich.cells import cell_len

    widths = []
    for place, column in enumerate(columns):
        longest = max(map(cell_len, [column.heading, *(row[place] for row in rows)])) + 2
        widths.append(min(longest, _LEAST_TEXT) if column.wraps else longest)
    parts, room = [[0]], console().width
    for place in range(1, len(columns)):
        if len(parts[-1]) > 1 and sum(widths[i] for i in (*parts[-1], place)) > room:
            parts.append([0])
        parts[-1].append(place)
    for part in parts:
        if part is not parts[0]:
            say()
        print_table([columns[i] for i in part], ([row[i] for i in part] for row in rows))
