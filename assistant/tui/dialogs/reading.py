"""Saying how a tree's file was read."""

from assistant.model.tree import Tree
from assistant.tui.base_screen import BaseScreen
from assistant.tui.dialogs.dialog import Notice
from assistant.views.briefing import reading_lines
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import counted, sentence

_MOST_LINES = 200


def show_reading(page: BaseScreen, tree: Tree) -> None:
    if lines := reading_lines(tree):
        rest = [Paragraph("", f"And {len(lines) - _MOST_LINES:,} more.")] * (
            len(lines) > _MOST_LINES
        )
        page.app.push_screen(Notice(f"How {tree.name} was read", [*lines[:_MOST_LINES], *rest]))
    else:
        page.tell("Nothing was noted on reading this tree.")


def reading_summary(tree: Tree) -> list[Paragraph]:
    """One short line, or none."""
    shape = next((note for note in tree.notes if note.startswith("read as")), "")
    brief = sentence(shape.partition(":")[0])
    if tree.warnings:
        said = f"{brief} Press i for {counted(len(tree.warnings), 'warning')}."
        return [Paragraph("", said.strip(), "warning")]
    if len(tree.notes) > bool(shape):
        return [Paragraph("", f"{brief} Press i for how it was read.".strip(), "quiet")]
    return [Paragraph("", sentence(shape), "quiet")] if shape else []
