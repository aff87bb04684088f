"""The minimal solutions of any function, with negation or without, by Rauzy's rule:

min(f) = x · (min(f₁) without the supersets of min(f₀)) + min(f₀)

oxidd has no such operation. To make the function monotone first, so that its set difference would
serve, takes many times the nodes and the time.
"""

from assistant.engine.diagrams.managers import OverBudgetError
from assistant.engine.nodes import TERMINAL_LEVEL, Nodes
from assistant.model.graph import walk
from assistant.support import progress
from assistant.support.language import tr

_REPORT_EVERY = 5000
_NO_SETS, _EMPTY_SET = 0, 1


def least_solutions(function: Nodes, budget: int) -> Nodes:
    """A family for each root. `budget` limits the pairs of families that are compared."""
    store = _Store(budget)
    sets = [_NO_SETS, _EMPTY_SET]
    for level, high, low in function.rows():
        sets.append(store.node(level, store.without(sets[high], sets[low]), sets[low]))
        if not len(sets) % _REPORT_EVERY:
            progress.report(tr("Finding minimal sets"), len(sets) / len(function))
    return store.under([sets[root] for root in function.roots])


class _Store:
    """Families in which no set holds another. A node is its level, high edge and low edge."""

    def __init__(self, budget: int) -> None:
        self._budget = budget
        self._rows = [(TERMINAL_LEVEL, 0, 0), (TERMINAL_LEVEL, 1, 1)]
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._known: dict[tuple[int, int], int] = {}

    def node(self, level: int, high: int, low: int) -> int:
        if high == _NO_SETS:
            return low
        number = self._numbers.setdefault((level, high, low), len(self._rows))
        if number == len(self._rows):
            self._rows.append((level, high, low))
        return number

    def without(self, sets: int, smaller: int) -> int:
        """The sets that hold no set of `smaller`. A stack stands in for recursion."""
        pending: list[tuple[int, int]] = []
        while (answer := self._at_hand(sets, smaller, pending)) is None:
            while pending:
                self._advance(pending)
                if len(self._known) > self._budget:
                    raise OverBudgetError(self._budget)
        return answer

    def _advance(self, pending: list[tuple[int, int]]) -> None:
        """Answer the last pair, or add the pairs that its answer waits on."""
        sets, smaller = pair = pending[-1]
        level, high, low = self._rows[sets]
        smaller_level, smaller_high, smaller_low = self._rows[smaller]
        kept_high: int | None = high
        if smaller_level == level:
            kept_high, smaller = self._at_hand(high, smaller_high, pending), smaller_low
        if kept_high is not None:
            kept_high = self._at_hand(kept_high, smaller, pending)
        kept_low = self._at_hand(low, smaller, pending)
        if kept_high is not None and kept_low is not None:
            self._known[pair] = self.node(level, kept_high, kept_low)
            pending.pop()

    def _at_hand(self, sets: int, smaller: int, pending: list[tuple[int, int]]) -> int | None:
        """The answer if it takes no work. Otherwise None, and the pair is now pending."""
        if smaller == _EMPTY_SET:
            return _NO_SETS
        if sets <= _EMPTY_SET:
            return sets
        rows = self._rows
        while rows[smaller][0] < rows[sets][0]:
            smaller = rows[smaller][2]
        if smaller in (_NO_SETS, sets):
            return _NO_SETS if smaller else sets
        answer = self._known.get((sets, smaller))
        if answer is None:
            pending.append((sets, smaller))
        return answer

    def under(self, roots: list[int]) -> Nodes:
        edges = {node: row[1:] for node, row in enumerate(self._rows)}
        inner = [node for node in walk(edges, roots) if node > _EMPTY_SET]
        number = {node: index for index, node in enumerate((_NO_SETS, _EMPTY_SET, *inner))}
        rows = (self._rows[node] for node in inner)
        return Nodes.from_rows(
            [(level, number[high], number[low]) for level, high, low in rows],
            [number[root] for root in roots],
        )
