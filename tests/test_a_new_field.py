"""A parameter that is added to an action's description reaches every front end, and the log."""

import pytest

from assistant.actions.parameters import Parameter
from assistant.actions.repairing import REPAIR
from scripts.plain_browser import PlainBrowser
from tests.support.ui import running, ui_test
from tests.support.web import begin, serving, taps


@pytest.fixture(autouse=True)
def torque():
    REPAIR.parameters.append(
        Parameter("torque", "Torque used", usage="--torque NM", help="What the bolts were set to.")
    )
    yield
    REPAIR.parameters.pop()


def logged(logbook):
    return logbook.session("last").steps[-1].details.torque


def test_by_command(cli, logbook):
    assert "--torque NM What the bolts were set to." in " ".join(
        cli("repair", "--help").out.split()
    )
    cli.run("start arresting-hook", "repair last X8 --torque 45")
    assert logged(logbook) == "45"


def test_on_a_phone(logbook):
    with serving() as address:
        begin(phone := PlainBrowser(address))
        assert "Torque used" in taps(phone, "Faulty", "Log the repair").text
        phone.tap("Save", torque="45")
    assert logged(logbook) == "45"


@ui_test
async def test_in_the_terminal(hook, logbook):
    async with running(hook) as user:
        await user.burst("f", "r")
        await user.sees("Torque used")
        await user.burst(*["tab"] * 5, *"45", "enter")
    assert logged(logbook) == "45"
