"""Pages as Chromium prints them."""

import shutil
import subprocess
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest
from playwright.sync_api import sync_playwright

import assistant
from assistant.reports.document import Section, Snapshot
from assistant.reports.rendering import as_html
from assistant.reports.session_report import session_report
from assistant.session.fields import Photo
from assistant.support.language import tr, use_language
from tests.support.photos import from_a_phone
from tests.support.procedures import past_jobs

pytestmark = pytest.mark.skipif(
    not (shutil.which("chromium") and shutil.which("pdftohtml")),
    reason="printing needs chromium and pdftohtml",
)
ZOOM = 3


def printed(name, paper):
    """The smallest font in points, and every line of text."""
    page = Path(name).resolve()
    source = page.read_text(encoding="utf-8")
    page.write_text(source.replace("@page {", f"@page {{ size: {paper};"), encoding="utf-8")
    options = ["--headless", "--no-sandbox", "--no-pdf-header-footer", "--user-data-dir=profile"]
    options.append("--disable-background-networking")
    subprocess.run(
        ["chromium", *options, "--print-to-pdf=page.pdf", page.as_uri()],
        check=True,
        capture_output=True,
        timeout=120,
    )
    read = ["pdftohtml", "-xml", "-i", "-stdout", "-zoom", str(ZOOM), "page.pdf"]
    root = ElementTree.fromstring(subprocess.run(read, check=True, capture_output=True).stdout)
    smallest = min(int(font.get("size")) for font in root.iter("fontspec")) / ZOOM
    return smallest, ["".join(text.itertext()) for text in root.iter("text")]


def test_an_analysis_is_not_shrunk_and_keeps_its_words_whole(cli):
    cli("analyze", "standby-generator", "-o", "page.html")
    smallest, lines = printed("page.html", "A4")
    assert smallest >= 8
    assert any("Battery A dead (BATTERY_A)" in line for line in lines)
    text = " ".join(lines)
    assert all(name in text for name in assistant.load("standby-generator").under_top)
    assert all(heading in text for heading in ("Criticality", "Troubleshooting"))


def test_long_words_do_not_shrink_a_report(cli):
    cli.run(
        f"start arresting-hook --technician {'W' * 90} --asset {'A' * 150}",
        f"record last X1 faulty --note {'n' * 300}",
        f"repair last X1 --part {'P' * 100}",
    )
    cli("report", "last", "-o", "page.html")
    smallest, lines = printed("page.html", "Letter")
    assert smallest >= 8
    assert "n" * 300 in "".join(line for line in lines if "nnn" in line)


@pytest.fixture(scope="module")
def pages_of():
    """Gives the lines of each page. One browser prints them all, which is much quicker."""

    def pages(document, paper):
        tab.set_content(as_html(document))
        read = ["pdftotext", "-layout", "-", "-"]
        text = subprocess.run(read, input=tab.pdf(format=paper), check=True, capture_output=True)
        return [
            [line.strip() for line in page.splitlines() if line.strip()]
            for page in text.stdout.decode().split("\f")[:-1]
        ]

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page()
        yield pages
        browser.close()


@pytest.fixture
def short_job(logbook):
    """Three questions and two repairs."""
    past_jobs(logbook, 1, ["yes", "no", "Red"])
    return logbook.session("last")


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_a_short_job_is_signed_on_its_first_page(pages_of, short_job, paper):
    first, second = pages_of(session_report(short_job), paper)
    assert (first[-2], second[0]) == ("Inspector", "Flow chart")


def lengthened(report, rows, caption):
    """With more rows in its timeline, and a photo if there is a caption."""
    procedure, timeline, *rest = report.sections
    timeline = replace(timeline, rows=[*timeline.rows, *[timeline.rows[0]] * rows])
    if caption:
        photo = Photo.of(from_a_phone((300, 400), orientation=1), 300, 400)
        rest.append(Section(tr("Photos"), photos=[Snapshot("", caption, photo)]))
    return replace(report, sections=[procedure, timeline, *rest])


@pytest.mark.parametrize(
    ("language", "paper", "caption", "lengths"),
    [
        ("en", "Letter", "", (3, 9)),
        ("zh", "A4", "", (6, 12)),
        ("en", "A4", "Cracked", (3, 39)),
        ("en", "Letter", "Cracked\n" * 32, (0, 39)),
    ],
    ids=["plain", "chinese", "photo", "long-caption"],
)
def test_the_sign_off_never_heads_a_page(pages_of, short_job, language, paper, caption, lengths):
    use_language(language)
    for rows in lengths:
        pages = pages_of(lengthened(session_report(short_job), rows, caption), paper)
        [signed] = [lines for lines in pages[1:] if tr("Sign-off") in lines]
        assert signed.index(tr("Sign-off")) >= 2
