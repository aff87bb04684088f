"""The home screen: open sessions first, then the trees, then the past."""

from collections.abc import Sequence
from typing import ClassVar

from textual import events, on
from textual.app import ComposeResult
from textual.binding import BindingType

from assistant.assets.finding import Naming
from assistant.library.library import bundled_are_hidden, hide_bundled
from assistant.library.search import Hit
from assistant.library.summaries import TreeSummary
from assistant.logbook.history import Filter
from assistant.model.tree import Tree
from assistant.support.errors import CancelledError
from assistant.support.folders import data_folder
from assistant.support.language import marked, tr, tr_n
from assistant.support.text import localised, one_line
from assistant.tui.base_screen import HELP, BaseScreen, bound, flow
from assistant.tui.dialogs.busy import Background, Computation, run_job
from assistant.tui.dialogs.file_notes import show_file_notes
from assistant.tui.first_sight import go_over_file
from assistant.tui.flow import ask
from assistant.tui.home.assets import added_if_new, choose_asset, read_assets
from assistant.tui.home.sessions import HomeSessions
from assistant.tui.home.start import log_job, log_repair, start_on_asset, start_session
from assistant.tui.home.trees import HomeTrees, Search
from assistant.tui.review.analysis import open_analysis
from assistant.tui.review.history import HistoryScreen
from assistant.tui.review.learn import open_learning
from assistant.tui.review.overview import open_overview
from assistant.tui.review.replay import open_replay
from assistant.tui.taking_over import take_up
from assistant.tui.team import SyncNotice
from assistant.tui.typed_words import HomeTyping
from assistant.tui.widgets.bars import Header, KeyBar
from assistant.tui.widgets.rows import Rows
from assistant.tui.widgets.text import Cell, Prose, columns, toned
from assistant.views.library import team_origin
from assistant.views.notices import file_note
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import sentence, sentences
from assistant.views.sync import status_line
from assistant.workflow.background_sync import SYNC_EVERY_SECONDS


class HomeScreen(BaseScreen):
    AUTO_FOCUS = ""
    BINDINGS: ClassVar[list[BindingType]] = [
        bound("h", "history", marked("Browse, search and replay past sessions"), marked("History")),
        bound("s", "overview", marked("Show the overview of all sessions"), marked("Overview")),
        bound(
            "A", "asset", marked("Find, add or change an asset, and see its past"), marked("Asset")
        ),
        bound("J", "log_job", marked("Log a finished job in one form"), marked("Log a job")),
        bound("I", "imports", marked("Import assets or work orders"), marked("Import")),
        bound(
            "a",
            "analyse",
            marked("Analyse the chosen tree, and compare strategies on it"),
            marked("Analyse"),
        ),
        bound(
            "l",
            "learn",
            marked("Compare the chosen tree's values with the field's"),
            marked("Learn"),
        ),
        bound(
            "e",
            "edit",
            marked("Add or change the chosen tree's causes, and review suggestions"),
            marked("Edit"),
        ),
        bound(
            "r",
            "log_repair",
            marked("Log a repair made without guided checks, on the chosen tree"),
            marked("Repair"),
        ),
        bound(
            "o",
            "open_file",
            marked("Open a file: a chart, an FMEA or a fault tree"),
            marked("File"),
        ),
        bound("slash", "find", marked("Search for an asset, a complaint, a code or a tree")),
        bound("i", "file_notes", marked("Show how the chosen file was read")),
        bound("c", "columns", marked("Say what the chosen table's columns mean")),
        bound("B", "bundled", marked("Hide the bundled trees, or show them again")),
        bound("ctrl+r", "sync", marked("Sync with the team now, and show how it goes")),
        HELP,
        bound("q", "app.quit", marked("Quit"), marked("Quit")),
    ]

    def glossary(self) -> list[Paragraph]:
        own_trees = tr(
            "Press o to open a file. Those in {folder} are always listed, and so are those in a "
            "folder that NEXTCHECK_TREES names.",
            folder=data_folder() / "trees",
        )
        return [
            Paragraph(
                "Enter", tr("Start a session on the chosen tree, or resume the chosen session.")
            ),
            Paragraph(
                tr("Typing"),
                tr("Type an asset to start on it, or a complaint or a code to search the trees."),
            ),
            Paragraph(tr("Your own trees"), own_trees),
        ]

    def __init__(self) -> None:
        super().__init__()
        self._trees = HomeTrees(self.shell, self._show_trees)
        self._typing = HomeTyping(self.shell.type_ahead, [key.key for key in self.commands()])
        self._shown = False
        self._sessions = HomeSessions(self)
        self._listed: Sequence[TreeSummary] = ()
        self._syncs_shown = 0
        self._rereading = Background(self)

    def compose(self) -> ComposeResult:
        yield Header("nextcheck", tr("What do I check next?"))
        yield Rows(tr("Open sessions"), id="open")
        yield Rows(tr("Start a session: what has failed?"), id="trees")
        yield Prose(id="about", hanging=0)
        yield Rows(tr("Past sessions"), id="past")
        yield Prose(id="sync", hanging=0)
        yield KeyBar()

    def on_mount(self) -> None:
        self.set_interval(SYNC_EVERY_SECONDS, self._sync_if_idle)

    def _sync_if_idle(self) -> None:
        if self.is_active:
            self.shell.sync()

    def on_unmount(self) -> None:
        self._rereading.cancel()

    @flow
    async def on_screen_resume(self) -> None:
        if self.app.screen is not self:
            return
        first, self._shown = not self._shown, True
        worked_on, self.shell.worked_on = self.shell.worked_on, None
        self._sessions.show(refocus=first, worked_on=worked_on)
        if first:
            self._trees.show(await run_job(tr("Reading the trees"), self._trees.read))
        self._follow_the_team()
        self.show_sync()

    def show_sync(self) -> None:
        """What a sync has brought is shown with the focus and each cursor on what it was on."""
        if not self._shown:
            return
        state = self.shell.syncing.state
        line = toned(status_line(state, key="^r") if state else "", "quiet")
        self.query_one("#sync", Prose).show_content(line)
        if state and state.done != self._syncs_shown:
            self._syncs_shown = state.done
            self._sessions.show()
            self._follow_the_team()

    def _follow_the_team(self) -> None:
        if self.shell.library.team.index() != self._trees.contents.team:
            self._rereading.follow(Computation(self._trees.read), self._trees.show)

    def action_sync(self) -> None:
        if self.shell.syncing.state:
            self.app.push_screen(SyncNotice(self.shell.syncing))
        else:
            self.tell(tr("This logbook has no team yet. `nextcheck sync --help` says how."))

    async def on_key(self, event: events.Key) -> None:
        if typed := await self._typing.text_begun_by(event):
            event.stop()
            self.action_find(typed)

    def on_paste(self, event: events.Paste) -> None:
        self.action_find(one_line(event.text[:300]))

    def _show_trees(self, chosen: TreeSummary | None) -> None:
        if not self.app.is_running:  # The trees may come in as the screen is being taken down.
            return
        trees, rows = self._trees.contents.trees, self.query_one("#trees", Rows)
        wanted = chosen or (self._listed[rows.cursor] if self._listed else None)
        # A sync may have brought a new version of it meanwhile.
        same = (
            place for place, summary in enumerate(trees) if wanted and summary.name == wanted.name
        )
        self._listed, cursor = trees, trees.index(chosen) if chosen in trees else next(same, 0)
        rows.show(
            len(trees), lambda i, width: columns(width, *_tree_cells(trees[i])), cursor=cursor
        )
        rows.border_subtitle = toned(tr("Type an asset, a complaint or a fault code"), "accent")
        if chosen:
            self.set_focus(rows)
        self._describe()

    @on(Rows.Moved, "#trees")
    def _describe(self) -> None:
        if summary := self._pointed_at:
            whence = f"{file_note(summary.note)} {summary.path}"
            about = summary.problem or localised(summary.description) or whence
            team = self._trees.contents.team.trees.get(summary.name)
            if team and summary.path == self.shell.library.team.file(summary.name):
                about = sentences(sentence(team_origin(team)), localised(summary.description))
            room = (self.size.width - 12) * (3 if self.has_class("tall") else 2)
            text = toned(one_line(about), "quiet").truncate(max(room, 1), ellipsis=True)
            self.query_one("#about", Prose).show_content(text)

    @property
    def _pointed_at(self) -> TreeSummary | None:
        trees = self._trees.contents.trees
        return trees[self.query_one("#trees", Rows).cursor] if trees else None

    def _chosen(self) -> TreeSummary:
        """Without one, the flow is cancelled."""
        if not self.query_one("#trees").has_focus:
            self.set_focus(self.query_one("#trees"))
            self.tell(tr("Choose the tree here first, then press the key again."))
        elif summary := self._pointed_at:
            return summary
        raise CancelledError

    async def _chosen_tree(self) -> Tree:
        return await self._trees.tree_of(self._chosen())

    async def _tree_for_a_job(self, summary: TreeSummary) -> Tree:
        tree = await self._trees.tree_of(summary)
        await go_over_file(self.shell, tree)
        return tree

    def on_rows_overran(self, event: Rows.Overran) -> None:
        lists = [rows for rows in self.query(Rows) if rows.display and rows.count]
        if event.rows in lists and 0 <= (place := lists.index(event.rows) + event.index) < len(
            lists
        ):
            lists[place].focus()

    @on(Rows.Chosen, "#trees")
    @flow
    async def _tree_chosen(self) -> None:
        await start_session(self.shell, await self._tree_for_a_job(self._chosen()))

    @on(Rows.Chosen, "#open")
    @flow
    async def _resume(self, event: Rows.Chosen) -> None:
        await take_up(self.shell, self._sessions.at("open", event.index))

    @on(Rows.Chosen, "#past")
    @flow
    async def _look_back(self, event: Rows.Chosen) -> None:
        await open_replay(self.shell, self._sessions.at("past", event.index))

    def action_history(self) -> None:
        self.app.push_screen(HistoryScreen())

    @flow
    async def action_overview(self) -> None:
        await open_overview(self.shell, Filter())

    @flow
    async def action_asset(self) -> None:
        await self.shell.open_asset()

    @flow
    async def action_log_job(self) -> None:
        await log_job(self.shell, await choose_asset(self.shell))

    @flow
    async def action_imports(self) -> None:
        from assistant.tui.home.importing import imports

        if self.shell.simulated:
            self.tell(tr("Nothing can be imported into the demo."))
            return
        await imports(self.shell)
        self._sessions.show()

    @flow
    async def action_analyse(self) -> None:
        await open_analysis(self.shell, await self._chosen_tree())

    @flow
    async def action_learn(self) -> None:
        summary = self._chosen()
        await open_learning(self.shell, summary.path, await self._trees.tree_of(summary))

    @flow
    async def action_edit(self) -> None:
        from assistant.tui.home.editing import edit_tree

        if self.shell.simulated:
            self.tell(tr("The demo's trees cannot be edited."))
            return
        summary = self._chosen()
        await edit_tree(self.shell, await self._trees.tree_of(summary), summary.path)
        self._follow_the_team()

    @flow
    async def action_bundled(self) -> None:
        hide_bundled(not bundled_are_hidden())
        self._trees.show(await run_job(tr("Reading the trees"), self._trees.read))
        if bundled_are_hidden():
            self.tell(tr("The bundled trees are hidden. B shows them again."))

    @flow
    async def action_open_file(self) -> None:
        """A listed file that could not be read may only need its top or its mission time."""
        summary = self._pointed_at
        await self._trees.open_file(summary.path if summary and summary.problem else None)

    @flow
    async def action_file_notes(self) -> None:
        show_file_notes(self.app, await self._chosen_tree())

    @flow
    async def action_columns(self) -> None:
        await self._trees.ask_about_columns(self._chosen())

    @flow
    async def action_find(self, typed: str = "") -> None:
        await read_assets(self.shell)
        hit, found = await ask(Search(self._trees.contents, self.shell.logbook, typed))
        if not isinstance(hit, Hit):
            naming = hit if isinstance(hit, Naming) else Naming(hit.name, hit)
            complaint = found.complaint if found.asset else ""
            await start_on_asset(self.shell, await added_if_new(self.shell, naming), complaint)
            return
        self._show_trees(hit.tree)
        tree = await self._tree_for_a_job(hit.tree)
        # The file may have changed since it was listed.
        symptom = hit.symptom if hit.symptom in tree.checks else None
        asset = found.asset.name if found.asset else ""
        await start_session(self.shell, tree, symptom, asset, found.complaint_for(hit))

    @flow
    async def action_log_repair(self) -> None:
        await log_repair(self.shell, await self._tree_for_a_job(self._chosen()))


def _tree_cells(summary: TreeSummary) -> list[Cell]:
    name = Cell(one_line(summary.name), 20, "quiet")
    if summary.needs_columns:
        return [
            Cell(tr("Unknown headings: Enter asks about them"), 0, "warning"),
            name,
            Cell("", 10),
        ]
    if summary.problem:
        return [Cell(tr("Cannot be read: Enter shows why"), 0, "bad"), name, Cell("", 10)]
    size = tr_n("{n} event", "{n} events", summary.events)
    return [Cell(summary.title), name, Cell(size, -10, "quiet")]
