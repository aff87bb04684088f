import pytest

import assistant
from assistant.workflow.repair_defaults import likely_action


@pytest.mark.parametrize(
    "tree, event, action",
    [
        ("standby-generator", "ISOLATOR", "adjust"),
        ("standby-generator", "TERMINALS", "clean"),
        ("standby-generator", "FUSE", "replace"),
        ("standby-generator", "BATTERY_A", "repair"),
        ("hydraulic-power-pack", "RELIEF", "replace"),
        ("hydraulic-power-pack", "VALVE", "replace"),
    ],
)
def test_the_action_follows_the_trees_advice(tree, event, action):
    assert likely_action(assistant.load(tree), event) == action


def test_a_swap_on_suspicion_is_a_replacement():
    tree = assistant.load("standby-generator")
    assert likely_action(tree, "TERMINALS", on_suspicion=True) == "replace"
