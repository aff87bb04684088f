"""A plant's 10,000 assets and 100,000 work orders, or so many orders as are given."""

import csv
import random
import sys
import tempfile
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

from assistant.assets.finding import assets_in
from assistant.insights.overview import overview
from assistant.library.library import load
from assistant.logbook.history import Filter
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from scripts.benchmarks.measuring import NEXTCHECK, header, row, seconds, succeeded

_ASSETS = 10_000
_FIRST_DAY = datetime(2016, 1, 1)
_YEARS = 10
_WASHER = Path(__file__).parents[2] / "examples" / "pressure-washer.csv"
# By the start of an asset's name: its model, and its tree.
_KINDS = {
    "PW": ("Pressure washer", "pressure-washer"),
    "GEN": ("Standby generator", "standby-generator"),
    "CH": ("Water chiller", ""),
    "FL": ("Forklift", ""),
}
_COMPLAINTS = "will not start", "stops under load", "noisy", "leaking", "running hot", "no output"
_THINGS = "hose", "fan belt", "contactor", "bearing", "seal", "cable", "sensor", "valve"
_DEEDS = "Replaced.", "Cleaned and tested.", "Repaired, runs OK.", "Changed it."


def asset_rows() -> Iterator[list[object]]:
    yield ["Asset", "Model", "Location", "Tree"]
    for number in range(_ASSETS):
        kind = [*_KINDS][number % len(_KINDS)]
        model, tree = _KINDS[kind]
        yield [f"{kind}-{number:04}", f"{model} {number % 25}", f"Hall {number % 40}", tree]


def order_rows(count: int, trees: dict[str, Tree]) -> Iterator[list[object]]:
    """Half have a tree. One in three has words of its own, so that no cache can answer it."""
    draw = random.Random(1)
    yield [
        *("WO", "Asset", "Date", "Type", "Problem", "Action", "Technician"),
        *("Labour Hrs", "Downtime Hrs", "Cost", "Parts"),
    ]
    for number in range(count):
        asset = draw.randrange(_ASSETS)
        kind = [*_KINDS][asset % len(_KINDS)]
        tree = trees.get(_KINDS[kind][1])
        found = f"{draw.choice(_THINGS)} {draw.choice(('worn', 'split', 'loose'))}"
        if tree and draw.random() < 0.8:
            found = tree.label_of(draw.choice(tree.basic_events))
        own = f" Meter at {number} h." if number % 3 == 0 else ""
        failed = _FIRST_DAY + timedelta(days=365 * _YEARS * number / count)
        yield [
            *(f"WO{number:06}", f"{kind}-{asset:04}", f"{failed:%d-%b-%y %H:%M}"),
            "PM" if draw.random() < 0.1 else "Breakdown",
            *(draw.choice(_COMPLAINTS), f"{found}. {draw.choice(_DEEDS)}{own}"),
            f"Fitter {draw.randrange(30)}",
            *(draw.randint(1, 16) / 4, draw.randint(1, 48) / 2, draw.randrange(500)),
            f"P-{draw.randrange(2000)}" if draw.random() < 0.5 else "",
        ]


def written(path: Path, rows: Iterable[Iterable[object]]) -> Path:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


def measure(folder: Path, count: int) -> None:
    logbook = Logbook(folder / "plant.db")
    trees = {tree.name: tree for tree in (load(_WASHER), load("standby-generator"))}
    orders = written(folder / "orders.csv", order_rows(count, trees))

    def command(name: str, *arguments: object) -> None:
        run = succeeded([*NEXTCHECK, "--db", logbook.path, "--trees", _WASHER.parent, *arguments])
        row(name, f"{run.seconds:.1f} s, {run.megabytes:.0f} MB")

    def call(name: str, taken: float) -> None:
        row(name, f"{taken * 1000:.0f} ms")

    header("", f"{count:,} work orders")
    command("`import` the assets", "import", written(folder / "assets.csv", asset_rows()))
    command("`import` the work orders", "import", orders)
    command("`import` them again", "import", orders)
    periods = {
        "Overview": Filter(),
        "Overview of one year": Filter(since="2020-01-01", until="2020-12-31"),
        "Overview of nine years": Filter(since="2017-01-01"),
    }
    for name, chosen in periods.items():
        call(name, seconds(partial(overview, logbook, chosen), 5))
    call("Reading the assets, once", seconds(lambda: assets_in(logbook).ready()))
    assets = assets_in(logbook)
    typed = [text[:end] for text in ("gen-4321", "hall 7 chiller") for end in range(1, 15)]
    slowest = max(seconds(partial(assets.beside, text, has_other_hits=False), 3) for text in typed)
    call("Finding an asset, the slowest key", slowest)
    command("`match`, listing the groups", "match")
    command("`stats -o` a workbook", "stats", "-o", folder / "overview.xlsx")
    row("File size", f"{logbook.path.stat().st_size / 1e6:.0f} MB")
    command("Taking the import back", "imports", "--take-back", "last")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        measure(Path(name), int(sys.argv[1]) if sys.argv[1:] else 100_000)
