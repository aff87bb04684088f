"""What may be done next in a job, and how likely each thing is."""

from collections.abc import Iterator
from typing import NamedTuple

from assistant.actions import offers
from assistant.actions.action import Action
from assistant.actions.checking import LOOK_AGAIN, RECORD, SKIP, SYMPTOMS
from assistant.actions.following import SHORTCUT
from assistant.actions.forms import NOTHING, Typed
from assistant.actions.handing_over import HANDOVER, REOPEN, waits_for_work
from assistant.actions.offers import Offer
from assistant.actions.repairing import REPAIR, VERIFY
from assistant.actions.situation import Situation
from assistant.diagnosis.next_step import NextStep
from assistant.session.session import Session
from assistant.workflow.controller import with_intents

# These only put the detours in order, and are estimates.
_DETOURS = {SKIP: 0.1, LOOK_AGAIN: 0.3, SHORTCUT: 0.5, RECORD: 0.15, REPAIR: 0.3}
# So does this chance that a repair has cured it, where no plan gives one: that is slow to work out.
_WORKS = 0.93
_LEAST_CHANCE = 0.0001
_MOST_REPAIRS = 4


class Move(NamedTuple):
    """A detour is anything but to do as advised and say what was found."""

    action: Action
    subject: NextStep | None
    given: Typed
    chance: float
    is_detour: bool = False

    @property
    def goes_on(self) -> bool:
        """Whether it is on a job's way to the test of its repair."""
        return not self.is_detour and self.given.get("verdict") != "still-failing"

    def made(self, at: Situation) -> Session:
        """With its form as it is first shown. Raises what the rules raise."""
        at = at.about(self.subject).giving(self.given)
        fields = self.action.form(at).fields if self.action is REPAIR else ()
        typed = {field.name: field.value for field in fields if field.kind == "choice"}
        return with_intents(at.session, self.action.from_form(at, typed))


def moves_from(at: Situation, *, asks_symptoms: bool = False) -> list[Move]:
    """The chances of those that are no detour add up to 1, if there are any.

    With `asks_symptoms`, a chart's symptoms are asked for before its first check.
    """
    if not at.is_open:
        ways_in = (REOPEN, HANDOVER) if waits_for_work(at.session) else ()
        return [Move(each, None, NOTHING, 1, each is REOPEN) for each in ways_in]
    moves = [move for offered in offers.answers(at) for move in _answering(at, offered)]
    if not at.session.awaits_symptoms:
        return moves
    symptoms, is_first = at.tree.symptoms, asks_symptoms or not moves
    chosen = [
        Move(SYMPTOMS, None, {"symptom": name}, 1 / len(symptoms), not is_first)
        for name in symptoms
    ]
    return chosen + [move._replace(is_detour=move.is_detour or is_first) for move in moves]


def _answering(at: Situation, offered: Offer) -> Iterator[Move]:
    action, given, step = offered.action, offered.given, at.in_hand
    if action is VERIFY:
        works = at.diagnosis.chance(step) if step and step.kind == "verify" else _WORKS
        yield _by_chance(action, None, {"verdict": "fixed"}, works)
        yield _by_chance(action, None, {"verdict": "still-failing"}, 1 - works)
    elif action is REPAIR:
        for place, repair in enumerate(_repairs_in_view(at)):
            is_advised = offered.look == "primary" and not place
            yield Move(action, repair, given, 1 if is_advised else _DETOURS[action], not is_advised)
    elif offered.look == "answer":
        yield Move(action, step, given, 1 / len(at.answers))
    elif action is RECORD and step and step.kind == "check" and not at.answers:
        found = at.diagnosis.chance(step)
        yield _by_chance(action, step, given, found if given["result"] == "faulty" else 1 - found)
    elif action in _DETOURS:
        yield Move(
            action, step if action in (RECORD, SKIP) else None, given, _DETOURS[action], True
        )


def _by_chance(action: Action, subject: NextStep | None, given: Typed, chance: float) -> Move:
    """What the tree rules out may still be seen."""
    return Move(action, subject, given, max(chance, _LEAST_CHANCE), chance < _LEAST_CHANCE)


def _repairs_in_view(at: Situation) -> list[NextStep]:
    """The one in hand; or else the likeliest, and those of the other faults that were found."""
    if at.in_hand and at.in_hand.kind == "repair":
        return [at.in_hand]
    choices, found = at.diagnosis.repair_choices, at.diagnosis.to_repair
    names = dict.fromkeys([*choices[:1], *filter(found.__contains__, choices)] if found else ())
    return [NextStep("repair", name) for name in names][:_MOST_REPAIRS]
