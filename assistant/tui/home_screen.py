"""The home screen: open sessions first, then the trees, then the past."""

from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widgets import Footer, Static

from assistant.analysis.analysis import analyse
from assistant.errors import NextcheckError
from assistant.formats.library import Listing
from assistant.logbook import actions, history, timing
from assistant.logbook.entries import Part, Stamp, login_name
from assistant.logbook.history import Filter, Summary
from assistant.logbook.learning import learn
from assistant.logbook.session import Session
from assistant.logbook.timing import Timing
from assistant.model.text import localised, one_line, translations
from assistant.model.tree import Tree
from assistant.reports.briefing import Line
from assistant.reports.phrases import counted
from assistant.tui.analysis_screen import AnalysisScreen
from assistant.tui.dialogs.busy import run_job, show_error
from assistant.tui.dialogs.dialog import Notice
from assistant.tui.dialogs.form import Field, Form, Values
from assistant.tui.dialogs.opening import open_form
from assistant.tui.dialogs.picker import Picker, check_picker
from assistant.tui.dialogs.session_forms import RepairForm
from assistant.tui.dialogs.start import StartForm
from assistant.tui.history_screen import HistoryScreen, open_overview
from assistant.tui.learn_screen import LearnScreen
from assistant.tui.page import COMMON_KEYS, Page
from assistant.tui.replay_screen import open_replay
from assistant.tui.widgets.header import Header
from assistant.tui.widgets.rows import Rows
from assistant.tui.widgets.summaries import summary_row
from assistant.tui.widgets.text import Cell, columns, toned

_RECENT = 100


class HomeScreen(Page):
    AUTO_FOCUS = ""
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("h", "history", "History", tooltip="Browse, search and replay past sessions"),
        Binding("s", "overview", "Stats", tooltip="Show the overview of all sessions"),
        Binding(
            "a",
            "analyse",
            "Analyse",
            tooltip="Analyse the chosen tree, and compare strategies on it",
        ),
        Binding("l", "learn", "Learn", tooltip="Compare the chosen tree's values with the field's"),
        Binding(
            "r",
            "log_repair",
            "Repair",
            tooltip="Log a repair made without guided checks, on the chosen tree",
        ),
        Binding(
            "o",
            "open_file",
            "Open",
            tooltip="Open a tree file: TOML, XLSX, CSV, Open-PSA or Galileo",
        ),
        Binding("slash", "find", "Find tree", show=False, tooltip="Find a tree by its name"),
        COMMON_KEYS[1],
        Binding("q", "app.quit", "Quit", tooltip="Quit"),
    ]
    GLOSSARY: ClassVar[list[Line]] = [
        Line("Enter", "Start a session on the chosen tree, or resume the chosen session."),
        Line(
            "Your own trees",
            "Press o to open a file. To have a folder of them listed, start nextcheck with "
            "--trees FOLDER, or set NEXTCHECK_TREES.",
        ),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._listings: list[Listing] | None = None
        self._sessions: dict[str, list[Summary]] = {}

    def compose(self) -> ComposeResult:
        yield Header("nextcheck", "What do I check next?")
        yield Rows("Open sessions", id="open")
        yield Rows("Start a session: what has failed?", id="trees")
        yield Static(id="about")
        yield Rows("Past sessions", id="past")
        yield Footer(show_command_palette=False)

    async def on_screen_resume(self) -> None:
        if self.app.screen is not self:
            return
        first = self._listings is None
        self._show_sessions(refocus=first)
        if first:
            self._listings = []
            await run_job(
                self.app,
                "Reading the trees",
                lambda: list(self.nextcheck.library.listings()),
                self._show_trees,
            )

    def _show_sessions(self, *, refocus: bool) -> None:
        logbook, had = self.nextcheck.logbook, len(self._sessions.get("open", ()))
        try:
            waiting = [
                history.sessions(logbook, Filter(outcome=state), _RECENT)
                for state in ("open", "deferred")
            ]
            recent = history.sessions(logbook, Filter(), _RECENT)
        except NextcheckError as error:
            self.query_one("#past", Rows).show(0, lambda index, width: Content(), str(error))
            return
        self._sessions = {
            "open": [*waiting[0], *waiting[1]],
            "past": [summary for summary in recent if summary["outcome"] not in (None, "deferred")],
        }
        self._fill("open", "")
        self._fill("past", "None yet. Choose a failure above and press Enter.")
        self.query_one("#open", Rows).titled(
            "Open sessions", f"{len(waiting[0])} open, {len(waiting[1])} deferred"
        )
        self.query_one("#open").display = bool(self._sessions["open"])
        if refocus or had != len(self._sessions["open"]):
            self.query_one("#open" if waiting[0] else "#trees").focus()

    def _fill(self, name: str, empty: str) -> None:
        found = self._sessions[name]
        self.query_one(f"#{name}", Rows).show(
            len(found), lambda i, width: summary_row(found[i], width), empty
        )

    def _show_trees(self, listings: list[Listing], cursor: int = 0) -> None:
        self._listings = listings
        rows = self.query_one("#trees", Rows)
        rows.show(
            len(listings), lambda i, width: columns(width, *_tree_cells(listings[i])), cursor=cursor
        )
        self._describe()

    @on(Rows.Moved, "#trees")
    def _describe(self) -> None:
        if listing := self._listing:
            tree = listing.tree
            about = localised(tree.description) or str(listing.path) if tree else str(listing.error)
            room = (self.size.width - 12) * (3 if self.has_class("tall") else 2)
            text = toned(one_line(about), "quiet").truncate(max(room, 1), ellipsis=True)
            self.query_one("#about", Static).update(text)

    @property
    def _listing(self) -> Listing | None:
        return self._listings[self.query_one("#trees", Rows).cursor] if self._listings else None

    def _chosen_tree(self) -> Tree | None:
        listing = self._listing
        if not self.query_one("#trees").has_focus:
            self.set_focus(self.query_one("#trees"))
            self.tell("Choose the tree here first, then press the key again.")
            return None
        if listing and listing.error:
            show_error(
                self.app,
                listing.error,
                "This tree cannot be read (o opens it with a top or a mission time)",
            )
        return listing.tree if listing else None

    def on_rows_overran(self, event: Rows.Overran) -> None:
        lists = [rows for rows in self.query(Rows) if rows.display and rows.count]
        if event.rows in lists and 0 <= (place := lists.index(event.rows) + event.index) < len(
            lists
        ):
            lists[place].focus()

    @on(Rows.Chosen, "#trees")
    def _start(self) -> None:
        app, tree = self.nextcheck, self._chosen_tree()
        if tree is None:
            return

        async def begin(values: Values) -> None:
            app.technician = values["technician"].strip() or app.technician
            stamp = Stamp(app.technician)
            await app.open_session(
                lambda: actions.start(
                    tree, stamp, asset=values["asset"], work_order=values["work_order"]
                ),
                new=True,
            )

        self.ask(StartForm(tree, app.logbook, app.technician or login_name()), begin)

    @on(Rows.Chosen, "#open")
    def _resume(self, event: Rows.Chosen) -> None:
        app, summary = self.nextcheck, self._sessions["open"][event.index]

        async def take_over(values: Values) -> None:
            app.technician = values["technician"].strip() or app.technician
            await app.open_session(lambda: app.logbook.session(summary["session"]))

        fields = [Field("technician", "Technician", app.technician or summary["technician"])]
        lines = [Line("Last worked on by", one_line(summary["technician"]))]
        self.ask(Form(f"Resume: {summary.tree.title}", fields, dict, lines), take_over)

    @on(Rows.Chosen, "#past")
    async def _look_back(self, event: Rows.Chosen) -> None:
        await open_replay(self, self._sessions["past"][event.index]["session"])

    def action_history(self) -> None:
        self.app.push_screen(HistoryScreen())

    async def action_overview(self) -> None:
        await open_overview(self, Filter())

    async def action_analyse(self) -> None:
        if tree := self._chosen_tree():
            await run_job(
                self.app,
                "Analysing",
                lambda: analyse(tree),
                lambda done: self.app.push_screen(AnalysisScreen(done)),
            )

    async def action_learn(self) -> None:
        if (tree := self._chosen_tree()) and (listing := self._listing):
            await run_job(
                self.app,
                "Learning from the logbook",
                lambda: learn(self.nextcheck.logbook, tree),
                lambda learned: self.app.push_screen(LearnScreen(learned, listing.path)),
            )

    def action_open_file(self) -> None:
        """A listed file that could not be read may only need its top or its mission time."""
        listing = self._listing

        def opened(new: Listing) -> None:
            self._show_trees([new, *(old for old in self._listings or () if old.path != new.path)])
            self.set_focus(self.query_one("#trees"))
            if new.tree and new.tree.warnings:
                lines = [Line("", str(warning), "warning") for warning in new.tree.warnings[:20]]
                self.app.push_screen(Notice("Opened, with warnings", lines))

        self.ask(
            open_form(self.nextcheck.library, listing.path if listing and listing.error else None),
            opened,
        )

    def action_find(self) -> None:
        by_name = {listing.name: listing for listing in self._listings or ()}

        def found(name: str) -> None:
            self._show_trees(list(by_name.values()), list(by_name).index(name))
            self.query_one("#trees").focus()

        labels = {
            name: " ".join([item.tree.title, *translations(item.tree.label)]) if item.tree else ""
            for name, item in by_name.items()
        }
        self.ask(Picker("Find a tree", labels, lambda name: _tree_cells(by_name[name])), found)

    def action_log_repair(self) -> None:
        if tree := self._chosen_tree():
            picker = check_picker(f"What was repaired? {tree.title}", tree, tree.basic_events)
            self.ask(picker, lambda event: self._log_repair(tree, event))

    def _log_repair(self, tree: Tree, event: str) -> None:
        app = self.nextcheck

        async def save(answer: tuple[Values, list[Part], Timing | None]) -> None:
            values, parts, spent = answer
            app.technician = values["technician"].strip() or app.technician

            def logged() -> Session:
                stamp, rest = (
                    Stamp(app.technician),
                    (values["action"], parts, values["work_order"], values["note"]),
                )
                session = actions.start(tree, stamp, asset=values["asset"])
                session = actions.repair(
                    session, stamp, event, spent or timing.assumed(None), *rest
                )
                return actions.verify_if_tested(session, stamp, values["result"])

            await app.open_session(logged, new=True)

        results = {"fixed": "Fixed", "still-failing": "Still failing", "untested": "Not tested yet"}
        extra = [Field("asset", "Asset"), Field("result", "Result", choices=results)]
        self.ask(RepairForm(tree, event, app.technician or login_name(), extra=extra), save)


def _tree_cells(listing: Listing) -> list[Cell]:
    tree, name = listing.tree, Cell(one_line(listing.name), 17, "quiet")
    if tree is None:
        return [Cell("Cannot be read: Enter shows why", 0, "bad"), name, Cell("", 13)]
    return [Cell(tree.title), name, Cell(counted(len(tree.basic_events), "event"), -13, "quiet")]
