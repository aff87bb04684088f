"""A chart of 3,000 rows: an edit in the browser, a comparison, and a merge."""

import csv
import os
import random
import sys
import tempfile
from collections.abc import Callable
from itertools import count, product
from pathlib import Path

from assistant.formats.files import read_tree
from assistant.library.library import Library
from assistant.library.publishing import offer_of, publish
from assistant.library.versions.merging import compared
from assistant.library.versions.proposing import propose
from assistant.logbook.store import Logbook
from assistant.views.changes import changes
from scripts.benchmarks.measuring import NEXTCHECK, header, row, seconds, succeeded
from scripts.plain_browser import PlainBrowser, served

PLACES = "inlet outlet upper lower front rear main spare left right inner outer drive idler feed"
PARTS = (
    "bearing seal valve hose filter pump motor relay fuse sensor belt chain gear shaft nozzle "
    "spring brake clutch cable switch"
)
FAULTS = "worn leaking blocked seized loose cracked corroded burnt missing misaligned"
Rows = list[list[str]]


def first_rows(size: int) -> Rows:
    """Ten causes to a symptom. Many differ by one word, which is the hard case for a comparison."""
    causes = [
        " ".join(words).capitalize() for words in product(*map(str.split, (PLACES, PARTS, FAULTS)))
    ]
    random.Random(1).shuffle(causes)
    return [
        [
            f"Alarm {n // 10} shows",
            cause,
            str(1 + n % 30),
            "Occasional",
            f"Look at point {n}",
            f"Renew item {n}",
        ]
        for n, cause in enumerate(causes[:size])
    ]


def edited(rows: Rows, start: int, every: int) -> Rows:
    """So many are reworded, as many are given another time, and as many are added."""
    changed = [list(each) for each in rows]
    for n in range(start, len(rows) - 1, every):
        changed[n][1] += " at start"
        changed[n + 1][2] = "45"
        changed.append([rows[n][0], f"Gasket {n} torn", "5", "Rare", "Feel it", "Cut a new one"])
    return changed


def written(path: Path, rows: Rows) -> Path:
    path.parent.mkdir(exist_ok=True)
    with path.open("w", newline="", encoding="utf-8") as file:
        headings = ["Symptom", "Cause", "Check time (min)", "Likelihood", "How to check", "Remedy"]
        csv.writer(file).writerows([headings, *rows])
    return path


def timed(words: str, work: Callable[[], object], repeats: int = 5) -> None:
    row(words, f"{seconds(work, repeats):.2f} s")


def versions(folder: Path, rows: Rows) -> None:
    book = Logbook(folder / "logbook.db")
    library = Library(logbook=book.path)
    paths = [
        written(folder / name / "plant.csv", each)
        for name, each in (
            ("first", rows),
            ("ana", edited(rows, 0, 30)),
            ("bo", edited(rows, 10, 30)),
            ("all", [[r[0], f"{r[1]} at start", *r[2:]] for r in rows]),
        )
    ]
    first, ana, bo, reworded = trees = list(map(read_tree, paths))
    offers = [offer_of(book, library, *pair) for pair in zip(trees, paths, strict=True)]
    header("Versions", "Time")
    for words, other in (("300 changes", ana), ("every cause reworded", reworded)):
        old, new = first.document(), other.document()
        timed(f"Recognise rewordings, the first time: {words}", lambda: compared(old, new, {}), 1)  # noqa: B023
    for offer in offers[:2]:
        publish(book, None, offer, "Ana")
    timed("Merge 300 changes with 300 others", lambda: propose(book, offers[2]).tree)
    merged = propose(book, offers[2])
    assert merged.before and len(merged.tree.events) == len(ana.events) + len(bo.events) - len(rows)
    before = merged.before.whole
    timed("Put the differences into words", lambda: changes(before, merged.after.whole))
    row(
        "The whole `publish` command",
        f"{succeeded([*NEXTCHECK, 'publish', paths[2], '--db', book.path]).seconds:.2f} s",
    )


def in_the_browser(folder: Path, rows: Rows) -> None:
    with served(
        "plant", "--no-browser", "--db", folder / "logbook.db", command_name="edit"
    ) as address:
        browser, numbers = PlainBrowser(address), count(1)
        header("In the editor, from the request to the next page", "Time")
        timed("Open a symptom", lambda: browser.tap("Alarm 7 shows"))
        browser.tap(rows[75][1])
        timed("Save a figure", lambda: browser.tap("Save", check_time=str(next(numbers))), 9)
        timed("Reword a cause", lambda: browser.tap("Save", label=f"Part {next(numbers)} bent"), 9)
        timed("Undo", lambda: browser.tap("Undo"))
        browser.tap("Add a cause")
        timed("Add a cause", lambda: browser.tap("Add", label=f"Pin {next(numbers)} sheared"), 9)
        timed("Show what would be published", lambda: browser.tap("Publish"), 3)
        assert "Yes, publish it" in browser.page.text


def main(folder: Path, size: int) -> None:
    os.environ |= {"XDG_DATA_HOME": str(folder), "XDG_CACHE_HOME": str(folder)}
    versions(folder, rows := first_rows(size))
    in_the_browser(folder, rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name), int(sys.argv[1]) if sys.argv[1:] else 3000)
