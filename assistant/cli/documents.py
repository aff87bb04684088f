"""A document, printed."""

from assistant.cli.output import heading, print_table, say, warn
from assistant.model.text import one_line
from assistant.reports.document import Document
from assistant.reports.phrases import bar

_BAR_WIDTH = 10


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
            cells = (
                [c if isinstance(c, str) else bar(c.share, _BAR_WIDTH) for c in row] for row in rows
            )
            print_table([name or "<" for name in section.columns], cells)
        elif section.empty:
            say(section.empty)
        if len(rows) < len(section.rows):
            say(f"… and {len(section.rows) - len(rows):,} more, which --json lists.", "dim")
        for note in section.notes:
            say(note, "dim")
