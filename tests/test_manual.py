"""The manual's links lead somewhere, and its examples do what it says."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from tests.support.ui import running, ui_test

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = sorted({page.resolve() for page in [ROOT / "README.md", *DOCS.rglob("*.md")]})
NAMED_KEYS = {
    "Enter": "enter",
    "Tab": "tab",
    "Shift+Tab": "shift+tab",
    "Esc": "escape",
    "→": "right",
}


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.S)


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """Each relative link as written, with the file and the anchor that it leads to."""
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        yield link, (page.parent / path).resolve() if path else page, anchor


def plain(text):
    """Without frames and padding, or the dates and measured times that differ at each run."""
    text = re.sub(r"\d{4}-\d\d-\d\d \d\d:\d\d \S+|\b\d+ s\b", "…", text)
    return " ".join(re.sub("[│─╭╮╰╯]", " ", text).split())


def assert_shows(shown, lines):
    assert [line for line in lines if plain(line) not in plain(shown)] == [], shown


def run_the_examples(cli, page):
    """In a console block, a line that starts with `$` is followed by some of what it prints."""
    blocks = re.findall(r"```console\n(.*?)```", page.read_text(encoding="utf-8"), re.S)
    examples = re.split(r"^\$ ", "".join(blocks), flags=re.M)[1:]
    assert examples
    for example in examples:
        command, *lines = example.splitlines()
        outcome = cli(*shlex.split(command)[1:])
        assert_shows((outcome.err + outcome.out).replace("\\", "/"), lines)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    broken = [
        link
        for link, file, anchor in links(page)
        if not file.exists() or (anchor and anchor not in anchors(file))
    ]
    assert not broken, "\n".join(broken)


def test_the_readme_lists_every_page_and_every_picture_is_shown():
    listed = {file for _, file, _ in links(ROOT / "README.md")}
    assert {page for page in PAGES if page.name != "README.md"} - listed == set()
    used = {file for page in PAGES for _, file, _ in links(page)}
    assert {picture.resolve() for picture in (DOCS / "images").iterdir()} - used == set()


@ui_test
async def follow_the_tutorial():
    """Whatever is in backticks in a numbered line is typed. A text block is part of the screen."""
    tutorial = (DOCS / "tutorial.md").read_text(encoding="utf-8")
    async with running() as user:
        for instruction, screen in re.findall(r"^\d\. (.*)|```text\n([^`]*)```", tutorial, re.M):
            for keys in re.findall(r"`(.+?)`", instruction):
                if keys in NAMED_KEYS or len(keys) == 1:
                    await user.press(NAMED_KEYS.get(keys, keys))
                else:
                    await user.burst(*keys)
            if screen:
                assert_shows(user.text, screen.splitlines())


def test_the_tutorial_goes_as_it_says(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("NEXTCHECK_DB", str(tmp_path / "tutorial.db"))
    follow_the_tutorial()
    run_the_examples(cli, DOCS / "tutorial.md")


def test_the_example_plant_is_imported_as_the_manual_shows(cli):
    shutil.copytree(ROOT / "examples", "examples")
    run_the_examples(cli, DOCS / "reference" / "imports.md")


def test_the_engineers_examples_print_what_the_guide_shows(cli):
    shutil.copytree(ROOT / "examples", "examples")
    run_the_examples(cli, DOCS / "guides" / "engineer.md")
