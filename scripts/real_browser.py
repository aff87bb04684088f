"""Chromium as a phone, for the tests and the benchmark of the pages."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, Page, ViewportSize, sync_playwright

# The first has no toolbar or window to draw, and so is much quicker.
_PROGRAMS = ("chromium-headless-shell", "chromium", "chromium-browser")
CHROMIUM = next(filter(None, map(shutil.which, _PROGRAMS)), None)
# It leads to loopback. Unlike that, it is an insecure origin, as a workshop's server is.
PLAIN_HOST = "workshop.test"
PHONE_SIZE: ViewportSize = {"width": 390, "height": 844}

# What costs time and has no bearing on a page: the browser's own toolbar, a pretended graphics
# card, and a process for each thing. This list of features takes the place of Playwright's.
_UNWANTED_FEATURES = (
    *("InitialWebUI", "WebUIReloadButton", "WebUIOmniboxPopup", "WebUIOmniboxAimPopup"),
    *("PreloadTopChromeWebUI", "SpareRendererForSitePerProcess", "RenderDocument", "PaintHolding"),
    *("Translate", "MediaRouter", "GlobalMediaControls", "LensOverlay", "AimEnabled"),
    *("OptimizationHints", "NetworkTimeServiceQuerying", "HttpsUpgrades"),
    *("AvoidUnnecessaryBeforeUnloadCheckSync", "DestroyProfileOnBrowserClose"),
)
_LEAN = [
    *("--kiosk", "--disable-gpu", "--disable-software-rasterizer", "--in-process-gpu"),
    "--disable-site-isolation-trials",
    f"--host-resolver-rules=MAP {PLAIN_HOST} 127.0.0.1",
    "--enable-features=NetworkServiceInProcess2",
    f"--disable-features={','.join(_UNWANTED_FEATURES)}",
]


# How many runs of held steps have come to their last slice.
_HELD = """() => new Promise(done => {
    indexedDB.open('nextcheck').onsuccess = ({target: {result: db}}) => {
        db.transaction('held').objectStore('held').getAll().onsuccess = ({target}) => {
            db.close();
            done(target.result.filter(slice => slice.includes('"thin":')).length);
        };
    };
})"""


# Each request and each answer of the page's database comes up to so many ms late, as on a busy
# machine. The database's answers keep their order. It takes the timer before a test can fake it.
_LAG = """most => {
    const [later, send] = [setTimeout.bind(window), fetch];
    const lag = () => new Promise(done => later(done, Math.random() ** 3 * most));
    window.fetch = (...asked) => lag().then(() => send(...asked)).finally(lag);
    let queue = Promise.resolve();
    Object.defineProperty(IDBTransaction.prototype, 'oncomplete', {set(handler) {
        this.addEventListener('complete', () => queue = queue.then(lag).then(handler));
    }});
}"""


_LOAD_THE_SHELL = """async () => {
    const {src} = document.querySelector('script[type=module]');
    await (await import(new URL('shell.js', src))).loadShell();
}"""


@contextmanager
def launched() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=_LEAN)
        yield browser
        browser.close()


def new_page(chromium: Browser, script: bool = True, *, installs: bool = False) -> Page:
    """In a context of its own. Only one that `installs` takes a service worker."""
    page = chromium.new_context(
        java_script_enabled=script,
        viewport=PHONE_SIZE,
        is_mobile=True,
        has_touch=True,
        service_workers="allow" if installs else "block",
    ).new_page()
    if most := os.environ.get("NEXTCHECK_LAG"):
        page.context.add_init_script(f"({_LAG})({int(most)})")
    # The half second for which a new page keeps taps off passes at once.
    page.context.new_cdp_session(page).send("Animation.setPlaybackRate", {"playbackRate": 100})
    return page


def wait_for_the_shell(page: Page) -> None:
    page.evaluate(_LOAD_THE_SHELL)


def wait_until_held(page: Page, runs: int = 1) -> None:
    wait_for_the_shell(page)
    for _ in range(2000):
        page.wait_for_timeout(50)
        if page.evaluate(_HELD) >= runs:
            return
    raise TimeoutError("the steps were never held")
