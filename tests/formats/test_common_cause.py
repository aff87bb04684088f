import pytest
from pytest import approx

from assistant.support.errors import TreeError
from tests.support.open_psa import A, B, C, basic, gate, model, number, probability, said, tag

ALL = gate("T", tag("and", A, B, C))


def group(kind, *factors, members="ABC", label=""):
    listed = tag("members", *(f'<basic-event name="{name}"/>' for name in members))
    given = (f if isinstance(f, str) else tag("factor", f) for f in factors)
    parts = label, listed, tag("distribution", 0.1), tag("factors", *given)
    return tag(f'define-CCF-group name="Pumps" model="{kind}"', *parts)


def level(number, value):
    return tag(f'factor level="{number}"', value)


@pytest.mark.parametrize(
    ("kind", "factors", "alone", "pair", "together"),
    [
        ("beta-factor", [0.2], 0.08, None, 0.02),
        ("MGL", [0.2, 0.25], 0.08, 0.0075, 0.005),
        ("MGL", [level(3, 0.25), level(2, 0.2)], 0.08, 0.0075, 0.005),
        ("MGL", [0.2], 0.08, 0.01, None),
        ("alpha-factor", [0.8, 0.15, 0.05], 0.064, 0.012, 0.012),
        ("phi-factor", [0.8, 0.15, 0.05], 0.08, 0.015, 0.005),
    ],
)
def test_each_model(kind, factors, alone, pair, together):
    tree = model(ALL, group(kind, *factors))
    expected = {
        "B (alone)": alone,
        "Pumps (common cause of A + B)": pair,
        "Pumps (common cause of B + C)": pair,
        "Pumps (common cause)": together,
    }
    found = {name: tree.probability(name) for name in tree.inputs["B"]}
    assert found == approx({name: value for name, value in expected.items() if value})
    assert not said(tree)


def test_labels_come_from_the_group_and_its_members():
    twin = basic("A", "<label>Left pump</label>" + number(0.5))
    tree = model(ALL + twin, group("MGL", 0.2, 0.25, label="<label>Feed pumps</label>"))
    assert list(map(tree.label_of, tree.inputs["A"])) == [
        "Left pump (alone)",
        "Feed pumps (common cause of Left pump + B)",
        "Feed pumps (common cause of Left pump + C)",
        "Feed pumps (common cause of all 3)",
    ]
    assert (tree.probability("A (alone)"), "gives way" in said(tree)) == (approx(0.08), True)


def test_factors_that_do_not_add_up_are_warned_of():
    assert "add up to 0.9," in said(model(ALL, group("phi-factor", 0.8, 0.1)))


def test_a_large_group_is_read_if_its_high_levels_are_empty():
    members = ["A", *(f"M{n}" for n in range(13))]
    tree = model(gate("T", A), group("MGL", 0.2, *[0] * 12, members=members), top="T")
    assert probability(tree) == approx(1 - 0.92 * (1 - 0.02 / 13) ** 13)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (group("binomial", 0.1), "'binomial' of 'Pumps' is not one of beta-factor, MGL"),
        (group("MGL"), "needs two or more members, a distribution and factors"),
        (group("MGL", level(3, 0.1)), "no factor for level 2"),
        (group("MGL", 0.1, 0.1, 0.1), "levels 2 to 3, and no level 4"),
        (group("MGL", 0.1, level(2, 0.1)), "two factors for level 2"),
        (group("MGL", 1.5), "1.5 is outside 0 to 1"),
        (group("beta-factor", 0.1, 0.1), "takes one factor"),
        (group("alpha-factor", 0, 0), "are all 0"),
        (group("MGL", 0.1, members="ABA"), "'A' is defined twice"),
        (group("MGL", *[0.1] * 199, members=[f"M{n}" for n in range(200)]), "4,095 events"),
    ],
    ids=lambda value: value[-25:],
)
def test_refusals(text, message):
    with pytest.raises(TreeError, match=message):
        model(ALL, text)
