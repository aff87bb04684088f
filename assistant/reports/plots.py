"""Plots, as SVG and as lines of text for a terminal: membership functions, and columns."""

from collections.abc import Mapping, Sequence
from html import escape
from itertools import pairwise
from math import floor, log10

from assistant.reports.layout import FONTS
from assistant.support.language import tr
from assistant.views.phrases import number

Curve = Sequence[tuple[float, float]]

_COLOURS = ("#2f6ba3", "#c0702a", "#55616e")
_DASHES = ("none", "7 4", "2 3")
_DOTS = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))


def _extent(curves: Mapping[str, Curve]) -> tuple[float, float]:
    values = [x for curve in curves.values() for x, _ in curve]
    return min(values), (max(values) - min(values)) or max(values) or 1.0


def membership_svg(curves: Mapping[str, Curve]) -> str:
    start, span = _extent(curves)

    def at(x: float, y: float) -> tuple[float, float]:
        return round(70 + 440 * (x - start) / span, 1), round(200 - 180 * y, 1)

    parts = []
    for level in (0, 0.25, 0.5, 0.75, 1):
        x, y = at(start + level * span, level)
        parts.append(f'<path d="M50 {y}H530" stroke="#dde2e8"/>')
        parts.append(f'<text x="42" y="{y + 4}" text-anchor="end">{level:g}</text>')
        parts.append(
            f'<text x="{x}" y="218" text-anchor="middle">{number(start + level * span)}</text>'
        )
    for place, (name, curve) in enumerate(curves.items()):
        pen = (
            f'stroke="{_COLOURS[place]}" stroke-dasharray="{_DASHES[place]}" stroke-width="2" '
            'fill="none"'
        )
        points = " ".join("{},{}".format(*at(x, y)) for x, y in curve)
        parts.append(
            f'<polyline points="{points}" {pen}/><path d="M545 {30 + 20 * place}h28" {pen}/>'
        )
        parts.append(f'<text x="580" y="{34 + 20 * place}">{escape(name)}</text>')
    across, up = escape(tr("Probability of the top")), escape(tr("Membership"))
    parts.append(f'<text x="290" y="238" text-anchor="middle">{across}</text>')
    parts.append(
        f'<text transform="translate(11 110) rotate(-90)" text-anchor="middle">{up}</text>'
    )
    frame = 'xmlns="http://www.w3.org/2000/svg" width="700" height="246" viewBox="0 0 700 246"'
    return (
        f'<svg {frame} font-family="{FONTS}" font-size="11" fill="#1c2530">{"".join(parts)}</svg>'
    )


def membership_text(curves: Mapping[str, Curve], width: int = 56, height: int = 5) -> list[str]:
    start, span = _extent(curves)
    cells = [[0] * width for _ in range(height)]
    for curve in curves.values():
        for (x0, y0), (x1, y1) in pairwise(curve):
            for step in range(2 * width + 1):
                along = step / (2 * width)
                column = round((x0 + along * (x1 - x0) - start) / span * (2 * width - 1))
                row = round((1 - y0 - along * (y1 - y0)) * (4 * height - 1))
                cells[row // 4][column // 2] |= _DOTS[row % 4][column % 2]
    ticks = {0: "1 ┤", height - 1: "0 ┤"}
    lines = [
        ticks.get(i, "  │") + "".join(chr(0x2800 + c) if c else " " for c in row)
        for i, row in enumerate(cells)
    ]
    left, right = number(start), number(start + span)
    return [*lines, f"   {left}{right.rjust(width - len(left))}"]


def _round_top(values: Mapping[str, float]) -> float:
    """Half of it is a round number too."""
    highest = max(values.values()) or 1
    scale = 10.0 ** floor(log10(highest))
    return next(step * scale for step in (1, 2, 3, 4, 6, 8, 10) if step * scale >= highest)


def columns_svg(values: Mapping[str, float], caption: str) -> str:
    """For paper. It takes the colour of the text around it."""
    top, step = _round_top(values), 380 / max(len(values), 6)
    parts = [f'<text x="0" y="13" font-weight="600">{escape(caption)}</text>']
    for level in (0, 0.5, 1):
        y = 150 - 120 * level
        parts.append(f'<path d="M52 {y}H436" stroke="currentColor" opacity=".25"/>')
        parts.append(f'<text x="46" y="{y + 4}" text-anchor="end">{level * top:,.10g}</text>')
    every = -(-len(values) // 5)
    for place, (name, value) in enumerate(values.items()):
        x, height = 54 + place * step, 120 * value / top
        box = f'x="{x:.1f}" y="{150 - height:.1f}" width="{step * 0.8:.1f}" height="{height:.1f}"'
        title = f"<title>{escape(name)}: {value:,.4g}</title>"
        parts.append(f'<rect {box} fill="#4f86b8">{title}</rect>')
        if place % every == 0:
            middle = x + step * 0.4
            parts.append(
                f'<text x="{middle:.1f}" y="168" text-anchor="middle">{escape(name)}</text>'
            )
    frame = 'xmlns="http://www.w3.org/2000/svg" width="460" height="176" viewBox="0 0 460 176"'
    look = f'role="img" aria-label="{escape(caption)}" font-size="13" fill="currentColor"'
    return f"<svg {frame} {look}>{''.join(parts)}</svg>"


def stretching_columns_svg(values: Mapping[str, float], caption: str) -> str:
    """For a screen: as wide as there is room for, with text of the page's size.

    The scale stands to the left of the frame, where the style sheet leaves room. That may also
    hide the label that is `spare`.
    """
    top, step, last = _round_top(values), 100 / len(values), len(values) - 1
    parts = [f'<text x="-4em" y="1em" font-weight="600">{escape(caption)}</text>']
    for level in (0, 0.5, 1):
        y, figure = f"{10.5 - 8 * level:g}em", f"{level * top:,.10g}"
        parts.append(f'<line x2="100%" y1="{y}" y2="{y}"/>')
        parts.append(f'<text x="-.4em" y="{y}" dy=".35em" text-anchor="end">{figure}</text>')
    for place, (name, value) in enumerate(values.items()):
        middle, width, height = (place + 0.5) * step, min(0.8 * step, 14), 8 * value / top
        across = f'x="{middle - width / 2:.2f}%" width="{width:.2f}%"'
        up = f'y="{10.5 - height:.2f}em" height="{height:.2f}em"'
        parts.append(f"<rect {across} {up}><title>{escape(name)}: {value:,.4g}</title></rect>")
        if place in (0, last // 2, last):
            ends = place == last > 1
            x, anchor = (middle + width / 2, "end") if ends else (middle, "middle")
            spare = ' class="spare"' if 0 < place < last else ""
            parts.append(
                f'<text x="{x:.2f}%" y="11.9em" text-anchor="{anchor}"{spare}>{escape(name)}</text>'
            )
    look = f'height="12.4em" role="img" aria-label="{escape(caption)}" fill="currentColor"'
    return f"<svg {look}>{''.join(parts)}</svg>"


def columns_text(values: Mapping[str, float], caption: str, height: int = 4) -> list[str]:
    top, width = _round_top(values), max(60 // max(len(values), 12) - 1, 1)
    eighths = [round(8 * height * value / top) or int(value > 0) for value in values.values()]
    margin = len(label := f"{top:,.10g}")
    lines = [
        (label if row == height - 1 else "").rjust(margin)
        + " │"
        + " ".join(" ▁▂▃▄▅▆▇█"[min(max(each - 8 * row, 0), 8)] * width for each in eighths)
        for row in reversed(range(height))
    ]
    first, *_, last = values
    return [*lines, f"{'0'.rjust(margin)} └ {caption}, {first} – {last}"]
