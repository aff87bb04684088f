"""Shorthand for giving a controller intents, and actions, that must succeed."""

from assistant.actions.situation import Situation
from assistant.session.fields import Timing
from assistant.workflow.controller import Change

TEN = Timing(10 / 60, "typed")


def done(controller, *wanted):
    for intent in wanted:
        assert isinstance(reply := controller.do(intent), Change), reply
    return controller.session


def situation(controller, technician="Li"):
    """As a screen has it, with the advised step in hand."""
    session = controller.session
    in_hand = session.diagnosis.advised_step if session.is_open else None
    return Situation(session, controller.logbook, technician, in_hand)


def sent(controller, action, subject=None, **typed):
    """Fill in an action's form, and carry it out."""
    at = situation(controller)
    return done(controller, *action.from_form(at.about(subject or at.subject), typed))
