"""The findings as they bear on the causes in question, and on those that the tree does not list.

Cut sets, the cause and the order of importance know only what is listed. Chances and plans rest on
this instead.
"""

from dataclasses import replace
from functools import lru_cache

from assistant.diagnosis.believing.evidence import Evidence
from assistant.diagnosis.believing.knowledge import Knowledge
from assistant.diagnosis.findings import NOTHING, Finding
from assistant.engine.leaks import with_leaks
from assistant.model.tree import Tree


@lru_cache(maxsize=8)
def with_unlisted(evidence: Evidence) -> Evidence:
    """Each finding keeps its position. For a tree that claims to be whole, it is the same."""
    roots = evidence.in_question
    if not (roots or evidence.model.tree.unlisted_shares):
        return evidence
    model = with_leaks(evidence.model, roots)
    findings = (each if _bears_on(model.tree, each) else NOTHING for each in evidence.findings)
    return replace(
        Evidence.of(model, findings, evidence.overruled), open_panels=evidence.open_panels
    )


def believing_with_unlisted(knowledge: Knowledge) -> Knowledge:
    """For drawing failures from. With negation, only the listed ones are drawn."""
    evidence = with_unlisted(knowledge.evidence) if knowledge.model.monotone else knowledge.evidence
    return knowledge if evidence.model is knowledge.model else Knowledge(evidence)


def _bears_on(tree: Tree, finding: Finding) -> bool:
    return not finding.target or finding.target in tree.checks or finding.target in tree.contents
