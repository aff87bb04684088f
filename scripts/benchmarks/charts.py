"""`fastest-fix` on charts that may lack the cause: beside the optimum, and its speed.

scripts/benchmark charts exact [CHARTS] | fallible [CHARTS] | speed
"""

import sys
import tempfile
import time
from collections.abc import Sequence
from functools import reduce
from pathlib import Path
from random import Random
from statistics import mean, median

from assistant import Diagnosis, load
from assistant.model.tree import Tree
from assistant.model.validation import build_tree
from assistant.session import rules
from assistant.session.entries import Stamp
from assistant.session.fields import NO_TIME
from assistant.support import clock
from assistant.views.session_json import state_document
from scripts.benchmarks.measuring import header, row
from scripts.benchmarks.repair import at_end_of
from scripts.generated_trees import chart_document
from scripts.plain_chart_solver import Cause, PlainChartSolver, least_hours
from scripts.plain_solver import Step, Story

ASSUMED = 0.1
TRIALS = 600
FOLLOWED_JOBS = 200
ROWS = 3000


def causes_of(tree: Tree) -> dict[str, Cause]:
    events = {name: tree.events[name] for name in tree.inputs["S"]}
    total = sum(event.probability or 0 for event in events.values())
    return {
        name: Cause(
            (event.probability or 0) / total,
            event.check_time or 0,
            (event.repair_time or 0) + (event.part_cost or 0) / (tree.labour_rate or 1),
            event.miss or 0,
            event.false_alarm or 0,
            event.repair_success or 1,
        )
        for name, event in events.items()
    }


def job_hours(tree: Tree, fault: str | None) -> float:
    """Where nothing errs. With no `fault`, the cause is not listed."""
    causes, state, hours = causes_of(tree), Diagnosis(tree).record("S", "faulty", known=True), 0.0
    is_mended = False
    while step := state.next_step:
        name = step.target
        if step.kind == "verify":
            hours, state = hours + (tree.verify_time or 0), state.still_failing()
            if is_mended:
                return hours
        elif step.kind == "check":
            result = "faulty" if name == fault and not is_mended else "ok"
            hours, state = hours + causes[name].check, state.record(name, result)
        else:
            hours, state = hours + causes[name].repair, state.repair(name)
            is_mended = is_mended or name == fault
    if fault or any(state.result(cause) is None for cause in causes):
        sys.exit(f"{tree.name} met a dead end")
    return hours


def excess_by_truth(tree: Tree, shares: Sequence[float]) -> list[float]:
    """How far the advice is over the optimum, if each of these is the true share of unlisted."""
    causes = causes_of(tree)
    listed = sum(cause.share * job_hours(tree, name) for name, cause in causes.items())
    unlisted = job_hours(tree, None)
    return [
        ((1 - share) * listed + share * unlisted)
        / least_hours(causes, share, tree.verify_time or 0)
        - 1
        for share in shares
    ]


def exact(count: int = 100) -> None:
    shares = (ASSUMED, 0.0, 0.3)
    trees = (build_tree(chart_document(seed), f"chart-{seed}") for seed in range(count))
    by_truth = zip(*(excess_by_truth(tree, shares) for tree in trees), strict=True)
    header("Truly unlisted", "Charts", "Mean over the optimum", "Median", "Worst")
    for share, excess in zip(shares, by_truth, strict=True):
        row(f"{share:.0%}", count, *(f"{figure(excess):.2%}" for figure in (mean, median, max)))


def fallible_excess(tree: Tree, trials: int = TRIALS, jobs: int = FOLLOWED_JOBS) -> float | None:
    """Once nothing listed is left, the first doubt is taken. None at a dead end."""
    solver = PlainChartSolver(causes_of(tree), ASSUMED, tree.verify_time or 0, tree.top)
    best = solver.solve(trials)
    states: dict[Story, Diagnosis] = {(): Diagnosis(tree).record("S", "faulty", known=True)}

    def has_untried(story: Story) -> bool:
        outcomes = (
            next(o for o in solver.outcomes[step] if o.name == name) for step, name in story
        )
        return solver.has_untried(reduce(lambda w, o: o.forwards(w), outcomes, solver.start))

    def advise(story: Story) -> Step | None:
        state = at_end_of(story, states)
        if state.next_step is None and state.doubts and not has_untried(story):
            state = states[story] = state.looking_again(state.doubts[0].target)
        return (step.kind, step.target) if (step := state.next_step) else None

    hours = solver.expected_hours(advise, jobs)
    return None if hours is None else hours / best - 1


def fallible(count: int = 30) -> None:
    results = []
    for seed in range(count):
        results.append(fallible_excess(build_tree(chart_document(seed, fallible=True), "chart")))
        print(f"chart-{seed}: {results[-1]}", file=sys.stderr, flush=True)
    excess = [each for each in results if each is not None]
    header("Charts", "Mean over the plain solver", "Median", "Worst", "Dead ends")
    row(count, *(f"{f(excess):.2%}" for f in (mean, median, max)), count - len(excess))


def large_chart(causes: int, folder: str) -> Tree:
    random, lines = Random(causes), ["Symptom,Cause,Check time,Repair time,Probability"]
    for number in range(ROWS):
        times = f"{random.randint(2, 60)} min,{random.randint(5, 480)} min"
        lines.append(f"S{number // causes},C{number},{times},{random.uniform(0.001, 0.01):.4f}")
    (path := Path(folder, f"chart-{causes}.csv")).write_text("\n".join(lines), encoding="utf-8")
    return load(path)


def step_times(tree: Tree, symptoms: list[str]) -> list[float]:
    """From the start, and from each result, to all that `status --json` holds.

    Every other check is not the one advised, since a job that leaves its plan is slower.
    """
    stamp, began = Stamp("benchmark", clock.now()), time.perf_counter()
    session, timings = rules.start(tree, stamp, faulty=symptoms), []
    for number in range(6):
        state_document(session)
        timings.append(time.perf_counter() - began)
        checks, began = session.diagnosis.checks, time.perf_counter()
        session = rules.record(session, stamp, checks[number % 2 % len(checks)], "ok", NO_TIME)
    return timings


def speed() -> None:
    header("Causes of a symptom", "Reported", "First advice", "A step, median", "Slowest")
    with tempfile.TemporaryDirectory() as folder:
        step_times(large_chart(7, folder), ["S0"])  # So that no row pays for the imports.
        for causes, symptoms in ((6, 1), (6, 2), (20, 1), (100, 1), (ROWS, 1), (6, 0)):
            tree = large_chart(causes, folder)
            first, *steps = step_times(tree, [f"S{n}" for n in range(symptoms)])
            row(causes, symptoms, *(f"{each:.2f} s" for each in (first, median(steps), max(steps))))


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["exact", *counts]:
            exact(*map(int, counts))
        case ["fallible", *counts]:
            fallible(*map(int, counts))
        case ["speed"]:
            speed()
        case _:
            sys.exit(__doc__)
