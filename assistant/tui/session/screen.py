"""The session screen's keys and buttons: which are on offer, and what each does."""

from collections.abc import Mapping
from typing import ClassVar

from textual import events, on
from textual.binding import Binding, BindingType
from textual.keys import key_to_character

from assistant.assets.readings import PastReading
from assistant.assets.waiting import AssetRecord
from assistant.support.language import tr
from assistant.support.text import one_line
from assistant.tui.base_screen import flow
from assistant.tui.dialogs.dialog import Notice
from assistant.tui.dialogs.file_notes import show_reading
from assistant.tui.dialogs.picker import check_picker
from assistant.tui.flow import ask
from assistant.tui.review.replay import write_report
from assistant.tui.session import flows, keys
from assistant.tui.session.bursts import Bursts
from assistant.tui.session.display import SessionDisplay
from assistant.tui.session.live import LiveSession
from assistant.tui.taking_over import acknowledge, follow_other_jobs, handover_title, in_a_dialog
from assistant.tui.widgets.panels import Done
from assistant.tui.widgets.rows import Rows
from assistant.views import assets
from assistant.views.advice.doubts import doubts_to_show
from assistant.views.notices import reading_lines
from assistant.views.paragraph import Paragraph
from assistant.views.readings import earlier_lines
from assistant.workflow.intents import (
    LookAgain,
    Pause,
    Record,
    Resume,
    Review,
    SwitchJobPlanning,
    SwitchLookahead,
)

_READING_KEYS = frozenset("0123456789-=")
_COMMANDS = frozenset(
    key_to_character(key.key) or "" for key in keys.KEYS if isinstance(key, Binding)
)


class SessionScreen(SessionDisplay):
    BINDINGS: ClassVar[list[BindingType]] = keys.KEYS
    GLOSSARY: ClassVar[list[Paragraph]] = keys.GLOSSARY

    def __init__(
        self, live: LiveSession, past: AssetRecord, readings: Mapping[str, list[PastReading]]
    ) -> None:
        super().__init__(live, past, readings)
        self._bursts = Bursts(self.shell.type_ahead, _COMMANDS - _READING_KEYS)

    @property
    def _takes_reading(self) -> bool:
        return bool((check := self.check_in_hand) and self.session.tree.node(check).limits)

    def on_mount(self) -> None:
        self.set_interval(2, self._follow_others)
        if self.session.awaits_symptoms:
            how_read = reading_lines(self.as_read)[:1]
            self.shell.flows.start(lambda: flows.choose_symptoms(self.live, how_read))

    def on_unmount(self) -> None:
        self.live.controller.leave()
        self.shell.sync()

    def _follow_others(self) -> None:
        if self.app.screen is self and self.shell.flows.idle:
            self.shell.flows.start(self._catch_up)

    async def _catch_up(self) -> None:
        await self.live.follow_others()
        if (past := await follow_other_jobs(self.shell, self.session, self.past)) is not self.past:
            self.past = past
            self.live.on_change()

    async def on_key(self, event: events.Key) -> None:
        if event.character in _READING_KEYS and self._takes_reading:
            return
        if typed := await self._bursts.text_begun_by(event):
            event.stop()
            self.action_note(typed)
        elif event.is_printable and event.key not in self.active_bindings:
            self.tell(tr("That key does nothing here. Press n to write a note, or ? for help."))

    def on_paste(self, event: events.Paste) -> None:
        text = one_line(event.text)
        if self._takes_reading and text[:1] in _READING_KEYS:
            self.action_measure(text)
        elif text:
            self.action_note(text)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        offers = self.live.controller.offers
        if action in keys.WORK_ACTIONS:
            return offers.work
        return {
            "record": bool(self.check_in_hand),
            "measure": self._takes_reading,
            "skip": bool(self.target("check") or self.target("repair")),
            "look_again": offers.work and bool(doubts_to_show(self.diagnosis)),
            "verify": offers.verify,
            "symptoms": offers.add_symptoms,
            "undo": offers.amend,
            "redo": offers.redo,
            "reopen": offers.reopen,
            "report": not offers.work,
            "reviewed": offers.review,
            "acknowledge": bool(self.past.left),
            "asset": bool(self.session.asset),
        }.get(action, True)

    @flow
    async def action_record(self, result: str) -> None:
        if self.advice_is_new:
            self.tell(tr("The advice has just changed. Read it, then press the key again."))
        elif check := self.check_in_hand:
            await self.live.do(Record(check, result, ranking=self.diagnosis.advised_checks))

    @flow
    async def action_measure(self, typed: str) -> None:
        if check := self.check_in_hand:
            earlier = earlier_lines(self.readings.get(check, []))
            await flows.measure(self.live, check, self.diagnosis.advised_checks, earlier, typed)

    @flow
    async def action_look_again(self) -> None:
        await self.live.do(LookAgain(doubts_to_show(self.diagnosis)[0].check))

    @flow
    async def action_skip(self) -> None:
        if self.in_hand:
            await flows.skip(self.live, self.in_hand, self.diagnosis.advised_checks)

    @on(Rows.Chosen, "#done")
    def _step_chosen(self) -> None:
        self.action_edit()

    @flow
    async def action_edit(self) -> None:
        if not self.session.steps:
            self.tell(tr("There is no step to edit yet."))
        elif (step := self.session.steps[self.query_one(Done).cursor]).withdrawn:
            self.tell(tr("Step {number} has been withdrawn.", number=step.number))
        else:
            await flows.edit(self.live, step)

    @flow
    async def action_already_known(self) -> None:
        await flows.already_known(self.live)

    @flow
    async def action_symptoms(self) -> None:
        await flows.choose_symptoms(self.live)

    @flow
    async def action_repair(self) -> None:
        await flows.repair(self.live, self.shell, self.target("repair"))

    @flow
    async def action_verify(self) -> None:
        await flows.verify(self.live)

    @flow
    async def action_recheck(self) -> None:
        await flows.recheck(self.live)

    @flow
    async def action_close(self, outcome: str = "") -> None:
        await flows.close(self.live, outcome)

    @flow
    async def action_note(self, typed: str = "") -> None:
        await flows.note(self.live, typed)

    def action_handover(self) -> None:
        lines = in_a_dialog(assets.whole_handover(self.session, self.past), self.past)
        self.app.push_screen(Notice(handover_title(self.session), lines))

    @flow
    async def action_acknowledge(self) -> None:
        self.past = await acknowledge(self.shell, self.session)
        self.live.on_change()

    @flow
    async def action_asset(self) -> None:
        await self.shell.open_asset(self.session.asset)

    @flow
    async def action_set_timer(self) -> None:
        await flows.set_timer(self.live)

    @flow
    async def action_undo(self) -> None:
        self.tell(await flows.undo(self.live))

    @flow
    async def action_redo(self) -> None:
        self.tell(await flows.redo(self.live))

    @flow
    async def action_reopen(self) -> None:
        await flows.reopen(self.live, self.shell)

    @flow
    async def action_switch_strategy(self) -> None:
        await flows.switch(self.live, SwitchLookahead())

    @flow
    async def action_plan_job(self) -> None:
        await flows.switch(self.live, SwitchJobPlanning())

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
        self.pick(await ask(check_picker(tr("Find a check"), tree, tree.checks | tree.contents)))

    def action_reading(self) -> None:
        show_reading(self.app, self.as_read)

    def action_back(self) -> None:
        if self.has_class("tree-open") or self.picked:
            self.remove_class("tree-open")
            self.pick(None)
            self.focus_home()
        else:
            self.live.controller.leave()
            self.app.pop_screen()
