"""What an asset's own past gains; and speed among 100,000 past jobs on a tree, or so many as given.

There, every complaint is in words of its own, so that nothing can be answered from a cache.
"""

import json
import random
import sys
import tempfile
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from functools import partial
from itertools import accumulate
from pathlib import Path
from statistics import mean, median

import assistant
from assistant.library.contents import Contents
from assistant.library.library import Library
from assistant.library.looking_up import look_up
from assistant.logbook.store import Logbook
from assistant.workflow.controller import new_session
from scripts.benchmarks.finding import made_up_words
from scripts.benchmarks.measuring import NEXTCHECK, Run, header, row, seconds, succeeded
from scripts.benchmarks.plant import written

_CAUSES, _ASSETS, _RUNS = 40, 500, 9
_TROUBLES = ("will not start", "cuts out", "noisy", "leaking", "running hot", "low pressure")
_DEEDS = ("Replaced {}", "R&R {}, tested OK", "Cleaned {}", "{} worn, changed it")


class Plant:
    def __init__(self) -> None:
        self._draw = draw = random.Random(1)
        self._words = draw.sample(words := made_up_words(draw, 20_000), len(words))
        # A few words are in most complaints, and most are in few.
        self._commonness = list(accumulate(1 / rank for rank in range(1, len(words) + 1)))
        self.causes = [f"{word.capitalize()} faulty" for word in self._words[-_CAUSES:]]

    def complaint(self, cause: int) -> str:
        draw = self._draw
        others = draw.choices(self._words, cum_weights=self._commonness, k=draw.randint(2, 10))
        own = self._words[100 + 5 * cause + draw.randrange(5)]
        return f"{_TROUBLES[cause % len(_TROUBLES)]}, {' '.join([own, *others])}"

    def orders(self, count: int) -> Iterator[list[object]]:
        """One in five names no cause."""
        yield ["WO", "Asset", "Date", "Problem", "Cause", "Action"]
        for number in range(count):
            cause, asset = int(_CAUSES * self._draw.random() ** 2), self._draw.randrange(_ASSETS)
            day = datetime(2016, 1, 1) + timedelta(days=3650 * number / count)
            part = self._draw.choice(self._words[:2000]) if number % 5 == 0 else ""
            work = self._draw.choice(_DEEDS).format(part or self.causes[cause].split()[0])
            found = "" if part else self.causes[cause]
            yield [number, f"M-{asset}", f"{day:%Y-%m-%d}", self.complaint(cause), found, work]


def checks_on_assets(folder: Path, *, differ: bool, seed: int) -> tuple[float, float]:
    """The expected checks of each asset's next job, as if it were new and with its own past.

    30 assets have had 8 jobs each. Where they `differ`, half of an asset's failures have one cause.
    """
    draw, causes = random.Random(seed), [f"Cause {letter}" for letter in "ABCDEFGHIJKL"]
    usual = [1 / rank for rank in range(2, len(causes) + 2)]
    truths = {}
    for asset in (f"M-{number}" for number in range(30)):
        weak = draw.choice(causes)
        odds = [p + sum(usual) * (differ and c == weak) for c, p in zip(causes, usual, strict=True)]
        truths[asset] = {c: p / sum(odds) for c, p in zip(causes, odds, strict=True)}
    failures = [(a, c) for a, p in truths.items() for c in draw.choices(causes, [*p.values()], k=8)]
    jobs = ([str(n), asset, "Stopped", cause] for n, (asset, cause) in enumerate(failures))
    folder = Path(tempfile.mkdtemp(dir=folder))
    chart = written(folder / "m.csv", [["Symptom", "Cause"], *(["Down", c] for c in causes)])
    logbook, tree = Logbook(folder / "plant.db"), assistant.load(chart)
    register = written(folder / "assets.csv", [["Asset", "Model"], *([a, "M"] for a in truths)])
    orders = written(folder / "orders.csv", [["WO", "Asset", "Problem", "Cause"], *jobs])
    for arguments in ([register], [orders, "--tree", chart]):
        succeeded([*NEXTCHECK, "--db", logbook.path, "import", *arguments])

    def expected(asset: str, named: str) -> float:
        session = new_session(tree, "Benchmark", asset=named, complaint="Stopped", past=logbook)
        return sum(n * truths[asset][c] for n, c in enumerate(session.diagnosis.checks, 1))

    return mean(expected(a, "") for a in truths), mean(expected(a, a) for a in truths)


def main(folder: Path, count: int) -> None:
    header("Assets", "Checks, as if each were new", "With its own past")
    for name, differ in (("That differ", True), ("That do not", False)):
        found = [checks_on_assets(folder, differ=differ, seed=seed) for seed in range(5)]
        row(name, *(f"{mean(each):.2f}" for each in zip(*found, strict=True)))
    plant = Plant()
    nextcheck = [*NEXTCHECK, "--db", folder / "plant.db", "--trees", folder / "trees"]
    (folder / "trees").mkdir()
    chart = (["Does not work", cause] for cause in plant.causes)
    written(folder / "trees" / "machine.csv", [["Symptom", "Cause"], *chart])
    assets = ([f"M-{n}", f"Model {n % 5}", "machine"] for n in range(_ASSETS))
    for rows in ([["Asset", "Model", "Tree"], *assets], plant.orders(count)):
        succeeded([*nextcheck, "import", written(folder / "export.csv", rows)])

    def runs(*command: str, with_words: bool) -> list[Run]:
        words = ([plant.complaint(n)] * with_words for n in range(_RUNS))
        return [succeeded([*nextcheck, *command, *each]) for each in words]

    def compared(name: str, slow: Sequence[Run], bare: Sequence[Run]) -> None:
        whole, start_up = (median(run.seconds for run in each) for each in (slow, bare))
        peak = max(run.megabytes for run in slow)
        row(name, f"{whole:.2f} s", f"{whole - start_up:.2f} s", f"{peak:.0f} MB")

    header(f"{count:,} past jobs", "Whole command", "After start-up", "Memory")
    plain = runs("start", "machine", "--json", with_words=False)
    nothing = [succeeded([*NEXTCHECK, "--db", folder / "none.db", "similar", "x"]) for _ in plain]
    compared(
        "`start --json`", runs("start", "machine", "--json", "--complaint", with_words=True), plain
    )
    compared(
        "`start`, with the fixes", runs("start", "machine", "--complaint", with_words=True), plain
    )
    compared("`similar`", runs("similar", with_words=True), nothing)
    compared("`similar --asset`", runs("similar", "--asset", "M-7", with_words=True), nothing)
    logbook, contents = Logbook(folder / "plant.db"), Contents.of(Library([folder / "trees"]))
    keys = [seconds(partial(look_up, contents, logbook, plant.complaint(n))) for n in range(_RUNS)]
    row("A key in the search box", "", f"{median(keys):.2f} s", "")
    job = ["--asset", "M-7", "--complaint", "purple sparks", "--cause", plant.causes[-1]]
    succeeded([*nextcheck, "log-job", *job])
    started = succeeded([*nextcheck, "start", "machine", "--complaint", "purple sparks", "--json"])
    is_first = json.loads(started.output)["next"] == plant.causes[-1]
    row("One new job puts the rarest cause first", "yes" if is_first else "no", "", "")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name), int(sys.argv[1]) if sys.argv[1:] else 100_000)
