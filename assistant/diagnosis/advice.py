"""Where a job stands under a strategy, and what to do next."""

from typing import TYPE_CHECKING, Literal

from assistant.diagnosis import strategies
from assistant.diagnosis.believing.knowledge import Knowledge
from assistant.diagnosis.next_step import NextStep, second_look, to_finish
from assistant.diagnosis.strategies import importance
from assistant.diagnosis.strategies.lookahead.planner import Plan, plan_for
from assistant.support.caching import cached_property
from assistant.support.vocabulary import FASTEST_FIX

if TYPE_CHECKING:  # A session in which nothing goes wrong needs none of these.
    from assistant.diagnosis.strategies.fastest_fix.options import JobPlan
    from assistant.diagnosis.weighing.belief import Belief
    from assistant.diagnosis.weighing.doubts import Doubt

Status = Literal["checking", "cause_found", "verifying", "no_fault_found", "blocked"]
# With every cause tried, second looks go on while a mistake is twice as likely as a cause unlisted.
_UNLISTED_ENOUGH = 1 / 3


class Advice:
    """Only `steps` and the plans cost any planning; the status never does."""

    def __init__(self, knowledge: Knowledge, strategy: str) -> None:
        self.knowledge, self.strategy = knowledge, strategy
        self._evidence = knowledge.evidence

    @property
    def rule(self) -> str:
        return strategies.rule_for(self.knowledge.tree, self.strategy)

    @cached_property
    def plans_job(self) -> bool:
        """Under fastest-fix; and under any strategy while no check is left that could be made."""
        knowledge = self.knowledge
        if self.strategy == FASTEST_FIX:
            return True
        if not knowledge.barred or self._is_past_searching:
            return False
        return bool(knowledge.live) and not knowledge.has_suspects_besides(knowledge.barred)

    @property
    def _is_past_searching(self) -> bool:
        return self._evidence.untested_repair or self.knowledge.cause is not None

    @cached_property
    def belief(self) -> "Belief":
        """By the tree's own error rates."""
        from assistant.diagnosis.weighing.beliefs import as_stated

        return as_stated(self._evidence)

    @cached_property
    def probabilities(self) -> dict[str, float]:
        from assistant.diagnosis.weighing.beliefs import best_belief

        belief = best_belief(self._evidence)
        chances = dict(zip(belief.model.events, belief.now.tolist(), strict=True))
        return {event: chances.get(event, 0.0) for event in self.knowledge.model.events}

    @cached_property
    def unlisted(self) -> float:
        if not self.knowledge.tree.unlisted_shares:
            return 0.0
        from assistant.diagnosis.weighing.beliefs import best_belief

        belief = best_belief(self._evidence)
        return belief.unlisted if belief.possible else 0.0

    @property
    def weighs_findings(self) -> bool:
        """Whether chances come from the belief, and not from taking all that is known as sure."""
        return self.plans_job or bool(self.knowledge.tree.unlisted_shares)

    @cached_property
    def _has_work_to_plan(self) -> bool:
        if not self.belief.possible:
            return False
        if self.belief.unlisted < _UNLISTED_ENOUGH:
            return True
        suspects = self.knowledge.model.names(self.knowledge.suspects.nonzero()[0])
        return any(map(self.probabilities.__getitem__, suspects))

    @cached_property
    def status(self) -> Status:
        if self._evidence.wanted:
            return "checking"
        if self._is_past_searching:
            return "verifying" if self._evidence.untested_repair else "cause_found"
        return self._status_of_search()

    def _status_of_search(self) -> Status:
        knowledge, evidence = self.knowledge, self._evidence
        if not (self._has_work_to_plan if self.plans_job else knowledge.live):
            return "no_fault_found"
        if evidence.skipped and not self.plans_job:
            return "checking" if knowledge.has_suspects_besides(knowledge.avoided) else "blocked"
        return "checking"

    @cached_property
    def steps(self) -> tuple[NextStep, ...]:
        """The steps worth taking, best first."""
        if self.job_plan:
            from assistant.diagnosis.strategies.fastest_fix.agenda import agenda

            steps = agenda(self.job_plan, self.knowledge, self.probabilities)
        elif self._is_past_searching:
            steps = to_finish(self.knowledge)
        else:
            steps = [NextStep("check", check) for check in self._checks_in_order()]
        if wanted := self._evidence.wanted:
            return tuple(dict.fromkeys([second_look(self.knowledge.tree, wanted), *steps]))
        return tuple(steps)

    def _checks_in_order(self) -> list[str]:
        """Skipped checks return when no other is left."""
        knowledge, skipped = self.knowledge, self._evidence.skipped
        if self.plans_job or not knowledge.live:
            return []
        if skipped and not knowledge.has_suspects_besides(knowledge.avoided):
            return sorted(importance.order(knowledge, knowledge.barred), key=skipped.count)
        return strategies.strategy_named(self.strategy)(knowledge, knowledge.avoided)

    @property
    def plan(self) -> Plan | None:
        """What looking ahead to a cause advises, whichever of the checking strategies is in use."""
        if self.plans_job or self._evidence.wanted or self.status != "checking":
            return None
        return plan_for(self._evidence, self.knowledge.avoided)

    @cached_property
    def job_plan(self) -> "JobPlan | None":
        """None too where house events alone cause the top, since no repair can end that."""
        if not self.plans_job or self.knowledge.cause == frozenset() or not self._has_work_to_plan:
            return None
        from assistant.diagnosis.strategies.fastest_fix.planner import effort_for, job_plan

        effort = effort_for(self.knowledge.tree)
        return job_plan(self._evidence, effort, refine=self.strategy == FASTEST_FIX)

    @cached_property
    def doubts(self) -> "list[Doubt]":
        """Empty unless all is ruled out, findings disagree, or a repair did not help."""
        evidence = self._evidence
        if self._is_past_searching:
            return []
        has_gone_wrong = evidence.cleared or evidence.aside or evidence.unexplained
        if not has_gone_wrong and self._has_suspects and self.status != "no_fault_found":
            return []
        from assistant.diagnosis.weighing.doubts import doubts_of

        return doubts_of(self.knowledge)

    @property
    def _has_suspects(self) -> bool:
        return bool(self.knowledge.live)

    def chance(self, step: NextStep) -> float:
        """That a check finds a fault, that a repair meets one, or that the equipment works."""
        name, tree = step.target, self.knowledge.tree
        is_doubted = name == self._evidence.wanted
        if not is_doubted:
            if step.kind == "check" and not (self.weighs_findings or name in tree.detections):
                return self.knowledge.probability(name)
            if name in tree.events and step.kind != "verify":
                return self.probabilities[name]
            if self.job_plan and (option := self.job_plan.option(step)):
                return option.chance
        from assistant.diagnosis.strategies.fastest_fix.planner import chance_by
        from assistant.diagnosis.weighing.beliefs import best_belief, in_doubt

        return chance_by((in_doubt if is_doubted else best_belief)(self._evidence), step)
