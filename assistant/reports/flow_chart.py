"""A procedure as a flow chart, with the way that was taken.

The steps stand in one column, so that it fits a phone. An end stands beside its step. A jump runs
down a lane on the right; or if it leaves the sheet, it is a box that says where it goes.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import NamedTuple

from assistant.diagnosis.way import Way, is_asked
from assistant.model.graph import walk
from assistant.model.tree import Tree
from assistant.reports.layout import FONTS, INK, framed, wrapped
from assistant.support.language import tr
from assistant.views.phrases import answer_word, dotted

_TAKEN, _QUIET = "#0b5cad", "#55616e"
_FILLS = {
    "taken": "#dcebfb",
    "here": "#fdeccd",
    "faulty": "#fbdfdf",
    "repair": "#e2f3e4",
    "in-vain": "#eceff3",
}
# In pixels. `layout.wrapped` measures a font of 11.
_FONT, _LINE, _PADDING, _MARGIN = 12, 15, 6, 4
_LANE, _DROP = 7, 34
_SHEET_HEIGHT = 800


class _Widths(NamedTuple):
    step: int
    branch: int
    end: int

    @property
    def end_left(self) -> int:
        return _MARGIN + self.step + self.branch

    @property
    def lanes_left(self) -> int:
        return self.end_left + self.end + _LANE


_ON_PAPER, _ON_A_PHONE = _Widths(160, 64, 120), _Widths(122, 64, 104)


class FlowSheet(NamedTuple):
    caption: str
    svg: str
    steps: list[str]
    size: tuple[int, int]


def _lines(text: str, width: float) -> list[str]:
    return wrapped(text, (width - 2 * _PADDING) * 11 / _FONT)


def _height(lines: Sequence[str]) -> float:
    return _LINE * len(lines) + 2 * _PADDING


@dataclass
class _Branch:
    """One that leaves to the right. With no `box`, it goes to a step on the same sheet."""

    answer: str
    target: str
    label: list[str]
    box: list[str]
    y: float = 0


@dataclass
class _Row:
    step: str
    lines: list[str]
    # The answer that leads to the next row.
    down: str | None
    branches: list[_Branch] = field(default_factory=list)
    top: float = 0
    height: float = 0


class FlowChart:
    def __init__(
        self,
        tree: Tree,
        states: Mapping[str, str],
        way: Way | None = None,
        *,
        on_a_phone: bool = False,
    ) -> None:
        self._tree, self._states = tree, states
        self._widths = _ON_A_PHONE if on_a_phone else _ON_PAPER
        self._taken = {move[:2] for move in way.moves} if way else set()

    def sheets(self, symptoms: Sequence[str]) -> list[FlowSheet]:
        """A step that several procedures share is drawn with the first."""
        tree, drawn, sheets = self._tree, set[str](), []
        place = {name: number for number, name in enumerate(tree.steps)}
        asked = ((name, [t for t in tree.leads[name] if is_asked(tree, t)]) for name in tree.steps)
        onward = {name: sorted(own, key=place.__getitem__, reverse=True) for name, own in asked}
        for symptom in symptoms:
            reached = reversed(list(walk(onward, tree.leads[symptom])))
            steps = [name for name in reached if name not in drawn] or [*tree.leads[symptom]]
            drawn.update(steps)
            parts = list(self._parted(steps))
            for number, part in enumerate(parts, 1):
                count = tr("Sheet {number} of {count}", number=number, count=len(parts))
                caption = dotted(tree.label_of(symptom), count if parts[1:] else "")
                sheets.append(self._sheet(caption, part))
        return sheets

    def _parted(self, steps: list[str]) -> Iterator[list[str]]:
        part, height = list[str](), 0.0
        for step, following in zip(steps, [*steps[1:], ""], strict=True):
            own = self._row(step, following, ()).height + _DROP
            if part and height + own > _SHEET_HEIGHT:
                yield part
                part, height = [], 0.0
            part.append(step)
            height += own
        yield part

    def _row(self, step: str, following: str, on_sheet: Sequence[str]) -> _Row:
        tree, written, widths = self._tree, self._tree.steps[step], self._widths
        down = next((a for a, target in written.exits.items() if target == following), None)
        row = _Row(step, _lines(f"{step}. {tree.label_of(step)}", widths.step), down)
        for answer, target in written.exits.items():
            if answer != down:
                words = answer_word(answer)
                label = _lines(words, widths.branch + _PADDING) if written.answers else []
                box = [] if target in on_sheet else _lines(self._words_for(target), widths.end)
                if self._states.get(target) == "in-vain":
                    box += _lines(f"≠ {tr('Did not help')}", widths.end)
                branch = _Branch(answer, target, label, box)
                above = max(_height(box) / 2, _LINE * len(label) + _PADDING)
                branch.y = row.height + above
                row.height = branch.y + _height(box) / 2 + _PADDING
                row.branches.append(branch)
        row.height = max(row.height - _PADDING, _height(row.lines))
        return row

    def _words_for(self, target: str) -> str:
        tree = self._tree
        if is_asked(tree, target):
            return tr("Go to {step}", step=target)
        label = tree.label_of(target)
        return tr("Go to {step}", step=f"“{label}”") if target in tree.gates else label

    def _sheet(self, caption: str, steps: list[str]) -> FlowSheet:
        rows = [self._row(s, then, steps) for s, then in zip(steps, [*steps[1:], ""], strict=True)]
        top = _DROP / 2
        for row in rows:
            row.top, top = top, top + row.height + _DROP
        jumps = dict.fromkeys(b.target for row in rows for b in row.branches if not b.box)
        left = self._widths.lanes_left
        lanes = {target: left + _LANE * place for place, target in enumerate(jumps)}
        tops = {row.step: row.top for row in rows}
        arrows = sorted(arrow for row in rows for arrow in self._arrows(row, lanes, tops))
        size = left + _LANE * len(lanes), round(top - _DROP + _MARGIN)
        parts = [*(drawn for _, drawn in arrows), *(b for row in rows for b in self._boxes(row))]
        return FlowSheet(caption, framed(size, _FONT, caption, parts), steps, size)

    def _arrows(
        self, row: _Row, lanes: Mapping[str, int], tops: Mapping[str, float]
    ) -> Iterator[tuple[bool, str]]:
        """Each with whether it was taken, so that those can be drawn over the others."""
        widths = self._widths
        middle, right = _MARGIN + widths.step / 2, _MARGIN + widths.step
        if row.down is not None:
            bottom, is_taken = row.top + row.height, (row.step, row.down) in self._taken
            said = answer_word(row.down) if self._tree.steps[row.step].answers else ""
            first = _lines(said, 2 * widths.step)[:1]
            label = _text(first, middle + _PADDING, bottom + 1, "start")
            yield is_taken, _arrow(f"M{middle:g} {bottom:g}v{_DROP}m-4-7l4 7l4-7", is_taken) + label
        for branch in row.branches:
            y, is_taken = row.top + branch.y, (row.step, branch.answer) in self._taken
            path = f"M{right} {y:g}H{widths.end_left}m-7-4l7 4l-7 4"
            if not branch.box:
                top = tops[branch.target]
                entry = f"V{top - 12:g}H{right - 24}V{top:g}m-4-7l4 7l4-7"
                path = f"M{right} {y:g}H{lanes[branch.target]}{entry}"
            above = y - _LINE * len(branch.label) - 1
            label = _text(branch.label, right + widths.branch / 2 - 2, above)
            yield is_taken, _arrow(path, is_taken) + label

    def _boxes(self, row: _Row) -> Iterator[str]:
        state, widths = self._states.get(row.step, ""), self._widths
        yield _box(row.lines, _MARGIN, row.top, widths.step, row.height, state, 2)
        for branch in row.branches:
            if branch.box:
                is_taken, height = (row.step, branch.answer) in self._taken, _height(branch.box)
                state = self._states.get(branch.target, "")
                state = state if is_taken or state in ("repair", "in-vain", "chosen") else ""
                top = row.top + branch.y - height / 2
                yield _box(branch.box, widths.end_left, top, widths.end, height, state, 12)


def _arrow(path: str, is_taken: bool) -> str:
    taken, other = f'"{_TAKEN}" stroke-width="3" class="taken"', f'"{_QUIET}" class="faint"'
    return f'<path d="{path}" fill="none" stroke={taken if is_taken else other}/>'


def _text(lines: Sequence[str], x: float, top: float, anchor: str = "middle") -> str:
    return "".join(
        f'<text x="{x:g}" y="{top + _FONT + place * _LINE:g}" text-anchor="{anchor}">'
        f"{escape(line)}</text>"
        for place, line in enumerate(lines)
    )


def _box(
    lines: Sequence[str], x: float, y: float, width: float, height: float, state: str, radius: int
) -> str:
    stroke = f'"{_TAKEN}" stroke-width="2.5"' if state in _FILLS else f'"{INK}"'
    look = f"met is-{state}" if state in _FILLS else "chosen" if state == "chosen" else "blank"
    return (
        f'<rect x="{x:g}" y="{y:g}" width="{width}" height="{height:g}" rx="{radius}" '
        f'fill="{_FILLS.get(state, "#fff")}" stroke={stroke} class="{look}"/>'
    ) + _text(lines, x + width / 2, y + (height - _LINE * len(lines)) / 2)


def in_one_picture(sheets: Sequence[FlowSheet]) -> str:
    """One under another, each under its caption."""
    parts, top = [], 0
    for sheet in sheets:
        lines = wrapped(sheet.caption, _ON_PAPER.lanes_left * 0.8)
        caption = _text(lines, _MARGIN, _PADDING, "start")
        drop = _LINE * caption.count("<text") + _PADDING
        parts.append(f'<g transform="translate(0 {top})"><g font-weight="bold">{caption}</g>')
        parts.append(f'<g transform="translate(0 {drop})">{sheet.svg}</g></g>')
        top += drop + sheet.size[1] + _PADDING
    width = max(sheet.size[0] for sheet in sheets)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{top}" '
        f'viewBox="0 0 {width} {top}" font-family="{FONTS}" font-size="{_FONT}" fill="{INK}">\n'
        f'<path d="M0 0H{width}V{top}H0Z" fill="#fff"/>\n{"".join(parts)}</svg>\n'
    )
