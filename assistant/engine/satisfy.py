"""Whether any state makes a formula true. One pass over the gates tries thousands."""

from collections.abc import Collection, Sequence
from functools import reduce
from operator import and_, or_
from random import Random

from assistant.engine.diagrams.build import build_diagram
from assistant.engine.logic.cases import cases_where
from assistant.engine.logic.formula import FALSE, TRUE, Formula
from assistant.engine.logic.simplify import simplified
from assistant.model.constants import every_state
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
