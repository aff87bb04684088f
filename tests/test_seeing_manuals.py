"""Seeing what was understood of a manual: on a page, in the editor, a terminal and a phone."""

import io
import shutil
from pathlib import Path

import pytest
from lxml import html
from PIL import Image
from reportlab.platypus import PageBreak

import assistant
from assistant.support.folders import cache_folder
from scripts.plain_browser import PlainBrowser
from tests.support.pdfs import expected, page_of_prose, printed, table, text, title
from tests.support.trees import SAMPLES
from tests.support.ui import running, ui_test
from tests.support.web import serving, taps

STRAY = "A smell of gas means that the cock has to be shut."


@pytest.fixture
def pump():
    story = (
        *page_of_prose(),
        title("Troubleshooting"),
        text("DANGER: It is live."),
        table(),
        text(STRAY),
    )
    return printed(*story, PageBreak(), *page_of_prose("Warranty"), name="pump.pdf")


def previewed(cli, *arguments):
    cli("preview", *arguments, "-o", "seen.html")
    return html.fromstring(Path("seen.html").read_text("utf-8"))


def words_in(page, path):
    return [each.text_content().strip() for each in page.xpath(path)]


def test_a_pdfs_page_stands_beside_its_chart_with_what_was_left_out_marked(cli, pump):
    page = previewed(cli, pump)
    [picture] = page.xpath("//img/@src")
    assert picture.startswith("data:image/jpeg") and "Page 2" in words_in(page, "//h2")
    causes = [cause for own in expected().values() for cause in own]
    assert words_in(page, "//div[contains(@class, 'depth-1')]/p[@class='words']") == causes
    [lost], read = (
        page.xpath("//rect[@class='left-out']/@y"),
        page.xpath("//rect[@class='read']/@y"),
    )
    assert len(read) > 12 and float(lost) > max(map(float, read))
    assert page.text_content().count("DANGER: It is live.") == 1
    assert cli.json("preview", pump)["left_out"] == [{"place": "page 2", "text": STRAY}]


def test_a_tables_guessed_and_ignored_cells_are_marked(cli):
    Path("a.csv").write_text("Symptom,Cause,Way out,Owner\nHot,Fan,Replace it,<b>Li</b>\n")
    page = previewed(cli, "a.csv")
    assert words_in(page, "//mark") == ["Guessed Replace it", "Left out <b>Li</b>"]


@pytest.mark.parametrize(
    "tree", ["dc-power", SAMPLES / "awkward-text.toml", SAMPLES / "documents" / "ticks.docx"]
)
def test_any_tree_has_a_preview_in_which_text_stays_text(cli, tree):
    page = previewed(cli, tree)
    shown = " ".join(words_in(page, "//p[@class='words']"))
    loaded = assistant.load(tree)
    assert all(loaded.label_of(event) in shown for event in loaded.basic_events)
    assert not page.xpath("//script | //img | //a") and words_in(page, "//div[@class='source']")[0]


def is_the_page(response):
    width, height = Image.open(io.BytesIO(response.body)).size
    return round(width / height, 2) == 0.71


def test_a_phone_opens_the_page_of_a_manual_that_is_in_no_library(cli, pump):
    session = cli.json("start", pump, "--symptom", "Loud noise")["session"]
    with serving(technician="Li") as address:
        phone = PlainBrowser(address)
        page = phone.open(f"/sessions/{session}")
        assert "page 2" in page.text and "#page" not in page.text and not page.root.xpath("//img")
        assert is_the_page(phone.ask(page.sending("Open page 2 of the manual")))


def test_an_uploaded_manual_is_compared_mended_and_published_with_its_pages(cli, pump):
    with serving(editor=True) as address:
        editor = PlainBrowser(address)
        editor.open("/")
        upload = "pump.pdf", pump.read_bytes()
        assert (
            "no troubleshooting chart was found on page 1"
            in editor.tap("Open", file=upload, pages="1").text
        )
        source = editor.tap("Open", file=upload, pages="")
        assert STRAY in source.text and is_the_page(editor.open(source.root.xpath("//img/@src")[0]))
        assert editor.open("/edit/pump/page?number=1").status == 404
        editor.open(source.address)
        editor.tap("Bearing worn")
        editor.tap("Save", label="Bearing dry")
        assert "Bearing dry" in editor.tap("Source").text
        assert "Published" in taps(editor, "Publish", "Yes, publish it").text
    pump.unlink()
    shutil.rmtree(cache_folder())
    session = cli.json("start", "pump", "--symptom", "Loud noise")["session"]
    with serving(technician="Li") as address:
        phone = PlainBrowser(address)
        page = phone.open(f"/sessions/{session}")
        assert "Bearing dry" in page.text and is_the_page(phone.ask(page.sending("Open page 2")))


def test_a_chart_keeps_its_pages_when_it_is_converted(cli, pump):
    cli("convert", pump, "pump.xlsx", "--shape", "chart")
    assert assistant.load("pump.xlsx").events["Air lock"].picture == "pump.pdf#page=2"
    pump.unlink()
    [report] = cli.json("validate", "pump.xlsx")
    assert sum("picture" in each["message"] for each in report["warnings"]) == 1


@ui_test
async def test_the_terminal_shows_a_new_files_chart_once(pump):
    async with running(assistant.load(pump)) as user:
        await user.sees(
            "How pump was read", "Page 2 was read", "Air lock → Open the vent", "1 warning"
        )
        await user.press("escape")
    async with running(assistant.load(pump)) as user:
        await user.sees("How pump was read")  # Backing out is not accepting it.
        await user.press("enter", "enter")
        await user.sees("Main fuse blown", "DANGER: It is live.", "See: page 2")
    async with running(assistant.load(pump)) as user:
        await user.sees("Which symptoms do you see?")


def test_a_manual_may_be_larger_than_a_photo(pump):
    padded = pump.read_bytes().replace(b"startxref", b" " * 21_000_000 + b"\nstartxref")
    with serving(editor=True) as address:
        editor = PlainBrowser(address)
        editor.open("/")
        assert "Bearing worn" in editor.tap("Open", file=("pump.pdf", padded)).text
