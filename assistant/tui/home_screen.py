"""The home screen: open sessions first, then the trees, then the past."""

from collections.abc import Callable
from functools import partial
from typing import ClassVar

from textual import events, on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widgets import Footer, Static

from assistant.errors import NextcheckError
from assistant.folders import data_folder
from assistant.logbook import actions, history, timing
from assistant.logbook.entries import Part, Stamp, login_name
from assistant.logbook.history import Filter, Summary
from assistant.logbook.session import Session
from assistant.logbook.timing import Timing
from assistant.model.text import localised, one_line
from assistant.model.tree import Tree
from assistant.search.catalogue import Card
from assistant.search.index import Hit
from assistant.tui.analysis_screen import open_analysis
from assistant.tui.base_screen import COMMON_KEYS, BaseScreen
from assistant.tui.dialogs.form import Field, Form, Values
from assistant.tui.dialogs.picker import check_picker
from assistant.tui.dialogs.reading import show_reading
from assistant.tui.dialogs.search import Search
from assistant.tui.dialogs.session_forms import RepairForm
from assistant.tui.dialogs.start import StartForm
from assistant.tui.history_screen import HistoryScreen, open_overview
from assistant.tui.learn_screen import open_learning
from assistant.tui.replay_screen import open_replay
from assistant.tui.shelf import Shelf
from assistant.tui.typing_starts import TypingStarts
from assistant.tui.widgets.header import Header
from assistant.tui.widgets.rows import Rows
from assistant.tui.widgets.summaries import summary_row
from assistant.tui.widgets.text import Cell, columns, toned
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import counted, sentence

_RECENT = 100


class HomeScreen(BaseScreen):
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
            tooltip="Open a file: a chart, an FMEA or a fault tree",
        ),
        Binding("slash", "find", show=False, tooltip="Search for a complaint, a code or a tree"),
        Binding("i", "reading", show=False, tooltip="Show how the chosen file was read"),
        Binding("c", "columns", show=False, tooltip="Say what the chosen table's columns mean"),
        COMMON_KEYS[1],
        Binding("q", "app.quit", "Quit", tooltip="Quit"),
    ]
    GLOSSARY: ClassVar[list[Paragraph]] = [
        Paragraph("Enter", "Start a session on the chosen tree, or resume the chosen session."),
        Paragraph("Typing", "Type a complaint or a fault code, to search every tree for it."),
        Paragraph(
            "Your own trees",
            f"Press o to open a file. Those in {data_folder() / 'trees'} are always listed, and so "
            "are those in a folder that NEXTCHECK_TREES names.",
        ),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._shelf = Shelf(self, self._show_trees)
        self._typing = TypingStarts(self.nextcheck.type_ahead, [key.key for key in self.commands()])
        self._shown = False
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
        first, self._shown = not self._shown, True
        self._show_sessions(refocus=first)
        if first:
            await self._shelf.fill()

    async def on_key(self, event: events.Key) -> None:
        if typed := await self._typing.text_begun_by(event):
            event.stop()
            self.action_find(typed)

    def on_paste(self, event: events.Paste) -> None:
        self.action_find(one_line(event.text[:300]))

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

    def _show_trees(self, chosen: Card | None) -> None:
        cards, rows = self._shelf.cards, self.query_one("#trees", Rows)
        cursor = cards.index(chosen) if chosen else 0
        rows.show(
            len(cards), lambda i, width: columns(width, *_tree_cells(cards[i])), cursor=cursor
        )
        rows.border_subtitle = toned("Type a complaint or a fault code to search", "accent")
        if chosen:
            self.set_focus(rows)
        self._describe()

    @on(Rows.Moved, "#trees")
    def _describe(self) -> None:
        if card := self._card:
            whence = f"{sentence(card.note)} {card.path}"
            about = card.problem or localised(card.description) or whence
            room = (self.size.width - 12) * (3 if self.has_class("tall") else 2)
            text = toned(one_line(about), "quiet").truncate(max(room, 1), ellipsis=True)
            self.query_one("#about", Static).update(text)

    @property
    def _card(self) -> Card | None:
        cards = self._shelf.cards
        return cards[self.query_one("#trees", Rows).cursor] if cards else None

    def _chosen_card(self) -> Card | None:
        if not self.query_one("#trees").has_focus:
            self.set_focus(self.query_one("#trees"))
            self.tell("Choose the tree here first, then press the key again.")
            return None
        return self._card

    async def _with_chosen_tree(self, then: Callable[[Tree], object]) -> None:
        if card := self._chosen_card():
            await self._shelf.with_tree(card, then)

    def on_rows_overran(self, event: Rows.Overran) -> None:
        lists = [rows for rows in self.query(Rows) if rows.display and rows.count]
        if event.rows in lists and 0 <= (place := lists.index(event.rows) + event.index) < len(
            lists
        ):
            lists[place].focus()

    @on(Rows.Chosen, "#trees")
    async def _tree_chosen(self) -> None:
        await self._with_chosen_tree(self._start)

    def _start(self, tree: Tree, symptom: str | None = None) -> None:
        app = self.nextcheck
        faulty = [symptom] if symptom else []

        async def begin(values: Values) -> None:
            app.technician = values["technician"].strip() or app.technician
            stamp, asset, job = Stamp(app.technician), values["asset"], values["work_order"]
            await app.open_session(
                lambda: actions.start(tree, stamp, asset=asset, work_order=job, faulty=faulty),
                new=True,
            )

        self.ask(StartForm(tree, app.logbook, app.technician or login_name(), symptom), begin)

    @on(Rows.Chosen, "#open")
    def _resume(self, event: Rows.Chosen) -> None:
        app, summary = self.nextcheck, self._sessions["open"][event.index]

        async def take_over(values: Values) -> None:
            app.technician = values["technician"].strip() or app.technician
            await app.open_session(lambda: app.logbook.session(summary["session"]))

        fields = [Field("technician", "Technician", app.technician or summary["technician"])]
        lines = [Paragraph("Last worked on by", one_line(summary["technician"]))]
        self.ask(Form(f"Resume: {summary.tree.title}", fields, dict, lines), take_over)

    @on(Rows.Chosen, "#past")
    async def _look_back(self, event: Rows.Chosen) -> None:
        await open_replay(self, self._sessions["past"][event.index]["session"])

    def action_history(self) -> None:
        self.app.push_screen(HistoryScreen())

    async def action_overview(self) -> None:
        await open_overview(self, Filter())

    async def action_analyse(self) -> None:
        await self._with_chosen_tree(partial(open_analysis, self))

    async def action_learn(self) -> None:
        if card := self._chosen_card():
            await self._shelf.with_tree(card, partial(open_learning, self, card.path))

    def action_open_file(self) -> None:
        """A listed file that could not be read may only need its top or its mission time."""
        card = self._card
        self._shelf.open_file(card.path if card and card.problem else None)

    async def action_reading(self) -> None:
        await self._with_chosen_tree(partial(show_reading, self))

    async def action_columns(self) -> None:
        if card := self._chosen_card():
            await self._shelf.ask_about_columns(card)

    def action_find(self, typed: str = "") -> None:
        async def found(hit: Hit) -> None:
            def start(tree: Tree) -> None:
                # The file may have changed since it was listed.
                self._start(tree, hit.symptom if hit.symptom in tree.checks else None)

            self._show_trees(hit.card)
            await self._shelf.with_tree(hit.card, start)

        self.ask(Search(self._shelf.cards, self._shelf.index, typed), found)

    async def action_log_repair(self) -> None:
        def pick(tree: Tree) -> None:
            picker = check_picker(f"What was repaired? {tree.title}", tree, tree.basic_events)
            self.ask(picker, lambda event: self._log_repair(tree, event))

        await self._with_chosen_tree(pick)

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


def _tree_cells(card: Card) -> list[Cell]:
    name = Cell(one_line(card.name), 17, "quiet")
    if card.needs_columns:
        return [Cell("Unknown headings: Enter asks about them", 0, "warning"), name, Cell("", 13)]
    if card.problem:
        return [Cell("Cannot be read: Enter shows why", 0, "bad"), name, Cell("", 13)]
    return [Cell(card.title), name, Cell(counted(card.events, "event"), -13, "quiet")]
