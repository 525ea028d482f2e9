from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from locales.reading import Flaw, Period, Reading, read_past_period, read_quantity

CERTAIN = {
    "kW": {
        "12.5": "12,5|12.5 KW|12,5kw|12½|12 ½ kW|12 1/2|12'500 W|12 500 Watt|１２，５|0.0125 MW",
        "12": "ca.12|ca. 12 kW|~12|etwa 12 Kilowatt|12.|12\u00a0kW|ich glaube es sind 12|kW 12|"
        "laut SIA 384 sind es 12 kW|environ 12|Der Installateur meinte 12 kW.|12 kW laut "
        "Planer|je pense 12 kW|zwölf|douze kW|dodici|twelve|zwölfi",
        "25": "fünfundzwanzig|füfezwänzg|föifezwänzg|vingt-cinq|venticinque|twenty five",
        "2500": "zweieinhalbtausend|zwöituusigfüfhundert|deux mille cinq cents",
        "7.5": "siebeneinhalb|sieben Komma fünf|sept et demi|sette e mezzo|seven and a half",
        "37": "sibenedrissg|siebenunddreissig",
        "0.5": "½|,5|1/2 kW",
    },
    "m": {
        "18": "18m|18 Meter|18 mètres|1800 cm|achtzäh Meter",
        "1200": "1'200|1’200 m|1 200|1.2 km",
    },
    "l": {"2400": "2400|2'400 Liter|2 400 l pro Jahr|2400l/Jahr|2.400,0 L|24 hl"},
    "kWh": {"1200000": "1.200.000|1,200,000 kWh|1'200 MWh|1200000 kw/h"},
    "m²": {"180": "180 m2|180m²|180 qm|180 mètres carrés"},
    "CHF": {"2650": "Fr. 2'650.-|2650.– Franken|CHF 2650.00|2650.--"},
}


@pytest.mark.parametrize(
    ("unit", "value", "typed"),
    [(u, v, t) for u, cases in CERTAIN.items() for v, ts in cases.items() for t in ts.split("|")],
)
def test_what_people_type_is_read(unit, value, typed):
    reading = read_quantity(typed, [unit])
    assert (reading.values, reading.certain) == ((Decimal(value),), True)


@pytest.mark.parametrize(
    "typed",
    [
        "2.500",
        "2,500",
        "10-12",
        "10 bis 12 kW",
        "10 oder 12",
        "nicht 12 kW",
        "über 12",
        "> 12",
        "12 Wohnungen",
        "2 tausend",
        "12k",
        "12 kW pro Wohnung",
        "Baujahr 75",
        "12 kW mal zwei",
        "12 kW/m",
        "12+",
        "Hälfte von 12 kW",
        "6 kW pro Stock",
        "pro Stock 6 kW",
        "je 6 kW",
        "zweimal 6 kW",
        "zwölf komma 5 kW",
        "6 kW vierteljährlich",
        "6 kW jedes zweite Jahr",
    ],
)
def test_what_could_mean_something_else_is_never_certain(typed):
    assert not getattr(read_quantity(typed, ["kW"]), "certain", False)


@pytest.mark.parametrize(
    ("flaw", "cases"),
    [
        (Flaw.NO_NUMBER, "|viel|kW|١٢"),
        (Flaw.NOTATION, "NaN|inf|1e9|1E+3|10^3|10³|0x1F|1.2.3|12'5|1,23,456"),
        (Flaw.NEGATIVE, "-12|− 12 kW|minus 12"),
        (Flaw.SEVERAL, "12 5|3 x 4 kW|12, 5|1 2 3|12/15"),
        (Flaw.WRONG_UNIT, "12 kWh|12 m|2400 Liter|Fr. 12|12 PS|12%"),
    ],
)
def test_each_flaw_is_told_apart(flaw, cases):
    assert {read_quantity(typed, ["kW"]).flaw for typed in cases.split("|")} == {flaw}


@settings(max_examples=500)
@given(
    st.integers(0, 99_999_999),
    st.sampled_from(["", "5", "25", "125", "500"]),
    st.sampled_from(["", "'", "’", " ", "\u00a0", "\u202f", ".", ","]),
    st.sampled_from(".,"),
    st.sampled_from(["", "ca. ", "ca.", "etwa ", "Es sind rund "]),
    st.sampled_from([("", 1), ("kwh", 1), (" kWh", 1), (" MWH", 1000), (" kWh im Jahr.", 1)]),
)
def test_a_number_is_read_right_or_asked_about_never_misread(
    whole, decimals, group, point, lead, unit
):
    group = "" if group == point else group
    typed = lead + f"{whole:,}".replace(",", group) + (decimals and point + decimals) + unit[0]
    reading = read_quantity(typed, ["kWh"])
    assert Decimal(f"{whole}.{decimals}") * unit[1] in reading.values
    assert reading.certain == (len(reading.values) == 1)
    assert reading.certain or len(decimals) == 3 or group in (".", ",")


@settings(max_examples=500)
@given(st.one_of(st.text(), st.text("0123456789.,' -/½²ekwhm")))
def test_any_text_gives_finite_numbers_or_a_flaw(typed):
    reading = read_quantity(typed, ["kW"])
    if isinstance(reading, Reading):
        assert all(value.is_finite() and value >= 0 for value in reading.values)
    else:
        assert reading.flaw in Flaw


def test_dates_are_read_as_typed():
    today = date(2026, 12, 21)
    for typed in (
        "1.4.2019",
        "01.04.19",
        "2019-04-01",
        "am 1. April 2019",
        "1 avril 2019",
        "1/4/2019",
    ):
        assert read_past_period(typed, today) == Period(date(2019, 4, 1), date(2019, 4, 1))
    assert read_past_period("1.4.98", today).first == date(1998, 4, 1)
    for typed in (
        "März oder April 2019",
        "Okt./Nov. 2021",
        "2015/2016",
        "31.2.2019",
        "gestern",
        "1.4.219",
    ):
        assert read_past_period(typed, today) is None
