"""Industrial trees, beside SCRAM in the same run, with the cache of compiled trees cold.

scripts/benchmark industrial FOLDER
"""

import json
import os
import shutil
import sys
import tempfile
from pathlib import Path
from statistics import median

from scripts.benchmarks.measuring import NEXTCHECK, Run, header, row, run, succeeded

SCRAM_LIMIT = 120

# Times each step of a session on failures drawn from the tree, under both strategies; and
# then marking each of three gates as a symptom.
_SESSION = """
import json, sys, time
import numpy as np
from assistant import clock, load
from assistant.session import actions
from assistant.session.entries import Stamp
from assistant.session.fields import Timing
from assistant.views.session_json import state_document
tree, times, stamp = load(sys.argv[1]), {}, Stamp(None, clock.now())
for strategy, failures, steps in (("importance", 3, 25), ("lookahead", 1, 10)):
    start = actions.start(tree, stamp, strategy=strategy)
    state_document(start)
    knowledge = start.diagnosis.knowledge
    for state in knowledge.sample(failures, np.random.default_rng(0)):
        session = start
        while (check := session.next_check) and len(session.steps) < steps:
            result = "faulty" if state[knowledge.model.index[check]] else "ok"
            began = time.perf_counter()
            session = actions.record(session, stamp, check, result, Timing(1, "typed"))
            state_document(session)
            times.setdefault(strategy, []).append(time.perf_counter() - began)
start = actions.start(tree, stamp, strategy="importance")
for gate in np.random.default_rng(0).choice(tree.used_gates, 3).tolist():
    began = time.perf_counter()
    state_document(actions.record_known(start, stamp, [gate], "faulty"))
    times.setdefault("gate", []).append(time.perf_counter() - began)
print(json.dumps({strategy: max(log) for strategy, log in times.items()}))
"""


def cold(*arguments: object) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(NEXTCHECK_CACHE=folder, NEXTCHECK_DB=f"{folder}/log.db")
        return run([*NEXTCHECK, *arguments, "--json"])


def slowest_steps(path: Path) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(NEXTCHECK_CACHE=folder)
        times: dict[str, float] = json.loads(
            succeeded([sys.executable, "-c", _SESSION, path]).output
        )
    return times


def shown(result: Run | None) -> str:
    if result is None:
        return "–"
    if result.status < 0:
        return f"over {result.seconds:.0f} s"
    return f"{'refused: ' * bool(result.status)}{result.seconds:.2f} s, {result.megabytes:.0f} MB"


def summary(name: str, runs: list[Run]) -> None:
    times = [r.seconds for r in runs]
    row(
        name,
        f"median {median(times):.2f} s, worst {max(times):.2f} s, "
        f"{max(r.megabytes for r in runs):.0f} MB",
    )


def main(folder: Path) -> None:
    if not shutil.which("scram"):
        sys.exit("SCRAM is needed: apt-get install scram")
    start_up = median(cold("analyze", "hoist-crank", "--no-cut-sets").seconds for _ in range(7))
    pairs: list[tuple[float, float, str]] = []
    fulls, firsts, steps = [], [], []
    header(
        "Tree", "Events", "SCRAM", "`analyze --no-cut-sets`", "`analyze`", "`start`", "Slowest step"
    )
    for path in sorted(folder.glob("*.xml")):
        scram = run(["scram", "--bdd", "--probability", "1", "-l", "1", path], SCRAM_LIMIT)
        quick = cold("analyze", path, "--no-cut-sets")
        if not scram.status:
            pairs.append(
                (scram.seconds, quick.seconds if not quick.status else float("inf"), path.stem)
            )
        if quick.status:
            row(path.stem, "", shown(scram), shown(quick), "–", "–", "–")
            continue
        result, full, first, step = json.loads(quick.output), cold("analyze", path), None, "–"
        if not result["conservative"]:
            first = cold("start", path)
            steps.append(slowest_steps(path))
            step = f"{steps[-1]['importance'] * 1000:.0f} ms"
            fulls.append(full)
            firsts.append(first)
        row(path.stem, len(result["events"]), *map(shown, (scram, quick, full, first)), step)
    *rest, slowest = sorted(pairs)
    header("Over these trees", "")
    row(
        f"`analyze --no-cut-sets` on the {len(pairs)} that SCRAM solves",
        f"{sum(p[1] for p in pairs):.1f} s; SCRAM {sum(p[0] for p in pairs):.1f} s",
    )
    row(
        f"The same without {slowest[2]}, less our start-up of {start_up:.2f} s each",
        f"{sum(p[1] - start_up for p in rest):.1f} s; SCRAM {sum(p[0] for p in rest):.1f} s",
    )
    summary("Full `analyze`, without negation", fulls)
    summary("`start`, to the first recommendation", firsts)
    kinds = {
        "importance": "step under `importance`",
        "lookahead": "step under `lookahead`",
        "gate": "result on a gate",
    }
    for kind, words in kinds.items():
        times = [step[kind] * 1000 for step in steps]
        row(
            f"A tree's slowest {words}",
            f"median {median(times):.0f} ms, worst {max(times):.0f} ms",
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
