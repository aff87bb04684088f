"""Taking a job in Chromium out of reach, and back."""

import re
from urllib.parse import urljoin

from playwright.sync_api import expect

from scripts.real_browser import PLAIN_HOST, wait_until_held
from tests.support.browser import tap

PLAIN = f"http://{PLAIN_HOST}"


def go(page, path):
    page.goto(urljoin(page.url, path))


def start(page, tree="arresting-hook"):
    go(page, f"/trees/{tree}")
    tap(page, "Start")
    wait_until_held(page)


def lose_signal(page):
    page.context.set_offline(True)


def regain_signal(page):
    page.context.set_offline(False)
    expect(page.locator("#said")).to_contain_text("saved now")
    expect(page.locator("#news")).to_be_attached()


def waits(page, count):
    expect(page.locator("#reach")).to_contain_text(re.compile(f"\\b{count} entr\\w+ waits? "))


def passes(page, clock, minutes):
    clock.passes(minutes)
    page.clock.fast_forward(minutes * 60_000)


def log_a_bad_repair(page):
    """With no signal, so that it is refused only when it is sent."""
    start(page)
    lose_signal(page)
    tap(page, "Faulty", "Log the repair")
    page.get_by_label("Part number").first.fill("P-1")
    page.get_by_label("Time").fill("soon")
    tap(page, "Save")


def never_give_up(page):
    """On a busy machine, the script's patience could run out before the test goes on."""
    page.evaluate("() => { AbortController.prototype.abort = () => {}; }")
