import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from assistant.model.duration import exact_duration, format_duration, parse_duration
from assistant.model.likelihood import grade_triangle
from assistant.model.numbers import parse_number
from assistant.support.language import use_language
from assistant.support.text import localised, printable
from tests.support.trees import tree_of


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        ("90 s", 1.5),
        ("25min", 25),
        ("1,5 h", 90),
        ("1:30", 90),
        ("0:01:30", 1.5),
        ("2小时", 120),
        ("1小时30分钟", 90),
        ("1 h 15 min", 75),
        ("1H15M", 75),
        ("２５\u00a0ｍｉｎ", 25),
        ("5 000 h", 300_000),
        ("1h30", 90),
        ("1e3 hours", 60_000),
    ],
)
def test_durations(text, minutes):
    assert parse_duration(text) == approx(minutes / 60)


@pytest.mark.parametrize("text", ["", "h", "5 parsecs", "1:75", "5 min 1 h", "1e99 h", "nan h"])
def test_what_is_not_a_duration(text):
    with pytest.raises(ValueError, match=r"duration|longer"):
        parse_duration(text)


def test_an_ambiguous_duration_shows_both_readings():
    with pytest.raises(ValueError, match="'30 min' or '30 h'"):
        parse_duration("30")
    with pytest.raises(ValueError, match=r"1500 or 1\.5"):
        parse_duration("1,500 h")


@given(st.floats(1e-6, 1e6))
def test_a_written_duration_reads_back_exactly(hours):
    assert parse_duration(exact_duration(hours)) == hours


def test_durations_are_shown_in_minutes():
    assert [format_duration(h) for h in (0.0125, 0.8, 1, 1.25)] == [
        "45 s",
        "48 min",
        "1 h",
        "1 h 15 min",
    ]


@pytest.mark.parametrize(
    "text", ["0.004", "0,004", "0.4%", "4‰", "4E-3", "４×10^-3", "4×10⁻³", "0.004 0"]
)
def test_numbers(text):
    assert parse_number(text) == approx(0.004)


def test_grades():
    expected = {"A": 0.13730, "B": 0.025385, "C": 0.0050003, "D": 4.8016e-4, "E": 7.2445e-7}
    for grade, p in expected.items():
        assert grade_triangle(grade) == approx((p / 2, p, 1.5 * p), rel=1e-4)


def test_five_ways_to_give_a_likelihood_and_none():
    vague = {"outer": [0.1, 0.3, 0.6], "inner": [0.2, 0.3, 0.4], "truth": 0.5, "possibility": 0.9}
    events = {
        "A": 0.2,
        "B": {"rate": 1e-4},
        "C": {"grade": "C"},
        "D": {"fuzzy": [0, 0.1, 0.5]},
        "E": {"vague": vague},
    }
    tree = tree_of({"T": "or A B C D E F"}, events, mission_time="1000 h")
    assert [tree.probability(e) for e in "ABCDEF"] == approx(
        [0.2, 0.0951626, 0.0050003, 0.1, 0.3, 0.01], rel=1e-5
    )
    assert [tree.probability_is_estimate(e) for e in "AF"] == [False, True]


def test_language_follows_the_locale_unless_chosen(monkeypatch):
    text = {"zh": "泵", "en": "Pump"}
    assert localised(text) == "Pump"
    monkeypatch.setenv("LC_ALL", "zh_CN.UTF-8")
    assert localised(text) == "泵"
    use_language("fr")
    assert localised(text) == "Pump"
    assert localised({"de": "Pumpe"}) == "Pumpe"


def test_terminal_codes_are_not_printable():
    assert printable("阀\x1b[2J门\x07\x9b0m [/b]\n") == "阀门 [/b]\n"
