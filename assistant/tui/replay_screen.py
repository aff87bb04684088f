"""Stepping through a past session, on the tree as it was then."""

from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widgets import Footer

from assistant.logbook.replay import moment_of
from assistant.logbook.session import Session
from assistant.model.duration import format_duration
from assistant.model.text import one_line
from assistant.tui.base_screen import COMMON_KEYS, BaseScreen
from assistant.tui.dialogs.busy import run_job
from assistant.tui.dialogs.saving import ask_and_write
from assistant.tui.widgets.header import Header
from assistant.tui.widgets.panels import Card, CutSets, Ranking, TreePanel, diagnosis_panels
from assistant.tui.widgets.rows import Rows
from assistant.tui.widgets.text import RESULT_TONES, Cell, columns
from assistant.views import timeline
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import dotted, word


async def open_replay(page: BaseScreen, name: str) -> None:
    def read() -> Session:
        session = page.nextcheck.logbook.session(name)
        _ = session.diagnosis.knowledge.live, session.steps
        return session

    await run_job(
        page.app, "Opening the session", read, lambda s: page.app.push_screen(ReplayScreen(s))
    )


def write_report(page: BaseScreen, session: Session) -> None:
    from assistant.reports.rendering import write_page
    from assistant.reports.session_report import session_report

    name, advice = f"report-{session.short_id}.html", "End the name in .html or .md."
    ask_and_write(
        page,
        "Write the report",
        name,
        advice,
        lambda path: write_page(session_report(session), path),
    )


class ReplayScreen(BaseScreen):
    AUTO_FOCUS = "#done"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(
            "right,l",
            "turn(1)",
            "Step",
            key_display="←→",
            priority=True,
            tooltip="Go to the next entry",
        ),
        Binding("left,h", "turn(-1)", show=False, priority=True),
        Binding("t", "tree", "Tree", tooltip="Show the fault tree at this moment"),
        Binding("w", "report", "Report", tooltip="Write the session's report"),
        Binding(
            "e",
            "work",
            "Edit or reopen",
            tooltip="Open the session, to correct it or go on with it",
        ),
        *COMMON_KEYS,
    ]
    GLOSSARY: ClassVar[list[Paragraph]] = [
        Paragraph(
            "",
            "The ranking, the cut sets and the tree are as they stood just before the chosen "
            "entry.",
        )
    ]

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session

    def compose(self) -> ComposeResult:
        session = self._session
        title = dotted("Replay", session.tree.title, one_line(session.asset))
        yield Header(
            title,
            f"{word(session.outcome or session.status)}{' ⚑' * session.flagged} · "
            f"{format_duration(session.hours())}",
        )
        yield from diagnosis_panels(Rows("Entries", id="done"))
        yield Footer(show_command_palette=False)

    def on_mount(self) -> None:
        session = self._session
        conflicts = {step.entry.id for step in session.steps if step.conflict}

        def draw(index: int, width: int) -> Content:
            entry = session.work[index]
            tone = (
                "quiet"
                if entry.id in session.withdrawals
                else RESULT_TONES.get(entry.details.result, "plain")
            )
            taken = timeline.time_taken(entry.details) if entry.details.time_source else ""
            taken = "conflict" if entry.id in conflicts else taken
            cells = (
                Cell(f"{entry.at:%H:%M}", 5, "quiet"),
                Cell(timeline.entry_text(session, entry), 0, tone),
            )
            return columns(width, *cells, Cell(taken, -11, "quiet"))

        self.query_one("#done", Rows).show(len(session.work), draw, cursor=1)
        self._show()

    @on(Rows.Moved, "#done")
    def _show(self) -> None:
        then = moment_of(self._session, self._session.work[self.query_one("#done", Rows).cursor])
        self.query_one(Card).show(timeline.moment_briefing(self._session, then))
        self.query_one(Ranking).present(then.diagnosis, then.advice)
        self.query_one(CutSets).present(then.diagnosis)
        self.query_one(TreePanel).present(then.diagnosis, then.entry.details.check)

    def action_turn(self, step: int) -> None:
        self.query_one("#done", Rows).action_move(step)

    def action_tree(self) -> None:
        self.toggle_class("tree-open")
        self.query_one("#tree" if self.has_class("tree-open") else "#done").focus()

    def action_report(self) -> None:
        write_report(self, self._session)

    async def action_work(self) -> None:
        app, name = self.nextcheck, self._session.id
        app.pop_screen()
        await app.open_session(lambda: app.logbook.session(name))
