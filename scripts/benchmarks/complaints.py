"""How well a complaint's words rank the causes, on real repairs.

scripts/benchmark complaints COMPLAINTS.csv [--earlier]

The file is the Open Repair Alliance's vacuum repairs: id_ords, event_date, problem and fault_type.
The earlier half is imported, and each job of the later half is started with its text's opening.
--earlier leaves the later half alone and splits the earlier again, for choosing settings.
"""

import random
import re
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import assistant
from assistant.logbook.store import Logbook
from assistant.workflow.controller import new_session
from scripts.benchmarks.measuring import NEXTCHECK, header, row, succeeded
from scripts.benchmarks.work_orders import halves, write_csv

Repairs = Sequence[dict[str, str]]
_SMALLEST_BAND = 150


class Trial(NamedTuple):
    checks: int
    first_chance: float


def opening(text: str) -> str:
    return " ".join(re.split(r"[.;!?~\r\n]| - ", text.strip(), maxsplit=1)[0].split()[:12])


def shuffled(repairs: Repairs) -> Repairs:
    texts = random.Random(1).sample([job["problem"] for job in repairs], len(repairs))
    return [job | {"problem": text} for job, text in zip(repairs, texts, strict=True)]


def trials(chart: Path, past: Repairs, later: Repairs) -> list[Trial]:
    """No job of the later half is saved, so none learns from another."""
    folder = Path(tempfile.mkdtemp(dir=chart.parent))
    logbook, tree, found = Logbook(folder / "logbook.db"), assistant.load(chart), []
    if past:
        export = write_csv(folder / "past.csv", [past[0], *(job.values() for job in past)])
        succeeded([*NEXTCHECK, "--db", logbook.path, "import", export, "--tree", chart])
    for job in later:
        session = new_session(tree, "Benchmark", complaint=opening(job["problem"]), past=logbook)
        ranking = session.diagnosis.ranking
        checks = [each.check for each in ranking].index(job["fault_type"]) + 1
        found.append(Trial(checks, ranking[0].probability))
    return found


def by_counting(causes: Sequence[str], past: Repairs, later: Repairs) -> float:
    counts = Counter(job["fault_type"] for job in past)
    order = sorted(causes, key=lambda cause: -counts[cause])
    return mean(order.index(job["fault_type"]) + 1 for job in later)


def chart_for(repairs: Repairs, folder: Path) -> tuple[Path, list[str]]:
    causes = sorted({job["fault_type"] for job in repairs})
    rows = [["Symptom", "Cause"], *(["Does not work", cause] for cause in causes)]
    return write_csv(folder / "vacuum.csv", rows), causes


def bands(found: Sequence[Trial], count: int) -> list[list[Trial]]:
    by_band = defaultdict(list)
    for trial in found:
        by_band[int(trial.first_chance * count)].append(trial)
    return [by_band[band] for band in sorted(by_band)]


def main(folder: Path, earlier: Repairs, later: Repairs) -> None:
    chart, causes = chart_for([*earlier, *later], folder)
    mixed = shuffled([*earlier, *later])
    cases = {
        f"All {len(earlier):,}": (earlier, later),
        "The last 100": (earlier[-100:], later),
        "The last 30": (earlier[-30:], later),
        "None": (earlier[:0], later),
        "All, with the complaints shuffled": (mixed[: len(earlier)], mixed[len(earlier) :]),
    }
    header("Past jobs", "Checks by counting", "Checks by the words")
    found = {}
    for name, (past, asked) in cases.items():
        found[name] = trials(chart, past, asked)
        checks = mean(trial.checks for trial in found[name])
        row(name, f"{by_counting(causes, past, asked):.2f}", f"{checks:.2f}")
    of_all = sorted(next(iter(found.values())), key=lambda trial: trial.first_chance)
    count = max(len(of_all) // _SMALLEST_BAND, 1)
    equal = [
        of_all[len(of_all) * n // count : len(of_all) * (n + 1) // count] for n in range(count)
    ]
    for name, parts in (("Bands of ten points", bands(of_all, 10)), ("Equal bands", equal)):
        header(f"{name}: jobs", "Chance shown for the first cause", "It was right")
        for band in (each for each in parts if len(each) >= _SMALLEST_BAND):
            shown, right = mean(t.first_chance for t in band), mean(t.checks == 1 for t in band)
            row(len(band), f"{shown:.0%}", f"{right:.0%}")


if __name__ == "__main__":
    if not sys.argv[1:] or sys.argv[2:] not in ([], ["--earlier"]):
        sys.exit(__doc__)
    first, second = halves(Path(sys.argv[1]))
    if sys.argv[2:]:
        first, second = first[: len(first) * 2 // 3], first[len(first) * 2 // 3 :]
    with tempfile.TemporaryDirectory() as name:
        main(Path(name), first, second)
