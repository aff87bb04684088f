"""Shorthand for giving a controller intents that must succeed."""

from assistant.session.fields import Timing
from assistant.workflow.replies import Change

TEN = Timing(10 / 60, "typed")


def done(controller, *wanted):
    for intent in wanted:
        assert isinstance(reply := controller.do(intent), Change), reply
    return controller.session
