"""A stand-in for a tree too large to solve: the same tree, with its unlikelier events left out."""

import hashlib
from collections.abc import Mapping

import numpy as np

from assistant.engine.bounds.sampling import Sampler
from assistant.engine.bounds.shortlist import shortlist
from assistant.engine.cache import cached
from assistant.engine.compiled import CompiledTree, Condition, Conditions, Coverage
from assistant.engine.diagrams.build import build_diagram
from assistant.engine.logic.simplify import simplified
from assistant.engine.nodes import Floats, Ints
from assistant.support.caching import cached_property
from assistant.support.errors import TooLargeError

# A session may have to choose again at any step, so the diagram is kept small.
BUDGET = 1 << 18
MOST_NODES = 30_000

_MILLION = 1_000_000


class TruncatedTree(CompiledTree):
    """Its diagrams and cut sets take the events `left_out` to work. `failing`, `holds` and
    `consistent` still answer for the whole tree.

    Its `coverage` is of the failures that meet the conditions it was made for. It has none if it
    leaves out only what was found working.
    """

    def __init__(
        self, whole: CompiledTree, conditions: Conditions, seen: Mapping[str, bool], p: Floats
    ) -> None:
        """`p` has each event's probability, as 0 or 1 for those `seen`."""
        super().__init__(whole.tree)
        self.whole, self._conditions, self._seen, self._p = whole, conditions, seen, p
        asked = ascii((_in_order(conditions), sorted(seen.items()), BUDGET, MOST_NODES))
        kind = f"shortlist {asked} {hashlib.sha256(p.tobytes()).hexdigest()}"
        kept, millionths = cached(self.tree, kind, self._chosen)
        self.left_out = self._all_but(kept)
        if not self.left_out.issubset(seen):
            share = int(millionths[0]) / _MILLION if len(millionths) else None
            self.coverage = Coverage(len(self.events) - len(self.left_out), share)

    @property
    def large(self) -> bool:
        return True

    @cached_property
    def first_chance(self) -> float:
        """The probability of the conditions that it was made for, within the events kept."""
        return self.diagram_given(self._conditions).probability(self._p)

    def _chosen(self) -> list[Ints]:
        formula, root = simplified(*self.whole.formula_of(self._conditions, self._seen))
        chosen = shortlist(Sampler(formula, root, self._p, quick=True), self._p, self._fits)
        shares = [] if chosen.share is None else [round(chosen.share * _MILLION)]
        return [chosen.kept, np.array(shares, dtype=np.intp)]

    def _all_but(self, kept: Ints) -> frozenset[str]:
        """A fault found is always kept, and an event found working never."""
        unseen = set(self.events).difference(self.names(kept), self._seen)
        return frozenset(unseen.union(e for e, faulty in self._seen.items() if not faulty))

    def _fits(self, kept: Ints) -> bool:
        top, working = Condition(self.tree.top, True), dict.fromkeys(self._all_but(kept), False)
        formula, root = simplified(*self.whole.formula_of((top,), working))
        try:
            return len(build_diagram(formula, root, budget=BUDGET).nodes) <= MOST_NODES
        except TooLargeError:
            return False


def _in_order(conditions: Conditions) -> list[tuple[str, bool, list[str]]]:
    """A set's own order differs from one run of Python to the next."""
    return [(gate, faulty, sorted(repaired)) for gate, faulty, repaired in conditions]
