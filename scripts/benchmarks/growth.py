"""How cost grows on generated trees of 100, 1,000 and 10,000 events, and where start-up goes."""

import json
import sys
import tempfile
from pathlib import Path
from statistics import median

from assistant.formats.files import write_tree
from scripts.benchmarks.industrial import cold, shown, slowest_steps
from scripts.benchmarks.measuring import header, row, succeeded
from scripts.generated_trees import random_tree

# Imports each library after the ones before it, and then reads a tree.
_START_UP = """
import gc, json, os, sys, time
os.environ["OPENBLAS_NUM_THREADS"] = "1"
gc.set_threshold(100_000)
times = {}
for name, code in {
    "click": "import click",
    "numpy": "import numpy",
    "pydantic": "from pydantic import BaseModel, Field; type('M', (BaseModel,), {})",
    "oxidd": "import oxidd",
    "nextcheck's modules": "import assistant.cli.engineering",
    "Building the models, and reading a tree": "assistant.load('hoist-crank')",
}.items():
    began = time.perf_counter()
    exec(code)
    times[name] = time.perf_counter() - began
print(json.dumps(times))
"""


def main(folder: Path) -> None:
    header("Events", "`analyze --no-cut-sets`", "`analyze`", "`start`", "Slowest step")
    for events in (100, 1000, 10_000):
        write_tree(random_tree(1, events), path := folder / "tree.toml")
        runs = cold("analyze", path, "--no-cut-sets"), cold("analyze", path), cold("start", path)
        row(f"{events:,}", *map(shown, runs), f"{slowest_steps(path)['importance'] * 1000:.0f} ms")
    header("Start-up of `analyze`", "Time")
    row(
        "Python itself",
        f"{median(succeeded([sys.executable, '-c', '']).seconds for _ in range(7)) * 1000:.0f} ms",
    )
    parts = [json.loads(succeeded([sys.executable, "-c", _START_UP]).output) for _ in range(7)]
    for name in parts[0]:
        row(name, f"{median(part[name] for part in parts) * 1000:.0f} ms")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
