"""The words for a tree with negation, where a cause holds only while something else is absent."""

from collections.abc import Collection

from assistant.diagnosis.advice import ConditionalSet, CutSet
from assistant.diagnosis.diagnosis import Diagnosis
from assistant.model.tree import Tree
from assistant.support.language import tr, tr_n
from assistant.views.paragraph import Paragraph, with_text
from assistant.views.phrases import listed, named

_MOST_NAMED = 6


def while_absent(tree: Tree, conditions: Collection[str], *, after_repairs: bool = False) -> str:
    """Like `while B in service (B) is ruled out`; empty with no conditions."""
    if not conditions:
        return ""
    things = listed((named(tree, name) for name in conditions), _MOST_NAMED)
    if after_repairs:
        return tr_n(
            "while {things} is absent, after the repairs",
            "while {things} are absent, after the repairs",
            len(conditions),
            things=things,
        )
    return tr_n(
        "while {things} is ruled out",
        "while {things} are ruled out",
        len(conditions),
        things=things,
    )


def with_unless(tree: Tree, members: str, cut_set: CutSet) -> str:
    """A cut set's members in words, followed by what would keep them from causing the top."""
    if not isinstance(cut_set, ConditionalSet) or not cut_set.unless:
        return members
    things = listed(map(tree.label_of, cut_set.unless), 3)
    if members:
        return tr("{members}, without {things}", members=members, things=things)
    return tr("The absence of {things}", things=things)


def configuration_lines(diagnosis: Diagnosis) -> list[Paragraph]:
    events = diagnosis.configuration
    present = listed((named(diagnosis.tree, event) for event in events), _MOST_NAMED)
    return with_text(Paragraph(tr("Present, not to repair"), present, "quiet"))
