"""A work order's words are matched only where they blame one cause."""

import pytest

import assistant
from assistant.search.causes import CauseFinder
from tests.support.plant import COMPRESSOR


@pytest.fixture(scope="module")
def cause_in():
    tree = assistant.load(COMPRESSOR)
    finder = CauseFinder(tree)
    return lambda work, complaint="": [*map(tree.label_of, finder.causes_in((), work, complaint))]


@pytest.mark.parametrize(
    ("work", "cause"),
    [
        ("Oil cooler fouled. Cleaned.", "Oil cooler fouled"),
        ("OIL COOLER CLOGGED - BLOWN OUT", "Oil cooler fouled"),
        ("Oil cooler choked with dust, blown out w/ airline", "Oil cooler fouled"),
        ("Replaced temp sensor", "Temperature sensor faulty"),
        ("Checked oil cooler, OK. Air filter blocked, replaced", "Air filter blocked"),
        ("load solenoid u/s, fitted new", "Load solenoid failed"),
    ],
)
def test_words_that_blame_one_cause(cause_in, work, cause):
    assert cause_in(work) == [cause]


@pytest.mark.parametrize(
    "work",
    [
        "Checked oil cooler, OK",
        "Oil cooler not fouled",
        "Suspect oil cooler",
        "Oil cooler fouled?",
        "Cleaned oil cooler and changed air filter",
        "changed oil filter and air filter",
        "Changed filter",
        "Control fuse F1 blown, replaced",
        "Oil cooler leaking, replaced",
        "Replaced oil cooler fan",
        "Replaced temp sensor cable",
        "Cleaned oil cooler, no change",
        "Load solenoid to be replaced next service",
        "Inspected air filter",
        "Oil filter blocked - N",
        "Oil level low: N/A",
        "Oil filter blocked [ ]",
        "F3 blown due to shorted load solenoid, both replaced",
        "",
    ],
)
def test_whatever_is_hedged_denied_or_about_something_else_is_left(cause_in, work):
    assert cause_in(work) == []


def test_the_operators_guess_does_not_outweigh_the_work(cause_in):
    assert cause_in("Tightened union", "Oil cooler fouled") == []


def test_the_work_does_not_outweigh_a_stated_cause():
    finder = CauseFinder(assistant.load(COMPRESSOR))
    found = [
        finder.causes_in([c], "Replaced oil filter", "")
        for c in ("Operator error", "Wear and tear")
    ]
    assert found == [(), ("Oil filter blocked",)]
