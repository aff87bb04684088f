"""A diagram over several pages says the same as the tree, and every sheet fits a page."""

import re
from collections import Counter
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import pytest

from assistant.model.validation import build_tree
from assistant.reports.document import Document
from assistant.reports.drawing import with_diagram
from assistant.reports.layout import BOX_WIDTH
from assistant.reports.sheets import PAGE_COLUMNS, PHONE_COLUMNS, sheets_of
from scripts.generated_trees import random_document

PIXELS_IN_A_MM = 96 / 25.4
LABELS = ["Leak", "调压器内部的可控硅二极管在高温下击穿", "Accumulator precharge low " * 9]


def labelled(seed):
    document = random_document(seed, 150, shared=0.5, negation=seed == 0)
    for place, node in enumerate([*document["events"].values(), *document["gates"].values()]):
        node["label"] = LABELS[place % 3]
    return build_tree(document, "large")


def of_gates(gates):
    names = {name for gate in gates.values() for name in gate["inputs"]} - set(gates)
    events = {name: {"probability": 0.01} for name in sorted(names)}
    return build_tree({"format": 1, "top": "G0", "gates": gates, "events": events}, "shaped")


def wide():
    return of_gates({"G0": {"type": "atleast", "min": 12, "inputs": [f"E{n}" for n in range(130)]}})


def deep():
    return of_gates(
        {f"G{n}": {"type": "or", "inputs": [f"E{n}", f"G{n + 1}"]} for n in range(1200)}
    )


@pytest.fixture(params=[0, 1, 2, wide, deep], ids=lambda p: getattr(p, "__name__", p))
def tree(request):
    return request.param() if callable(request.param) else labelled(request.param)


@pytest.fixture(params=[PAGE_COLUMNS, PHONE_COLUMNS], ids=["page", "phone"])
def sheets(request, tree):
    return sheets_of(tree, dict.fromkeys(tree.under_top, ""), request.param)


def test_every_gate_is_drawn_with_each_of_its_inputs_once(tree, sheets):
    boxes = [box for sheet in sheets for box in sheet.boxes]
    drawn = Counter((box.name, each.name) for box in boxes for each in box.children if each.name)
    assert drawn == Counter((gate, name) for gate in tree.used_gates for name in tree.inputs[gate])
    assert len(boxes) < 1.5 * drawn.total()


def test_each_transfer_leads_to_where_its_gate_goes_on(tree, sheets):
    reached = {1}
    for sheet in sheets:
        for box in sheet.boxes:
            assert box.continued == (not box.children and box.name not in tree.events)
            if box.continued:
                there = sheets[box.sheet - 1]
                gate = box.name or sheet.boxes[0].name
                [opened] = [each for each in there.boxes if each.name == gate and each.children]
                assert opened.children[0].name == tree.inputs[gate][box.first_input]
                assert opened is not there.boxes[0] or sheet.number in there.reached_from
                reached.add(box.sheet)
    assert reached == {sheet.number for sheet in sheets}


def test_no_boxes_overlap(sheets):
    for sheet in sheets:
        for a, b in combinations(sheet.boxes, 2):
            assert abs(a.x - b.x) > BOX_WIDTH or a.bottom < b.y or b.bottom < a.y


def test_each_sheet_fits_a4_and_letter_with_text_of_eight_points(tree):
    [diagram] = with_diagram(Document(""), tree).appendices
    for _, svg in diagram.sheets:
        root = ElementTree.fromstring(svg)
        width, height = float(root.get("width")), float(root.get("height"))
        assert root.get("viewBox") == f"0 0 {width:g} {height:g}"
        assert width <= (210 - 24) * PIXELS_IN_A_MM
        assert height <= (279 - 30 - 40) * PIXELS_IN_A_MM
        assert min(map(float, re.findall(r'font-size="(.*?)"', svg))) * 72 / 96 >= 8


def test_a_long_diagram_follows_the_signatures(cli):
    cli.run("start standby-generator")
    cli("report", "last", "-o", "report.html")
    page = Path("report.html").read_text(encoding="utf-8")
    assert page.index("Sign-off") < page.index("Sheet 1 of") < page.index("<svg")


def test_a_drawing_is_one_picture_unless_it_is_a_page(cli):
    for name in ("tree.svg", "tree.html"):
        cli("draw", "standby-generator", "-o", name)
    assert Path("tree.svg").read_text(encoding="utf-8").count("<svg") == 1
    assert Path("tree.html").read_text(encoding="utf-8").count("<svg") > 1
