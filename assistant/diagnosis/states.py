"""Where each gate and event stands, for drawing the tree."""

from typing import Literal

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.way import Way
from assistant.model.graph import walk

NodeState = Literal[
    "ok", "faulty", "skip", "repair", "implied", "cleared", "open", "taken", "here", "in-vain"
]


def node_states(diagnosis: Diagnosis) -> dict[str, NodeState]:
    """As recorded; else `implied` by the faults found, `cleared` of suspicion, or `open`."""
    if diagnosis.way:
        return _along(diagnosis, diagnosis.way)
    knowledge, evidence, tree = diagnosis._knowledge, diagnosis._evidence, diagnosis.tree
    model = knowledge.model
    implied = knowledge.implied_by(diagnosis.to_repair)
    suspected = knowledge.under_suspicion
    measured = {condition.gate for condition in evidence.all_gate_results}
    states: dict[str, NodeState] = {}
    for name in tree.under_top:
        result = evidence.result(name) if name in model.index or name in measured else None
        if name in evidence.repaired:
            states[name] = "repair"
        elif result is not None:
            states[name] = "faulty" if result else "ok"
        elif name in implied:
            states[name] = "implied"
        elif name not in suspected:
            states[name] = "cleared"
        else:
            states[name] = "skip" if name in evidence.skipped_checks else "open"
    return states | dict.fromkeys(tree.steps, "cleared")


def _along(diagnosis: Diagnosis, way: Way) -> dict[str, NodeState]:
    """A step is `taken` or `here`. What the way can still come to is `open`."""
    tree = diagnosis.tree
    states: dict[str, NodeState] = dict.fromkeys((*tree.under_top, *tree.steps), "cleared")
    others = (step.target for step in diagnosis.steps if step.target in tree.events)
    ahead = [way.step] if way.step else list(others)
    for name in states if way.awaits_symptom else walk(tree.leads, ahead):
        states[name] = "open"
    for name in (tree.top, *way.symptoms, *(move.step for move in way.moves)):
        states[name] = "taken"
    for name in tree.basic_events:
        if (result := diagnosis.result(name)) is not None:
            states[name] = "repair" if name in diagnosis.repaired else "faulty" if result else "ok"
    if way.at in tree.steps:
        states[way.at] = "here"
    return states | dict.fromkeys(way.in_vain, "in-vain")
