"""Who gets in, and how much they may send."""

import http.client
import os
import re
import socket
from urllib.parse import urlsplit

import pytest
import segno

from assistant.support.errors import NextcheckError
from assistant.web import listening
from assistant.web.access import Key
from assistant.web.app import PAGES
from scripts.plain_browser import PlainBrowser, Sending, served
from tests.support.photos import from_a_phone
from tests.support.sessions import contents
from tests.support.trees import SAMPLES
from tests.support.web import begin, results, serving


def test_the_command_prints_its_address_and_keeps_phones_until_revoked(cli):
    with served() as address:
        assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=[0-9a-f]{32}", address)
        phone = PlainBrowser(address)
        assert (phone.page.status, phone.page.address) == (200, "/")
    with serving() as again:
        phone.origin = again.partition("/?")[0]
        assert phone.open("/").status == 200
        said = cli.refusal("serve", "--revoke", "--port", urlsplit(again).port)
        assert "signed out" in said
        assert "Cannot listen on 127.0.0.1" in said
        assert phone.open("/").status == phone.open(again).status == 403


def test_the_code_under_the_address_is_that_address(cli, monkeypatch):
    monkeypatch.setattr("assistant.web.server.run", lambda site, listener: listener.close())
    shown = cli("serve", "--port", "0")
    address, *lines = shown.out.splitlines()
    halves = (("▀█", line) for line in lines), (("▄█", line) for line in lines)
    rows = [
        [c not in lit for c in line] for pair in zip(*halves, strict=True) for lit, line in pair
    ]
    wanted = segno.make(address, error="L").matrix_iter(border=2)
    assert rows[:-1] == [list(map(bool, row)) for row in wanted]
    assert "Only this computer" in shown.err


def test_it_says_that_plain_http_is_for_a_trusted_network(cli, monkeypatch):
    monkeypatch.setattr("assistant.web.server.run", lambda site, listener: listener.close())
    plain = cli("serve", "--port", "0", "--url", "http://Shop.example:80/")
    assert plain.out.startswith("http://shop.example/?token=")
    assert "network that you trust" in plain.err
    assert cli("serve", "--port", "0", "--url", "https://shop.example").err == ""


def test_the_token_sets_a_cookie_and_leaves_the_address(address, logbook):
    stranger = PlainBrowser(address.partition("?")[0])
    page = stranger.ask(Sending("GET", address.replace("/?", "/history?asset=7&")))
    assert (page.status, page.headers["Location"]) == (303, "/history?asset=7")
    cookie = page.headers["Set-Cookie"].lower()
    assert all(part in cookie for part in ("httponly", "samesite=lax", "max-age="))
    assert address.rpartition("=")[2] not in cookie
    if os.name == "posix":
        assert Key(logbook.path).file.stat().st_mode & 0o077 == 0


@pytest.mark.parametrize("cookie", ["", "0" * 64, "é"])
def test_without_the_cookie_nothing_is_read_or_written(phone, address, logbook, cookie):
    sending = begin(phone).sending("OK")
    session, before = logbook.session("last").id, contents(logbook.path)
    name = next(name for name in phone.cookies if name != "nextcheck-technician")
    phone.headers = {"Cookie": f"{name}={cookie}"}
    values = {"session": session, "tree": "arresting-hook", "name": "style.css", "action": "note"}
    values |= {"holding": "1", "size": "192", "version": "1"}
    for each in PAGES:
        path = each.path.format(**values, purpose="check", entry=session, ending="html")
        page = phone.ask(Sending("POST" if "form" in each.kind else "GET", f"{path}?token=wrong"))
        assert (page.status, "Arresting" in page.text) == (403, False), path
    token = address.rpartition("=")[2]
    assert phone.ask(sending._replace(address=f"{sending.address}&token={token}")).status == 403
    assert contents(logbook.path) == before


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Host": "other.example", "Origin": "http://other.example"},
        {"Host": "10.9.8.7", "Origin": "http://10.9.8.7"},
        {"Host": "other.example@127.0.0.1", "Origin": "http://other.example@127.0.0.1"},
        {"Host": "[", "Origin": "http://["},
    ],
)
def test_a_foreign_origin_or_host_is_refused(phone, logbook, headers):
    page = begin(phone)
    for sending in (page.sending("OK"), Sending("GET", page.address)):
        assert phone.ask(sending, **headers).status in (400, 403)
    assert results(logbook) == []


def raw(phone, method, path, body=None, **headers):
    connection = http.client.HTTPConnection(urlsplit(phone.origin).netloc)
    cookies = "; ".join(f"{name}={each.value}" for name, each in phone.cookies.items())
    connection.request(method, path, body, {"Cookie": cookies, **headers})
    with connection.getresponse() as response:
        connection.close()
        return response


def test_a_browser_that_sends_no_origin_may_still_say_that_it_is_from_elsewhere(phone, logbook):
    sending = begin(phone).sending("OK")
    headers = {"Content-Type": sending.kind, "Sec-Fetch-Site": "same-site"}
    assert raw(phone, *sending[:3], **headers).status == 403
    assert results(logbook) == []


def test_behind_a_proxy_its_address_is_the_one_in_use(logbook):
    public = {"Host": "shop.example", "Origin": "https://shop.example"}
    with serving(url=public["Origin"]) as address:
        phone = PlainBrowser(address)
        assert all(each["secure"] for each in phone.cookies.values())
        phone.headers = public
        begin(phone)
        phone.tap("OK")
        assert "leads to https://shop.example," in phone.open("/labels").text
    assert results(logbook) == [("X8", "ok")]


@pytest.mark.parametrize(
    "url", ["shop.example", "https://shop.example/check", "ftp://a", "https://a:x"]
)
def test_a_url_that_cannot_serve_is_refused(url):
    with pytest.raises(NextcheckError, match="with no path"):
        listening.public_origin(url)


def test_on_every_address_it_goes_by_the_one_that_a_request_came_to(monkeypatch):
    class Everywhere:
        def getsockname(self):
            return "0.0.0.0", 8377

    monkeypatch.setattr(listening, "_outward_address", lambda: "10.0.0.5")
    monkeypatch.setattr(socket, "gethostname", lambda: "Bench.shop.example")
    reach = listening.reach_of(Everywhere(), "0.0.0.0")
    assert reach.origin == "http://10.0.0.5:8377"
    hosts = ["10.0.0.5:8377", "10.1.1.1:8377", "BENCH.local", "10.2.2.2", "bench.local.example"]
    assert [reach.is_ours(host, "10.1.1.1") for host in hosts] == [True, True, True, False, False]


@pytest.mark.parametrize("path", ["/", "/nothing", "/static/script.js", "/?token=x"])
def test_every_answer_has_a_strict_policy(phone, path):
    headers = phone.ask(Sending("GET", path)).headers
    policy = headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "frame-ancestors 'none'" in policy
    assert not re.search(r"unsafe|\*|http|data:", policy)
    assert headers["X-Content-Type-Options"] == "nosniff"


def test_no_request_names_a_file(phone, tmp_path):
    (tmp_path / "here.toml").write_bytes((SAMPLES / "awkward-text.toml").read_bytes())
    session = begin(phone).address
    for path in (
        "/trees/here.toml",
        "/trees/" + str(tmp_path / "here.toml").replace("/", "%2F"),
        "/static/..%2Faccess.py",
        "/static/..",
        f"{session}/picture?check=../here.toml",
        f"{session}/photos/here.toml",
    ):
        assert raw(phone, "GET", path).status == 404, path


@pytest.mark.parametrize("then", ["//other.example", "/%5Cother.example", "https://other.example"])
def test_nothing_leads_to_another_site(phone, address, then):
    assert phone.ask(Sending("GET", f"/waiting/gone?then={then}")).headers["Location"] == "/"
    token = address.rpartition("=")[2]
    assert raw(phone, "GET", f"/\\other.example?token={token}").headers["Location"] == "/"


def test_too_much_is_refused_and_nothing_is_recorded(phone, logbook):
    begin(phone)
    skip, note = phone.page.sending("Skip"), phone.tap("Note or photo")
    before, long_reason = (
        contents(logbook.path),
        phone.send(skip).sending("Skip", {"note": "x" * 100_001}),
    )
    photo = "a.jpg", from_a_phone((40, 30))
    for sending, status, cause in (
        (long_reason, 413, "too much text"),
        (note.sending("Save", {"photo": ("a.jpg", bytes(40_200_000))}), 413, "larger than 40 MB"),
        (note.sending("Save", {"note": "x" * 100_001}), 422, "too long"),
        (note.sending("Save", {"photo": photo})._replace(address=long_reason.address), 422, "read"),
        (note.sending("Save")._replace(body=b"--broken"), 422, "cannot be read"),
        (long_reason._replace(body=b"note=a"), 422, "not whole"),
    ):
        page = phone.send(sending)
        assert (page.status, cause in page.text) == (status, True), cause
    in_pieces = iter([long_reason.body[:60_000], long_reason.body[60_000:]])
    headers = {"Content-Type": long_reason.kind}
    assert raw(phone, "POST", long_reason.address, in_pieces, **headers).status == 413
    assert contents(logbook.path) == before
