"""The picture of the pages on a phone, for `scripts.screenshots`. It needs Chromium."""

import io
import os
import shutil
from pathlib import Path
from unittest.mock import patch

from PIL import Image
from playwright.sync_api import Page, sync_playwright

from scripts.plain_browser import served

_GAP = 24


def capture_phone(folder: Path, image: Path) -> None:
    with (
        patch.dict(os.environ, XDG_DATA_HOME=str(folder)),
        served("--db", folder / "phone.db", "--lang", "en") as address,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 390, "height": 760})
        page.goto(address)
        screens = [Image.open(io.BytesIO(each)) for each in _walk(page)]
    width, height = screens[0].size
    sheet = Image.new("RGB", (len(screens) * (width + _GAP) + _GAP, height + 2 * _GAP), "#8793a0")
    for place, screen in enumerate(screens):
        sheet.paste(screen, (_GAP + place * (width + _GAP), _GAP))
    sheet.save(image, optimize=True)


def _walk(page: Page) -> list[bytes]:
    def tap(*names: str) -> None:
        for name in names:
            page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).click()
            page.wait_for_load_state()

    page.get_by_role("link", name="Arresting hook").click()
    page.get_by_label("Asset").fill("tail 552")
    page.get_by_label("Your name").fill("Technician")
    tap("Start", "Ranking")
    ranking = page.screenshot()
    page.go_back()
    for answer in ("OK", "OK", "Faulty"):
        page.get_by_role("button", name=answer, exact=True).click()
    page.get_by_text("The hook may drop").wait_for()
    check = page.screenshot()
    page.emulate_media(color_scheme="dark")
    tap("Faulty")
    return [check, ranking, page.screenshot()]
