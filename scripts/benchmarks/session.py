"""A session on the bundled trees: the time from a result to new advice, start-up, and memory."""

import sys
import tempfile
from functools import partial
from pathlib import Path
from statistics import median

from assistant.library.library import BUNDLED, load, tree_files
from assistant.logbook.store import Logbook
from assistant.session import rules
from assistant.session.entries import Stamp
from assistant.session.fields import Timing
from assistant.session.session import Session
from assistant.support import clock
from assistant.views.session_json import state_document
from scripts.benchmarks.measuring import NEXTCHECK, header, row, seconds, succeeded

_UI_SESSION = """
import asyncio, sys
from assistant.library.library import Library
from assistant.logbook.store import Logbook
from assistant.tui.app import NextcheckApp
async def main():
    async with NextcheckApp(Logbook(sys.argv[1]), Library()).run_test(size=(160, 48)) as pilot:
        await pilot.pause()
        await pilot.press("enter", "enter")
        await pilot.pause()
        await pilot.press("o", "o", "f", "f")
        await pilot.app.type_ahead.waiting.join()
asyncio.run(main())
"""


def step(log: list[Session], logbook: Logbook | None, result: str) -> None:
    session = log[-1]
    after = rules.record(
        session, Stamp(None, clock.now()), session.next_check or "", result, Timing(1, "typed")
    )
    state_document(after)
    log.append(logbook.save(session, after) if logbook else after)


def step_times(path: Path, logbook: Logbook | None) -> list[float]:
    """Sessions in which the first n results are OK and the rest faulty, for every n."""
    tree, times = load(path), []
    for oks in range(len(tree.basic_events)):
        session = rules.start(tree, Stamp(None, clock.now()), strategy="importance")
        log = [logbook.save(None, session) if logbook else session]
        while log[-1].next_check:
            times.append(
                seconds(partial(step, log, logbook, "ok" if len(log) <= oks else "faulty"))
            )
    return times


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        header("Tree", "Result to advice, median", "Worst", "With the write to disk, median")
        for path in tree_files(BUNDLED):
            pure, saved = step_times(path, None), step_times(path, Logbook(Path(folder, "a.db")))
            row(
                path.stem, *(f"{t * 1000:.1f} ms" for t in (median(pure), max(pure), median(saved)))
            )
        header("Command", "Time", "Peak memory")
        commands = {
            "`--help`": [*NEXTCHECK, "--help"],
            "`start arresting-hook`": [
                *NEXTCHECK,
                "--db",
                f"{folder}/b.db",
                "start",
                "arresting-hook",
            ],
            "A session in the UI, by script": [sys.executable, "-c", _UI_SESSION, f"{folder}/c.db"],
        }
        for name, command in commands.items():
            runs = [succeeded(command) for _ in range(3)]
            row(name, f"{median(r.seconds for r in runs):.2f} s", f"{runs[0].megabytes:.0f} MB")


if __name__ == "__main__":
    main()
