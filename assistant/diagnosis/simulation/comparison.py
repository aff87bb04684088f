"""The expected time under each strategy: to a confirmed cause, or to a verified repair."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np

from assistant.diagnosis.believing.knowledge import Cases, Knowledge, tallied
from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.refusals import require_every_cut_set
from assistant.diagnosis.simulation.jobs import Equipment, Turn, job_hours
from assistant.diagnosis.simulation.policy import Policy
from assistant.diagnosis.strategies import default_for, named, rule_for
from assistant.engine.nodes import Bools, Floats
from assistant.model.repairs import rates_of
from assistant.model.tree import Tree
from assistant.support import progress
from assistant.support.errors import RefusedError, TooLargeError
from assistant.support.language import tr
from assistant.support.vocabulary import STRATEGIES

# Up to this many events every fault state can be listed, and the answer is always exact.
LISTED_EVENTS = 16
_LISTED_JOB_EVENTS = 10
_EXACT_DECISIONS = 3000
_EXACT_PLANS = 300
_BINS = 12
_DRAW_CELLS = 1 << 24
_MOST_DRAWS_PER_RUN = 200


@dataclass(frozen=True)
class StrategyTimes:
    """`histogram` is the share of runs in each bin; a bin includes its upper end."""

    exact_hours: float | None
    simulated_hours: float
    standard_error: float
    median_hours: float
    p90_hours: float
    histogram: list[float]


@dataclass(frozen=True)
class Comparison:
    """`until` says what the times lead to."""

    runs: int
    seed: int
    single_cause: bool
    bin_hours: float
    strategies: dict[str, StrategyTimes]
    until: Literal["cause", "verified-repair"] = "cause"


def default_strategies(tree: Tree) -> Sequence[str]:
    """On assumed repair times alone, a comparison of whole jobs would say little."""
    if tree.negating_gates:
        return [name for name in STRATEGIES if rule_for(tree, name) == name]
    is_of_jobs = _is_of_jobs(tree, [default_for(tree)])
    return [name for name in STRATEGIES if is_of_jobs or not named(name).plans_job]


def _is_of_jobs(tree: Tree, strategies: Sequence[str]) -> bool:
    has_repairs = tree.plans_repairs or any(named(name).plans_job for name in strategies)
    return has_repairs and not tree.negating_gates


def default_runs(tree: Tree, strategies: Sequence[str] = ()) -> int:
    """Fewer for larger trees, where nearly every run meets decisions that no other run has."""
    events = len(tree.basic_events)
    if _is_of_jobs(tree, strategies):
        return 500 if events <= 20 else 100 if events <= 40 else 30 if events <= 100 else 5
    return 10_000 if events <= 20 else 2000 if events <= 40 else 100 if events <= 100 else 10


def compare(
    tree: Tree, strategies: Sequence[str], runs: int, seed: int = 0, *, single_cause: bool = False
) -> Comparison:
    """Every strategy meets the same failures, so their differences are surer than their means."""
    _require_comparable(tree, strategies, single_cause)
    knowledge = Diagnosis(tree)._knowledge
    require_every_cut_set(knowledge.model)
    failures = _drawn(knowledge, runs, seed, single_cause)
    exact: dict[str, float | None] = {}
    hours: dict[str, Floats] = {}
    of_jobs = _is_of_jobs(tree, strategies)
    if of_jobs:  # Equal failures part ways as their checks err, so each run stands alone.
        states = np.repeat(failures.states, np.rint(failures.weights * runs).astype(int), axis=0)
        failures = Cases(states, np.full(runs, 1 / runs), runs)
    for name in strategies:
        if of_jobs:
            first = Turn.at(Diagnosis(tree, name))
            hours[name] = _job_hours(first, failures.states, seed)
            exact[name] = _exact_job_hours(first, single_cause)
        else:
            policy = Policy(Diagnosis(tree, name))
            hours[name] = policy.hours(failures)
            exact[name] = _exact_hours(policy, single_cause)
    width = _round_width(max(times.max() for times in hours.values()) / _BINS)
    bins = int(max(times.max() for times in hours.values()) / width - 1e-9) + 1
    times = {
        name: _summarised(exact[name], hours[name], failures, width, bins) for name in strategies
    }
    return Comparison(
        runs, seed, single_cause, width, times, "verified-repair" if of_jobs else "cause"
    )


def _require_comparable(tree: Tree, strategies: Sequence[str], single_cause: bool) -> None:
    for name in strategies:
        if rule_for(tree, name) != name:
            raise RefusedError(
                tr(
                    "{strategy} cannot be compared on a tree with negation, where it goes by "
                    "importance. Leave it out.",
                    strategy=name,
                )
            )
    if single_cause and tree.negating_gates:
        raise RefusedError(
            tr(
                "With negation, cut sets do not tell how many causes a failure has. Leave out "
                "--single-cause."
            )
        )


def _has_single_cause(knowledge: Knowledge, states: Bools) -> Bools:
    single: Bools = knowledge.live.present(states) == 1
    return single


def _drawn(knowledge: Knowledge, runs: int, seed: int, single_cause: bool) -> Cases:
    random = np.random.default_rng(seed)
    step = min(max(runs, 1000), max(_DRAW_CELLS // (len(knowledge.p) + 1), 1))
    kept: list[Bools] = []
    drawn = count = 0
    while count < runs:
        if drawn > _MOST_DRAWS_PER_RUN * max(count, 1000):
            raise RefusedError(
                tr(
                    "Failures with a single cause are too rare in this tree to simulate. Leave "
                    "out --single-cause."
                )
            )
        progress.report(tr("Drawing failures"), count / runs)
        states = knowledge.sample(step, random)
        kept.append(states[_has_single_cause(knowledge, states)] if single_cause else states)
        drawn, count = drawn + step, count + len(kept[-1])
    return tallied(np.concatenate(kept)[:runs])


def _listed(knowledge: Knowledge, single_cause: bool) -> Cases:
    states, weights, _ = knowledge.every_state(knowledge.unseen)
    if single_cause:
        single = _has_single_cause(knowledge, states)
        states, weights = states[single], weights[single] / weights[single].sum()
    return Cases(states, weights)


def _job_hours(first: Turn, states: Bools, seed: int) -> Floats:
    model, hours = first.state.model, []
    for run, state in enumerate(states):
        progress.report(
            tr("Following {strategy}", strategy=tr(first.state.strategy)), run / len(states)
        )
        equipment = Equipment(model, model.names(np.flatnonzero(state)), f"{seed} {run}")
        hours.append(job_hours(first, equipment))
    return np.array(hours)


def _exact_job_hours(first: Turn, single_cause: bool) -> float | None:
    """Only where nothing is left to chance but the failure itself."""
    tree = first.state.tree
    chances = (*rates_of(tree), *tree.detections.values())
    if len(tree.basic_events) > _LISTED_JOB_EVENTS or any(
        0 < c < 1 for each in chances for c in each.values()
    ):
        return None
    failures = _listed(first.state._knowledge, single_cause)
    return float(_job_hours(first, failures.states, 0) @ failures.weights)


def _exact_hours(policy: Policy, single_cause: bool) -> float | None:
    knowledge = policy.start._knowledge
    if len(knowledge.unseen) <= LISTED_EVENTS:
        failures = _listed(knowledge, single_cause)
        return float(policy.hours(failures) @ failures.weights)
    if single_cause or knowledge.model.large:
        return None
    policy.most_decisions = (
        _EXACT_PLANS if named(policy.start.strategy).is_planner else _EXACT_DECISIONS
    )
    with suppress(TooLargeError):
        return policy.expected_hours()
    return None


def _round_width(least: float) -> float:
    widths = (minutes / 60 for minutes in (1, 2, 5, 10, 15, 30, 60, 120, 240, 480))
    return next((width for width in widths if width >= least), float(np.ceil(least / 8) * 8))


def _summarised(
    exact: float | None, hours: Floats, failures: Cases, width: float, bins: int
) -> StrategyTimes:
    weights = failures.weights
    mean = float(hours @ weights)
    variance_of_mean = (hours - mean) ** 2 @ weights / max(failures.draws - 1, 1)
    median, p90 = np.quantile(hours, [0.5, 0.9], weights=weights, method="inverted_cdf").tolist()
    shares = np.bincount((hours / width - 1e-9).astype(np.intp), weights, bins).tolist()
    return StrategyTimes(exact, mean, float(np.sqrt(variance_of_mean)), median, p90, shares)
