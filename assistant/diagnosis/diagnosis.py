"""A tree plus evidence: the value that sessions, undo, replay and simulation all share."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from assistant.diagnosis import strategies
from assistant.diagnosis.advice import Advice, Status
from assistant.diagnosis.advising import advice_on
from assistant.diagnosis.believing.evidence import Evidence
from assistant.diagnosis.believing.knowledge import Knowledge
from assistant.diagnosis.believing.overruling import overruling
from assistant.diagnosis.findings import Finding
from assistant.diagnosis.next_step import NextStep
from assistant.diagnosis.refusals import (
    ContradictionError,
    require_possible_check,
    require_possible_top,
    require_repairable,
)
from assistant.diagnosis.sets import CutSet
from assistant.diagnosis.strategies import importance
from assistant.diagnosis.strategies.lookahead.planner import Plan
from assistant.engine.compiled import Coverage, compiled
from assistant.engine.cut_sets.family import Family
from assistant.model.tree import Tree
from assistant.support.caching import cached_property
from assistant.support.errors import one_of
from assistant.support.vocabulary import FASTEST_FIX, RESULTS

if TYPE_CHECKING:
    from assistant.diagnosis.strategies.fastest_fix.options import JobPlan
    from assistant.diagnosis.weighing.belief import Belief
    from assistant.diagnosis.weighing.doubts import Doubt

CUT_SETS_SHOWN = 50


@dataclass(frozen=True)
class Candidate:
    """A check worth making: its importance, its chance of finding a fault, and its time."""

    check: str
    importance: float
    probability: float
    check_hours: float


class Diagnosis:
    """Immutable: `record`, `repair` and `still_failing` return the next state."""

    def __init__(self, tree: Tree, strategy: str | None = None) -> None:
        require_possible_top(tree)
        strategy = strategies.checked(strategy or strategies.default_for(tree))
        self._advice = advice_on(Evidence(compiled(tree)), strategy)

    def __repr__(self) -> str:
        return f"<Diagnosis of {self.tree.name!r} after {len(self.evidence.findings)} findings>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Diagnosis) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    @property
    def _identity(self) -> tuple[str, str, tuple[Finding, ...], frozenset[int]]:
        return self.tree.content_hash, self.strategy, self.evidence.findings, self.evidence.aside

    @property
    def tree(self) -> Tree:
        return self._advice.knowledge.tree

    @property
    def strategy(self) -> str:
        return self._advice.strategy

    @property
    def rule(self) -> str:
        """The strategy; or `importance`, where that stands in for a planner."""
        return self._advice.rule

    @property
    def knowledge(self) -> Knowledge:
        return self._advice.knowledge

    @property
    def evidence(self) -> Evidence:
        return self._advice.knowledge.evidence

    def record(
        self, check: str, result: str, *, known: bool = False, again: bool = False
    ) -> "Diagnosis":
        """Add that an event, a gate or a test is `ok` or `faulty`, or `skip` it for now.

        A result that is taken `again` is never a contradiction: the latest word stands.
        """
        self.tree.require_check(check)
        finding = Finding(one_of("result", result, RESULTS), check, known)
        require_possible_check(self.tree, finding)
        if finding.is_result and (again or self.takes_again(check)):
            return self._given(overruling(self.evidence, finding))
        if not self.evidence.admits(finding):
            positions = self.evidence.conflicts(finding)
            raise ContradictionError(finding, self.evidence.findings, positions)
        return self._plus(finding)

    def takes_again(self, check: str) -> bool:
        """Whether a result on this check may repeat or overrule earlier findings."""
        evidence = self.evidence
        is_open = check in evidence.repaired or check == evidence.wanted
        return is_open or check in self.tree.detections or self.plans_job

    def supposing(self, check: str, result: str) -> "Diagnosis | None":
        """The state after a result, or None if the result would be a contradiction."""
        try:
            return self.record(check, result)
        except ContradictionError:
            return None

    def repair(self, event: str, *, new_part: bool = True) -> "Diagnosis":
        """Add that an event or a unit has been repaired."""
        require_repairable(self.tree, event)
        return self._plus(Finding("repair", event, new_part=new_part))

    def put_off(self, repair: str) -> "Diagnosis":
        """Leave the repair of an event or a unit as a last resort."""
        require_repairable(self.tree, repair)
        return self._plus(Finding("put-off", repair))

    def taken_up(self) -> "Diagnosis":
        """Add that the job goes on after a wait, so that a repair which was put off comes next."""
        return self._plus(Finding("take-up")) if self.evidence.put_off else self

    def looking_again(self, name: str) -> "Diagnosis":
        """Make a second look at a result or a new part the next step. Its result will stand."""
        return self._plus(Finding("look-again", name))

    def doubting(self, check: str, result: str) -> "Diagnosis":
        """Add a result that a person has since taken back. Only `doubts` takes it into account."""
        return self._plus(Finding(one_of("result", result, RESULTS), check, doubted=True))

    def still_failing(self) -> "Diagnosis":
        """Add that the equipment fails even after the repairs so far."""
        return self._plus(Finding("still-failing"))

    def with_strategy(self, strategy: str) -> "Diagnosis":
        if strategy == self.strategy:
            return self
        return self._advised(type(self._advice)(self.knowledge, strategies.checked(strategy)))

    def afresh(self) -> "Diagnosis":
        """An equal diagnosis that has worked nothing out yet."""
        return self._given(self.evidence)

    def _plus(self, finding: Finding) -> "Diagnosis":
        return self._given(self.evidence.plus(finding))

    def _given(self, evidence: Evidence) -> "Diagnosis":
        return self._advised(advice_on(evidence, self.strategy))

    @staticmethod
    def _advised(advice: Advice) -> "Diagnosis":
        other = object.__new__(Diagnosis)  # The tree has been checked already.
        other._advice = advice
        return other

    @property
    def cause(self) -> frozenset[str] | None:
        """A minimal cut set whose members were all seen faulty; None until there is one."""
        return self.knowledge.cause

    @property
    def conditions(self) -> tuple[str, ...]:
        """With negation, what the cause needs to be absent, and is."""
        return self.knowledge.cause_conditions

    @cached_property
    def coverage(self) -> Coverage | None:
        """None unless the search goes by only the likeliest cut sets of a very large tree."""
        if self.knowledge.model.coverage is None or self.cause is not None:
            return None
        from assistant.diagnosis.believing.coverage import coverage_now

        return coverage_now(self.knowledge)

    def _hedged(self, chance: float) -> float:
        """A chance within the likeliest cut sets, as a chance among all failures, at the least."""
        if self.coverage is None or self.coverage.share is None:
            return chance
        return chance * self.coverage.share

    @property
    def plans_job(self) -> bool:
        return self._advice.plans_job

    @property
    def times_repairs(self) -> bool:
        """Whether the times of repairs and of the functional test are worth showing."""
        return self.strategy == FASTEST_FIX or self.tree.plans_repairs

    @property
    def belief(self) -> "Belief":
        return self._advice.belief

    @property
    def probabilities(self) -> dict[str, float]:
        """Each event's chance of being faulty now."""
        return dict(self._advice.probabilities)

    @property
    def unlisted(self) -> float:
        """The chance now that the cause is not in the tree."""
        return self._advice.unlisted

    @property
    def status(self) -> Status:
        return self._advice.status

    @property
    def searching(self) -> bool:
        return self.status in ("checking", "blocked")

    @property
    def steps(self) -> tuple[NextStep, ...]:
        return self._advice.steps

    @property
    def next_step(self) -> NextStep | None:
        return self.steps[0] if self.steps else None

    @cached_property
    def checks(self) -> tuple[str, ...]:
        """The checks worth making, best first."""
        return tuple(step.target for step in self.steps if step.kind == "check")

    @property
    def advised_checks(self) -> tuple[str, ...]:
        """The ranking to keep with a result. There is none if the next step is not a check."""
        return self.checks if self.next_check else ()

    @property
    def next_check(self) -> str | None:
        """None if the next step is not a check."""
        step = self.next_step
        return step.target if step and step.kind == "check" else None

    @property
    def plan(self) -> Plan | None:
        return self._advice.plan

    @property
    def job_plan(self) -> "JobPlan | None":
        return self._advice.job_plan

    @property
    def doubts(self) -> "list[Doubt]":
        return self._advice.doubts

    def doubts_given(self, check: str, result: str) -> "list[Doubt]":
        """The earlier findings to doubt, if a result that was refused is right."""
        from assistant.diagnosis.weighing.doubts import doubts_of

        finding = Finding(one_of("result", result, RESULTS), check)
        doubts = doubts_of(self._given(self.evidence.plus(finding, aside=True)).knowledge)
        return [doubt for doubt in doubts if doubt.check != check]

    @property
    def ranking(self) -> list[Candidate]:
        return [self.candidate(check) for check in self.checks]

    def candidate(self, check: str) -> Candidate:
        """The figures for any check, recommended or not."""
        chance = self.chance(NextStep("check", check))
        return Candidate(check, self.importance(check), chance, self.knowledge.hours(check))

    def chance(self, step: NextStep) -> float:
        return self._hedged(self._advice.chance(step))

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
        if not self.cut_set_count:
            return ()
        return tuple(self._likeliest(self.knowledge.levels[-1].sets, CUT_SETS_SHOWN))

    def _likeliest(self, sets: Family, limit: int, *, whole: bool = False) -> list[CutSet]:
        is_weighed = self.knowledge.model.monotone and self._advice.weighs_findings
        chances = self.belief.hold_now if is_weighed and self.belief.possible else None
        found = self.knowledge.cut_sets(sets, limit, whole=whole, chances=chances)
        listed = 1.0 if chances else 1 - self.unlisted
        return [replace(s, probability=self._hedged(s.probability * listed)) for s in found]

    @property
    def cut_set_count(self) -> int:
        is_open = self.searching or (self.plans_job and self.cause is None)
        return self.knowledge.levels[-1].sets.count if is_open else 0

    @property
    def likely_cause(self) -> CutSet | None:
        """Unconfirmed: the one set left in focus, or the likeliest set when blocked."""
        if self.searching and (awaited := self.knowledge.awaited_cause):
            return awaited
        blocked = self.status == "blocked"
        if not blocked and (self.level == 1 or self.cut_set_count != 1):
            return None
        knowledge = self.knowledge
        sets = knowledge.live if blocked else knowledge.levels[-1].sets
        return next(iter(self._likeliest(sets, 1, whole=True)), None)

    @property
    def skipped_suspect(self) -> CutSet | None:
        """A set in focus that probably holds, but waits on a skipped check."""
        waiting = (s for s in self.cut_sets if set(s.events) & set(self.evidence.skipped))
        return next((cut_set for cut_set in waiting if cut_set.probability > 0.5), None)

    @property
    def unexplained_symptoms(self) -> list[str]:
        """Gates found faulty that the faults seen or repaired do not account for."""
        evidence = self.evidence
        model, present = self.knowledge.model, {*self.to_repair, *self.knowledge.configuration}
        explained = model.failing(present | evidence.repaired)
        if not model.monotone:  # The gate may have been seen after the repairs.
            explained |= model.failing(present)
        return [g for g in evidence.faults if g not in explained and g != self.tree.top]

    @property
    def to_repair(self) -> list[str]:
        """Every event found faulty and not yet repaired, whether or not it is in the cause.

        Configuration is left out: taking it away could bring the top on.
        """
        evidence = self.evidence
        done = evidence.repaired.union(self.knowledge.configuration)
        return [event for event, faulty in evidence.seen.items() if faulty and event not in done]

    def is_suspicion(self, repair: str) -> bool:
        """Whether nothing that this repair would put right has been found faulty."""
        found = {*self.to_repair, *self.knowledge.configuration}
        return found.isdisjoint(self.tree.contents[repair])
