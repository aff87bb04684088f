"""A page's lines and tables in the order in which they are read, column by column."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from assistant.formats.table.containers.pdf.page import Box, Placed

Thing = TypeVar("Thing", bound=Placed)

_LEAST_GUTTER = 7  # Points.
_LEAST_SHARE = 0.2  # Of the width, for a column.


def columns_of(things: Sequence[Thing]) -> Iterator[list[Thing]]:
    """Each stretch of one column, from its top down. What spans two ends the stretch of both."""
    ordered = sorted(things, key=lambda each: each.top)
    if (gutter := _gutter(ordered)) is None:
        yield ordered
        return
    sides: list[Thing] = []
    spanning: list[Thing] = []
    for thing in ordered:
        if thing.left < gutter < thing.right:
            yield from _side_by_side(sides, gutter, spanning)
            sides = []
            spanning.append(thing)
        else:
            sides.append(thing)
    yield from _side_by_side(sides, gutter, spanning)
    yield spanning


def _side_by_side(things: list[Thing], gutter: float, above: list[Thing]) -> Iterator[list[Thing]]:
    """Lines that have nothing beside them only go on from what is `above`."""
    left = [each for each in things if each.right <= gutter]
    right = [each for each in things if each.right > gutter]
    if _height_shared(left, right) < 15:
        above += things
        return
    yield [*above]
    above.clear()
    yield from columns_of(left)
    yield from columns_of(right)


def _height_shared(left: Sequence[Placed], right: Sequence[Placed]) -> float:
    if not (left and right):
        return 0
    one, other = Box.around(left), Box.around(right)
    return min(one.bottom, other.bottom) - max(one.top, other.top)


def _gutter(things: Sequence[Placed]) -> float | None:
    """The gap that the least text crosses, of those with a column on each side."""
    if len(things) < 2:
        return None
    box = Box.around(things)
    least = _LEAST_SHARE * (box.right - box.left)
    best: tuple[float, float] | None = None
    for at in {round(each.left) - _LEAST_GUTTER / 2 for each in things}:
        if not box.left + least < at < box.right - least:
            continue
        left = [each for each in things if each.right <= at - _LEAST_GUTTER / 2]
        right = [each for each in things if each.left >= at]
        heights = [sum(each.bottom - each.top for each in side) for side in (left, right, things)]
        crossing = heights[2] - heights[0] - heights[1]
        enough = max(35, 0.3 * crossing) if crossing > 1 else 20  # A last column may be short.
        is_even = min(heights[:2]) > enough and _height_shared(left, right) > 25
        # Short labels, each beside its text, are no column.
        widths = sorted(each.right - each.left for each in left)
        if is_even and widths[len(widths) * 2 // 3] > 0.7 * least:
            best = min(best or (crossing, at), (crossing, at))
    return best[1] if best else None
