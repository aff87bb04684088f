"""Which findings a belief is formed from, and on what rates."""

from functools import lru_cache

from assistant.diagnosis.evidence import Evidence
from assistant.diagnosis.fallible.belief import Belief
from assistant.diagnosis.findings import Finding
from assistant.diagnosis.knowledge import Knowledge
from assistant.model.upkeep import IN_DOUBT, Rates, rates_of

# It holds the place of a finding that is not used, so that the others keep their positions.
_NOTHING = Finding("skip")


@lru_cache(maxsize=8)
def as_stated(evidence: Evidence) -> Belief:
    """By the tree's own rates. Where those allow no mistake, an overruled finding gives way."""
    model, prior = evidence.model, Knowledge(evidence).prior
    rates = rates_of(model.tree)
    findings = tuple(_NOTHING if finding.doubted else finding for finding in evidence.findings)
    belief = Belief(model, findings, rates, prior)
    if belief.possible or not evidence.aside:
        return belief
    findings = tuple(
        _NOTHING if position in evidence.aside and _is_infallible(finding, rates) else finding
        for position, finding in enumerate(findings)
    )
    return Belief(model, findings, rates, prior)


def in_doubt(evidence: Evidence) -> Belief:
    """Any finding may be wrong, and one that was taken back counts like the others."""
    rates = rates_of(evidence.model.tree, IN_DOUBT)
    return Belief(evidence.model, evidence.findings, rates, Knowledge(evidence).prior)


def best_belief(evidence: Evidence) -> Belief:
    """By the tree's own rates, unless those leave the findings unexplained."""
    belief = as_stated(evidence)
    return belief if belief.possible else in_doubt(evidence)


def _is_infallible(finding: Finding, rates: Rates) -> bool:
    if finding.kind == "repair":
        return not rates.failure[finding.check]
    return not (rates.false_alarm if finding.faulty else rates.miss)[finding.check]
