"""How near `lookahead` comes to the optimum, what it saves on larger trees, and how long it takes.

scripts/benchmark lookahead [SMALL-TREES [LARGE-TREES]]
"""

import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from statistics import mean, median, stdev

from assistant import Diagnosis
from assistant.diagnosis.next_step import NextStep
from assistant.diagnosis.strategies.lookahead.planner import EFFORT, Effort, plan_for
from assistant.model.tree import Tree
from scripts.benchmarks.measuring import header, row
from scripts.exhaustive import Exhaustive, Results
from scripts.generated_trees import random_tree

FAILURES = 60
EFFORTS = {
    "`importance`": None,
    "`lookahead`": EFFORT,
    "`lookahead`, exact search off": replace(EFFORT, exact_checks=0),
    "The same, on sampled states as for over 14 events": replace(
        EFFORT, exact_checks=0, listed_events=0
    ),
}


def small_tree(seed: int) -> Tree:
    return random_tree(seed, 8 + seed % 5, tests=3, panels=2)


def adviser(
    tree: Tree, effort: Effort | None, timings: list[float] | None = None
) -> Callable[[Results], str]:
    """With no effort, the advice of `importance`. Each advice's time joins `timings`."""
    known: dict[Results, str] = {}

    @cache
    def after(results: Results) -> Diagnosis:
        if not results:
            return Diagnosis(tree, "importance")
        check, faulty = results[-1]
        return after(results[:-1]).record(check, "faulty" if faulty else "ok")

    def advise(results: Results) -> str:
        if results not in known:
            diagnosis = after(results).afresh()
            began = time.perf_counter()
            order = (
                plan_for(diagnosis._evidence, frozenset(), effort).checks
                if effort
                else diagnosis.checks
            )
            if timings is not None:
                timings.append(time.perf_counter() - began)
            known[results] = order[0]
        return known[results]

    return advise


def small_trees(count: int, first: list[float], later: list[float]) -> None:
    excess: dict[str, list[float]] = {name: [] for name in EFFORTS}
    for seed in range(count):
        tree = small_tree(seed)
        reference = Exhaustive(tree)
        optimum = reference.optimum()
        for name, effort in EFFORTS.items():
            timings: list[float] = []
            excess[name].append(reference.expected(adviser(tree, effort, timings)) / optimum - 1)
            if effort is EFFORT:
                first += timings[:1]
                later += timings[1:]
    header(
        f"Excess over the optimum, {count} trees", "Mean", "Worst", "Trees worse than `importance`"
    )
    for name, values in excess.items():
        worse = sum(
            value > rule + 1e-9 for value, rule in zip(values, excess["`importance`"], strict=True)
        )
        row(name, f"{max(mean(values), 0):.2%}", f"{max(values):.2%}", worse)


def large_trees(count: int, first: list[float], later: list[float]) -> None:
    header("Events", "Trees", "Saving over `importance`, mean", "Least", "Significant losses")
    for events in (30, 50, 75, 100):
        savings, errors, losses = [], [], 0
        for seed in range(count):
            tree = random_tree(1000 * events + seed, events, tests=events // 5, panels=events // 10)
            timings: list[float] = []
            rule, ahead = (
                simulated(tree, adviser(tree, effort, log), seed)
                for effort, log in ((None, None), (EFFORT, timings))
            )
            gains = [(a - b) / mean(rule) for a, b in zip(rule, ahead, strict=True)]
            savings.append(mean(gains))
            errors.append(stdev(gains) / FAILURES**0.5)
            losses += savings[-1] < -2 * errors[-1] - 1e-9
            first += timings[:1]
            later += timings[1:]
        least = savings.index(min(savings))
        error = sum(e * e for e in errors) ** 0.5 / count
        row(
            events,
            count,
            f"{mean(savings):.1%} ± {error:.1%}",
            f"{savings[least]:.1%} ± {errors[least]:.1%}",
            losses,
        )


def simulated(tree: Tree, advise: Callable[[Results], str], seed: int) -> list[float]:
    """The hours for each of the same failures, which the planner's own sample does not share."""
    start = Diagnosis(tree)
    hours = []
    for faults in start.draw_faults(FAILURES, seed + 1):
        failing, diagnosis, spent = start.model.failing(faults), start, 0.0
        results: Results = ()
        while diagnosis.cause is None:
            check = advise(results)
            spent += diagnosis.hours(NextStep("check", check))
            diagnosis = diagnosis.record(check, "faulty" if check in failing else "ok")
            results = (*results, (check, check in failing))
        hours.append(spent)
    return hours


if __name__ == "__main__":
    import resource  # Windows has none, and the tests import this module.

    counts = [*map(int, sys.argv[1:]), *(100, 6)[len(sys.argv) - 1 :]]
    times: dict[str, list[float]] = {
        f"{size}, {when}": []
        for size in ("8 to 12 events", "30 to 100 events")
        for when in ("first", "later")
    }
    logs = list(times.values())
    if counts[1]:
        large_trees(counts[1], *logs[2:])
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    if counts[0]:
        small_trees(counts[0], *logs[:2])
    header("One piece of advice", "Measured", "Median", "Worst")
    for name, log in times.items():
        if log:
            row(name, len(log), f"{median(log) * 1000:.0f} ms", f"{max(log):.2f} s")
    print(f"\nPeak memory over the large trees: {peak:.0f} MB")
