"""Where each box of a fault tree diagram goes.

Every subtree has a column of its own, so nothing can overlap. In a tree too wide for a page, a
gate's events hang in stacks from a trunk, in place of standing side by side.
"""

import re
import unicodedata
from dataclasses import dataclass, field

from assistant.model.text import one_line
from assistant.model.tree import Tree
from assistant.views.outline import Outline

FONT = 11
LINE = 14
BOX_WIDTH = 128
PADDING = 6
SYMBOL = 40
GAP = 20
TRUNK = 7
BUS = 24

_WIDEST_UNSTACKED = 10
_STACK = 5
_MOST_LINES = 12
_TOKEN = re.compile(r"[\u2e80-\ud7ff\uf900-\uffef]|[^\s\u2e80-\ud7ff\uf900-\uffef]+| ")


@dataclass
class Box:
    """A gate that is `continued` is drawn in full elsewhere."""

    name: str
    label: list[str]
    tag: list[str]
    shared: bool
    continued: bool
    children: list["Box"] = field(default_factory=list)
    stacked: bool = False
    x: float = 0
    y: float = 0
    height: float = 0

    @property
    def middle(self) -> float:
        return self.x + BOX_WIDTH / 2

    @property
    def bottom(self) -> float:
        """Under its symbol."""
        return self.y + self.height + SYMBOL


def text_width(text: str) -> float:
    """In pixels, on the generous side for the usual sans-serif fonts."""

    def share(character: str) -> float:
        if unicodedata.east_asian_width(character) in "WF" or character in "MWmw@%&_—…":
            return 1.0
        return (
            0.34
            if character in " iljI.,:;'|!"
            else 0.42
            if character in "ftr()-/[]"
            else 0.76
            if character.isupper()
            else 0.64
        )

    return FONT * sum(map(share, text))


def wrapped(text: str, width: float = BOX_WIDTH - 2 * PADDING) -> list[str]:
    """Break at spaces, between Chinese characters, and inside a word too long for a line."""
    lines = [""]
    for token in _TOKEN.findall(one_line(text)[:1000]):
        for piece in [token] if text_width(token) <= width else token:
            if text_width((lines[-1] + piece).rstrip()) > width:
                lines.append("")
            lines[-1] = (lines[-1] + piece).lstrip()
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES - 1 :] = [lines[_MOST_LINES - 1][:-2] + "…"]
    return [line.rstrip() for line in lines if line]


def laid_out(tree: Tree, tags: dict[str, str]) -> list[Box]:
    """Parents come before their children. `tags` holds the small print for each node."""
    outline = Outline(tree)
    boxes: list[Box] = []
    for row, branch in enumerate(outline.rows):
        name = branch.name
        continued = name in tree.gates and outline.first_row[name] != row
        label = (
            tree.title if name == tree.top and not tree.node(name).label else tree.label_of(name)
        )
        box = Box(
            name,
            wrapped(label),
            wrapped(tags[name]),
            name in outline.shared,
            continued,
        )
        box.height = LINE * (len(box.label) + len(box.tag)) + 2 * PADDING
        boxes.append(box)
        if branch.parent is not None:
            boxes[branch.parent].children.append(box)
    stacking = sum(not box.children for box in boxes) > _WIDEST_UNSTACKED
    columns = {id(box): _columns(box, stacking) for box in boxes}
    widths: dict[int, float] = {}
    for box in reversed(boxes):
        across = sum(widths[id(column[0])] for column in columns[id(box)])
        widths[id(box)] = across or BOX_WIDTH + GAP
    lefts = {id(boxes[0]): float(GAP)}
    boxes[0].y = GAP
    for box in boxes:
        left = lefts[id(box)]
        box.x = left + (widths[id(box)] - BOX_WIDTH) / 2
        level = max((c.height for c in box.children if not c.stacked), default=0)
        for column in columns[id(box)]:
            y = box.bottom + BUS
            for child in column:
                child.height = child.height if child.stacked else level
                lefts[id(child)], child.y = left, y
                y = child.bottom + PADDING
            left += widths[id(column[0])]
    for box in reversed(boxes):
        if box.children:
            box.x = (min(c.x for c in box.children) + max(c.x for c in box.children)) / 2
    return boxes


def _columns(box: Box, stacking: bool) -> list[list[Box]]:
    leaves = [child for child in box.children if not child.children]
    if not stacking or len(leaves) < 2:
        return [[child] for child in box.children]
    for leaf in leaves:
        leaf.stacked = True
    stacks = [leaves[first : first + _STACK] for first in range(0, len(leaves), _STACK)]
    return [*stacks, *([child] for child in box.children if child.children)]
