"""The session screen: what to check next, and why."""

import time
from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.widgets import Footer, Static

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.policy import hours_to_go
from assistant.logbook import actions
from assistant.logbook.history import AssetRecord
from assistant.logbook.session import Session
from assistant.model.duration import format_clock, format_duration
from assistant.model.text import one_line
from assistant.tui import session_keys
from assistant.tui.background import Background
from assistant.tui.base_screen import BaseScreen
from assistant.tui.dialogs.busy import Job
from assistant.tui.dialogs.picker import check_picker
from assistant.tui.dialogs.reading import reading_summary, show_reading
from assistant.tui.outlook import Outlook
from assistant.tui.replay_screen import write_report
from assistant.tui.session_flows import Flows
from assistant.tui.widgets.header import Header
from assistant.tui.widgets.panels import Card, CutSets, Done, Ranking, TreePanel, diagnosis_panels
from assistant.tui.widgets.rows import Rows
from assistant.tui.widgets.text import paragraphs, toned
from assistant.tui.workbench import Workbench
from assistant.views.briefing import asset_lines, briefing, notices, reading_lines
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import dotted
from assistant.views.reasons import tip

# A key pressed this soon after a late plan replaced the check was meant for the one before.
_TIME_TO_NOTICE_SECONDS = 0.7


class SessionScreen(BaseScreen):
    AUTO_FOCUS = "#ranking"
    BINDINGS: ClassVar[list[BindingType]] = session_keys.KEYS
    GLOSSARY: ClassVar[list[Paragraph]] = session_keys.GLOSSARY

    def __init__(self, outlook: Outlook, past: AssetRecord) -> None:
        super().__init__()
        self.bench = Workbench(self, outlook, self._changed)
        self.flows = Flows(self, self.bench)
        self.picked: str | None = None
        self._past = past
        self._as_read = outlook.session.tree
        self._forecast = Background(self)
        self._to_go: float | None = None
        self._advice_changed_at = float("-inf")

    @property
    def session(self) -> Session:
        return self.bench.session

    @property
    def diagnosis(self) -> Diagnosis:
        return self.bench.outlook.diagnosis

    @property
    def in_hand(self) -> str | None:
        return None if self.session.ending else self.picked or self.diagnosis.next_check

    def compose(self) -> ComposeResult:
        yield Header()
        yield Static(id="notices")
        yield from diagnosis_panels(Done(id="done"))
        yield Footer(show_command_palette=False)

    def on_mount(self) -> None:
        self.bench.run_timer(True)
        self._changed()
        self.set_interval(0.5, self._tick)
        self.set_interval(2, self._follow_others)
        if self.session.awaits_symptoms:
            self.flows.choose_symptoms(reading_lines(self._as_read)[:1])

    def on_unmount(self) -> None:
        self._forecast.cancel()
        self.bench.run_timer(False)

    async def _follow_others(self) -> None:
        if self.app.screen is self:
            await self.bench.follow_others()

    def _changed(self) -> None:
        session, diagnosis = self.session, self.diagnosis
        self.picked = self._to_go = None
        self._forecast.follow(self.bench.outlook.planning, self._plan_ready)
        searching = diagnosis.searching and not session.ending
        self.set_class(not searching, "verdict")
        past = asset_lines(
            self._past if not session.steps else AssetRecord(self._past.unrepaired, [])
        )
        if self._past.unrepaired and not session.steps:
            past.append(Paragraph("", "If that is still so, press a to mark it as known.", "quiet"))
        untouched = all(step.details.known for step in session.steps)
        lines = [*notices(session), *past, *reading_summary(self._as_read) * untouched]
        self.query_one("#notices", Static).update(paragraphs(lines))
        self.query_one("#notices").display = bool(lines)
        self.query_one(Ranking).present(diagnosis, diagnosis.checks)
        self.query_one(CutSets).present(diagnosis)
        self.query_one(Done).present(session)
        self.query_one(TreePanel).present(diagnosis, self.in_hand)
        if not self.has_class("tree-open") and self.is_active:
            self.call_after_refresh(self._focus_home)
        self._show_card()

    def _plan_ready(self, _: object) -> None:
        before = self.in_hand
        self.bench.outlook.catch_up()
        diagnosis = self.diagnosis
        if self.in_hand != before:
            self._advice_changed_at = time.monotonic()
        self.query_one(Ranking).present(diagnosis, diagnosis.checks)
        self._pick(self.picked)
        self._forecast.follow(Job(lambda: hours_to_go(diagnosis)), self._forecast_ready)

    def _forecast_ready(self, hours: float | None) -> None:
        self._to_go = None if self.session.ending else hours
        self._tick()

    def _focus_home(self) -> None:
        self.query_one("#done" if self.has_class("verdict") else "#ranking").focus()

    def _show_card(self) -> None:
        outlook, extra = self.bench.outlook, []
        if self.in_hand is None:
            extra.append(Paragraph("Next", session_keys.PROMPTS[self.session.status], "quiet"))
        elif outlook.provisional:
            extra.append(
                Paragraph("", "Still looking ahead; this is the advice by importance.", "warning")
            )
        elif advice := tip(self.diagnosis, outlook.plan):
            extra.append(Paragraph("Tip", f"{advice} Press l to look ahead.", "warning"))
        self.query_one(Card).show(
            briefing(self.session, self.diagnosis, self.in_hand, outlook.plan), extra
        )
        self.refresh_bindings()
        self._tick()

    def _tick(self) -> None:
        session, watch = self.session, self.bench.stopwatch
        running = 0.0 if session.ending else watch.read()
        title = dotted(session.tree.title, one_line(session.asset))
        to_go = "" if self._to_go is None else f" · ≈{format_duration(self._to_go)} to go"
        self.query_one(Header).show(
            title, f"{format_clock(session.hours() + running)} worked{to_go}"
        )
        timer = f"{'timer' if watch.running else 'PAUSED (p resumes)'} {format_clock(running)}"
        self.query_one(Card).border_subtitle = toned("" if session.ending else timer)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        status, is_open = self.session.status, not self.session.ending
        offered = {
            "repair": status in ("cause_found", "verifying"),
            "recheck": status == "no_fault_found",
            "close": status in ("cause_found", "no_fault_found"),
        }
        return {
            "record": self.in_hand is not None,
            "skip": self.in_hand is not None,
            "verify": status == "verifying",
            "offer": offered.get(str(parameters[0]) if parameters else "", False),
            "flow": is_open,
            "find": is_open,
            "symptoms": is_open and bool(self.session.tree.symptoms),
            "switch_strategy": is_open,
            "pause": is_open,
            "reopen": not is_open,
            "report": not is_open,
            "reviewed": self.session.flagged,
        }.get(action, True)

    @on(Rows.Moved, "#ranking")
    @on(Rows.Chosen, "#ranking")
    def _ranking_moved(self, event: Rows.Event) -> None:
        self._pick(self.query_one(Ranking).checks[event.index])

    @on(Rows.Moved, "#tree")
    def _tree_moved(self, event: Rows.Moved) -> None:
        self._pick(self.query_one(TreePanel).name_at(event.index))

    @on(Rows.Chosen, "#tree")
    def _tree_chosen(self, event: Rows.Chosen) -> None:
        self._pick(self.query_one(TreePanel).name_at(event.index))
        self.action_tree()

    @on(Rows.Chosen, "#done")
    def action_edit(self) -> None:
        if self.session.steps:
            self.flows.edit(self.session.steps[self.query_one(Done).cursor])
        else:
            self.tell("There is no step to edit yet.")

    def _pick(self, check: str | None) -> None:
        usable = check in self.session.tree.checks and check != self.diagnosis.next_check
        self.picked = check if usable else None
        ranking = self.query_one(Ranking)
        if self.in_hand in ranking.checks:
            ranking.point_at(ranking.checks.index(self.in_hand))
        self._show_card()

    async def action_record(self, result: str) -> None:
        if time.monotonic() - self._advice_changed_at < _TIME_TO_NOTICE_SECONDS:
            self.tell("The advice has just changed. Read it, then press the key again.")
        elif self.in_hand:
            await self.flows.record(self.in_hand, result, self.diagnosis.checks)

    def action_skip(self) -> None:
        if self.in_hand:
            self.flows.skip(self.in_hand, self.diagnosis.checks)

    def action_flow(self, name: str) -> None:
        getattr(self.flows, name)()

    action_offer = action_flow

    def action_symptoms(self) -> None:
        self.flows.choose_symptoms()

    def action_reading(self) -> None:
        show_reading(self, self._as_read)

    def action_verify(self) -> None:
        self.flows.verify()

    def action_report(self) -> None:
        write_report(self, self.session)

    def action_note(self) -> None:
        self.flows.note()

    async def action_undo(self) -> None:
        await self.flows.undo()

    async def action_reopen(self) -> None:
        await self.bench.apply(actions.reopen, self.bench.step_done)

    async def action_switch_strategy(self) -> None:
        name = "importance" if self.session.diagnosis.strategy == "lookahead" else "lookahead"
        await self.bench.apply(lambda session, stamp: actions.use_strategy(session, stamp, name))

    async def action_reviewed(self) -> None:
        await self.bench.apply(actions.review)

    def action_pause(self) -> None:
        self.bench.run_timer(not self.bench.stopwatch.running)
        self._tick()

    def action_find(self) -> None:
        tree = self.session.tree
        self.ask(check_picker("Find a check", tree, tree.checks), self._pick)

    def action_tree(self) -> None:
        self.toggle_class("tree-open")
        if self.has_class("tree-open"):
            self.query_one(TreePanel).present(self.diagnosis, self.in_hand)
            self.query_one(TreePanel).focus()
        else:
            self._focus_home()

    def action_back(self) -> None:
        if self.has_class("tree-open") or self.picked:
            self.remove_class("tree-open")
            self._pick(None)
            self._focus_home()
        else:
            self.bench.run_timer(False)
            self.app.pop_screen()
