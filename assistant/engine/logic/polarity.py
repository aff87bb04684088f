"""Which way each gate and event bears on the top, in a tree with `not` or `xor` gates."""

from functools import lru_cache
from typing import NamedTuple

from assistant.model.tree import Tree


class Polarity(NamedTuple):
    """Somewhere in the tree, the presence of a `positive` node makes for the top, and that of a
    `negated` one against it. A node may be both. The `plain` ones have no negation beneath them.
    """

    positive: frozenset[str]
    negated: frozenset[str]
    plain: frozenset[str]


@lru_cache(maxsize=16)
def polarity_of(tree: Tree) -> Polarity:
    positive, negated, plain = {tree.top}, set[str](), set[str]()
    negating = set(tree.negating_gates)
    for name in tree.under_top:
        if name not in negating and plain.issuperset(tree.inputs.get(name, ())):
            plain.add(name)
    for name in reversed(tree.under_top):
        if (gate := tree.gates.get(name)) is None:
            continue
        for same, other in ((positive, negated), (negated, positive)):
            if name in same and gate.type != "not":
                same.update(gate.inputs)
            if name in same and name in negating:
                other.update(gate.inputs)
    return Polarity(frozenset(positive), frozenset(negated), frozenset(plain))
