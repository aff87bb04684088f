"""What is drawn on a page, as far as it shapes the text: rules, shading, bullets and pictures."""

import ctypes
from collections.abc import Iterator
from itertools import islice, pairwise
from typing import Any

from pypdfium2 import PdfMatrix, PdfPage, raw

from assistant.formats.table.containers.pdf.glyphs import View
from assistant.formats.table.containers.pdf.page import Box, Page, Rule, Word, joined_rules

_THIN = 3.5  # Points.
_LARGEST_BULLET = 6.5
_MOST_OBJECTS, _MOST_SEGMENTS, _MOST_SHADES, _DEEPEST = 20_000, 2_000, 400, 8
_WHITE = 248

_Colour = tuple[int, ...]


def add_drawings(page: Page, stored: PdfPage, view: View) -> None:
    shades: list[tuple[_Colour, Box]] = []
    dots: list[Box] = []
    count = raw.FPDFPage_CountObjects(stored)
    objects = (raw.FPDFPage_GetObject(stored, n) for n in range(count))
    for kind, drawn, matrix in islice(_flattened(objects, PdfMatrix(), 0), _MOST_OBJECTS):
        edges = [ctypes.c_float() for _ in range(4)]
        raw.FPDFPageObj_GetBounds(drawn, *edges)
        box = view.rectangle(*matrix.on_rect(*(edge.value for edge in edges)))
        short, long = sorted((box.right - box.left, box.bottom - box.top))
        if kind == raw.FPDF_PAGEOBJ_IMAGE:
            page.pictured = max(page.pictured, short * long / (page.width * page.height or 1))
            if not _add_if_thin(page, box):
                page.figures.append(box)
        elif long <= _LARGEST_BULLET and short > max(1.8, 0.8 * long):
            dots.append(box)
        else:
            if short > _THIN and raw.FPDFPath_CountSegments(drawn) > 6:
                page.figures.append(box)
            _add_path(page, drawn, _matrix_of(drawn).multiply(matrix), view, shades)
    _add_edges(page, shades[:_MOST_SHADES])
    page.across, page.down = joined_rules(page.across), joined_rules(page.down)
    page.words += list(_bullets(page, dots[:_MOST_SHADES]))


def _flattened(
    objects: Iterator[Any], matrix: PdfMatrix, depth: int
) -> Iterator[tuple[int, Any, PdfMatrix]]:
    """Paths and pictures, each with the matrix of the forms that it is in."""
    for drawn in objects:
        kind = raw.FPDFPageObj_GetType(drawn)
        if kind in (raw.FPDF_PAGEOBJ_PATH, raw.FPDF_PAGEOBJ_IMAGE):
            yield kind, drawn, matrix
        elif kind == raw.FPDF_PAGEOBJ_FORM and depth < _DEEPEST:
            count = raw.FPDFFormObj_CountObjects(drawn)
            inner = (raw.FPDFFormObj_GetObject(form, n) for form in [drawn] for n in range(count))
            yield from _flattened(inner, _matrix_of(drawn).multiply(matrix), depth + 1)


def _matrix_of(drawn: Any) -> PdfMatrix:
    raw.FPDFPageObj_GetMatrix(drawn, matrix := raw.FS_MATRIX())
    return PdfMatrix.from_raw(matrix)


def _colour(get: Any, drawn: Any) -> _Colour:
    """Nothing, if it cannot be seen on white."""
    parts = [ctypes.c_uint() for _ in range(4)]
    if not get(drawn, *parts):
        return (0, 0, 0)
    *colour, opacity = (part.value for part in parts)
    return tuple(colour) if opacity and min(colour) < _WHITE else ()


def _add_path(
    page: Page, path: Any, matrix: PdfMatrix, view: View, shades: list[tuple[_Colour, Box]]
) -> None:
    fills, strokes = ctypes.c_int(), ctypes.c_int()
    raw.FPDFPath_GetDrawMode(path, fills, strokes)
    colour = _colour(raw.FPDFPageObj_GetFillColor, path) if fills.value else ()
    for points in _outlines(path, matrix, view):
        sides = [
            Box(min(a[0], b[0]), min(a[1], b[1]), max(a[0], b[0]), max(a[1], b[1]))
            for a, b in pairwise(points)
        ]
        if strokes.value:  # A white line counts too: it may part two shaded rows.
            for side in sides:
                _add_if_thin(page, side, 1)
        elif sides and not _add_if_thin(page, box := Box.around(sides)):
            is_square = all(min(s.right - s.left, s.bottom - s.top) < 1 for s in sides)
            if colour and is_square and len(sides) <= 5:
                shades.append((colour, box))


def _outlines(path: Any, matrix: PdfMatrix, view: View) -> Iterator[list[tuple[float, float]]]:
    """Each run of straight lines in it."""
    x, y = ctypes.c_float(), ctypes.c_float()
    points: list[tuple[float, float]] = []
    for index in range(min(raw.FPDFPath_CountSegments(path), _MOST_SEGMENTS)):
        segment = raw.FPDFPath_GetPathSegment(path, index)
        raw.FPDFPathSegment_GetPoint(segment, x, y)
        if raw.FPDFPathSegment_GetType(segment) != raw.FPDF_SEGMENT_LINETO:
            yield points
            points = []
        points.append(view.point(*matrix.on_point(x.value, y.value)))
    yield points


def _add_if_thin(page: Page, box: Box, thin: float = _THIN) -> bool:
    width, height = box.right - box.left, box.bottom - box.top
    if height <= thin and width > height:
        page.across.append(Rule(box.top + height / 2, box.left, box.right))
    elif width <= thin and height > width:
        page.down.append(Rule(box.left + width / 2, box.top, box.bottom))
    return min(width, height) <= thin


def _add_edges(page: Page, shades: list[tuple[_Colour, Box]]) -> None:
    """Where a shade ends is a rule. Word shades each line of a cell apart, and those join up."""
    for colour, box in shades:
        alike = [other for own, other in shades if own == colour and other is not box]
        x, y = (box.left + box.right) / 2, (box.top + box.bottom) / 2

        def is_edge(x: float, y: float, alike: list[Box] = alike) -> bool:
            return not any(b.left <= x <= b.right and b.top <= y <= b.bottom for b in alike)

        if any(box.holds(word) for word in page.words):
            page.across += (
                Rule(at, box.left, box.right)
                for at, beyond in ((box.top, box.top - 0.4), (box.bottom, box.bottom + 0.4))
                if is_edge(x, beyond)
            )
            page.down += (  # Only a narrow gap between two shades parts columns.
                Rule(at, box.top, box.bottom)
                for at, beyond in ((box.left, box.left - 0.4), (box.right, box.right + 0.4))
                if is_edge(beyond, y) and not is_edge(at + 10 * (beyond - at), y)
            )


def _bullets(page: Page, dots: list[Box]) -> Iterator[Word]:
    """Browsers draw a list's bullets. One stands just before a word, and on no rule."""
    marked: set[Word] = set()
    for dot in dots:
        x, y = (dot.left + dot.right) / 2, (dot.top + dot.bottom) / 2
        beside = [w for w in page.words if w.top < y < w.bottom and abs(w.left - x) < 2 * w.size]
        on_rule = any(abs(rule.at - x) < 3 and rule.covers(y, 3) for rule in page.down)
        if beside and not on_rule and all(w.left > dot.right and w not in marked for w in beside):
            marked.update(beside)
            yield Word("•", dot.left, beside[0].top, dot.right, beside[0].bottom)
