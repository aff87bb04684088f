"""`page` is signed in over plain HTTP, and fails its test on any error of the script."""

from contextlib import ExitStack

import pytest

from scripts.real_browser import PLAIN_HOST, new_page
from tests.support.dead_zone import PLAIN
from tests.support.web import serving


@pytest.fixture
def address():
    with serving(url=PLAIN, technician="Li") as address:
        yield address


@pytest.fixture
def signed_in(chromium):
    errors = []

    def opened(address, installs=False):
        page = new_page(chromium, installs=installs)
        afterwards.callback(page.context.close)
        page.context.on("weberror", lambda error: errors.append(error.error))
        page.on("console", lambda said: "Content Security" in said.text and errors.append(said))
        page.goto(address if installs else address.replace("127.0.0.1", PLAIN_HOST))
        assert page.evaluate("isSecureContext") == installs
        return page

    with ExitStack() as afterwards:
        yield opened
    assert errors == []


@pytest.fixture
def page(signed_in, address):
    return signed_in(address)
