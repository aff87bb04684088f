import shutil
import subprocess
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import pytest

from assistant.model.validation import build_tree
from assistant.reports.drawing import as_svg
from assistant.reports.layout import BOX_WIDTH, SYMBOL, text_width, wrapped
from scripts.generated_trees import random_document
from tests.support.trees import AWKWARD

SVG = "{http://www.w3.org/2000/svg}"
LABELS = [
    "Leak",
    "调压器内部的可控硅二极管在高温下击穿",
    "A-very-long-word-with-no-spaces-in-it at all, and then a good deal more",
]


@pytest.mark.parametrize("seed", range(8))
def test_nothing_overlaps_on_fifty_events(seed):
    document = random_document(seed, 50, shared=0.5, negation=seed == 0)
    for place, node in enumerate([*document["events"].values(), *document["gates"].values()]):
        node["label"] = LABELS[place % 3]
    root = ElementTree.fromstring(as_svg(build_tree(document, "fifty")))
    boxes = [
        [float(rect.get(key)) for key in ("x", "y", "width", "height")]
        for rect in root.iter(f"{SVG}rect")
    ]
    assert len(boxes) >= 50 + len(document["gates"])
    for (x, y, width, height), (u, v, across, down) in combinations(boxes, 2):
        assert (
            x + width <= u or u + across <= x or y + height + SYMBOL <= v or v + down + SYMBOL <= y
        )
    assert all(
        x >= 0 and x + w <= float(root.get("width")) and y + h <= float(root.get("height"))
        for x, y, w, h in boxes
    )
    assert any("shared" in (text.text or "") for text in root.iter(f"{SVG}text"))


@pytest.mark.parametrize("label", LABELS)
def test_labels_wrap_whole(label):
    lines = wrapped(label)
    assert max(map(text_width, lines)) < BOX_WIDTH
    assert "".join(lines).replace(" ", "") == label.replace(" ", "")


def test_awkward_text_stays_text(cli):
    for name in ("tree.svg", "tree.dot", "tree.mmd"):
        cli("draw", AWKWARD, "-o", name)
    assert "Fuse [/x] blown" in "".join(ElementTree.parse("tree.svg").getroot().itertext())
    assert "Fuse #91;/x#93; blown" in Path("tree.mmd").read_text(encoding="utf-8")
    assert '\\"@bench\\"' in Path("tree.dot").read_text(encoding="utf-8")
    if shutil.which("dot"):
        subprocess.run(["dot", "-Tsvg", "tree.dot"], check=True, capture_output=True)


def test_pages_carry_the_diagram_and_plots(cli):
    cli("analyze", "dc-power", "-o", "analysis.html")
    page = Path("analysis.html").read_text(encoding="utf-8")
    assert all(text in page for text in ("<polyline", "<rect", "Posbist")) and "src=" not in page
    cli("start", "arresting-hook", "--ok", "X8", "--faulty", "X1")
    cli("report", "last", "-o", "report.html")
    report = Path("report.html").read_text(encoding="utf-8")
    diagram = report[report.index("<svg") :]
    assert (diagram.count("Found</text>"), diagram.count("Ruled out</text>")) == (1, 1)
