from math import exp
from pathlib import Path

import pytest
from pytest import approx

import assistant
from assistant.support.errors import TreeError
from tests.support.open_psa import probability, said


def dft(text, **options):
    Path("tree.dft").write_text(text, encoding="utf-8")
    return assistant.load("tree.dft", **options)


def test_names_comments_votes_and_rates():
    tree = dft(
        '// A pump\ntoplevel "No flow"; /* several\nlines; */ "No flow" OR V "a;b//c";\n'
        "V vot2 A B\n  C; W 2of3 A B C;\nA prob = 1/4; B lambda=1e-3 dorm=0.5 cov=1; C; "
        '"a;b//c"prob=.5;',
        mission_time="100 h",
    )
    assert tree.inputs["No flow"] == ("V", "a;b//c")
    assert (tree.gates["V"].min, tree.gates["W"].min, tree.unquantified) == (2, 2, ("C",))
    assert [tree.probability(e) for e in ("A", "B", "a;b//c")] == approx([0.25, 0.0951626, 0.5])


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("T wsp A B;\nA; B;", "line 2: 'T' is a wsp gate: a dynamic gate"),
        ("T or A;\nD pdep=0.3 A B; A; B;", "line 3: 'D' is a pdep gate"),
        ("T or A;\nA lambda=0.1;", "line 3: lambda is a rate"),
        ("T or A;\nA prob=0.1 repair=2;", "line 3: no distribution has just prob and repair"),
        ("T or A;\nA shape=2;", "no distribution has just shape"),
        ("T or A;\nA rate=9 shape=2;", "line 3: the event has a lifetime"),
        ("T or A;\nA prob=0.1 cov=0.9;", "line 3: cov=0.9 is not supported"),
        ('T or A;\nA aph="a.bcg";', "aph=a.bcg is not supported"),
        ("T or A;\nA lambda=1 phases=2.5;", "not a whole number"),
        ("T or A;\nA lambda=1 repair=-1;", "repair=-1 is negative"),
        ("T or A;\nA lambda=1e999;", "malformed number"),
        ("T or A;\nA prob=0.1 repl=30000; B repl=9;", "the limit"),
        ("T delay time=2 A;\nA;", "'T' is a delay gate"),
        ("T or A;\nI 2insp2 A; A;", "'I' is a 2insp2 gate"),
        ("T inhibit k=2 A;\nA;", "'inhibit' is not a supported gate"),
        ("T xor A B C;\nA; B; C;", "more than two"),
        ("param x;\nT or A; A;", "'param' is not supported"),
        ("T or A;\nA prob=_1e-4;", "line 3: '_1e-4' is a malformed number"),
        ("T or A;\nA prob=0.1;\nA prob=0.1;", "defined twice, on line 3 and line 4"),
        ("T 2of3 A B;\nA; B;", "line 2: a 2of3 gate has 2 inputs"),
        ("T or A\nA prob=0.1;", "line 2: the gate runs on"),
        ("T or A;\nA prob=0.0", "line 3: the last statement has no ';'"),
        ('T or "A;\nA;', "line 2: a quotation mark"),
        ("T or A;", "line 2, 'T': 'A' is not defined"),
    ],
)
def test_refusals(lines, message):
    with pytest.raises(TreeError) as raised:
        dft(f"toplevel T;\n{lines}")
    assert message in str(raised.value)


@pytest.mark.parametrize(
    ("attributes", "expected", "remark"),
    [
        ("lambda=0.01 repair=0.03", (1 - exp(-4)) / 4, "unavailability"),
        ("lambda=0.02 phases=3 interval=2", 1 - 5 * exp(-2), ""),
        ("lambda=1e-9 phases=4", 1e-28 / 24, ""),
        ("lambda=1e3 phases=20", 1, "always occurs"),
        # In the long run it is down for 1/5 h of each 2/3 + 1/5.
        ("lambda=3 phases=2 repair=5", 3 / 13, "unavailability"),
        # Three phases of one rate in a ring, solved by its eigenvalues.
        ("lambda=0.01 phases=2 repair=0.01", 0.1870145, "unavailability"),
        ("rate=200 shape=2 dorm=1", 1 - exp(-0.25), "scale in hours"),
        ("rate=0.5 shape=400", 1, "write the inverse"),
        ("scale=200 shape=2", 1 - exp(-0.25), ""),
        ("mean=3.605170186 stddev=1", 0.8413447, "logarithm"),
        ("lambda=0.01 prob=0.4", 0.4 * (1 - exp(-1)), "can fail at all"),
        ("lambda=0.1 res=0.9", 1 - exp(-1), "undone at once"),
        ("lambda=0.01 cov=0 res=0 repl=1", 1 - exp(-1), "cov=0"),
    ],
)
def test_lifetimes(attributes, expected, remark):
    tree = dft(f"toplevel T; T or A B; B prob=0.5; A {attributes};", mission_time="100 h")
    assert tree.probability("A") == approx(expected, rel=1e-6, abs=0)
    assert remark in said(tree) if remark else not said(tree)


@pytest.mark.parametrize("vote", ["2of3", "2 of 3", "vot2"])
def test_a_replicated_event_is_several(vote):
    tree = dft(f"toplevel T; T {vote} A B; A prob=0.1 repl=2; B prob=0.1;")
    assert (tree.inputs["T"], probability(tree)) == (("A (1)", "A (2)", "B"), approx(0.028))


def test_negation():
    tree = dft("toplevel T; T xor A N; N not B; A prob=0.1; B prob=0.2;")
    assert probability(tree) == approx(0.74)
