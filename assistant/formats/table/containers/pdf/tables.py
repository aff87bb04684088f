"""Frames as sheets: a table that goes on over several pages or columns is one."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

from assistant.formats.table import wording
from assistant.formats.table.containers.pdf.frames import Frame, by_column, heading_of, meaning_in
from assistant.formats.table.containers.pdf.lines import Spelling, lines_of
from assistant.formats.table.containers.pdf.rows import rows_of
from assistant.formats.table.grid import Row, Sheet, plain
from assistant.formats.table.lists import bare, breaks_off, is_continued
from assistant.formats.table.roles import CAUSE_ROLES, Role
from assistant.support.text import letters_key

_SAME_WIDTH = 5  # Points.


@dataclass
class OpenTable:
    """`headings` are those of its `frame`, which is its latest."""

    sheet: Sheet
    frame: Frame
    headings: list[str]

    @classmethod
    def of(
        cls, frame: Frame, spelling: Spelling, earlier: "OpenTable | None" = None
    ) -> "OpenTable":
        """With no header of its own, it has that of an `earlier` one, or none that is known."""
        headings = [*map(heading_of, frame.header)] or (earlier.headings if earlier else [])
        name = f"page {frame.page.number}"
        table = cls(Sheet(name, [], in_document=True, headed=bool(headings)), frame, headings)
        if headings:
            spots = tuple(frame.page.spot(cell) if cell else None for cell in frame.header)
            header = Row(1, [*headings], spots=spots or (frame.page.spot(frame.words[:1]),))
            table.sheet.rows.append(table._folded(header))
        table.take(frame, spelling)
        return table

    @property
    def has_symptoms(self) -> bool:
        """If not, what stands over it names its symptom."""
        return not self.headings or meaning_in(self.headings[0]).role not in CAUSE_ROLES

    def goes_on_in(self, frame: Frame) -> bool:
        if frame.header:
            own = [letters_key(heading_of(cell)) for cell in frame.header if cell]
            return own == [letters_key(heading) for heading in self.headings if heading]
        if len(frame.edges) != len(self.frame.edges) or not self.sheet.headed:
            return False
        first = lines_of(frame.words)[0]
        is_headed = first.is_bold and all(by_column(frame, first.words))
        widths = ([b - a for a, b in pairwise(each.edges)] for each in (frame, self.frame))
        return not is_headed and all(abs(a - b) < _SAME_WIDTH for a, b in zip(*widths, strict=True))

    def take(self, frame: Frame, spelling: Spelling) -> None:
        self.frame, self.headings = frame, [*map(heading_of, frame.header)] or self.headings
        rows = self.sheet.rows
        found = [self._folded(row) for row in rows_of(frame, self._roles(frame), spelling)]
        found = [row for row in found if len(row.filled) > 1 or not is_continued(row.text)]
        if found and rows[1:]:
            _mend_break(rows, found)
        rows += [replace(row, number=number) for number, row in enumerate(found, len(rows) + 1)]

    def _roles(self, frame: Frame) -> list[Role]:
        """An unknown header is its first line, and may still have a heading that is known."""
        first = by_column(frame, lines_of(frame.words)[0].words)
        return [meaning_in(text).role for text in self.headings or map(heading_of, first)]

    def _folded(self, row: Row) -> Row:
        """A heading over two columns has one cell on each row: `Motor: Humming`."""
        if all(self.headings[1:]):
            return row
        cells: list[str] = []
        for heading, text in zip(self.headings, map(plain, row.cells), strict=True):
            if heading or not cells:
                cells.append(text)
            elif cells[-1] and text:
                is_marker = re.fullmatch(r"[^\W_]{0,2}[.)•]?", cells[-1])
                cells[-1] += f" {text}" if is_marker else f": {text}"
            else:
                cells[-1] += text
        kept = [n for n, heading in enumerate(self.headings) if heading or not n]
        spots = [next(filter(None, row.spots[a:b]), None) for a, b in pairwise([*kept, None])]
        merged = dict.fromkeys(range(1, len(cells)), 0) if len(row.merged) >= len(cells) else {}
        return Row(row.number, [*cells], merged=merged, spots=(*spots,))


def reads_as_chart(frame: Frame) -> bool:
    """Going by its words: it has symptoms on the left, or orders on the right."""
    first, *_, last = (lines_of(words) for words in by_column(frame, frame.words))
    symptoms = sum(wording.sounds_like_symptom(line.text) for line in first)
    orders = sum(wording.is_order(bare(line.text)) for line in last)
    return 3 * symptoms > len(first) or 4 * orders > len(last)


def _mend_break(rows: list[Row], found: list[Row]) -> None:
    """The end of a page may cut a cell in two. Its first part may be on several rows."""
    first = found[0]
    for column, rest in enumerate(map(plain, first.cells)):
        last = len(rows) - 1
        while not (column or rows[last][0]) and last > 1:  # A blank symptom means the one above.
            last -= 1
        start = plain(rows[last][column])
        is_lower = rest[:1].islower() and bare(rest) == rest and not bare(start)[:1].islower()
        if start and is_continued(rest):
            for row in found:
                row.cells[column] = start if row[column] == rest else row[column]
        elif start and rest and (is_lower or breaks_off(start)):
            line, _, more = rest.partition("\n")
            is_alone = column and not (found[1:] and found[1][column] == rest)
            for row in map(rows.__getitem__, range(last, 0, -1)):
                if row[column] != start:
                    break
                row.cells[column] = f"{start} {line if is_alone else rest}"
            for row in found:
                if row[column] == rest:
                    row.cells[column] = more if is_alone else f"{start} {rest}"
    if not first.filled:
        del found[0]
