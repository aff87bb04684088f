"""How many jobs the held steps cover, what they cost, and how soon a phone shows the next.

scripts/benchmark offline [A TREE'S FILE]...
"""

import os
import sys
import tempfile
import threading
import time
from functools import partial
from pathlib import Path
from statistics import median, quantiles

from playwright.sync_api import Browser

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.next_step import NextStep
from assistant.diagnosis.simulation.jobs import Equipment
from assistant.formats.files import read_tree
from assistant.library.library import BUNDLED, tree_files
from scripts.benchmarks.measuring import header, row, seconds
from scripts.held_reader import Step, fetch_held
from scripts.plain_browser import PlainBrowser, served
from scripts.real_browser import CHROMIUM, launched, new_page, wait_until_held

JOBS = 10_000
_PHONE_SLOWNESS = 4
# From a tap until the frame after the next step has been put on the page.
_TAP = """() => new Promise(done => {
    const began = performance.now();
    const stop = () => done(performance.now() - began);
    const drawn = () => requestAnimationFrame(() => setTimeout(stop));
    document.addEventListener('shown', drawn, {once: true});
    document.querySelector('.answers button.ok').click();
})"""


def is_covered(step: Step, equipment: Equipment) -> bool:
    """Whether a job that follows the advice stays on held steps, to a fix or a dead end."""
    while step.rest["advised"]:
        advised = [link for link in step.links if not link.is_detour]
        if not advised:
            return False
        kind, _, target = advised[0].step.partition(":")
        kinds = {"check": NextStep("check", target), "repair": NextStep("repair", target)}
        result = equipment.do(kinds.get(kind, NextStep("verify", "")))
        taken = (link for link in step.links if (link.action, link.step) == advised[0][:2])
        if (
            link := next((each for each in taken if {*each.given.values()} <= {result}), None)
        ) is None:
            return False
        step = link.to
    return True


def coverage(first: Step, file: Path) -> float:
    start = Diagnosis(read_tree(file))
    jobs = (
        Equipment(start.model, faults, str(n))
        for n, faults in enumerate(start.draw_faults(JOBS, 1))
    )
    return sum(is_covered(first, equipment) for equipment in jobs) / JOBS


def begin(address: str, file: Path) -> PlainBrowser:
    browser = PlainBrowser(address)
    browser.open(f"/trees/{file.stem}")
    browser.tap("Start", asset=f"unit {time.time_ns()}")
    if "Start a new session" in browser.page.controls():
        browser.tap("Start a new session")
    return browser


def page_times(browser: PlainBrowser, while_alive: threading.Thread | None = None) -> list[float]:
    times: list[float] = []
    while len(times) < 20 or (while_alive and while_alive.is_alive()):
        times.append(seconds(partial(browser.open, browser.page.address)))
        time.sleep(0.05)
    return times


def holding(address: str, files: list[Path]) -> None:
    header("Tree", "Jobs covered", "Steps", "Sent", "All held after", "A page: alone", "Meanwhile")
    for file in files:
        browser = begin(address, file)
        began = time.perf_counter()
        held, taken = fetch_held(browser), time.perf_counter() - began
        alone = page_times(browser)
        beside = threading.Thread(target=fetch_held, args=[begin(address, file)])
        beside.start()
        meanwhile = page_times(browser, beside)
        row(
            file.stem,
            f"{coverage(held.steps[0], file):.1%}",
            f"{len(held.steps):,}",
            f"{sum(held.sizes) / 1000:.0f} kB",
            f"{taken:.1f} s",
            *(f"{quantiles(each, n=20)[-1] * 1000:.0f} ms" for each in (alone, meanwhile)),
        )


def taps(chromium: Browser, address: str, file: Path, slowness: int) -> list[float]:
    """In milliseconds, of up to 20 answers of OK with no connection."""
    page = new_page(chromium)
    page.goto(address)
    page.goto(address.partition("/?")[0] + begin(address, file).page.address)
    wait_until_held(page)
    page.context.set_offline(True)
    page.context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": slowness})
    times: list[float] = []
    while len(times) < 20 and page.locator(".answers button.ok").count():
        times.append(page.evaluate(_TAP))
        page.wait_for_timeout(100)
    page.context.close()
    return times


def stepping(address: str, files: list[Path]) -> None:
    header("The next step, with no connection", "Taps", "Median", "Worst")
    with launched() as chromium:
        for slowness in (1, _PHONE_SLOWNESS):
            times = [each for file in files for each in taps(chromium, address, file, slowness)]
            name = "At full speed" if slowness == 1 else f"Slowed {slowness} times"
            row(name, len(times), f"{median(times):.0f} ms", f"{max(times):.0f} ms")


if __name__ == "__main__":
    given = [Path(name) for name in sys.argv[1:]]
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"XDG_DATA_HOME": folder, "NEXTCHECK_CACHE": f"{folder}/cache"}
        trees = [part for file in given for part in ("--trees", file)]
        with served("--db", f"{folder}/logbook.db", "--lang", "en", *trees) as address:
            holding(address, files := [*tree_files(BUNDLED), *given])
            if CHROMIUM:
                stepping(address, files)
