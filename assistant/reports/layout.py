"""Where each box of a fault tree diagram goes.

Every subtree has a column of its own, so nothing can overlap. In a tree too wide for a page, a
gate's events hang in stacks from a trunk, in place of standing side by side.
"""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from html import escape
from math import ceil

from assistant.model.tree import Tree
from assistant.support.text import one_line
from assistant.views.outline import Outline
from assistant.views.phrases import dotted

FONTS = "Helvetica, Arial, 'PingFang SC', 'Microsoft YaHei', 'Noto Sans CJK SC', sans-serif"
INK = "#1c2530"
# In pixels. This font is printed at 8.25 pt, and five columns fill a page.
FONT = 11
LINE = 14
BOX_WIDTH = 126
PADDING = 5
SYMBOL = 40
GAP = 14
COLUMN = BOX_WIDTH + GAP
TRUNK = 7
BUS = 20

_WIDEST_UNSTACKED = 10
_STACK = 5
_MOST_LINES = 12
_WIDE = r"\u2e80-\ud7ff\uf900-\uffef"
# No line starts with closing punctuation, or ends with opening punctuation.
_TOKEN = re.compile(rf"[（「《]?(?:[{_WIDE}]|[^\s{_WIDE}]+)[，。、；：！？）」》]?| ")
_LENGTH = re.compile(r'(?<=width=")\d+|(?<=height=")\d+')
_WORD_PART = re.compile(r"[^-_/.]*[-_/.]|[^-_/.]+")


@dataclass
class Box:
    """A gate that is `continued` is drawn in full elsewhere: on `sheet`, if there are sheets.

    A box with no name stands for the rest of its gate's inputs, from `first_input` on.
    """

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
    sheet: int = 0
    first_input: int = 0

    @property
    def least_height(self) -> float:
        return LINE * (len(self.label) + len(self.tag)) + 2 * PADDING

    @property
    def middle(self) -> float:
        return self.x + BOX_WIDTH / 2

    @property
    def bottom(self) -> float:
        """Under its symbol."""
        return self.y + self.height + SYMBOL


def framed(size: tuple[int, int], font: int, title: str, parts: Iterable[str]) -> str:
    """Parts have a class for each colour, so that a web page's style sheet can give its own."""
    width, height = size
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
            f'viewBox="0 0 {width} {height}" font-family="{FONTS}" '
            f'font-size="{font}" text-anchor="middle" fill="{INK}">',
            f"<title>{escape(title)}</title>",
            f'<path d="M0 0H{width}V{height}H0Z" fill="#fff" class="blank"/>',
            *parts,
            "</svg>\n",
        ]
    )


def sized_by_its_text(svg: str) -> str:
    """What `framed` gave, measured in ems: its text is as large as a style sheet says."""
    frame, _, inside = svg.removesuffix("</svg>\n").partition("\n")
    [font] = re.findall(r'font-size="(\d+)"', frame)
    frame = _LENGTH.sub(lambda length: f"{int(length[0]) / int(font):.2f}em", frame)
    return f'{frame}<g font-size="{font}">{inside}</g></svg>'


def text_width(text: str) -> float:
    """In pixels, on the generous side for the usual sans-serif fonts."""

    def share(character: str) -> float:
        if unicodedata.east_asian_width(character) in "WF" or character in "MWmw@%&_—…":
            return 1.0
        if character in " iljI.,:;'|!":
            return 0.34
        if character in "ftr()-/[]":
            return 0.42
        return 0.76 if character.isupper() else 0.64

    return FONT * sum(map(share, text))


def wrapped(text: str, width: float = BOX_WIDTH - 2 * PADDING) -> list[str]:
    """Break at spaces, between Chinese characters, and inside a word too long for a line."""
    lines = [""]
    for token in _TOKEN.findall(one_line(text)[:1000]):
        for piece in _pieces(token, width):
            if text_width((lines[-1] + piece).rstrip()) > width:
                lines.append("")
            lines[-1] = (lines[-1] + piece).lstrip()
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES - 1 :] = [lines[_MOST_LINES - 1][:-2] + "…"]
    return [line.rstrip() for line in lines if line]


def _pieces(word: str, width: float) -> list[str]:
    """A long id is broken after its hyphens and underscores, if that is enough."""
    if text_width(word) <= width:
        return [word]
    parts = _WORD_PART.findall(word)
    return [piece for part in parts for piece in ([part] if text_width(part) <= width else part)]


def _packed(tag: str) -> list[str]:
    """Small print is broken between its items, where the dot is then not needed."""
    lines: list[str] = []
    for item in tag.split(" · "):
        if lines and len(wrapped(both := dotted(lines[-1], item))) == 1:
            lines[-1] = both
        else:
            lines += wrapped(item)
    return lines


def blank_boxes(tree: Tree, tags: Mapping[str, str]) -> dict[str, Box]:
    """Each node's box, not yet placed. `tags` holds the small print for each node."""
    shared = Outline(tree).shared
    labels = {name: tree.label_of(name) for name in tree.under_top}
    if not tree.node(tree.top).label:
        labels[tree.top] = tree.title
    return {
        name: Box(name, wrapped(label), _packed(tags[name]), name in shared, continued=False)
        for name, label in labels.items()
    }


def laid_out(tree: Tree, tags: Mapping[str, str]) -> list[Box]:
    """The whole tree in one picture."""
    outline, blanks = Outline(tree), blank_boxes(tree, tags)
    boxes: list[Box] = []
    for row, branch in enumerate(outline.rows):
        continued = branch.name in tree.gates and outline.first_row[branch.name] != row
        boxes.append(replace(blanks[branch.name], continued=continued, children=[]))
        if branch.parent is not None:
            boxes[branch.parent].children.append(boxes[-1])
    is_wide = sum(not box.children for box in boxes) > _WIDEST_UNSTACKED
    return arranged(boxes[0], _STACK if is_wide else 1, GAP, GAP)


def columns_needed(root: Box, stack: int) -> int:
    columns = (column for box in _under(root) for column in _columns(box, stack))
    return sum(not column[0].children for column in columns) or 1


def arranged(root: Box, stack: int, left: float, top: float) -> list[Box]:
    """Place the boxes, with at most `stack` in a stack. Parents come before their children."""
    boxes = _under(root)
    columns = {id(box): _columns(box, stack) for box in boxes}
    widths: dict[int, float] = {}
    for box in reversed(boxes):
        widths[id(box)] = sum(widths[id(column[0])] for column in columns[id(box)]) or COLUMN
    lefts = {id(root): left}
    root.y, root.height = top, root.least_height
    for box in boxes:
        left = lefts[id(box)]
        box.x = left + (widths[id(box)] - BOX_WIDTH) / 2
        has_stacks = any(len(column) > 1 for column in columns[id(box)])
        for child in box.children:
            child.stacked = has_stacks and not child.children
        level = max((c.least_height for c in box.children if not c.stacked), default=0)
        for column in columns[id(box)]:
            y = box.bottom + BUS
            for child in column:
                child.height = child.least_height if child.stacked else level
                lefts[id(child)], child.y = left, y
                y = child.bottom + GAP
            left += widths[id(column[0])]
    for box in reversed(boxes):
        if box.children:
            box.x = (min(c.x for c in box.children) + max(c.x for c in box.children)) / 2
    return boxes


def _under(root: Box) -> list[Box]:
    boxes = [root]
    for box in boxes:
        boxes.extend(box.children)
    return boxes


def _columns(box: Box, stack: int) -> list[list[Box]]:
    leaves = [child for child in box.children if not child.children]
    if stack == 1 or len(leaves) < 2:
        return [[child] for child in box.children]
    even = ceil(len(leaves) / ceil(len(leaves) / stack))
    stacks = [leaves[first : first + even] for first in range(0, len(leaves), even)]
    return [*stacks, *([child] for child in box.children if child.children)]
