import pytest

from assistant import NextcheckError
from assistant.model.readings import parse_reading, result_of, shown_value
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
        ("35 MF", "µF", 35),
        ("35 uf", "MFD", 35),
        ("5 MBAR", "bar", 0.005),
        ("10000 VA", "kVA", 10),
        ("4k7", "Ω", 4700),
        ("4K7", "kΩ", 4.7),
        ("4R7", "ohm", 4.7),
        ("4u7", "µF", 4.7),
        ("1.2k", "ohm", 1200),
        ("1.2k", "kΩ", 1.2),
        ("1.2k", "rpm", 1200),
        ("900m", "V", 0.9),
        ("1.2m", "mm", 1200),
        ("2 MOhm", "kΩ", 2000),
        ("2 mOhm", "ohm", 0.002),
        ("2 mil", "mm", 0.0508),
        ("100 cfm", "m³/h", 169.901),
        ("7 kg/cm2", "bar", 6.86466),
        ("7 bar", "kg/cm²", 7.13801),
        ("2 inH2O", "Pa", 498.178),
        ("2 in. w.c.", "mbar", 4.98178),
        ("50 ft-lb", "Nm", 67.7909),
        ("50 N-m", "lb-ft", 36.8781),
        ("1450 rev/min", "rpm", 1450),
        ("1450 1/min", "rpm", 1450),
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
        ("10 kVA", "kW", "not a unit of that kind"),
        ("10 kW", "kVA", "not a unit of that kind"),
        ("10 kvar", "kVA", "not a unit of that kind"),
        ("35 mF", "µF", "may mean micro or milli"),
        ("1.2m", "Ω", "may mean milli or mega"),
        ("OL", "V", "past the meter's range"),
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


@pytest.mark.parametrize(
    ("typed", "unit", "least", "value"),
    [
        ("6 °C", "K", 4, 6),
        ("10.8 °F", "K", 4, 6),
        ("6 K", "°C", 4, 6),
        ("6k", "K", 4, 6),
        ("9 °F", "Δ°C", 4, 5),
        ("25 °C", "K", 290, 298.15),
        ("-196 °C", "K", 70, 77.15),
        ("300 K", "°C", 20, 26.85),
        ("77 K", "°C", -200, -196.15),
    ],
)
def test_a_difference_is_never_converted_as_a_temperature(typed, unit, least, value):
    assert parse_reading(typed, Limits(unit=unit, min=least)) == pytest.approx(value)


@pytest.mark.parametrize("typed", ["OL", "0L", "o.l", "open"])
def test_an_open_circuit_is_above_any_limit(typed):
    coil, insulation = Limits(unit="ohm", min=150, max=250), Limits(unit="MΩ", min=1)
    assert result_of(parse_reading(typed, coil), coil) == "faulty"
    assert result_of(parse_reading(typed, insulation), insulation) == "ok"
    assert shown_value(parse_reading(typed, coil), "ohm") == "OL"
