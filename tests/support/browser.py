"""Working the pages in Chromium."""

import re

import pytest
from playwright.sync_api import expect

from scripts.real_browser import CHROMIUM

NEEDS_CHROMIUM = pytest.mark.skipif(
    not CHROMIUM, reason="the browser tests need chromium on the PATH"
)

# It is the most that a busy machine may take, and only a test that fails waits for so long.
expect.set_options(timeout=20_000)


def tap(page, *names):
    """Each once the page that the one before led to has come."""
    for name in names:
        with_a_clock = re.compile(rf"^([\d:]+ )?{re.escape(name)}$")
        control = page.get_by_role("button", name=with_a_clock)
        # The line about the connection may be a link, and "Not saved yet" is not "Save".
        link = page.get_by_role("link", name=name).and_(page.locator(":not(#reach)"))
        control.or_(link).first.tap()
        expect(page.locator("[aria-busy]")).to_have_count(0)


def shows(page, heading):
    expect(page.locator("h1")).to_contain_text(heading)


FLAWS = """async rules => {
    document.getAnimations().forEach(each => each.finish());
    const those = (selector, isFlawed) =>
        [...document.querySelectorAll(selector)].filter(isFlawed).map(each => each.outerHTML);
    const options = {resultTypes: ['violations'], selectors: false, ...rules};
    const {violations} = await axe.run(options);
    return {
        violations: violations.map(each => [each.id, each.nodes[0].html]),
        smallTargets: those('a, button, input, select, textarea, summary',
            each => each.checkVisibility() && Math.min(each.offsetWidth, each.offsetHeight) < 48),
        squeezedAnswers: those('.answers > *', each => each.offsetHeight > 100),
        width: document.documentElement.scrollWidth,
    };
}"""
NO_FLAWS = {"violations": [], "smallTargets": [], "squeezedAnswers": [], "width": 390}
