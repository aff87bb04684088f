"""Starting a session from the pages, or taking one up."""

import segno
from lxml import html

from scripts.plain_browser import PlainBrowser
from tests.support.sessions import sql
from tests.support.trees import SAMPLES
from tests.support.web import begin, heading, results, serving, taps


def test_a_complaint_leads_to_a_session_on_that_symptom(phone, logbook):
    phone.tap("Search", q="pump pulsing")
    taps(phone, "Pump pulses", "Start")
    assert results(logbook) == [("Pump pulses", "faulty")]
    phone.tap("More symptoms")
    phone.tap("Save", symptom=["Low%20pressure"])
    assert results(logbook)[1:] == [("Low pressure", "faulty")]
    assert "Nothing matches" in phone.open("/?q=qqqq").text


def test_a_typed_code_is_a_symptom_and_a_wrong_one_loses_nothing(phone, logbook):
    page = begin(phone, "pressure-washer", complaint="zzz", asset="PW 2", work_order="W-9")
    assert "No symptom fits" in page.text and "Motor does not start" in page.text
    session = logbook.session("last")
    assert (session.asset, session.work_order, session.complaint) == ("PW 2", "W-9", "zzz")
    assert results(logbook) == []
    begin(phone, "pressure-washer", complaint="e1")
    assert results(logbook) == [("Motor does not start", "faulty")]


def test_the_configuration_is_asked_at_the_start(logbook):
    with serving(trees=[SAMPLES / "not-session.xml"]) as address:
        phone = PlainBrowser(address)
        [name] = set(phone.open("/trees/not-session").root.xpath("//input[@type='radio']/@name"))
        phone.tap("Start", **{name: "ok"})
    assert results(logbook) == [(name.removeprefix("state-"), "ok")]


def test_a_label_leads_to_the_assets_session_or_its_start_page(phone, colleague, address, logbook):
    asset = "泵 #2 & 3/4"
    page = phone.open("/labels")
    page = phone.tap("Make the labels", assets=f"{asset}\r\n\r\n{asset} \r\n{'x' * 81}")
    [drawn] = page.root.xpath("//figure//path[last()]/@d")
    scan = "/scan?asset=%E6%B3%B5+%232+%26+3%2F4"
    wanted = segno.make(phone.origin + scan, error="Q").svg_inline()
    assert [drawn] == html.fromstring(wanted).xpath("//path/@d")
    assert address.rpartition("=")[2].encode() not in page.body
    assert all(said in page.text for said in ("too long for a label", "which no phone can open"))

    phone.open(scan)
    phone.tap("Arresting hook")
    phone.tap("Start", technician="Li")
    phone.tap("Note or photo")
    phone.tap("Save", note="Lockout tag on")
    assert "OK" in phone.open(scan).controls()
    assert heading(colleague.open(scan)) == "Handover"
    assert "Lockout tag on" in colleague.page.text
    taps(colleague, "Resume", "OK")
    session = logbook.session("last")
    assert (session.asset, session.technicians) == (asset, ["Li", "Wang"])


def test_starting_on_an_asset_with_an_open_session_offers_that(phone, colleague, logbook):
    begin(phone, asset="552")
    taps(phone, "Faulty", "Defer or close")
    phone.tap("Save", note="Computer on order")
    assert "Computer on order" in begin(colleague, asset="552", technician="Wang").text
    assert "Log the repair" in taps(colleague, "Resume: Arresting", "Resume").controls()
    begin(phone, asset="552")
    assert "Left unrepaired" in phone.tap("Start a new session").text
    assert len(sql(logbook.path, "select 1 from sessions")) == 2


def test_nobody_works_under_another_persons_name(phone, address, logbook, monkeypatch):
    monkeypatch.setenv("LOGNAME", "bench")
    session = begin(phone).address
    local = PlainBrowser(address)
    assert "Others have worked on this" in local.open(session).text
    local.tap("OK")
    assert "bench: Ruled out" in phone.open(session).text
    with serving(url="http://shop.example") as proxied:
        far = PlainBrowser(proxied)
        assert "Give your name first" in begin(far, technician=" ").text
        assert heading(far.open(session)) == "Handover"
        assert "Give your name first" in far.tap("Resume").text
        far.tap("Resume", technician="Wang")
        assert "Others have worked" not in far.tap("OK").text
    assert [step.entry.author for step in logbook.session("last").steps] == ["bench", "Wang"]
