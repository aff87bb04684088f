"""What one job leaves for the next, and two people at one job, on the pages."""

from assistant.library.suggestions import pending
from scripts.plain_browser import PlainBrowser
from tests.support.photos import from_a_phone
from tests.support.trees import SAMPLES
from tests.support.web import begin, heading, results, serving, taps

LOCKOUT = "LOCKOUT on Q4, DO NOT ENERGISE"


def test_an_escalated_jobs_note_and_photo_come_first_until_acknowledged(phone, colleague):
    begin(phone, asset="L-1")
    phone.tap("Note or photo")
    phone.tap("Save", note="the tag", photo=("tag.jpg", from_a_phone((400, 300))))
    phone.tap("Defer or close")
    phone.tap("Save", outcome="escalated", note=LOCKOUT)

    pages = [colleague.open(address) for address in ("/asset?name=l-1", "/?asset=L-1")]
    pages.append(begin(colleague, asset="L-1", technician="Wang"))
    assert LOCKOUT in colleague.tap("Start a new session").text.partition("Next check")[0]
    pages.append(colleague.tap("Handover"))
    for page in pages:
        [address] = page.root.xpath("//img/@src")
        assert LOCKOUT in page.text and "[photo]" not in page.text
        assert phone.open(address).body.startswith(b"\xff\xd8")
    after = taps(colleague, "Acknowledge", "Yes, stop showing it")
    assert heading(after) == "Handover" and LOCKOUT not in after.text


def test_a_note_that_is_left_meanwhile_reaches_a_page_that_stays_open(phone, colleague, cli):
    def polled(page):
        return page.root.xpath("//*[@id='news']/@data-address")[0]

    stale = begin(phone, asset="L-1")
    assert LOCKOUT.encode() not in colleague.open(polled(stale)).body
    cli.run("start dc-power --asset L-1", f"close last --outcome escalated --note '{LOCKOUT}'")
    assert LOCKOUT.encode() in colleague.open(polled(stale)).body
    fresh = phone.tap("OK")
    assert LOCKOUT in fresh.text and LOCKOUT.encode() not in colleague.open(polled(fresh)).body


def test_the_second_to_defer_keeps_their_note(phone, colleague, logbook):
    begin(phone)
    colleague.open(f"/sessions/{logbook.session('last').id}")
    for each in (phone, colleague):
        each.tap("Defer or close")
    phone.tap("Save", note="no spare")
    assert "Your note is kept" in colleague.tap("Save", note=LOCKOUT).text
    notes = [entry.details.note for entry in logbook.session("last").standing[1:]]
    assert notes == ["no spare", LOCKOUT]
    assert "Deferred sessions" in phone.open("/").text


def test_undoing_a_colleagues_result_asks_first(phone, colleague, logbook):
    begin(phone)
    phone.tap("OK")
    colleague.open(f"/sessions/{logbook.session('last').id}")
    assert heading(colleague.tap("Undo")) == "Undo this?" and len(results(logbook)) == 1


def test_when_nothing_listed_is_left_what_was_found_is_asked_for(phone, logbook):
    begin(phone, "pressure-washer", complaint="E1")
    assert "Nothing listed is left" in taps(phone, "OK", "OK").text
    assert "cannot be left empty" in taps(phone, "Log what was found", "Save").text
    assert "Not yet explained" not in phone.tap("Save", text="Plug fuse").text
    phone.tap("Log the repair")
    phone.tap("Save", number1="F-13")
    assert "Cause: Plug fuse" in phone.tap("Yes, fixed").text
    told = "Found before, not in the chart Plug fuse (1 job)"
    assert told in begin(phone, "pressure-washer", complaint="E1").text
    taps(phone, "Text wrong or unclear", logbook.session("last").next_check)
    phone.tap("Save", text="Which socket?")
    assert [each.kind for each in pending(logbook)] == ["cause", "text"]


def test_a_reading_and_a_part_number_are_corrected_in_place(logbook):
    with serving(trees=[SAMPLES / "plant"]) as address:
        begin(phone := PlainBrowser(address), "compressor", complaint="E02")
        phone.tap("Record", value="12")
        phone.tap("Log the repair")
        phone.tap("Save", quantity1="2")
        phone.tap("Step 2")
        assert "not a unit of that kind" in phone.tap("Save", value="1.2 V").text
        phone.tap("Save", value="1,2")
        phone.tap("Step 3")
        phone.tap("Save", part1="SEP-2902")
    _, check, repair = logbook.session("last").steps
    assert (check.reading.value, str(*repair.parts)) == (1.2, "2 × SEP-2902")
