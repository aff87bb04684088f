"""A Boolean formula as a graph of threshold gates: the tree with its authorship taken away.

A literal is twice a node's number, plus one if negated. Node 0 is the constant, nodes 1 to n are
the events, and gates follow, each after its inputs.
"""

from collections.abc import Iterable, Mapping, Sequence

from assistant.model.graph import walk
from assistant.model.tree import Tree

FALSE, TRUE = 0, 1


class Formula:
    """Equal gates are made once, and constants are folded away as gates are made."""

    def __init__(self, events: int) -> None:
        self.events = events
        self.threshold: dict[int, int] = {}
        self.inputs: dict[int, tuple[int, ...]] = {}
        self.children: dict[int, list[int]] = {}
        self._made: dict[tuple[int, ...], int] = {}

    def any_of(self, literals: Iterable[int]) -> int:
        return self.at_least(1, list(literals))

    def all_of(self, literals: Iterable[int]) -> int:
        inputs = list(literals)
        return self.at_least(len(inputs), inputs)

    def odd_of(self, literals: Iterable[int]) -> int:
        odd = FALSE
        for literal in literals:
            odd = self.any_of([self.all_of([odd, literal ^ 1]), self.all_of([odd ^ 1, literal])])
        return odd

    def at_least(self, threshold: int, literals: Sequence[int]) -> int:
        inputs = [literal for literal in literals if literal > TRUE]
        if len(inputs) < len(literals):
            threshold -= literals.count(TRUE)
        if threshold <= 0 or threshold > len(inputs):
            return TRUE if threshold <= 0 else FALSE
        if threshold in (1, len(inputs)):
            inputs = list(dict.fromkeys(inputs))
            threshold = min(threshold, len(inputs))
        if len(inputs) == 1:
            return inputs[0]
        key = (threshold, *sorted(inputs))
        node = self._made.get(key)
        if node is None:
            node = self._made[key] = self.events + len(self.inputs) + 1
            self.threshold[node] = threshold
            self.inputs[node] = tuple(inputs)
            self.children[node] = [literal >> 1 for literal in inputs]
        return 2 * node

    def gates_under(self, literals: Iterable[int]) -> list[int]:
        """The gates that these literals depend on, inputs first."""
        nodes = walk(self.children, (literal >> 1 for literal in literals))
        return [node for node in nodes if node > self.events]

    def translate(self, tree: Tree, root: str, fixed: Mapping[str, int]) -> dict[str, int]:
        """The literal of `root` and of each node under it, with other literals for some events."""
        literal = {name: 2 * number for number, name in enumerate(tree.basic_events, 1)}
        literal.update((name, int(state)) for name, state in fixed.items())
        for name in tree.under_top if root == tree.top else walk(tree.inputs, [root]):
            if name in literal:
                continue
            gate = tree.gates.get(name)
            if gate is None:
                literal[name] = TRUE if tree.events[name].house else FALSE
                continue
            inputs = [literal[child] for child in gate.inputs]
            if gate.type == "not":
                literal[name] = inputs[0] ^ 1
            elif gate.type == "xor":
                literal[name] = self.odd_of(inputs)
            else:
                literal[name] = self.at_least(gate.threshold, inputs)
        return literal
