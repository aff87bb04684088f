"""Saying how a tree's file was read."""

from typing import Any

from textual.app import App

from assistant.model.tree import Tree
from assistant.support.language import tr, tr_n
from assistant.tui.dialogs.dialog import Notice, tell
from assistant.views.notices import file_note, file_note_lines
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import sentences

_MOST_LINES = 200


def show_file_notes(app: App[Any], tree: Tree) -> None:
    lines = file_note_lines(tree)
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES:] = [
            Paragraph("", tr("And {count} more.", count=f"{len(lines) - _MOST_LINES:,}"))
        ]
    if lines:
        app.push_screen(Notice(tr("How {name} was read", name=tree.name), lines))
    else:
        tell(app, tr("Nothing was noted on reading this tree."))


def file_notes_in_brief(tree: Tree) -> list[Paragraph]:
    """One short line, or none."""
    shape = next((note for note in tree.notes if note.startswith("read as")), "")
    brief = file_note(shape.partition(":")[0])
    if tree.warnings:
        more = tr_n("Press i for {n} warning.", "Press i for {n} warnings.", len(tree.warnings))
        return [Paragraph("", sentences(brief, more), "warning")]
    if any(note != shape for note in tree.notes):
        return [Paragraph("", sentences(brief, tr("Press i for how it was read.")), "quiet")]
    return [Paragraph("", file_note(shape), "quiet")] if shape else []
