"""Any strategy on a tree with negation: find faults, then rule out what would excuse them."""

from collections.abc import Collection
from dataclasses import dataclass

from assistant.diagnosis.advice import Advice
from assistant.diagnosis.assessment import Assessment
from assistant.diagnosis.believing.negation import ConditionalKnowledge
from assistant.diagnosis.next_step import NextStep, checks_of, remedies_for
from assistant.diagnosis.reasons import Because, ConditionOfCause, Reason, Shortfall
from assistant.diagnosis.strategies import Strategy, highest_first

# A condition that is this often unmet is configuration, and is asked before the faults it governs.
_OFTEN = 0.1
# Where the diagram gives no event a chance, their own probabilities still put them in order.
_TIE_BREAK = 1e-9


@dataclass
class ConditionalSearch:
    assessment: Assessment
    knowledge: ConditionalKnowledge
    # It puts the suspects in order. It stands in for the `chosen` one, if that is a planner.
    strategy: Strategy
    chosen: Strategy

    def checks(self) -> Advice | None:
        """None if there is none to make."""
        knowledge = self.knowledge
        advice = self._besides(knowledge.avoided)
        if not advice.steps:
            advice = self._besides(knowledge.barred).going_back(knowledge.evidence.skipped_checks)
        return advice._replace(shortfalls=self._shortfalls) if advice.steps else None

    def _besides(self, avoid: Collection[str]) -> Advice:
        knowledge = self.knowledge
        if conditions := knowledge.to_rule_out(avoid):
            return Advice(checks_of(conditions), lambda _: self._as_a_condition(conditions))
        undecided = knowledge.undecided(avoid)
        if not len(undecided):
            return Advice([])
        suspects = self.strategy.advise(self.assessment, avoid)

        def reason_for(step: NextStep) -> Reason:
            is_suspect = knowledge.suspects[knowledge.model.index[step.target]]
            return suspects.reason_for(step) if is_suspect else Because.DECIDES_WHICH_FAULTS_MATTER

        if checks := [step.target for step in suspects.steps]:
            return Advice(checks_of(self._with_conditions(checks, avoid)), reason_for)
        chances = knowledge.chances_now + _TIE_BREAK * knowledge.p
        ranked = highest_first(undecided, chances / knowledge.event_hours)
        return Advice(checks_of(knowledge.model.names(ranked)), reason_for)

    def _as_a_condition(self, conditions: list[str]) -> Reason:
        likely = self.assessment.likely_cause
        return ConditionOfCause(likely.events if likely else None, len(conditions) - 1)

    def _with_conditions(self, checks: list[str], avoid: Collection[str]) -> list[str]:
        """Add the conditions of the likeliest set that the first check is to test."""
        knowledge, index = self.knowledge, self.knowledge.model.index
        holding = (level.sets.containing(index[checks[0]]) for level in reversed(knowledge.levels))
        (conditions,) = knowledge.conditions_of(
            next(filter(None, holding)).likeliest(knowledge.p, 1)
        )
        chance = {name: knowledge.p[index[name]] for name in conditions if name not in avoid}
        ranked = sorted(chance, key=lambda name: -chance[name] / knowledge.hours(name))
        first = (name for name in ranked if chance[name] >= _OFTEN)
        return list(dict.fromkeys((*first, *checks, *ranked)))

    def swaps(self) -> list[NextStep]:
        """Where no check is left that could be made, repairing the likeliest cause is the test."""
        knowledge, tree = self.knowledge, self.knowledge.tree
        likeliest = knowledge.cut_sets(knowledge.live, 1, whole=True)
        events = (event for cut_set in likeliest for event in cut_set.events)
        repairs = {NextStep("repair", r): None for e in events for r in remedies_for(tree, e)}
        skipped = knowledge.evidence.skipped_repairs
        return sorted(repairs, key=lambda step: (step.target in skipped, knowledge.hours_for(step)))

    def _shortfalls(self) -> list[Shortfall]:
        shortfalls = [Shortfall("negation")] if self.chosen.is_planner else []
        if not self.knowledge.lists_every_set:
            shortfalls.append(Shortfall("some cut sets"))
        return shortfalls
