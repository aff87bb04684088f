"""The exact probability of every gate, which gate-by-gate arithmetic gets wrong."""

import numpy as np

from assistant.engine.compiled import CompiledTree
from assistant.engine.diagrams.build import build_diagram
from assistant.engine.logic.formula import Formula
from assistant.engine.nodes import Floats

# Keeping every gate can cost far more than the top alone. So it has room in proportion to the
# top's diagram, between these limits, and orders other than the top's have only the least.
LEAST_BUDGET, _MOST_BUDGET = 1 << 18, 1 << 21
_FOR_EACH_NODE = 6


def gate_probabilities(model: CompiledTree, cases: Floats) -> dict[str, Floats]:
    """For each gate, its probability in each of cases[case, event]. Raises TooLargeError."""
    tree = model.tree
    formula = Formula(len(tree.basic_events))
    literal = formula.translate(tree, tree.top, {})
    chance: dict[int, Floats] = {0: np.zeros(len(cases)), **dict(enumerate(cases.T, 1))}
    budget = min(max(_FOR_EACH_NODE * len(model.diagram.nodes), LEAST_BUDGET), _MOST_BUDGET)
    # One diagram serves the top and all under it. Another is needed only for a gate that a house
    # event cuts off.
    for name in reversed(tree.under_top):
        if (head := literal[name] >> 1) not in chance:
            gates = formula.gates_under([2 * head])
            columns = build_diagram(
                formula, 2 * head, gates, budget, model.diagram, search_budget=LEAST_BUDGET
            ).probabilities(cases)
            chance.update(zip(gates, columns.T[1:], strict=True))
    return {
        gate: 1 - chance[literal[gate] >> 1] if literal[gate] & 1 else chance[literal[gate] >> 1]
        for gate in tree.used_gates
    }
