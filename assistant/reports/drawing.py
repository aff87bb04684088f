"""A fault tree as SVG with the standard symbols, or as DOT or Mermaid for other tools."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from html import escape
from pathlib import Path

from assistant.formats.output import ending_of, write_text
from assistant.model.text import one_line
from assistant.model.tree import Tree
from assistant.reports.document import Document, Section
from assistant.reports.layout import (
    BOX_WIDTH,
    BUS,
    FONT,
    GAP,
    LINE,
    PADDING,
    TRUNK,
    Box,
    laid_out,
    text_width,
    wrapped,
)
from assistant.views.outline import Outline
from assistant.views.phrases import dotted, estimate, gate_kind, number

# A page leaves out a diagram of more boxes than this, which would be too small to read.
MOST_BOXES_ON_A_PAGE = 150

_INK = "#1c2530"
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
    "continued": "M0 0L17 32H-17Z",
}
# A result's word, the fill of its box, and a tick, cross, plus or chevron for its symbol.
_RESULTS = {
    "ok": ("OK", "#e2f3e4", "M-7 18l5 5l9-12"),
    "faulty": ("FAULTY", "#fbdfdf", "M-6 11l12 12m0-12l-12 12"),
    "repair": ("REPAIRED", "#fdeccd", "M-7 17h14m-7-7v14"),
    "skip": ("SKIPPED", "#eceff3", "M-3 11l6 6l-6 6"),
}


def _tag(tree: Tree, name: str, shared: bool, state: str = "") -> str:
    event = tree.events.get(name)
    parts = [one_line(name) if tree.label_of(name) != one_line(name) or name == tree.top else ""]
    if event and event.house is not None:
        parts.append(str(event.house).lower())
    elif event and event.likelihood_key:
        parts.append(estimate(number(tree.probability(name)), tree.probability_is_estimate(name)))
    if name in tree.tests:
        parts.append("test")
    if shared:
        parts.append("shared")
    return dotted(*parts, _RESULTS.get(state, [""])[0])


def as_svg(tree: Tree, states: Mapping[str, str] | None = None) -> str:
    """`states` marks a session's results."""
    states, shared = states or {}, Outline(tree).shared
    boxes = laid_out(
        tree, {n: _tag(tree, n, n in shared, states.get(n, "")) for n in tree.under_top}
    )
    legend = "Double border: shared between branches." if shared else ""
    if any(box.continued for box in boxes):
        legend += " Triangle: drawn in full elsewhere."
    width = round(max(max(box.x for box in boxes) + BOX_WIDTH, text_width(legend) + GAP) + GAP)
    height = round(max(box.bottom for box in boxes) + GAP + (LINE if legend else 0))
    lines = "".join(_connections(box) for box in boxes)
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
            f'viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif" '
            f'font-size="{FONT}" text-anchor="middle" fill="{_INK}">',
            f"<title>{escape(tree.title)}</title>",
            f'<path d="M0 0H{width}V{height}H0Z" fill="#fff"/>',
            f'<path d="{lines}" fill="none" stroke="{_INK}"/>',
            *("".join(_node(tree, box, states.get(box.name, ""))) for box in boxes),
            f'<text x="{GAP}" y="{height - PADDING}" text-anchor="start">{legend.strip()}</text>',
            "</svg>\n",
        ]
    )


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
    gate = tree.gates.get(box.name)
    kind = gate.type if gate else "event" if tree.events[box.name].house is None else "house"
    _, fill, mark = _RESULTS.get(state, ("", "#f1f5fa" if gate else "#fff", ""))
    yield (
        f'<g><rect x="{box.x:g}" y="{box.y:g}" width="{BOX_WIDTH}" height="{box.height:g}" '
        f'fill="{fill}" stroke="{_INK}"/>'
    )
    if box.shared:
        yield (
            f'<path d="M{box.x + 3:g} '
            f'{box.y + 3:g}h{BOX_WIDTH - 6}v{box.height - 6:g}h{6 - BOX_WIDTH}Z" fill="none" '
            'stroke="#2f6ba3"/>'
        )
    lines = [*((line, "") for line in box.label), *((line, ' fill="#55616e"') for line in box.tag)]
    top = box.y + (box.height - LINE * len(lines)) / 2 + FONT
    for place, (line, colour) in enumerate(lines):
        yield f'<text x="{box.middle:g}" y="{top + place * LINE:g}"{colour}>{escape(line)}</text>'
    yield f'<g transform="translate({box.middle:g} {box.y + box.height + 8:g})">'
    yield (
        f'<path d="{_SYMBOLS["continued" if box.continued else kind]}" fill="#fff" '
        f'stroke="{_INK}" stroke-width="1.4"/>'
    )
    if gate and gate.type == "atleast" and not box.continued:
        yield f'<text y="22" font-size="9">{gate.min}/{len(gate.inputs)}</text>'
    elif mark:
        yield f'<path d="{mark}" fill="none" stroke="{_INK}" stroke-width="2"/>'
    yield "</g></g>"


def with_diagram(
    document: Document, tree: Tree, states: Mapping[str, str] | None = None, place: int = 0
) -> Document:
    if len(Outline(tree).rows) > MOST_BOXES_ON_A_PAGE:
        advice = "`nextcheck draw` writes it, and --top GATE one branch."
        section = Section("Fault tree", empty=f"The tree is too large for a page. {advice}")
    else:
        section = Section("Fault tree", svg=as_svg(tree, states))
    return replace(
        document, sections=[*document.sections[:place], section, *document.sections[place:]]
    )


def _captions(tree: Tree) -> Iterator[tuple[str, str, list[str], list[str]]]:
    """For each node: its name, a safe id, the lines of its caption, and its inputs' ids."""
    shared = Outline(tree).shared
    key = {name: f"n{place}" for place, name in enumerate(reversed(tree.under_top))}
    for name in key:
        kind = [gate_kind(tree.gates[name])] if name in tree.gates else []
        lines = [*wrapped(tree.label_of(name), 180), _tag(tree, name, name in shared), *kind]
        yield (
            name,
            key[name],
            list(filter(None, lines)),
            [key[child] for child in tree.inputs.get(name, ())],
        )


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
    lines = ["flowchart TD"]
    for name, key, caption, inputs in _captions(tree):
        text = "<br>".join(
            "".join(f"#{ord(c)};" if c in '"#&<>`*_[]{}|\\%$:' else c for c in line)
            for line in caption
        )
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
    ending = ending_of(path, [*writers, ".md"])
    write_text(
        path, f"```mermaid\n{as_mermaid(tree)}```\n" if ending == ".md" else writers[ending](tree)
    )
