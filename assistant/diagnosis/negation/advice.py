"""What to do next on a tree with negation: find faults, then rule out what would excuse them."""

from collections.abc import Collection

from assistant.diagnosis import strategies
from assistant.diagnosis.advice import Advice, Status
from assistant.diagnosis.negation.knowledge import ConditionalKnowledge
from assistant.diagnosis.next_step import NextStep, hours_for, remedies_for, second_look, to_finish
from assistant.diagnosis.strategies.lookahead.planner import Plan
from assistant.diagnosis.strategies.ties import highest_first
from assistant.support.caching import cached_property

# A condition that is this often unmet is configuration, and is asked before the faults it governs.
_OFTEN = 0.1
# Where the diagram gives no event a chance, their own probabilities still put them in order.
_TIE_BREAK = 1e-9


class ConditionalAdvice(Advice):
    """The planners take every repair to help, so neither of them is used."""

    knowledge: ConditionalKnowledge

    @cached_property
    def plans_job(self) -> bool:
        return False

    @cached_property
    def probabilities(self) -> dict[str, float]:
        knowledge = self.knowledge
        if knowledge.tree.plans_repairs or self.weighs_findings or not knowledge.explicable:
            return super().probabilities
        return dict(zip(knowledge.model.events, knowledge.chances_now.tolist(), strict=True))

    def _status_of_search(self) -> Status:
        knowledge = self.knowledge
        if not knowledge.explicable:
            return "no_fault_found"
        avoided = knowledge.avoided
        can_go_on = len(knowledge.undecided(avoided)) or knowledge.to_rule_out(avoided)
        return "checking" if can_go_on else "blocked"

    @property
    def _has_suspects(self) -> bool:
        return self.knowledge.explicable

    @cached_property
    def steps(self) -> tuple[NextStep, ...]:
        knowledge, steps = self.knowledge, []
        if self._is_past_searching:
            steps = sorted(to_finish(knowledge), key=self._would_still_fail)
        elif knowledge.explicable:
            steps = [NextStep("check", check) for check in self._checks_in_order()] or self._swaps()
        if wanted := self._evidence.wanted:
            return tuple(dict.fromkeys([second_look(knowledge.tree, wanted), *steps]))
        return tuple(steps)

    def _would_still_fail(self, step: NextStep) -> bool:
        """A repair may meet the condition of another fault that has been found."""
        if step.kind != "repair":
            return False
        repaired = self.knowledge.tree.contents[step.target]
        return self.knowledge.after_repairing(repaired).holds_in([()])[0]

    def _checks_in_order(self) -> list[str]:
        knowledge, skipped = self.knowledge, self._evidence.skipped
        return self._checks_besides(knowledge.avoided) or sorted(
            self._checks_besides(knowledge.barred), key=skipped.count
        )

    def _checks_besides(self, avoid: Collection[str]) -> list[str]:
        knowledge = self.knowledge
        if conditions := knowledge.to_rule_out(avoid):
            return conditions
        undecided = knowledge.undecided(avoid)
        if not len(undecided):
            return []
        if checks := strategies.strategy_named(self.rule)(knowledge, avoid):
            return self._with_conditions(checks, avoid)
        chances = knowledge.chances_now + _TIE_BREAK * knowledge.p
        return list(
            knowledge.model.names(highest_first(undecided, chances / knowledge.event_hours))
        )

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

    def _swaps(self) -> list[NextStep]:
        """Where no check is left that could be made, repairing the likeliest cause is the test."""
        knowledge, tree = self.knowledge, self.knowledge.tree
        likeliest = knowledge.cut_sets(knowledge.live, 1, whole=True)
        events = (event for cut_set in likeliest for event in cut_set.events)
        repairs = {NextStep("repair", r): None for e in events for r in remedies_for(tree, e)}
        return sorted(
            repairs, key=lambda s: (s.target in self._evidence.put_off, hours_for(s, knowledge))
        )

    @property
    def plan(self) -> Plan | None:
        if self._evidence.wanted or self.status != "checking":
            return None
        return Plan(tuple(step.target for step in self.steps), "importance")
