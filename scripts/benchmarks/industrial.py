"""Industrial trees, beside SCRAM in the same run, with the cache of compiled trees cold.

scripts/benchmark industrial FOLDER [FILE[#TOP]]...

The totals are over the folder's trees. Each further file is only listed, and its full analysis
set beside SCRAM's with importance.
"""

import json
import os
import shutil
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from scripts.benchmarks.measuring import NEXTCHECK, Run, header, row, run, succeeded

SCRAM_LIMIT = 120
# A command that takes less than this is run five times, in turn with its rival.
_REPEATED_UNDER = 10

# Times each step of a session on failures drawn from the tree, under both strategies; and
# then each result on each of three gates.
_SESSION = """
import gc, json, sys, time
import numpy as np
from assistant import load
from assistant.support import clock
from assistant.support.errors import RefusedError
from assistant.session import rules
from assistant.session.entries import Stamp
from assistant.session.fields import Timing
from assistant.views.session_json import state_document
tree = load(sys.argv[1], top=sys.argv[2] or None)
times, stamp = {"gate": [0]}, Stamp(None, clock.now())
gc.set_threshold(100_000)  # As the program does.
for strategy, failures, steps in (("importance", 3, 25), ("lookahead", 1, 10)):
    start = rules.start(tree, stamp, strategy=strategy)
    state_document(start)
    for faults in start.diagnosis.draw_faults(failures, 0):
        session, failing = start, start.diagnosis.model.failing(faults)
        while (check := session.next_check) and len(session.steps) < steps:
            result = "faulty" if check in failing else "ok"
            began = time.perf_counter()
            session = rules.record(session, stamp, check, result, Timing(1, "typed"))
            state_document(session)
            times.setdefault(strategy, []).append(time.perf_counter() - began)
start = rules.start(tree, stamp, strategy="importance")
for gate in np.random.default_rng(0).choice(tree.used_gates, 3).tolist():
    for result in ("faulty", "ok"):
        began = time.perf_counter()
        try:
            state_document(rules.record_known(start, stamp, [gate], result))
        except RefusedError:
            continue
        times["gate"].append(time.perf_counter() - began)
print(json.dumps({strategy: max(log) for strategy, log in times.items()}))
"""


def cold(*arguments: object) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(NEXTCHECK_CACHE=folder, NEXTCHECK_DB=f"{folder}/log.db")
        return run([*NEXTCHECK, *arguments, "--json"])


def slowest_steps(path: Path, top: str = "") -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(NEXTCHECK_CACHE=folder)
        times: dict[str, float] = json.loads(
            succeeded([sys.executable, "-c", _SESSION, path, top]).output
        )
    return times


def shown(result: Run) -> str:
    if result.status < 0:
        return f"over {result.seconds:.0f} s"
    return f"{'refused: ' * bool(result.status)}{result.seconds:.2f} s, {result.megabytes:.0f} MB"


@dataclass(frozen=True)
class Measured:
    name: str
    scram: Run
    quick: Run
    after_start_up: float
    full: Run
    first: Run
    steps: dict[str, float]

    @property
    def ratio(self) -> float:
        return self.after_start_up / self.scram.seconds


def middle(runs: list[Run]) -> Run:
    return sorted(runs, key=lambda each: each.seconds)[len(runs) // 2]


def in_turn(scram: list[object], ours: list[object]) -> tuple[Run, Run, float]:
    """The median runs of SCRAM and of nextcheck, and the latter's time less its start-up."""
    theirs, mine, start_ups = [], [], []
    for _ in range(5):
        theirs.append(run(["scram", "--bdd", *scram], SCRAM_LIMIT))
        mine.append(cold(*ours))
        start_ups.append(cold("analyze", "hoist-crank", "--no-cut-sets"))
        if max(theirs[-1].seconds, mine[-1].seconds) > _REPEATED_UNDER:
            break
    return middle(theirs), middle(mine), max(middle(mine).seconds - middle(start_ups).seconds, 0)


def measured(path: Path, top: str = "") -> Measured:
    tree: list[object] = [path, "--top", top] if top else [path]
    scram, quick, net = in_turn(
        ["--probability", "1", "-l", "1", path], ["analyze", *tree, "--no-cut-sets"]
    )
    full, first = cold("analyze", *tree), cold("start", *tree)
    result = Measured(path.stem, scram, quick, net, full, first, slowest_steps(path, top))
    analysis = json.loads(quick.output)
    compared = "–" if scram.status else f"{result.ratio:.2f} ×"
    if bounds := analysis["bounds"]:
        compared = f"bounds {bounds[1] / bounds[0] - 1:.1%} apart"
    row(
        path.stem,
        len(analysis["events"]),
        *map(shown, (scram, quick)),
        compared,
        *map(shown, (full, first)),
        *(f"{result.steps[kind] * 1000:.0f} ms" for kind in ("importance", "gate")),
    )
    return result


def totals(trees: list[Measured]) -> None:
    solved = sorted((t for t in trees if not t.scram.status), key=lambda t: t.scram.seconds)
    *rest, slowest = solved
    ours, theirs = sum(t.after_start_up for t in rest), sum(t.scram.seconds for t in rest)
    header("Over the folder's trees", "")
    row(
        f"`analyze --no-cut-sets` on the {len(solved)} that SCRAM solves",
        f"{sum(t.quick.seconds for t in solved):.1f} s; "
        f"SCRAM {sum(t.scram.seconds for t in solved):.1f} s",
    )
    row(
        f"The same without {slowest.name}, and after our start-up",
        f"{ours:.1f} s; SCRAM {theirs:.1f} s: {ours / theirs:.2f} ×",
    )
    kinds = {
        "importance": "step under `importance`",
        "lookahead": "step under `lookahead`",
        "gate": "result on a gate",
    }
    for kind, words in kinds.items():
        times = [tree.steps[kind] * 1000 for tree in trees]
        row(
            f"A tree's slowest {words}",
            f"median {median(times):.0f} ms, worst {max(times):.0f} ms",
        )


def main(folder: Path, others: list[str]) -> None:
    if not shutil.which("scram"):
        sys.exit("SCRAM is needed: apt-get install scram")
    columns = "`analyze --no-cut-sets`", "After start-up", "`analyze`", "`start`"
    header("Tree", "Events", "SCRAM", *columns, "Slowest step", "On a gate")
    trees = [measured(path) for path in sorted(folder.glob("*.xml"))]
    files = [(Path(file), top) for file, _, top in (other.partition("#") for other in others)]
    for path, top in files:
        measured(path, top)
    totals(trees)
    if files:
        header("Tree", "SCRAM with importance", "`analyze`", "After start-up")
    for path, top in files:
        chosen = ["--top", top] if top else []
        scram, full, net = in_turn(["--importance", "1", path], ["analyze", path, *chosen])
        row(path.stem, shown(scram), shown(full), f"{net / scram.seconds:.2f} ×")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
