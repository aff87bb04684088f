"""Drawing a live session: what must be known first, the step in hand, and the lists behind it."""

import time

from textual import on
from textual.app import ComposeResult
from textual.widgets.button import ButtonVariant

from assistant.actions.checking import earlier_readings_of
from assistant.actions.offers import Look, answers
from assistant.actions.situation import Situation
from assistant.assets.waiting import AssetRecord
from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.next_step import NextStep, second_look
from assistant.diagnosis.simulation.policy import hours_to_go
from assistant.model.duration import format_clock, format_duration
from assistant.session.session import Session
from assistant.support.language import tr, tr_n
from assistant.support.text import one_line
from assistant.tui.base_screen import BaseScreen
from assistant.tui.dialogs.busy import Background, Computation
from assistant.tui.dialogs.file_notes import reading_summary
from assistant.tui.session.keys import pressing, shown_key
from assistant.tui.session.live import LiveSession
from assistant.tui.session.outlook import Outlook
from assistant.tui.widgets.card import Card, CardButton
from assistant.tui.widgets.header import Header
from assistant.tui.widgets.key_bar import KeyBar
from assistant.tui.widgets.panels import CutSets, Done, Notes, Ranking, TreePanel, diagnosis_panels
from assistant.tui.widgets.prose import Prose
from assistant.tui.widgets.rows import Rows
from assistant.tui.widgets.text import toned
from assistant.views import assets
from assistant.views.advice.briefing import briefing
from assistant.views.advice.reasons import tip
from assistant.views.handover import notes_if_short, notes_in_full, standing_lines
from assistant.views.notices import notices, opening_lines
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import dotted, sentences

# A key pressed this soon after a late plan replaced the check was meant for the one before.
_TIME_TO_NOTICE_SECONDS = 0.7
_VARIANTS: dict[Look, ButtonVariant] = {
    "plain": "default",
    "primary": "primary",
    "good": "success",
    "bad": "error",
    "warning": "warning",
}


class SessionDisplay(BaseScreen):
    """`SessionScreen` adds what the keys do."""

    AUTO_FOCUS = "#ranking"

    def __init__(self, live: LiveSession, past: AssetRecord) -> None:
        super().__init__()
        self.live, self.past = live, past
        self.picked: NextStep | None = None
        self.as_read = live.session.tree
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
        can_work = self.live.controller.is_open
        return (self.picked or self.diagnosis.advised_step) if can_work else None

    @property
    def advice_is_new(self) -> bool:
        return time.monotonic() - self._advice_changed_at < _TIME_TO_NOTICE_SECONDS

    @property
    def situation(self) -> Situation:
        session, technician = self.session, self.shell.technician or self.session.technician
        return Situation(
            session, self.shell.logbook, technician, self.in_hand, shown=self.diagnosis
        )

    @property
    def _target(self) -> str | None:
        return step.target if (step := self.in_hand) else None

    def compose(self) -> ComposeResult:
        yield Header()
        yield Prose(id="standing")
        yield Prose(id="brief-notes")
        yield Prose(id="notices")
        yield from diagnosis_panels(Done(id="done"))
        yield KeyBar()

    def on_mount(self) -> None:
        self.live.on_change = self._changed
        self._changed()
        self.set_interval(0.5, self._tick)

    def on_unmount(self) -> None:
        self._forecast.cancel()
        self.live.on_change = lambda: None

    def _changed(self) -> None:
        if not self.app.is_running:  # A result may land as the panels are being taken down.
            return
        session = self.session
        if self._drawn is not self.live.outlook:
            self._show_advice()
        self.set_class(not (self.diagnosis.advised_step and self.in_hand), "verdict")
        notes = notes_in_full(session)
        self.query_one("#standing", Prose).show(standing_lines(session) if self.in_hand else [])
        self.query_one("#brief-notes", Prose).show(_in_brief(notes))
        self.query_one(Notes).present(notes)
        self.query_one("#notices", Prose).show(self._notices())
        self.query_one(Done).present(session)
        if not self.has_class("tree-open") and self.is_active:
            self.call_after_refresh(self.focus_home)
        self._show_card()

    def _notices(self) -> list[Paragraph]:
        session, past = self.session, self.past
        lines = notices(session) + assets.beside_the_work(session, past) + opening_lines(session)
        if session.has_begun:
            return lines
        if past.unrepaired and not session.steps:
            advice = tr("If that is still so, press a to mark it as known.")
            lines.append(Paragraph("", advice, "quiet"))
        return lines + reading_summary(self.as_read)

    def _show_advice(self) -> None:
        self._drawn, diagnosis = self.live.outlook, self.diagnosis
        self.picked = self._to_go = None
        self._forecast.follow(self.live.outlook.planning, self._plan_ready)
        self.query_one(Ranking).present(diagnosis, diagnosis.steps)
        self.query_one(CutSets).present(diagnosis)
        self.query_one(TreePanel).present(diagnosis, self._target)

    def _plan_ready(self, _: object) -> None:
        before = self.in_hand
        self.live.outlook.catch_up()
        diagnosis = self.diagnosis
        if self.in_hand != before:
            self._advice_changed_at = time.monotonic()
        self.query_one(Ranking).present(diagnosis, diagnosis.steps)
        self._take(self.picked)
        self._forecast.follow(Computation(lambda: hours_to_go(diagnosis)), self._forecast_ready)

    def _forecast_ready(self, hours: float | None) -> None:
        self._to_go = hours if self.live.controller.is_open else None
        self._tick()

    def focus_home(self) -> None:
        self.query_one("#done" if self.has_class("verdict") else "#ranking").focus()

    def _show_card(self) -> None:
        at, outlook = self.situation, self.live.outlook
        self.query_one(Card).show(
            briefing(at.session, self.diagnosis, at.in_hand, outlook.shortcut),
            [*earlier_readings_of(at), *_tips(at, outlook)],
            _buttons(at),
        )
        self.refresh_bindings()
        self._tick()

    def _tick(self) -> None:
        self.live.controller.tick()
        session, can_work = self.session, self.live.controller.is_open
        running = self.live.controller.on_timer.hours if can_work else 0.0
        to_go = (
            "" if self._to_go is None else tr("≈{time} to go", time=format_duration(self._to_go))
        )
        self.query_one(Header).show(
            dotted(one_line(session.asset), session.tree.title),
            dotted(tr("{clock} worked", clock=format_clock(session.hours + running)), to_go),
        )
        timer = _timer_text(session, running) if can_work else ""
        self.query_one(Card).border_subtitle = toned(timer)

    @on(Rows.Moved, "#ranking")
    @on(Rows.Chosen, "#ranking")
    def _ranking_moved(self, event: Rows.Event) -> None:
        self._take(self.query_one(Ranking).steps[event.index])

    @on(Rows.Moved, "#tree")
    def _tree_moved(self, event: Rows.Moved) -> None:
        self.pick(self.query_one(TreePanel).name_at(event.index))

    @on(Rows.Chosen, "#tree")
    def _tree_chosen(self, event: Rows.Chosen) -> None:
        self.pick(self.query_one(TreePanel).name_at(event.index))
        self.action_tree()

    def pick(self, name: str | None) -> None:
        """Take a check in hand; or with none, what is recommended."""
        tree = self.session.tree
        is_usable = name is not None and (name in tree.checks or name in tree.contents)
        self._take(second_look(tree, name) if name and is_usable else None)

    def _take(self, step: NextStep | None) -> None:
        self.picked = None if step == self.diagnosis.advised_step else step
        ranking = self.query_one(Ranking)
        if self.in_hand in ranking.steps:
            ranking.point_at(ranking.steps.index(self.in_hand))
        self._show_card()

    def action_tree(self) -> None:
        self.toggle_class("tree-open")
        if self.has_class("tree-open"):
            self.query_one(TreePanel).present(self.diagnosis, self._target)
            self.query_one(TreePanel).focus()
        else:
            self.focus_home()


def _tips(at: Situation, outlook: Outlook) -> list[Paragraph]:
    if at.in_hand is None or at.in_hand.kind != "check":
        return []
    if outlook.provisional:
        waiting = tr("Still looking ahead; this is the advice by importance.")
        return [Paragraph("", waiting, "warning")]
    if advice := tip(outlook.diagnosis, outlook.shortcut):
        return [Paragraph(tr("Tip"), sentences(advice, tr("Press l to look ahead.")), "warning")]
    return []


def _buttons(at: Situation) -> list[CardButton]:
    buttons = [] if at.is_open else [CardButton("Esc", tr("Home"), "back")]
    if at.session.ending and at.session.can_be_followed:
        buttons.append(CardButton("w", tr("Write the report"), "report"))
    for each in answers(at):
        key, press = shown_key(each.action, each.key), pressing(each.action, each.key)
        buttons.append(CardButton(key, each.words, press, _VARIANTS[each.look]))
    return buttons


def _in_brief(notes: list[Paragraph]) -> list[Paragraph]:
    if not notes:
        return []
    if not (texts := notes_if_short(notes)):
        text = tr_n("{n} note: press h to read it", "{n} notes: press h to read them", len(notes))
        return [Paragraph("", text, "warning")]
    return [Paragraph(tr_n("Note (h)", "{n} notes (h)", len(notes)), texts, "warning")]


def _timer_text(session: Session, running: float) -> str:
    clock = format_clock(running)
    text = tr("timer {clock}", clock=clock)
    if session.paused:
        text = tr("PAUSED (p resumes) {clock}", clock=clock)
    if session.unfinished_hours:
        earlier = format_duration(session.unfinished_hours)
        return tr("{timer} + {time} before reopening", timer=text, time=earlier)
    return text
