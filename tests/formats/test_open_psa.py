import shutil
import sys
from pathlib import Path

import pytest
from pytest import approx

import assistant
from assistant.formats.files import write_tree
from assistant.support.errors import NotFoundError, TreeError
from scripts.generated_trees import random_tree
from tests.support.open_psa import (
    EVENTS,
    TIME,
    A,
    B,
    C,
    basic,
    by_scram,
    gate,
    model,
    needs_scram,
    number,
    probability,
    said,
    tag,
)
from tests.support.trees import AWKWARD, BUNDLED


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (A, 0.1),
        (f"<and>{A}<or>{B}<not>{C}</not></or></and>", 0.076),
        (f"<nand>{A}{B}</nand>", 0.98),
        (f"<nor>{A}{B}</nor>", 0.72),
        (f"<xor>{A}{B}{C}</xor>", 0.404),
        (f"<iff>{A}{B}</iff>", 0.74),
        (f"<iff>{A}{B}{C}</iff>", 0.404),
        (f"<imply>{A}{B}</imply>", 0.92),
        (f'<atleast min="2">{A}{B}{C}</atleast>', 0.098),
        (f'<cardinality min="1" max="2">{A}{B}{C}</cardinality>', 0.49),
        (f'<cardinality min="0" max="0">{A}{B}{C}</cardinality>', 0.504),
        (f'<and>{A}<constant value="true"/></and>', 0.1),
        (f'<or>{A}<false/><bool value="0"/></or>', 0.1),
        (f"<ite>{A}{B}{C}</ite>", 0.29),
        (f"<null>{B}</null>", 0.2),
    ],
)
def test_connectives(formula, expected):
    assert probability(model(gate("T", formula) + EVENTS)) == approx(expected)


EXPRESSIONS = [
    (f"<exponential>{number(1e-5)}{TIME}</exponential>", 0.0838727),
    (f"<GLM>{number(0.01, 1e-4, 1e-4)}{TIME}</GLM>", 0.415022),
    (f"<Weibull>{number(20000, 2, 760)}{TIME}</Weibull>", 0.147856),
    (f"<periodic-test>{number(1e-4, 720, 100)}{TIME}</periodic-test>", 0.001998),
    (f"<periodic-test>{number(1e-4, 730, 0)}{TIME}</periodic-test>", 0.0703992),
    (f"<periodic-test>{number(7e-4, 4e-4, 4020, 4740)}{TIME}</periodic-test>", 0.817508),
    (tag("periodic-test", 7e-4, 6e-4, 4e-3, 120, 4740, 0.01, 20, 1, 0.9, 0.3, TIME), 0.262918),
    (f"<lognormal-deviate>{number(-3, 0.5)}</lognormal-deviate>", 0.0564161),
    (f"<beta-deviate>{number(1, 9)}</beta-deviate>", 0.1),
    (f"<gamma-deviate>{number(2, 0.01)}</gamma-deviate>", 0.02),
    (f"<uniform-deviate>{number(0.1, 0.2)}</uniform-deviate>", 0.15),
    (f"<div><sub>{number(1, 0.25, 0.25)}</sub><pow>{number(2, 2)}</pow></div>", 0.125),
    (f"<switch><case><lt>{number(2, 1)}</lt>{number(0.3)}</case>{number(0.4)}</switch>", 0.4),
]


@pytest.mark.parametrize(("expression", "expected"), EXPRESSIONS)
def test_expressions(expression, expected):
    assert model(gate("T", A) + basic("A", expression)).probability("A") == approx(
        expected, rel=1e-5
    )
    if shutil.which("scram"):
        assert by_scram("model.xml") == approx(expected, rel=1e-5)


@needs_scram
@pytest.mark.parametrize(
    "arguments", [(1e-3, 1e-3, 500, 100), (1e-4, 0.05, 720, 30), (1e-3, 1e-5, 90, 9000)]
)
def test_periodic_tests_with_repair_agree_with_scram(arguments):
    tree = model(
        gate("T", A) + basic("A", f"<periodic-test>{number(*arguments)}{TIME}</periodic-test>")
    )
    assert tree.probability("A") == approx(by_scram("model.xml"), rel=1e-5)


def test_a_histogram_is_at_its_mean_and_an_untaken_branch_may_fail():
    histogram = (
        f"<histogram>{number(0)}<bin>{number(1, 0.1)}</bin><bin>{number(4, 0.5)}</bin></histogram>"
    )
    choice = f'<ite><bool value="true"/>{histogram}<div>{number(1, 0)}</div></ite>'
    assert model(gate("T", A) + basic("A", choice)).probability("A") == approx(0.4)


def test_the_mission_time_defaults_and_says_so():
    body = gate("T", A) + basic("A", EXPRESSIONS[0][0])
    assert "8760 h" in model(body).warnings[0].message
    tree = model(body, mission_time="100 h")
    assert (tree.events["A"].rate, tree.mission_time, tree.warnings) == (1e-5, 100, ())


def test_private_names_and_parameters():
    def component(name, value):
        inside = f'<define-parameter name="p">{number(value)}</define-parameter>'
        inside += gate("G", A) + basic("A", '<parameter name="p"/>')
        return f'<define-component name="{name}" role="private">{inside}</define-component>'

    top = gate("T", f'<and><gate name="x.G"/><gate name="FT.y.G"/>{A}</and>')
    tree = model(top + component("x", 0.5) + component("y", 0.25) + basic("A", number(0.1)))
    assert (tree.basic_events, probability(tree)) == (("FT.x.A", "FT.y.A", "A"), approx(0.0125))


def test_a_negated_house_event_leaves_the_tree_fit_for_a_session():
    formula = f'<or>{B}<and>{A}{C}<not><house-event name="H"/></not></and></or>'
    tree = model(gate("T", formula) + EVENTS + '<define-house-event name="H"/>')
    assert (assistant.Diagnosis(tree).cut_set_count, tree.warnings) == (2, ())


def test_delete_terms_and_recovery_rules_are_conditions_on_the_top():
    def substitution(name, hypothesis, target):
        parts = tag("hypothesis", hypothesis), tag("target", target)
        return tag(f'define-substitution name="{name}"', *parts).replace("<event", "<basic-event")

    rules = substitution("Apart", tag("and", A, B), '<constant value="false"/>')
    rules += substitution("Recover", B, C)
    tree = model(gate("T", tag("or", A, B)) + EVENTS, rules)
    assert probability(tree) == approx(expected := 0.1 * 0.8 + 0.9 * 0.2 * 0.3)
    assert "substitution" in said(tree)
    assert probability(assistant.load("model.xml", top="FT")) == approx(expected)
    if shutil.which("scram"):
        assert by_scram("model.xml") == approx(expected)


def test_what_is_not_read_is_named_once():
    rest = (
        '<define-event-tree name="X"/>\n<define-event-tree name="Y"/><define-alignment name="P"/>'
    )
    tree = model(gate("T", tag("or", A, B, C)) + EVENTS, rest)
    assert [str(warning).partition(" is not read")[0] for warning in tree.warnings] == [
        "line 5 and 1 more: <define-event-tree>",
        "line 6: <define-alignment>",
    ]


def test_a_definition_may_be_repeated_word_for_word():
    tree = model(gate("T", tag("or", A, B, C)) + EVENTS, tag("model-data", EVENTS))
    assert (probability(tree), "repeated" in said(tree)) == (approx(0.496), True)


def test_a_component_sees_the_private_names_around_it():
    inner = tag('define-component name="in"', gate("G", A))
    outer = tag('define-component name="out" role="private"', inner, basic("A", number(0.1)))
    assert model(outer).inputs == {"FT.out.in.G": ("FT.out.A",)}


def test_a_top_is_found_by_its_tree_or_by_the_end_of_its_path():
    def private(name, *gates):
        return tag(f'define-component name="{name}" role="private"', *gates)

    nested = gate("TOP", tag("or", A, tag("and", B, '<gate name="G"/>')))
    body = private("x", nested, gate("G", C)) + private("y", gate("TOP", A), gate("H", B))
    body += gate("All", '<gate name="x.TOP"/>') + EVENTS
    tops = [model(body, top=asked).top for asked in ("x", "FT.x", "G", "y.TOP", "FT.All")]
    assert tops == ["FT.x.TOP", "FT.x.TOP", "FT.x.G", "FT.y.TOP", "All"]
    with pytest.raises(TreeError, match=r"'y' has 2 top gates.*: 'FT.y.TOP', 'FT.y.H'"):
        model(body, top="y")
    with pytest.raises(TreeError, match="2 gates are called 'TOP'"):
        model(body, top="TOP")
    with pytest.raises(NotFoundError, match="Did you mean 'All'"):
        model(body, top="Al")


@pytest.mark.parametrize(
    "broken",
    [
        gate("U", '<gate name="Lost"/>'),
        gate("U", tag("pand", A, B)),
        gate("U", '<event name="D"/>') + basic("D", number(2)),
    ],
)
def test_a_broken_tree_holds_up_no_other(broken):
    body = gate("T", A) + EVENTS + broken
    tree = model(body, top="T")
    assert (probability(tree), "it is left out" in said(tree)) == (0.1, True)
    with pytest.raises(TreeError):
        model(body, top="U")


def test_several_tops_are_listed_and_one_can_be_chosen():
    body = gate("T", A) + gate("U", B) + EVENTS
    with pytest.raises(TreeError, match="--top: 'T', 'U'"):
        model(body)
    assert (probability(tree := model(body, top="U")), tree.warnings) == (0.2, ())


@pytest.mark.parametrize(
    ("body", "rest", "message"),
    [
        (
            gate("T", A) + EVENTS,
            '<define-substitution name="S"/>',
            "line 5: <define-substitution> 'S' needs a hypothesis",
        ),
        (
            gate("T", A) + EVENTS,
            tag(
                'define-substitution name="S"',
                tag("hypothesis", A),
                tag("source", A),
                tag("target", B),
            ),
            "line 5: <define-substitution> 'S' is not supported",
        ),
        (gate("T", A) + EVENTS, "<define-other/>", "line 5: <define-other> is not supported"),
        (
            gate("T", f"<pand>{A}{B}</pand>") + EVENTS,
            "",
            "line 3: the gate <pand> is not supported",
        ),
        (
            gate("T", A) + basic("A", '<extern-function name="f"/>'),
            "",
            "<extern-function> is not supported",
        ),
        (
            gate("T", A) + basic("A", f"<periodic-test>{number(*[1] * 7)}</periodic-test>"),
            "",
            "with 7 arguments",
        ),
        (
            gate("T", A) + EVENTS,
            f"<model-data>{basic('A', '')}</model-data>",
            "line 5: 'A' is defined twice: here and at line 3",
        ),
        (gate("T", '<gate name="A"/>') + EVENTS, "", "'A' is a basic-event, not a gate"),
        (gate("T", '<event name="AA"/>') + EVENTS, "", "'AA' is not defined"),
        (gate("T", A) + basic("A", f"<div>{number(1, 0)}</div>"), "", "divides by zero"),
        (gate("T", A) + basic("A", number(1.5)), "", "line 3, 'A': 1.5 is outside 0 to 1"),
        (
            gate("T", A)
            + basic("A", '<parameter name="p"/>')
            + '<define-parameter name="p"><neg><parameter name="p"/></neg></define-parameter>',
            "",
            "cycle: p → p",
        ),
        (gate("T", A), "<oops>", "line 5: not valid XML"),
        (gate("T", A), '<include file="../other.xml"/>', "outside the tree's own folder"),
        (
            gate("T", A),
            '<xi:include href="https://example.invalid/a.xml"/>',
            "outside the tree's own folder",
        ),
        (gate("T", A), r'<include file="\\host.invalid\share\a.xml"/>', "outside the tree's own"),
        (gate("T", A), '<include file="model.xml"/>', "includes itself"),
    ],
)
def test_refusals(body, rest, message):
    with pytest.raises(TreeError) as raised:
        model(body, rest)
    assert message in str(raised.value)


def test_entity_declarations_are_refused():
    Path("model.xml").write_text(
        '<!DOCTYPE opsa-mef [<!ENTITY a SYSTEM "notes.txt">]><opsa-mef>&a;</opsa-mef>'
    )
    with pytest.raises(TreeError, match="line 1: XML entity"):
        assistant.load("model.xml")


def test_a_model_in_several_files(cli, tmp_path_factory):
    Path("data.xml").write_text(f"<opsa-mef><model-data>{EVENTS}</model-data></opsa-mef>")
    assert probability(model(gate("T", B), '<include file="data.xml"/>')) == 0.2
    assert "another file" in model(gate("T", B)).warnings[0].message
    assert cli.json("analyze", "model.xml", "data.xml")["probability"] == 0.2
    cli("validate", "model.xml", "data.xml")
    if sys.platform == "win32":
        return  # Only an administrator may make a link there.
    Path("link.xml").symlink_to(shutil.copy("data.xml", tmp_path_factory.mktemp("elsewhere")))
    with pytest.raises(TreeError, match="outside"):
        model(gate("T", B), '<include file="link.xml"/>')


def test_two_thousand_nested_formulas():
    tree = model(gate("T", f"<or>{A}" * 2000 + B + "</or>" * 2000) + EVENTS)
    assert (len(tree.gates), probability(tree)) == (2000, approx(0.28))


@needs_scram
@pytest.mark.parametrize(
    "name", [*BUNDLED, AWKWARD, 1, 2, 3], ids=lambda name: Path(str(name)).stem
)
def test_scram_accepts_our_xml_and_agrees(name):
    tree = random_tree(name, 15, negation=True) if isinstance(name, int) else assistant.load(name)
    write_tree(tree, Path("ours.xml"))
    assert by_scram("ours.xml") == approx(probability(tree), rel=1e-5)
