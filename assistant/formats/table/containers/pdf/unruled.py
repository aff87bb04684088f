"""Tables with no rules between their columns: found by their headings, and parted at the gaps."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from assistant.formats.table import wording
from assistant.formats.table.containers.pdf.frames import (
    Frame,
    heading_of,
    is_header,
    meaning_in,
)
from assistant.formats.table.containers.pdf.lines import Line, is_marker, lines_of
from assistant.formats.table.containers.pdf.page import Box, Page, Placed, Word
from assistant.formats.table.headings import meaning_of

_NUMBERED_TITLE = re.compile(r"\d{1,2}(?:[.-]\d{1,2})+\.? +\D|(?i:section|chapter) [\dIVX]")
_MOST_ASIDE = 8  # Lines across the columns, after which the table is over.
_GUTTER_DEPTH, _WIDEST_NUMBERS = 150, 45  # Points. A column of numbers may have no heading.
_SAMPLE = 40  # Lines.


def unruled_frames(page: Page, words: list[Word]) -> Iterator[Frame]:
    runs = [run for line in lines_of(words) for run in line.runs(page.down)]
    headers = list(_headers(runs))
    for cells in headers:
        box = Box.around(word for cell in cells for word in cell)
        others = [
            Box.around(w for cell in each for w in cell) for each in headers if each is not cells
        ]
        left, right = _sides(page, box, runs, others)
        ends = [o.top for o in others if o.top > box.bottom and o.left < right and o.right > left]
        area = Box(left, box.bottom, right, min(ends, default=page.height))
        lines = lines_of(word for word in words if area.holds(word) and not word.is_turned)
        edges = [left, *_gaps([Box.around(cell) for cell in cells], lines[:_SAMPLE]), right]
        frame = Frame(page, edges, box.bottom, box.bottom, cells)
        if _filled(frame, lines):
            yield frame


def carried_on(earlier: Frame, page: Page, words: list[Word]) -> Frame | None:
    """The rest of a table, with no header, at the top of a page or a column. It may be shifted."""
    if not words:
        return None
    lines = lines_of(word for word in words if not word.is_turned)
    own = lines_of(earlier.words)
    starts = [min(run.left for run in each) for each in _runs_by_column(earlier, own) if each]
    for shift in (0, *(line.left - start for line in lines[:2] for start in starts)):
        frame = Frame(page, [edge + shift for edge in earlier.edges], 0, 0)
        area = Box(frame.edges[0] - 3, 0, frame.edges[-1] + 3, page.height)
        within = lines_of(w for w in words if area.holds(w) and not w.is_turned)
        within = within[1:] if within and "cont" in within[0].text.lower() else within
        if within and not _is_title(within[0], own[0].size) and _filled(frame, within):
            taken = lines_of(frame.words)
            if 4 * sum(parts_of(frame, line) is None for line in taken) > len(taken):
                continue
            found = _runs_by_column(frame, taken)
            lefts = [min(run.left for run in each) - shift for each in found if each]
            if all(any(abs(left - start) < 3 for start in starts) for left in lefts):
                frame.top = within[0].top - 1
                return frame
    return None


def _runs_by_column(frame: Frame, lines: Sequence[Line]) -> list[list[Line]]:
    columns: list[list[Line]] = [[] for _ in frame.edges[1:]]
    for line in lines:
        for column, part in (parts_of(frame, line) or {}).items():
            columns[column].append(part)
    return columns


def _headers(runs: list[Line]) -> Iterator[list[list[Word]]]:
    """Each as the words of its headings, which may take two or three lines."""
    taken: set[Line] = set()
    short = [run for run in runs if len(run.text) < 45 and not run.text.endswith((".", ",", "。"))]
    short = [part for run in short for part in _headings_in(run)]
    for run in short:
        if run in taken or not meaning_in(run.text).role:
            continue
        beside = [o for o in short if abs(o.y - run.y) < 0.7 * run.size and _look_alike(o, run)]
        cells = [_stacked(each, short) for each in sorted(beside, key=lambda each: each.left)]
        for group in _one_table_each(cells):
            texts = [heading_of([w for part in cell for w in part.words]) for cell in group]
            stands_out = run.is_bold or run.text.isupper()
            is_apart = all(Box.around(a).right < Box.around(b).left for a, b in pairwise(group))
            is_labelled = texts[1:] and texts[0].endswith(":") and not texts[1].endswith(":")
            if is_apart and not is_labelled and is_header(texts, stands_out=stands_out):
                taken.update(part for cell in group for part in cell)
                yield [[word for part in cell for word in part.words] for cell in group]


def _headings_in(run: Line) -> list[Line]:
    """Two headings may stand as close as two words, but the second then has its capital too."""
    for place in range(1, len(run.words) if not meaning_of(run.text).sure else 0):
        halves = Line(run.words[:place]), Line(run.words[place:])
        if all(half.text[0].isupper() and meaning_of(half.text).sure for half in halves):
            return [*halves]
    return [run]


def _look_alike(one: Line, other: Line) -> bool:
    return one.is_bold == other.is_bold and abs(one.size - other.size) < 0.15 * one.size


def _stacked(run: Line, runs: list[Line]) -> list[Line]:
    """With the line over or under it, if that completes a heading, as "Possible" does "cause"."""
    near = [
        other
        for other in runs
        if 0.7 < abs(other.y - run.y) / run.size < 1.5 and _look_alike(other, run)
        if other.left < run.right and other.right > run.left
    ]
    for other in near:
        both = sorted([run, other], key=lambda each: each.y)
        if meaning_in(" ".join(each.text for each in both)).sure:
            return both
    return [run]


def _one_table_each(cells: list[list[Line]]) -> Iterator[list[list[Line]]]:
    """Two tables may stand side by side. Plain text beside one is no heading of it."""
    groups: list[list[list[Line]]] = [[]]
    seen: set[str] = set()
    for cell in cells:
        text = " ".join(part.text for part in cell)
        if text in seen:
            groups.append([])
            seen = set()
        seen.add(text)
        stands_out = (cell[0].is_bold or text.isupper()) and not _NUMBERED_TITLE.match(text)
        if meaning_in(text).role or (len(text.split()) < 4 and (stands_out or len(text) < 12)):
            groups[-1].append(cell)
    return iter(groups)


def _sides(page: Page, header: Box, runs: list[Line], others: list[Box]) -> tuple[float, float]:
    """Where the table's part of the page begins and ends. Rules by its header say so."""
    reach = header.bottom - header.top + 12
    near = [r for r in page.across if header.top - reach < r.at < header.bottom + reach]
    if spans := [r for r in near if r.covers(header.left, 3) and r.covers(header.right, 3)]:
        widest = max(spans, key=lambda rule: rule.end - rule.start)
        left, right = widest.start - 6, widest.end + 12
    else:
        left, right = 0, page.width
    # Another column of the page lies beyond a gap that no line crosses.
    level = [each for each in others if each.top < header.bottom and each.bottom > header.top]
    below: list[Placed] = [r for r in runs if header.top - 2 < r.y < header.bottom + _GUTTER_DEPTH]
    below += level

    def is_clear(at: float) -> bool:
        return not any(each.left < at < each.right for each in below)

    rights = (each.left - 3 for each in below if each.left > header.right + 10)
    lefts = (each.right + 1 for each in below if each.right < header.left - 10)
    is_wide = any(each.left < header.left - _WIDEST_NUMBERS for each in below)
    left = max([left, *(at for at in lefts if is_wide and is_clear(at))])
    return left, min([right, *filter(is_clear, rights)])


def _gaps(headings: list[Box], lines: Sequence[Line]) -> Iterator[float]:
    """Between each two headings, the place that cuts the fewest words and phrases."""
    for first, second in pairwise(headings):
        low, high = (first.left + first.right) / 2, (second.left + second.right) / 2
        places = sorted({w.left - 1 for line in lines for w in line.words if low < w.left < high})
        spanning = (
            run for line in lines for run in line.runs() if run.left < low < high < run.right
        )
        asides = {word for run in spanning for word in run.words}
        rows = [[word for word in line.words if word not in asides] for line in lines]
        clear = [place for place in places if place > min(first.right, second.left - 30)]
        yield min([*(clear or places), second.left - 1], key=lambda at: (_cost(rows, at), at))


def _cost(rows: list[list[Word]], at: float) -> float:
    cost = 0.0
    for words in rows:
        cost += sum(word.left < at - 0.5 and word.right > at + 1.5 for word in words)
        for before, word in pairwise(words):
            is_between = before.right <= at + 1.5 and at - 0.5 <= word.left
            cost += 0.6 * (is_between and word.left - before.right < 0.4 * word.size)
            cost += is_between and word.left - before.right < 2 * word.size and is_marker([before])
    begun = sum(abs(word.left - 1 - at) < 2 for words in rows for word in words)
    return cost + (0 if begun > 1 else 0.5)


def parts_of(frame: Frame, line: Line) -> dict[int, Line] | None:
    """By column. None if the line runs across them."""
    parts: dict[int, list[Word]] = {}
    for run in line.runs():
        column = frame.column_at(run.left + 2)
        for before, word in pairwise([None, *run.words]):
            if before and word and (own := frame.column_at(word.left + 2)) != column:
                is_aligned = abs(word.left - 1 - frame.edges[own]) < 1.5 and not run.is_bold
                if not (is_aligned or word.left - before.right > 0.5 * word.size):
                    return None
                column = own
            parts.setdefault(column, []).extend(filter(None, [word]))
    return {column: Line(words) for column, words in parts.items()}


def _is_title(line: Line, size: float) -> bool:
    """Of something other than the table. A section of the table itself may have one too."""
    stands_out = line.is_bold or line.size > 1.15 * size or line.text.isupper()
    is_new = _NUMBERED_TITLE.match(line.text) or wording.is_other_chapter(line.text)
    return (bool(stands_out and is_new) or line.size > 1.35 * size) and len(line.runs()) < 3


def _filled(frame: Frame, lines: Sequence[Line]) -> bool:
    """Take the lines down to the table's end. What runs across it counts only if rows follow."""
    size = sorted(line.size for line in lines[:9])[len(lines[:9]) // 2] if lines else 0
    taken = aside = 0
    last = frame.top or (lines[0].top if lines else 0)
    for place, line in enumerate(lines):
        parts = parts_of(frame, line)
        gap, last = (line.top - last) / size, line.bottom
        if _is_title(line, size) or aside > _MOST_ASIDE or (gap > 12 and len(parts or ()) < 2):
            break
        is_lone = parts is not None and len(parts) == 1
        if parts is None or (is_lone and (aside or gap > (0.7 if 0 in parts else 3))):
            aside += 1
        else:
            taken, aside = place + 1, 0
    rows = lines[:taken]
    frame.words = [word for line in rows for word in line.words]
    frame.bottom = rows[-1].bottom + 1 if rows else frame.top
    return any(len(parts_of(frame, line) or ()) > 1 for line in rows)
