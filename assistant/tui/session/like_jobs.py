"""The lists of past jobs in a session: those behind the advice, and what fixed them."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, ClassVar

from textual.binding import Binding, BindingType
from textual.widget import Widget

from assistant.diagnosis.next_step import NextStep
from assistant.insights.past_jobs.in_session import jobs_behind
from assistant.logbook.like_jobs import DoneJob
from assistant.session.session import Session
from assistant.support.errors import CancelledError
from assistant.support.language import marked, tr
from assistant.support.text import aside, folded
from assistant.tui.dialogs.busy import run_job
from assistant.tui.dialogs.dialog import Result
from assistant.tui.dialogs.picker import Finder
from assistant.tui.flow import ask
from assistant.tui.review.replay import open_replay
from assistant.tui.shell import Shell
from assistant.tui.widgets.text import Cell, Prose
from assistant.views import like_jobs
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import jobs

if TYPE_CHECKING:
    from assistant.insights.past_jobs.fixes import Fix

# By what a line opens.
KEYS = {"like-jobs": "H", "fixes": "B"}


def with_keys(lines: Iterable[Paragraph]) -> list[Paragraph]:
    """A line that opens a list says by which key."""

    def keyed(line: Paragraph) -> Paragraph:
        key = KEYS.get(line.opens.name, "") if line.opens else ""
        if line.heading:
            return replace(line, heading=aside(line.heading, key))
        return replace(line, text=aside(line.text, key and tr("{key} lists them", key=key)))

    return list(map(keyed, lines))


class PastList(Finder[int, Result]):
    """Rows by their places, with more about the one in hand below them."""

    PLACEHOLDER = marked("Type to filter")

    def __init__(self, title: str, texts: Iterable[str], lines: Sequence[Paragraph] = ()) -> None:
        super().__init__(title, lines)
        self._texts = [folded(text) for text in texts]

    def about(self, item: int) -> list[Paragraph]:
        raise NotImplementedError

    def body(self) -> Iterable[Widget]:
        yield from super().body()
        yield Prose(id="about-it")

    def matching(self, typed: str) -> list[int]:
        words = folded(typed).split()
        return [n for n, text in enumerate(self._texts) if all(word in text for word in words)]

    def changed(self) -> None:
        item = self.in_hand
        self.query_one("#about-it", Prose).show([] if item is None else self.about(item))


class JobList(PastList[str]):
    """It answers with a session."""

    HINT = marked("↑↓ · Enter open the job · Esc back")

    def __init__(
        self, title: str, jobs: Sequence[DoneJob], lines: Sequence[Paragraph] = ()
    ) -> None:
        self._jobs, self._words = jobs, list(map(like_jobs.job_words, jobs))
        super().__init__(title, map(" ".join, self._words), lines)

    def cells(self, item: int) -> list[Cell]:
        when, outcome = self._words[item]
        return [Cell(when), Cell(outcome, 28, "accent")]

    def about(self, item: int) -> list[Paragraph]:
        return like_jobs.job_lines(self._jobs[item])

    def choose(self, item: int) -> None:
        self.answer(self._jobs[item].session)


class FixList(PastList[tuple["Fix", bool]]):
    """It answers with a fix, and whether that is the one that was found."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("tab", "jobs", priority=True)]
    HINT = marked("↑↓ · Enter I found this · Tab its jobs · Esc back")

    def __init__(self, fixes: Sequence["Fix"]) -> None:
        self._fixes = fixes
        super().__init__(tr("What fixed it before"), map(like_jobs.fix_title, fixes))

    def cells(self, item: int) -> list[Cell]:
        fix = self._fixes[item]
        return [Cell(like_jobs.fix_title(fix)), Cell(jobs(len(fix.jobs)), -9, "quiet")]

    def about(self, item: int) -> list[Paragraph]:
        fix = self._fixes[item]
        return [Paragraph("", like_jobs.fix_count(fix), "quiet"), *like_jobs.fix_lines(fix)]

    def choose(self, item: int) -> None:
        self.answer((self._fixes[item], True))

    def action_jobs(self) -> None:
        if (item := self.in_hand) is not None:
            self.answer((self._fixes[item], False))


async def show_grounds(shell: Shell, session: Session, step: NextStep | None) -> None:
    found = await run_job(
        tr("Reading the logbook"), lambda: jobs_behind(shell.logbook, session, step)
    )
    headings = [Paragraph("", like_jobs.ground_heading(ground, len(own))) for ground, own in found]
    listed = list({job.session: job for _, own in found for job in own}.values())
    name = await ask(JobList(tr("Like jobs"), listed, headings))
    await open_replay(shell, name, only_to_read=True)


async def chosen_cause(shell: Shell, fixes: Sequence["Fix"]) -> str:
    """Unless one is chosen, the flow is cancelled."""
    while True:
        fix, is_found = await ask(FixList(fixes))
        if is_found:
            return fix.as_a_cause
        with suppress(CancelledError):  # Esc leads back to the fixes.
            name = await ask(JobList(like_jobs.fix_title(fix), fix.jobs))
            await open_replay(shell, name, only_to_read=True)
            break
    raise CancelledError
