"""Whole jobs played out on made-up equipment, on which checks err and repairs fail."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from random import Random
from typing import Literal

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.next_step import NextStep, hours_for
from assistant.engine.compiled import CompiledTree
from assistant.model.repairs import part_hours, rates_of
from assistant.support.errors import TooLargeError
from assistant.support.language import tr

Outcome = Literal["ok", "faulty", "done", "fixed", "still-failing"]

MOST_STEPS = 2000


class Equipment:
    """With one `seed`, the nth try at a step has the same luck, whatever was done in between."""

    def __init__(self, model: CompiledTree, faults: Iterable[str], seed: str) -> None:
        self._model, self._seed, self._rates = model, seed, rates_of(model.tree)
        self.faults = set(faults)
        self._failing = model.failing(self.faults)
        self._tries: Counter[NextStep] = Counter()

    def do(self, step: NextStep) -> Outcome:
        tree, name = self._model.tree, step.target
        if step.kind == "verify":
            return "still-failing" if tree.top in self._failing else "fixed"
        self._tries[step] += 1
        if step.kind == "check":
            return "faulty" if self._happens(self._chance_of_faulty(name), step) else "ok"
        if not self._happens(self._rates.failure[name], step):
            self.faults.difference_update(tree.contents[name])
            self._failing = self._model.failing(self.faults)
        return "done"

    def _happens(self, chance: float, step: NextStep) -> bool:
        if chance in (0, 1):
            return bool(chance)
        return (
            Random(f"{self._seed} {self._tries[step]} {step.kind} {step.target}").random() < chance
        )

    def _chance_of_faulty(self, check: str) -> float:
        if shows := self._model.tree.detections.get(check):
            silent = 1 - self._rates.false_alarm[check]
            for event in filter(self.faults.__contains__, shows):
                silent *= 1 - shows[event]
            return 1 - silent
        is_there = check in self._failing
        return 1 - self._rates.miss[check] if is_there else self._rates.false_alarm[check]


def after(state: Diagnosis, step: NextStep, outcome: Outcome) -> Diagnosis:
    """Where results contradict, the latest word stands."""
    if step.kind == "repair":
        return state.repair(step.target)
    if step.kind == "verify":
        return state.still_failing()
    return state.record(step.target, outcome, again=True)


@dataclass
class Turn:
    """A state, the step that it advises, and its cost in hours with any part counted in."""

    state: Diagnosis
    step: NextStep | None
    hours: float
    _sequels: dict[Outcome, "Turn"] = field(default_factory=dict)

    @classmethod
    def at(cls, state: Diagnosis) -> "Turn":
        """At a dead end, it takes the first doubt. The state that it keeps holds no arrays."""
        working = state.afresh()
        if working.next_step is None and working.doubts:
            working = working.looking_again(working.doubts[0].check)
        if (step := working.next_step) is None:
            return cls(state, None, 0.0)
        parts = part_hours(state.tree, step.target) if step.kind == "repair" else 0.0
        return cls(working.afresh(), step, hours_for(step, working.knowledge) + parts)

    def then(self, outcome: Outcome) -> "Turn":
        if self.step and outcome not in self._sequels:
            self._sequels[outcome] = Turn.at(after(self.state.afresh(), self.step, outcome))
        return self._sequels[outcome]


def job_hours(first: Turn, equipment: Equipment) -> float:
    """The hours to a verified repair. Raises TooLargeError if there is no end to it."""
    turn, hours = first, 0.0
    for _ in range(MOST_STEPS):
        if turn.step is None:
            break
        hours += turn.hours
        if (outcome := equipment.do(turn.step)) == "fixed":
            return hours
        turn = turn.then(outcome)
    raise TooLargeError(
        tr(
            "Under {strategy}, a simulated job did not end within {steps} steps. Some check or "
            "repair in this tree hardly ever works.",
            strategy=first.state.strategy,
            steps=f"{MOST_STEPS:,}",
        )
    )
