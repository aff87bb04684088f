"""What follows from the evidence: the live cut sets, the focus, the probabilities, the cause."""

from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from assistant.diagnosis.advice import CutSet
from assistant.diagnosis.believing.evidence import Evidence
from assistant.diagnosis.next_step import NextStep
from assistant.engine.compiled import Conditions
from assistant.engine.cut_sets.family import Family
from assistant.engine.diagrams.diagram import Diagram
from assistant.engine.nodes import Bools, Floats, Ints
from assistant.model.repairs import rates_of, repair_hours, verify_hours
from assistant.support.caching import cached_property

# A part that "never fails" can still be found broken. Probabilities of exactly 0 and 1 are moved
# in by a hair, so that what is known always has some probability to condition on.
_NEARLY_NEVER = 1e-30
_NEARLY_ALWAYS = 1 - 1e-15

Chances = Callable[[Sequence[Collection[str]]], list[float]]


class Level(NamedTuple):
    """The cut sets in focus, and the faults that narrowed the focus to them."""

    sets: Family
    given: tuple[str, ...]


class Cases(NamedTuple):
    """Weighted fault states that stand for everything that may be wrong.

    They are states[case, event], with weights that sum to 1. `draws` is 0 if no state is left out.
    """

    states: Bools
    weights: Floats
    draws: int = 0


class Knowledge:
    """For a tree without negation. `negation` has what differs for the others."""

    def __init__(self, evidence: Evidence) -> None:
        self.evidence = evidence
        self.model = evidence.model
        self.tree = evidence.model.tree

    @cached_property
    def found(self) -> list[str]:
        """The events seen faulty that can still be behind the failure, in the order found."""
        repaired = self.evidence.repaired_at_last_failure
        return [event for event in self.evidence.faults if event not in repaired]

    @cached_property
    def cause(self) -> frozenset[str] | None:
        """The first minimal cut set to be seen faulty in full."""
        return self.first_cause_among(self.found)

    def first_cause_among(self, faults: Sequence[str]) -> frozenset[str] | None:
        top, failing = self.tree.top, self.model.failing
        return first_proof(faults, lambda present: top in failing(present), self.tree.probability)

    @property
    def explicable(self) -> bool:
        """Whether something that the tree lists could still be behind the failure."""
        return bool(self.live)

    @property
    def is_blocked(self) -> bool:
        """Whether only checks that are avoided could decide."""
        return bool(self.evidence.skipped_checks) and not self.has_suspects_besides(self.avoided)

    def implied_by(self, faults: Collection[str]) -> set[str]:
        """What is known to be true now, given that these are."""
        return self.model.failing(faults)

    @cached_property
    def p(self) -> Floats:
        """Each event's probability, as 0 or 1 once it has been seen."""
        p, seen = self.prior, self.evidence.event_results
        p[self.model.indices(seen)] = list(seen.values())
        return p

    @property
    def prior(self) -> Floats:
        """Each event's probability before any check."""
        p = self.model.probabilities
        p = np.where(p == 0, _NEARLY_NEVER, np.minimum(p, _NEARLY_ALWAYS))
        p[self.model.indices(self.beside_the_point)] = _NEARLY_NEVER
        return p

    @cached_property
    def barred(self) -> frozenset[str]:
        """The checks that cannot be made: ever, or while something else is known to be faulty."""
        tree, evidence = self.tree, self.evidence
        if not tree.conditional_checks:
            return frozenset(tree.uncheckable)
        found = (*evidence.found_faulty, *evidence.test_results)
        faulty = self.implied_by([name for name in found if evidence.result(name)])
        if not evidence.can_verify:
            faulty.add(tree.top)
        waiting = (c for c in tree.conditional_checks if faulty & set(tree.node(c).not_while))
        return frozenset((*tree.uncheckable, *waiting))

    @cached_property
    def beside_the_point(self) -> set[str]:
        """The events that cannot be behind the failure: in a chart, the causes of other symptoms;
        in any other tree all of them, once sure results have traced it to something not listed.
        """
        evidence, model = self.evidence, self.model
        if evidence.in_question:
            return set(model.events).difference(*map(model.events_under, evidence.in_question))
        if self.tree.chart or not evidence.unexplained_gate_results:
            return set()
        rates = rates_of(self.tree)
        unexplained = [each.gate for each in evidence.unexplained_gate_results]
        may_err = any(rates.miss.values()) or any(rates.false_alarm.values())
        if may_err or self.tree.top not in model.failing(unexplained):
            return set()
        return set(model.events).difference(self.found)

    def available(self, avoid: Collection[str]) -> Ints:
        """The events that have no result yet and are not to be avoided."""
        index = self.model.index
        unchecked = np.ones(len(index), dtype=bool)
        done = (*self.evidence.event_results, *self.evidence.repaired, *avoid)
        unchecked[[index[name] for name in done if name in index]] = False
        return np.flatnonzero(unchecked)

    @property
    def avoided(self) -> frozenset[str]:
        return self.barred.union(self.evidence.skipped_checks)

    def has_suspects_besides(self, avoid: Collection[str]) -> bool:
        return bool(self.suspects[self.available(avoid)].any())

    @cached_property
    def suspects(self) -> Bools:
        """Which events are in some live set."""
        return self.live.members()

    @cached_property
    def in_chart_order(self) -> bool:
        """Whether a chart's own order is all there is to rank the causes that are left."""
        if not self.tree.unweighted.in_chart_order:
            return False
        left = self.available(())
        return len(set(self.p[left[self.suspects[left]]].tolist())) < 2

    @property
    def under_suspicion(self) -> set[str]:
        """The events and gates that may yet prove to be part of the failure."""
        return self.model.failing(self.model.names(self.suspects.nonzero()[0]))

    def hours_for(self, step: NextStep) -> float:
        """The working time that a step takes now, with the panels that are not yet open."""
        if step.kind == "verify":
            return verify_hours(self.tree)
        if step.kind == "check":
            return self.hours(step.target)
        panels = self.to_open(step.target)
        return repair_hours(self.tree, step.target) + self.tree.panel_hours(panels)

    def hours(self, check: str) -> float:
        """The same for a check, by its target."""
        return self.tree.check_hours(check) + self.tree.panel_hours(self.to_open(check))

    def to_open(self, target: str) -> list[str]:
        return self.tree.panels_for(target, self.evidence.open_panels)

    @cached_property
    def event_hours(self) -> Floats:
        if not self.tree.access:
            return self.model.check_hours
        return np.array([self.hours(event) for event in self.model.events])

    @cached_property
    def cleared_by_results(self) -> tuple[set[str], Conditions]:
        """The events that worked when work began, and the gate results that exclude further sets.

        An OR gate found OK just clears its inputs. Only an AND or a vote found OK excludes sets
        by combination, and only then can a faulty gate exclude any.
        """
        evidence = self.evidence
        working = {event for event, faulty in evidence.event_results.items() if not faulty}
        combined = False
        for gate, faulty, repaired in evidence.gate_results:
            pending, met = [] if faulty else [gate], set(repaired)
            while pending:
                name = pending.pop()
                if name in self.model.index:
                    working.add(name)
                elif name in self.tree.gates and self.tree.gates[name].threshold == 1:
                    pending += set(self.tree.inputs[name]) - met
                    met.update(self.tree.inputs[name])
                else:
                    combined = True
        return working, evidence.gate_results if combined else ()

    def _live_causing(self, gates: tuple[str, ...]) -> Family:
        working, conditions = self.cleared_by_results
        excluded = self.model.indices(
            working | self.evidence.repaired_at_last_failure | self.beside_the_point
        )
        fixed = self.evidence.fixed_under(conditions)
        return self.model.cut_sets_given(conditions, fixed, gates).without(excluded)

    @cached_property
    def live(self) -> Family:
        """The minimal cut sets that are consistent with what is known."""
        return self._live_causing(())

    @cached_property
    def levels(self) -> list[Level]:
        """The live sets, then each narrowing by a fault that some set in focus accounts for."""
        levels = [Level(self.live, ())]
        for fault in self.narrowing:
            given = (*levels[-1].given, fault)
            if fault in self.model.index:
                sets = levels[-1].sets.containing(self.model.index[fault])
            else:
                sets = self._narrowed_by_gate(levels[-1].sets, given)
            if sets:
                levels.append(Level(sets, given))
        return levels

    def _narrowed_by_gate(self, in_focus: Family, given: tuple[str, ...]) -> Family:
        """The sets that account for all that is `given`, the last of which is a gate."""
        sets = self._live_causing(tuple(g for g in given if g not in self.model.index))
        for event in filter(self.model.index.__contains__, given):
            sets = sets.containing(self.model.index[event])
        return sets

    @cached_property
    def narrowing(self) -> list[str]:
        """The faulty events and gates that may narrow the focus, in the order found."""
        return [
            f
            for f in self.evidence.found_faulty
            if f in self.model.index or not (f == self.tree.top or self._put_right(f))
        ]

    def _put_right(self, gate: str) -> bool:
        """Whether faults that have since been repaired explain this symptom."""
        evidence = self.evidence
        if not evidence.repaired_at_last_failure:
            return False
        last = next(c for c in reversed(evidence.all_gate_results) if c.gate == gate and c.faulty)
        then = [event for event in evidence.faults if event not in last.repaired]
        return gate in self.model.failing(then) and gate not in self.model.failing(self.found)

    @cached_property
    def constraints(self) -> Conditions:
        """What is known of gates, besides the last failure."""
        return self.evidence.gate_results

    @cached_property
    def conditions(self) -> Conditions:
        """The last failure, and then the constraints."""
        return (self.evidence.last_failure, *_by_gate(self.constraints))

    @cached_property
    def _known(self) -> tuple[Diagram, Floats]:
        """A diagram and probabilities under which its function is all that is known."""
        if self.constraints:
            return self.model.diagram_given(self.conditions), self.p
        p = self.p.copy()
        p[self.model.indices(self.evidence.repaired_at_last_failure)] = 0
        return self.model.diagram, p

    @cached_property
    def _posterior(self) -> tuple[float, Floats]:
        diagram, p = self._known
        return diagram.posterior(p)

    @property
    def chance_of_all(self) -> float:
        """The probability of the failure and of the gates' results, given those of the events."""
        return self._posterior[0]

    def probability(self, check: str) -> float:
        """The chance that a check made now finds a fault."""
        total, posterior = self._posterior
        if (result := self.evidence.result(check)) is not None:
            return float(result)
        if check in self.model.index:
            return float(posterior[self.model.index[check]])
        conditions = _by_gate((*self.constraints, self.evidence.condition(check, True)))
        both = self.model.diagram_given((self.conditions[0], *conditions))
        return min(both.probability(self.p) / total, 1.0) if total else 0.0

    def cut_sets(
        self, sets: Family, limit: int, *, whole: bool = False, chances: Chances | None = None
    ) -> list[CutSet]:
        """The likeliest of some live sets; less the faults found, unless `whole`.

        `chances` weighs them in place of the evidence, which believes every result.
        """
        likeliest = sets.likeliest(self.p, limit)
        named = list(map(self.model.names, likeliest))
        weights = chances(named) if chances else self._chances_with(likeliest, [()] * len(named))
        weighed = list(map(CutSet, self._shown(likeliest, whole=whole), weights))
        return sorted(weighed, key=lambda cut_set: -cut_set.probability) if chances else weighed

    def _shown(self, sets: Sequence[Collection[int]], *, whole: bool) -> list[tuple[str, ...]]:
        return [self.model.names(e for e in members if whole or self.p[e] < 1) for members in sets]

    def _chances_with(
        self, sets: Sequence[Collection[int]], conditions: Sequence[Collection[str]]
    ) -> list[float]:
        """For each set, the chance that its members are present and its conditions absent."""
        (diagram, p), total = self._known, self.chance_of_all
        joint, open_rows, cases = np.ones(len(sets)), [], []
        for row, (members, unless) in enumerate(zip(sets, conditions, strict=True)):
            present, absent = list(members), self.model.indices(unless)
            joint[row] = p[present].prod() * (1 - p[absent]).prod()
            if not self._explains_all(members):
                case = p.copy()
                case[present], case[absent] = 1, 0
                open_rows.append(row)
                cases.append(case)
        if cases:
            joint[open_rows] *= diagram.probabilities(np.array(cases))[:, 0]
        return [min(float(chance) / total, 1.0) if total else 0.0 for chance in joint]

    def _explains_all(self, members: Collection[int]) -> bool:
        """Whether all that is known is certain once these have failed. That spares a pass."""
        if not self.model.monotone:
            return False
        if not self.constraints:
            return True
        if any(repaired or not faulty for _, faulty, repaired in self.conditions):
            return False
        failing = self.model.failing(self.model.names(members))
        return all(condition.gate in failing for condition in self.conditions)

    def sample(self, count: int, random: "np.random.Generator") -> Bools:
        """Draw states that the events may be in now, given what is known."""
        diagram, p = self._known
        return self._after_repairs(diagram.sample(p, count, random))

    def cases(self, *, exact_up_to: int, draws: int) -> Cases:
        """Every state if few enough events are unseen, else a seeded sample."""
        if len(self.unseen) <= exact_up_to:
            return self.every_state(self.unseen)
        return tallied(self.sample(draws, np.random.default_rng(0)))

    def every_state(self, varying: Sequence[int]) -> Cases:
        """Every state that these events may be in now, with its probability.

        Any other unseen events are taken to work. They must be independent of these, given what is
        known.
        """
        model, p = self.model, self.p
        states = np.tile(p == 1, (1 << len(varying), 1))
        weights = np.ones(len(states))
        for bit, event in enumerate(varying):
            states[:, event] = np.arange(len(states)) >> bit & 1
            weights *= np.where(states[:, event], p[event], 1 - p[event])
        possible = np.ones(len(states), dtype=bool)
        top, *others = self.conditions
        names = set(model.names(varying))
        bearing = (c for c in others if names & model.events_under(c.gate) - c.repaired)
        for gate, faulty, repaired in (top, *bearing):
            then = states.copy()
            then[:, model.indices(repaired)] = False
            possible &= model.holds(gate, then) == faulty
        weights = np.maximum(weights[possible], np.finfo(float).tiny)
        return Cases(self._after_repairs(states[possible]), weights / weights.sum())

    @property
    def unseen(self) -> list[int]:
        seen = self.evidence.event_results
        return self.model.indices(event for event in self.model.events if event not in seen)

    def _after_repairs(self, states: Bools) -> Bools:
        states[:, self.model.indices(self.evidence.repaired)] = False
        return states


def tallied(draws: Bools) -> Cases:
    """Equal draws as one case."""
    packed = np.ascontiguousarray(np.packbits(draws, axis=1))
    rows = packed.view(f"V{packed.shape[1]}").ravel() if packed.size else np.zeros(len(draws))
    _, first, counts = np.unique(rows, return_index=True, return_counts=True)
    return Cases(draws[first], counts / len(draws), len(draws))


def first_proof(
    faults: Sequence[str], proves: Callable[[Collection[str]], bool], rank: Callable[[str], Any]
) -> frozenset[str] | None:
    """The earliest faults that prove the top, less those not needed. The lowest ranks go first."""
    if not proves(faults):
        return None
    first = next(faults[:n] for n in range(len(faults) + 1) if proves(faults[:n]))
    members = set(first)
    for event in sorted(first, key=rank):
        if proves(members - {event}):
            members.remove(event)
    return frozenset(members)


def _by_gate(conditions: Conditions) -> Conditions:
    """The same results in any order share one diagram."""
    return tuple(sorted(conditions, key=lambda c: (c.gate, len(c.repaired))))
