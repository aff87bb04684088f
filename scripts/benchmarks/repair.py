"""Time to a verified repair: `fastest-fix` beside the best known plans, and beside `lookahead`.

scripts/benchmark repair small [TREES] | large [TREES [JOBS]] | industrial FOLDER
"""

import sys
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from statistics import mean, median, stdev

from assistant import Diagnosis, load
from assistant.diagnosis.next_step import NextStep
from assistant.diagnosis.refusals import ContradictionError
from assistant.diagnosis.simulation.jobs import Equipment, StepResult, after
from assistant.model.tree import Tree
from assistant.model.validation import build_tree
from scripts.benchmarks.measuring import header, row
from scripts.generated_trees import repair_tree
from scripts.plain_solver import PlainSolver, Step, Story

TRIALS = 800
FOLLOWED_JOBS = 200
DEFAULT_RATES = {"default_miss": 0.1, "default_false_alarm": 0.02, "default_repair_success": 0.95}


def at_end_of(story: Story, states: dict[Story, Diagnosis]) -> Diagnosis:
    """`states` has that of the story without its last step, and is given this one."""
    if story:
        ((kind, target), outcome), state = story[-1], states[story[:-1]]
        if kind == "check":
            states[story] = state.record(target, outcome)
        else:
            states[story] = state.repair(target) if kind == "repair" else state.still_failing()
    return states[story]


def adviser(tree: Tree, timings: list[float]) -> Callable[[Story], Step | None]:
    states: dict[Story, Diagnosis] = {(): Diagnosis(tree, "fastest-fix")}

    def advise(story: Story) -> Step | None:
        began = time.perf_counter()
        step = at_end_of(story, states).next_step
        timings.append(time.perf_counter() - began)
        return (step.kind, step.target) if step else None

    return advise


def equipment_for(tree: Tree, jobs: int) -> list[Equipment]:
    """The same failures and the same luck each time. The planners' own samples share neither."""
    start = Diagnosis(tree)
    drawn = enumerate(start.draw_faults(jobs, 1))
    return [Equipment(start.model, faults, str(number)) for number, faults in drawn]


def believing_job(tree: Tree, equipment: Equipment) -> tuple[float, bool]:
    """`lookahead`, repairing each cause's quickest member, and starting again when it is stuck.

    Returns the hours, and whether it ever was.
    """
    state, hours, was_stuck = Diagnosis(tree, "lookahead"), 0.0, False
    opened: set[str] = set()
    while True:
        if step := state.next_step:
            panels = state.panels_to_open(step)
            hours += state.hours(step)
            hours -= tree.panel_hours(opened.intersection(panels))
            opened.update(panels)
            if (outcome := equipment.do(step)) == "fixed":
                return hours, was_stuck
            try:
                is_check = step.kind == "check"
                state = (
                    state.record(step.target, outcome) if is_check else after(state, step, outcome)
                )
                continue
            except ContradictionError:
                pass
        state, was_stuck = Diagnosis(tree, "lookahead"), True


def fastest_job(
    tree: Tree, equipment: Equipment, timings: list[float], bases: Counter[str], most: int = 10_000
) -> float:
    """Each step is timed from the result to the advice, with the doubts and the cut sets."""
    state, hours = Diagnosis(tree, "fastest-fix"), 0.0
    last: tuple[NextStep, StepResult] | None = None
    for _ in range(most):
        began = time.perf_counter()
        state = after(state, *last) if last else state
        step, plan, _, _ = state.next_step, state.forecast, state.doubts, state.cut_sets
        timings.append(time.perf_counter() - began)
        if step is None or plan is None:
            sys.exit(f"{tree.name} met a dead end")
        bases[plan.basis] += 1
        hours += state.hours(step)
        if (outcome := equipment.do(step)) == "fixed":
            break
        last = step, outcome
    return hours


def small_trees(count: int = 50) -> None:
    ours: list[float] = []
    believing: list[float] = []
    timings: list[float] = []
    dead_ends = 0
    stuck: list[bool] = []
    for seed in range(count):
        tree = repair_tree(seed, 6 + seed % 5)
        solver = PlainSolver(tree)
        best = solver.solve(TRIALS)
        hours = solver.expected_hours(adviser(tree, timings), FOLLOWED_JOBS)
        dead_ends += hours is None
        ours += [hours / best - 1] if hours else []
        if not tree.uncheckable:
            jobs = [believing_job(tree, each) for each in equipment_for(tree, FOLLOWED_JOBS)]
            believing.append(mean(spent for spent, _ in jobs) / best - 1)
            stuck += (was_stuck for _, was_stuck in jobs)
        print(f"{tree.name}: {best:.4f} h, {ours[-1]:+.2%}", file=sys.stderr, flush=True)
    header("Over the best known plan", "Trees", "Mean", "Median", "Worst", "Dead ends")
    for name, excess, ends in (
        ("`fastest-fix`", ours, str(dead_ends)),
        ("`lookahead`, repairing each cause", believing, f"{mean(stuck):.0%} of jobs"),
    ):
        figures = (f"{figure(excess):.2%}" for figure in (mean, median, max))
        row(name, len(excess), *figures, ends)
    print_timings(timings)


def large_trees(count: int = 4, jobs: int = 40) -> None:
    header("Events", "Faults", "Trees", "Time saved, mean", "Least", "Significant losses")
    timings: list[float] = []
    bases: Counter[str] = Counter()
    for events in (30, 60, 100):
        for faults, rarity in (("Several at once", 1), ("Mostly one", 20)):
            savings: list[tuple[float, float]] = []
            for number in range(count):
                # These seeds give trees on which everything can be checked, as `lookahead` needs.
                seed = 3 * (100 * events + number) + number % 2
                tree = repair_tree(seed, events, panels=events // 20, rarity=rarity)
                old = [believing_job(tree, each)[0] for each in equipment_for(tree, jobs)]
                new = [
                    fastest_job(tree, each, timings, bases) for each in equipment_for(tree, jobs)
                ]
                saving = 1 - mean(new) / mean(old)
                spread = stdev((a * (1 - saving) - b) for a, b in zip(old, new, strict=True))
                savings.append((saving, spread / mean(old) / jobs**0.5))
            error = sum(error**2 for _, error in savings) ** 0.5 / count
            row(
                events,
                faults,
                count,
                f"{mean(saving for saving, _ in savings):.0%} ± {error:.0%}",
                "{:.0%} ± {:.0%}".format(*min(savings)),
                sum(saving < -2 * error for saving, error in savings),
            )
    print_timings(timings)
    print(f"Steps by basis: {dict(bases)}")


def industrial_trees(folder: Path) -> None:
    """The first 25 steps of two jobs on each tree, once it is compiled."""
    header("Tree", "Events", "Slowest step", "Median", "Basis")
    for path in sorted(folder.glob("*.xml")):
        tree = build_tree(load(path).document() | DEFAULT_RATES, path.stem)
        if tree.negating_gates:
            row(path.stem, len(tree.basic_events), "–", "–", "not planned: it has negation")
            continue
        _ = Diagnosis(tree, "importance").cut_sets
        timings: list[float] = []
        bases: Counter[str] = Counter()
        for equipment in equipment_for(tree, 2):
            fastest_job(tree, equipment, timings, bases, most=25)
        times = f"{max(timings):.2f} s", f"{median(timings):.2f} s"
        row(path.stem, len(tree.basic_events), *times, ", ".join(bases))


def print_timings(timings: list[float]) -> None:
    print(f"\n{len(timings):,} steps; the slowest took {max(timings):.2f} s")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["small", *counts]:
            small_trees(*map(int, counts))
        case ["large", *counts]:
            large_trees(*map(int, counts))
        case ["industrial", folder]:
            industrial_trees(Path(folder))
        case _:
            sys.exit(__doc__)
