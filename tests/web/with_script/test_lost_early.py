"""The signal goes when a page has come, but not yet all that it fetches ahead."""

import pytest
from playwright.sync_api import expect

from tests.support.browser import NEEDS_CHROMIUM, shows, tap
from tests.support.dead_zone import go, lose_signal, regain_signal, start, waits
from tests.support.web import results

pytestmark = NEEDS_CHROMIUM
SHELL = "**/offline?*"


def without_its_shell(page):
    """A route also turns the browser's cache off."""
    page.route(SHELL, lambda route: route.abort())
    page.reload()


@pytest.fixture
def job(page):
    start(page)
    without_its_shell(page)
    return page


def test_a_tap_says_that_it_was_not_saved(job, logbook):
    lose_signal(job)
    tap(job, "OK")
    expect(job.get_by_role("alert")).to_contain_text("may not be saved")
    expect(job.locator("#reach")).to_have_text("No connection.")
    job.context.set_offline(False)
    tap(job, "OK")
    shows(job, "(X1)")
    assert results(logbook) == [("X8", "ok")]


def test_a_link_leaves_the_job_on_show(job):
    lose_signal(job)
    tap(job, "Ranking")
    expect(job.get_by_role("alert")).to_have_text("That page needs a connection.")
    shows(job, "(X8)")


def test_the_shell_is_fetched_once_the_signal_is_back(job, logbook):
    lose_signal(job)
    tap(job, "Ranking")
    job.unroute(SHELL)
    with job.expect_request_finished(lambda request: "/offline?" in request.url):
        job.context.set_offline(False)
    lose_signal(job)
    tap(job, "OK")
    shows(job, "(X1)")
    regain_signal(job)
    assert results(logbook) == [("X8", "ok")]


def test_a_tap_does_not_wait_for_ever_for_the_shell(page, logbook):
    page.clock.install()
    start(page)
    page.route(SHELL, lambda route: route.abort())
    page.route(SHELL, lambda route: None, times=1)
    with page.expect_request(SHELL):
        page.reload()
    page.get_by_role("button", name="OK", exact=True).tap()
    page.clock.fast_forward(8000)
    shows(page, "(X1)")
    assert results(logbook) == [("X8", "ok")]


def test_nothing_is_sent_ahead_of_what_waits(page, logbook):
    start(page)
    page.route("**/record*", lambda route: route.abort())
    tap(page, "OK")
    without_its_shell(page)
    waits(page, 1)
    tap(page, "Note or photo")
    page.get_by_label("Note").fill("Afterwards")
    tap(page, "Save")
    expect(page.get_by_role("alert")).to_contain_text("may not be saved")
    assert len(logbook.session("last").entries) == 1


def test_an_asset_that_was_taken_along_in_part_says_so(page):
    go(page, "/asset?name=552")
    page.route("**/along/held*", lambda route: route.abort())
    page.route("**/reach", lambda route: route.abort())
    tap(page, "Take along, for no signal")
    expect(page.get_by_role("alert")).to_contain_text("before all of its steps had come")
