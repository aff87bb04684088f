"""Pages as Chromium prints them."""

import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

import assistant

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
