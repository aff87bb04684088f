"""The session's keys that need a dialog: each gathers an intent, and hands it to the controller."""

from collections.abc import Sequence

from assistant.diagnosis.next_step import NextStep
from assistant.model.duration import format_clock
from assistant.session.steps import Step
from assistant.tui.dialogs import session_forms as forms
from assistant.tui.dialogs.dialog import Menu, Option
from assistant.tui.dialogs.measurement import MeasurementForm
from assistant.tui.dialogs.picker import check_picker
from assistant.tui.dialogs.repair import RepairForm
from assistant.tui.dialogs.symptoms import SymptomPicker
from assistant.tui.flow import ask
from assistant.tui.live_session import LiveSession
from assistant.tui.shell import Shell
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import named, word
from assistant.workflow.intents import AddNote, Close, MarkKnown, Recheck, Record, SetTimer, Verify
from assistant.workflow.offers import recheck_choices, repair_choices, symptom_choices


async def skip(live: LiveSession, step: NextStep, ranking: Sequence[str]) -> None:
    name, of_repair = named(live.session.tree, step.target), step.kind == "repair"
    title = f"Skip the repair: {name}" if of_repair else f"Skip {name}"
    hint = "no spare, no time, …" if of_repair else "no tool, no access, …"
    reason = await ask(forms.text_form(title, "Reason", hint))
    await live.do(Record(step.target, "skip", note=reason, ranking=ranking, of_repair=of_repair))


async def measure(
    live: LiveSession, check: str, ranking: Sequence[str], earlier: Sequence[Paragraph], typed: str
) -> None:
    tree = live.session.tree
    if limits := tree.node(check).reading:
        value = await ask(MeasurementForm(named(tree, check), limits, earlier, typed))
        await live.do(Record(check, None, ranking=ranking, value=value))


async def choose_symptoms(live: LiveSession, lines: Sequence[Paragraph] = ()) -> None:
    symptoms = await ask(SymptomPicker(live.session.tree, symptom_choices(live.session), lines))
    await live.do(MarkKnown(symptoms, "faulty"))


async def already_known(live: LiveSession) -> None:
    tree = live.session.tree
    names = (*tree.used_gates, *tree.detections, *tree.basic_events)
    symptoms_first = [name for name in names if name != tree.top]
    check = await ask(check_picker("What do you know already?", tree, symptoms_first))
    options = [Option("f", "faulty", "Faulty: this is so"), Option("o", "ok", "OK: this is not so")]
    result = await ask(Menu(named(tree, check), [], options))
    await live.do(MarkKnown([check], result))


async def note(live: LiveSession) -> None:
    form = forms.text_form("Note on the session", "Note", "for a note on one step, press e")
    if (text := await ask(form)).strip():
        await live.do(AddNote(text))


async def edit(live: LiveSession, step: Step) -> None:
    for intent in await ask(forms.step_form(live.session, step)):
        await live.do(intent)


async def set_timer(live: LiveSession) -> None:
    stands = f"The timer stands at {format_clock(live.controller.on_timer.hours)}"
    lines = [Paragraph("", f"{stands} for the step in hand.")]
    await live.do(SetTimer(await ask(forms.time_form("Set the timer", lines))))


async def recheck(live: LiveSession) -> None:
    steps = recheck_choices(live.session)
    results = {check: word(step.result) for check, step in steps.items()}
    check = await ask(check_picker("What is in doubt?", live.session.tree, steps, results))
    await live.do(Recheck(steps[check]))


async def repair(live: LiveSession, shell: Shell, in_hand: str | None) -> None:
    session = live.session
    events = [in_hand] if in_hand else repair_choices(session)
    event = events[0]
    if len(events) > 1:
        remarks = dict.fromkeys(session.diagnosis.to_repair, "found faulty")
        event = await ask(check_picker("What was repaired?", session.tree, events, remarks))
    form = RepairForm(
        session.tree,
        event,
        technician=shell.technician or session.technician,
        work_order=session.work_order,
        timer=format_clock(live.controller.on_timer.hours),
    )
    answer = await ask(form)
    shell.remember_technician(answer.technician)
    live.controller.technician = shell.technician
    await live.do(answer.repair)
    if live.controller.offers.suggest_verify:
        await verify(live)


async def verify(live: LiveSession) -> None:
    if verdict := await ask(forms.verify_menu(live.session)):
        await live.do(Verify(verdict))


async def close(live: LiveSession) -> None:
    outcome = await ask(forms.ending_menu(live.session))
    await live.do(Close(outcome, note=await ask(forms.ending_form(outcome))))
