"""Analysing the bundled trees from cold, and simulating 100,000 failures of the arresting hook."""

from functools import partial
from pathlib import Path

from assistant.analysis.analysis import analyse
from assistant.diagnosis.simulation.comparison import compare, default_strategies
from assistant.engine.compiled import compiled
from assistant.library.library import BUNDLED, load, tree_files
from scripts.benchmarks.measuring import header, row, seconds


def analyse_cold(path: Path) -> None:
    compiled.cache_clear()
    analyse(load(path))


def simulate_cold() -> None:
    compiled.cache_clear()
    hook = load("arresting-hook")
    compare(hook, default_strategies(hook), 100_000)


if __name__ == "__main__":
    header("Work, after start-up", "Time")
    for path in tree_files(BUNDLED):
        row(
            f"Read and analyse {path.stem}",
            f"{seconds(partial(analyse_cold, path), 5) * 1000:.0f} ms",
        )
    row("100,000 failures of arresting-hook, every strategy", f"{seconds(simulate_cold, 3):.2f} s")
