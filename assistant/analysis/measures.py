"""The importance measures. docs/reference/analysis.md defines each."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from assistant.engine.cut_sets.family import Family
from assistant.engine.diagrams.diagram import Diagram
from assistant.engine.nodes import Floats

# g − p · slope keeps about twelve digits down to this share of g. Below it, compute it afresh.
_CANCELLATION = 1e-4


@dataclass(frozen=True)
class Sensitivity:
    """g, its slope in each event's probability, and g with each event failed and working."""

    p: Floats
    top: float
    slope: Floats
    failed: Floats
    working: Floats

    @classmethod
    def exact(cls, diagram: Diagram, p: Floats) -> "Sensitivity":
        return cls._of(p, *diagram.gradient(p), lambda cases: diagram.probabilities(cases)[:, 0])

    @classmethod
    def rare_event(cls, sets: Family, p: Floats) -> "Sensitivity":
        """With g as the sum of the cut sets' probabilities."""
        return cls._of(
            p, *sets.gradient(p), lambda cases: np.array([sets.total(case) for case in cases])
        )

    @classmethod
    def _of(
        cls, p: Floats, top: float, slope: Floats, evaluate: Callable[[Floats], Floats]
    ) -> "Sensitivity":
        given = [top - p * slope, top + (1 - p) * slope]
        for state, values in enumerate(given):
            doubtful = np.flatnonzero(values < _CANCELLATION * top)
            cases = np.tile(p, (len(doubtful), 1))
            cases[np.arange(len(doubtful)), doubtful] = state
            values[doubtful] = evaluate(cases)
        return cls(p, top, slope, given[1], given[0])

    def share(self, values: Floats) -> Floats:
        """values / g; zero if the top cannot occur."""
        return values / self.top if self.top else np.zeros_like(values)

    def measures(self) -> dict[str, Floats]:
        top = np.full_like(self.p, self.top)
        return {
            "birnbaum": self.slope,
            "criticality": self.share(self.p * self.slope),
            "posterior": np.minimum(self.share(self.p * self.failed), 1),
            "raw": _ratio(self.failed, top),
            "rrw": _ratio(top, self.working),
        }


def _ratio(above: Floats, below: Floats) -> Floats:
    """Something over nothing is infinite; nothing over nothing is no change."""
    with np.errstate(over="ignore"):
        ratio: Floats = np.divide(
            above, below, out=np.where(above > 0, np.inf, 1.0), where=below > 0
        )
    return ratio


def structural_importance(diagram: Diagram) -> Floats:
    return diagram.gradient(np.full(diagram.events, 0.5))[1]
