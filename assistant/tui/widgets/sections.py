"""A section's table as rows that fit the screen."""

from textual.content import Content

from assistant.reports.document import Bar, Section
from assistant.support.text import one_line
from assistant.tui.widgets.rows import Rows
from assistant.tui.widgets.text import Cell, columns, toned
from assistant.views.phrases import bar

_MEASURED_ROWS = 300
_LEAST_TEXT = 26
_LEAST_BAR = 6
_LONGEST_BAR = 24


class SectionTable(Rows):
    def present(self, section: Section) -> None:
        names = [column.heading for column in section.columns]
        sample = section.rows[:_MEASURED_ROWS]
        needs = [
            max(
                toned(text).cell_length
                for text in (name, *(row[i] for row in sample))
                if isinstance(text, str)
            )
            for i, name in enumerate(names)
        ]

        def draw(index: int, width: int) -> Content:
            cells = []
            row = names if index < 0 else section.rows[index]
            for value, column, size in zip(
                row, section.columns, _widths(section, needs, width), strict=False
            ):
                text = bar(value.share, size) if isinstance(value, Bar) else one_line(value)
                tone = "accent" if isinstance(value, Bar) else "plain"
                cells.append(Cell(text, -size - 1 if column.kind == "figure" else size + 1, tone))
            return columns(width, *cells)

        self.show(len(section.rows), draw, section.empty, cursor=0)


def _widths(section: Section, needs: list[int], width: int) -> list[int]:
    """As many columns as fit. Free text gives way first, and bars take what is left."""
    sizes: list[int] = []
    for column, need in zip(section.columns, needs, strict=True):
        least = min(need, _LEAST_TEXT) if column.wraps else need
        if column.kind == "bar":
            least = _LEAST_BAR
        if sizes and sum(sizes) + 2 * len(sizes) + least >= width:
            break
        sizes.append(least)
    for wanted in (needs, [_LONGEST_BAR if c.kind == "bar" else 0 for c in section.columns]):
        for place, size in enumerate(sizes):
            spare = width + 1 - sum(sizes) - 2 * len(sizes)
            sizes[place] += max(min(wanted[place] - size, spare), 0)
    return sizes
