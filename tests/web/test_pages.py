"""The pages for looking back, and what holds on every page."""

import re
import shutil
import threading
import time
from urllib.parse import unquote

import pytest

from assistant.logbook.store import Logbook
from assistant.support.progress import report
from assistant.workflow.controller import new_session
from scripts.plain_browser import PlainBrowser
from tests.support.sessions import append, sql
from tests.support.web import EXAMPLES, begin, heading, results, serving, taps


def test_the_overview_leads_to_the_sessions_behind_it(phone, cli, hook):
    Logbook().add([new_session(hook, "Li", asset=f"A{n % 2}", faulty=["X8"]) for n in range(32)])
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
    assert heading(phone.tap("Asset: A1")).startswith("A1")


def crawl(phone):
    """Every page that links lead to."""
    pages, pending = {}, ["/"]
    while pending:
        address = pending.pop()
        kind = re.sub(r"(take|seen|tree|entry)=[^&]*&?", "", address).rstrip("?&")
        if ".xlsx" in kind:
            continue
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

    monkeypatch.setattr("assistant.actions.starting.new_session", slowly)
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


def test_a_newer_versions_session_can_be_read_and_given_notes(phone, logbook):
    address = begin(phone).address
    append(logbook.path, "hologram", {})
    assert "OK" not in phone.open(address).controls()
    phone.tap("Note or photo")
    assert "Needs a newer version" in phone.tap("Save", note="hm").text
    pages = crawl(phone)
    assert {page.status for page in pages} == {200}
    assert {f"{address}/{end}" for end in ("report", "handover")} <= {p.address for p in pages}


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


@pytest.mark.parametrize(
    ("wishes", "title", "words"),
    [
        ("de-DE,de;q=0.9,en;q=0.8", "Pumpe", "en"),
        ("de-AT,zh;q=0.5", "Pumpe", "zh"),
        ("zh-TW,zh;q=0.9", "幫浦", "zh"),
        ("zh-HK", "幫浦", "zh"),
        ("zh-Hant", "幫浦", "zh"),
        ("zh", "泵", "zh"),
        ("zh-SG", "泵", "zh"),
        ("pt-BR", "Bomba d'água", "en"),
        ("fr, en;q=0.2, de;q=0.7", "Pumpe", "en"),
        ("de;q=0, fr", "Pump", "en"),
        ("*, ;;, q=", "Pump", "en"),
    ],
)
def test_a_browsers_language_picks_a_trees_text(tmp_path, wishes, title, words):
    (tree := tmp_path / "pump.toml").write_text(
        """top = "A"
        events.A = { probability = 0.1, check_time = "1 min" }
        [label]
        zh-TW = "幫浦"
        zh-CN = "泵"
        en = "Pump"
        de = "Pumpe"
        pt-PT = "Bomba"
        pt_BR = "Bomba d'água"
        """,
        encoding="utf-8",
    )
    with serving(trees=[tree]) as address:
        phone = PlainBrowser(address)
        phone.headers = {"Accept-Language": wishes}
        page = phone.open("/trees/pump")
    assert (heading(page), page.root.get("lang")) == (title, words)


def test_a_files_name_is_shown_only_where_titles_are_alike(tmp_path):
    shutil.copy(EXAMPLES / "chiller.toml", tmp_path / "old-chiller.toml")
    with serving(trees=[tmp_path / "old-chiller.toml"]) as address:
        phone = PlainBrowser(address)
        phone.headers = {"Accept-Language": "zh"}
        shown = phone.open("/").text
    assert ("old-chiller" in shown, "arresting-hook" in shown) == (True, False)


@pytest.mark.parametrize(
    "page", ["/history", "/assets", "{}/ranking", "{}/diagram", "{}/choose/check"]
)
def test_a_page_past_the_last_is_the_last(phone, page):
    address = page.format(begin(phone, asset="552").address)
    assert phone.open(f"{address}?page=99999999999").text == phone.open(address).text


def test_the_shorter_of_the_diagrams_two_lists_is_not_repeated(phone, monkeypatch):
    monkeypatch.setattr("assistant.web.pages.session_lists._OUTLINE_ROWS", 5)
    page = phone.open(f"{begin(phone).address}/diagram?page=2")
    assert ("As a list" in page.text, "As a drawing" in page.text) == (True, False)


def test_cancel_on_a_handover_does_not_lead_to_the_jobs_buttons(phone, colleague):
    session = begin(phone).address
    assert heading(colleague.open(f"{session}/open")) == "Handover"
    assert colleague.tap("Cancel").address == "/"
    assert taps(phone, "Handover", "Cancel").address == session


def test_at_a_dead_end_every_way_out_is_large_and_the_doubt_stands_out(phone):
    begin(phone, "launch-canister")
    while "OK" in phone.page.controls():
        phone.tap("OK")
    ways = phone.page.root.xpath("//*[contains(@class, 'answers')]//*[self::a or self::button]")
    assert [each.text for each in ways] == ["Recheck a result", "Close", "Back to the doubt"]
    assert "primary" in ways[2].get("class")


def test_signing_out_ends_this_browsers_access_alone(phone, colleague):
    phone.open("/settings")
    assert taps(phone, "Sign out", "Sign out").status == 403
    assert colleague.open("/").status == 200
