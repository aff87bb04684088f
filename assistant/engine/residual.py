"""What is left of a tree's logic once some of its events and gates are known."""

from collections.abc import Collection, Mapping, Sequence
from math import inf

from assistant.engine.logic.formula import TRUE, Formula
from assistant.engine.satisfy import can_hold, events_in, holds_in
from assistant.model.tree import Tree
from assistant.support.caching import cached_property


class Residual:
    """It needs no diagram of the top, so it serves a tree of any size."""

    def __init__(self, tree: Tree, known: Mapping[str, bool]) -> None:
        self._formula = Formula(len(tree.basic_events))
        self._literals = self._formula.translate(tree, tree.top, known)
        self._root = self._literals[tree.top]

    def settled(self, state: bool) -> set[str]:
        """The events and gates that are in this state, reading gate by gate from what is known."""
        return {name for name, literal in self._literals.items() if literal == state}

    @cached_property
    def events(self) -> list[int]:
        """The events that may still bear on the top."""
        return events_in(self._formula, self._root)

    @cached_property
    def is_certain(self) -> bool:
        """Whether the top is proven to hold, whatever the other events are."""
        return not can_hold(self._formula, self._root ^ 1)

    def holds_in(self, states: Sequence[Collection[int]]) -> list[bool]:
        """Whether the top holds where, of the other events, just these are present."""
        return holds_in(self._formula, self._root, states)

    def to_rule_out(self, costs: Mapping[str, float]) -> list[str] | None:
        """Some events and gates, of those that have `costs`, whose absence would prove the top.

        None if there are none. Gate by gate it takes the cheapest inputs that are enough, and
        prices a shared one once for each use, so the set may not be the very cheapest.
        """
        formula = self._formula
        price, source = {TRUE: 0.0}, dict[int, str]()
        for name, cost in costs.items():
            absent = self._literals[name] ^ 1
            if absent > TRUE and cost < price.get(absent, inf):
                price[absent], source[absent] = cost, name
        chosen: dict[int, list[int]] = {}
        for gate in formula.gates_under([self._root]):
            inputs, threshold = formula.inputs[gate], formula.threshold[gate]
            for flip, needed in ((0, threshold), (1, len(inputs) - threshold + 1)):
                options = (literal ^ flip for literal in inputs)
                cheapest = sorted(options, key=lambda option: price.get(option, inf))[:needed]
                total = sum(price.get(option, inf) for option in cheapest)
                if total < price.get(2 * gate + flip, inf):
                    price[2 * gate + flip], chosen[2 * gate + flip] = total, cheapest
        if self._root not in price:
            return None
        reached, pending = {self._root}, [self._root]
        while pending:
            fresh = set(chosen.get(pending.pop(), ())) - reached
            reached |= fresh
            pending += fresh
        return [source[each] for each in sorted(reached) if each in source and each not in chosen]
