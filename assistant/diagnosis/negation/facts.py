"""What results on gates say outright about the gates and events beneath them."""

from collections.abc import Iterator

from assistant.diagnosis.believing.evidence import Evidence
from assistant.engine.logic.polarity import polarity_of
from assistant.model.tree import Tree


def gate_facts(evidence: Evidence, repaired: frozenset[str]) -> dict[str, bool]:
    """The states that follow for the time when just these events had been repaired.

    A gate comes before what lies beneath it. The top takes no part: it is what is to be explained.
    """
    model = evidence.model
    plain = polarity_of(model.tree).plain
    facts = {}
    for gate, faulty, then in evidence.conditions:
        for name, state in _following(model.tree, gate, faulty) if gate != model.tree.top else ():
            changed = (then ^ repaired) & model.events_under(name) if then != repaired else ()
            # Repairs cannot bring back a gate that has no negation beneath it.
            if not changed or (not state and name in plain and repaired.issuperset(changed)):
                facts[name] = state
    return facts


def says_it_all(tree: Tree, name: str, state: bool) -> bool:
    """Whether a node's state is the same thing as one state of each of its inputs."""
    gate = tree.gates.get(name)
    if gate is None or gate.type == "xor":
        return False
    return gate.type == "not" or gate.threshold == (len(gate.inputs) if state else 1)


def _following(tree: Tree, gate: str, faulty: bool) -> Iterator[tuple[str, bool]]:
    pending, met = [(gate, faulty)], {gate}
    while pending:
        name, state = pending.pop()
        if name in tree.checks:  # House events are not.
            yield name, state
        if says_it_all(tree, name, state):
            inner = state != (tree.gates[name].type == "not")
            pending += ((child, inner) for child in tree.inputs[name] if child not in met)
            met.update(tree.inputs[name])
