"""Where each gate and event stands, for drawing the tree."""

from typing import Literal

from assistant.diagnosis.diagnosis import Diagnosis

NodeState = Literal["ok", "faulty", "skip", "repair", "implied", "cleared", "open"]


def node_states(diagnosis: Diagnosis) -> dict[str, NodeState]:
    """As recorded; else `implied` by the faults found, `cleared` of suspicion, or `open`."""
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
    return states
