from pathlib import Path

import pytest
from pytest import approx

import assistant
from assistant.errors import TreeError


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
        ("T or A;\nA prob=0.1 repair=2;", "line 3: repair=2 is not supported"),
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
