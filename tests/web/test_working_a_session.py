"""Working a session on its pages, through a browser with no script."""

import io

import pytest
from PIL import Image

from assistant.logbook.connection import LogbookError
from assistant.logbook.store import Logbook
from assistant.workflow.controller import Controller
from scripts.plain_browser import PlainBrowser, Sending
from tests.support.photos import SECRET, from_a_phone
from tests.support.web import begin, heading, results, serving, taps


def test_a_reading_decides_the_result(phone, logbook):
    begin(phone, "hydraulic-power-pack", asset="lift")
    taps(phone, "OK", "Find a check", "Pump pressure too low")
    page = phone.tap("Record", value="12 V")
    assert (page.status, page.root.get_element_by_id("value").value) == (422, "12 V")
    assert "120 bar, below 150 to 190 bar" in phone.tap("Record", value="12 MPa").text
    assert results(logbook)[-1] == ("LOW_PRESSURE", "faulty")
    begin(phone, "hydraulic-power-pack", asset="lift")
    assert "Earlier 120 bar" in taps(phone, "Start a new", "Find a check", "Pump pressure").text


def test_a_check_from_the_ranking_stays_in_hand_through_a_note(phone, logbook):
    begin(phone)
    assert "Your choice" in taps(phone, "Ranking", "Actuator jammed").text
    phone.tap("Note or photo")
    phone.tap("Save", note="stiff")
    assert "Next check" in taps(phone, "Pause", "Resume", "OK").text
    [step] = logbook.session("last").steps
    assert (step.target, step.details.ranking[0]) == ("X1", "X8")


def test_the_cut_sets_and_the_diagram_show_the_state(phone):
    begin(phone)
    page = taps(phone, "OK", "OK", "Faulty", "Cut sets")
    assert heading(page).startswith("Second-level cut sets")
    assert "Emergency solenoid valve fault 82% Emergency release handle fault 16%" in page.text
    page = phone.tap("Diagram")
    assert "X2 · 0.0202 Found" in page.text
    assert {"✗ Unlock actuator fault (X2)", "○ Bypass valve fault (X5)"} <= {
        " ".join(each.text_content().split()) for each in page.root.xpath("//li/a")
    }
    assert (
        "As a list ○ Still in question ✓ Ruled out ! Implied by the faults found ✗ Found ○ Arr"
        in page.text
    )


def test_a_contradiction_offers_its_ways_out(phone, logbook):
    begin(phone, symptom=["M4"])
    taps(phone, "Find a check", "(X3)", "OK", "Find a check", "(X4)")
    conflict = phone.tap("OK")
    assert (conflict.status, len(results(logbook))) == (409, 2)
    phone.tap("Withdraw step 2")
    assert results(logbook) == [("M4", "faulty"), ("X4", "ok")]
    taps(phone, "Find a check", "(X3)", "OK", "Record it, and go back")
    assert ("X3", "ok") in results(logbook)
    assert "(M4)" in heading(phone.page)
    assert "second look" in phone.page.text


def test_a_step_can_be_corrected(phone, logbook):
    begin(phone)
    taps(phone, "OK", "Step 1")
    assert "cannot be used" in phone.tap("Save", time="soon").text
    phone.tap("Save", change="faulty", time="25")
    [step] = logbook.session("last").steps
    assert (step.result, step.hours * 60) == ("faulty", pytest.approx(25))


def test_the_timer_runs_while_the_phone_sleeps(phone, clock, logbook):
    begin(phone)
    clock.passes(25)
    assert "0:25:00 Pause" in phone.open(phone.page.address).text
    phone.tap("OK")
    clock.passes(hours=15)
    assert "15 h is far beyond the estimate of 2 h" in phone.tap("OK").text
    assert "cannot be used" in phone.tap("Log the real time", real_time="long").text
    phone.tap("Log the real time", real_time="90")
    clock.passes(hours=2)
    phone.tap("OK")
    clock.passes(hours=9)
    phone.tap("Yes, keep 2 h")
    times = [(step.hours * 60, step.time_source) for step in logbook.session("last").steps]
    assert times == [(25, "measured"), (90, "typed"), (120, "measured")]


def test_it_goes_by_the_timer_of_a_terminal_that_has_the_session_open(phone, clock, logbook):
    begin(phone)
    terminal = Controller.open(logbook, "last")
    for _ in range(4):
        terminal.tick()
        phone.tap("Note or photo")
        phone.tap("Save", note="still here")
        clock.passes(seconds=20)
    phone.tap("OK")
    assert logbook.session("last").hours * 3600 == pytest.approx(80)


def test_a_photo_is_reduced_and_a_wrong_file_keeps_the_note(phone, logbook):
    begin(phone)
    phone.tap("Note or photo")
    page = phone.tap("Save", note="Cracked\r\nhere", photo=("a.heic", b"ftypheic"))
    assert "'a.heic' cannot be used" in page.text
    phone.tap("Save", photo=("a.jpg", from_a_phone()))
    assert logbook.session("last").last_work.details.note == "Cracked\nhere"
    assert b"data:image/jpeg" in phone.ask(phone.tap("Report").sending("Download")).body
    [source] = phone.page.root.xpath("//img/@src")
    served = phone.ask(Sending("GET", source)).body
    assert (Image.open(io.BytesIO(served)).size, SECRET.encode() in served) == ((1200, 1600), False)


def test_a_check_shows_its_picture_and_never_another_kind_of_file(tmp_path):
    (folder := tmp_path / "trees").mkdir()
    (folder / "pump.toml").write_text("top = 'A'\n[events.A]\npicture = 'a.png'")
    with serving(trees=[folder]) as address:
        phone = PlainBrowser(address)
        assert not begin(phone, "pump").root.xpath("//img")
        (folder / "a.png").write_bytes(from_a_phone((40, 30), "PNG", orientation=1))
        [source] = phone.open(phone.page.address).root.xpath("//img/@src")
        assert "a.png" not in source
        assert Image.open(io.BytesIO(phone.ask(Sending("GET", source)).body)).size == (40, 30)
        (folder / "a.png").write_text(SECRET)
        assert SECRET not in phone.open(source).text


def test_a_full_disk_keeps_what_was_typed(phone, logbook, monkeypatch):
    def full(*_):
        raise LogbookError(logbook.path, "the disk is full")

    begin(phone)
    phone.tap("Skip")
    with monkeypatch.context() as patch:
        patch.setattr(Logbook, "save", full)
        page = phone.tap("Skip", note="no meter")
    assert (page.status, "the disk is full" in page.text) == (503, True)
    phone.tap("Skip")
    assert logbook.session("last").last_work.details.note == "no meter"


def test_undoing_a_colleagues_photo_asks_first(phone, colleague):
    begin(phone)
    phone.tap("Note or photo")
    colleague.open(phone.tap("Save", photo=("a.jpg", from_a_phone((40, 30)))).address)
    assert heading(colleague.tap("Undo")) == "Undo this?"
    assert "Withdrew: Note – [photo]" in phone.tap("Undo").text


def test_undo_and_redo_each_say_what_they_would_take_back(phone, colleague):
    begin(phone)
    colleague.open(phone.tap("OK").address)
    page = taps(colleague, "OK", "Undo")
    assert [each.text for each in page.root.xpath("//div[@class='last']/p")] == [
        "Li: Ruled out: Electromechanical control computer fault (X8)",
        "Withdrew: Ruled out: Actuator jammed (X1)",
    ]


def test_ok_does_not_pass_over_a_reading_that_has_been_typed(phone, logbook):
    begin(phone, "hydraulic-power-pack")
    taps(phone, "Find a check", "(COIL)")
    assert (phone.tap("OK", value="900").status, results(logbook)) == (422, [])
    assert phone.tap("Record", value=" ").status == 422
    phone.tap("OK", value="20,5")
    assert logbook.session("last").steps[0].reading.value == 20.5


def test_a_reading_from_a_stale_page_comes_back_only_under_its_own_check(phone, cli):
    begin(phone, "hydraulic-power-pack")
    taps(phone, "Find a check", "(COIL)")
    cli("note", "last", "hi")
    page = phone.tap("Record", value="20,5")
    assert ("(COIL)" in heading(page), page.root.get_element_by_id("value").value) == (True, "20,5")
    other = phone.open(page.address.replace("take=0.check%3ACOIL", "take=0.check%3ALOW_PRESSURE"))
    assert not other.root.get_element_by_id("value").value
