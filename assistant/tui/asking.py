"""An action's description, played as dialogs. Esc in any of them ends the flow."""

from collections.abc import Sequence

from assistant.actions.action import Action
from assistant.actions.forms import TICK_SEPARATOR, Answer, Form, Typed
from assistant.actions.parameters import TECHNICIAN
from assistant.actions.situation import Situation
from assistant.support.errors import CancelledError
from assistant.tui.dialogs.dialog import Menu
from assistant.tui.dialogs.form import FormDialog
from assistant.tui.dialogs.picker import SymptomPicker, picker_for
from assistant.tui.flow import ask
from assistant.tui.shell import Shell
from assistant.workflow.intents import Intent


async def with_its_subject(action: Action, at: Situation) -> Situation:
    if not (action.pick and action.must_pick(at)):
        return at
    pick = action.pick(at)
    name = next(iter(pick.remarks)) if pick.is_settled else await ask(picker_for(at.tree, pick))
    return at.about(pick.subject(name))


async def filled_in(
    shell: Shell, action: Action, at: Situation, form: Form | None = None
) -> tuple[Sequence[Intent], Typed]:
    """A question comes first, as a menu. The other fields may depend on its answer."""
    form = form or action.form(at)
    if asked := form.question:
        return await filled_in(shell, action, at.giving({asked.name: await answer_to(form)}))

    def read(typed: Typed) -> tuple[Sequence[Intent], Typed]:
        return action.from_form(at, typed), typed

    if not form.fields:
        if action.must_confirm(at):
            await answer_to(form)
        return read({})
    if (first := form.fields[0]).kind == "ticks":
        symptoms = await ask(SymptomPicker(at.tree, list(first.choices), form.lines))
        return read({first.name: TICK_SEPARATOR.join(symptoms)})
    intents, typed = await ask(FormDialog(form, read))
    shell.remember_technician(typed.get(TECHNICIAN.name, ""))
    return intents, typed


async def choice_in(form: Form) -> str:
    """The answer to its question, or else to whether to send it; nothing if that is declined."""
    answers = list(form.question.answers) if form.question else [Answer("y", "yes", form.submit)]
    if form.decline:  # It comes first, so that Enter alone changes nothing.
        key = "l" if any(each.key == "n" for each in answers) else "n"  # Later, or no.
        answers.insert(0, Answer(key, "", form.decline))
    return await ask(Menu(form.title, form.lines, answers))


async def answer_to(form: Form) -> str:
    """Declining ends the flow."""
    if not (answer := await choice_in(form)):
        raise CancelledError
    return answer
