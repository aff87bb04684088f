"""The session screen's keys and buttons: which are on offer, and what each does."""

from collections.abc import Awaitable, Callable
from typing import ClassVar

from textual import events, on
from textual.binding import Binding, BindingType
from textual.keys import key_to_character

from assistant.actions import amending, checking, handing_over
from assistant.actions.action import Action
from assistant.actions.forms import Form
from assistant.actions.offers import ACTIONS
from assistant.actions.parameters import TECHNICIAN
from assistant.actions.situation import Situation
from assistant.assets.waiting import AssetRecord
from assistant.support.language import tr
from assistant.support.text import one_line
from assistant.tui.asking import filled_in, with_its_subject
from assistant.tui.base_screen import flow
from assistant.tui.dialogs.dialog import Notice
from assistant.tui.dialogs.file_notes import show_reading
from assistant.tui.dialogs.picker import picker_for
from assistant.tui.flow import ask
from assistant.tui.review.replay import write_report
from assistant.tui.session import keys
from assistant.tui.session.bursts import Bursts
from assistant.tui.session.display import SessionDisplay
from assistant.tui.session.keys import READING_KEYS
from assistant.tui.session.live import LiveSession
from assistant.tui.taking_over import (
    acknowledge,
    follow_other_jobs,
    handover_title,
    in_a_dialog,
    read_handover,
)
from assistant.tui.widgets.panels import Done
from assistant.tui.widgets.rows import Rows
from assistant.views import assets
from assistant.views.notices import reading_lines
from assistant.views.paragraph import Paragraph
from assistant.views.timeline import entry_text

_COMMANDS = frozenset(
    key_to_character(key.key) or "" for key in keys.KEYS if isinstance(key, Binding)
).difference(READING_KEYS)


class SessionScreen(SessionDisplay):
    BINDINGS: ClassVar[list[BindingType]] = keys.KEYS
    GLOSSARY: ClassVar[list[Paragraph]] = keys.GLOSSARY

    def __init__(self, live: LiveSession, past: AssetRecord) -> None:
        super().__init__(live, past)
        self._bursts = Bursts(self.shell.type_ahead, _COMMANDS)

    def on_mount(self) -> None:
        self.set_interval(2, self._follow_others)
        if self.session.awaits_symptoms:
            how_read = reading_lines(self.as_read)[:1]
            form = checking.SYMPTOMS.form(self.situation)._replace(lines=how_read)
            self.shell.flows.start(lambda: self._perform(checking.SYMPTOMS, self.situation, form))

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

    def _begins_a_reading(self, text: str | None) -> bool:
        return bool(text and text[0] in READING_KEYS) and checking.MEASURE.offered(self.situation)

    async def on_key(self, event: events.Key) -> None:
        if self._begins_a_reading(event.character):
            return
        if typed := await self._bursts.text_begun_by(event):
            event.stop()
            self.shell.flows.start(lambda: self._note(typed))
        elif event.is_printable and event.key not in self.active_bindings:
            self.tell(tr("That key does nothing here. Press n to write a note, or ? for help."))

    def on_paste(self, event: events.Paste) -> None:
        if text := one_line(event.text):
            begin = self._measure if self._begins_a_reading(text) else self._note
            self.shell.flows.start(lambda: begin(text))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        at = self.situation
        if action == "act":
            asked = ACTIONS[str(parameters[0])]
            return bool(self.past.left) if asked is handing_over.ACKNOWLEDGE else asked.offered(at)
        own = {"find": at.is_open, "report": not at.is_open, "asset": bool(self.session.asset)}
        return own.get(action, True)

    @flow
    async def action_act(self, name: str, key: str) -> None:
        action, at = ACTIONS[name], self.situation
        # Where the terminal has something to add to an action's description.
        own_ways: dict[Action, Callable[[], Awaitable[None]]] = {
            checking.MEASURE: lambda: self._measure(key.removeprefix("=")),
            amending.ADD_NOTE: self._note,
            amending.EDIT: self._edit,
            handing_over.HANDOVER: self._handover,
            handing_over.REOPEN: self._reopen,
            handing_over.ACKNOWLEDGE: self._acknowledge,
        }
        if not self.check_action("act", (name, key)):  # An earlier key's flow has changed that.
            return
        if action is checking.RECORD and self.advice_is_new:
            self.tell(tr("The advice has just changed. Read it, then press the key again."))
        elif action in own_ways:
            await own_ways[action]()
        else:
            given = next(each.given for each in action.keys if each.key == key)
            await self._perform(action, at.giving(given))

    async def _perform(self, action: Action, at: Situation, form: Form | None = None) -> None:
        intents, typed = await filled_in(
            self.shell, action, await with_its_subject(action, at), form
        )
        if TECHNICIAN.name in typed:
            self.live.controller.technician = self.shell.technician
        for intent in intents:
            change = await self.live.do(intent)
            if action.is_announced:
                self.tell(entry_text(change.session, change.added[0]))
        if action.leads_to and (following := action.leads_to(self.situation)):
            await self._perform(following, self.situation)

    async def _measure(self, typed: str) -> None:
        form = checking.MEASURE.form(self.situation)
        begun = form._replace(fields=[form.fields[0]._replace(value=typed)])
        await self._perform(checking.MEASURE, self.situation, begun)

    async def _note(self, typed: str = "") -> None:
        """`typed` is text that came without the key for a note, and is offered as one."""
        form = amending.ADD_NOTE.form(self.situation)
        box = form.fields[0]._replace(value=typed, hint=tr("for a note on one step, press e"))
        if typed:
            caught = tr("That looks like text, not keys. Nothing has been recorded.")
            form = Form(tr("Save it as a note?"), lines=[Paragraph("", caught, "warning")])
        form = form._replace(fields=[box])
        [note], written = await filled_in(self.shell, amending.ADD_NOTE, self.situation, form)
        if written[box.name].strip():
            await self.live.do(note)

    @on(Rows.Chosen, "#done")
    def _step_chosen(self) -> None:
        self.action_act(amending.EDIT.name, "")

    async def _edit(self) -> None:
        step = self.session.steps[self.query_one(Done).cursor]
        await self._perform(amending.EDIT, self.situation.about(step))

    async def _handover(self) -> None:
        lines = in_a_dialog(assets.whole_handover(self.session, self.past), self.past)
        self.app.push_screen(Notice(handover_title(self.session), lines))

    async def _reopen(self) -> None:
        await read_handover(self.shell, self.session)
        self.live.controller.technician = self.shell.technician
        for intent in handing_over.REOPEN.from_form(self.situation, {}):
            await self.live.do(intent)

    async def _acknowledge(self) -> None:
        self.past = await acknowledge(self.shell, self.session)
        self.live.on_change()

    @flow
    async def action_asset(self) -> None:
        await self.shell.open_asset(self.session.asset)

    @flow
    async def action_report(self) -> None:
        await write_report(self.shell, self.session)

    @flow
    async def action_find(self) -> None:
        self.pick(await ask(picker_for(self.session.tree, checking.any_check(self.situation))))

    def action_file_notes(self) -> None:
        show_reading(self.app, self.as_read)

    def action_back(self) -> None:
        if self.has_class("tree-open") or self.picked:
            self.remove_class("tree-open")
            self.pick(None)
            self.focus_home()
        else:
            self.live.controller.leave()
            self.app.pop_screen()
