"""The plans made at the start of a job, and whether the job has kept to them."""

from assistant.diagnosis.findings import Finding, Findings
from assistant.diagnosis.next_step import NextStep
from assistant.diagnosis.strategies.fastest_fix.options import in_order
from assistant.diagnosis.strategies.fastest_fix.plans import Plans
from assistant.engine.nodes import Floats


class Course:
    def __init__(self, plans: Plans) -> None:
        self.plans, self.space = plans, plans.pricing.space
        self._advice: dict[Findings, list[int]] = {}

    def followed(self, findings: Findings) -> tuple[Floats, bool]:
        """The weights after some findings, and whether each was the step that the plans advised."""
        moves = self.space.moves
        weights, closed, as_planned = self.space.start, moves.closed(()), True
        for count, finding in enumerate(findings):
            if as_planned:
                if (before := findings[:count]) not in self._advice:
                    self._advice[before] = in_order(self.plans.hours(weights, closed))[:1]
                advised = self._advice[before]
                as_planned = any(_carries_out(finding, moves.steps[step]) for step in advised)
                closed = closed & ~moves.needs[advised].any(axis=0)
            weights = self.space.weights_after(weights, finding)
        return weights, as_planned


def _carries_out(finding: Finding, step: NextStep) -> bool:
    if step.kind == "verify":
        return finding.kind == "still-failing"
    is_of_its_kind = finding.is_result if step.kind == "check" else finding.kind == "repair"
    return is_of_its_kind and finding.check == step.target
