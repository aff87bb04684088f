"""Estimating from sessions whose results may be wrong: what was faulty, and how often they are."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from assistant.diagnosis.findings import Findings
from assistant.diagnosis.weighing.belief import Belief
from assistant.engine.compiled import CompiledTree
from assistant.engine.nodes import Floats
from assistant.model.repairs import Fallibility, Rates, rates_of

# A rate in the tree counts as this many tries at which it was borne out.
PRIOR_TRIES = 20
# A rate of exactly 0 could explain no mistake, and so could never be learned to be more.
_LEAST_RATE = 0.002


@dataclass
class _Tally:
    """Expected numbers of chances to go wrong, and of times that it did."""

    tries: float = 0.0
    errors: float = 0.0

    def add(self, tries: float, errors: float) -> None:
        self.tries += tries
        self.errors += errors

    def rate(self, stated: float) -> float:
        return (self.errors + PRIOR_TRIES * stated) / (self.tries + PRIOR_TRIES)


class FallibleSessions:
    """Each call of `expected` is a round of expectation-maximisation for the `rates` too."""

    def __init__(self, model: CompiledTree, stories: Counter[Findings], prior: Floats) -> None:
        self._model, self._stated = model, rates_of(model.tree)
        self.rates = self._stated
        rates = rates_of(model.tree, Fallibility(least=_LEAST_RATE))
        beliefs = ((Belief(model, story, rates, prior), n) for story, n in stories.items())
        self._beliefs = [(belief, count) for belief, count in beliefs if belief.possible]
        self.explained = sum(count for _, count in self._beliefs)

    def expected(self, p: Floats) -> Floats:
        """In how many of the sessions each event was faulty when work began."""
        rates = Rates(*({n: max(r, _LEAST_RATE) for n, r in each.items()} for each in self.rates))
        tallies: tuple[dict[str, _Tally], ...] = tuple(defaultdict(_Tally) for _ in rates)
        faults = np.zeros_like(p)
        for first, count in self._beliefs:
            belief = Belief(self._model, first.findings, rates, p, like=first)
            if belief.possible:
                faults += count * belief.at(0)
                _tally(belief, count, *tallies)
        self.rates = Rates(
            *(
                {name: tally[name].rate(rate) for name, rate in stated.items()}
                for stated, tally in zip(self._stated, tallies, strict=True)
            )
        )
        return faults


def _tally(
    belief: Belief,
    count: int,
    misses: dict[str, _Tally],
    false_alarms: dict[str, _Tally],
    failures: dict[str, _Tally],
) -> None:
    """What was known beforehand is left out: people report the alarms that went off."""
    tree = belief.model.tree
    for position, finding in enumerate(belief.findings):
        name = finding.check
        if finding.kind == "repair":
            before, after = (
                min(sum(belief.faulty_at(event, moment) for event in tree.contents[name]), 1)
                for moment in (position, position + 1)
            )
            failures[name].add(count * before, count * after)
        elif not finding.is_result or finding.known:
            continue
        elif name in tree.detections:
            shown = belief.held(position)
            chance = 0 if shown is None else 1 - shown * (1 - belief.rates.false_alarm[name])
            false_alarms[name].add(count, count * chance)
        elif (held := belief.held(position)) is not None:
            misses[name].add(count * held, 0 if finding.faulty else count * held)
            false_alarms[name].add(count * (1 - held), count * (1 - held) if finding.faulty else 0)
