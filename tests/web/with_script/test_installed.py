"""What only a secure origin has: opening with no connection, and assets taken along."""

import io
from datetime import timedelta

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.support.browser import NEEDS_CHROMIUM, shows, tap
from tests.support.dead_zone import go, passes, regain_signal, start, waits
from tests.support.web import EXAMPLES, results

pytestmark = NEEDS_CHROMIUM


class TestInstalled:
    @pytest.fixture
    def page(self, signed_in, address):
        page = signed_in(address, installs=True)
        page.wait_for_function("() => navigator.serviceWorker.controller")
        return page

    @pytest.fixture
    def lose_signal(self, page):
        """The worker has a connection of its own."""

        def lose():
            page.context.route("**/*", lambda route: route.abort())
            page.context.set_offline(True)

        return lose

    def test_a_browser_offers_to_install_it(self, page):
        devtools = page.context.new_cdp_session(page)
        manifest = devtools.send("Page.getAppManifest")
        assert (manifest["errors"], manifest["manifest"]["display"]) == ([], "kStandalone")
        for icon in manifest["manifest"]["icons"]:
            width, height = Image.open(io.BytesIO(page.request.get(icon["url"]).body())).size
            assert f"{width}x{height}" == icon["sizes"]

    def test_a_job_goes_on_through_a_reload(self, page, lose_signal, logbook):
        start(page)
        lose_signal()
        tap(page, "OK")
        page.reload()
        shows(page, "(X1)")
        tap(page, "OK")
        waits(page, 2)
        page.context.unroute("**/*")
        regain_signal(page)
        assert results(logbook) == [("X8", "ok"), ("X1", "ok")]

    def test_an_asset_is_taken_along(self, page, lose_signal, cli, clock, logbook):
        page.clock.install(time=clock.at)
        cli("asset", "Washer 1", "--tree", EXAMPLES / "pressure-washer.csv")
        cli("asset", "Hook 2", "--tree", "arresting-hook")
        cli("start", "arresting-hook", "--asset", "Hook 2", "--technician", "Wang")
        cli("close", "last", "--outcome", "deferred", "--note", "Lockout on Q4")
        deferred = logbook.session("last").id
        for asset in ("Washer 1", "Hook 2"):
            go(page, f"/asset?name={asset}")
            tap(page, "Take along, for no signal")
            expect(page.get_by_role("button", name="Taken along")).to_be_enabled()
        lose_signal()
        passes(page, clock, 180)
        go(page, "/scan?asset=hook+2")
        expect(page.get_by_text("As it was 3 hours ago")).to_be_visible()
        tap(page, "Resume")
        expect(page.get_by_text("Lockout on Q4").first).to_be_visible()
        expect(page.get_by_text("As it was 3 hours ago")).to_be_visible()
        page.get_by_label("Your name").fill("Di")
        tap(page, "Resume", "OK")
        shows(page, "(X1)")
        tap(page, "Home")
        page.locator("#taken-along").get_by_role("link", name="Washer 1").tap()
        page.get_by_label("Complaint").fill("Weak jet")
        expect(page.get_by_label("Your name")).to_have_value("Di")
        began = clock.at
        tap(page, "Start a new session")
        page.get_by_role("checkbox").first.check()
        tap(page, "Save", "OK")
        held = page.locator("h1").inner_text()
        passes(page, clock, 60)
        page.context.unroute("**/*")
        regain_signal(page)
        shows(page, held)
        started, resumed = logbook.session("last"), logbook.session(deferred)
        assert (started.asset, started.complaint, len(started.steps)) == ("Washer 1", "Weak jet", 2)
        assert abs(started.start.at - began) < timedelta(seconds=10)
        assert started.id in page.url
        assert (resumed.is_open, resumed.technician, resumed.checks_made) == (True, "Di", 1)

    def test_signing_out_warns_of_what_waits_and_clears_the_phone(self, page, logbook):
        start(page)
        tap(page, "Note or photo")
        page.get_by_label("Note").fill("A draft")
        page.route("**/record*", lambda route: route.abort())
        tap(page, "Cancel", "OK")
        go(page, "/sign-out")
        asked = []
        page.once("dialog", lambda dialog: (asked.append(dialog.message), dialog.dismiss()))
        tap(page, "Sign out")
        assert asked == ["Entries that are not saved yet: 1. Signing out loses them."]
        waits(page, 1)
        page.once("dialog", lambda dialog: dialog.accept())
        tap(page, "Sign out")
        shows(page, "not signed in")
        left = """async () => [
            localStorage.length,
            await caches.keys(),
            await navigator.serviceWorker.getRegistrations(),
        ]"""
        assert page.evaluate(left) == [0, [], []]
        assert "arresting" not in str(page.context.storage_state(indexed_db=True)).lower()
