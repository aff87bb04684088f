"""Drive the real UI and save its screens under docs/images.

scripts/python --dev -m scripts.screenshots
"""

import asyncio
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from assistant.insights.simulated import fill_demo
from assistant.library.library import BUNDLED, Library, load, tree_files
from assistant.logbook.store import Logbook
from assistant.session import amendments, rules
from assistant.session.entries import Stamp
from assistant.session.fields import typed_time
from assistant.support import clock
from assistant.support.language import use_language
from assistant.tui.app import NextcheckApp
from assistant.tui.palette import DARK
from scripts.page_screenshots import capture_editor, capture_phone

IMAGES = Path(__file__).parent.parent / "docs" / "images"
EXAMPLES = Path(__file__).parent.parent / "examples"


async def capture(app: NextcheckApp, name: str, *keys: str) -> None:
    async with app.run_test(size=(100, 24)) as pilot:
        app.theme = DARK.name
        for key in keys:
            await pilot.pause(0.5)
            await pilot.press(key)
        await pilot.pause(1.5)
        svg = app.export_screenshot(title="nextcheck")
    # Without its web fonts the picture needs no network, and uses the reader's own monospace.
    svg = re.sub(r"\s*@font-face \{.*?\}", "", svg, flags=re.DOTALL)
    (IMAGES / f"{name}.svg").write_text(
        svg.replace("Fira Code", "DejaVu Sans Mono, Menlo, Consolas"), encoding="utf-8"
    )


async def main(folder: Path) -> None:
    logbook = Logbook(folder / "session.db")
    session = rules.start(load("arresting-hook"), Stamp("Ana", clock.now()), asset="tail 552")
    for check, result, time in (
        ("X8", "ok", "28 min"),
        ("X1", "ok", "2:01"),
        ("X2", "faulty", "31 min"),
    ):
        session = rules.record(session, Stamp(None, clock.now()), check, result, typed_time(time))
    await capture(NextcheckApp(logbook, Library(), session=session), "session")
    generator = rules.start(
        load("standby-generator"), Stamp("Day shift", clock.now()), asset="GEN 2"
    )
    stamp = Stamp(None, clock.now())
    generator = rules.record(generator, stamp, "NO_CRANK", "faulty", typed_time("2 min"))
    generator = amendments.add_note(
        generator, stamp, "Battery disconnected, lockout tag on, do not start"
    )
    generator = rules.record(generator, stamp, "SOLENOID", "faulty", typed_time("30 min"))
    deferred = Logbook(folder / "deferred.db")
    deferred.save(None, rules.close(generator, stamp, "deferred", note="Solenoid on order"))
    await capture(
        NextcheckApp(deferred, Library(), "Night shift"), "handover", "shift+tab", "enter"
    )
    chart = rules.start(load(EXAMPLES / "pressure-washer.csv"), Stamp("Technician", clock.now()))
    app = NextcheckApp(Logbook(folder / "chart.db"), Library(), session=chart)
    await capture(app, "symptoms", "enter", "down", "tab", "down")
    pack = rules.start(
        load("hydraulic-power-pack"), Stamp("Technician", clock.now()), asset="lift 3"
    )
    for check, time in (("MOTOR_OFF", "1 min"), ("SELF_TEST", "3 min")):
        pack = rules.record(pack, Stamp(None, clock.now()), check, "faulty", typed_time(time))
    await capture(NextcheckApp(Logbook(folder / "pack.db"), Library(), session=pack), "swap")
    demo = Logbook(folder / "demo.db")
    fill_demo(demo, map(load, tree_files(BUNDLED)))
    screens = {
        "overview": ["s", "right"],
        "history": ["h"],
        "asset": ["A", "enter"],
        "analysis": ["a"],
    }
    for name, keys in screens.items():
        app = NextcheckApp(demo, Library())
        app.simulated = name != "analysis"
        await capture(app, name, *keys)


if __name__ == "__main__":
    use_language("en")
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as name:
        asyncio.run(main(Path(name)))
        capture_phone(Path(name), IMAGES)
        capture_editor(Path(name), EXAMPLES / "pressure-washer.csv", IMAGES / "editor.png")
    draw = ["draw", str(EXAMPLES / "generator.toml"), "-o", str(IMAGES / "generator.svg")]
    subprocess.run([sys.executable, "-m", "assistant", "--lang", "en", *draw], check=True)
