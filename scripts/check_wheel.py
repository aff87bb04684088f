"""Run with the Python of an environment that holds only the wheel, from outside the clone."""

import asyncio
import json
import subprocess
import sys
from pathlib import Path
from unittest.mock import patch
from urllib.parse import urljoin
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import assistant
from assistant.library.library import Library
from assistant.logbook.store import Logbook
from assistant.tui.app import NextcheckApp
from assistant.tui.widgets.rows import Rows

NEXTCHECK = [str(Path(sys.executable).with_name("nextcheck")), "--db", "wheel.db"]


def run(*arguments: str) -> str:
    command = [*NEXTCHECK, *arguments]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


async def work_a_session() -> None:
    app = NextcheckApp(Logbook("wheel.db"), Library())
    async with app.run_test() as pilot:
        # A pause alone ends once the processor is idle, which it also is while the disk is slow.
        async with asyncio.timeout(60):
            while not any(rows.count for rows in app.screen.query(Rows)) or app.flows.busy:
                await pilot.pause(0.05)
        await pilot.press("enter", "enter", "o", "o", "f", "f")
        await app.type_ahead.waiting.join()


def browse() -> None:
    """The templates and the style sheet are not modules, and could have been left out."""
    with subprocess.Popen(
        [*NEXTCHECK, "serve", "--port", "0"], stdout=subprocess.PIPE, encoding="utf-8"
    ) as server:
        try:
            assert server.stdout
            address = server.stdout.readline().strip()
            browser = build_opener(HTTPCookieProcessor(), ProxyHandler({}))
            assert b"Arresting hook" in browser.open(address).read()
            assert b"--accent" in browser.open(urljoin(address, "/static/style.css")).read()
        finally:
            server.terminate()


if __name__ == "__main__":
    assert Path(assistant.__file__).is_relative_to(sys.prefix), "this is not the wheel's copy"
    run("validate", *(tree["name"] for tree in json.loads(run("trees", "--json"))))
    # On a slow machine a progress dialog would take the keys that were typed ahead.
    with patch("assistant.tui.dialogs.busy._PATIENCE_SECONDS", 30):
        asyncio.run(work_a_session())
    assert json.loads(run("status", "last", "--json"))["cause"] == ["X2", "X4"]
    assert "已找到原因" in run("--lang", "zh", "status", "last")
    Path("chart.md").write_text("|Symptom|Cause|\n|-|-|\n|Kettle leaks|Seal worn|\n", "utf-8")
    found = json.loads(run("--trees", ".", "find", "leaking", "ketle", "--json"))
    assert found[0]["symptom"] == "Kettle leaks"
    run("preview", "chart.md", "-o", "chart.html")
    assert "Seal worn" in Path("chart.html").read_text("utf-8")
    browse()
    print("The wheel works.")
