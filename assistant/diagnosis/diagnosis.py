"""A tree plus evidence: the value that sessions, undo, replay and simulation all share."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from assistant.diagnosis import strategies
from assistant.diagnosis.evidence import Evidence
from assistant.diagnosis.findings import Finding
from assistant.diagnosis.knowledge import CutSet, Knowledge
from assistant.diagnosis.next_step import NextStep, second_look, to_finish
from assistant.diagnosis.overruling import overruling
from assistant.diagnosis.strategies import importance
from assistant.diagnosis.strategies.planning.planner import Plan, plan_for
from assistant.engine.compiled import compiled
from assistant.errors import NotFoundError, RefusedError, one_of
from assistant.model.tree import Tree
from assistant.vocabulary import FASTEST_FIX, RESULTS

if TYPE_CHECKING:  # A session in which nothing goes wrong needs none of these.
    from assistant.diagnosis.fallible.belief import Belief
    from assistant.diagnosis.fallible.doubts import Doubt
    from assistant.diagnosis.strategies.fixing.options import JobPlan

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
        self._strategy = strategies.checked(strategy or strategies.default_for(tree))
        self._knowledge = Knowledge(Evidence(compiled(tree)))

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

    def record(
        self, check: str, result: str, *, known: bool = False, again: bool = False
    ) -> "Diagnosis":
        """Add that an event, a gate or a test is `ok` or `faulty`, or `skip` it for now.

        A result that is taken `again` is never a contradiction: the latest word stands.
        """
        self.tree.require_check(check)
        kind = one_of("result", result, RESULTS)
        if check == self.tree.top and check in self.tree.gates and kind == "ok":
            raise RefusedError(
                f"{check} is the failure being traced, so it cannot be OK. If the equipment works "
                "now, verify the repair, or close the session as no fault found."
            )
        if check in self.tree.uncheckable and not known:
            said = f"{check} cannot be checked: it can only be inferred, or swapped."
            raise RefusedError(
                f"{said} If its state is known some other way, add --known.",
                plain=f"{said} If its state is known some other way, mark it as known.",
            )
        finding = Finding(kind, check, known)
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

    def repair(self, event: str) -> "Diagnosis":
        """Add that an event or a unit has been repaired."""
        self._require_repairable(event)
        return self._plus(Finding("repair", event))

    def put_off(self, repair: str) -> "Diagnosis":
        """Leave the repair of an event or a unit as a last resort."""
        self._require_repairable(repair)
        return self._plus(Finding("put-off", repair))

    def _require_repairable(self, name: str) -> None:
        if name in self.tree.contents:
            return
        if not any(name in ids for ids in (self.tree.events, self.tree.checks, self.tree.gates)):
            raise NotFoundError("event or unit", name, self.tree.contents)
        self.tree.require_check(name)
        if name in self.tree.gates:
            raise RefusedError(f"{name} is a gate. Name the event under it that was repaired.")
        raise RefusedError(f"{name} is a test. Name the event or the unit that was repaired.")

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
        other._strategy = self._strategy
        other._knowledge = Knowledge(evidence)
        return other

    @property
    def cause(self) -> frozenset[str] | None:
        """A minimal cut set whose members were all seen faulty; None until there is one."""
        return self.knowledge.cause

    @cached_property
    def plans_job(self) -> bool:
        """Under fastest-fix; and under any strategy while no check is left that could be made."""
        if self.strategy == FASTEST_FIX:
            return True
        knowledge = self.knowledge
        if not knowledge.barred or self.evidence.untested_repair or self.cause is not None:
            return False
        can_check = knowledge.suspects[knowledge.available(knowledge.barred)].any()
        return bool(knowledge.live) and not can_check

    @property
    def times_repairs(self) -> bool:
        """Whether the times of repairs and of the functional test are worth showing."""
        return self.strategy == FASTEST_FIX or self.tree.plans_repairs

    @cached_property
    def belief(self) -> "Belief":
        from assistant.diagnosis.fallible.beliefs import as_stated

        return as_stated(self.evidence)

    @cached_property
    def _probabilities(self) -> dict[str, float]:
        from assistant.diagnosis.fallible.beliefs import best_belief

        chances = best_belief(self.evidence).now.tolist()
        return dict(zip(self.knowledge.model.events, chances, strict=True))

    @property
    def probabilities(self) -> dict[str, float]:
        """Each event's chance of being faulty now."""
        return dict(self._probabilities)

    @property
    def status(self) -> Status:
        knowledge, evidence = self.knowledge, self.evidence
        if evidence.wanted:
            return "checking"
        if evidence.untested_repair:
            return "verifying"
        if self.cause is not None:
            return "cause_found"
        if self.plans_job:
            return "checking" if self.belief.possible else "no_fault_found"
        if not knowledge.live:
            return "no_fault_found"
        if evidence.skipped and not knowledge.suspects[knowledge.available(self._avoided)].any():
            return "blocked"
        return "checking"

    @property
    def _avoided(self) -> frozenset[str]:
        return self.knowledge.barred.union(self.evidence.skipped)

    @property
    def searching(self) -> bool:
        return self.status in ("checking", "blocked")

    @cached_property
    def steps(self) -> tuple[NextStep, ...]:
        """The steps worth taking, best first."""
        wanted = [second_look(self.tree, self.evidence.wanted)] if self.evidence.wanted else []
        if self.job_plan:
            others = [option.step for option in self.job_plan.options]
        elif self.evidence.untested_repair or self.cause is not None:
            others = to_finish(self.knowledge)
        else:
            others = [] if self.plans_job else [NextStep("check", c) for c in self._by_strategy()]
        return tuple(dict.fromkeys((*wanted, *others)))

    def _by_strategy(self) -> list[str]:
        """Skipped checks return when no other is left."""
        knowledge = self.knowledge
        if not knowledge.live:
            return []
        if knowledge.suspects[knowledge.available(self._avoided)].any():
            return strategies.strategy_named(self.strategy)(knowledge, self._avoided)
        checks = importance.order(knowledge, knowledge.barred)
        return sorted(checks, key=self.evidence.skipped.count)

    @property
    def next_step(self) -> NextStep | None:
        return self.steps[0] if self.steps else None

    @cached_property
    def checks(self) -> tuple[str, ...]:
        """The checks worth making, best first."""
        return tuple(step.target for step in self.steps if step.kind == "check")

    @property
    def next_check(self) -> str | None:
        """None if the next step is not a check."""
        step = self.next_step
        return step.target if step and step.kind == "check" else None

    @property
    def plan(self) -> Plan | None:
        """What looking ahead to a cause advises, whichever of the checking strategies is in use."""
        if self.plans_job or self.evidence.wanted or self.status != "checking":
            return None
        return plan_for(self.evidence, self._avoided)

    @cached_property
    def job_plan(self) -> "JobPlan | None":
        if not (self.plans_job and self.belief.possible):
            return None
        from assistant.diagnosis.strategies.fixing.planner import job_plan

        return job_plan(self.evidence, refine=self.strategy == FASTEST_FIX)

    @cached_property
    def doubts(self) -> "list[Doubt]":
        """Empty unless all is ruled out, findings disagree, or a repair did not help."""
        evidence = self.evidence
        if evidence.untested_repair or self.cause is not None:
            return []
        if self.knowledge.live and not (evidence.cleared or evidence.aside or evidence.unexplained):
            return []
        from assistant.diagnosis.fallible.doubts import doubts_of

        return doubts_of(self.knowledge)

    def doubts_given(self, check: str, result: str) -> "list[Doubt]":
        """The earlier findings to doubt, if a result that was refused is right."""
        from assistant.diagnosis.fallible.doubts import doubts_of

        finding = Finding(one_of("result", result, RESULTS), check)
        doubts = doubts_of(Knowledge(self.evidence.plus(finding, aside=True)))
        return [doubt for doubt in doubts if doubt.check != check]

    @property
    def ranking(self) -> list[Candidate]:
        return [self.candidate(check) for check in self.checks]

    def candidate(self, check: str) -> Candidate:
        """The figures for any check, recommended or not."""
        chance = self.chance(NextStep("check", check))
        return Candidate(check, self.importance(check), chance, self.knowledge.hours(check))

    def chance(self, step: NextStep) -> float:
        """That a check finds a fault, that a repair meets one, or that the equipment works."""
        name, model = step.target, self.knowledge.model
        is_plain = step.kind == "check" and name not in self.tree.detections
        if is_plain and not self.takes_again(name):
            return self.knowledge.probability(name)
        if name in model.index and step.kind != "verify":
            return self._probabilities[name]
        if self.job_plan and (option := self.job_plan.option(step)):
            return option.chance
        from assistant.diagnosis.strategies.fixing.planner import sampled_chance

        return sampled_chance(self.evidence, step)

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

    def is_suspicion(self, repair: str) -> bool:
        """Whether nothing that this repair would put right has been found faulty."""
        return set(self.to_repair).isdisjoint(self.tree.contents[repair])
