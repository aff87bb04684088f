"""What is typed in Chromium comes back until it is recorded."""

import io
import re

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.support.browser import NEEDS_CHROMIUM, shows, tap
from tests.support.dead_zone import go, lose_signal, start
from tests.support.photos import from_a_phone
from tests.support.sessions import sql

pytestmark = NEEDS_CHROMIUM


class TestNothingTypedIsLost:
    @pytest.mark.parametrize("then", ["back", "reload", "cancel"])
    @pytest.mark.parametrize("time", ["soon", "900"])
    def test_a_repair_that_was_refused_or_questioned(self, page, time, then):
        start(page)
        tap(page, "Faulty", "Log the repair")
        page.get_by_label("Part number").first.fill("P-1")
        page.get_by_label("Cleaned").check()
        page.get_by_label("Time").fill(time)
        tap(page, "Save")
        expect(page.get_by_text(re.compile("cannot be used|far beyond"))).to_be_visible()
        if then == "cancel":
            tap(page, "Cancel", *(["Log the repair"] if time == "soon" else []))
        else:
            page.go_back() if then == "back" else page.reload()
        expect(page.get_by_text("What you had typed here is back")).to_be_visible()
        expect(page.get_by_label("Part number").first).to_have_value("P-1")
        expect(page.get_by_label("Cleaned")).to_be_checked()
        tap(page, "Clear it")
        expect(page.get_by_label("Time")).to_have_value("")

    def test_a_reading(self, page, cli, logbook):
        start(page, "hydraulic-power-pack")
        tap(page, "Find a check", "Pump pressure")
        reading = page.get_by_label("Reading")
        reading.fill("12")
        tap(page, "Decimal mark")
        page.keyboard.type("5")
        tap(page, "Minus sign", "Letters")
        expect(reading).to_have_attribute("inputmode", "text")
        for way in (["Pause"], ["Resume"], ["Note or photo", "Cancel"], ["Ranking", "Step"]):
            tap(page, *way)
            expect(reading).to_have_value("-12.5")
        cli("pause", "last", "--technician", "Wang")
        page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
        expect(page.get_by_text("The timer is paused")).to_be_visible()
        expect(reading).to_have_value("-12.5")

    def test_a_note_and_its_photo_until_they_are_recorded(self, page, logbook):
        start(page)
        tap(page, "Note or photo")
        page.get_by_label("Note").fill("Scorched")
        photo = {"name": "IMG.jpg", "mimeType": "image/jpeg", "buffer": from_a_phone()}
        page.locator("#photo").set_input_files(photo)
        preview = page.get_by_role("img", name="Photo")
        expect(preview).to_have_js_property("naturalHeight", 1600)
        tap(page, "Cancel", "Note or photo")
        page.reload()
        expect(preview).to_have_js_property("naturalWidth", 1200)
        tap(page, "Save", "Note or photo")
        expect(page.get_by_label("Note")).to_have_value("")
        [entry] = logbook.session("last").entries[1:]
        assert (entry.details.note, Image.open(io.BytesIO(entry.photo.data)).size) == (
            "Scorched",
            (1200, 1600),
        )

    def test_a_note_beside_a_photo_that_is_too_large(self, page, logbook, tmp_path):
        start(page)
        tap(page, "Note or photo")
        page.get_by_label("Note").fill("Scorched")
        (file := tmp_path / "IMG.heic").write_bytes(bytes(40_000_001))
        page.locator("#photo").set_input_files(file)
        expect(page.get_by_text("This photo is too large")).to_be_visible()
        tap(page, "Save")
        assert logbook.session("last").last_work.details.note == "Scorched"

    def test_a_slow_save_that_a_restart_loses(self, page, logbook):
        def is_still_at_work(route):
            lost = "0; url=/waiting/of-an-earlier-run?then=/sessions/1&sent=1"
            headers = {"Nextcheck-Clock": "1", "Refresh": lost, "Content-Type": "text/html"}
            route.fulfill(status=202, headers=headers, body="<main><h1>Still working</h1></main>")

        start(page)
        tap(page, "Note or photo")
        page.get_by_label("Note").fill("Hot")
        page.route("**/note*", is_still_at_work, times=1)
        tap(page, "Save")
        expect(page.locator("#said")).to_contain_text("saved now")
        assert [entry.details.note for entry in logbook.session("last").entries[1:]] == ["Hot"]

    def test_a_form_that_cannot_wait(self, page, logbook):
        go(page, "/log-job?asset=Press")
        page.get_by_label("Cause").fill("Belt torn")
        lose_signal(page)
        tap(page, "Save")
        expect(page.get_by_role("alert")).to_contain_text("may not be saved")
        page.context.set_offline(False)
        page.reload()
        expect(page.get_by_label("Cause")).to_have_value("Belt torn")

    def test_a_start_after_back_is_the_same_session(self, page, logbook):
        start(page)
        page.go_back()
        tap(page, "Start")
        shows(page, "(X8)")
        assert len(sql(logbook.path, "select * from sessions")) == 1
