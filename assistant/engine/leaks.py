"""The tree that a job's chances rest on: the causes in question, and a leak for those not listed.

A leak is one more event under a gate. It cannot be checked or repaired, and is in no cut set that
anyone is shown.
"""

from collections.abc import Container, Iterable
from functools import lru_cache

import numpy as np

from assistant.engine.compiled import CompiledTree, Condition
from assistant.engine.nodes import Bools, Floats
from assistant.model.graph import walk
from assistant.model.tables import Event, Gate
from assistant.model.tree import Tree, TreeFile
from assistant.support.caching import cached_property

_LEAK = Event(checkable=False, repair_success=0.0, probability=0.0)
_SOUND = Event(house=False)
# A chart's likelihoods say which cause is commoner: 60% and 30% do not mean that both are often
# there at once. So they are scaled down to this sum, which leaves a second fault rare.
_SUM_FOR_ONE_SYMPTOM, _SUM_FOR_SEVERAL = 0.02, 0.2


class LeakyTree(CompiledTree):
    """With `roots`, it has only what lies under those. Get one from `with_leaks`."""

    def __init__(self, listed: CompiledTree, roots: tuple[str, ...]) -> None:
        source = listed.tree
        wanted = set(walk(source.inputs, roots)) if roots else set(source.under_top)
        leaky = {*source.unlisted_shares, *set(roots).intersection(source.symptoms)} & wanted
        tree, self._leak_of = _rewritten(source, wanted - listed.left_out, leaky)
        super().__init__(tree)
        self.leaks, self.failure = tuple(self._leak_of.values()), source.top
        self._source, self._symptoms = source, len(set(roots).intersection(source.symptoms))

    @cached_property
    def probabilities(self) -> Floats:
        """A leak's is such that it is present in its share of its gate's failures."""
        source, leaks = self._source, set(self.leaks)
        p = np.array([0.0 if e in leaks else source.probability(e) for e in self.events])
        if source.lists_causes and source.unlisted_shares:
            most = _SUM_FOR_SEVERAL if self._symptoms > 1 else _SUM_FOR_ONE_SYMPTOM
            p *= most / max(p.sum(), most)
        for gate, leak in self._leak_of.items():  # Inner gates come first.
            share, otherwise = source.unlisted_shares.get(gate, 0.0), self._chance_of(gate, p)
            p[self.index[leak]] = share * otherwise / (1 - share + share * otherwise)
        return p

    def _chance_of(self, gate: str, p: Floats) -> float:
        if self.tree.any_event_suffices:
            under = sorted(self.indices(self.events_under(gate)))
            with np.errstate(divide="ignore"):
                return float(-np.expm1(np.log1p(-p[under]).sum()))
        return self.diagram_given((Condition(gate, True),)).probability(p)


@lru_cache(maxsize=16)
def with_leaks(listed: CompiledTree, roots: tuple[str, ...]) -> LeakyTree:
    return LeakyTree(listed, roots)


def fails_without(model: CompiledTree, states: Bools, events: Iterable[str]) -> Bools:
    """Whether the top would hold in each of states[case, event], were these events sound."""
    states = states.copy()
    states[:, model.indices(events)] = False
    return model.holds(model.tree.top, states)


def _rewritten(source: Tree, kept: Container[str], leaky: set[str]) -> tuple[Tree, dict[str, str]]:
    """The tree with all but the `kept` events sound, and by gate the leak that it was given."""
    taken = {*source.gates, *source.events, *source.outside_tests, *source.units}
    gates: dict[str, Gate] = {}
    events = {e: event for e, event in source.events.items() if e in kept or event.house}
    leak_of: dict[str, str] = {}
    top = source.top

    def fresh(name: str) -> str:
        while name in taken:
            name += "'"
        taken.add(name)
        return name

    for name in source.under_top:
        gate = source.gates.get(name)
        if gate and gate.type == "or":  # What is sound can go, and on a chart that is nearly all.
            inputs = tuple(each for each in gate.inputs if each in gates or each in events)
            gate = gate.model_copy(update={"inputs": inputs, "unlisted": None})
        elif gate:
            events |= {e: _SOUND for e in gate.inputs if e not in gates and e not in events}
        if name in leaky:
            leak = leak_of[name] = fresh(f"{name}: not listed")
            events[leak] = _LEAK
            if gate is None:  # The top is a lone event.
                top = fresh(name)
                gates[top] = Gate(type="or", inputs=(name, leak))
                continue
            inputs = gate.inputs
            if gate.type != "or":
                inputs = (fresh(name),)
                gates[inputs[0]] = Gate(type=gate.type, inputs=gate.inputs, min=gate.min)
            gate = gate.model_copy(update={"type": "or", "min": None, "inputs": (*inputs, leak)})
        if gate and gate.inputs:
            gates[name] = gate
    # In the order of the file, which settles ties; and with the leaks last.
    gates = {name: gates[name] for name in (*source.gates, *gates) if name in gates}
    fields = {key: getattr(source, key) for key in TreeFile.model_fields}
    fields |= {"top": top, "gates": gates, "events": events, "chart": False, "unlisted": None}
    return Tree.model_construct(**fields, name=source.name), leak_of
