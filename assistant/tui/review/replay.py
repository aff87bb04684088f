"""Stepping through a past session, on the tree as it was then."""

from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.content import Content

from assistant.model.duration import format_duration
from assistant.session.session import Session
from assistant.support.language import marked, tr
from assistant.support.text import one_line
from assistant.tui.base_screen import COMMON_KEYS, BaseScreen, bound, flow
from assistant.tui.dialogs.busy import run_job
from assistant.tui.dialogs.dialog import Notice
from assistant.tui.dialogs.saving import ask_and_write
from assistant.tui.shell import Shell
from assistant.tui.taking_over import take_up
from assistant.tui.widgets.bars import Header, KeyBar
from assistant.tui.widgets.card import Card
from assistant.tui.widgets.panels import CutSets, Notes, Ranking, TreePanel, diagnosis_panels
from assistant.tui.widgets.rows import Rows
from assistant.tui.widgets.text import Cell, columns
from assistant.views.advice.briefing import briefing
from assistant.views.handover import notes_in_full
from assistant.views.jobs import job_title
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import dotted, word, zone
from assistant.views.replay import moment_of
from assistant.views.steps import step_state, step_tone
from assistant.views.timeline import TimelineItem, timeline


async def open_replay(shell: Shell, name: str, *, only_to_read: bool = False) -> None:
    """With `only_to_read`, the job in hand stays under it."""

    def read() -> Session:
        session = shell.logbook.session(name)
        _ = session.diagnosis.level
        return session

    session = await run_job(tr("Opening the session"), read)
    if not (session.facts.afterwards and session.ending):
        shell.push_screen(ReplayScreen(session))
    elif only_to_read:  # There was no advice to look at again.
        card = briefing(session, session.diagnosis, None)
        title = dotted(one_line(session.asset), card.headline)
        shell.push_screen(Notice(title, [*card.lines, *notes_in_full(session)]))
    else:
        await shell.open_stored_session(session.id)


async def write_report(shell: Shell, session: Session) -> None:
    from assistant.reports.rendering import write_page
    from assistant.reports.session_report import session_report

    name, advice = f"report-{session.short_id}.html", tr("End the name in .html or .md.")
    await ask_and_write(
        shell,
        tr("Write the report"),
        name,
        advice,
        lambda to: write_page(session_report(session), to),
    )


class ReplayScreen(BaseScreen):
    AUTO_FOCUS = "#done"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(
            "right,l",
            "turn(1)",
            marked("Step"),
            key_display="←→",
            priority=True,
            tooltip=marked("Go to the next entry"),
        ),
        Binding("left,h", "turn(-1)", show=False, priority=True),
        bound("t", "tree", marked("Show the fault tree at this moment"), marked("Tree")),
        bound("w", "report", marked("Write the session's report"), marked("Report")),
        bound(
            "e",
            "work",
            marked("Open the session, to correct it or go on with it"),
            marked("Edit or resume"),
        ),
        bound(
            "A", "asset", marked("Show this asset's sessions, faults and parts"), marked("Asset")
        ),
        *COMMON_KEYS,
    ]
    GLOSSARY: ClassVar[list[Paragraph]] = [
        Paragraph(
            "",
            marked(
                "The ranking, the cut sets and the tree are as they stood just before the chosen "
                "entry."
            ),
        )
    ]

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._items = session, timeline(session)

    def compose(self) -> ComposeResult:
        session = self._session
        state = word(session.outcome or session.status)
        yield Header(
            dotted(one_line(session.asset), tr("Replay"), job_title(session)),
            dotted(
                tr("Simulated") if session.started.simulated and not self.shell.simulated else "",
                tr("Needs upgrade") if session.needs_newer_version else "",
                f"{state} ⚑" if session.flagged else state,
                format_duration(session.hours),
            ),
        )
        yield from diagnosis_panels(
            Rows(tr("Entries, in {zone}", zone=zone(session.start.at)), id="done")
        )
        yield KeyBar()

    def on_mount(self) -> None:
        items = self._items
        rows = self.query_one("#done", Rows)
        rows.show(len(items), lambda index, width: _row(items[index], width), cursor=1)
        self.query_one(Notes).present(notes_in_full(self._session))
        self._show()

    @on(Rows.Moved, "#done")
    def _show(self) -> None:
        item = self._items[self.query_one("#done", Rows).cursor]
        then = moment_of(self._session, item)
        self.query_one(Card).show(then.briefing)
        self.query_one(Ranking).present(then.diagnosis, then.advice)
        self.query_one(CutSets).present(then.diagnosis)
        self.query_one(TreePanel).present(then.diagnosis, item.step.target if item.step else None)

    def action_turn(self, step: int) -> None:
        self.query_one("#done", Rows).action_move(step)

    def action_tree(self) -> None:
        self.toggle_class("tree-open")
        self.query_one("#tree" if self.has_class("tree-open") else "#done").focus()

    @flow
    async def action_report(self) -> None:
        await write_report(self.shell, self._session)

    @flow
    async def action_work(self) -> None:
        shell = self.shell
        shell.pop_screen()
        await take_up(shell, self._session.id)

    @flow
    async def action_asset(self) -> None:
        await self.shell.open_asset(self._session.asset)


def _row(item: TimelineItem, width: int) -> Content:
    tone = step_tone(item.step) if item.step else "plain"
    tail = step_state(item.step) if item.step and item.step.conflict else item.counted
    if item.withdrawn:
        tone, tail = "quiet", tr("withdrawn")
    cells = Cell(f"{item.at:%H:%M}", 5, "quiet"), Cell(item.text, 0, tone), Cell(tail, -11, "quiet")
    return columns(width, *cells)
