"""The pictures of a phone and of the editor, for `scripts.screenshots`. It needs Chromium."""

import io
import os
import re
import shutil
from pathlib import Path
from unittest.mock import patch
from urllib.parse import urljoin

from PIL import Image
from playwright.sync_api import Browser, Page, expect, sync_playwright

from scripts.plain_browser import served
from scripts.real_browser import wait_until_held

_GAP = 24


def capture_phone(folder: Path, images: Path) -> None:
    with (
        patch.dict(os.environ, XDG_DATA_HOME=str(folder)),
        served("--db", folder / "phone.db", "--lang", "en") as address,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        _side_by_side(_find_a_cause(_phone(browser, address)), images / "phone.png")
        first, second = _phone(browser, address), _phone(browser, address)
        _side_by_side(_hand_over(first, second), images / "phone-handover.png")
        _side_by_side(_lose_the_signal(_phone(browser, address)), images / "phone-no-signal.png")


def capture_editor(folder: Path, chart: Path, image: Path) -> None:
    arguments = chart, "--no-browser", "--db", folder / "editor.db", "--lang", "en"
    with (
        patch.dict(os.environ, XDG_DATA_HOME=str(folder)),
        served(*arguments, command_name="edit") as address,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1200, "height": 760})
        page.goto(address)
        _tap(page, "Start capacitor failed")
        page.get_by_label("How often?").fill("Common")
        page.get_by_label("How long to check?").fill("15")
        _tap(page, "Save")
        page.screenshot(path=image)


def _phone(browser: Browser, address: str) -> Page:
    page = browser.new_page(viewport={"width": 390, "height": 760})
    page.goto(address)
    return page


def _side_by_side(screenshots: list[bytes], image: Path) -> None:
    screens = [Image.open(io.BytesIO(each)) for each in screenshots]
    width, height = screens[0].size
    sheet = Image.new("RGB", (len(screens) * (width + _GAP) + _GAP, height + 2 * _GAP), "#8793a0")
    for place, screen in enumerate(screens):
        sheet.paste(screen, (_GAP + place * (width + _GAP), _GAP))
    sheet.save(image, optimize=True)


def _tap(page: Page, *names: str) -> None:
    for name in names:
        button = page.get_by_role("button", name=name, exact=True)
        button.or_(page.get_by_role("link", name=name)).first.click()
        page.wait_for_load_state()
        expect(page.locator("[aria-busy]")).to_have_count(0)


def _start(page: Page, tree: str, asset: str) -> None:
    page.goto(urljoin(page.url, f"/trees/{tree}"))
    page.get_by_label("Asset").fill(asset)
    page.get_by_label("Your name").fill("Ana")
    _tap(page, "Start")


def _find_a_cause(page: Page) -> list[bytes]:
    _start(page, "arresting-hook", "tail 552")
    _tap(page, "Ranking")
    ranking = page.screenshot()
    page.go_back()
    _tap(page, "OK", "OK", "Faulty")
    check = page.screenshot()
    page.emulate_media(color_scheme="dark")
    _tap(page, "Faulty")
    return [check, ranking, page.screenshot()]


def _hand_over(first: Page, second: Page) -> list[bytes]:
    _start(first, "hydraulic-power-pack", "LIFT-3")
    _tap(first, "Faulty", "OK", "Checked: faulty", "Defer or close")
    first.get_by_label("Defer: stop for now").check()
    first.get_by_label("Note").fill("Contactor on order. Lockout on Q4.")
    deferring = first.screenshot()
    _tap(first, "Save")
    second.reload()
    home = second.screenshot()
    _tap(second, "LIFT-3")
    second.get_by_label("Your name").fill("Ben")
    return [deferring, home, second.screenshot()]


def _lose_the_signal(page: Page) -> list[bytes]:
    _start(page, "arresting-hook", "tail 553")
    wait_until_held(page)
    page.goto(urljoin(job := page.url, "/asset?name=LIFT-3"))
    _tap(page, "Take along, for no signal")
    expect(page.get_by_role("button", name="Taken along")).to_be_enabled(timeout=180_000)
    page.goto(job)
    page.context.set_offline(True)
    _tap(page, "OK")
    check = _once_it_says(page, "1 entry waits")
    _tap(page, "Faulty")
    cause = _once_it_says(page, "2 entries wait")
    _tap(page, "Home")
    page.locator("#taken-along a").click()
    page.get_by_text("As it was").wait_for()
    return [check, cause, _once_it_says(page, re.compile(r"to be sent\.$"))]


def _once_it_says(page: Page, words: str | re.Pattern[str]) -> bytes:
    """The line about the connection is brought up to date a moment after a tap."""
    expect(page.locator("#reach")).to_contain_text(words)
    return page.screenshot()
