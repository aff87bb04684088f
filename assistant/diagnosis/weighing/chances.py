"""How steps would turn out, over many states that the equipment may be in."""

from collections.abc import Sequence

import numpy as np

from assistant.diagnosis.believing.cases import Cases, tallied
from assistant.diagnosis.next_step import NextStep
from assistant.diagnosis.weighing.belief import Belief
from assistant.engine.compiled import CompiledTree
from assistant.engine.nodes import Bools, Floats
from assistant.model.repairs import chance_of_faulty

_DRAWS = 3000


def drawn(belief: Belief, draws: int) -> Cases:
    """Equal beliefs give equal cases."""
    return tallied(belief.sample(draws, np.random.default_rng(0)))


def chances_of_faulty(model: CompiledTree, checks: Sequence[str], states: Bools) -> Floats:
    """The chance that each check says Faulty in each of states[case, event], as [check, case]."""
    looked_at = (name for check in checks for name in model.tree.detections.get(check, [check]))
    holds = model.each_holds(looked_at, states)
    chances = np.empty((len(checks), len(states)))
    for row, check in zip(chances, checks, strict=True):
        row[:] = chance_of_faulty(model.tree, check, lambda name: holds[name].astype(float))
    return chances


def chance_in(model: CompiledTree, step: NextStep, cases: Cases) -> float:
    """That a check or a repair meets a fault, or that the equipment works."""
    tree, states = model.tree, cases.states
    hits: Floats | Bools
    if step.kind == "verify":
        hits = ~model.holds(tree.top, states)
    elif step.kind == "repair":
        hits = np.asarray(states[:, model.indices(tree.contents[step.target])].any(axis=1))
    elif step.target in tree.detections:
        hits = chances_of_faulty(model, [step.target], states).ravel()
    else:
        hits = model.holds(step.target, states)
    return min(float(cases.weights @ hits), 1.0)


def chance_by(belief: Belief, step: NextStep) -> float:
    """The same, for a step that no plan has priced. Only an event's is exact."""
    tree = belief.model.tree
    if not belief.possible or not (step.target in tree.checks or step.target in tree.contents):
        return 0.0  # It may be of another symptom.
    if step.kind != "verify" and step.target in belief.model.index:
        return float(belief.now[belief.model.index[step.target]])
    return chance_in(belief.model, step, drawn(belief, _DRAWS))
