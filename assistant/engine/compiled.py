"""A tree with its decision diagrams, each built when it is first needed."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from assistant.engine.cache import cached_cut_sets, cached_diagram
from assistant.engine.cut_sets.family import Family
from assistant.engine.cut_sets.minimal_sets import minimal_solutions, with_subsets
from assistant.engine.diagrams.build import build_diagram, build_flat
from assistant.engine.diagrams.diagram import Diagram
from assistant.engine.diagrams.managers import NODE_BUDGET, OverBudgetError
from assistant.engine.logic.formula import FALSE, Formula
from assistant.engine.logic.simplify import simplified
from assistant.engine.nodes import Bools, Floats, Nodes
from assistant.engine.satisfy import Residual, can_hold
from assistant.model.graph import walk
from assistant.model.tree import Tree
from assistant.support.caching import cached_property
from assistant.support.errors import TooLargeError

# Results on gates lead to diagrams of their own. This many nodes' worth are kept for reuse.
_KEPT_NODES = 4_000_000
_LARGE = 3000
# Path sets and conservative cut sets are extras, which must not cost far more than the rest.
_SIDE_BUDGET = 1 << 22
_NEGATION_NODES, _NEGATION_BUDGET = 200_000, 1 << 20
# With negation a session finds its cut sets again and again, so it needs a smaller diagram.
_SESSION_BUDGET, _SESSION_NODES = 1 << 19, 100_000
# So few events have a small diagram and few cut sets, whatever the gates.
_FEW_EVENTS = 16


class Condition(NamedTuple):
    """A gate was in this state, at a time when the `repaired` events were working again."""

    gate: str
    faulty: bool
    repaired: frozenset[str] = frozenset()


class Coverage(NamedTuple):
    """How many events a truncated tree keeps, and about what share of failures need no others.

    The share is None where failures are too rare to draw.
    """

    events: int
    share: float | None


Conditions = tuple[Condition, ...]
Fixed = frozenset[tuple[str, bool]]


class CompiledTree:
    """Events are numbered in file order. Get one from `compiled`, which shares them."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.events = tree.basic_events
        self.index = {name: number for number, name in enumerate(self.events)}
        self.monotone = not tree.negating_gates
        # These two are for a truncated tree, which takes the events left out to work.
        self.left_out: frozenset[str] = frozenset()
        self.coverage: Coverage | None = None
        # These two are for a tree with leaks: the last of its events, which stand for the causes
        # that are not listed; and the top's name in the tree as it was written.
        self.leaks: tuple[str, ...] = ()
        self.failure = tree.top
        self._diagram: Diagram | None = None
        self._too_little = 0
        self.events_under = lru_cache(maxsize=1024)(self._events_under)
        self.consistent = lru_cache(maxsize=4096)(self._consistent)

    @cached_property
    def probabilities(self) -> Floats:
        return np.array([self.tree.probability(name) for name in self.events], dtype=float)

    @cached_property
    def check_hours(self) -> Floats:
        """Each event's check time, without access."""
        return np.array([self.tree.check_hours(name) for name in self.events], dtype=float)

    def closed_panels(
        self, targets: Sequence[str], opened: Collection[str]
    ) -> tuple[list[str], Floats, Bools]:
        """Those that some of the targets lie behind: names, hours, and needs[target, panel]."""
        needed = [self.tree.panels_for(target, opened) for target in targets]
        names = list(dict.fromkeys(panel for panels in needed for panel in panels))
        needs = np.array([[name in panels for name in names] for panels in needed], dtype=bool)
        return names, np.array([self.tree.panel_hours([name]) for name in names]), needs

    @property
    def diagram(self) -> Diagram:
        """The top event's diagram. Raises TooLargeError."""
        return self._diagram_within(NODE_BUDGET)

    def _diagram_within(self, budget: int) -> Diagram:
        def built() -> Diagram:
            return build_diagram(*self.top_formula, budget=budget)

        if self._diagram is None:
            if budget <= self._too_little:
                raise OverBudgetError(budget)
            try:
                self._diagram = cached_diagram(self.tree, self.left_out, budget, built)
            except OverBudgetError:
                self._too_little = budget
                raise
        return self._diagram

    @property
    def top_formula(self) -> tuple[Formula, int]:
        return simplified(*self.formula_of((Condition(self.tree.top, True),)))

    @cached_property
    def suits_a_session(self) -> bool:
        """Whether a session can go by all of its cut sets."""
        if len(self.events) <= _FEW_EVENTS:
            return True
        try:
            if self.monotone or len(self._diagram_within(_SESSION_BUDGET).nodes) <= _SESSION_NODES:
                return self.cut_sets is not None
        except TooLargeError:
            pass
        return False

    @cached_property
    def cut_sets(self) -> Family:
        if not self.monotone and len(self.diagram.nodes) > _NEGATION_NODES:
            raise OverBudgetError(_NEGATION_NODES)
        budget = NODE_BUDGET if self.monotone else _NEGATION_BUDGET
        return cached_cut_sets(
            self.tree,
            self.left_out,
            lambda: minimal_solutions(self.diagram, monotone=self.monotone, budget=budget),
        )

    @cached_property
    def path_sets(self) -> Family:
        return minimal_solutions(self.diagram, monotone=True, dual=True, budget=_SIDE_BUDGET)

    @cached_property
    def top_can_occur(self) -> bool:
        """False only where that is proven. It needs no diagram of the top."""
        chances = zip(self.events, self.probabilities.tolist(), strict=True)
        certain = {event: bool(p) for event, p in chances if p in (0, 1)}
        return can_hold(*self._whole_formula((Condition(self.tree.top, True),), certain))

    def diagram_given(self, conditions: Conditions) -> Diagram:
        """The diagram of all the conditions together."""
        if conditions == (Condition(self.tree.top, True),):
            return self.diagram
        return self._kept_diagrams(conditions)

    @cached_property
    def _kept_diagrams(self) -> Callable[[Conditions], Diagram]:
        return lru_cache(maxsize=self._kept)(self._diagram_of)

    @cached_property
    def cut_sets_given(self) -> Callable[[Conditions, Fixed, tuple[str, ...]], Family]:
        """The cut sets that can hold along with the conditions, and that make some gates true."""
        return lru_cache(maxsize=self._kept)(self._family_of)

    @property
    def large(self) -> bool:
        """Whether one more diagram would take long enough for a person to notice."""
        return len(self.diagram.nodes) + len(self.events) > _LARGE

    @property
    def _kept(self) -> int:
        return min(max(_KEPT_NODES // len(self.diagram.nodes), 2), 2048)

    def translate(self, formula: Formula, gate: str, fixed: Mapping[str, int]) -> dict[str, int]:
        """As `Formula.translate`, with the events that are left out working."""
        return formula.translate(self.tree, gate, {**dict.fromkeys(self.left_out, FALSE), **fixed})

    def formula_of(
        self, conditions: Conditions, fixed: Mapping[str, bool] | None = None
    ) -> tuple[Formula, int]:
        """All the conditions together, with some events' states fixed."""
        working = dict.fromkeys(self.left_out, False)
        return self._whole_formula(conditions, {**working, **(fixed or {})})

    def _whole_formula(
        self, conditions: Conditions, fixed: Mapping[str, bool]
    ) -> tuple[Formula, int]:
        formula = Formula(len(self.events))
        terms = []
        for gate, faulty, repaired in conditions:
            literals = formula.translate(
                self.tree, gate, {**fixed, **dict.fromkeys(repaired, False)}
            )
            terms.append(literals[gate] ^ (not faulty))
        return formula, formula.all_of(terms)

    def _diagram_of(self, conditions: Conditions) -> Diagram:
        return build_diagram(*simplified(*self.formula_of(conditions)), like=self.diagram)

    def _consistent(self, conditions: Conditions, fixed: Fixed) -> bool:
        """Whether some state of the other events meets the conditions."""
        if not self.monotone:
            return can_hold(*self._whole_formula(conditions, dict(fixed)))
        # Fail every unknown event that no OK gate stands over. If all the conditions are of one
        # kind that is the best state to try, and in most other cases it is good enough.
        cleared = [self.events_under(c.gate) for c in conditions if not c.faulty]
        state = set(self.events).difference(dict(fixed), *cleared)
        state.update(event for event, faulty in fixed if faulty)
        if all((c.gate in self.failing(state - c.repaired)) == c.faulty for c in conditions):
            return True
        if len(cleared) in (0, len(conditions)):
            return False
        formula, root = self._whole_formula(conditions, dict(fixed))
        if self.left_out:
            return can_hold(formula, root)
        return build_diagram(*simplified(formula, root), like=self.diagram).root != FALSE

    def _family_of(self, conditions: Conditions, fixed: Fixed, causing: tuple[str, ...]) -> Family:
        if causing:
            function = self._flat((Condition(causing[-1], True),), {})
            return self.cut_sets_given(conditions, fixed, causing[:-1]).satisfying(function)
        if not conditions:
            return self.cut_sets
        function = with_subsets(self._flat(conditions, dict(fixed)), len(self.events))
        return self.cut_sets.satisfying(function)

    def _flat(self, conditions: Conditions, fixed: Mapping[str, bool]) -> Nodes:
        return build_flat(*self.formula_of(conditions, fixed), (self.cut_sets.order + 1).tolist())

    def _events_under(self, gate: str) -> frozenset[str]:
        return frozenset(name for name in walk(self.tree.inputs, [gate]) if name in self.index)

    def failing(self, faulty: Collection[str]) -> set[str]:
        """Every event and gate that is true when just these events have failed."""
        tree = self.tree
        if not self.monotone:
            state = dict.fromkeys(self.events, False) | dict.fromkeys(faulty, True)
            return Residual(tree, state).settled(True)
        failed: set[str] = set()
        short_of: dict[str, int] = {}
        pending = [*faulty, *self._always]
        while pending:
            name = pending.pop()
            if name in failed:
                continue
            failed.add(name)
            for gate in self._users.get(name, ()):
                short_of[gate] = short_of.get(gate, tree.gates[gate].threshold) - 1
                if not short_of[gate]:
                    pending.append(gate)
        return failed

    def holds(self, name: str, states: Bools) -> Bools:
        """Whether a gate or an event is true in each of states[case, event]."""
        return self.each_holds([name], states)[name]

    def each_holds(self, names: Iterable[str], states: Bools) -> dict[str, Bools]:
        """The same for several, and for all under them, in one pass."""
        tree = self.tree
        value: dict[str, Bools] = {}
        for node in walk(tree.inputs, names):
            if node in self.index:
                value[node] = states[:, self.index[node]]
            elif node in tree.events:
                value[node] = np.full(len(states), tree.events[node].house)
            else:
                failed = np.sum([value[child] for child in tree.inputs[node]], axis=0)
                gate = tree.gates[node]
                if gate.type in ("not", "xor"):
                    value[node] = failed % 2 == (gate.type == "xor")
                else:
                    value[node] = failed >= gate.threshold
        return value

    @cached_property
    def _always(self) -> list[str]:
        return [name for name, event in self.tree.events.items() if event.house]

    @cached_property
    def _users(self) -> dict[str, list[str]]:
        users: dict[str, list[str]] = {}
        for gate in self.tree.used_gates:
            for name in self.tree.inputs[gate]:
                users.setdefault(name, []).append(gate)
        return users

    def indices(self, names: Iterable[str]) -> list[int]:
        return [self.index[name] for name in names]

    def names(self, indices: Iterable[int]) -> tuple[str, ...]:
        return tuple(self.events[index] for index in indices)


@lru_cache(maxsize=16)
def compiled(tree: Tree) -> CompiledTree:
    return CompiledTree(tree)
