"""Membership functions, as SVG and as lines of braille dots for a terminal."""

from collections.abc import Mapping, Sequence
from html import escape
from itertools import pairwise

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
