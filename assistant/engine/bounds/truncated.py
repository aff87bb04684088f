"""A stand-in for a tree too large to solve: the same tree, with its unlikelier events left out.

With those taken to work, the minimal cut sets are exactly the tree's own among the events kept.
These are chosen from the cut sets found in sampled failures.
"""

import hashlib
from bisect import bisect_left
from collections.abc import Callable, Mapping

import numpy as np

from assistant.engine.bounds.sampling import Sampler
from assistant.engine.cache import cached
from assistant.engine.compiled import CompiledTree, Condition, Conditions, Coverage
from assistant.engine.diagrams.build import build_diagram
from assistant.engine.logic.simplify import simplified
from assistant.engine.nodes import Bools, Floats, Ints
from assistant.support.caching import cached_property
from assistant.support.errors import TooLargeError

_FAILURES = 2000
_FAILURE_CELLS = 1 << 24
_ENOUGH_FAILURES = 100
_STEPS = 2 * 10**9
# Where failures are too rare to draw, every probability is raised to such a power. That keeps the
# cut sets in the same order of likelihood.
_POWERS = (0.7, 0.5, 0.35, 0.25, 0.15, 0.08, 0.03, 0.01, 0)
# The shares of the sampled cut sets that are tried for.
_SHARES = (1, 0.99, 0.97, 0.94, 0.9, 0.8, 0.65, 0.5, 0.35, 0.2, 0.1, 0.03, 0)

# A session may have to choose again at any step, so the diagram is kept small.
BUDGET = 1 << 18
MOST_NODES = 30_000

_MILLION = 1_000_000


def shortlist(
    sampler: Sampler, p: Floats, fits: Callable[[Ints], bool]
) -> tuple[Ints, float | None]:
    """The most events that `fits` accepts, and the share of failures that need no others.

    The share is None if failures are too rare to tell.
    """
    wanted = min(_FAILURES, max(_FAILURE_CELLS // len(p), 2 * _ENOUGH_FAILURES))
    failures = sampler.failures(p, 2 * wanted, _STEPS)
    # The share is measured on failures that had no part in the choice.
    for_choice, for_share = failures[:, ::2], failures[:, 1::2]
    for power in _POWERS:
        if for_choice.shape[1] < _ENOUGH_FAILURES:
            for_choice = np.hstack((for_choice, sampler.failures(p**power, wanted, _STEPS // 4)))
    if not for_choice.shape[1]:
        return np.empty(0, dtype=np.intp), None
    choices = _choices(_cut_down(for_choice, sampler), p)
    kept = choices[min(bisect_left(choices, True, key=fits), len(choices) - 1)]
    if for_share.shape[1] < _ENOUGH_FAILURES:
        return kept, None
    within = np.zeros_like(for_share)
    within[kept] = for_share[kept]
    return kept, float(sampler.fails(within).mean())


def _cut_down(failures: Bools, sampler: Sampler) -> Bools:
    """Clear from each state the faults that its failure can do without, the rarest first.

    Each state tries a run of its faults at a time. The run doubles after a success and halves
    after a failure, so that thousands of needless faults take few evaluations.
    """
    rarest_first = np.argsort(failures.sum(axis=1), kind="stable")
    turn = np.empty(failures.shape, dtype=np.int32)
    turn[rarest_first] = np.cumsum(failures[rarest_first], axis=0, dtype=np.int32)
    faults = failures.sum(axis=0)
    tried, run = np.zeros_like(faults, dtype=np.int32), np.ones_like(faults, dtype=np.int32)
    while (tried < faults).any():
        without = failures & ((turn <= tried) | (turn > tried + run))
        still_fails = sampler.fails(without)
        failures = np.where(still_fails, without, failures)
        tried += np.where(still_fails | (run == 1), run, 0)
        run = np.where(still_fails, np.minimum(2 * run, len(failures)), np.maximum(run // 2, 1))
    return failures


def _choices(cut_sets: Bools, p: Floats) -> list[Ints]:
    """Ever fewer events: all of them, then those of most of the sets, and last those of one."""
    # Events come in a whole set at a time. The sets whose rarest member is commonest go first.
    times_met = cut_sets.sum(axis=1)
    rarest = np.where(cut_sets, times_met[:, None], cut_sets.shape[1]).min(axis=0)
    log_probability = np.log(np.maximum(p, 1e-300)) @ cut_sets
    cut_sets = cut_sets[:, np.lexsort((-log_probability, -rarest))]
    first_set = np.where(times_met, cut_sets.argmax(axis=1), cut_sets.shape[1])
    in_turn = np.argsort(first_set, kind="stable")
    events_needed = (cut_sets[in_turn] * np.arange(1, len(p) + 1)[:, None]).max(axis=0)
    counts = {len(p), *np.quantile(events_needed, _SHARES, method="higher").tolist()}
    return [in_turn[:count] for count in sorted(counts, reverse=True)]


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
        # A set's own order differs from one run of Python to the next.
        in_order = [(gate, faulty, sorted(repaired)) for gate, faulty, repaired in conditions]
        asked = ascii((in_order, sorted(seen.items()), BUDGET, MOST_NODES))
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
        kept, share = shortlist(Sampler(formula, root, self._p, quick=True), self._p, self._fits)
        shares = [] if share is None else [round(share * _MILLION)]
        return [kept, np.array(shares, dtype=np.intp)]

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
