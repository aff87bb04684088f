"""The earlier results and new parts that are most worth another look."""

from typing import Literal

from assistant.diagnosis.believing.knowledge import Knowledge
from assistant.diagnosis.findings import NOTHING, Finding
from assistant.diagnosis.next_step import second_look
from assistant.diagnosis.reasons import Doubt
from assistant.diagnosis.weighing.belief import Belief, in_doubt
from assistant.engine.logic.polarity import polarity_of

_MOST = 8
# A doubt is listed if its chance is at least this share of the greatest.
_LEAST_SHARE = 0.01


def doubts_of(knowledge: Knowledge) -> list[Doubt]:
    """The greatest chance for each hour comes first."""
    belief = in_doubt(knowledge.evidence)
    if not belief.possible:
        return []
    doubts = []
    for position in _latest(knowledge):
        if (finding := belief.findings[position]) == NOTHING:  # It was of another symptom.
            continue
        step = second_look(knowledge.tree, finding.target)
        if step.kind == "repair" or finding.target not in knowledge.barred:
            doubts.append(Doubt(step, _was(finding), _chance_wrong(belief, position)))
    least = _LEAST_SHARE * max((doubt.probability for doubt in doubts), default=0)
    doubts = [doubt for doubt in doubts if doubt.probability > least]
    return sorted(
        doubts, key=lambda d: -float(f"{d.probability / knowledge.hours_for(d.step):.9g}")
    )[:_MOST]


def _was(finding: Finding) -> Literal["ok", "faulty", "repair", "part"]:
    if finding.kind == "repair":
        return "part" if finding.new_part else "repair"
    return "faulty" if finding.faulty else "ok"


def _latest(knowledge: Knowledge) -> list[int]:
    """The position of the last word on each thing, unless a repair has since changed that thing."""
    tree, model = knowledge.tree, knowledge.model
    latest: dict[str, int] = {}
    repaired_since: set[str] = set()
    for position, finding in reversed(list(enumerate(knowledge.evidence.findings))):
        name = finding.target
        if finding.kind == "repair":
            if not repaired_since.issuperset(tree.contents[name]):
                latest.setdefault(name, position)
            repaired_since.update(tree.contents[name])
        elif finding.is_result:
            about = tree.detections.get(name) or model.events_under(name)
            if repaired_since.isdisjoint(about):
                latest.setdefault(name, position)
    findings = knowledge.evidence.findings
    return [p for p in sorted(latest.values()) if _is_worth_repeating(knowledge, findings[p])]


def _is_worth_repeating(knowledge: Knowledge, finding: Finding) -> bool:
    tree, name = knowledge.tree, finding.target
    if finding.kind == "repair":
        return True
    if name in tree.uncheckable:
        return False
    may_excuse = not knowledge.model.monotone and name in polarity_of(tree).negated
    if finding.faulty and name in tree.events and not (knowledge.evidence.overruled or may_excuse):
        return False  # Finding it sound would explain nothing, unless it is in a contradiction.
    if name in tree.detections:
        return name in tree.timed_tests
    return name in tree.events or not (name == tree.top or name in tree.symptoms)


def _chance_wrong(belief: Belief, position: int) -> float:
    """For a unit, and for a test that was OK, the events' chances are summed: an upper bound."""
    finding, tree, index = belief.findings[position], belief.model.tree, belief.model.index
    if finding.kind == "repair":
        return min(float(belief.now[belief.model.indices(tree.contents[finding.target])].sum()), 1)
    if finding.target in tree.detections and not finding.faulty:
        shows = tree.detections[finding.target]
        return min(sum(chance * float(belief.now[index[e]]) for e, chance in shows.items()), 1)
    held = belief.held(position)
    if held is None:
        return 0.0
    return 1 - held if finding.faulty else held
