"""A job in Chromium with no signal: over plain HTTP, unless a test says that it installs."""

import io
import re
from contextlib import ExitStack
from datetime import timedelta
from urllib.parse import urljoin, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from PIL import Image
from playwright.sync_api import expect

from assistant.web.access import Key
from scripts.real_browser import PLAIN_HOST, new_page, wait_until_held
from tests.support.browser import FLAWS, NEEDS_CHROMIUM, NO_FLAWS, shows, tap
from tests.support.photos import from_a_phone
from tests.support.sessions import sql
from tests.support.web import EXAMPLES, results, serving

pytestmark = NEEDS_CHROMIUM
PLAIN = f"http://{PLAIN_HOST}"


@pytest.fixture
def address():
    with serving(url=PLAIN, technician="Li") as address:
        yield address


@pytest.fixture
def signed_in(chromium):
    errors = []

    def opened(address, installs=False):
        page = new_page(chromium, installs=installs)
        afterwards.callback(page.context.close)
        page.context.on("weberror", lambda error: errors.append(error.error))
        page.on("console", lambda said: "Content Security" in said.text and errors.append(said))
        page.set_default_timeout(10_000)
        page.goto(address if installs else address.replace("127.0.0.1", PLAIN_HOST))
        assert page.evaluate("isSecureContext") == installs
        return page

    with ExitStack() as afterwards:
        yield opened
    assert errors == []


@pytest.fixture
def page(signed_in, address):
    return signed_in(address)


def go(page, path):
    page.goto(urljoin(page.url, path))


def start(page, tree="arresting-hook", *before):
    go(page, f"/trees/{tree}")
    tap(page, *before, "Start")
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


def test_a_whole_job_is_recorded_once_in_order_at_the_times_it_was_done(
    page, clock, logbook, monkeypatch
):
    monkeypatch.setattr("assistant.actions.holding.exploring._LEAST_TURNS", 400)
    page.clock.install(time=clock.at - timedelta(days=400))
    start(page)
    began = clock.at
    lose_signal(page)
    for check, answer in (("X8", "OK"), ("X1", "Faulty"), (None, "Undo"), ("X1", "OK")):
        shows(page, f"({check})" if check else "Actuator jammed")
        passes(page, clock, 3)
        tap(page, answer)
    expect(page.locator("#reach")).to_contain_text("held to the end")
    tap(page, "Faulty")
    expect(page.get_by_text("The hook may drop")).to_be_visible()
    tap(page, "Pause")
    passes(page, clock, 30)
    tap(page, "Resume", "Note or photo")
    photo = {"name": "IMG.jpg", "mimeType": "image/jpeg", "buffer": from_a_phone()}
    page.locator("#photo").set_input_files(photo)
    page.get_by_label("Note").fill("<b>Cracked</b>")
    passes(page, clock, 4)
    tap(page, "Save", "Faulty")
    shows(page, "(X2) + Emergency solenoid valve fault (X4)")
    expect(page.locator(".steps")).to_contain_text("<b>Cracked</b> · [photo]")
    tap(page, "Log the repair", "Emergency solenoid")
    page.get_by_label("Part number").first.fill("SV-7")
    passes(page, clock, 20)
    tap(page, "Save")
    expect(page.locator(".last")).to_contain_text("Repair logged: Emergency solenoid")
    page.get_by_role("button", name="Yes, fixed").tap()
    waits(page, 11)
    expect(page.get_by_text("Saved", exact=True)).to_have_count(0)
    assert results(logbook) == []
    passes(page, clock, 120)
    regain_signal(page)
    session = logbook.session("last")
    steps = [
        (
            step.target,
            step.result,
            round((step.entry.at - began).total_seconds() / 60),
            round(step.hours * 60),
        )
        for step in session.counted_steps()
    ]
    assert steps == [
        ("X8", "ok", 3, 3),
        ("X1", "ok", 12, 9),
        ("X2", "faulty", 12, 0),
        ("X4", "faulty", 46, 4),
        ("X4", "replace", 66, 20),
        ("", "fixed", 66, 0),
    ]
    [kept] = [entry.photo for entry in session.entries if entry.photo]
    assert (session.flagged, kept.width, kept.height) == (False, 1200, 1600)
    assert [part.number for part in session.parts] == ["SV-7"]


@pytest.mark.parametrize("hours", [-5, 7])
@pytest.mark.parametrize("after", [0, 1, 2])
def test_a_clock_that_is_set_meanwhile_changes_no_time(page, clock, logbook, hours, after):
    page.clock.install(time=clock.at)
    start(page)
    began = clock.at
    lose_signal(page)
    for step, minutes in enumerate((4, 6, 9)):
        passes(page, clock, minutes)
        if step == after:
            page.clock.set_system_time(clock.at + timedelta(hours=hours))
        if step < 2:
            tap(page, "OK")
    regain_signal(page)
    done = [(step.entry.at - began).total_seconds() / 60 for step in logbook.session("last").steps]
    assert done == pytest.approx([4, 10], abs=0.15)


def test_what_waits_outlasts_a_closed_tab_and_a_restarted_server(signed_in, logbook):
    with serving(url=PLAIN, technician="Li", restarts=True) as address:
        start(page := signed_in(address))
        lose_signal(page)
        tap(page, "OK", "OK")
        waits(page, 2)
        context, home = page.context, urljoin(page.url, "/")
        page.close()
    with serving(url=PLAIN, technician="Li", port=urlsplit(address).port):
        context.set_offline(False)
        (page := context.new_page()).goto(home)
        expect(page.locator("#said")).to_contain_text("saved now")
    assert results(logbook) == [("X8", "ok"), ("X1", "ok")]


def test_an_answer_that_arrived_unknown_to_the_phone_is_recorded_once(page, address, logbook):
    def lose_the_answer(route):
        url = route.request.url.replace(PLAIN_HOST, "127.0.0.1")
        headers = route.request.all_headers() | {"origin": urljoin(address, "/")[:-1]}
        route.fetch(url=url, headers=headers | {"cookie": cookie}, max_redirects=0)
        lose_signal(page)
        route.abort()

    start(page)
    cookie = "; ".join(f"{each['name']}={each['value']}" for each in page.context.cookies())
    page.route("**/record*", lose_the_answer, times=1)
    tap(page, "OK")
    assert results(logbook) == [("X8", "ok")]
    tap(page, "OK")
    regain_signal(page)
    assert results(logbook) == [("X8", "ok"), ("X1", "ok")]
    assert not logbook.session("last").flagged


def test_a_colleagues_work_is_kept_beside_it_for_a_person_to_settle(page, cli, logbook):
    start(page)
    lose_signal(page)
    cli("record", "last", "X8", "faulty", "--technician", "Wang")
    tap(page, "OK", "OK")
    regain_signal(page)
    expect(page.locator("#news")).to_contain_text("Wang Found")
    assert sorted(results(logbook)) == [("X1", "ok"), ("X8", "faulty"), ("X8", "ok")]
    assert logbook.session("last").flagged
    tap(page, "Mark as reviewed")
    assert not logbook.session("last").flagged


def test_the_last_answer_before_the_signal_went_can_be_undone(page, logbook):
    start(page)
    tap(page, "OK")
    lose_signal(page)
    tap(page, "Undo")
    shows(page, "(X8)")
    tap(page, "Faulty")
    regain_signal(page)
    assert results(logbook) == [("X8", "faulty")]


def test_a_reading_leads_on_and_one_in_doubt_is_left_to_the_technician(page, logbook):
    start(page, "hydraulic-power-pack")
    tap(page, "Find a check", "Pump pressure")
    wait_until_held(page, 2)
    lose_signal(page)
    tap(page, "Pause")
    reading = page.get_by_label("Reading")
    reading.fill("1")
    tap(page, "OK")
    expect(page.get_by_role("alert")).to_contain_text("means “Faulty”")
    for typed, tapped, said in (
        ("14 psi", "Record", "cannot judge"),
        ("150", "Faulty", "means “OK”"),
        ("170,000", "Record", "cannot judge"),
    ):
        reading.fill(typed)
        tap(page, tapped)
        expect(page.get_by_role("alert")).to_contain_text(said)
    reading.fill("1,5")
    tap(page, "Record")
    expect(page.locator(".last")).to_contain_text("Faulty: Pump pressure too low")
    held = page.locator("h1").inner_text()
    regain_signal(page)
    shows(page, held)
    [step] = logbook.session("last").steps
    assert (step.result, step.reading.value) == ("faulty", 1.5)


def test_a_step_that_was_chosen_is_still_in_hand_after_sending(page):
    start(page)
    tap(page, "Ranking", "Unlock actuator")
    wait_until_held(page, 2)
    lose_signal(page)
    tap(page, "Pause")
    regain_signal(page)
    shows(page, "(X2)")


def test_an_older_tab_records_nothing_on_top_of_what_waits(page, logbook):
    start(page)
    (other := page.context.new_page()).goto(page.url)
    expect(other.locator("#news")).to_be_attached()
    lose_signal(page)
    tap(page, "OK")
    tap(other, "Faulty")
    expect(other.get_by_role("alert")).to_contain_text("Not recorded")
    shows(other, "(X1)")
    waits(other, 1)


def test_what_waits_is_never_tidied_away(page, clock, logbook):
    page.clock.install(time=clock.at)
    start(page)
    page.route("**/record*", lambda route: route.abort())
    tap(page, "OK")
    clock.passes(20 * 24 * 60)
    page.clock.set_system_time(clock.at)
    for _ in range(2):
        go(page, "/")
        waits(page, 1)
        page.wait_for_timeout(300)


def test_a_procedure_is_followed(page, logbook):
    go(page, "/trees/chiller")
    page.get_by_label("Will not start").check()
    tap(page, "Start")
    wait_until_held(page)
    lose_signal(page)
    tap(page, "Yes", "No")
    shows(page, "status lamp")
    tap(page, "Undo")  # That answer was a repair and its test.
    held = page.locator("h1").inner_text()
    assert "overload relay" in held
    regain_signal(page)
    shows(page, held)
    assert [step.result for step in logbook.session("last").counted_steps()[1:]] == ["answered"]


def test_past_the_held_steps_a_cause_can_be_named_repaired_and_tested(page, logbook):
    page.route(
        "**/sessions/*/held",
        lambda route: route.fulfill(status=404, headers={"Nextcheck-Clock": "1"}),
    )
    go(page, "/trees/arresting-hook")
    tap(page, "Start")
    lose_signal(page)
    tap(page, "OK")
    shows(page, "The held steps end here")
    tap(page, "Found another cause")
    page.get_by_label("Cause").fill("Cable frayed")
    tap(page, "Save", "Log the repair", "Save")
    page.get_by_role("button", name="Yes, fixed").tap()
    shows(page, "You have ended the job")
    regain_signal(page)
    assert [target for target, _ in results(logbook)] == ["X8", "Cable frayed", "Cable frayed", ""]


@pytest.mark.parametrize("choice", ["Correct it", "Keep it as a note", "Discard it"])
def test_an_entry_that_is_refused_waits_for_a_person(page, logbook, choice):
    start(page)
    lose_signal(page)
    tap(page, "Faulty", "Log the repair")
    page.get_by_label("Part number").first.fill("P-1")
    page.get_by_label("Time").fill("soon")
    tap(page, "Save", "Note or photo")
    page.get_by_label("Note").fill("After")
    tap(page, "Save")
    page.context.set_offline(False)
    expect(page.get_by_role("alert")).to_contain_text("cannot be used")
    waits(page, 2)
    assert results(logbook) == [("X8", "faulty")]
    page.on("dialog", lambda dialog: dialog.accept())
    tap(page, choice)
    if choice == "Correct it":
        page.get_by_label("Time").fill("25")
        tap(page, "Save")
    expect(page.locator("#said")).to_contain_text("saved now")
    session = logbook.session("last")
    notes = [entry.details.note for entry in session.entries if entry.details.note]
    assert [part.number for part in session.parts] == (["P-1"] if choice == "Correct it" else [])
    assert (notes[-1], "P-1 · soon" in notes[0]) == ("After", choice == "Keep it as a note")


def test_a_refused_entry_that_was_undone_takes_nothing_else_with_it(page, logbook):
    start(page)
    lose_signal(page)
    tap(page, "Faulty", "Log the repair")
    page.get_by_label("Time").fill("soon")
    page.on("dialog", lambda dialog: dialog.accept())
    tap(page, "Save", "Undo")
    regain_signal(page)
    assert results(logbook) == [("X8", "faulty")]


def test_a_page_that_is_not_held_leaves_the_job_on_show(page):
    start(page)
    lose_signal(page)
    tap(page, "Ranking")
    expect(page.get_by_role("alert")).to_have_text("That page needs a connection.")
    tap(page, "Home")
    shows(page, "On this phone")
    tap(page, "Arresting hook")
    shows(page, "(X8)")


@pytest.mark.parametrize("reloads", [False, True])
def test_the_first_page_lists_the_jobs_as_they_are_after_sending(page, reloads):
    start(page)
    lose_signal(page)
    tap(page, "OK", "Defer or close")
    page.get_by_label("Abandon").check()
    tap(page, "Save", "Home")
    if reloads:
        page.goto("about:blank")
    page.context.set_offline(False)
    if reloads:
        page.go_back()
    expect(page.locator("#said")).to_contain_text("saved now")
    shows(page, "What is wrong?")
    expect(page.locator("a[href$='/open']")).to_have_count(0)


def test_saved_is_not_said_above_a_form_that_is_not(page, logbook):
    start(page)
    lose_signal(page)
    tap(page, "OK", "Note or photo")
    page.get_by_label("Note").fill("Half a thought")
    page.context.set_offline(False)
    expect(page.locator("#reach")).to_have_count(0)
    assert (results(logbook), page.locator("#said").count()) == ([("X8", "ok")], 0)
    expect(page.get_by_label("Note")).to_have_value("Half a thought")


def test_held_pages_suit_gloves_and_pass_axe(page):
    go(page, "/asset?name=552")
    tap(page, "Take along, for no signal")
    expect(page.get_by_role("button", name="Taken along")).to_be_enabled()
    start(page)
    wait_until_held(page, 2)
    page.evaluate(Axe().axe_script)
    lose_signal(page)
    for words in ("Faulty", "Log the repair", "Save", "Home"):
        tap(page, words)
        assert page.evaluate(FLAWS, {}) == NO_FLAWS, words
    page.locator("#taken-along a").tap()
    shows(page, "552")
    assert page.evaluate(FLAWS, {}) == NO_FLAWS


def test_a_long_time_is_still_asked_about_after_the_servers_clock_has_leapt(page, clock):
    start(page)
    clock.passes(900)
    tap(page, "OK")
    shows(page, "Was it all work?")


def test_a_revoked_phone_is_told_so_and_loses_nothing(page, logbook):
    start(page)
    token = Key(logbook.path).renew().token
    tap(page, "OK")
    expect(page.locator("#reach")).to_contain_text("has been signed out")
    expect(page.locator("#reach")).not_to_contain_text("No connection")
    page.reload()
    shows(page, "signed out by the server")
    go(page, f"/?token={token}")
    expect(page.locator("#said")).to_contain_text("saved now")
    assert results(logbook) == [("X8", "ok")]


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
