"""Saying how a tree's file was read."""

from assistant.model.tree import Tree
from assistant.reports.briefing import Line, reading_lines
from assistant.reports.phrases import counted, sentence
from assistant.tui.dialogs.dialog import Notice
from assistant.tui.page import Page

_MOST_LINES = 200


def show_reading(page: Page, tree: Tree) -> None:
    if lines := reading_lines(tree):
        rest = [Line("", f"And {len(lines) - _MOST_LINES:,} more.")] * (len(lines) > _MOST_LINES)
        page.app.push_screen(Notice(f"How {tree.name} was read", [*lines[:_MOST_LINES], *rest]))
    else:
        page.tell("Nothing was noted on reading this tree.")


def reading_summary(tree: Tree) -> list[Line]:
    """One short line, or none."""
    shape = next((note for note in tree.notes if note.startswith("read as")), "")
    brief = sentence(shape.partition(":")[0])
    if tree.warnings:
        said = f"{brief} Press i for {counted(len(tree.warnings), 'warning')}."
        return [Line("", said.strip(), "warning")]
    if len(tree.notes) > bool(shape):
        return [Line("", f"{brief} Press i for how it was read.".strip(), "quiet")]
    return [Line("", sentence(shape), "quiet")] if shape else []
