"""The words for a tree with negation, where a cause holds only while something else is absent."""

from collections.abc import Collection

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.sets import ConditionalSet, CutSet
from assistant.model.tree import Tree
from assistant.support.language import tr, tr_n
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import listed, named, names, sentences, strategy_name

_MOST_NAMED = 6


def while_absent(tree: Tree, conditions: Collection[str], repaired: Collection[str] = ()) -> str:
    """Like `while B in service (B) is ruled out`; empty with no conditions."""
    if not conditions:
        return ""
    things = listed((named(tree, name) for name in conditions), _MOST_NAMED)
    if any(name in repaired for name in conditions):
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
    events = diagnosis.knowledge.configuration
    present = listed((named(diagnosis.tree, event) for event in events), _MOST_NAMED)
    return [Paragraph(tr("Present, not to repair"), present, "quiet")] if present else []


def why_asked(diagnosis: Diagnosis, check: str) -> str:
    """For a check that is asked as a condition, and not as a suspect. Empty for any other."""
    tree, knowledge = diagnosis.tree, diagnosis.knowledge
    if not tree.negating_gates:
        return ""
    if not (awaited := knowledge.to_rule_out(knowledge.avoided)):
        if knowledge.suspects[knowledge.model.index[check]]:
            return ""
        return tr("Which faults can explain the failure depends on it.")
    others = len(awaited) - 1
    more = tr_n("{n} more check may follow.", "{n} more checks may follow.", others)
    likely = diagnosis.likely_cause
    if likely and not likely.events:
        said = tr("The configuration alone may explain the failure. That depends on this.")
    elif likely:
        said = tr("Whether {cause} is the cause depends on this.", cause=names(tree, likely.events))
    else:
        said = tr("Whether the faults found are the cause depends on this.")
    return sentences(said, more if others else "")


def simpler_rule_lines(diagnosis: Diagnosis) -> list[Paragraph]:
    texts = []
    if diagnosis.rule != diagnosis.strategy:
        said = tr(
            "The tree has negation, so this goes by importance, not by {strategy}.",
            strategy=strategy_name(diagnosis.strategy),
        )
        texts.append(said)
    if not diagnosis.knowledge.lists_every_set:
        texts.append(
            tr("The tree is too large to find its cut sets again, so only some are counted.")
        )
    return [Paragraph(tr("Simpler rule"), text, "quiet") for text in texts]
