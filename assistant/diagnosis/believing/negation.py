"""What follows from the evidence where a fault causes the top only while something is absent.

That is on trees with `not` or `xor` gates. docs/reference/negation.md gives the rules.
"""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from assistant.diagnosis.advice import ConditionalSet, CutSet
from assistant.diagnosis.believing.evidence import Evidence
from assistant.diagnosis.believing.knowledge import Chances, Knowledge, first_proof
from assistant.engine.compiled import Conditions, Fixed
from assistant.engine.cut_sets.family import Family
from assistant.engine.logic.polarity import polarity_of
from assistant.engine.nodes import Floats, Ints, Nodes
from assistant.engine.satisfy import Residual
from assistant.engine.surviving_sets import likeliest_survivors, making_true, surviving_sets
from assistant.model.tree import Tree
from assistant.support.caching import cached_property

# Gates read in thinning out conditions: at every step, and once for a cause.
_STEP_WORK, _CAUSE_WORK = 3000, 100_000
# To find a set's conditions, each event is tried along with it. A huge tree lists fewer sets.
_STATES_TRIED = 25_000


class ConditionalKnowledge(Knowledge):
    """All of it is about the last time that the equipment was seen to fail."""

    def __init__(self, evidence: Evidence) -> None:
        super().__init__(evidence)
        self.polarity = polarity_of(self.tree)

    @cached_property
    def _facts(self) -> dict[str, bool]:
        return _gate_facts(self.evidence, self.evidence.repaired_at_last_failure)

    def _absent_after(self, repaired: frozenset[str]) -> list[str]:
        """A gate with negation beneath it is left out: its being OK may be the work of a fault."""
        facts, plain = _gate_facts(self.evidence, repaired), self.polarity.plain
        inferred = (name for name, state in facts.items() if not state and name in plain)
        seen = (event for event, faulty in self.evidence.event_results.items() if not faulty)
        return list(dict.fromkeys((*seen, *sorted(repaired), *inferred)))

    @cached_property
    def absent(self) -> list[str]:
        """The events and gates that are known not to hold."""
        return self._absent_after(self.evidence.repaired_at_last_failure)

    @cached_property
    def _residual(self) -> Residual:
        return _logic_given(self.tree, self.found, self.absent)

    @cached_property
    def cause(self) -> frozenset[str] | None:
        """Faults seen that prove the top, given what is absent. It is empty if that alone does."""
        if not self._residual.is_certain:
            return None
        return _first_cause(self.tree, self.found, self.absent)

    def first_cause_among(self, faults: Sequence[str]) -> frozenset[str] | None:
        """As things were when work began."""
        return _first_cause(self.tree, faults, self._absent_after(frozenset()))

    @cached_property
    def cause_conditions(self) -> tuple[str, ...]:
        """The events and gates that must be absent for the cause to be one, and are."""
        if self.cause is None:
            return ()
        # One gate says more briefly what the events under it say, so they are let go first.
        candidates = [name for name in reversed(self.absent) if name in self.polarity.negated]
        candidates.sort(key=self.tree.gates.__contains__)
        kept = set(_needed(self.tree, self.cause, (), candidates, _CAUSE_WORK))
        return tuple(name for name in self.tree.checks if name in kept)

    @cached_property
    def configuration(self) -> list[str]:
        """The events found present that the tree negates, and that are no part of the cause."""
        evidence, negated = self.evidence, self.polarity.negated
        present = (e for e in self.found if e in negated and e not in evidence.repaired)
        return [event for event in present if event not in (self.cause or ())]

    @cached_property
    def blameless(self) -> frozenset[str]:
        """The events that can be no cause, even if work on them ends the failure."""
        only_negated = self.polarity.negated - self.polarity.positive
        return only_negated.union(self._absent_after(frozenset()))

    def _after_repairing(self, events: Collection[str]) -> Residual:
        """The logic as it would stand if these were repaired, besides those that have been."""
        repaired = self.evidence.repaired.union(events)
        states = _gate_facts(self.evidence, repaired) | dict(self.evidence.event_results)
        return Residual(self.tree, states | dict.fromkeys(repaired, False))

    def still_fails_after(self, repaired: Collection[str]) -> bool:
        return self._after_repairing(repaired).holds_in([()])[0]

    def implied_by(self, faults: Collection[str]) -> set[str]:
        return {*faults, *self._after_repairing(()).settled(True)}

    @cached_property
    def explicable(self) -> bool:
        """Whether some state that agrees with the results has the top hold."""
        return self._can_hold((self.evidence.last_failure, *self.evidence.gate_results))

    @property
    def is_blocked(self) -> bool:
        return not (len(self.undecided(self.avoided)) or self.to_rule_out(self.avoided))

    def _can_hold(self, conditions: Conditions) -> bool:
        sound = dict.fromkeys(self.beside_the_point, False)
        return self.model.consistent(
            conditions, frozenset({**sound, **self.evidence.event_results}.items())
        )

    @cached_property
    def constraints(self) -> Conditions:
        """A repair can bring the top on, so an earlier failure tells something that the last does
        not. It is left out if the faults seen prove it, or if the tree cannot explain it.
        """
        evidence, kept = self.evidence, self.evidence.gate_results
        for failure in reversed(evidence.earlier_failures):
            then = {**evidence.event_results, **dict.fromkeys(failure.repaired, False)}
            is_proven = Residual(self.tree, then).is_certain
            if not is_proven and self._can_hold((evidence.last_failure, failure, *kept)):
                kept = (failure, *kept)
        return kept

    @property
    def chances_now(self) -> Floats:
        """Each event's chance of being present, taking every result and repair as sound."""
        chances = self._posterior[1].copy()
        chances[self.model.indices(self.evidence.repaired)] = 0
        return chances

    @cached_property
    def _against(self) -> Fixed:
        """What is known that may end a cut set, other than the absence of a member."""
        states = self._facts | dict.fromkeys(self.found, True)
        return frozenset(
            (name, state)
            for name, state in states.items()
            if (name in self.polarity.negated if state else name in self.tree.gates)
            and not _says_it_all(self.tree, name, state)
        )

    @property
    def lists_every_set(self) -> bool:
        """False where only some of the tree's cut sets could be tried against the results."""
        return surviving_sets(self.model, self._against) is not None

    @cached_property
    def live(self) -> Family:
        """On a very large tree these are only some, so that there being none proves nothing."""
        model = self.model
        excluded = model.indices(model.index.keys() & {*self.absent, *self.beside_the_point})
        if not self.explicable:
            return Family(Nodes.from_rows([], [0]), np.arange(len(model.events)))
        if (sets := surviving_sets(model, self._against)) is not None:
            return sets.without(excluded)
        return likeliest_survivors(model, model.cut_sets.without(excluded), self._against, self.p)

    def _narrowed_by_gate(self, in_focus: Family, given: tuple[str, ...]) -> Family:
        return making_true(self.model, in_focus, given[-1])

    @cached_property
    def narrowing(self) -> list[str]:
        """A gate counts while no repair has touched it, and if it takes a fault to make it true."""
        faults, index = self.evidence.found_faulty, self.model.index
        gates = {fault for fault in faults if fault not in index and self._facts.get(fault)}
        gates -= self.model.failing(()) if gates else set()
        return [fault for fault in faults if fault in index or fault in gates]

    def undecided(self, avoid: Collection[str]) -> Ints:
        """The events that can be checked and may still bear on the top."""
        events = np.array(self._residual.events, dtype=np.intp)
        return np.intersect1d(events, self.available({*avoid, *self.beside_the_point}))

    @property
    def under_suspicion(self) -> set[str]:
        if not self.explicable:
            return set()
        names = set(self.model.names(self._residual.events))
        ruled_out = self._after_repairing(()).settled(False)
        for name in self.tree.under_top:
            if name not in ruled_out and not names.isdisjoint(self.tree.inputs.get(name, ())):
                names.add(name)
        return names

    @cached_property
    def awaits_conditions(self) -> bool:
        """Whether the faults found would cause the top, so long as nothing else is there."""
        if self.cause is not None or not self.explicable or not self._residual.holds_in([()])[0]:
            return False
        known = dict.fromkeys(self.found, True) | dict.fromkeys(self.absent, False)
        return Residual(self.tree, known | dict(self._against)).holds_in([()])[0]

    def to_rule_out(self, avoid: Collection[str]) -> list[str]:
        """Checks that would confirm those faults as the cause by being OK; or none, if there is
        no such list. The likeliest for its time to speak against them comes first.
        """
        if not self.awaits_conditions:
            return []
        events = self.model.names(self.available(avoid))
        shows = {e: e for e in events if e in self.polarity.negated and not self._facts.get(e)}
        shows |= self._tests_of_absence(avoid)
        hours = {name: self.hours(check) for name, check in shows.items()}
        enough = sorted(self._residual.to_rule_out(hours) or (), key=lambda name: -hours[name])
        kept = _needed(self.tree, self.found, self.absent, enough, _STEP_WORK)
        unchecked = frozenset(events)

        def promise(name: str) -> float:
            under = self.model.indices(self.model.events_under(name) & unchecked)
            return float(self.p[sorted(under)].sum()) / hours[name]

        return [shows[name] for name in sorted(kept, key=promise, reverse=True)]

    def _tests_of_absence(self, avoid: Collection[str]) -> dict[str, str]:
        """For a gate with no negation beneath it, the test of it or of a `not` right over it."""
        tree, tests = self.tree, {}
        for test in sorted(tree.measurable_gates, key=self.hours, reverse=True):
            gate = tree.inputs[test][0] if tree.gates[test].type == "not" else test
            is_open = test not in avoid and self.evidence.result(test) is None
            is_open = is_open and gate in tree.gates and gate not in self._facts
            if is_open and gate in self.polarity.plain:
                tests[gate] = test
        return tests

    @cached_property
    def awaited_cause(self) -> ConditionalSet | None:
        """Faults found that are the cause if their conditions, not yet checked, are met."""
        if not self.awaits_conditions:
            return None
        conditions = self._awaited_events
        cause = _first_cause(self.tree, self.found, {*self.absent, *conditions})
        if cause is None or not conditions:
            return None
        chance = self._chances_with([()], [conditions])[0]
        return ConditionalSet(
            self.model.names(sorted(self.model.indices(cause))), chance, conditions
        )

    @cached_property
    def _awaited_events(self) -> tuple[str, ...]:
        return tuple(self.to_rule_out(self.tree.measurable_gates))

    def conditions_of(self, sets: Sequence[Collection[int]]) -> list[tuple[str, ...]]:
        """For each set, the unseen events that would each keep it from causing the top."""
        negated = [
            e for e in self._residual.events if self.model.events[e] in self.polarity.negated
        ]
        states = [(*members, event) for members in sets for event in negated]
        held = iter(self._residual.holds_in(states))
        return [
            self.model.names([e for e in negated if not next(held) and e not in members])
            for members in sets
        ]

    def cut_sets(
        self, sets: Family, limit: int, *, whole: bool = False, chances: Chances | None = None
    ) -> list[CutSet]:
        most = 1 + _STATES_TRIED // max(len(self._residual.events), 1)
        likeliest = sets.likeliest(self.p, min(limit, most))
        conditions = [
            unless if (self.p[list(members)] < 1).any() else self._awaited_events
            for members, unless in zip(likeliest, self.conditions_of(likeliest), strict=True)
        ]
        shown = self._shown(likeliest, whole=whole)
        weighed = map(ConditionalSet, shown, self._chances_with(likeliest, conditions), conditions)
        return sorted(dict.fromkeys(weighed), key=lambda each: -float(f"{each.probability:.9g}"))


def _gate_facts(evidence: Evidence, repaired: frozenset[str]) -> dict[str, bool]:
    """The states that follow for the time when just these events had been repaired.

    A gate comes before what lies beneath it. The top takes no part: it is what is to be explained.
    """
    model = evidence.model
    plain = polarity_of(model.tree).plain
    facts = {}
    for gate, faulty, then in evidence.gate_results:
        for name, state in _following(model.tree, gate, faulty) if gate != model.tree.top else ():
            changed = (then ^ repaired) & model.events_under(name) if then != repaired else ()
            # Repairs cannot bring back a gate that has no negation beneath it.
            if not changed or (not state and name in plain and repaired.issuperset(changed)):
                facts[name] = state
    return facts


def _says_it_all(tree: Tree, name: str, state: bool) -> bool:
    """Whether a node's state is the same thing as one state of each of its inputs."""
    gate = tree.gates.get(name)
    if gate is None or gate.type == "xor":
        return False
    return gate.type == "not" or gate.threshold == (len(gate.inputs) if state else 1)


def _following(tree: Tree, gate: str, faulty: bool) -> Iterator[tuple[str, bool]]:
    pending, met = [(gate, faulty)], {gate}
    while pending:
        name, state = pending.pop()
        if name in tree.checks:  # House events are not.
            yield name, state
        if _says_it_all(tree, name, state):
            inner = state != (tree.gates[name].type == "not")
            pending += ((child, inner) for child in tree.inputs[name] if child not in met)
            met.update(tree.inputs[name])


def _logic_given(tree: Tree, present: Collection[str], absent: Collection[str]) -> Residual:
    return Residual(tree, dict.fromkeys(absent, False) | dict.fromkeys(present, True))


def _first_cause(
    tree: Tree, faults: Sequence[str], absent: Collection[str]
) -> frozenset[str] | None:
    """The earliest of the faults that prove the top. One left out may be in either state."""

    def proves(present: Collection[str]) -> bool:
        return _logic_given(tree, present, absent).is_certain

    # What is negated somewhere may be mere configuration, so it is the first to be let go.
    negated = polarity_of(tree).negated
    return first_proof(faults, proves, lambda e: (e not in negated, tree.probability(e), e))


def _needed(
    tree: Tree,
    present: Collection[str],
    absent: Collection[str],
    candidates: Sequence[str],
    work: int,
) -> list[str]:
    """The candidates whose absence the proof cannot do without. The first are let go first.

    `work` counts gates read. When it runs out the rest are kept, so the proof always stands.
    """
    kept, pending = dict.fromkeys(candidates), [list(candidates)] if candidates else []
    for _ in range(work // len(tree.under_top)):
        if not pending:
            break
        group = pending.pop()
        if _logic_given(tree, present, {*absent, *kept}.difference(group)).is_certain:
            for name in group:
                del kept[name]
        elif half := len(group) // 2:
            pending += group[half:], group[:half]
    return list(kept)
