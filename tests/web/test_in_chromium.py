"""The pages in a real browser, at the size of a phone."""

import io
import time
from contextlib import ExitStack
from functools import cache
from urllib.parse import urljoin

import pytest
from axe_playwright_python.sync_playwright import Axe
from PIL import Image
from playwright.sync_api import expect

from scripts.real_browser import PHONE_SIZE, new_page
from tests.support.browser import FLAWS, NEEDS_CHROMIUM, NO_FLAWS, tap
from tests.support.charts import chart, job
from tests.support.photos import SECRET, from_a_phone
from tests.support.web import begin, results, serving, taps

pytestmark = NEEDS_CHROMIUM
WITH_AND_WITHOUT = pytest.mark.parametrize("script", [True, False], ids=["script", "no-script"])


@pytest.fixture(scope="module")
def usual_page(chromium):
    """One with script and one without, which the tests share."""
    return cache(lambda script: new_page(chromium, script))


@pytest.fixture
def open_page(chromium, usual_page, address, phone):
    """The browser takes over from `phone`, which is much quicker at getting to a page.

    Whatever a page asks of another host, or breaks of its policy, fails the test.
    """
    home, complaints = urljoin(address, "/"), []
    listeners = {
        "pageerror": lambda error: complaints.append(error),
        "console": lambda said: "Policy" in said.text and complaints.append(said.text),
        "request": lambda it: (
            it.url.startswith((home, "data:", "blob:")) or complaints.append(it.url)
        ),
    }

    def opened(shown=None, script=True, own=False):
        """On the page that `phone` has `shown`, or else blank and with no cookies."""
        if own:
            page = new_page(chromium, script)
            afterwards.callback(page.context.close)
        else:
            page = usual_page(script)
            afterwards.callback(page.context.clear_cookies)
            afterwards.callback(page.goto, "about:blank")
        for event, listener in listeners.items():
            page.on(event, listener)
            afterwards.callback(page.remove_listener, event, listener)
        if shown:
            cookies = phone.cookies.items()
            page.context.add_cookies(
                [{"name": name, "value": each.coded_value, "url": home} for name, each in cookies]
            )
            page.goto(urljoin(home, shown.address))
        return page

    with ExitStack() as afterwards:
        yield opened
    assert complaints == []


@WITH_AND_WITHOUT
def test_the_papers_walk_and_a_repair_with_a_photo(open_page, address, logbook, script):
    page = open_page(script=script)
    page.goto(address)
    assert "token" not in page.url
    tap(page, "Arresting hook will not lower")
    page.get_by_label("Asset").fill("552")
    tap(page, "Start")
    for check, answer in (("X8", "OK"), ("X1", "OK"), ("X2", "Faulty"), ("X4", "Faulty")):
        expect(page.locator("h1")).to_contain_text(f"({check})")
        tap(page, answer)
    expect(page.locator("h1")).to_contain_text("(X2) + Emergency solenoid valve fault (X4)")
    tap(page, "Note or photo")
    photo = {"name": "IMG_1.jpg", "mimeType": "image/jpeg", "buffer": from_a_phone()}
    with page.expect_file_chooser() as camera:
        page.get_by_text("Take a photo").tap()
    camera.value.set_files(photo)
    page.get_by_label("Note").fill("Cracked housing")
    tap(page, "Save", "Log the repair", "Unlock actuator fault")
    page.get_by_label("Part number").first.fill("UA-7")
    page.get_by_label("Serial on").first.fill("S2")
    tap(page, "Save")
    page.get_by_role("button", name="Yes, fixed").tap()
    expect(page.locator("[aria-busy]")).to_have_count(0)
    tap(page, "Report")
    expect(page.get_by_text("1 × UA-7, on S2", exact=True)).to_be_visible()
    shown = page.get_by_role("img", name="Photo")
    expect(shown).to_have_js_property("naturalWidth", 1200)
    session = logbook.session("last")
    [kept] = [entry.photo.data for entry in session.entries if entry.photo]
    assert (Image.open(io.BytesIO(kept)).getexif(), SECRET.encode() in kept) == ({}, False)
    assert (session.outcome, sorted(session.diagnosis.cause)) == ("fixed", ["X2", "X4"])


@WITH_AND_WITHOUT
def test_a_double_tap_back_and_reload_record_once(open_page, phone, logbook, script):
    page = open_page(begin(phone), script)
    tap(page, "OK")
    expect(page.locator("h1")).to_contain_text("(X1)")
    # The second tap, now that the next check is under the finger. Its moment is held still.
    page.evaluate("document.getAnimations().forEach(a => { a.pause(); a.currentTime = 400; })")
    box = page.get_by_role("button", name="OK", exact=True).bounding_box()
    page.touchscreen.tap(box["x"] + 20, box["y"] + 20)
    time.sleep(0.2)
    page.reload()
    page.go_back()
    page.go_forward()
    tap(page, "Skip", "Skip")
    expect(page.locator("h1")).to_contain_text("(X2)")
    page.go_back()
    expect(page.get_by_role("status")).to_contain_text("Skipped: Actuator jammed")
    assert results(logbook) == [("X8", "ok"), ("X1", "skip")]


@WITH_AND_WITHOUT
def test_back_past_a_form_that_was_refused_shows_the_session(open_page, phone, logbook, script):
    begin(phone)
    page = open_page(phone.tap("Faulty"), script)
    tap(page, "Log the repair")
    page.get_by_label("Time").fill("soon")
    tap(page, "Save")
    expect(page.get_by_role("alert")).to_contain_text("cannot be used")
    page.get_by_label("Time").fill("5")
    tap(page, "Save")
    expect(page.locator("h1")).to_have_text("Does the equipment work now?")
    page.go_back()
    expect(page.locator("h1")).to_have_text("Does the equipment work now?")
    assert results(logbook) == [("X8", "faulty"), ("X8", "replace")]


def test_a_form_whose_answer_was_lost_can_be_sent_again(open_page, phone, logbook):
    def lose_the_answer(route):
        route.fetch(max_redirects=0)
        route.abort()

    page = open_page(begin(phone), script=False)
    page.route("**/record*", lose_the_answer, times=1)
    with page.expect_event("requestfailed"):
        tap(page, "OK")
    page.wait_for_url("chrome-error://**")
    assert results(logbook) == [("X8", "ok")]
    page.reload()
    expect(page.get_by_role("alert")).to_contain_text("recorded already")
    assert results(logbook) == [("X8", "ok")]


def test_script_keeps_the_timer_takes_keys_and_brings_news(open_page, phone, cli, clock, logbook):
    page = open_page(begin(phone), own=True)  # A clock cannot be taken out again.
    page.clock.install()
    page.reload()
    expect(page.locator("#clock")).to_contain_text("0:00:0")
    page.context.set_offline(True)  # The network is not back yet.
    clock.passes(20)
    page.clock.fast_forward("20:00")  # As after sleep: each interval fires once.
    expect(page.locator("#clock")).to_contain_text("0:20:0")
    expect(page.get_by_text("No connection")).to_be_visible()
    page.context.set_offline(False)
    expect(page.get_by_text("No connection")).to_be_hidden()
    page.keyboard.type("oil on floor")
    page.clock.fast_forward(2000)
    page.keyboard.press("o")
    expect(page.locator("h1")).to_contain_text("(X1)")
    page.wait_for_load_state()
    cli("record", "last", "X1", "ok", "--technician", "<b>Wang")
    page.clock.fast_forward(5000)
    expect(page.get_by_role("status")).to_contain_text("<b>Wang Ruled out: Actuator jammed")
    expect(page.get_by_role("button", name="OK", exact=True)).to_be_hidden()
    tap(page, "Go on from here")
    expect(page.locator("h1")).to_contain_text("(X2)")
    assert logbook.session("last").steps[0].hours * 60 == pytest.approx(20)


def test_the_buttons_are_never_in_sight_before_the_warning(open_page, phone):
    begin(phone)
    page = open_page(taps(phone, "OK", "OK", "Faulty"))
    page.set_viewport_size(PHONE_SIZE | {"height": 400})
    warning = page.get_by_text("The hook may drop").bounding_box()
    button = page.get_by_role("button", name="OK", exact=True).bounding_box()
    page.set_viewport_size(PHONE_SIZE)
    assert warning["y"] + warning["height"] <= button["y"] < warning["y"] + warning["height"] + 30


# Axe does not judge the contrast of text in a drawing. Each ink is set against every ground, and
# against the page, so that a white panel in the dark fails.
LEGIBILITY = """() => {
    const pen = new OffscreenCanvas(1, 1).getContext('2d', {willReadFrequently: true});
    const light = colour => {
        pen.fillStyle = colour;
        pen.fillRect(0, 0, 1, 1);
        const [r, g, b] = [...pen.getImageData(0, 0, 1, 1).data]
            .map(each => ((each / 255 + 0.055) / 1.055) ** 2.4);
        return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
    };
    const all = selector => [...document.querySelectorAll(`:is(.drawing, .plotted) ${selector}`)];
    const fill = each => light(getComputedStyle(each).fill);
    const ratio = (a, b) => Math.max(a / b, b / a);
    const page = light(getComputedStyle(document.body).backgroundColor);
    const grounds = [page, ...all(':is(rect[stroke], .blank)').map(fill)];
    const least = inks => Math.min(...inks.flatMap(ink => grounds.map(each => ratio(ink, each))));
    const main = document.querySelector('main');
    return {
        size: Math.min(...all('text')
            .map(each => parseFloat(getComputedStyle(each).fontSize) * each.getScreenCTM().a)),
        text: least(all('text').map(fill)),
        lines: least(all(':is([stroke], line)').map(each => light(getComputedStyle(each).stroke))),
        isCut: [...document.querySelectorAll('.drawing, .plotted')]
            .some(each => each.scrollWidth > each.clientWidth),
        widensThePage: main.scrollWidth > 390,
    };
}"""


def test_drawings_take_the_pages_colours_and_the_size_of_its_text(open_page, phone, clock):
    for _ in range(2):
        begin(phone)
        taps(phone, "Faulty", "Log the repair", "Save", "Yes, fixed")
        clock.passes(days=70)
    begin(phone)
    shown = [taps(phone, "OK", "OK", "Faulty", "Diagram"), phone.open("/overview")]
    begin(phone, "chiller", symptom="Will%20not%20start")
    shown.append(taps(phone, "Yes", "No", "Diagram"))
    begin(phone, "chiller", symptom="Noisy")
    shown.append(phone.tap("Diagram"))
    page = open_page(shown[0], own=True)
    for each in shown:
        page.goto(urljoin(page.url, each.address))
        for colours in ("light", "dark"):
            page.emulate_media(color_scheme=colours)
            usual = page.evaluate(LEGIBILITY)
            assert 14 <= usual["size"] <= 17 and not usual["isCut"], (each.address, usual)
            assert usual["text"] >= 4.5 and usual["lines"] >= 3, (each.address, colours, usual)
        page.evaluate("document.documentElement.style.fontSize = '32px'")
        large = page.evaluate(LEGIBILITY)
        assert large["size"] > 23 and not large["widensThePage"], (each.address, large)


def every_page(phone):
    """The address of a page of each kind."""
    begin(phone, "awkward-text", asset="W" * 60)
    begin(phone, "hydraulic-power-pack")
    reading = taps(phone, "OK", "Find a check", "Pump pressure").address
    swap = taps(phone, "Ranking", "Swap").address
    phone.open("/start?asset=Chiller")
    phone.tap("Start", complaint="Not cooling")
    phone.tap("Log what was found")
    phone.tap("Save", text="Gas low")
    taps(phone, "Log the repair", "Save", "Yes")
    phone.open("/start?asset=Chiller")
    no_tree = phone.tap("Start", complaint="Not cooling").address
    left = begin(phone, asset="553").address
    phone.tap("Defer or close")
    phone.tap("Save", outcome="escalated", note="Lockout on Q4")
    begin(phone, "chiller", symptom="Will%20not%20start")
    procedure = taps(phone, "Yes", "No", "Cannot tell").address.partition("?")[0]
    session = begin(phone, asset="552").address
    taps(phone, "OK", "OK", "Faulty", "Note or photo")
    phone.tap("Save", note="Lockout tag on", photo=("a.jpg", from_a_phone((400, 300))))
    taps(phone, "Faulty", "Log the repair", "Unlock actuator")
    phone.tap("Save", number1="P-1")
    forms = [phone.tap("Step 1").address, taps(phone, "Cancel", "Log another repair").address]
    within = (
        "",
        "/ranking",
        "/diagram",
        "/note",
        "/handover",
        "/close",
        "/choose/check",
        "/report",
    )
    return [
        *("/", "/trees/pressure-washer", "/history", "/overview", "/assets", "/asset?name=552"),
        *(
            "/labels",
            "/settings",
            "/sign-out",
            "/nothing",
            reading,
            reading.replace("?", "/cut-sets?"),
            *forms,
        ),
        *(session + page for page in within),
        *("/import", "/asset/edit?name=552", "/log-job?asset=552", f"{session}/amend", no_tree),
        *(f"{no_tree}/fixes", f"{no_tree}/like-jobs", "/?q=Chiller:+warm"),
        *(swap, f"{left}/acknowledge", "/asset?name=553", procedure, f"{procedure}/diagram"),
    ]


# Loading axe and warming it up takes longer than using it, so each page is put into the window that
# has it, much as the script does.
SHOW = """async ([path, locale]) => {
    const headers = {Accept: 'text/html', 'Accept-Language': locale};
    const answer = await fetch(path, {headers, redirect: 'error'});
    const page = new DOMParser().parseFromString(await answer.text(), 'text/html');
    history.replaceState(null, '', path);
    document.documentElement.lang = page.documentElement.lang;
    document.title = page.title;
    document.body.replaceWith(page.body);
    for (const sheet of page.querySelectorAll('link[rel=stylesheet]')) {
        if (document.querySelector(`link[href="${sheet.getAttribute('href')}"]`)) continue;
        await new Promise(done => document.head.append(Object.assign(sheet, {onload: done})));
    }
    document.dispatchEvent(new Event('shown'));
}"""


def test_every_page_suits_gloves_and_passes_axe(open_page, phone):
    paths = every_page(phone)
    page = open_page(phone.open("/settings"), own=True)
    page.evaluate(Axe().axe_script)
    # Only the contrast can differ in the dark, and axe is slow.
    for locale, colours, rules in (
        ("en-GB", "light", {}),
        ("zh-CN", "dark", {"runOnly": ["color-contrast"]}),
    ):
        page.emulate_media(color_scheme=colours)
        for path in paths:
            page.evaluate(SHOW, [path, locale])
            assert page.evaluate(FLAWS, rules) == NO_FLAWS, (locale, path)
            if path.endswith("/note"):  # Its script has run, since only that shows this button.
                assert page.evaluate("document.getElementById('gallery').checkVisibility()")
        assert page.evaluate("getComputedStyle(document.body).colorScheme") == colours
        assert page.evaluate("document.documentElement.lang") == locale[:2]


# The words of buttons and tabs that a line's end runs through.
BROKEN_WORDS = """() => [...document.querySelectorAll('button, .button, .tabs a')]
    .flatMap(each => [...each.childNodes].filter(node => node.nodeType == Node.TEXT_NODE))
    .flatMap(node => [...node.data.matchAll(/\\b[a-z]{2,12}\\b/gi)].filter(word => {
        const range = new Range();
        range.setStart(node, word.index);
        range.setEnd(node, word.index + word[0].length);
        return range.getClientRects().length > 1;
    }).map(word => word[0]))"""


def test_every_page_takes_text_twice_as_large(open_page, phone):
    paths = every_page(phone)
    page = open_page(phone.open("/settings"), own=True)
    page.context.new_cdp_session(page).send("Page.setFontSizes", {"fontSizes": {"standard": 32}})
    for path in paths:
        page.evaluate(SHOW, [path, "en-GB"])
        assert page.evaluate("getComputedStyle(document.body).fontSize") == "34px"
        width = page.evaluate("document.documentElement.scrollWidth")
        assert (width, page.evaluate(BROKEN_WORDS)) == (390, []), path


def test_a_long_note_leaves_the_check_in_sight(open_page, phone):
    begin(phone)
    phone.tap("Note or photo")
    page = open_page(phone.tap("Save", note="Lockout on Q4, key with the shift lead. " * 50))
    expect(page.get_by_role("button", name="OK", exact=True)).to_be_in_viewport(ratio=1)


class TestTheEditor:
    @pytest.fixture
    def address(self, cli, clock):
        cli("publish", chart())
        job(cli, clock, "pump", "Coupling sheared+")
        with serving(editor=True) as address:
            yield address

    def test_problems_show_as_you_type_and_nothing_typed_is_lost(self, open_page, phone):
        phone.open("/edit/pump")
        page = open_page(phone.tap("Belt loose"), own=True)
        minutes = page.get_by_label("How long to check?")
        minutes.fill("soon")
        expect(page.get_by_text("'soon' is not a duration")).to_be_visible()
        minutes.fill("3")
        expect(page.get_by_text("is not a duration")).to_be_hidden()
        page.goto("about:blank")
        page.go_back()
        expect(page.get_by_text("What you had typed here is back")).to_be_visible()
        expect(minutes).to_have_value("3")
        tap(page, "Publish")
        expect(page.get_by_text("Belt loose: check takes 3 min, was 5 min")).to_be_visible()

    def test_every_page_suits_a_phone_and_passes_axe(self, open_page, phone):
        paths = ["/", "/edit/pump", taps_from(phone, "/edit/pump", "Belt loose").address]
        paths.append(phone.tap("Save", check_time="3").address)
        paths.append(taps(phone, "Suggestions").address)
        paths += [
            phone.tap("Coupling").address,
            phone.tap("Draft").address,
            phone.tap("Publish").address,
        ]
        paths.append(taps_from(phone, "/edit/hydraulic-power-pack", "Motor").address)
        paths.append(taps_from(phone, "/edit/chiller", "Is the display lit").address)
        page = open_page(phone.open("/settings"), own=True)
        page.evaluate(Axe().axe_script)
        for path in dict.fromkeys(paths):
            page.evaluate(SHOW, [path, "en-GB"])
            page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
            assert page.evaluate(FLAWS, {}) == NO_FLAWS, path
        page.set_viewport_size({"width": 1280, "height": 800})
        page.emulate_media(color_scheme="dark")
        assert page.evaluate(FLAWS, {}) == NO_FLAWS | {"width": 1280}


def taps_from(phone, address, *words):
    phone.open(address)
    return taps(phone, *words)
