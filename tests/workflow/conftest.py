"""Two technicians' controllers on one session in a real logbook."""

import pytest

from assistant.workflow.controller import Controller, new_session
from assistant.workflow.intents import Resume


@pytest.fixture
def ours(clock, hook, logbook):
    controller = Controller(logbook, new_session(hook, "Li"))
    controller.do(Resume())
    return controller


@pytest.fixture
def another(logbook):
    return lambda: Controller.open(logbook, "last", "Wang")
