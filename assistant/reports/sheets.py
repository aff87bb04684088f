"""A diagram cut into sheets, each small enough to be read on a page or on a phone.

A sheet starts from one gate and opens the gates under it, nearest first, while there is room.
A gate left shut points to the sheet that opens it. So do the inputs that a gate has no room for.
"""

from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from assistant.model.tree import Tree
from assistant.reports.layout import (
    COLUMN,
    GAP,
    SYMBOL,
    Box,
    arranged,
    blank_boxes,
    columns_needed,
    wrapped,
)
from assistant.support.language import tr, tr_n

# In pixels: what both A4 and Letter leave inside page.html's margins, less headings and a legend.
PAGE_WIDTH = 700
SHEET_HEIGHT = 760

# How many boxes may stand side by side.
PAGE_COLUMNS = PAGE_WIDTH // COLUMN
PHONE_COLUMNS = 2

_TALLEST_STACK = 10


@dataclass
class DiagramSheet:
    """Its first box is the gate that it starts from. `reached_from` point to that gate."""

    number: int
    boxes: list[Box]
    reached_from: list[int] = field(default_factory=list)


class _Inputs(NamedTuple):
    """A gate's inputs, from the one at `first` on."""

    gate: str
    first: int = 0


def sheets_of(
    tree: Tree, tags: Mapping[str, str], columns: int = PAGE_COLUMNS
) -> list[DiagramSheet]:
    """A branch's sheets follow one another. `tags` holds the small print for each node."""
    cutter = _Cutter(tree, tags, columns)
    sheets: list[DiagramSheet] = []
    transfers: list[tuple[DiagramSheet, Box, _Inputs]] = []
    pending = [_Inputs(tree.top)]
    while pending:
        if (start := pending.pop()) not in cutter.homes:
            sheets.append(sheet := cutter.sheet(start, len(sheets) + 1))
            onward = [(sheet, box, _leads_to(box, start)) for box in sheet.boxes if box.continued]
            transfers += onward
            pending += (inputs for _, _, inputs in reversed(onward))
    for sheet, box, inputs in transfers:
        box.sheet = cutter.homes[inputs]
        home = sheets[box.sheet - 1]
        if box.name in ("", home.boxes[0].name) and sheet.number not in home.reached_from[-1:]:
            home.reached_from.append(sheet.number)
    return sheets


def _leads_to(box: Box, start: _Inputs) -> _Inputs:
    return _Inputs(box.name) if box.name else _Inputs(start.gate, box.first_input)


class _Cutter:
    """Makes one sheet after another. `homes` has the sheet on which each gate was opened."""

    def __init__(self, tree: Tree, tags: Mapping[str, str], columns: int) -> None:
        self._inputs, self._blanks = tree.inputs, blank_boxes(tree, tags)
        self._columns, self._most_inputs = columns, columns * _TALLEST_STACK
        self.homes: dict[_Inputs, int] = {}

    def sheet(self, start: _Inputs, number: int) -> DiagramSheet:
        # All but the first have a transfer symbol above their gate.
        top = 1 if number == 1 else SYMBOL + 1
        root = self._with_inputs_that_fit(start, top)
        self.homes[start] = number
        shut = deque(root.children)
        while shut:
            box = shut.popleft()
            inputs = self._inputs.get(box.name, ())
            if not 0 < len(inputs) <= self._most_inputs or _Inputs(box.name) in self.homes:
                continue
            box.children = self._shut(inputs)
            if _fits(root, top, self._columns):
                box.continued, self.homes[_Inputs(box.name)] = False, number
                shut += box.children
            else:
                box.children = []
        return DiagramSheet(number, _squeezed(root, top, self._columns))

    def _shut(self, names: Sequence[str]) -> list[Box]:
        return [replace(self._blanks[n], continued=n in self._inputs, children=[]) for n in names]

    def _with_inputs_that_fit(self, start: _Inputs, top: float) -> Box:
        blank, inputs = self._blanks[start.gate], self._inputs.get(start.gate, ())
        for end in range(min(len(inputs), start.first + self._most_inputs), start.first, -1):
            root = replace(blank, children=self._shut(inputs[start.first : end]))
            if end - start.first < len(inputs):
                part = tr(
                    "inputs {first} to {last} of {count}",
                    first=start.first + 1,
                    last=end,
                    count=len(inputs),
                )
                root.tag = [*blank.tag, *wrapped(part)]
            if end < len(inputs):
                rest = wrapped(tr_n("{n} more input", "{n} more inputs", len(inputs) - end))
                root.children.append(Box("", rest, [], False, continued=True, first_input=end))
            if end == start.first + 1 or _fits(root, top, self._columns):
                return root
        return blank


def _squeezed(root: Box, top: float, columns: int) -> list[Box]:
    """Laid out with the lowest stacks that make it narrow enough; empty if none do."""
    for stack in range(1, _TALLEST_STACK + 1):
        if columns_needed(root, stack) <= columns:
            return arranged(root, stack, 1, top)
    return []


def _fits(root: Box, top: float, columns: int) -> bool:
    boxes = _squeezed(root, top, columns)
    return bool(boxes) and max(box.bottom for box in boxes) < SHEET_HEIGHT - GAP / 2
