"""How wide a table's columns must be on paper.

A browser shrinks every page of a print to fit the widest table, and squeezes a column of text to
a few letters before that. So text gets a least width, and what has no room goes in another table.
"""

from math import ceil
from typing import NamedTuple

from assistant.reports.document import Section
from assistant.reports.layout import FONT, text_width
from assistant.reports.sheets import PAGE_WIDTH
from assistant.views.columns import Column

# In pixels, as page.html prints them.
_PRINTED_FONT = 12.7
_PADDING = 11
_BAR = 60
_LEAST_TEXT = 130
_LEAST_SUBJECT = 210
_LONGEST_UNBROKEN = 150


class PageColumn(NamedTuple):
    """The section's column at `place`. One that `wraps` needs `width` to be read with ease."""

    place: int
    column: Column
    width: int
    wraps: bool


def table_parts(section: Section) -> list[list[PageColumn]]:
    """The columns of each table that the section is printed as. All begin with the same one."""
    first, *rest = (_measured(section, place) for place in range(len(section.columns)))
    has_figures_only = not any(column.wraps for column in rest)
    if first.wraps and has_figures_only:
        first = first._replace(width=min(_widest(section, 0), _LEAST_SUBJECT))
    parts = [[first]]
    for column in rest:
        if sum(each.width + _PADDING for each in (*parts[-1], column)) > PAGE_WIDTH:
            parts.append([first])
        parts[-1].append(column)
    return parts


def _measured(section: Section, place: int) -> PageColumn:
    column = section.columns[place]
    if column.kind == "bar":
        return PageColumn(place, column, _BAR, False)
    widest = _widest(section, place)
    wraps = column.wraps or widest > _LONGEST_UNBROKEN
    heading = max(map(_printed_width, column.heading.split()), default=0)
    return PageColumn(
        place, column, max(heading, min(widest, _LEAST_TEXT) if wraps else widest), wraps
    )


def _widest(section: Section, place: int) -> int:
    cells = {cell for row in section.rows if isinstance(cell := row[place], str)}
    return max((_printed_width(line) for cell in cells for line in cell.splitlines()), default=0)


def _printed_width(text: str) -> int:
    """No column is given more than its first fifty characters need."""
    return ceil(text_width(text[:50]) * _PRINTED_FONT / FONT)
