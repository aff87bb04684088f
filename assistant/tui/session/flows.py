"""The session's keys that need a dialog: each gathers an intent, and hands it to the controller."""

from collections.abc import Sequence

from assistant.diagnosis.next_step import NextStep
from assistant.model.duration import format_clock
from assistant.session.steps import Step
from assistant.support.errors import CancelledError
from assistant.support.language import tr
from assistant.tui.dialogs import session_forms as forms
from assistant.tui.dialogs.measurement import MeasurementForm
from assistant.tui.dialogs.picker import check_picker
from assistant.tui.dialogs.repair import RepairForm
from assistant.tui.dialogs.symptoms import SymptomPicker
from assistant.tui.flow import ask
from assistant.tui.session.live import LiveSession
from assistant.tui.shell import Shell
from assistant.tui.taking_over import read_handover
from assistant.views.asking import skip_prompt
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import named, word
from assistant.views.timeline import entry_text
from assistant.workflow import intents, preferences
from assistant.workflow.offers import (
    known_choices,
    recheck_choices,
    repair_choices,
    symptom_choices,
    weighty_undo,
)
from assistant.workflow.repair_defaults import likely_action_in


async def skip(live: LiveSession, step: NextStep, ranking: Sequence[str]) -> None:
    of_repair = step.kind == "repair"
    reason = await ask(forms.TextForm(*skip_prompt(live.session.tree, step)))
    await live.do(
        intents.Record(step.target, "skip", note=reason, ranking=ranking, of_repair=of_repair)
    )


async def measure(
    live: LiveSession, check: str, ranking: Sequence[str], earlier: Sequence[Paragraph], typed: str
) -> None:
    tree = live.session.tree
    if limits := tree.node(check).limits:
        value = await ask(MeasurementForm(named(tree, check), limits, earlier, typed))
        await live.do(intents.Record(check, None, ranking=ranking, value=value))


async def choose_symptoms(live: LiveSession, lines: Sequence[Paragraph] = ()) -> None:
    symptoms = await ask(SymptomPicker(live.session.tree, symptom_choices(live.session), lines))
    await live.do(intents.MarkKnown(symptoms, "faulty"))


async def already_known(live: LiveSession) -> None:
    tree = live.session.tree
    check = await ask(check_picker(tr("What do you know already?"), tree, known_choices(tree)))
    result = await ask(forms.known_menu(tree, check))
    await live.do(intents.MarkKnown([check], result))


async def note(live: LiveSession, typed: str) -> None:
    if (text := await ask(forms.note_form(live.session, typed))).strip():
        await live.do(intents.AddNote(text))


async def edit(live: LiveSession, step: Step) -> None:
    for intent in await ask(forms.step_form(live.session, step)):
        await live.do(intent)


async def undo(live: LiveSession) -> str:
    """Returns what was done, in words; as `redo` does."""
    entry = weighty_undo(live.session, live.controller.technician)
    if entry and not await ask(forms.undo_menu(live.session, entry)):
        raise CancelledError
    change = await live.do(intents.Undo())
    return entry_text(change.session, change.added[0])


async def redo(live: LiveSession) -> str:
    change = await live.do(intents.Redo())
    return entry_text(change.session, change.added[0])


async def reopen(live: LiveSession, shell: Shell) -> None:
    await read_handover(shell, live.session)
    live.controller.technician = shell.technician
    await live.do(intents.Reopen())


async def switch(
    live: LiveSession, intent: intents.SwitchLookahead | intents.SwitchJobPlanning
) -> None:
    """The person's next session on this tree starts with the same strategy."""
    session = (await live.do(intent)).session
    preferences.keep_strategy(session.tree, session.technician, session.diagnosis.strategy)


async def set_timer(live: LiveSession) -> None:
    clock = format_clock(live.controller.on_timer.hours)
    lines = [Paragraph("", tr("The timer stands at {clock} for the step in hand.", clock=clock))]
    await live.do(intents.SetTimer(await ask(forms.time_form(tr("Set the timer"), lines))))


async def recheck(live: LiveSession) -> None:
    steps = recheck_choices(live.session)
    results = {check: word(step.result) for check, step in steps.items()}
    check = await ask(check_picker(tr("What is in doubt?"), live.session.tree, steps, results))
    await live.do(intents.Recheck(steps[check]))


async def repair(live: LiveSession, shell: Shell, in_hand: str | None) -> None:
    session, diagnosis = live.session, live.session.diagnosis
    events = [in_hand] if in_hand else repair_choices(session)
    event = events[0]
    if len(events) > 1:
        remarks = dict.fromkeys(diagnosis.to_repair, word("faulty"))
        event = await ask(check_picker(tr("What was repaired?"), session.tree, events, remarks))
    form = RepairForm(
        session.tree,
        event,
        action=likely_action_in(diagnosis, event),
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
        await live.do(intents.Verify(verdict))


async def close(live: LiveSession, outcome: str) -> None:
    """With no `outcome`, it asks for one."""
    outcome = outcome or await ask(forms.ending_menu(live.session))
    await live.do(intents.Close(outcome, note=await ask(forms.ending_form(live.session, outcome))))
