"""Where a page's tables are, and their columns: by their rules, or else from their headings."""

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from assistant.formats.table.containers.pdf.lines import lines_of
from assistant.formats.table.containers.pdf.page import Box, Page, Rule, Word
from assistant.formats.table.headings import Meaning, meaning_of, nearly_listed
from assistant.formats.table.roles import CAUSE_ROLES, STEP_ROLES, Role

SYMPTOM_ROLES = (Role.SYMPTOM, Role.FAULT, Role.CODES, Role.CODE, Role.EFFECT)
_TOUCH = 4  # Points.
_MOST_RULES = 600


@dataclass(eq=False)
class Frame:
    """`edges` has the left of each column, and the right of the last. `top` is under any header."""

    page: Page
    edges: list[float]
    top: float
    bottom: float
    header: list[list[Word]] = field(default_factory=list)  # By column.
    words: list[Word] = field(default_factory=list)
    is_ruled: bool = False  # Rules part its columns.

    @property
    def box(self) -> Box:
        top = min((word.top for cell in self.header for word in cell), default=self.top)
        return Box(self.edges[0], top, self.edges[-1], self.bottom)

    @property
    def all_words(self) -> list[Word]:
        return [*(word for cell in self.header for word in cell), *self.words]

    def column_at(self, x: float) -> int:
        return bisect(self.edges, x, 1, len(self.edges) - 1) - 1


def heading_of(words: Sequence[Word]) -> str:
    text = " ".join(line.text for line in lines_of(words))
    return re.sub(r"(?<=[a-z])- (?=[a-z])|(?<=[一-鿿]) (?=[一-鿿])", "", text)


def meaning_in(heading: str) -> Meaning:
    """A scan or a poor text layer may have got a letter wrong."""
    meaning = meaning_of(heading)
    is_short = heading.count(" ") < 3 and heading[:1].isupper()
    return meaning if meaning.role or not is_short else nearly_listed(heading) or meaning


def is_header(texts: Sequence[str], *, stands_out: bool) -> bool:
    """Of a table that could be a tree. One that does not stand out needs listed headings."""
    meanings = [meaning_in(text) for text in texts if text and not text.endswith((".", "。"))]
    sure = sum(meaning.sure for meaning in meanings)
    known = [m for m in meanings if m.sure or (stands_out and m.role)]
    roles = {meaning.role for meaning in known}
    kinds = [not roles.isdisjoint(each) for each in (SYMPTOM_ROLES, CAUSE_ROLES, STEP_ROLES)]
    is_other = Role.TYPE in roles and not roles.isdisjoint((Role.INPUTS, Role.PARENT))
    is_other = is_other or {Role.CODES, Role.DESCRIPTION} <= roles
    is_short = all(len(text) < 60 for text in texts)
    return is_short and (is_other or sum(kinds) > 1) and (sure > 0 or sum(kinds) == 3)


def ruled_frames(page: Page) -> Iterator[Frame]:
    for across, down in _grids(page):
        left = min(min(rule.start for rule in across), down[0].at)
        right = max(max(rule.end for rule in across), down[-1].at)
        top, bottom = min(rule.start for rule in down), max(rule.end for rule in down)
        levels = _distinct([top, *(rule.at for rule in across), bottom])
        box = Box(left, levels[0], right, levels[-1])
        inner = [rule for rule in down if left + 2 * _TOUCH < rule.at < right - 2 * _TOUCH]
        if inner and len(words := [word for word in page.words if box.holds(word)]) > 1:
            yield from _Grid(page, box, levels, inner, words).frames()


def _distinct(places: Sequence[float], near: float = _TOUCH) -> list[float]:
    kept: list[float] = []
    for place in sorted(places):
        if not kept or place - kept[-1] > near:
            kept.append(place)
    return kept


def _grids(page: Page) -> Iterator[tuple[list[Rule], list[Rule]]]:
    """Each set of rules that touch one another. A drawing may have any number, so the longest."""

    def longest(rules: list[Rule]) -> list[Rule]:
        return sorted(rules, key=lambda rule: rule.start - rule.end)[:_MOST_RULES]

    # A border round the page would tie together all that touches it.
    down = [r for r in longest(page.down) if not _borders(page, r)]
    across = longest(page.across)
    while down:
        own_down, own_across, waiting = [], [], [down.pop(0)]
        while waiting:
            own_down += waiting
            met = [a for a in across if any(_meet(a, d) for d in waiting)]
            across = [a for a in across if a not in met]
            own_across += met
            waiting = [d for d in down if any(_meet(a, d) for a in met)]
            down = [d for d in down if d not in waiting]
        if own_across:
            yield sorted(own_across), sorted(own_down)


def _borders(page: Page, rule: Rule) -> bool:
    is_outside = not 0.02 * page.width < rule.at < 0.98 * page.width
    return is_outside and rule.end - rule.start > 0.8 * page.height


def _meet(across: Rule, down: Rule) -> bool:
    return across.covers(down.at, _TOUCH) and down.covers(across.at, _TOUCH)


@dataclass
class _Grid:
    page: Page
    box: Box
    levels: list[float]
    inner: list[Rule]
    words: list[Word]

    def frames(self) -> Iterator[Frame]:
        """One for each header in it, and one for what comes before the first."""
        heads = [found for band in pairwise(self.levels) if (found := self._headed(*band))]
        heads = [h for h in heads if h is heads[0] or _is_plain(h)]
        end = heads[0].box.top if heads else self.box.bottom
        first = Frame(self.page, self._edges(self.box.top, end), self.box.top, end, is_ruled=True)
        if len(first.edges) > 2 and (not heads or len(lines_of(self._between(first.top, end))) > 1):
            heads.insert(0, first)
        for frame, following in zip(heads, [*heads[1:], None], strict=False):
            frame.bottom = following.box.top if following else self.box.bottom
            frame.words = self._between(frame.top, frame.bottom)
            self._fit_to_body(frame)
            if frame.words and len(frame.edges) > 2:
                yield frame

    def _between(self, top: float, bottom: float) -> list[Word]:
        return [word for word in self.words if top <= word.y < bottom]

    def _edges(self, top: float, bottom: float, share: float = 0.25) -> list[float]:
        """The rules that run down a good part of this height."""
        lengths: defaultdict[float, float] = defaultdict(float)
        places = _distinct([rule.at for rule in self.inner])
        for rule in self.inner:
            place = places[bisect(places, rule.at) - 1]
            lengths[place] += max(min(rule.end, bottom) - max(rule.start, top), 0)
        most = max(lengths.values())
        inner = [place for place in places if lengths[place] > max(share * most, _TOUCH)]
        return [self.box.left, *inner, self.box.right]

    def _headed(self, top: float, bottom: float) -> Frame | None:
        words = self._between(top, bottom)
        if not 1 < len(words) < 80:
            return None
        edges = self._edges(top, bottom, 0.6)
        edges = edges if len(edges) > 2 else self._edges(top, self.box.bottom)
        frame = Frame(self.page, edges, bottom, bottom, is_ruled=True)
        frame.header = by_column(frame, words)
        is_first = len(self._between(self.box.top, top)) < 12
        stands_out = is_first or all(word.is_bold for word in words)
        if not is_header([*map(heading_of, frame.header)], stands_out=stands_out):
            return None
        return self._with_second_row(frame)

    def _with_second_row(self, frame: Frame) -> Frame:
        """Under a heading over several columns, each may have its own. Then those count."""
        bottom = next((level for level in self.levels if level > frame.top), frame.top)
        words, edges = self._between(frame.top, bottom), self._edges(frame.top, bottom, 0.6)
        if not words or len(edges) <= len(frame.edges) or not all(w.is_bold for w in words):
            return frame
        lower = Frame(self.page, edges, bottom, bottom, is_ruled=True)
        lower.header = by_column(lower, words)
        for cell, (left, right) in zip(frame.header, pairwise(frame.edges), strict=True):
            first, last = (lower.column_at(x) for x in (left + 2 * _TOUCH, right - 2 * _TOUCH))
            lower.header[first] += cell if first == last else []
        return lower if all(lower.header[1:]) else frame

    def _fit_to_body(self, frame: Frame) -> None:
        """A heading may span two columns. A header may also stand just over the rules."""
        old, header = frame.edges, frame.header
        body = self._edges(frame.top, frame.bottom)
        frame.edges = _distinct([*old, *body], 2 * _TOUCH)
        if len(body) == 2:  # Only its header is ruled.
            frame.words = []
        elif header:
            starts = {frame.column_at(left + 2 * _TOUCH): n for n, left in enumerate(old[:-1])}
            frame.header = [
                header[starts[n]] if n in starts else [] for n in range(len(frame.edges) - 1)
            ]
        elif frame.words:
            reach = 2.2 * frame.words[0].size
            over = Box(self.box.left, frame.top - reach, self.box.right, frame.top)
            cells = by_column(frame, [word for word in self.page.words if over.holds(word)])
            frame.header = cells if is_header([*map(heading_of, cells)], stands_out=True) else []


def _is_plain(frame: Frame) -> bool:
    return is_header([*map(heading_of, frame.header)], stands_out=False)


def by_column(frame: Frame, words: Sequence[Word]) -> list[list[Word]]:
    cells: list[list[Word]] = [[] for _ in frame.edges[1:]]
    for word in words:
        cells[frame.column_at(word.x)].append(word)
    return cells
