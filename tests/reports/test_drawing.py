import re
import shutil
import subprocess
from itertools import combinations, cycle
from pathlib import Path
from xml.etree import ElementTree

import pytest
from pytest import approx

import assistant
from assistant.model.validation import build_tree
from assistant.reports.drawing import as_svg
from assistant.reports.layout import BOX_WIDTH, SYMBOL, text_width, wrapped
from assistant.reports.plots import membership_svg, membership_text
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


def curves_in(svg):
    """Each as probabilities and memberships in turn, read off the axes as a person would."""
    texts = list(svg.iter(f"{SVG}text"))
    across = [(float(t.get("x")), float(t.text)) for t in texts if t.get("y") == "218"]
    rules = [float(re.split("[ Hh]", p.get("d"))[1]) for p in svg.iter(f"{SVG}path")]
    levels = [float(t.text) for t in texts if t.get("text-anchor") == "end"]
    up = list(zip(rules, levels, strict=False))

    def read(pixel, axis):
        (start, low), *_, (end, high) = axis
        return low + (float(pixel) - start) / (end - start) * (high - low)

    return [
        list(map(read, re.split("[ ,]", line.get("points")), cycle([across, up])))
        for line in svg.iter(f"{SVG}polyline")
    ]


def test_a_plot_puts_each_point_where_its_axes_say():
    curves = {"narrow": [(0.2, 0), (0.3, 0.8), (0.4, 0)], "wide": [(0.1, 0), (0.3, 1), (0.9, 0)]}
    assert curves_in(ElementTree.fromstring(membership_svg(curves))) == [
        approx([0.2, 0, 0.3, 0.8, 0.4, 0]),
        approx([0.1, 0, 0.3, 1, 0.9, 0]),
    ]
    assert membership_text(
        {"up, then across": [(0.1, 0), (0.1, 1), (0.5, 1)]}, width=4, height=2
    ) == [
        "1 ┤⡏⠉⠉⠉",
        "0 ┤⡇   ",
        "   0.10.5",
    ]


def test_pages_carry_the_diagram_and_plots(cli):
    vague = cli.json("analyze", "dc-power", "-o", "analysis.html")["vague"]
    page = Path("analysis.html").read_text(encoding="utf-8")
    assert "Posbist" in page and "src=" not in page
    pictures = list(map(ElementTree.fromstring, re.findall("<svg.*?</svg>", page, re.DOTALL)))
    [plot] = [svg for svg in pictures if svg.find(f"{SVG}polyline") is not None]
    assert curves_in(plot) == [
        approx([low, 0, mode, vague[height], high, 0], rel=0.01)
        for (low, mode, high), height in (
            (vague["inner"], "truth"),
            (vague["outer"], "possibility"),
        )
    ]
    tree = assistant.load("dc-power")
    drawn = {word for svg in pictures for word in " ".join(svg.itertext()).split()}
    assert drawn >= {*tree.basic_events, *tree.used_gates}
    cli("start", "arresting-hook", "--ok", "X8", "--faulty", "X1")
    cli("report", "last", "-o", "report.html")
    report = Path("report.html").read_text(encoding="utf-8")
    diagram = report[report.index("<svg") :]
    assert (diagram.count("Found</text>"), diagram.count("Ruled out</text>")) == (1, 1)
