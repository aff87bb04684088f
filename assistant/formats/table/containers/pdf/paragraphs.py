"""The text of a page outside its tables, as paragraphs in the order of reading."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from assistant.formats.table import wording
from assistant.formats.table.containers.pdf.frames import Frame
from assistant.formats.table.containers.pdf.lines import (
    Line,
    Spelling,
    Start,
    is_apart,
    lines_of,
    pitch_of,
    starts_of,
)
from assistant.formats.table.containers.pdf.page import Box, Page, Word
from assistant.formats.table.containers.pdf.reading_order import columns_of
from assistant.formats.table.sections.causes import label_in

_OUTLINE_NUMBER = re.compile(r"(\d{1,2}(?:[.-]\d{1,2})*)(?:[.)、] ?| )(?=[^\W\d])")
_LONGEST_HEADING = 3  # Lines.


@dataclass(eq=False)
class Block:
    """A paragraph as it is printed."""

    page: Page
    lines: list[Line]
    text: str
    body_size: float
    indent: float  # From the left of its column.

    @property
    def first(self) -> Line:
        return self.lines[0]

    @property
    def numbering(self) -> list[int]:
        found = _OUTLINE_NUMBER.match(self.text)
        return list(map(int, re.findall(r"\d+", found[1]))) if found else []

    @property
    def is_large(self) -> bool:
        return self.first.size > 1.12 * self.body_size

    @property
    def stands_out(self) -> bool:
        """As a heading does."""
        is_shouted = self.text.isupper() and len(self.text) > 8 and self.first.marker != "•"
        is_marked = self.is_large or is_shouted or all(line.is_bold for line in self.lines)
        return is_marked and len(self.lines) <= _LONGEST_HEADING and len(self.text) < 200


@dataclass(eq=False)
class _Table:
    frame: Frame

    def __post_init__(self) -> None:
        self.left, self.top, self.right, self.bottom = Box.around(self.frame.all_words)


def in_order(
    page: Page, words: Sequence[Word], frames: Sequence[Frame], spelling: Spelling
) -> Iterator[Block | Frame]:
    sizes: Counter[float] = Counter()
    for word in page.words:
        sizes[round(word.size * 2) / 2] += len(word.text)
    body_size = max(sizes, key=sizes.__getitem__, default=10)
    upright = lines_of(word for word in words if not word.is_turned)
    runs: list[Line | _Table] = [run for line in upright for run in _labelled_runs(line)]
    columns = [
        _with_lines_whole(each) for each in columns_of([*runs, *map(_Table, frames)]) if each
    ]
    pitch = pitch_of([line for line in each if isinstance(line, Line)] for each in columns)
    for column in columns:
        box, lines = Box.around(column), []
        for thing in (*column, None):
            if isinstance(thing, Line):
                lines.append(thing)
                continue
            for own in _paragraphs(lines, starts_of(lines, pitch, box.right)):
                yield Block(page, own, spelling.joined(own), body_size, own[0].left - box.left)
            lines = []
            yield from [thing.frame] if thing else ()


def _labelled_runs(line: Line) -> Iterator[Line]:
    """A label in the margin, such as "Cause", stays with the words beside it."""
    first, *others = line.runs()
    role, rest = label_in(first.text)
    is_label = role and not rest and first.text[0].isupper()
    # A title may stand level with the top of the next column.
    is_title = (
        others
        and wording.is_troubleshooting(first.text)
        and (others[0].is_bold or first.size > 1.15 * others[0].size)
    )
    if others and is_label and not is_title and label_in(others[0].text)[1]:
        *words, last = first.words
        label = replace(last, text=last.text.rstrip(":：") + ":")
        first = Line([*words, label, *others.pop(0).words])
    yield from (first, *others)


def _with_lines_whole(column: list[Line | _Table]) -> list[Line | _Table]:
    words = (word for each in column if isinstance(each, Line) for word in each.words)
    tables = [each for each in column if isinstance(each, _Table)]
    things: list[Line | _Table] = [*lines_of(words), *tables]
    return sorted(things, key=lambda each: each.top)


def _paragraphs(lines: list[Line], starts: list[Start]) -> list[list[Line]]:
    found: list[list[Line]] = []
    for line, start in zip(lines, starts, strict=True):
        if found:
            before = found[-1][-1]
            differs = abs(line.size - before.size) > 0.1 * line.size or (
                line.is_bold != before.is_bold
                and all(each.is_bold or not each.lead for each in (line, before))
                and not line.text[0].islower()
            )
            is_indented = line.left > _text_left(found[-1][0]) + line.size and is_apart(before)
            is_labelled = label_in(line.text)[0] and not line.text[0].islower()
            is_labelled = is_labelled or label_in(before.text)[1] == ""
            has_ended = start is Start.LIKELY and (is_apart(before) or not line.is_bold)
            if not (start is Start.SURE or differs or is_indented or is_labelled or has_ended):
                found[-1].append(line)
                continue
        found.append([line])
    return found


def _text_left(line: Line) -> float:
    """Where its words begin, after any bullet or number."""
    skipped = len(line.marker.split()) if line.marker else 0
    return line.words[min(skipped, len(line.words) - 1)].left
