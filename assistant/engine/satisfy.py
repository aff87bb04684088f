"""Which states make a formula true. One pass over the gates tries thousands.

Nothing here needs a diagram of the top, so it serves a tree of any size.
"""

from collections.abc import Collection, Mapping, Sequence
from functools import reduce
from math import inf
from operator import and_, or_
from random import Random

from assistant.engine.diagrams.build import build_diagram
from assistant.engine.logic.cases import cases_where
from assistant.engine.logic.formula import FALSE, TRUE, Formula
from assistant.engine.logic.simplify import simplified
from assistant.model.constants import every_state
from assistant.model.tree import Tree
from assistant.support.caching import cached_property
from assistant.support.errors import TooLargeError

_EVERY_STATE_UP_TO = 14
_GUESSES = 512
_BUDGET = 1 << 18


def events_in(formula: Formula, root: int) -> list[int]:
    """The indices of the events that a literal is written in."""
    nodes = {root >> 1}.union(*(formula.children[gate] for gate in formula.gates_under([root])))
    return sorted(node - 1 for node in nodes if 0 < node <= formula.events)


def holds_in(formula: Formula, root: int, states: Sequence[Collection[int]]) -> list[bool]:
    """A literal's value in each state, which is given as the events that are present."""
    columns: dict[int, int] = {}
    for bit, state in enumerate(states):
        for event in state:
            columns[event] = columns.get(event, 0) | 1 << bit
    held = cases_where(formula, root, columns, len(states))
    return [bool(held >> bit & 1) for bit in range(len(states))]


def can_hold(formula: Formula, root: int) -> bool:
    """Whether some state makes a literal true. Where that is too hard to tell, it is taken to."""
    if root <= TRUE:
        return root == TRUE
    events = events_in(formula, root)
    if len(events) <= _EVERY_STATE_UP_TO:
        columns = dict(zip(events, every_state(len(events)), strict=True))
        return bool(cases_where(formula, root, columns, 1 << len(events)))
    if cases_where(formula, root, *_guesses(events)):
        return True
    try:
        return build_diagram(*simplified(formula, root), budget=_BUDGET).root != FALSE
    except TooLargeError:
        return True


def _guesses(events: Sequence[int]) -> tuple[dict[int, int], int]:
    """No event, each alone, and seeded draws from the dense to the sparse; and how many in all."""
    random, columns = Random(0), {}
    for place, event in enumerate(events):
        draws = [random.getrandbits(_GUESSES) for _ in range(6)]
        column = reduce(or_, draws[:3])
        for halvings in range(1, 7):
            column = column << _GUESSES | reduce(and_, draws[:halvings])
        columns[event] = column << len(events) + 1 | 1 << place
    return columns, 7 * _GUESSES + len(events) + 1


class Residual:
    """What is left of a tree's logic once some of its events and gates are known."""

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
