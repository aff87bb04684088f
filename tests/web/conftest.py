import pytest

from scripts.plain_browser import PlainBrowser
from tests.support.web import serving


@pytest.fixture
def address():
    with serving() as address:
        yield address


@pytest.fixture
def phone(address):
    return PlainBrowser(address)


@pytest.fixture
def colleague(address):
    browser = PlainBrowser(address)
    browser.open("/settings")
    browser.tap("Save", technician="Wang")
    return browser
