"""Saying how a tree's file was read."""

from typing import Any

from textual.app import App

from assistant.model.tree import Tree
from assistant.tui.dialogs.dialog import Notice, tell
from assistant.views.notices import reading_lines
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import counted, sentence

_MOST_LINES = 200


def show_reading(app: App[Any], tree: Tree) -> None:
    lines = reading_lines(tree)
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES:] = [Paragraph("", f"And {len(lines) - _MOST_LINES:,} more.")]
    if lines:
        app.push_screen(Notice(f"How {tree.name} was read", lines))
    else:
        tell(app, "Nothing was noted on reading this tree.")


def reading_summary(tree: Tree) -> list[Paragraph]:
    """One short line, or none."""
    shape = next((note for note in tree.notes if note.startswith("read as")), "")
    brief = sentence(shape.partition(":")[0])
    if tree.warnings:
        said = f"{brief} Press i for {counted(len(tree.warnings), 'warning')}."
        return [Paragraph("", said.strip(), "warning")]
    if any(note != shape for note in tree.notes):
        return [Paragraph("", f"{brief} Press i for how it was read.".strip(), "quiet")]
    return [Paragraph("", sentence(shape), "quiet")] if shape else []
