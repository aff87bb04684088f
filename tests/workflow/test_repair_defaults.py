import pytest

import assistant
from assistant.workflow.repair_defaults import likely_kind_for, likely_kind_in
from tests.support.fallible import fuse_and_pump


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
    assert likely_kind_for(assistant.load(tree), event) == action


def test_a_repair_on_suspicion_is_a_replacement_unless_the_remedy_says_otherwise():
    generator = assistant.Diagnosis(assistant.load("standby-generator"), "fastest-fix")
    assert likely_kind_in(generator, "TERMINALS") == "clean"
    assert likely_kind_in(assistant.Diagnosis(fuse_and_pump()), "FUSE") == "replace"
