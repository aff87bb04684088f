"""What a screen asks when the controller doubts a time, or refuses a result for a conflict."""

from dataclasses import replace

from assistant.actions.forms import Answer, Form, question
from assistant.model.duration import format_duration
from assistant.session.session import Session
from assistant.support.language import tr
from assistant.views.advice.doubts import doubt_lines
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import headed, sentence
from assistant.views.timeline import entry_text
from assistant.workflow.controller import Refusal
from assistant.workflow.intents import Intent, LookAgain, MarkKnown, Record, Resume, Undo
from assistant.workflow.questions import TimeQuestion

WAY_OUT = "way_out"
_LOOK_AGAIN = "look-again:"


def time_form(asked: TimeQuestion) -> Form:
    """The answer is `type`, `keep` or `fallback`."""
    doubt, fallback = sentence(asked.doubt), tr("Log no time")
    if isinstance(asked.intent, Resume):
        doubt = tr("The timer was left running, and {doubt}", doubt=doubt)
        fallback = tr("Start the timer again")
    elif asked.fallback.hours:
        fallback = tr("Log {time} as assumed", time=asked.fallback_words)
    answers = [
        Answer("t", "type", tr("Type the real time")),
        Answer("y", "keep", tr("Yes, keep {time}", time=format_duration(asked.spent.hours))),
        Answer("e", "fallback", fallback),
    ]
    lines = [Paragraph("", doubt, "warning")]
    return Form(tr("Was it all work?"), [question("answer", answers)], lines)


def conflict_form(session: Session, refusal: Refusal) -> Form:
    """`despite_conflict` reads the answer."""
    answers = []
    if refusal.doubts:
        first = refusal.doubts[0].target
        words = headed(tr("Record it, and go back to"), session.tree.label_of(first))
        answers.append(Answer("b", _LOOK_AGAIN + first, words))
    for key, step in enumerate(refusal.withdrawable, 1):
        heading = tr("Withdraw step {number} and record this", number=step.number)
        words = f"{heading} – {entry_text(session, step.entry)}"
        answers.append(Answer(str(key), step.entry.id, words))
    return Form(
        tr("That conflicts with the log"),
        [question(WAY_OUT, answers)],
        [Paragraph("", refusal.error.plain), *doubt_lines(session.diagnosis, refusal.doubts)],
        decline=tr("Leave everything as it is"),
    )


def despite_conflict(session: Session, intent: Intent, way_out: str) -> list[Intent]:
    if way_out.startswith(_LOOK_AGAIN) and isinstance(intent, Record | MarkKnown):
        return [replace(intent, anyway=True), LookAgain(way_out.removeprefix(_LOOK_AGAIN))]
    return [*(Undo(step) for step in session.counted_steps() if step.entry.id == way_out), intent]
