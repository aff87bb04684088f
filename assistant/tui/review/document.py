"""A screen for a document: its facts above, and one section at a time below."""

from typing import ClassVar

from rich.cells import cell_len
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.content import Content
from textual.widgets import Static, Tab, Tabs

from assistant.reports.document import Document, Section
from assistant.support.language import marked, tr
from assistant.tui.base_screen import COMMON_KEYS, BaseScreen, bound, flow
from assistant.tui.dialogs.dialog import Notice
from assistant.tui.widgets.bars import Header, KeyBar
from assistant.tui.widgets.rows import Rows
from assistant.tui.widgets.sections import SectionTable
from assistant.tui.widgets.text import Prose, toned
from assistant.views.handover import for_a_terminal
from assistant.views.paragraph import Paragraph

SECTION_KEYS: list[BindingType] = [
    Binding(
        "right,l",
        "turn(1)",
        marked("Section"),
        key_display="←→",
        priority=True,
        tooltip=marked("Show the next section"),
    ),
    Binding("left,h", "turn(-1)", show=False, priority=True),
]


class DocumentScreen(BaseScreen):
    AUTO_FOCUS = "#table"
    BINDINGS: ClassVar[list[BindingType]] = [
        *SECTION_KEYS,
        bound("n", "read_first", marked("Read all that earlier jobs have left")),
        *COMMON_KEYS,
    ]

    def __init__(self, document: Document, subtitle: str = "", section: str = "") -> None:
        """`section` is the title of the one to show first, if it has that."""
        super().__init__()
        self.document, self._subtitle = document, subtitle
        self.place = next((i for i, s in enumerate(self.sections) if s.title == section), 0)

    @property
    def sections(self) -> list[Section]:
        return [s for s in self.document.sections if s.rows or s.empty or s.plot]

    def compose(self) -> ComposeResult:
        yield Header(self.document.title, self._subtitle)
        if lines := for_a_terminal(self.document.read_first):
            box = VerticalScroll(
                Prose(lines, id="read-first-lines"), id="read-first", can_focus=False
            )
            box.border_title = toned(tr("Read first (n shows it all)"))
            yield box
        yield Prose(id="document-facts")
        each_tab = (Tab(toned(s.title), id=f"section-{i}") for i, s in enumerate(self.sections))
        tabs = Tabs(*each_tab, active=f"section-{self.place}")
        tabs.can_focus = False
        yield tabs
        yield Static(id="plot")
        yield SectionTable(id="table", header=True)
        yield Prose(id="notes", hanging=0)
        yield KeyBar()

    def on_mount(self) -> None:
        self.present()

    def present(self) -> None:
        document, section = self.document, self.sections[self.place]
        width = max((cell_len(name) for name, _ in document.facts), default=0) + 2
        facts = [
            toned(name, "quiet").pad_right(width - cell_len(name)) + toned(value)
            for name, value in document.facts
        ]
        warnings = [toned(warning, "warning") for warning in document.warnings]
        self.query_one("#document-facts", Prose).show_content(Content("\n").join(facts + warnings))
        self.query_one(SectionTable).present(section)
        self.query_one("#plot", Static).update(toned("\n".join(section.plot), "accent"))
        self.query_one("#plot").display = bool(section.plot)
        notes = [Paragraph("", note, "quiet") for note in section.notes]
        if section.links:
            notes.append(Paragraph("", tr("Enter opens what is behind a row."), "quiet"))
        self.query_one("#notes", Prose).show(notes)
        self.refresh_bindings()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "read_first" or bool(self.document.read_first)

    def action_read_first(self) -> None:
        self.app.push_screen(Notice(self.document.title, for_a_terminal(self.document.read_first)))

    def on_tabs_tab_activated(self, event: Tabs.TabActivated) -> None:
        self.place = int((event.tab.id or "").removeprefix("section-"))
        self.present()

    @flow
    async def on_rows_chosen(self, event: Rows.Chosen) -> None:
        if links := self.sections[self.place].links:
            await self.shell.open_sessions(links[event.index])

    def action_turn(self, step: int) -> None:
        self.place = (self.place + step) % len(self.sections)
        self.query_one(Tabs).active = f"section-{self.place}"
