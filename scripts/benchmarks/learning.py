"""How near 200 simulated sessions bring a tree that starts up to ten times wrong."""

import tempfile
from functools import cache
from pathlib import Path
from statistics import mean

from assistant.diagnosis.simulation.policy import expected_hours
from assistant.insights.learning import learn
from assistant.insights.simulated import distorted, simulated_sessions
from assistant.library.library import load
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from scripts.benchmarks.measuring import header, row

SEEDS = 20


@cache
def least_hours(truth: Tree) -> float | None:
    return expected_hours(truth, truth)


def excess(guide: Tree, truth: Tree) -> float:
    """The extra expected time from following `guide` in place of the true values."""
    followed, best = expected_hours(guide, truth), least_hours(truth)
    assert followed and best
    return followed / best - 1


def trial(truth: Tree, seed: int) -> tuple[float, float]:
    wrong = distorted(truth, 10, seed)
    with tempfile.TemporaryDirectory() as folder:
        logbook = Logbook(Path(folder, "log.db"))
        logbook.add(list(simulated_sessions(wrong, truth, 200, seed, repairs=False)))
        return excess(wrong, truth), excess(learn(logbook, wrong).updated, truth)


if __name__ == "__main__":
    header("Tree", "Excess before, mean", "Worst", "After 200 sessions, mean", "Worst", "Within 5%")
    for name in ("arresting-hook", "dc-power"):
        before, after = zip(*(trial(load(name), seed) for seed in range(SEEDS)), strict=True)
        figures = (f"{x:.1%}" for x in (mean(before), max(before), mean(after), max(after)))
        row(name, *figures, f"{sum(x <= 0.05 for x in after)} of {SEEDS}")
