"""A job in Chromium with no signal, over plain HTTP."""

from datetime import timedelta
from urllib.parse import urljoin, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from assistant.web.access import Key
from scripts.real_browser import PLAIN_HOST, wait_for_the_shell, wait_until_held
from tests.support.browser import FLAWS, NEEDS_CHROMIUM, NO_FLAWS, shows, tap
from tests.support.dead_zone import (
    PLAIN,
    go,
    log_a_bad_repair,
    lose_signal,
    never_give_up,
    passes,
    regain_signal,
    start,
    waits,
)
from tests.support.photos import from_a_phone
from tests.support.web import results, serving

pytestmark = NEEDS_CHROMIUM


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
    expect(page.locator(".last")).to_contain_text("Repaired: Emergency solenoid")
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
    tap(other, "Step")  # A page that is still loading would move on with the first.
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
    wait_for_the_shell(page)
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
    log_a_bad_repair(page)
    tap(page, "Note or photo")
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


def test_a_second_refusal_has_a_card_of_its_own(page, logbook):
    log_a_bad_repair(page)
    page.get_by_role("button", name="Yes, fixed").tap()
    shows(page, "Cause: ")
    page.context.set_offline(False)
    expect(page.get_by_text("So correct it if you can")).to_be_visible()
    tap(page, "Keep it as a note")
    shows(page, "Yes, fixed")
    expect(page.get_by_role("alert")).not_to_contain_text("soon")
    expect(page.get_by_text("So correct it if you can")).to_have_count(0)


@pytest.mark.parametrize("choice", ["Keep it as a note", "Discard it"])
def test_without_a_refused_entry_the_phone_does_not_stay_where_that_led(page, choice):
    log_a_bad_repair(page)
    page.context.set_offline(False)
    expect(page.get_by_role("alert")).to_contain_text("cannot be used")
    lose_signal(page)
    page.on("dialog", lambda dialog: dialog.accept())
    tap(page, choice)
    shows(page, "The held steps end here")
    expect(page.locator(".steps .what > span", has_text="Repaired")).to_have_count(0)


def test_an_entry_is_marked_as_saved_before_the_servers_page_has_come(page):
    start(page)
    lose_signal(page)
    tap(page, "OK")
    expect(page.locator(".steps .badge")).to_have_text("Waits")
    never_give_up(page)
    page.route("**/sessions/*?seen=*", lambda route: None)
    page.context.set_offline(False)
    expect(page.locator("#said")).to_contain_text("saved now")
    expect(page.locator(".steps .badge")).to_have_text("Saved")


def test_a_refused_entry_that_was_undone_takes_nothing_else_with_it(page, logbook):
    log_a_bad_repair(page)
    page.on("dialog", lambda dialog: dialog.accept())
    tap(page, "Undo")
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
    waits(page, 1)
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
