"""Delete terms and recovery rules, as conditions that hold along with the top."""

from dataclasses import replace

from assistant.formats.open_psa.elements import Element, ElementError


def condition_of(substitution: Element) -> Element:
    """The formula "if the hypothesis, then the target"."""
    if (source := substitution.child("source")) and source.children:
        raise ElementError(
            substitution,
            f"{substitution.title} is not supported: it takes events out of cut sets, which no "
            "logic can do, and it could change the answer",
        )
    hypothesis, target = substitution.child("hypothesis"), substitution.child("target")
    if not (hypothesis and target and len(hypothesis.content) == 1 and target.content):
        raise ElementError(substitution, f"{substitution.title} needs a hypothesis and a target")
    targets = target.content
    consequence = targets[0] if len(targets) == 1 else replace(target, tag="and", children=targets)
    return replace(substitution, tag="imply", children=[*hypothesis.content, consequence])
