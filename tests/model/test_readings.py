import pytest

from assistant import NextcheckError
from assistant.model.readings import parse_reading, result_of
from assistant.model.tables import Limits


@pytest.mark.parametrize(
    ("typed", "unit", "value"),
    [
        ("21,5", "V", 21.5),
        ("900 mV", "V", 0.9),
        ("900mv", "V", 0.9),
        ("２４ｖ", "V", 24),
        ("24 VDC", "V", 24),
        ("−0.5", "V", -0.5),
        ("1.2e3", "V", 1200),
        ("4.7 kΩ", "Ω", 4700),
        ("500 kohm", "MΩ", 0.5),
        ("20 mΩ", "ohm", 0.02),
        ("212 F", "°C", 100),
        ("80℃", "°C", 80),
        ("17 MPa", "bar", 170),
        ("600 L/h", "L/min", 10),
        ("2 cm²", "mm²", 200),
        ("50 %", "%", 50),
        ("12 drops", "drops", 12),
    ],
)
def test_a_value_as_it_is_typed(typed, unit, value):
    assert parse_reading(typed, Limits(unit=unit, min=0)) == pytest.approx(value)


@pytest.mark.parametrize(
    ("typed", "unit", "message"),
    [
        ("3 A", "V", "not a unit of that kind"),
        ("24 VAC", "VDC", "not a unit of that kind"),
        ("3000 rpm", "Hz", "not a unit of that kind"),
        ("5 %", "°", "not a unit of that kind"),
        ("5 glorps", "V", "not a unit of that kind"),
        ("2 V**9**9**9", "V", "not a unit of that kind"),
        ("22-24", "V", "not a unit of that kind"),
        ("2 mohm", "MΩ", "may mean milli or mega"),
        ("900 MV", "V", "may mean milli or mega"),
        ("5 V", "", "has no unit"),
        ("1,500", "V", "may mean 1500 or 1.5"),
        ("1e999", "V", "too large"),
        ("OL", "Ω", "not a reading"),
        ("", "V", "not a reading"),
        ("1" * 100, "V", "not a reading"),
    ],
)
def test_what_is_refused(typed, unit, message):
    with pytest.raises(NextcheckError, match=message):
        parse_reading(typed, Limits(unit=unit, min=0))


def test_a_value_on_a_limit_is_ok_whatever_its_unit():
    limits = Limits(unit="V", min=0.7, max=1.1)
    typed = ("699 mV", "700 mV", "1100 mV", "1101 mV")
    results = [result_of(parse_reading(text, limits), limits) for text in typed]
    assert results == ["faulty", "ok", "ok", "faulty"]
