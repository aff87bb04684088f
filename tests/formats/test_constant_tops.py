from pathlib import Path
from random import Random

import numpy as np
import pytest

import assistant
from assistant.engine.compiled import compiled
from assistant.model.validation import build_tree
from scripts.generated_trees import random_document
from tests.support.open_psa import EVENTS, A, B, basic, gate, model, number, probability, tag

NEVER, ALWAYS = "the top cannot occur", "the top always occurs"
ZERO, ONE = '<event name="Zero"/>', '<event name="One"/>'


@pytest.mark.parametrize(
    ("formula", "expected", "warning"),
    [
        ("<false/>", 0, NEVER),
        ("<true/>", 1, ALWAYS),
        (tag("and", A, ZERO), 0, NEVER),
        (tag("or", A, "<true/>"), 1, ALWAYS),
        (tag("or", A, ONE), 1, ALWAYS),
        (tag("and", A, B, tag("not", A)), 0, NEVER),
        (tag("or", A, tag("not", A)), 1, ALWAYS),
    ],
)
def test_every_command_but_a_session_takes_it(cli, formula, expected, warning):
    certain = basic("Zero", number(0)) + basic("One", number(1))
    model(gate("T", formula) + EVENTS + certain)
    assert cli.json("analyze", "model.xml")["probability"] == expected
    for command in (["validate"], ["analyze"], ["draw", "-o", "tree.svg"]):
        assert warning in cli(*command, "model.xml").err
    for name in ("copy.xml", "copy.toml", "copy.csv"):
        assert warning in cli("convert", "model.xml", name).err
        assert probability(assistant.load(name)) == expected
    assert Path("tree.svg").exists()
    if not expected:
        assert "by this tree, 'T' cannot occur" in cli.refusal("start", "model.xml")


def test_a_session_needs_an_event(cli):
    model(gate("T", "<true/>"))
    assert "no event to check" in cli.refusal("start", "model.xml")


def test_validate_finds_a_contradiction_in_a_larger_tree(cli):
    others = [f'<event name="E{number}"/>' for number in range(20)]
    assert model(gate("T", tag("and", A, tag("nor", A, *others)))).fixed_top is None
    assert NEVER in cli("validate", "model.xml").err


@pytest.mark.parametrize(("size", "negation"), [(5, True), (8, False), (30, False), (30, True)])
def test_the_verdict_is_the_engines(size, negation):
    verdicts = set()
    for seed in range(16):
        random, document = Random(seed), random_document(seed, size, negation=negation)
        for name in random.sample(list(document["events"]), size // 2):
            document["events"][name] = {"probability": seed % 2}
        built = compiled(tree := build_tree(document, "random"))
        p = built.probabilities
        chance = built.diagram.probability(np.where((p == 0) | (p == 1), p, 0.5))
        if size < 30 or not negation or tree.fixed_top is not None:
            assert tree.fixed_top == {0: False, 1: True}.get(chance)
        verdicts.add(tree.fixed_top)
    assert verdicts == {False, True, None}
