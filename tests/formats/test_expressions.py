from math import exp

import pytest
from pytest import approx

from assistant.support.errors import TreeError
from scripts.against_scram import differences
from tests.support.open_psa import TIME, A, basic, gate, model, needs_scram, said, tag

IN_YEARS = '<system-mission-time unit="years"/>'
ONE_PERCENT = 1 - exp(-0.01)


def parameter(name, unit, expression):
    return tag(f'define-parameter name="{name}" unit="{unit}"', expression)


def use(name, unit=""):
    return f'<parameter name="{name}"' + f' unit="{unit}"' * bool(unit) + "/>"


PARAMETERS = "".join(
    [
        parameter("yearly", "years-1", 0.01),
        parameter("hourly", "hours-1", 0.01 / 8760),
        parameter("fits", "fit", 1000),
        parameter("decade", "years", 10),
        parameter("twice", "years-1", tag("mul", 2, use("yearly"))),
        parameter("life", "years", TIME),
        parameter("by-hand", "hours-1", tag("div", use("yearly"), 8760)),
    ]
)


def read(expression, **options):
    return model(gate("T", A) + basic("A", expression) + PARAMETERS, **options)


@needs_scram
@pytest.mark.parametrize("seed", [0, 1])
def test_random_expressions_and_groups_agree_with_scram(seed, tmp_path):
    assert list(differences(seed, 60, tmp_path)) == []


@pytest.mark.parametrize(
    ("expression", "expected", "remark"),
    [
        (tag("exponential", use("yearly"), TIME), ONE_PERCENT, "years-1 is converted"),
        (tag("exponential", use("yearly", "years-1"), TIME), ONE_PERCENT, "is converted"),
        (tag("exponential", use("yearly"), IN_YEARS), ONE_PERCENT, ""),
        (tag("exponential", use("hourly"), IN_YEARS), ONE_PERCENT, ""),
        (tag("exponential", 0.01, IN_YEARS), ONE_PERCENT, ""),
        (tag("exponential", use("yearly"), use("life")), ONE_PERCENT, "is converted"),
        (tag("exponential", use("twice"), TIME), 1 - exp(-0.02), "is converted"),
        (tag("exponential", use("fits"), 1e4), ONE_PERCENT, "fit is converted"),
        (tag("exponential", use("hourly"), use("decade")), 1 - exp(-0.1), "years is converted"),
        (tag("Weibull", use("decade"), 2, 0, TIME), ONE_PERCENT, "years is converted"),
        (tag("mul", use("yearly"), TIME), 0.01, "is converted"),
        (tag("mul", use("fits"), 8760), 0.00876, "is converted"),
        (tag("exponential", use("by-hand"), TIME), ONE_PERCENT, "itself"),
        (tag("exponential", use("yearly"), tag("div", TIME, 8760)), ONE_PERCENT, "itself"),
        (tag("exponential", tag("mul", use("fits"), 1e-9), 1e4), ONE_PERCENT, "itself"),
        (use("yearly"), 0.01, "unconverted"),
    ],
)
def test_units(expression, expected, remark):
    tree = read(expression)
    assert tree.probability("A") == approx(expected)
    assert remark in said(tree)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (tag("exponential", 1e-4), ONE_PERCENT),
        (tag("GLM", 0, 1e-4, 0), ONE_PERCENT),
        (tag("Weibull", 1000, 2), ONE_PERCENT),
        (tag("weibull", 1000, 2, "<mission-time/>"), ONE_PERCENT),
        (tag("periodic-test", 1e-3, 30, 0), ONE_PERCENT),
        (tag("ite", "<false/>", 0.5, 0.25), 0.25),
        (tag("ite", '<test-initiating-event name="I"/>', 0.5, 0.25), 0.25),
        (tag("sub", 0.3, 0.1, 0.2), 0),
    ],
)
def test_other_spellings(expression, expected):
    assert read(expression, mission_time="100 h").probability("A") == approx(expected)


@pytest.mark.parametrize(("period", "count"), [(87.6, 100), (0.1, 3), (0.1, 7), (1 / 3, 26280)])
def test_rounding_does_not_move_a_time_across_a_test(period, count):
    time = round(period * count, 6)
    simple = read(tag("periodic-test", 1e-3, period, 0, time))
    assert simple.probability("A") == approx(1 - exp(-1e-3 * period))
    # The test has just begun, and takes the component out of service.
    full = read(tag("periodic-test", 1e-3, 0, 1, period, 0, 0, period / 2, 0, 1, 0, time))
    assert full.probability("A") == approx(1)


@pytest.mark.parametrize("time", [50, 100, 777, 1e9])
def test_a_perfect_test_of_no_length_is_the_shorter_form(time):
    short = read(tag("periodic-test", 1e-3, 0.02, 240, 100, time))
    full = read(tag("periodic-test", 1e-3, 0.5, 0.02, 240, 100, 0, 0, 1, 1, 0, time))
    assert full.probability("A") == approx(short.probability("A"), rel=1e-9)


@pytest.mark.parametrize(
    ("expression", "remark"),
    [
        (tag("mod", 2.5, 2), "SCRAM drops them"),
        (tag("exponential", tag("lognormal-deviate", 1e-5, 3), TIME), "error factor"),
        (tag("Weibull", 1000, 2, 50), "taken as the time"),
    ],
)
def test_doubtful_readings_are_warned_of(expression, remark):
    assert remark in said(read(expression))


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        (use("decade", "fit"), "is in fit here, but in years at line 3"),
        (use("decade", "days"), "the unit 'days' is not one of"),
        ('<system-mission-time unit="fit"/>', "cannot be in fit"),
        (tag("neg", tag("periodic-test", 1, 0, 0, TIME)), "between tests must be above 0"),
        (tag("periodic-test", 1, 1, 1, 10, 0, 0, 11, 1, 1, 0, TIME), "a test lasts longer"),
        (tag("periodic-test", 1, 1, 1, 10, 0, 0, 1, 1, 90, 0, TIME), "90 stands where a prob"),
        (tag("exponential", -1, TIME), "negative argument"),
        (tag("histogram", 0, tag("bin", 2, 0.1), tag("bin", 1, 0.1)), "a higher bound"),
    ],
)
def test_refusals(expression, message):
    with pytest.raises(TreeError, match=message):
        read(expression)
