"""The plain reading of findings that disagree: the latest word on each thing stands.

Cut sets, the cause and the list to repair rest on this reading. Chances rest on all the findings.
"""

from assistant.diagnosis.believing.evidence import Evidence
from assistant.diagnosis.findings import Finding, Findings
from assistant.engine.compiled import CompiledTree


def overruling(evidence: Evidence, finding: Finding) -> Evidence:
    """Add a finding, and set aside whatever cannot be true along with the rest."""
    if not evidence.aside and evidence.admits(finding):
        return evidence.plus(finding)
    model, findings = evidence.model, (*evidence.findings, finding)
    aside = _overruled_on_events(model, findings)
    after = Evidence.of(model, findings, aside)
    if after.is_consistent:
        return after
    # A look at a part outranks a test of many, and of two such tests the later does.
    gates = [i for i, f in enumerate(findings) if _counts(f) and f.check in model.tree.gates]
    aside.update(gates)
    for position in reversed(gates):
        if Evidence.of(model, findings, aside - {position}).is_consistent:
            aside.remove(position)
    return Evidence.of(model, findings, aside)


def _counts(finding: Finding) -> bool:
    return finding.is_result and not finding.doubted


def _overruled_on_events(model: CompiledTree, findings: Findings) -> set[int]:
    """A result that a later one reverses, and a repair after which its fault was still found."""
    aside: set[int] = set()
    later: dict[str, bool] = {}
    for position, finding in reversed(list(enumerate(findings))):
        if finding.kind == "repair":
            events = model.tree.contents[finding.check]
            if any(later.get(event) for event in events):
                aside.add(position)
            else:
                later = {event: faulty for event, faulty in later.items() if event not in events}
        elif _counts(finding) and finding.check in model.index:
            stands = later.setdefault(finding.check, finding.faulty)
            if finding.faulty != stands:
                aside.add(position)
    return aside
