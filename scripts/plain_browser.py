"""A browser with no script and no screen, for the tests and the benchmark of `serve`.

It knows only what a page shows: it follows links, and sends forms as they are filled in.
"""

import http.client
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from email.message import Message
from http.cookies import SimpleCookie
from typing import NamedTuple
from urllib.parse import urlencode, urljoin, urlsplit

from lxml import html

from assistant.support.caching import cached_property

# Text, several ticks, or a file's name and contents.
Value = str | list[str] | tuple[str, bytes]
_BOUNDARY = "a-line-that-no-file-holds"


class Sending(NamedTuple):
    """A form that is ready to go, as often as anyone likes."""

    method: str
    address: str
    body: bytes = b""
    kind: str = "application/x-www-form-urlencoded"


@dataclass(frozen=True)
class Page:
    address: str
    status: int
    headers: Message
    body: bytes

    @cached_property
    def root(self) -> html.HtmlElement:
        return html.document_fromstring(self.body.decode())

    @property
    def text(self) -> str:
        return _words(self.root)

    def controls(self) -> dict[str, html.HtmlElement]:
        """The first link or button with each wording."""
        found = self.root.xpath("//a[not(@hidden)] | //button[not(@hidden)]")
        return {
            each.get("aria-label") or _words(each).lstrip("✓✗ "): each for each in reversed(found)
        }

    def sending(self, words: str, fields: Mapping[str, Value] = {}) -> Sending:
        """What a tap sends: on the control with these words, or else the first that has them."""
        controls = self.controls()
        having = [name for name in reversed(controls) if words in name]
        assert having, f"nothing says {words!r} in: {self.text}"
        control = controls[words if words in controls else having[0]]
        if control.tag == "a":
            return Sending("GET", control.attrib["href"])
        [form] = control.xpath("ancestor::form")
        assert set(fields) <= set(form.xpath(".//@name")), f"the form lacks one of {list(fields)}"
        pairs: list[tuple[str, str | tuple[str, bytes]]]
        pairs = [pair for pair in form.form_values() if pair[0] not in fields]
        for name, value in fields.items():
            pairs += [(name, each) for each in (value if isinstance(value, list) else [value])]
        if name := control.get("name", ""):
            pairs.append((name, control.get("value", "")))
        address = control.get("formaction") or form.action or self.address.partition("?")[0]
        if form.method == "GET":
            return Sending("GET", f"{address}?{urlencode(pairs)}")
        if form.get("enctype"):
            body = b"".join(_part(*pair) for pair in pairs) + f"--{_BOUNDARY}--\r\n".encode()
            return Sending("POST", address, body, f"multipart/form-data; boundary={_BOUNDARY}")
        return Sending("POST", address, urlencode(pairs).encode())


def _words(element: html.HtmlElement) -> str:
    return " ".join(" ".join(element.itertext()).split())


def _part(name: str, value: str | tuple[str, bytes]) -> bytes:
    file, data = ("", value.encode()) if isinstance(value, str) else value
    named = f'name="{name}"' + (f'; filename="{file}"' if isinstance(value, tuple) else "")
    return (
        f"--{_BOUNDARY}\r\nContent-Disposition: form-data; {named}\r\n\r\n".encode()
        + data
        + b"\r\n"
    )


class PlainBrowser:
    """`page` is the one on show."""

    page: Page

    def __init__(self, address: str) -> None:
        self.origin = "http://" + urlsplit(address).netloc
        self.cookies = SimpleCookie()
        self.headers: dict[str, str] = {}
        self.open(address)

    def open(self, address: str) -> Page:
        return self.send(Sending("GET", address))

    def tap(self, words: str, **fields: Value) -> Page:
        return self.send(self.page.sending(words, fields))

    def send(self, sending: Sending) -> Page:
        """It follows redirects, and waits through the page that says to."""
        page = self.ask(sending)
        while onward := page.headers["Location"] or page.headers.get("Refresh", "")[7:]:
            page = self.ask(Sending("GET", onward))
        self.page = page
        return page

    def ask(self, sending: Sending, **headers: str) -> Page:
        """One request, which leaves the page on show as it is."""
        url = urlsplit(urljoin(self.origin, sending.address))
        assert f"http://{url.netloc}" == self.origin, f"{sending.address} is on another site"
        address = f"{url.path}?{url.query}".rstrip("?")
        usual = {"Cookie": "; ".join(f"{k}={each.coded_value}" for k, each in self.cookies.items())}
        usual["Accept"] = "text/html"
        if sending.method == "POST":
            usual |= {"Content-Type": sending.kind, "Origin": self.origin}
        connection = http.client.HTTPConnection(url.netloc, timeout=120)
        try:
            connection.request(
                sending.method, address, sending.body, usual | self.headers | headers
            )
            response = connection.getresponse()
            page = Page(address, response.status, response.headers, response.read())
        finally:
            connection.close()
        for cookie in page.headers.get_all("Set-Cookie", []):
            self.cookies.load(cookie)
        return page


@contextmanager
def served(*arguments: object, command_name: str = "serve") -> Iterator[str]:
    """The real command, on a free port of loopback. Gives its first line."""
    command = [sys.executable, "-m", "assistant", command_name, "--port", "0"]
    command += map(str, arguments)
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as server:
        try:
            assert server.stdout
            yield server.stdout.readline().strip()
        finally:
            server.terminate()
