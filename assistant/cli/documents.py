"""A document, printed."""

from assistant.cli.output import console, heading, print_table, say, warn
from assistant.model.text import one_line
from assistant.reports.document import Document
from assistant.reports.phrases import bar

_BAR_WIDTH = 10
_LEAST_TEXT = 34


def print_document(document: Document, most_rows: int | None = None) -> None:
    for warning in document.warnings:
        warn(warning)
    say(one_line(document.title), "bold")
    print_table(["<", ""], document.facts)
    for section in document.sections:
        if not (section.rows or section.empty or section.plot):
            continue
        heading(section.title)
        for line in section.plot:
            say(line)
        rows = section.rows[:most_rows]
        if rows:
            cells = [
                [c if isinstance(c, str) else bar(c.share, _BAR_WIDTH) for c in row] for row in rows
            ]
            _print_in_parts([name or "<" for name in section.columns], cells)
        elif section.empty:
            say(section.empty)
        if len(rows) < len(section.rows):
            say(f"… and {len(section.rows) - len(rows):,} more, which --json lists.", "dim")
        for note in section.notes:
            say(note, "dim")


def _print_in_parts(columns: list[str], rows: list[list[str]]) -> None:
    """Columns that the terminal has no room for follow in another table, under the same first."""
    widths = [max(len(row[place]) for row in (columns, *rows)) + 2 for place in range(len(columns))]
    widths = [
        w if name[0] in "<>" else min(w, _LEAST_TEXT)
        for name, w in zip(columns, widths, strict=True)
    ]
    parts, room = [[0]], console().width
    for place in range(1, len(columns)):
        if len(parts[-1]) > 1 and sum(widths[i] for i in (*parts[-1], place)) > room:
            parts.append([0])
        parts[-1].append(place)
    for part in parts:
        if part is not parts[0]:
            say()
        print_table([columns[i] for i in part], ([row[i] for i in part] for row in rows))
