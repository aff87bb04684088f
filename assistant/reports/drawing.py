"""A fault tree in the standard symbols, whole or in sheets; or as DOT or Mermaid for others."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from html import escape
from pathlib import Path

from assistant.diagnosis.way import Way
from assistant.model.tree import Tree
from assistant.reports.document import Document, Section
from assistant.reports.flow_chart import FlowChart, in_one_picture
from assistant.reports.layout import (
    BOX_WIDTH,
    BUS,
    FONT,
    GAP,
    INK,
    LINE,
    PADDING,
    SYMBOL,
    TRUNK,
    Box,
    framed,
    laid_out,
    sized_by_its_text,
    text_width,
    wrapped,
)
from assistant.reports.sheets import PAGE_COLUMNS, PHONE_COLUMNS, DiagramSheet, sheets_of
from assistant.support.language import tr, tr_in
from assistant.support.text import one_line
from assistant.support.writing import ending_of, write_text
from assistant.views.outline import Outline
from assistant.views.phrases import dotted, estimate, gate_kind, listed, number, sentences, word

# Each symbol is 32 high, and hangs from (0, 0).
_OR = "M-16 32Q-16 10 0 0Q16 10 16 32Q0 22-16 32Z"
_CIRCLE = "M0 0a16 16 0 1 0 .01 0Z"
_SYMBOLS = {
    "or": _OR,
    "atleast": _OR,
    "xor": _OR + "M-16 37Q0 27 16 37",
    "and": "M-16 32V16a16 16 0 0 1 32 0V32Z",
    "not": "M0 0a4 4 0 1 0 .01 0ZM0 8L14 32H-14Z",
    "event": _CIRCLE,
    "house": "M0 0L16 12V32H-16V12Z",
    "continued": "M0 0L21 32H-21Z",
}
# The fill of a result's box, and a tick, cross, plus or chevron for its symbol.
_RESULTS = {
    "ok": ("#e2f3e4", "M-7 18l5 5l9-12"),
    "faulty": ("#fbdfdf", "M-6 11l12 12m0-12l-12 12"),
    "repair": ("#fdeccd", "M-7 17h14m-7-7v14"),
    "skip": ("#eceff3", "M-3 11l6 6l-6 6"),
}


def _tags(tree: Tree, states: Mapping[str, str]) -> dict[str, str]:
    """The small print under each node's label."""
    shared = Outline(tree).shared
    return {name: _tag(tree, name, name in shared, states.get(name, "")) for name in tree.under_top}


def _tag(tree: Tree, name: str, shared: bool, state: str) -> str:
    event = tree.events.get(name)
    parts = [one_line(name) if tree.label_of(name) != one_line(name) or name == tree.top else ""]
    if event and event.house is not None:
        parts.append(tr_in("diagram", "true") if event.house else tr_in("diagram", "false"))
    elif event and event.likelihood_key:
        parts.append(estimate(number(tree.probability(name)), tree.probability_is_estimate(name)))
    if name in tree.measurable_gates:
        parts.append(tr_in("diagram", "test"))
    if shared:
        parts.append(tr_in("diagram", "shared"))
    return dotted(*parts, word(state) if state in _RESULTS else "")


def as_svg(tree: Tree) -> str:
    """The whole tree in one picture; or its flow charts, if every symptom has a procedure."""
    if _has_only_procedures(tree):
        return in_one_picture(FlowChart(tree, {}).sheets(list(tree.procedures)))
    boxes = laid_out(tree, _tags(tree, {}))
    legend = _legend(boxes, tr("Triangle: drawn in full elsewhere."))
    width = round(max(max(box.x for box in boxes) + BOX_WIDTH, text_width(legend) + GAP) + GAP)
    height = round(max(box.bottom for box in boxes) + GAP + (LINE if legend else 0))
    text = f'<text x="{GAP}" y="{height - PADDING}" text-anchor="start">{escape(legend)}</text>'
    return _picture(tree, boxes, {}, (width, height), text)


def _legend(boxes: Sequence[Box], of_triangles: str) -> str:
    return sentences(
        tr("Double border: shared between branches.") if any(b.shared for b in boxes) else "",
        of_triangles if any(box.continued for box in boxes) else "",
    )


def _sheet_svg(tree: Tree, sheet: DiagramSheet, states: Mapping[str, str]) -> str:
    root = sheet.boxes[0]
    width = round(max(box.x for box in sheet.boxes) + BOX_WIDTH + GAP / 2 - 1)
    height = round(max(box.bottom for box in sheet.boxes) + PADDING)
    transfer = (
        f'<g transform="translate({root.middle:g} {root.y - SYMBOL:g})">'
        f'<path d="M0 32V{SYMBOL}" stroke="{INK}"/>{_transfer(sheet.number)}</g>'
    )
    return _picture(
        tree, sheet.boxes, states, (width, height), transfer if sheet.number > 1 else ""
    )


def _picture(
    tree: Tree, boxes: Sequence[Box], states: Mapping[str, str], size: tuple[int, int], more: str
) -> str:
    lines = "".join(_connections(box) for box in boxes)
    nodes = ("".join(_node(tree, box, states.get(box.name, ""))) for box in boxes)
    parts = [f'<path d="{lines}" fill="none" stroke="{INK}"/>', *nodes, more]
    return framed(size, FONT, tree.title, parts)


def _connections(box: Box) -> str:
    path = f"M{box.middle:g} {box.y + box.height:g}v8"
    if not box.children:
        return path
    bus = box.bottom + BUS / 2
    drops = [child.x - TRUNK if child.stacked else child.middle for child in box.children]
    path += f"V{bus:g}M{min(*drops, box.middle):g} {bus:g}H{max(*drops, box.middle):g}"
    for child, x in zip(box.children, drops, strict=True):
        end = f"V{child.y + child.height / 2:g}H{child.x:g}" if child.stacked else f"V{child.y:g}"
        path += f"M{x:g} {bus:g}{end}"
    return path


def _node(tree: Tree, box: Box, state: str) -> Iterator[str]:
    fill, mark = _RESULTS.get(state, ("#f1f5fa" if box.name in tree.gates else "#fff", ""))
    kind = state if state in _RESULTS else "gate" if box.name in tree.gates else "event"
    look = "chosen" if state == "chosen" else f"is-{kind}"
    yield (
        f'<g><rect x="{box.x:g}" y="{box.y:g}" width="{BOX_WIDTH}" height="{box.height:g}" '
        f'fill="{fill}" stroke="{INK}" class="{look}"/>'
    )
    if box.shared:
        yield (
            f'<path d="M{box.x + 3:g} '
            f'{box.y + 3:g}h{BOX_WIDTH - 6}v{box.height - 6:g}h{6 - BOX_WIDTH}Z" fill="none" '
            'stroke="#2f6ba3" class="shared"/>'
        )
    faint = ' fill="#55616e" class="faint"'
    lines = [*((line, "") for line in box.label), *((line, faint) for line in box.tag)]
    top = box.y + (box.height - LINE * len(lines)) / 2 + FONT
    for place, (line, colour) in enumerate(lines):
        yield f'<text x="{box.middle:g}" y="{top + place * LINE:g}"{colour}>{escape(line)}</text>'
    yield f'<g transform="translate({box.middle:g} {box.y + box.height + 8:g})">'
    yield _transfer(box.sheet) if box.continued else _symbol(tree, box.name)
    if mark and not box.sheet:
        yield f'<path d="{mark}" fill="none" stroke="{INK}" stroke-width="2"/>'
    yield "</g></g>"


def _symbol(tree: Tree, name: str) -> str:
    if (gate := tree.gates.get(name)) is None:
        return _shape("event" if tree.events[name].house is None else "house")
    if gate.type != "atleast":
        return _shape(gate.type)
    votes = f'<text x="20" y="22" text-anchor="start">{gate.min}/{len(gate.inputs)}</text>'
    return _shape(gate.type) + votes


def _transfer(sheet: int) -> str:
    text = f'<text y="28" font-weight="bold">{sheet}</text>' if sheet else ""
    return _shape("continued") + text


def _shape(kind: str) -> str:
    return (
        f'<path d="{_SYMBOLS[kind]}" fill="#fff" stroke="{INK}" stroke-width="1.4" class="blank"/>'
    )


def _has_only_procedures(tree: Tree) -> bool:
    return bool(tree.procedures) and tree.procedures.keys() >= {*tree.symptoms}


def diagram_section(
    tree: Tree, states: Mapping[str, str], columns: int, way: Way | None = None
) -> Section:
    """With `states` it is a job's, and shows the procedures only if that has a `way`."""
    if not (way or (tree.procedures and not states)):
        return _fault_tree_section(tree, states, columns)
    entered = [name for name in way.entered if name in tree.leads] if way else []
    chart = FlowChart(tree, states, way, on_a_phone=columns <= PHONE_COLUMNS)
    flows = chart.sheets(entered or list(tree.procedures))
    sheets = [(sheet.caption, sheet.svg) for sheet in flows]
    if way or _has_only_procedures(tree):
        notes = [tr("The thick line is the way that was taken.")] if way and way.moves else []
        return Section(tr("Flow chart"), notes=notes, sheets=sheets)
    charted = _fault_tree_section(tree, states, columns)
    return replace(charted, sheets=[*charted.sheets, *sheets])


def phone_section(tree: Tree, states: Mapping[str, str], way: Way | None) -> Section:
    """Narrow sheets, which grow with the text of the page."""
    section = diagram_section(tree, states, PHONE_COLUMNS, way)
    sheets = [(caption, sized_by_its_text(svg)) for caption, svg in section.sheets]
    return replace(section, sheets=sheets)


def _fault_tree_section(tree: Tree, states: Mapping[str, str], columns: int) -> Section:
    sheets = sheets_of(tree, _tags(tree, states), columns)
    of_triangles = tr("Triangle: continued on the sheet of that number.")
    legend = _legend([box for sheet in sheets for box in sheet.boxes], of_triangles)
    return Section(
        tr("Fault tree"),
        notes=[legend] if legend else [],
        sheets=[(_sheet_caption(s, len(sheets)), _sheet_svg(tree, s, states)) for s in sheets],
    )


def sheet_showing(tree: Tree, name: str, columns: int) -> str:
    """As SVG: the sheet on which a gate's inputs or an event stands, or else the first.

    Its box has the class `chosen`.
    """
    if tree.procedures:
        flows = FlowChart(tree, {name: "chosen"}).sheets(list(tree.procedures))
        wanted = tree.procedures.get(name, name)
        own = (s for s in flows if any(wanted in (step, *tree.leads[step]) for step in s.steps))
        return next((s.svg for s in flows if wanted in s.steps), next((s.svg for s in own), ""))
    sheets = sheets_of(tree, _tags(tree, {}), columns)
    showing = (s for s in sheets if any(b.name == name and not b.continued for b in s.boxes))
    return _sheet_svg(tree, next(showing, sheets[0]), {name: "chosen"})


def with_diagram(
    document: Document,
    tree: Tree,
    states: Mapping[str, str] | None = None,
    place: int = 0,
    way: Way | None = None,
) -> Document:
    """A diagram of one sheet goes at `place` among the sections, and a longer one at the end.

    Any follows the signatures, so that it does not part them from what is signed.
    """
    section = diagram_section(tree, states or {}, PAGE_COLUMNS, way)
    if len(section.sheets) > 1 or document.signatures:
        return replace(document, appendices=[*document.appendices, section])
    return replace(
        document, sections=[*document.sections[:place], section, *document.sections[place:]]
    )


def _sheet_caption(sheet: DiagramSheet, count: int) -> str:
    if count == 1 and not any(box.continued for box in sheet.boxes):
        return ""
    place = tr("Sheet {number} of {count}", number=sheet.number, count=count)
    sources = listed(map(str, sheet.reached_from))
    return dotted(place, tr("from {sheets}", sheets=sources) if sources else "")


def _captions(tree: Tree) -> Iterator[tuple[str, str, list[str], list[str]]]:
    """For each node: its name, a safe id, the lines of its caption, and its inputs' ids."""
    tags = _tags(tree, {})
    key = {name: f"n{place}" for place, name in enumerate(reversed(tree.under_top))}
    for name in key:
        kind = [gate_kind(tree.gates[name])] if name in tree.gates else []
        lines = [*wrapped(tree.label_of(name), 180), tags[name], *kind]
        inputs = [key[child] for child in tree.inputs.get(name, ())]
        yield name, key[name], list(filter(None, lines)), inputs


def as_dot(tree: Tree) -> str:
    lines = [
        "digraph fault_tree {",
        '  graph [ordering="out"];',
        '  node [fontname="Helvetica"];',
        "  edge [dir=none];",
    ]
    for name, key, caption, inputs in _captions(tree):
        text = "\\n".join(
            c.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for c in caption
        )
        lines.append(
            f'  {key} [shape={"box" if name in tree.gates else "ellipse"}, label="{text}"];'
        )
        lines += (f"  {key} -> {child};" for child in inputs)
    return "\n".join([*lines, "}\n"])


def as_mermaid(tree: Tree) -> str:
    from assistant.formats.flow_writers.mermaid import escaped

    lines = ["flowchart TD"]
    for name, key, caption, inputs in _captions(tree):
        text = "<br>".join(map(escaped, caption))
        lines.append(f'  {key}["{text}"]' if name in tree.gates else f'  {key}(["{text}"])')
        lines += (f"  {key} --- {child}" for child in inputs)
    return "\n".join([*lines, ""])


def write_drawing(tree: Tree, path: Path) -> None:
    writers = {
        ".svg": as_svg,
        ".dot": as_dot,
        ".gv": as_dot,
        ".mmd": as_mermaid,
        ".mermaid": as_mermaid,
    }
    ending = ending_of(path, [*writers, ".md", ".html"])
    if ending == ".html":
        from assistant.reports.rendering import write_page

        write_page(with_diagram(Document(tree.title), tree), path)
    elif ending == ".md":
        write_text(path, f"```mermaid\n{as_mermaid(tree)}```\n")
    else:
        write_text(path, writers[ending](tree))
