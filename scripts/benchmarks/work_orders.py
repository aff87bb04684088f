"""Learning a chart's order from the earlier half of real repairs, and trying it on the later half.

scripts/benchmark work_orders REPAIRS.csv

The file is the Open Repair Alliance's vacuum repairs: id_ords, event_date and fault_type. The
chart lists their fault types in the order of the alphabet.
"""

import csv
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import mean

import assistant
from scripts.benchmarks.measuring import NEXTCHECK, header, row, succeeded

_NO_CAUSE = ("Poor data", "Other")


def halves(path: Path) -> tuple[list[dict[str, str]], list[dict[str, str]]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        repairs = [job for job in csv.DictReader(file) if job["fault_type"] not in _NO_CAUSE]
    repairs.sort(key=lambda job: (job["event_date"], job["id_ords"]))
    return repairs[: len(repairs) // 2], repairs[len(repairs) // 2 :]


def write_csv(path: Path, rows: Iterable[Iterable[str]]) -> Path:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    return path


def mean_checks(tree: Path, faults: Sequence[str]) -> float:
    """Each fault gets a diagnosis of its own, in which only that one is found faulty."""
    start, checks = assistant.Diagnosis(assistant.load(tree)), {}
    for fault in set(faults):
        diagnosis, made = start, 0
        while check := diagnosis.next_check:
            diagnosis = diagnosis.record(check, "faulty" if check == fault else "ok")
            made += 1
        assert diagnosis.cause == frozenset([fault])
        checks[fault] = made
    return mean(checks[fault] for fault in faults)


def measured(repairs: Path, folder: Path) -> dict[str, float]:
    """The mean checks on the later half, for each order."""
    earlier, later = halves(repairs)
    faults = [job["fault_type"] for job in later]

    def chart(name: str, causes: Iterable[str]) -> Path:
        rows = (["Does not work", cause] for cause in causes)
        return write_csv(folder / name, [["Symptom", "Cause"], *rows])

    plain = chart("vacuum.csv", sorted({job["fault_type"] for job in (*earlier, *later)}))
    best = chart("best.csv", (cause for cause, _ in Counter(faults).most_common()))
    export = write_csv(folder / "earlier.csv", [earlier[0], *(job.values() for job in earlier)])
    learned = folder / "learned.toml"
    succeeded(
        [*NEXTCHECK, "--db", folder / "new.db", "learn", plain, "--from", export, "-o", learned]
    )
    return {
        "The chart's own order": mean_checks(plain, faults),
        f"Learned from the earlier {len(earlier):,}": mean_checks(learned, faults),
        "The best order, in hindsight": mean_checks(best, faults),
    }


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as name:
        header("Order of checks", "Checks to the fault, on the later half")
        for order, checks in measured(Path(sys.argv[1]), Path(name)).items():
            row(order, f"{checks:.2f}")
