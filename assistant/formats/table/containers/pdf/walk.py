"""Going through a manual: each page that may hold a chart, and on from there while that lasts."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache

from assistant.formats.excerpts import Spot
from assistant.formats.table import wording
from assistant.formats.table.containers.pdf.chapters import (
    Chapter,
    is_title,
    shows_faults,
    stacked_header,
)
from assistant.formats.table.containers.pdf.finding import may_have_chart
from assistant.formats.table.containers.pdf.frames import Frame, ruled_frames
from assistant.formats.table.containers.pdf.lines import Spelling, lines_of
from assistant.formats.table.containers.pdf.margins import (
    Margins,
    contents_lines,
    leader_lines,
)
from assistant.formats.table.containers.pdf.page import Page, Word
from assistant.formats.table.containers.pdf.paragraphs import Block, in_order
from assistant.formats.table.containers.pdf.tables import OpenTable, reads_as_chart
from assistant.formats.table.containers.pdf.unruled import carried_on, unruled_frames
from assistant.formats.table.grid import Part, Passage
from assistant.formats.table.roles import Role
from assistant.formats.table.sections.causes import label_in
from assistant.support import progress
from assistant.support.language import marked

_MOST_TURNED = 30  # Words.
_ANSWER = re.compile(r"(?i)yes|no|ja|nein|oui|non|s[ií]|是|否")


class Walk:
    """`texts` has the plain text of each page that may be read. If they are `chosen`, all are."""

    def __init__(
        self,
        texts: dict[int, str],
        text: Callable[[int], str],
        page: Callable[[int], Page],
        *,
        chosen: bool,
    ) -> None:
        """`text` and `page` give any page of the file, since its neighbours tell its margins."""
        self._texts, self._chosen = texts, chosen
        self._page = lru_cache(maxsize=8)(page)
        self._margins = Margins(text, self._page)
        self._spelling = Spelling([*texts.values()])
        self._chapter = Chapter()
        self._table: OpenTable | None = None
        self._is_adjoining = False  # Nothing but a page's end has come since that table.
        self._idle = 0  # Pages of the chapter in a row with no sign of faults.
        self.parts: list[Part] = []
        self.flow_charts: list[int] = []
        self.sideways: list[int] = []  # Pages with much text across the rest.
        self.pictures: list[int] = []  # Pages of a chapter that are mostly a picture.
        self.likely: set[int] = set()  # Pages that look like troubleshooting.

    def run(self) -> "Walk":
        for done, (number, text) in enumerate(self._texts.items()):
            progress.report_marked(marked("Reading the manual"), done / len(self._texts))
            if number - 1 not in self._texts:
                self._leave()
            if self._chosen and not self._chapter.is_open:
                self.parts.append(self._chapter.open())
            if self._chapter.is_open or self._is_adjoining or may_have_chart(text):
                self._read(self._page(number))
        return self

    def _leave(self) -> None:
        self.parts.append(self._chapter.close())
        self._table, self._is_adjoining = None, False

    def _read(self, page: Page) -> None:
        words, has_running_title = self._matter_of(page)
        frames = self._frames(page, words)
        rest = _without(words, [word for frame in frames for word in frame.all_words])
        rest = _without(rest, [word for line in contents_lines(rest) for word in line.words])
        things = list(in_order(page, rest, frames, self._spelling))
        blocks = [each for each in things if isinstance(each, Block)]
        is_announced = has_running_title or _is_announced(blocks, frames)
        self._leave_if_idle(things, is_announced=is_announced)
        self.parts += self._chapter.begin_page(blocks)
        was_open = self._chapter.is_open
        is_drawn = (was_open or is_announced) and _is_flow_chart(page, words, frames)
        self._is_adjoining &= bool(things)
        for thing in things:
            if isinstance(thing, Frame):
                self._take_frame(thing, is_drawn=is_drawn)
            elif not is_drawn or thing.is_large or is_title(thing):
                self._take_block(thing)
        if is_drawn:
            self.flow_charts.append(page.number)
        if was_open and self._chapter.is_open and len(words) < 30 and page.pictured > 0.2:
            self.pictures.append(page.number)
        if self._chapter.is_open and sum(word.is_turned for word in rest) > _MOST_TURNED:
            self.sideways.append(page.number)
        labels = {role for role, more in map(label_in, _runs_in(rest)) if role and not more}
        if has_running_title or (Role.CAUSE in labels and len(labels) > 1):
            self.likely.add(page.number)

    def _matter_of(self, page: Page) -> tuple[list[Word], bool]:
        """Its words without its margins, and whether those say "Troubleshooting"."""
        margins = self._margins.lines(page)
        titles = [line for line in margins if wording.is_troubleshooting(line.text)]
        if titles and not self._chapter.is_open and titles[0].y < page.height / 2:
            margins.remove(titles[0])  # It may be the only title that the chapter has.
        gone = [word for line in (*margins, *leader_lines(page.words)) for word in line.words]
        return _without(page.words, gone), bool(titles)

    def _leave_if_idle(self, things: list[Block | Frame], *, is_announced: bool) -> None:
        """A chapter's end is not always seen. It gets one page's grace, unless that has a title."""
        table = self._table
        shows_them = is_announced or any(
            shows_faults(each) if isinstance(each, Block) else table and table.goes_on_in(each)
            for each in things
        )
        self._idle = 0 if shows_them else self._idle + 1
        goes_on = things and not (isinstance(things[0], Block) and things[0].stands_out)
        if self._idle > bool(goes_on) and not self._chosen:
            self._leave()

    def _frames(self, page: Page, words: list[Word]) -> list[Frame]:
        kept = set(words)
        frames = list(ruled_frames(page))
        for frame in frames:
            frame.words = [word for word in frame.words if word in kept]
        frames = [frame for frame in frames if frame.words]
        headed = [word for frame in frames if frame.header for word in frame.all_words]
        for frame in unruled_frames(page, _without(words, headed)):
            own = set(frame.all_words)
            frames = [f for f in frames if f.header or own.isdisjoint(f.words)] + [frame]
        if self._table and self._is_adjoining and not self._table.frame.is_ruled:
            end = min((frame.box.top for frame in frames), default=page.height)
            above = [word for word in words if word.y < end]
            frames += filter(None, [carried_on(self._table.frame, page, above)])
        for frame in frames:  # One that reaches the foot of a column may go on in the next.
            if not frame.is_ruled and frame.bottom > 0.85 * page.height:
                free = _without(words, [word for each in frames for word in each.all_words])
                is_bounded = frame.edges[-1] < page.width
                right = frame.edges[-1] if is_bounded else max(word.right for word in frame.words)
                beside = [word for word in free if word.left > right]
                frames += filter(None, [carried_on(frame, page, beside)])
        return frames

    def _take_block(self, block: Block) -> None:
        was_open = self._chapter.is_open
        if passage := self._chapter.passage(block):
            self.parts.append(passage)
            is_heading = passage.level and not wording.is_aside(passage.text)
            is_lead_in = self._table and not self._table.has_symptoms
            self._is_adjoining &= not (is_heading or is_lead_in or len(passage.text) > 200)
            if was_open and not self._chapter.is_open:
                self._table, self._is_adjoining = None, False

    def _take_frame(self, frame: Frame, *, is_drawn: bool) -> None:
        table = self._table
        goes_on = table is not None and table.goes_on_in(frame)
        if table and goes_on and self._is_adjoining:
            table.take(frame, self._spelling)
            return
        # After a title, a table of specifications may have the same columns.
        earlier = table if goes_on and (frame.header or reads_as_chart(frame)) else None
        is_near = self._chapter.is_open or (table and table.frame.page is frame.page)
        self._is_adjoining = bool(frame.header or earlier or (is_near and not is_drawn))
        if self._is_adjoining:
            self._table = OpenTable.of(frame, self._spelling, earlier)
            self.parts.append(self._table.sheet)


def _without(words: Sequence[Word], others: Sequence[Word]) -> list[Word]:
    gone = set(others)
    return [word for word in words if word not in gone]


def _is_announced(blocks: Sequence[Block], frames: Sequence[Frame]) -> bool:
    """Whether a title or a header says that the page is about faults."""
    is_headed = stacked_header(blocks) or any(frame.header for frame in frames)
    return bool(is_headed) or any(map(is_title, blocks))


def _runs_in(words: list[Word]) -> list[str]:
    return [run.text for line in lines_of(words) for run in line.runs()]


def _is_flow_chart(page: Page, words: list[Word], frames: Sequence[Frame]) -> bool:
    """Yes and No stand about by themselves, among lines."""
    free = _without(words, [word for frame in frames if frame.header for word in frame.all_words])
    answers = [text.lower() for text in _runs_in(free) if _ANSWER.fullmatch(text)]
    return len(answers) > 2 and len(set(answers)) > 1 and len(page.down) + len(page.across) > 3


def whole_page(number: int) -> Passage:
    """It stands for a page that is not read, so that a preview shows that."""
    return Passage("", spot=Spot(number), is_refused=True)
