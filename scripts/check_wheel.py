"""Run with the Python of an environment that holds only the wheel, from outside the clone."""

import asyncio
import json
import subprocess
import sys
from pathlib import Path

import assistant
from assistant.formats.library import Library
from assistant.logbook.store import Logbook
from assistant.tui.app import NextcheckApp


def run(*arguments: str) -> str:
    command = [str(Path(sys.executable).with_name("nextcheck")), "--db", "wheel.db", *arguments]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


async def work_a_session() -> None:
    app = NextcheckApp(Logbook("wheel.db"), Library())
    async with app.run_test() as pilot:
        await pilot.pause()
        await pilot.press("enter", "enter", "o", "o", "f", "f")
        await app.type_ahead.waiting.join()


if __name__ == "__main__":
    assert Path(assistant.__file__).is_relative_to(sys.prefix), "this is not the wheel's copy"
    run("validate", *(tree["name"] for tree in json.loads(run("trees", "--json"))))
    asyncio.run(work_a_session())
    assert json.loads(run("status", "last", "--json"))["cause"] == ["X2", "X4"]
    assert "已找到原因" in run("--lang", "zh", "status", "last")
    Path("chart.md").write_text("|Symptom|Cause|\n|-|-|\n|Kettle leaks|Seal worn|\n", "utf-8")
    found = json.loads(run("--trees", ".", "find", "leaking", "ketle", "--json"))
    assert found[0]["symptom"] == "Kettle leaks"
    print("The wheel works.")
