"""The session screen: what to do next, and why."""

import time
from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.widgets import Footer, Static

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.next_step import NextStep, second_look
from assistant.diagnosis.policy import hours_to_go
from assistant.logbook.assets import AssetRecord
from assistant.logbook.readings import PastReading
from assistant.model.duration import format_clock, format_duration
from assistant.model.text import one_line
from assistant.session.session import Session
from assistant.tui import session_flows, session_keys
from assistant.tui.background import Background
from assistant.tui.base_screen import BaseScreen, flow
from assistant.tui.dialogs.busy import Job
from assistant.tui.dialogs.picker import check_picker
from assistant.tui.dialogs.reading import reading_summary, show_reading
from assistant.tui.flow import ask
from assistant.tui.live_session import LiveSession
from assistant.tui.outlook import Outlook
from assistant.tui.prompts import prompts
from assistant.tui.replay_screen import write_report
from assistant.tui.widgets.header import Header
from assistant.tui.widgets.panels import Card, CutSets, Done, Ranking, TreePanel, diagnosis_panels
from assistant.tui.widgets.rows import Rows
from assistant.tui.widgets.text import paragraphs, toned
from assistant.views.briefing import briefing, step_to_show
from assistant.views.doubts import doubts_to_show
from assistant.views.notices import notices, reading_lines
from assistant.views.paragraph import Paragraph
from assistant.views.past_sessions import asset_lines
from assistant.views.phrases import dotted
from assistant.views.readings import earlier_lines
from assistant.views.timeline import entry_text
from assistant.workflow.intents import (
    LookAgain,
    Pause,
    Record,
    Reopen,
    Resume,
    Review,
    SwitchJobPlanning,
    SwitchLookahead,
    Undo,
)

# A key pressed this soon after a late plan replaced the check was meant for the one before.
_TIME_TO_NOTICE_SECONDS = 0.7


class SessionScreen(BaseScreen):
    AUTO_FOCUS = "#ranking"
    BINDINGS: ClassVar[list[BindingType]] = session_keys.KEYS
    GLOSSARY: ClassVar[list[Paragraph]] = session_keys.GLOSSARY

    def __init__(
        self, live: LiveSession, past: AssetRecord, readings: Mapping[str, list[PastReading]]
    ) -> None:
        super().__init__()
        self.live = live
        self.picked: NextStep | None = None
        self._past, self._readings = past, readings
        self._as_read = live.session.tree
        self._drawn: Outlook | None = None
        self._forecast = Background(self)
        self._to_go: float | None = None
        self._advice_changed_at = float("-inf")

    @property
    def session(self) -> Session:
        return self.live.session

    @property
    def diagnosis(self) -> Diagnosis:
        return self.live.outlook.diagnosis

    @property
    def in_hand(self) -> NextStep | None:
        can_work = self.live.controller.offers.work
        return (self.picked or step_to_show(self.diagnosis)) if can_work else None

    def _target(self, kind: str | None = None) -> str | None:
        """What the step in hand is about; with a `kind`, only if it is of that kind."""
        return step.target if (step := self.in_hand) and kind in (None, step.kind) else None

    def _is_due(self, kind: str) -> bool:
        """With a step in hand, the footer has room only for its own keys."""
        return self.in_hand is None or self.in_hand.kind == kind

    @property
    def _takes_reading(self) -> bool:
        return bool((check := self._target("check")) and self.session.tree.node(check).reading)

    def compose(self) -> ComposeResult:
        yield Header()
        yield Static(id="notices")
        yield from diagnosis_panels(Done(id="done"))
        yield Footer(show_command_palette=False)

    def on_mount(self) -> None:
        self.live.on_change = self._changed
        self._changed()
        self.set_interval(0.5, self._tick)
        self.set_interval(2, self._follow_others)
        if self.session.awaits_symptoms:
            how_read = reading_lines(self._as_read)[:1]
            self.shell.flows.start(lambda: session_flows.choose_symptoms(self.live, how_read))

    def on_unmount(self) -> None:
        self._forecast.cancel()
        self.live.on_change = lambda: None
        self.live.controller.leave()

    def _follow_others(self) -> None:
        if self.app.screen is self and self.shell.flows.idle:
            self.shell.flows.start(self.live.follow_others)

    def _changed(self) -> None:
        lines = self._notices()
        self.query_one("#notices", Static).update(paragraphs(lines))
        self.query_one("#notices").display = bool(lines)
        self.query_one(Done).present(self.session)
        if self._drawn is not self.live.outlook:
            self._show_advice()
        self.set_class(not (step_to_show(self.diagnosis) and self.in_hand), "verdict")
        if not self.has_class("tree-open") and self.is_active:
            self.call_after_refresh(self._focus_home)
        self._show_card()

    def _notices(self) -> list[Paragraph]:
        session = self.session
        past = replace(self._past, recent=[]) if session.steps else self._past
        lines = [*notices(session), *asset_lines(past)]
        if past.unrepaired and not session.steps:
            lines.append(
                Paragraph("", "If that is still so, press a to mark it as known.", "quiet")
            )
        if all(step.known for step in session.steps):
            lines += reading_summary(self._as_read)
        return lines

    def _show_advice(self) -> None:
        self._drawn, diagnosis = self.live.outlook, self.diagnosis
        self.picked = self._to_go = None
        self._forecast.follow(self.live.outlook.planning, self._plan_ready)
        self.query_one(Ranking).present(diagnosis, diagnosis.steps)
        self.query_one(CutSets).present(diagnosis)
        self.query_one(TreePanel).present(diagnosis, self._target())

    def _plan_ready(self, _: object) -> None:
        before = self.in_hand
        self.live.outlook.catch_up()
        diagnosis = self.diagnosis
        if self.in_hand != before:
            self._advice_changed_at = time.monotonic()
        self.query_one(Ranking).present(diagnosis, diagnosis.steps)
        self._take(self.picked)
        self._forecast.follow(Job(lambda: hours_to_go(diagnosis)), self._forecast_ready)

    def _forecast_ready(self, hours: float | None) -> None:
        self._to_go = hours if self.live.controller.offers.work else None
        self._tick()

    def _focus_home(self) -> None:
        self.query_one("#done" if self.has_class("verdict") else "#ranking").focus()

    def _show_card(self) -> None:
        outlook = self.live.outlook
        extra = prompts(self.session, outlook, self.in_hand, self._readings)
        self.query_one(Card).show(
            briefing(self.session, self.diagnosis, self.in_hand, outlook.plan), extra
        )
        self.refresh_bindings()
        self._tick()

    def _tick(self) -> None:
        self.live.controller.tick()
        session, can_work = self.session, self.live.controller.offers.work
        running = self.live.controller.on_timer.hours if can_work else 0.0
        to_go = "" if self._to_go is None else f"≈{format_duration(self._to_go)} to go"
        self.query_one(Header).show(
            dotted(session.tree.title, one_line(session.asset)),
            dotted(f"{format_clock(session.hours + running)} worked", to_go),
        )
        timer = f"{'PAUSED (p resumes)' if session.paused else 'timer'} {format_clock(running)}"
        if session.unfinished_hours:
            timer += f" + {format_duration(session.unfinished_hours)} before reopening"
        self.query_one(Card).border_subtitle = toned(timer if can_work else "")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        offers = self.live.controller.offers
        if action in session_keys.WORK_ACTIONS:
            return offers.work
        return {
            "record": bool(self._target("check")),
            "measure": self._takes_reading,
            "skip": bool(self._target("check") or self._target("repair")),
            "look_again": offers.work and bool(doubts_to_show(self.diagnosis)),
            "verify": offers.verify,
            "suggested_verify": offers.verify and self._is_due("verify"),
            "suggested_repair": self._is_due("repair")
            and (offers.suggest_repair or bool(self.in_hand)),
            "suggested_recheck": offers.suggest_recheck,
            "suggested_close": offers.suggest_close and not self.in_hand,
            "symptoms": offers.add_symptoms,
            "undo": offers.amend,
            "reopen": offers.reopen,
            "report": not offers.work,
            "reviewed": offers.review,
        }.get(action, True)

    @on(Rows.Moved, "#ranking")
    @on(Rows.Chosen, "#ranking")
    def _ranking_moved(self, event: Rows.Event) -> None:
        self._take(self.query_one(Ranking).steps[event.index])

    @on(Rows.Moved, "#tree")
    def _tree_moved(self, event: Rows.Moved) -> None:
        self._pick(self.query_one(TreePanel).name_at(event.index))

    @on(Rows.Chosen, "#tree")
    def _tree_chosen(self, event: Rows.Chosen) -> None:
        self._pick(self.query_one(TreePanel).name_at(event.index))
        self.action_tree()

    @on(Rows.Chosen, "#done")
    def _step_chosen(self) -> None:
        self.action_edit()

    def _pick(self, name: str | None) -> None:
        tree = self.session.tree
        is_usable = name is not None and (name in tree.checks or name in tree.contents)
        self._take(second_look(tree, name) if name and is_usable else None)

    def _take(self, step: NextStep | None) -> None:
        self.picked = None if step == step_to_show(self.diagnosis) else step
        ranking = self.query_one(Ranking)
        if self.in_hand in ranking.steps:
            ranking.point_at(ranking.steps.index(self.in_hand))
        self._show_card()

    @flow
    async def action_record(self, result: str) -> None:
        if time.monotonic() - self._advice_changed_at < _TIME_TO_NOTICE_SECONDS:
            self.tell("The advice has just changed. Read it, then press the key again.")
        elif check := self._target("check"):
            await self.live.do(Record(check, result, ranking=self.diagnosis.advised_checks))

    @flow
    async def action_measure(self, typed: str) -> None:
        if check := self._target("check"):
            earlier = earlier_lines(self._readings.get(check, []))
            await session_flows.measure(
                self.live, check, self.diagnosis.advised_checks, earlier, typed
            )

    @flow
    async def action_look_again(self) -> None:
        await self.live.do(LookAgain(doubts_to_show(self.diagnosis)[0].check))

    @flow
    async def action_skip(self) -> None:
        if self.in_hand:
            await session_flows.skip(self.live, self.in_hand, self.diagnosis.advised_checks)

    @flow
    async def action_edit(self) -> None:
        if not self.session.steps:
            self.tell("There is no step to edit yet.")
        elif (step := self.session.steps[self.query_one(Done).cursor]).withdrawn:
            self.tell(f"Step {step.number} has been withdrawn.")
        else:
            await session_flows.edit(self.live, step)

    @flow
    async def action_already_known(self) -> None:
        await session_flows.already_known(self.live)

    @flow
    async def action_symptoms(self) -> None:
        await session_flows.choose_symptoms(self.live)

    @flow
    async def action_repair(self) -> None:
        await session_flows.repair(self.live, self.shell, self._target("repair"))

    @flow
    async def action_verify(self) -> None:
        await session_flows.verify(self.live)

    @flow
    async def action_recheck(self) -> None:
        await session_flows.recheck(self.live)

    @flow
    async def action_close(self) -> None:
        await session_flows.close(self.live)

    action_suggested_verify = action_verify
    action_suggested_repair = action_repair
    action_suggested_recheck = action_recheck
    action_suggested_close = action_close

    @flow
    async def action_note(self) -> None:
        await session_flows.note(self.live)

    @flow
    async def action_set_timer(self) -> None:
        await session_flows.set_timer(self.live)

    @flow
    async def action_undo(self) -> None:
        change = await self.live.do(Undo())
        self.tell(entry_text(change.session, change.added[0]))

    @flow
    async def action_reopen(self) -> None:
        await self.live.do(Reopen())

    @flow
    async def action_switch_strategy(self) -> None:
        await self.live.do(SwitchLookahead())

    @flow
    async def action_plan_job(self) -> None:
        await self.live.do(SwitchJobPlanning())

    @flow
    async def action_reviewed(self) -> None:
        await self.live.do(Review())

    @flow
    async def action_pause(self) -> None:
        await self.live.do(Resume() if self.session.paused else Pause())

    @flow
    async def action_report(self) -> None:
        await write_report(self.shell, self.session)

    @flow
    async def action_find(self) -> None:
        tree = self.session.tree
        self._pick(await ask(check_picker("Find a check", tree, tree.checks | tree.contents)))

    def action_reading(self) -> None:
        show_reading(self.app, self._as_read)

    def action_tree(self) -> None:
        self.toggle_class("tree-open")
        if self.has_class("tree-open"):
            self.query_one(TreePanel).present(self.diagnosis, self._target())
            self.query_one(TreePanel).focus()
        else:
            self._focus_home()

    def action_back(self) -> None:
        if self.has_class("tree-open") or self.picked:
            self.remove_class("tree-open")
            self._pick(None)
            self._focus_home()
        else:
            self.live.controller.leave()
            self.app.pop_screen()
