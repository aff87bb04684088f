import pytest

from assistant.actions.holding import exploring
from scripts.plain_browser import PlainBrowser
from scripts.real_browser import launched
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


@pytest.fixture(scope="module")
def chromium():
    with launched() as browser:
        yield browser


@pytest.fixture(autouse=True)
def few_steps(monkeypatch):
    """Or each page in a browser would have a thousand steps worked out for it."""
    for name, value in {"_LEAST_TURNS": 90, "_LEFT_OUT": 1, "_MOST_DETOURS": 25}.items():
        monkeypatch.setattr(exploring, name, value)
