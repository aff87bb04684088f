"""A frame's words as rows of cells. Rules part them, or else their alignment does."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from assistant.formats.table.containers.pdf.frames import Frame
from assistant.formats.table.containers.pdf.lines import (
    Line,
    Spelling,
    Start,
    lines_of,
    pitch_of,
    starts_of,
)
from assistant.formats.table.containers.pdf.page import Box, Rule, Word
from assistant.formats.table.containers.pdf.unruled import parts_of
from assistant.formats.table.grid import Row
from assistant.formats.table.roles import CAUSE_ROLES, STEP_ROLES, Role

PICTURE = "The picture in row"

# Each column's words. With them, by column and height, the width of each merged cell.
_Placing = tuple[list[list[Word]], dict[tuple[int, float], int]]


@dataclass(eq=False)
class _Cell:
    top: float
    bottom: float
    lines: list[Line] = field(default_factory=list)
    starts: list[Start] = field(default_factory=list)
    width: int = 1  # In columns.

    def start_beside(self, line: Line) -> Start | None:
        """That of its own line at the same height, if it has one."""
        level = zip(self.lines, self.starts, strict=True)
        return next((start for own, start in level if abs(own.y - line.y) < 0.55 * line.size), None)

    def runs_past(self, line: Line) -> bool:
        """Whether a paragraph of its own begins above that line, and goes on beside or below it."""
        later = (s for own, s in zip(self.lines, self.starts, strict=True) if own.y > line.top)
        return next(later, Start.SURE) is Start.NO

    def paragraphs(self, least: Start = Start.LIKELY) -> list[list[Line]]:
        found: list[list[Line]] = []
        for line, start in zip(self.lines, self.starts, strict=True):
            if start >= least or not found:
                found.append([])
            found[-1].append(line)
        return found

    def parted(self, cuts: Sequence[float]) -> list["_Cell"]:
        cells = [
            _Cell(*span, width=self.width) for span in pairwise([self.top, *cuts, self.bottom])
        ]
        for line, start in zip(self.lines, self.starts, strict=True):
            cell = cells[bisect(cuts, line.y)]
            cell.starts.append(start if cell.lines else Start.SURE)
            cell.lines.append(line)
        return cells


def rows_of(frame: Frame, roles: Sequence[Role], spelling: Spelling) -> Iterator[Row]:
    """They are not numbered yet. A merged cell is repeated on each row that it spans."""
    table = _Table(frame, roles)
    for band in table.bands():
        cells = [_text(cell, spelling, is_listed=n >= table.key) for n, cell in enumerate(band)]
        if any(cells):
            merged = {n + step: n for n, cell in enumerate(band) for step in range(1, cell.width)}
            spots = tuple(frame.page.spot(cell.lines) if cell.lines else None for cell in band)
            yield Row(0, [*cells], merged=merged, spots=spots)


def _text(cell: _Cell, spelling: Spelling, *, is_listed: bool) -> str:
    is_marked = bool(cell.lines and cell.lines[0].marker)
    paragraphs = cell.paragraphs(Start.LIKELY if is_listed and not is_marked else Start.SURE)
    return "\n".join(map(spelling.joined, paragraphs))


class _Table:
    """`key` is the column of causes. Those to its left are about the symptom."""

    def __init__(self, frame: Frame, roles: Sequence[Role]) -> None:
        self._frame = frame
        self._rules = [r for r in frame.page.across if frame.top + 3 < r.at < frame.bottom - 3]
        answers = (
            [n for n, r in enumerate(roles) if r in own] for own in (CAUSE_ROLES, STEP_ROLES)
        )
        self.key = next((found[0] for found in answers if found), 0)
        self._is_chart = any(role in (*CAUSE_ROLES, *STEP_ROLES) for role in roles)
        self._columns = self._ruled_cells()
        pitch = pitch_of(cell.lines for cells in self._columns for cell in cells)
        for cells, (left, edge) in zip(self._columns, pairwise(frame.edges), strict=True):
            lines = [line for cell in cells if cell.width == 1 for line in cell.lines]
            right = max((line.right for line in lines), default=edge)
            if frame.is_ruled and lines:  # A cell has as much margin on its right as on its left.
                right = max(right, edge - (min(line.left for line in lines) - left) - 2)
            elif edge < frame.edges[-1]:
                right = max(right, edge - 25)
            if left == frame.edges[0] and self.key:
                _name_pictures(frame, cells, edge)
            for cell in cells:
                cell.starts = starts_of(cell.lines, pitch, right)

    def bands(self) -> Iterator[list[_Cell]]:
        for column in range(self.key + 1) if self._is_chart else ():
            for cell in [*self._columns[column]]:
                self._part(column, cell)
        tops = sorted({cell.top for cells in self._columns for cell in cells})
        for top in tops:
            band = [cells[bisect(cells, top, key=lambda c: c.top) - 1] for cells in self._columns]
            if any(cell.top == top and cell.lines for cell in band):
                yield band

    def _ruled_cells(self) -> list[list[_Cell]]:
        frame = self._frame
        cuts: list[set[float]] = [set() for _ in frame.edges[1:]]
        levels: list[float] = []
        reaches = list(self._reaches())
        for rule in self._rules:
            levels.append(levels[-1] if levels and rule.at - levels[-1] < 3.5 else rule.at)
            if not self._underlines(rule):
                for own, (left, right) in zip(cuts, reaches, strict=True):
                    if rule.covers(left) and rule.covers(right):
                        own.add(levels[-1])
        if frame.is_ruled:
            words, widths = self._placed_by_rules(sorted(set().union(*cuts)))
        else:
            lines = lines_of(frame.words)
            words, widths = self._placed_by_gaps(lines)
            for top, bottom in _spans([y for _, y in widths], lines):
                for own in cuts:
                    own.update(at for at in (top, bottom) if all(abs(at - y) > 4 for y in own))
        columns = []
        for column, own in enumerate(cuts):
            cells = [_Cell(*span) for span in pairwise([frame.top, *sorted(own), frame.bottom + 1])]
            for cell in cells:
                cell.lines = lines_of(w for w in words[column] if cell.top <= w.y < cell.bottom)
                wide = (
                    n for (c, y), n in widths.items() if c == column and cell.top <= y < cell.bottom
                )
                cell.width = min(wide, default=1)
            columns.append(cells)
        return columns

    def _reaches(self) -> Iterator[tuple[float, float]]:
        """What a rule has to cover to part each column."""
        frame = self._frame
        for left, right in pairwise(frame.edges):
            if not frame.is_ruled:
                own = [word for word in frame.words if left <= word.x < right]
                left = min((word.left for word in own), default=left)
                right = min(max((word.right for word in own), default=right), right)
            yield left + 0.2 * (right - left), right - 0.2 * (right - left)

    def _underlines(self, rule: Rule) -> bool:
        over = [w for w in self._frame.words if abs(w.bottom - rule.at) < 2.5 and rule.covers(w.x)]
        ends = (min(w.left for w in over), max(w.right for w in over)) if over else (0, 0)
        return abs(ends[0] - rule.start) < 2 and abs(ends[1] - rule.end) < 4

    def _placed_by_gaps(self, lines: list[Line]) -> _Placing:
        words: list[list[Word]] = [[] for _ in self._frame.edges[1:]]
        widths: dict[tuple[int, float], int] = {}
        for line in lines:
            if (parts := parts_of(self._frame, line)) is None:
                parts, widths[0, line.y] = {0: line}, len(words)
            for column, part in parts.items():
                words[column] += part.words
        return words, widths

    def _placed_by_rules(self, levels: list[float]) -> _Placing:
        frame = self._frame
        words: list[list[Word]] = [[] for _ in frame.edges[1:]]
        widths: dict[tuple[int, float], int] = {}
        for top, bottom in pairwise([frame.top, *levels, frame.bottom]):
            band, y = [w for w in frame.words if top <= w.y < bottom], (top + bottom) / 2
            slack = 30 * frame.page.is_scanned  # Its rules are often broken.
            ruled = [rule.at for rule in frame.page.down if rule.covers(y, slack)]
            shut = [
                n
                for n, at in enumerate(frame.edges[1:-1], 1)
                if any(abs(at - r) < 9 for r in ruled)
            ]
            for first, beyond in pairwise([0, *shut, len(words)]):
                own = [word for word in band if first <= frame.column_at(word.x) < beyond]
                is_merged = beyond - first > 1 and _is_one_text(frame, own)
                widths |= {(first, y): beyond - first} if is_merged else {}
                for word in own:
                    words[first if is_merged else frame.column_at(word.x)].append(word)
        return words, widths

    def _part(self, column: int, cell: _Cell) -> None:
        """Where a cell holds several symptoms or causes, part it and the cells to its right."""
        beside = [
            [c for c in cells if c.top < cell.bottom and c.bottom > cell.top]
            for cells in self._columns[column + 1 :]
        ]
        if cell.width > 1 or not cell.lines or not beside:
            return
        if column < self.key:
            cuts = self._symptom_cuts(column, cell, beside)
        else:
            cuts = _cause_cuts(cell, beside, is_open=self._is_open(column))
        ruled = {c.top for cells in beside for c in cells}
        cuts = [next((y for y in ruled if -12 < y - cut < 4), cut) for cut in cuts]
        for cells in self._columns[column:]:
            for own in [c for c in cells if cell.top <= c.top and c.bottom <= cell.bottom]:
                place = cells.index(own)
                cells[place : place + 1] = own.parted(
                    sorted({y for y in cuts if own.top < y < own.bottom})
                )

    def _is_open(self, column: int) -> bool:
        """Whether no rule parts its rows."""
        frame = self._frame
        middle = (frame.edges[column] + frame.edges[column + 1]) / 2
        return not any(r.covers(middle) and r.end - r.start > 100 for r in self._rules)

    def _symptom_cuts(self, column: int, cell: _Cell, beside: list[list[_Cell]]) -> list[float]:
        is_open, others = self._is_open(column), [c for cells in beside for c in cells]
        paragraphs = cell.paragraphs(Start.SURE)
        first = min((line.y for c in others for line in c.lines[:1]), default=cell.bottom)
        parted = _cuts_at_gaps(paragraphs, others) if is_open else []
        if parted and len(parted) == len(paragraphs) - 1:
            return parted
        is_lower = is_open and cell.lines[0].y - first > 0.4 * cell.lines[0].size
        if is_lower and _are_centred(paragraphs, others):
            return _centred_cuts(paragraphs, others)
        begun = [
            n
            for n in range(1, len(cell.lines))
            if _begins_symptom(cell, n, others, is_open=is_open)
        ]
        # What stands over the first symptom is the rest of one on the page before.
        return [cell.lines[n].top - 0.1 * cell.lines[n].size for n in [0] * is_lower + begun]


def _begins_symptom(cell: _Cell, place: int, others: list[_Cell], *, is_open: bool) -> bool:
    """Between two rules it takes much more, since a symptom may have several paragraphs."""
    before, line, start = cell.lines[place - 1], cell.lines[place], cell.starts[place]
    level = [own for other in others if (own := other.start_beside(line)) is not None]
    is_clear = not any(other.runs_past(line) for other in others)
    is_numbered = line.marker[:1].isalnum()
    if start is Start.NO or Start.NO in level:
        return False
    if not level:  # A section's title, or a symptom over its causes.
        is_title = is_numbered or (line.is_bold and not before.is_bold)
        return is_open and is_clear and is_title and start is Start.SURE
    if not line.marker and any(each.marker[:1].isalnum() for each in cell.lines):
        return False
    has_gap = line.top - before.bottom > line.size
    if not is_open:
        is_ruled_beside = any(-2 < line.top - other.top < line.size for other in others)
        is_one_of_many = is_numbered or len(cell.paragraphs(Start.SURE)) > 2
        return has_gap and min(level) is Start.SURE and (is_ruled_beside or is_one_of_many)
    if is_numbered or has_gap:
        return True
    return is_clear and not line.marker and max(level) >= Start.LIKELY and _agree(start, level)


def _agree(start: Start, level: list[Start]) -> bool:
    """Whether lines at one height begin a row: if the first only may, another must be sure."""
    return (
        bool(level)
        and min(level) > Start.NO
        and start + max(level) > 2 * Start.MAYBE + (start is Start.MAYBE)
    )


def _name_pictures(frame: Frame, cells: list[_Cell], right: float) -> None:
    """A symptom may be only a sign on a display. Left blank, it would mean "as above"."""
    page = frame.page
    for place, cell in enumerate(cells, 1):
        area = Box(frame.edges[0], cell.top, right, cell.bottom)
        figures = [box for box in page.figures if area.encloses(box)]
        if figures and cells[1:] and all(line.text in ("or", "/") for line in cell.lines):
            left, top, edge, _ = Box.around(figures)
            words = f"{PICTURE} {place} on page {page.number}"
            cell.lines = [Line([Word(words, left, top, edge, top + 8)])]


def _spans(heights: list[float], lines: list[Line]) -> Iterator[tuple[float, float]]:
    """The top and bottom of each run of lines across the table, with a short last line of it."""
    run: list[Line] = []
    for line in (*lines, None):
        is_near = line and run and line.top - run[-1].bottom < 0.6 * line.size
        if run and not (line and is_near and (line.y in heights or line.text[0].islower())):
            yield run[0].top - 0.1, run[-1].bottom + 0.1
            run = []
        if line and (run or line.y in heights):
            run.append(line)


def _is_one_text(frame: Frame, words: list[Word]) -> bool:
    """Of the words between two rules: they are one cell's, unless they keep to their columns."""
    runs = [run for line in lines_of(words) for run in line.runs()]
    crosses = any(frame.column_at(run.left + 1) != frame.column_at(run.right - 1) for run in runs)
    return crosses or len({frame.column_at(run.left + 1) for run in runs}) == 1


def _cuts_at_gaps(paragraphs: list[list[Line]], others: list[_Cell]) -> list[float]:
    """Where cells are not level at their tops, a gap right across the table parts two rows.

    It counts only if it is the one such gap between two paragraphs.
    """
    if all(any(c.start_beside(p[0]) for c in others) for p in paragraphs):
        return []
    lines = [line for own in (*paragraphs, *(c.lines for c in others)) for line in own]
    gaps = [
        line.top - 0.1
        for above, line in pairwise(sorted(lines, key=lambda each: each.top))
        if line.top > above.bottom and not any(c.runs_past(line) for c in others)
    ]
    between = [[y for y in gaps if a[-1].y < y < b[0].y] for a, b in pairwise(paragraphs)]
    return [found[0] for found in between if len(found) == 1]


def _centred_cuts(paragraphs: list[list[Line]], others: list[_Cell]) -> list[float]:
    """A symptom in the middle of its rows is as far from their end as from their start."""
    lines = sorted((line for cell in others for line in cell.lines), key=lambda line: line.y)
    cuts, top = [], lines[0].top
    for paragraph in paragraphs[:-1]:
        end = max(
            paragraph[0].top + paragraph[-1].bottom - min(top, paragraph[0].top),
            paragraph[-1].bottom,
        )
        top = next((line.top for line in lines if line.y > end), end)
        cuts.append(end + 0.1)
    return cuts


def _are_centred(paragraphs: list[list[Line]], others: list[_Cell]) -> bool:
    """Causes over the first symptom may also be the rest of one on the page before."""
    tops = (any(c.start_beside(lines[0]) is Start.SURE for c in others) for lines in paragraphs)
    cuts = _centred_cuts([*paragraphs, paragraphs[-1]], others)
    last = max(line.bottom for cell in others for line in cell.lines)
    after = (
        next((start for line, start in zip(c.lines, c.starts, strict=True) if line.y > cut), None)
        for cut in cuts
        for c in others
    )
    is_sound = Start.NO not in after and abs(cuts[-1] - last) < paragraphs[0][0].size
    return is_sound and (len(paragraphs) > 2 or not all(tops))


def _cause_cuts(cell: _Cell, beside: list[list[_Cell]], *, is_open: bool) -> list[float]:
    """Between causes whose remedies stand level with them. Other lists are paired by count."""
    others = [c for cells in beside for c in cells if c.lines]
    is_marked = bool(cell.lines[0].marker)
    if is_open and not is_marked and (parted := _cuts_at_gaps(cell.paragraphs(), others)):
        return parted
    least = Start.SURE if is_marked else Start.MAYBE
    starts = [
        (line, s) for line, s in zip(cell.lines[1:], cell.starts[1:], strict=True) if s >= least
    ]
    level = {
        line: [s for c in others if (s := c.start_beside(line)) is not None] for line, _ in starts
    }
    firm = [line for line, start in starts if start >= Start.LIKELY]
    aligned = [line for line, start in starts if _agree(start, level[line])]
    counts = {
        len(other.paragraphs(Start.SURE if other.lines[0].marker else Start.LIKELY))
        for other in others
    }
    if counts == {len(firm) + 1} and set(aligned) != set(firm) and not set(aligned) > set(firm):
        return []
    has_gaps = any(
        b.top - a.bottom > 0.8 * b.size for c in (cell, *others) for a, b in pairwise(c.lines)
    )
    alone = [
        line for line in firm if not level[line] and not any(c.runs_past(line) for c in others)
    ]
    if is_open and (has_gaps or not is_marked):
        return [
            line.top - 0.1 * line.size for line, _ in starts if line in aligned or line in alone
        ]
    is_meant = has_gaps or counts == {len(aligned) + 1}
    if is_meant and 3 * len(aligned) >= 2 * len(firm):
        return [line.top - 0.1 * line.size for line in aligned]
    return []
