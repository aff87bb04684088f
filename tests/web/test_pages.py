"""What the pages show and do, through a browser with no script."""

import io
import re
import threading
import time
from urllib.parse import unquote

import pytest
import segno
from lxml import html
from PIL import Image

from assistant.logbook.connection import LogbookError
from assistant.logbook.store import Logbook
from assistant.progress import report
from assistant.workflow.controller import Controller, new_session
from scripts.plain_browser import PlainBrowser, Sending
from tests.support.photos import SECRET, from_a_phone
from tests.support.sessions import append, sql
from tests.support.trees import SAMPLES
from tests.support.web import begin, results, serving, taps


def heading(page):
    return page.root.findtext(".//h1").strip()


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
    assert (page.status, "No symptom" in page.text, logbook.path.exists()) == (422, True, False)
    phone.tap("Start", complaint="e1")
    session = logbook.session("last")
    assert (session.asset, session.work_order, session.technician) == ("PW 2", "W-9", "Li")
    assert results(logbook) == [("Motor does not start", "faulty")]


def test_the_configuration_is_asked_at_the_start(logbook):
    with serving(trees=[SAMPLES / "not-session.xml"]) as address:
        phone = PlainBrowser(address)
        [name] = set(phone.open("/trees/not-session").root.xpath("//input[@type='radio']/@name"))
        phone.tap("Start", **{name: "ok"})
    assert results(logbook) == [(name.removeprefix("state-"), "ok")]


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
    assert (step.check, step.details.ranking[0]) == ("X1", "X8")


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


def test_a_contradiction_offers_its_ways_out(phone, logbook):
    begin(phone, symptom=["M4"])
    taps(phone, "Find a check", "(X3)", "OK", "Find a check", "(X4)")
    conflict = phone.tap("OK")
    assert (conflict.status, len(results(logbook))) == (409, 2)
    phone.tap("Withdraw step 2")
    assert results(logbook) == [("M4", "faulty")]
    taps(phone, "Redo", "Find a check", "(X4)", "OK", "Record it, and go back")
    assert ("X4", "ok") in results(logbook)
    assert logbook.session("last").diagnosis.evidence.wanted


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


def test_the_overview_leads_to_the_sessions_behind_it(phone, cli, hook):
    for number in range(32):
        session = new_session(hook, "Li", asset=f"A{number % 2}", faulty=["X8"])
        Logbook().save(None, session)
    cli("log-repair", "arresting-hook", "X1", "--asset", "A1", "--part", "P-7")
    assert phone.open("/overview").root.xpath("//svg[@class='bar']/rect/@width")[0] == "100.0"
    assert "32 sessions" in phone.tap("Electromechanical control").text
    assert len(phone.tap("Next").root.xpath("//ul/li")) == 2
    phone.open("/history")
    assert "1 session" in phone.tap("Search", search="p-7").text
    assert heading(phone.tap("Actuator jammed")).startswith("Troubleshooting report")
    assert "Sessions 17" in phone.tap("This asset's past").text
    assert len(phone.tap("Show more").root.xpath("//section[@id='part-1']//tbody/tr")) == 17
    assert "is not a date" in phone.open("/history?since=May").text
    assert "All open sessions" in phone.open("/").controls()
    phone.tap("Search", q="a1")
    assert heading(phone.tap("Asset: a1")) == "a1 · What is wrong?"


def crawl(phone):
    """Every page that links lead to."""
    pages, pending = {}, ["/"]
    while pending:
        address = pending.pop()
        kind = re.sub(r"(take|seen|tree|entry)=[^&]*&?", "", address).rstrip("?&")
        if kind not in pages and "/trees/" not in address.replace("/trees/awk", ""):
            pages[kind] = page = phone.open(address)
            if page.headers.get_content_type() == "text/html":
                pending += page.root.xpath("//a/@href")
    return pages.values()


def test_users_text_stays_text_on_every_page(phone, logbook):
    odd = "<i>\"'&amp;{{7*7}}\x1b[2J</textarea><script>"
    begin(phone, "awkward-text", asset=odd, technician=odd, work_order=odd)
    taps(phone, "OK", "Faulty", "Log the repair")
    phone.tap("Save", number1=odd, off1=odd, note=odd)
    taps(phone, "No, still failing", "Note or photo")
    phone.tap("Save", note=odd)
    assert [check for check, _ in results(logbook)] == ["1.1 [red]", "阀门 A/B", "阀门 A/B", ""]
    pages = crawl(phone)
    assert len(pages) > 30
    for page in pages:
        assert page.status == 200, unquote(page.address)
        assert not re.search(rb"<i>[^<]|<b>no|<script>|\x1b|49\[", page.body), page.address
        assert all(url[0] == "/" for url in page.root.xpath("//@src | //@href | //@action"))
    assert sum("<i>\"'&amp;{{7*7}}</textarea><script>" in page.text for page in pages) > 20


def test_each_browser_has_its_own_language_and_colours(phone, colleague):
    phone.headers = {"Accept-Language": "de, zh-CN;q=0.9, en;q=0.8"}
    assert "拦阻钩放不下来" in phone.open("/").text
    assert "Arresting hook" in colleague.open("/?q=hook").text
    assert "拦阻钩放不下来" in phone.open("/?q=hook").text
    assert "Arresting hook" not in phone.page.text
    phone.open("/settings")
    page = phone.tap("保存", language="en", theme="dark")
    assert (page.root.get("lang"), page.root.xpath("//link/@media")) == ("en", ["screen"])
    with serving(language="en") as address:
        (other := PlainBrowser(address)).headers = phone.headers
        assert other.open("/").root.get("lang") == "en"


def test_a_slow_tree_shows_its_progress_and_holds_up_nobody(phone, colleague, logbook, monkeypatch):
    compiled = threading.Event()

    def slowly(tree, *arguments, **options):
        if tree.name == "dc-power":
            report("Building the diagram", 0.4)
            assert compiled.wait(30)
        return new_session(tree, *arguments, **options)

    monkeypatch.setattr("assistant.web.pages.start.new_session", slowly)
    monkeypatch.setattr("assistant.web.app.PATIENCE_SECONDS", 0.05)
    sending = phone.open("/trees/dc-power").sending("Start")
    waiting = [phone.ask(sending) for _ in range(3)]
    assert [page.status for page in waiting] == [202] * 3
    begin(colleague)
    colleague.tap("OK")
    assert results(logbook) == [("X8", "ok")]
    assert "Building the diagram" in phone.ask(waiting[0].sending("Look again")).text
    compiled.set()
    assert all("OK" in phone.send(page.sending("Look again")).controls() for page in waiting)
    assert sql(logbook.path, "select count(*) from sessions where tree = 'dc-power'") == [(1,)]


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


def test_a_newer_versions_session_can_be_read_and_given_notes(phone, logbook):
    address = begin(phone).address
    append(logbook.path, "hologram", {})
    assert "OK" not in phone.open(address).controls()
    phone.tap("Note or photo")
    assert "Needs a newer version" in phone.tap("Save", note="hm").text
    assert all(page.status == 200 for page in crawl(phone))


def test_an_address_that_is_wrong_says_so(phone):
    session = begin(phone).address
    for path in (
        "/x",
        "/sessions/last",
        f"{session}/x",
        f"{session}/edit",
        f"{session}?take=check:x",
    ):
        page = phone.open(path)
        assert (page.status, "There is no" in page.text) == (404, True), path
    assert phone.open(f"{session}/ranking?page=99999").status == 200


def test_undoing_a_colleagues_photo_asks_first(phone, colleague):
    begin(phone)
    phone.tap("Note or photo")
    colleague.open(phone.tap("Save", photo=("a.jpg", from_a_phone((40, 30)))).address)
    assert heading(colleague.tap("Undo")) == "Undo this?"
    assert "Withdrew: Note – [photo]" in phone.tap("Undo").text


def test_a_job_that_is_left_is_synced_and_the_home_page_says_so(phone, cli, tmp_path):
    (tmp_path / "team").mkdir()
    cli("sync", "team")
    begin(phone, asset="552")
    taps(phone, "Defer or close", "Save")
    for _ in range(600):
        if "nothing waits" in (shown := phone.open("/").text) and "syncing" not in shown:
            break
        time.sleep(0.05)
    assert "Synced" in shown
    assert cli.json("sync", "team", "--db", "other.db")["new_entries"] == 2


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
    other = phone.open(page.address.replace("take=check%3ACOIL", "take=check%3ALOW_PRESSURE"))
    assert not other.root.get_element_by_id("value").value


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
