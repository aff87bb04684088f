"""Probabilities, times and error rates from field results.

docs/reference/learning.md gives the method.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.findings import Findings
from assistant.diagnosis.weighing.belief import Belief
from assistant.engine.compiled import CompiledTree, Condition, Conditions
from assistant.engine.diagrams.diagram import Diagram
from assistant.engine.nodes import Floats
from assistant.model.repairs import Fallibility, Rates, rates_of
from assistant.support import progress
from assistant.support.language import tr_in

PRIOR_CASES = 10.0
PRIOR_TIMINGS = 3
# A time this many times longer or shorter than the median is taken for a slip, and left out.
OUTLIER_FACTOR = 4
# A rate in the tree counts as this many tries at which it was borne out.
PRIOR_TRIES = 20
# A rate of exactly 0 could explain no mistake, and so could never be learned to be more.
_LEAST_RATE = 0.002

_ITERATIONS = 200
_SETTLED = 1e-4
_LOGIT_LIMIT = 300
_NEVER = 1e-9
_FLAT = 1e-200
_POSSIBLE = (1e-30, 1 - 1e-12)


@dataclass(frozen=True)
class Observation:
    """All that one session showed of the state of the events when it began."""

    seen: frozenset[tuple[str, bool]]
    conditions: Conditions

    @classmethod
    def of(cls, diagnosis: Diagnosis, *, fixed: bool) -> "Observation":
        evidence, top = diagnosis._evidence, diagnosis.tree.top
        conditions = (evidence.last_failure, *evidence.earlier_failures, *evidence.gate_results)
        works = (Condition(top, False, evidence.repaired),) if fixed else ()
        return cls(frozenset(evidence.event_results.items()), conditions + works)

    @classmethod
    def of_whole_state(cls, faulty: Iterable[str]) -> "Observation":
        """These events had failed, and no other. That needs no conditions."""
        return cls(frozenset((event, True) for event in faulty), ())


class _Pattern:
    def __init__(self, model: CompiledTree, observation: Observation) -> None:
        conditions = observation.conditions
        self._is_whole = not conditions
        plain = self._is_whole or conditions == (Condition(model.tree.top, True),)
        self._diagram = model.diagram if plain else model.diagram_given(conditions)
        self._events = model.indices(event for event, _ in observation.seen)
        self._states = [faulty for _, faulty in observation.seen]

    def posterior(self, p: Floats) -> tuple[float, Floats]:
        p = np.zeros_like(p) if self._is_whole else p.copy()
        p[self._events] = self._states
        return (1.0, p) if self._is_whole else self._diagram.posterior(p)


def first_guess(model: CompiledTree) -> Floats:
    return np.clip(model.probabilities, *_POSSIBLE)


def _explicable(
    model: CompiledTree, observations: Counter[Observation]
) -> list[tuple[_Pattern, int]]:
    p = first_guess(model)
    candidates = [(_Pattern(model, seen), count) for seen, count in observations.items()]
    return [(pattern, count) for pattern, count in candidates if pattern.posterior(p)[0] > 0]


def explained(model: CompiledTree, observations: Counter[Observation]) -> int:
    """How many of these could have happened, by the tree."""
    return sum(count for _, count in _explicable(model, observations))


def estimate_probabilities(
    model: CompiledTree,
    observations: Counter[Observation],
    prior_cases: float = PRIOR_CASES,
    more: "FallibleSessions | None" = None,
) -> tuple[Floats, int]:
    """The likeliest probabilities, and how many sessions the tree could explain and so were used.

    Expectation-maximisation. The tree counts as `prior_cases` fully inspected failures, and the
    top's probability is held, because failures alone say little about how often they happen.
    """
    stated = model.probabilities
    start = first_guess(model)
    patterns = _explicable(model, observations)
    used = sum(count for _, count in patterns) + (more.explained if more else 0)
    top, prior = model.diagram.posterior(start)
    if not used or not top:
        return stated, used
    logits = np.log(start) - np.log1p(-start)
    for iteration in range(_ITERATIONS):
        progress.report(tr_in("stage of a computation", "Learning"), iteration / _ITERATIONS)
        p = _expit(logits)
        expected = more.expected(p) if more else np.zeros_like(p)
        expected += sum(count * pattern.posterior(p)[1] for pattern, count in patterns)
        target = (expected + prior_cases * prior) / (used + prior_cases)
        before, logits = logits, _towards(model.diagram, logits, target, top)
        if np.abs(logits - before).max() < _SETTLED:
            break
    learned = _expit(logits)
    unmoved = ((stated == 0) & (learned < 1e-20)) | ((stated == 1) & (learned > 1 - 1e-9))
    return np.where(unmoved, stated, learned), used


def _expit(logits: Floats) -> Floats:
    p: Floats = 1 / (1 + np.exp(-logits))
    return p


def _towards(diagram: Diagram, logits: Floats, target: Floats, top: float) -> Floats:
    """One damped Newton step that brings P(event | top) towards `target`, with P(top) held.

    In log-odds θ, the slope of the mean log-likelihood is target − posterior, and the slope of
    log P(top) is posterior − p. The step is the first, less its part along the second.
    """
    p = _expit(logits)
    posterior = diagram.posterior(p)[1]
    middle = (posterior + target) / 2
    curvature = np.maximum(middle * (1 - middle), _FLAT)
    # Failures say nothing of how often a negated event is present, if it never is in one.
    curvature[posterior < _NEVER * p] = np.inf
    normal = posterior - p
    along = normal / curvature
    if normal @ along <= 0:
        return logits
    step = (target - posterior) / curvature
    step[curvature == _FLAT] = 0  # For an event that is in every failure, the gap is only rounding.
    step -= along * (normal @ step) / (normal @ along)
    logits = logits + 0.7 * step / max(np.abs(step).max(), 1)
    for _ in range(8):
        p = _expit(logits)
        now, posterior = diagram.posterior(p)
        slope = (posterior - p) @ along
        if slope <= 0 or abs(now - top) <= 1e-12 * top:
            break
        correction = along * np.log(top / now) / slope
        logits = logits + correction / max(np.abs(correction).max(), 1)
    return np.clip(logits, -_LOGIT_LIMIT, 30)


def estimate_hours(stated: float, timings: Sequence[float]) -> float:
    """The mean of the timings and of PRIOR_TIMINGS copies of the stated time, without outliers."""
    pooled = np.sort([*timings, *[stated] * PRIOR_TIMINGS])
    middle = pooled[(len(pooled) - 1) // 2 : len(pooled) // 2 + 1]
    median = middle[np.argmin(np.abs(np.log(middle / stated)))]
    kept = pooled[(pooled >= median / OUTLIER_FACTOR) & (pooled <= median * OUTLIER_FACTOR)]
    return float(kept.mean())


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
    """Sessions whose results may be wrong, of which so many are `explained` by the tree.

    Each call of `expected` is a round of expectation-maximisation for the `rates` too.
    """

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
        name = finding.target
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
