"""What only helps to find one's way in a manual: running heads and feet, and lists of contents."""

import re
from collections.abc import Callable, Sequence
from itertools import takewhile

from assistant.formats.table import wording
from assistant.formats.table.containers.pdf.frames import meaning_in
from assistant.formats.table.containers.pdf.lines import Line, lines_of
from assistant.formats.table.containers.pdf.page import Page, Word

_MARGIN = 0.13  # Of the page's height.
_LEADER = re.compile(r"(?:[.…·_] ?){4}[ .]*[A-Z]{0,2}[\d -]*\d\b")
_CONTENTS_NUMBER = re.compile(r"(?:[A-Z\d]{1,2} ?- ?)?\d{1,3}")
_CONTENTS = re.compile(r"(?i)(?:table of )?contents|index|inhalt\w*|sommaire|[ií]ndice|目 ?录")
_PAGE_NUMBER = re.compile(
    r"(?i)\W*(?:(?:page|seite|change|第|[a-z]{2}\b) ?)?[\d\W]*\d(?:[\d\W]|of|blank|页"
    r"|共)*(?:[a-z]{2})?"
)


def _edge_lines(page: Page) -> tuple[list[Line], list[Line]]:
    """At the top and at the bottom, each from the edge inwards."""
    lines = lines_of(word for word in page.words if not word.is_turned)
    top = [line for line in lines if line.bottom < _MARGIN * page.height]
    return top, [line for line in reversed(lines) if line.top > (1 - _MARGIN) * page.height]


def _key(line: Line) -> str:
    """Left and right pages have the same words in another order, and other numbers."""
    return "".join(sorted(re.sub(r"[\d\W]", "", line.text)))


def contents_lines(words: Sequence[Word]) -> list[Line]:
    """All of them, if they are a list of contents."""
    lines = lines_of(word for word in words if not word.is_turned)
    lasts = ((line, line.runs()[1:][-1:]) for line in lines)
    numbered = [line for line, last in lasts if last and _CONTENTS_NUMBER.fullmatch(last[0].text)]
    if any(_CONTENTS.fullmatch(run.text) for line in lines[:3] for run in line.runs()):
        return lines
    return lines if len(numbered) > max(5, 0.45 * len(lines)) else []


def leader_lines(words: Sequence[Word]) -> list[Line]:
    """Those whose dots lead to a page's number, where there are several."""
    led = [line for line in lines_of(words) if _LEADER.search(line.text)]
    return led if len(led) > 2 else []


class Margins:
    """It lays a neighbouring page out only to confirm a line that it has not met before."""

    def __init__(self, text: Callable[[int], str], page: Callable[[int], Page]) -> None:
        self._text, self._page = text, page
        self._heights: dict[str, list[float]] = {}

    def lines(self, page: Page) -> list[Line]:
        """Those at its edge that stand at the same place on other pages, or that number it."""
        found: list[Line] = []
        for edge in _edge_lines(page):
            last = 0
            for count, line in enumerate(takewhile(lambda each: not _is_matter(each), edge), 1):
                is_number = count == 1 and _PAGE_NUMBER.fullmatch(line.runs()[-1].text)
                if is_number or self._is_repeated(page, line):
                    last = count if _is_set_apart(page, line) else last
                elif count > 1:  # The outermost may name the section, and so differ.
                    break
            found += edge[:last]
        return found

    def _is_repeated(self, page: Page, line: Line) -> bool:
        heights = self._heights.setdefault(_key(line), [])
        word = max(re.findall(r"[^\W\d]*", line.text), key=len)
        for number in (page.number + step for step in (-1, 1, -2, 2)):
            if any(abs(y - line.y) < 4 for y in heights):
                return True
            if (text := self._text(number)) and word in text:
                others = (each for edge in _edge_lines(self._page(number)) for each in edge)
                heights += (each.y for each in others if _key(each) == _key(line))
        return any(abs(y - line.y) < 4 for y in heights)


def _is_matter(line: Line) -> bool:
    """A table's header, a warning and a last remedy may also be repeated on every page."""
    if line.text.endswith(".") and wording.is_order(line.text):
        return True
    headings = sum(meaning_in(run.text).sure for run in line.runs())
    is_title = wording.is_troubleshooting(line.text)
    return wording.is_hazard(line.text) or (not is_title and 2 * headings > len(line.runs()))


def _is_set_apart(page: Page, line: Line) -> bool:
    """Two pages may well end in the same remedy, but that is in a cell, or follows on closely."""
    inwards = 1 if line.y < page.height / 2 else -1
    steps = [inwards * (word.y - line.y) for word in page.words if not word.is_turned]
    gap = min((step for step in steps if step > 0.6 * line.size), default=page.height)
    sides = [rule.at for rule in page.down if rule.covers(line.y)]
    is_in_cell = len(sides) > 2 or any(line.left < side < line.right for side in sides)
    is_ruled_off = any(0 < inwards * (rule.at - line.y) < gap for rule in page.across)
    return not is_in_cell and (gap > 1.7 * line.size or is_ruled_off)
