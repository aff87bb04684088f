"""A tree plus evidence: the value that sessions, undo, replay and simulation all share."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from assistant.diagnosis import strategies
from assistant.diagnosis.evidence import Evidence, Finding
from assistant.diagnosis.knowledge import CutSet, Knowledge
from assistant.diagnosis.strategies import importance
from assistant.diagnosis.strategies.planning.planner import Plan, plan_for
from assistant.engine.compiled import compiled
from assistant.errors import RefusedError, one_of
from assistant.model.tree import Tree
from assistant.vocabulary import RESULTS

Status = Literal["checking", "cause_found", "verifying", "no_fault_found", "blocked"]

CUT_SETS_SHOWN = 50


@dataclass(frozen=True)
class Candidate:
    """A check worth making: its importance, its chance of finding a fault, and its time."""

    check: str
    importance: float
    probability: float
    check_hours: float


class ContradictionError(RefusedError):
    """A result cannot be true along with earlier findings; `positions` says which those are."""

    def __init__(self, finding: Finding, earlier: Sequence[Finding], positions: list[int]) -> None:
        against = ", ".join(f"{earlier[i].check} {earlier[i].kind}" for i in positions)
        super().__init__(f"{finding.check} {finding.kind} contradicts {against or 'the tree'}.")
        self.positions = positions


class Diagnosis:
    """Immutable: `record`, `repair` and `still_failing` return the next state."""

    def __init__(self, tree: Tree, strategy: str | None = None) -> None:
        if tree.negating_gates:
            gate = tree.negating_gates[0]
            raise RefusedError(
                f"'{tree.name}' cannot guide a session: '{gate}' is a {tree.gates[gate].type} "
                "gate. "
                "With negation a working part can be a cause, so seeing faults never confirms one. "
                "`nextcheck analyze` still works on this tree."
            )
        self._strategy = strategy or tree.strategy or strategies.DEFAULT
        self._order = strategies.strategy_named(self._strategy)
        self._knowledge = Knowledge(Evidence(compiled(tree)))

    def __repr__(self) -> str:
        return f"<Diagnosis of {self.tree.name!r} after {len(self.evidence.findings)} findings>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Diagnosis) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    @property
    def _identity(self) -> tuple[str, str, tuple[Finding, ...]]:
        return self.tree.content_hash, self.strategy, self.evidence.findings

    @property
    def tree(self) -> Tree:
        return self._knowledge.tree

    @property
    def strategy(self) -> str:
        return self._strategy

    @property
    def knowledge(self) -> Knowledge:
        return self._knowledge

    @property
    def evidence(self) -> Evidence:
        return self._knowledge.evidence

    def record(self, check: str, result: str, *, known: bool = False) -> "Diagnosis":
        """Add that an event or a gate is `ok` or `faulty`, or `skip` it for now."""
        self.tree.require_check(check)
        kind = one_of("result", result, RESULTS)
        if check == self.tree.top and check in self.tree.gates and kind == "ok":
            raise RefusedError(
                f"{check} is the failure being traced, so it cannot be OK. If the equipment works "
                "now, verify the repair, or close the session as no fault found."
            )
        finding = Finding(kind, check, known)
        if not self.evidence.admits(finding):
            positions = self.evidence.conflicts(finding)
            raise ContradictionError(finding, self.evidence.findings, positions)
        return self._plus(finding)

    def supposing(self, check: str, result: str) -> "Diagnosis | None":
        """The state after a result, or None if the result would be a contradiction."""
        try:
            return self.record(check, result)
        except ContradictionError:
            return None

    def repair(self, event: str) -> "Diagnosis":
        """Add that an event has been put right. From here on it counts as working."""
        self.tree.require_check(event)
        if event in self.tree.gates:
            raise RefusedError(f"{event} is a gate. Name the event under it that was repaired.")
        return self._plus(Finding("repair", event))

    def still_failing(self) -> "Diagnosis":
        """Add that the equipment fails even after the repairs so far."""
        return self._plus(Finding("still-failing"))

    def with_strategy(self, strategy: str) -> "Diagnosis":
        if strategy == self.strategy:
            return self
        other = Diagnosis(self.tree, strategy)
        other._knowledge = self._knowledge
        return other

    def afresh(self) -> "Diagnosis":
        """An equal diagnosis that has worked nothing out yet."""
        return self._given(self.evidence)

    def _plus(self, finding: Finding) -> "Diagnosis":
        return self._given(self.evidence.plus(finding))

    def _given(self, evidence: Evidence) -> "Diagnosis":
        other = object.__new__(Diagnosis)  # The tree and the strategy have been checked already.
        other._strategy, other._order = self._strategy, self._order
        other._knowledge = Knowledge(evidence)
        return other

    @property
    def cause(self) -> frozenset[str] | None:
        """A minimal cut set whose members were all seen faulty; None until there is one."""
        return self.knowledge.cause

    @property
    def status(self) -> Status:
        knowledge = self.knowledge
        if self.evidence.untested_repair:
            return "verifying"
        if self.cause is not None:
            return "cause_found"
        if not knowledge.live:
            return "no_fault_found"
        skipped = self.evidence.skipped
        if skipped and not knowledge.suspects[knowledge.available(skipped)].any():
            return "blocked"
        return "checking"

    @property
    def searching(self) -> bool:
        return self.status in ("checking", "blocked")

    @cached_property
    def checks(self) -> tuple[str, ...]:
        """The checks worth making, best first. Skipped ones return when no other is left."""
        skipped = self.evidence.skipped
        match self.status:
            case "checking":
                return tuple(self._order(self.knowledge, skipped))
            case "blocked":
                return tuple(sorted(importance.order(self.knowledge, ()), key=skipped.count))
            case _:
                return ()

    @property
    def next_check(self) -> str | None:
        return self.checks[0] if self.checks else None

    @property
    def plan(self) -> Plan | None:
        """What looking ahead advises, whichever strategy is in use."""
        skipped = frozenset(self.evidence.skipped)
        return plan_for(self.evidence, skipped) if self.status == "checking" else None

    @property
    def ranking(self) -> list[Candidate]:
        return [self.candidate(check) for check in self.checks]

    def candidate(self, check: str) -> Candidate:
        """The figures for any check, recommended or not."""
        knowledge = self.knowledge
        return Candidate(
            check, self.importance(check), knowledge.probability(check), knowledge.hours(check)
        )

    def importance(self, check: str) -> float:
        """An event's troubleshooting importance. A gate has none."""
        event = self.knowledge.model.index.get(check)
        return 0.0 if event is None else self._importances[event]

    @cached_property
    def _importances(self) -> list[float]:
        """Each event's importance at the deepest level whose sets hold it."""
        scores = [0.0] * len(self.knowledge.p)
        for level in self.knowledge.levels:
            here = importance.importance(self.knowledge, level.sets).tolist()
            scores = [new or old for new, old in zip(here, scores, strict=True)]
        return scores

    @property
    def level(self) -> int:
        return len(self.knowledge.levels)

    @property
    def given(self) -> tuple[str, ...]:
        """The faults that narrowed the focus."""
        return self.knowledge.levels[-1].given

    @cached_property
    def in_focus(self) -> tuple[str, ...]:
        """The unchecked events of the sets in focus."""
        unchecked = self.knowledge.available(())
        members = self.knowledge.levels[-1].sets.members()
        return self.knowledge.model.names(unchecked[members[unchecked]])

    @cached_property
    def cut_sets(self) -> tuple[CutSet, ...]:
        """The likeliest cut sets in focus, less the faults found."""
        focus = self.knowledge.levels[-1].sets
        return tuple(self.knowledge.cut_sets(focus, CUT_SETS_SHOWN)) if self.searching else ()

    @property
    def cut_set_count(self) -> int:
        return self.knowledge.levels[-1].sets.count if self.searching else 0

    @property
    def likely_cause(self) -> CutSet | None:
        """Unconfirmed: the one set left in focus, or the likeliest set when blocked."""
        blocked = self.status == "blocked"
        if not blocked and (self.level == 1 or self.cut_set_count != 1):
            return None
        knowledge = self.knowledge
        sets = knowledge.live if blocked else knowledge.levels[-1].sets
        return knowledge.cut_sets(sets, 1, whole=True)[0]

    @property
    def skipped_suspect(self) -> CutSet | None:
        """A set in focus that probably holds, but waits on a skipped check."""
        waiting = (s for s in self.cut_sets if set(s.events) & set(self.evidence.skipped))
        return next((cut_set for cut_set in waiting if cut_set.probability > 0.5), None)

    @property
    def unexplained_symptoms(self) -> list[str]:
        """Gates found faulty that the faults seen or repaired do not account for."""
        evidence = self.evidence
        explained = self.knowledge.model.failing({*self.to_repair, *evidence.repaired})
        return [g for g in evidence.faults if g not in explained and g != self.tree.top]

    @property
    def to_repair(self) -> list[str]:
        """Every event found faulty and not yet repaired, whether or not it is in the cause."""
        evidence = self.evidence
        return [e for e, faulty in evidence.seen.items() if faulty and e not in evidence.repaired]
