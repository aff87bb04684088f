"""What is tapped is what is done, however late the phone's own work is."""

from playwright.sync_api import expect

from tests.support.browser import NEEDS_CHROMIUM, shows, tap
from tests.support.dead_zone import (
    log_a_bad_repair,
    lose_signal,
    never_give_up,
    regain_signal,
    start,
    waits,
)
from tests.support.photos import from_a_phone
from tests.support.web import results

pytestmark = NEEDS_CHROMIUM

# The database gives no answer until `goOn()`: from now, or from the next page that is shown.
STALL = """() => {
    const usual = Object.getOwnPropertyDescriptor(IDBTransaction.prototype, 'oncomplete');
    const free = new Promise(done => window.goOn = done);
    Object.defineProperty(IDBTransaction.prototype, 'oncomplete', {set(handler) {
        usual.set.call(this, () => free.then(handler));
    }});
}"""
STALL_NEXT = f"() => document.addEventListener('shown', {STALL}, {{once: true, capture: true}})"
LIST_PAGES = """() => {
    window.pages = [];
    document.addEventListener('shown', () => pages.push(document.querySelector('h1').innerText));
}"""
# The script asks for news at once, and so finds that there is no connection.
LOOK = "document.dispatchEvent(new Event('visibilitychange'))"


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def test_a_tap_counts_while_the_one_before_is_still_being_tidied_up(page, logbook):
    start(page)
    lose_signal(page)
    page.evaluate(STALL_NEXT)
    tap(page, "OK")
    button(page, "OK").tap()
    page.evaluate("goOn()")
    shows(page, "(X2)")
    regain_signal(page)
    assert results(logbook) == [("X8", "ok"), ("X1", "ok")]


def held_up(page, pattern, cause):
    """The route of the request that `cause` leads to."""
    routes = []
    page.route(pattern, lambda route: routes.append(route), times=1)
    with page.expect_request(pattern):
        cause()
    while not routes:
        page.wait_for_timeout(20)
    return routes[0]


def test_a_link_does_not_cut_in_on_an_answer(page):
    start(page)
    never_give_up(page)
    page.evaluate(LIST_PAGES)
    answer = held_up(page, "**/record*", button(page, "OK").tap)
    page.get_by_role("link", name="Skip").tap()
    expect(page.locator("a[aria-busy]")).to_have_count(0)
    answer.continue_()
    shows(page, "(X1)")
    assert set(page.evaluate("pages")) == {"Actuator jammed (X1)"}


def test_a_page_that_was_on_its_way_does_not_cut_in_on_an_answer(page):
    start(page)
    page.evaluate(LIST_PAGES)
    ranking = held_up(page, "**/ranking*", page.get_by_role("link", name="Ranking").tap)
    page.evaluate(STALL)
    with page.expect_request_finished(lambda request: "/ranking" in request.url):
        ranking.continue_()
    button(page, "OK").tap()
    page.evaluate("goOn()")
    shows(page, "(X1)")
    assert set(page.evaluate("pages")) == {"Actuator jammed (X1)"}


def test_a_save_waits_for_the_photo_of_its_draft(page, logbook):
    start(page)
    tap(page, "Note or photo")
    photo = {"name": "IMG.jpg", "mimeType": "image/jpeg", "buffer": from_a_phone((400, 300))}
    page.locator("#photo").set_input_files(photo)
    expect(page.get_by_role("img", name="Photo")).to_be_visible()
    tap(page, "Cancel")
    page.evaluate(STALL_NEXT)
    tap(page, "Note or photo")
    button(page, "Save").tap()
    page.evaluate("goOn()")
    shows(page, "(X8)")
    assert logbook.session("last").last_work.photo


def test_the_first_page_does_not_jump_back_to_the_job(page):
    start(page)
    lose_signal(page)
    tap(page, "OK")
    waits(page, 1)
    page.evaluate("""() => {
        const replace = Element.prototype.replaceWith;
        document.body.replaceWith = function (next) {
            document.dispatchEvent(new Event('changed'));
            replace.call(this, next);
        };
    }""")
    tap(page, "Home")
    page.wait_for_timeout(300)
    shows(page, "On this phone")


def test_a_refused_form_is_filled_in_as_it_is_shown(page):
    log_a_bad_repair(page)
    page.context.set_offline(False)
    expect(page.get_by_role("alert")).to_contain_text("cannot be used")
    page.evaluate(STALL_NEXT)
    tap(page, "Correct it")
    assert page.get_by_label("Time").input_value() == "soon"


def test_the_line_waits_until_the_last_finger_has_lifted(page):
    start(page)
    tapping = page.evaluate("""() => {
        const again = () => ['pointerup', 'pointerdown']
            .forEach(name => document.dispatchEvent(new Event(name)));
        again();
        return setInterval(again, 20);
    }""")
    with page.expect_event("requestfailed"):
        lose_signal(page)
        page.evaluate(LOOK)
    page.wait_for_timeout(500)
    assert page.locator("#reach").count() == 0
    page.evaluate("id => clearInterval(id)", tapping)
    expect(page.locator("#reach")).to_contain_text("No connection")


def test_the_buttons_stay_in_place_as_the_signal_goes_and_returns(page):
    def stays_put():
        page.wait_for_function(
            "top => Math.abs(document.querySelector('h1').getBoundingClientRect().top - top) < 5",
            arg=top,
        )

    start(page)
    page.wait_for_timeout(500)  # A page that has only just come keeps its header in sight.
    top = page.locator("h1").bounding_box()["y"]
    lose_signal(page)
    page.evaluate(LOOK)
    expect(page.locator("#reach")).to_be_in_viewport(ratio=1)
    stays_put()
    tap(page, "OK")
    waits(page, 1)
    page.wait_for_timeout(500)
    top = page.locator("h1").bounding_box()["y"]
    regain_signal(page)
    stays_put()


def hold_the_guard_still(page):
    """The next one, once it starts."""
    page.evaluate("document.getAnimations().forEach(each => each.finish())")
    page.context.new_cdp_session(page).send("Animation.setPlaybackRate", {"playbackRate": 0})


def tap_in_vain(page):
    page.wait_for_timeout(1000)  # Any sooner, it could be the second of a double tap.
    box = button(page, "OK").bounding_box()
    page.touchscreen.tap(box["x"] + 20, box["y"] + 20)
    expect(page.get_by_role("alert")).to_contain_text("that tap did nothing")


def test_where_the_buttons_must_move_a_tap_is_kept_off(page):
    page.set_viewport_size({"width": 390, "height": 3000})  # It cannot scroll.
    start(page)
    hold_the_guard_still(page)
    lose_signal(page)
    page.evaluate(LOOK)
    expect(page.locator("#reach")).to_contain_text("No connection")
    tap_in_vain(page)


def test_a_tap_that_did_nothing_is_not_hidden_by_what_was_saved(page, logbook):
    start(page)
    lose_signal(page)
    hold_the_guard_still(page)
    tap(page, "OK")
    tap_in_vain(page)
    regain_signal(page)
    expect(page.get_by_role("alert")).to_contain_text("that tap did nothing")
    assert results(logbook) == [("X8", "ok")]
