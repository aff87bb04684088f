"""What holds for a whole session, or a whole file, and must not be missed."""

from collections.abc import Sequence

from assistant.model.tree import Tree
from assistant.session.session import Session
from assistant.support.errors import Problem
from assistant.support.language import in_english, marked, tr, tr_in
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import named, repair_assumptions, sentence, session_assumptions

# How a table's reader begins its note, which is cached and so is always English.
_SHAPES = {
    "read as a symptom chart": marked("Read as a symptom chart."),
    "read as an FMEA": marked("Read as an FMEA."),
    "read as a matrix": marked("Read as a matrix."),
    "read as an outline": marked("Read as an outline."),
    "read as a fault tree": marked("Read as a fault tree."),
    "read as a list of gates": marked("Read as a list of gates."),
}


def notices(session: Session) -> list[Paragraph]:
    lines = []
    if session.needs_newer_version:
        lines.append(
            Paragraph(tr_in("heading of a notice", "Upgrade"), upgrade_notice(session), "bad")
        )
    if session.is_withdrawn:
        lines.append(Paragraph("", tr("This job has been withdrawn, and counts nowhere."), "bad"))
    if session.flagged:
        text = tr(
            "This session was continued in two places. Both sets of entries are kept; review them."
        )
        lines.append(Paragraph(tr("Flagged"), text, "bad"))
    if session.started.simulated:
        text = tr("This session is simulated. It is not a record of real work.")
        lines.append(Paragraph("", text, "warning"))
    return lines


def opening_lines(session: Session) -> list[Paragraph]:
    """What is said once, before the first check."""
    return [] if session.has_begun or session.ending else assumed_lines(session)


def assumed_lines(session: Session) -> list[Paragraph]:
    if session.has_no_tree or session.is_imported:
        return []
    assumed = session_assumptions(session.tree)
    if session.diagnosis.times_repairs:
        assumed += repair_assumptions(session.tree)
    return [Paragraph(tr("Assumed"), note, "quiet") for note in assumed]


def upgrade_notice(session: Session) -> str:
    if session.can_be_followed:
        return tr(
            "This session needs a newer version of nextcheck to be shown in full. Nothing in it "
            "is lost."
        )
    return tr("This session needs a newer version of nextcheck to go on. Nothing in it is lost.")


def unrepaired_lines(session: Session) -> list[Paragraph]:
    faults = session.diagnosis.to_repair
    return [Paragraph(tr("Not repaired"), named(session.tree, event), "bad") for event in faults]


def file_note(note: str) -> str:
    """A note on how a file was read, as a sentence. A translation gives only a table's shape."""
    shape = next((said for start, said in _SHAPES.items() if note.startswith(start)), "")
    return tr(shape) if tr(shape) != shape else _in_full(note)


def _in_full(note: str) -> str:
    with in_english():
        return sentence(note)


def file_note_lines(tree: Tree) -> list[Paragraph]:
    """How the file was understood, and what may be wrong with it.

    A translated shape is followed by its English, which says more.
    """
    said = (
        text for note in tree.notes for text in dict.fromkeys([file_note(note), _in_full(note)])
    )
    return [*(Paragraph("", text) for text in said), *warning_lines(tree.warnings)]


def warning_lines(warnings: Sequence[Problem]) -> list[Paragraph]:
    return [
        Paragraph(tr("Warning"), str(warning.without_flags()), "warning") for warning in warnings
    ]
