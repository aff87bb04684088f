"""What holds for a whole session, or a whole file, and must not be missed."""

from collections.abc import Sequence

from assistant.errors import Problem
from assistant.model.tree import Tree
from assistant.session.session import Session
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import named, repair_assumptions, sentence, session_assumptions


def notices(session: Session) -> list[Paragraph]:
    lines = []
    if session.needs_newer_version:
        lines.append(Paragraph("Upgrade", upgrade_notice(session), "bad"))
    if session.flagged:
        text = (
            "This session was continued in two places. Both sets of entries are kept; review them."
        )
        lines.append(Paragraph("Flagged", text, "bad"))
    if session.started.simulated:
        text = "This session is simulated. It is not a record of real work."
        lines.append(Paragraph("", text, "warning"))
    return lines + assumed_lines(session)


def assumed_lines(session: Session) -> list[Paragraph]:
    assumed = session_assumptions(session.tree)
    if session.diagnosis.times_repairs:
        assumed += repair_assumptions(session.tree)
    return [Paragraph("Assumed", note, "quiet") for note in assumed]


def upgrade_notice(session: Session) -> str:
    need = "to be shown in full" if session.can_be_followed else "to go on"
    return f"This session needs a newer version of nextcheck {need}. Nothing in it is lost."


def unrepaired_lines(session: Session) -> list[Paragraph]:
    faults = session.diagnosis.to_repair
    return [Paragraph("Not repaired", named(session.tree, event), "bad") for event in faults]


def reading_lines(tree: Tree) -> list[Paragraph]:
    """How the file was understood, and what may be wrong with it."""
    return [*(Paragraph("", sentence(note)) for note in tree.notes), *warning_lines(tree.warnings)]


def warning_lines(warnings: Sequence[Problem]) -> list[Paragraph]:
    return [Paragraph("Warning", str(warning.without_flags()), "warning") for warning in warnings]
