"""A compiled tree with other probabilities. Its diagrams are those that were built already."""

from functools import lru_cache

from assistant.engine.compiled import CompiledTree, compiled
from assistant.engine.cut_sets.family import Family
from assistant.engine.diagrams.diagram import Diagram
from assistant.model.tree import Tree
from assistant.model.weights import Weights, weighted
from assistant.support.caching import cached_property


class Reweighted(CompiledTree):
    def __init__(self, plain: CompiledTree, weights: Weights) -> None:
        super().__init__(weighted(plain.tree, weights))
        self._plain = plain
        self.events_under, self.consistent = plain.events_under, plain.consistent

    def _diagram_within(self, budget: int) -> Diagram:
        return self._plain._diagram_within(budget)

    @cached_property
    def cut_sets(self) -> Family:
        return self._plain.cut_sets


@lru_cache(maxsize=16)
def reweighted(tree: Tree, weights: Weights) -> CompiledTree:
    return Reweighted(compiled(tree), weights)
