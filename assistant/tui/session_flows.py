"""What each key of the session screen sets in motion: the questions to ask, then the action."""

from collections.abc import Awaitable, Callable, Sequence

from assistant.errors import RefusedError
from assistant.logbook import actions, timing
from assistant.logbook.entries import Part
from assistant.logbook.session import Step
from assistant.logbook.timing import Timing
from assistant.model.duration import format_clock
from assistant.tui.base_screen import BaseScreen
from assistant.tui.dialogs import session_forms as forms
from assistant.tui.dialogs.dialog import Menu, Option
from assistant.tui.dialogs.form import Values
from assistant.tui.dialogs.picker import check_picker
from assistant.tui.dialogs.symptoms import SymptomPicker
from assistant.tui.workbench import Workbench
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import named
from assistant.views.timeline import entry_text, step_result


class Flows:
    def __init__(self, page: BaseScreen, bench: Workbench) -> None:
        self._page, self._bench = page, bench

    async def _with_time(
        self, spent: Timing, estimate: float | None, then: Callable[[Timing], Awaitable[None]]
    ) -> None:
        """Go on with a time, after asking about it if it is far beyond the estimate."""
        if not timing.far_beyond(spent.hours, estimate):
            await then(spent)
            return

        async def decided(choice: str) -> None:
            if choice == "type":
                self._page.ask(forms.time_form("How long did it take?", []), then)
            else:
                await then(spent if choice == "keep" else timing.assumed(estimate))

        self._page.ask(forms.doubt_menu(spent.hours, estimate), decided)

    async def record(self, check: str, result: str, ranking: Sequence[str], note: str = "") -> None:
        bench = self._bench

        async def save(spent: Timing) -> None:
            await bench.apply(
                lambda session, stamp: actions.record(
                    session, stamp, check, result, spent, note, ranking
                ),
                bench.step_done,
            )

        estimate = None if result == "skip" else timing.estimate_for(bench.session, check)
        await self._with_time(bench.measured(), estimate, save)

    def skip(self, check: str, ranking: Sequence[str]) -> None:
        form = forms.text_form(
            f"Skip {named(self._bench.session.tree, check)}", "Reason", "no tool, no access, …"
        )
        self._page.ask(form, lambda reason: self.record(check, "skip", ranking, reason))

    def choose_symptoms(self, lines: Sequence[Paragraph] = ()) -> None:
        bench = self._bench
        tree, evidence = bench.session.tree, bench.session.diagnosis.evidence

        async def chosen(symptoms: list[str]) -> None:
            await bench.apply(
                lambda session, stamp: actions.record_known(session, stamp, symptoms, "faulty"),
                None if bench.session.steps else bench.step_done,
            )

        others = [symptom for symptom in tree.symptoms if evidence.result(symptom) is None]
        self._page.ask(SymptomPicker(tree, others, lines), chosen)

    def already_known(self) -> None:
        session = self._bench.session
        tree = session.tree

        def chosen(check: str) -> None:
            options = [
                Option("f", "faulty", "Faulty: this is so"),
                Option("o", "ok", "OK: this is not so"),
            ]
            self._page.ask(
                Menu(named(tree, check), [], options),
                lambda result: self._bench.apply(
                    lambda s, stamp: actions.record(s, stamp, check, result, None)
                ),
            )

        symptoms_first = [
            name for name in (*tree.used_gates, *tree.basic_events) if name != tree.top
        ]
        self._page.ask(check_picker("What do you know already?", tree, symptoms_first), chosen)

    async def undo(self) -> None:
        bench = self._bench
        try:
            entry = actions.last_undoable(bench.session)
        except RefusedError as error:
            self._page.tell(str(error))
            return

        def undone() -> None:
            # The time goes back on the timer, so that a wrong key costs none of it.
            if entry.details.time_source == "measured":
                bench.stopwatch.set(bench.stopwatch.read() + entry.details.hours)
            bench.stopwatch.run(not bench.session.ending)
            self._page.tell(f"Withdrew: {entry_text(bench.session, entry)}")

        await bench.apply(actions.undo, undone)

    def note(self) -> None:
        async def save(text: str) -> None:
            if text.strip():
                await self._bench.apply(
                    lambda session, stamp: actions.add_note(session, stamp, text)
                )

        self._page.ask(
            forms.text_form("Note on the session", "Note", "for a note on one step, press e"), save
        )

    def edit(self, step: Step) -> None:
        if step.withdrawn:
            self._page.tell(f"Step {step.number} has been withdrawn.")
        else:
            self._page.ask(forms.step_form(self._bench.session, step), self._bench.apply)

    def set_timer(self) -> None:
        watch = self._bench.stopwatch
        lines = [
            Paragraph("", f"The timer stands at {format_clock(watch.read())} for the step in hand.")
        ]
        self._page.ask(forms.time_form("Set the timer", lines), self._bench.set_timer)

    def recheck(self) -> None:
        session = self._bench.session
        steps = {
            s.details.check: s for s in session.sources if s.details.result in ("ok", "faulty")
        }
        results = {check: step_result(step) for check, step in steps.items()}
        self._page.ask(
            check_picker("Which result is in doubt?", session.tree, steps, results),
            lambda check: self._bench.apply(
                lambda s, stamp: actions.recheck(s, stamp, steps[check])
            ),
        )

    def repair(self) -> None:
        session = self._bench.session
        found = sorted(session.diagnosis.to_repair, key=lambda e: e not in (session.cause or ()))
        if len(found) == 1 and session.status != "checking":
            self._repair(found[0])
            return
        events = dict.fromkeys((*found, *session.tree.basic_events))
        remarks = dict.fromkeys(found, "found faulty")
        self._page.ask(
            check_picker("What was repaired?", session.tree, events, remarks), self._repair
        )

    def _repair(self, event: str) -> None:
        bench, app = self._bench, self._page.nextcheck

        def logged() -> None:
            bench.step_done()
            if not bench.session.diagnosis.to_repair:
                self.verify()

        async def filled(answer: tuple[Values, list[Part], Timing | None]) -> None:
            values, parts, typed = answer
            app.technician = values["technician"].strip() or app.technician
            rest = values["action"], parts, values["work_order"], values["note"]

            async def save(spent: Timing) -> None:
                await bench.apply(
                    lambda s, stamp: actions.repair(s, stamp, event, spent, *rest), logged
                )

            await self._with_time(typed or bench.measured(), None, save)

        technician = app.technician or bench.session.technician
        timer = format_clock(bench.stopwatch.read())
        form = forms.RepairForm(
            bench.session.tree, event, technician, bench.session.work_order, timer
        )
        self._page.ask(form, filled)

    def verify(self) -> None:
        bench = self._bench

        async def answered(verdict: str) -> None:
            async def save(spent: Timing) -> None:
                await bench.apply(
                    lambda s, stamp: actions.verify(s, stamp, verdict, spent), bench.step_done
                )

            if verdict:
                await self._with_time(bench.measured(), None, save)

        self._page.ask(forms.verify_menu(bench.session), answered)

    def close(self) -> None:
        bench = self._bench

        async def noted(outcome: str, note: str) -> None:
            async def save(spent: Timing) -> None:
                await bench.apply(
                    lambda s, stamp: actions.close(s, stamp, outcome, note, spent.hours),
                    bench.step_done,
                )

            unfinished = (
                bench.measured() if bench.session.diagnosis.searching else timing.assumed(None)
            )
            await self._with_time(unfinished, None, save)

        def chosen(outcome: str) -> None:
            self._page.ask(forms.ending_form(outcome), lambda note: noted(outcome, note))

        self._page.ask(forms.ending_menu(bench.session), chosen)
