"""Whole jobs played out on made-up equipment, on which checks err and repairs fail."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from random import Random
from typing import Literal

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.next_step import NextStep
from assistant.engine.compiled import CompiledTree
from assistant.model.repairs import chance_of_faulty, part_hours, rates_of
from assistant.support.errors import TooLargeError
from assistant.support.language import tr

StepResult = Literal["ok", "faulty", "done", "fixed", "still-failing"]

MOST_STEPS = 2000


class Equipment:
    """With one `seed`, the nth try at a step has the same luck, whatever was done in between."""

    def __init__(self, model: CompiledTree, faults: Iterable[str], seed: str) -> None:
        self._model, self._seed, self._rates = model, seed, rates_of(model.tree)
        self.faults = set(faults)
        self._failing = model.failing(self.faults)
        self._tries: Counter[NextStep] = Counter()

    def do(self, step: NextStep) -> StepResult:
        tree, name = self._model.tree, step.target
        if step.kind == "verify":
            return "still-failing" if tree.top in self._failing else "fixed"
        self._tries[step] += 1
        if step.kind == "check":
            chance = chance_of_faulty(tree, name, lambda each: float(each in self._failing))
            return "faulty" if self._happens(chance, step) else "ok"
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


def after(state: Diagnosis, step: NextStep, result: StepResult) -> Diagnosis:
    """Where results contradict, the latest word stands."""
    if step.kind == "repair":
        return state.repair(step.target)
    if step.kind == "verify":
        return state.still_failing()
    return state.record(step.target, result, again=True)


@dataclass
class Turn:
    """A state, the step that it advises, and its cost in hours with any part counted in."""

    state: Diagnosis
    step: NextStep | None
    hours: float
    _sequels: dict[StepResult, "Turn"] = field(default_factory=dict)

    @classmethod
    def at(cls, state: Diagnosis) -> "Turn":
        """At a dead end, it takes the first doubt. The state that it keeps holds no arrays."""
        working = state.afresh()
        if working.next_step is None and working.doubts:
            working = working.looking_again(working.doubts[0].target)
        if (step := working.next_step) is None:
            return cls(state, None, 0.0)
        parts = part_hours(state.tree, step.target) if step.kind == "repair" else 0.0
        return cls(working.afresh(), step, working.hours(step) + parts)

    def then(self, result: StepResult) -> "Turn":
        if self.step and result not in self._sequels:
            self._sequels[result] = Turn.at(after(self.state.afresh(), self.step, result))
        return self._sequels[result]


def job_hours(first: Turn, equipment: Equipment) -> float:
    """The hours to a verified repair. Raises TooLargeError if there is no end to it."""
    turn, hours = first, 0.0
    for _ in range(MOST_STEPS):
        if turn.step is None:
            break
        hours += turn.hours
        if (result := equipment.do(turn.step)) == "fixed":
            return hours
        turn = turn.then(result)
    raise TooLargeError(
        tr(
            "Under {strategy}, a simulated job did not end within {steps} steps. Some check or "
            "repair in this tree hardly ever works.",
            strategy=first.state.strategy,
            steps=f"{MOST_STEPS:,}",
        )
    )
