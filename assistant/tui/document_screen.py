"""A screen for a document: its facts above, and one section at a time below."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widgets import Footer, Static, Tab, Tabs

from assistant.reports.document import Document, Section
from assistant.tui.base_screen import COMMON_KEYS, BaseScreen
from assistant.tui.widgets.header import Header
from assistant.tui.widgets.sections import SectionTable
from assistant.tui.widgets.text import toned

SECTION_KEYS: list[BindingType] = [
    Binding(
        "right,l",
        "turn(1)",
        "Section",
        key_display="←→",
        priority=True,
        tooltip="Show the next section",
    ),
    Binding("left,h", "turn(-1)", show=False, priority=True),
]


class DocumentScreen(BaseScreen):
    AUTO_FOCUS = "#table"
    BINDINGS: ClassVar[list[BindingType]] = [*SECTION_KEYS, *COMMON_KEYS]

    def __init__(self, document: Document, subtitle: str = "") -> None:
        super().__init__()
        self.document, self.place, self._subtitle = document, 0, subtitle

    @property
    def sections(self) -> list[Section]:
        return [s for s in self.document.sections if s.rows or s.empty or s.plot]

    def compose(self) -> ComposeResult:
        yield Header(self.document.title, self._subtitle)
        yield Static(id="document-facts")
        tabs = Tabs(*(Tab(toned(s.title), id=f"section-{i}") for i, s in enumerate(self.sections)))
        tabs.can_focus = False
        yield tabs
        yield Static(id="plot")
        yield SectionTable(id="table", header=True)
        yield Static(id="notes")
        yield Footer(show_command_palette=False)

    def on_mount(self) -> None:
        self.present()

    def present(self) -> None:
        document, section = self.document, self.sections[self.place]
        width = max((len(name) for name, _ in document.facts), default=0) + 2
        facts = [toned(name.ljust(width), "quiet") + toned(value) for name, value in document.facts]
        warnings = [toned(warning, "warning") for warning in document.warnings]
        self.query_one("#document-facts", Static).update(Content("\n").join([*facts, *warnings]))
        self.query_one(SectionTable).present(section)
        for name, lines, tone in (
            ("#plot", section.plot, "accent"),
            ("#notes", section.notes, "quiet"),
        ):
            self.query_one(name, Static).update(toned("\n".join(lines), tone))
            self.query_one(name).display = bool(lines)
        self.refresh_bindings()

    def on_tabs_tab_activated(self, event: Tabs.TabActivated) -> None:
        self.place = int((event.tab.id or "").removeprefix("section-"))
        self.present()

    def action_turn(self, step: int) -> None:
        self.place = (self.place + step) % len(self.sections)
        self.query_one(Tabs).active = f"section-{self.place}"
