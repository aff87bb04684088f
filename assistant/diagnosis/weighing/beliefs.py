"""Which findings a belief is formed from, and on what rates."""

from functools import lru_cache

from assistant.diagnosis.believing.evidence import Evidence
from assistant.diagnosis.believing.knowledge import Knowledge
from assistant.diagnosis.findings import NOTHING, Finding
from assistant.diagnosis.unlisted import with_unlisted
from assistant.diagnosis.weighing.belief import Belief
from assistant.model.repairs import IN_DOUBT, Rates, rates_of


@lru_cache(maxsize=8)
def as_stated(evidence: Evidence) -> Belief:
    """By the tree's own rates. Where those allow no mistake, an overruled finding gives way; and
    then an alarm that nothing listed explains, if something that is not listed might.
    """
    evidence = with_unlisted(evidence)
    model, prior = evidence.model, Knowledge(evidence).prior
    rates = rates_of(model.tree)
    findings = tuple(NOTHING if finding.doubted else finding for finding in evidence.findings)
    belief = Belief(model, findings, rates, prior)
    overruled = {place for place in evidence.aside if _is_infallible(findings[place], rates)}
    alarms = {
        place
        for place, finding in enumerate(findings)
        if model.leaks and finding.faulty and finding.check in model.tree.detections
    }
    for unused in (overruled, alarms):
        if unused and not belief.possible:
            findings = tuple(NOTHING if n in unused else each for n, each in enumerate(findings))
            belief = Belief(model, findings, rates, prior)
    return belief


@lru_cache(maxsize=2)
def in_doubt(evidence: Evidence) -> Belief:
    """Any finding may be wrong, and one that was taken back counts like the others."""
    evidence = with_unlisted(evidence)
    rates = rates_of(evidence.model.tree, IN_DOUBT)
    return Belief(evidence.model, evidence.findings, rates, Knowledge(evidence).prior)


def best_belief(evidence: Evidence) -> Belief:
    """By the tree's own rates, unless those leave the findings unexplained."""
    belief = as_stated(evidence)
    return belief if belief.possible else in_doubt(evidence)


def _is_infallible(finding: Finding, rates: Rates) -> bool:
    if finding.kind == "repair":
        return not rates.failure[finding.check]
    errs = rates.false_alarm if finding.faulty else rates.miss
    return finding.is_result and not errs[finding.check]
