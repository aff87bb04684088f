"""Fifty technicians at once on `nextcheck serve`, over a logbook of 100,000 sessions.

scripts/benchmark serving [SECONDS FOR EACH ROW] [A SLOW TREE'S FILE]
"""

import os
import random
import shutil
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median, quantiles
from urllib.parse import parse_qs, urlsplit

from assistant.formats.files import write_tree
from assistant.library.library import BUNDLED, tree_files
from assistant.logbook.store import Logbook
from scripts.benchmarks.logbook import filled
from scripts.benchmarks.measuring import header, row, seconds
from scripts.generated_trees import random_tree
from scripts.held_reader import fetch_held
from scripts.plain_browser import PlainBrowser, Sending, served

TECHNICIANS = 50
_TREES = [file.stem for file in tree_files(BUNDLED)]
_SENT_TWICE = 0.1
_LOOKS_EVERY_SECONDS = 4

Result = tuple[str, str, str]


class Technician:
    """Works through sessions, with `pause` seconds on average between taps."""

    def __init__(self, address: str, seed: int, pause: float, stop: threading.Event) -> None:
        self.browser, self._chance = PlainBrowser(address), random.Random(seed)
        self._pause, self._stop = pause, stop
        self.waits: list[float] = []
        self.starts: list[float] = []
        self.results: list[Result] = []

    def work(self, trees: list[str]) -> None:
        while self._rested():
            self.browser.open(f"/trees/{self._chance.choice(trees)}")
            asset = f"unit {self._chance.randrange(10**9)}"
            self.starts.append(seconds(partial(self.browser.tap, "Start", asset=asset)))
            while self._rested() and self._step():
                assert self.browser.page.status == 200, self.browser.page.text

    def _rested(self) -> bool:
        """Meanwhile the page's script looks for news."""
        pause = self._chance.uniform(0, 2 * self._pause)
        news = self.browser.page.root.xpath("//@data-address")
        if news and self._chance.random() < pause / _LOOKS_EVERY_SECONDS:
            self.browser.ask(Sending("GET", news[0]))
        return not self._stop.wait(pause)

    def _step(self) -> bool:
        """Whether the session goes on."""
        browser, controls = self.browser, self.browser.page.controls()
        if "OK" in controls:
            self._answer("OK" if self._chance.random() < 0.7 else "Faulty")
        elif "Log the repair" in controls:
            if "Save" not in browser.tap("Log the repair").controls():
                browser.tap("Found")
            browser.tap("Save")
        elif any(words.startswith("Yes, fixed") for words in controls):
            browser.tap("Yes, fixed")
        elif "Defer or close" in controls:
            browser.tap("Defer or close")
            browser.tap("Save", outcome="abandoned")
        else:
            return False
        return True

    def _answer(self, words: str) -> None:
        """Timed from the tap until the whole of the next page has come."""
        sending = self.browser.page.sending(words)
        self.waits.append(seconds(lambda: self.browser.send(sending)))
        if self.browser.page.status == 409:  # An answer by chance can contradict earlier ones.
            self.browser.tap("Cancel")
            return
        if self._chance.random() < _SENT_TWICE:
            self.browser.send(sending)
        url = urlsplit(sending.address)
        check = parse_qs(url.query)["step"][0].removeprefix("check:")
        self.results.append((url.path.split("/")[2], check, words.lower()))


def amiss(logbook: Logbook, answered: list[Result]) -> int:
    """Results that were answered and are not in the logbook, or are there too often."""
    with logbook.querying() as db:
        query = "select session, event, result from steps where session = ? and kind = 'result'"
        sessions = {session for session, _, _ in answered}
        kept = Counter(each for session in sessions for each in db.execute(query, [session]))
    wanted = Counter(answered)
    return (wanted - kept).total() + (kept - wanted).total()


def crowd(
    address: str, duration: float, pause: float, besides: Callable[[threading.Event], object]
) -> list[Technician]:
    stop = threading.Event()
    seeds = [random.randrange(10**9) for _ in range(TECHNICIANS)]
    people = [Technician(address, seed, pause, stop) for seed in seeds]
    with ThreadPoolExecutor(TECHNICIANS + 1) as pool:
        tasks = [pool.submit(each.work, _TREES) for each in people] + [pool.submit(besides, stop)]
        time.sleep(duration)
        stop.set()
        for task in tasks:
            task.result()
    return people


def measure(folder: Path, duration: float, slow_file: Path | None) -> None:
    logbook, trees = filled(folder / "large.db", 100_000), folder / "trees"
    trees.mkdir()
    write_tree(random_tree(1, 10_000), trees / "slow.toml")
    if slow_file:
        shutil.copy(slow_file, trees / f"given{slow_file.suffix}")
    os.environ |= {"XDG_DATA_HOME": str(folder), "NEXTCHECK_CACHE": str(folder / "cache")}
    slow: dict[str, Technician] = {}
    with served("--db", logbook.path, "--trees", trees, "--lang", "en") as address:

        def on_tree(name: str) -> Callable[[threading.Event], None]:
            def work(stop: threading.Event) -> None:
                slow[name] = Technician(address, 0, 0, stop)
                slow[name].work([name])

            return work

        def review(stop: threading.Event) -> None:
            while not stop.wait(5):
                PlainBrowser(address).open("/overview")

        def hold(stop: threading.Event) -> None:
            browser = PlainBrowser(address)
            browser.open("/trees/hydraulic-power-pack")
            browser.tap("Start", asset="held")
            while not stop.is_set():
                fetch_held(browser)

        def nothing(stop: threading.Event) -> None:
            pass

        loads = [
            ("A tap every 5 s each", 5, nothing),
            (
                "The same, beside someone on a tree of 10,000 events who never pauses",
                5,
                on_tree("slow"),
            ),
            *([(f"The same, beside {slow_file.name}", 5, on_tree("given"))] if slow_file else []),
            ("The same, with the overview opened every 5 s", 5, review),
            ("The same, while held steps are worked out all the time", 5, hold),
            ("A tap every 2 s each", 2, nothing),
            ("With no pause at all", 0, nothing),
        ]
        header(
            "50 sessions at once",
            "Results",
            "Median",
            "95th percentile",
            "Worst",
            "Lost or doubled",
        )
        for name, pause, besides in loads:
            people = crowd(address, duration, pause, besides)
            waits = [wait for each in people for wait in each.waits]
            figures = median(waits), quantiles(waits, n=20)[-1], max(waits)
            lost = amiss(logbook, [result for each in people for result in each.results])
            row(name, f"{len(waits):,}", *(f"{each * 1000:,.0f} ms" for each in figures), lost)
        browser = PlainBrowser(address)
        header("Page, with nobody else at work", "Time")
        for page in ("/", "/history", "/assets", "/asset?name=SIM-03-1", "/overview", "/labels"):
            row(page, f"{seconds(partial(browser.open, page), 5) * 1000:.0f} ms")
    for name, person in slow.items():
        result = f"{median(person.waits):.2f} s" if person.waits else "not reached"
        print(f"\nTree '{name}': first start {person.starts[0]:.1f} s, median result {result}")


if __name__ == "__main__":
    random.seed(1)
    sys.setswitchinterval(0.0005)  # Or one browser would be timed while it waits for another.
    with tempfile.TemporaryDirectory() as temporary:
        given = Path(sys.argv[2]) if sys.argv[2:] else None
        measure(Path(temporary), float(sys.argv[1]) if sys.argv[1:] else 60, given)
