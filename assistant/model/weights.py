"""A tree as one job sees it: with some causes made likelier by what is known before any check."""

import hashlib
from typing import Any, NamedTuple

from assistant.model.tree import Tree, TreeFile
from assistant.support.caching import cached_property

# No weight makes a fault surer than this.
SUREST = 0.95


class Weights(NamedTuple):
    """Each multiplies a cause's probability. `unlisted` multiplies the odds of one not listed."""

    causes: tuple[tuple[str, float], ...]
    others: float
    unlisted: float
    # Whether enough past jobs are behind them to give likelihoods to a tree that has none.
    are_counted: bool


class WeightedTree(Tree):
    """Its logic and its texts are those of the `source_tree`. Get one from `weighted`."""

    source_tree: Tree
    weights: Weights

    def document(self) -> dict[str, Any]:
        return self.source_tree.document()

    @property
    def unweighted(self) -> Tree:
        return self.source_tree

    @cached_property
    def content_hash(self) -> str:
        return hashlib.sha256(
            ascii((self.source_tree.content_hash, self.weights)).encode()
        ).hexdigest()

    @cached_property
    def _by_cause(self) -> dict[str, float]:
        return dict(self.weights.causes)

    def probability(self, name: str) -> float:
        stated = self.source_tree.probability(name)
        if self.events[name].house is not None or stated > SUREST:
            return stated
        return min(stated * self._by_cause.get(name, self.weights.others), SUREST)

    @cached_property
    def unlisted_shares(self) -> dict[str, float]:
        weight, stated = self.weights.unlisted, self.source_tree.unlisted_shares
        return {gate: s * weight / (1 - s + s * weight) for gate, s in stated.items()}

    def probability_is_estimate(self, name: str) -> bool:
        return self.events[name].house is None

    @property
    def has_likelihoods(self) -> bool:
        return self.weights.are_counted or self.source_tree.has_likelihoods


def weighted(tree: Tree, weights: Weights) -> WeightedTree:
    fields = {key: getattr(tree, key) for key in TreeFile.model_fields}
    return WeightedTree.model_construct(**fields, name=tree.name, source_tree=tree, weights=weights)
