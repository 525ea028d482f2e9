from datetime import date

import pytest

from bot.records.field import Ambiguous
from bot.records.years import ComingYear
from tariffs.problems import Problem

TODAY = date(2026, 12, 21)


@pytest.mark.parametrize(
    "text",
    [
        *("2028", "2028.", "2'028", "ab 2028", "Herbst 2028", "im Jahr 2028 bitte", "ca. 2028"),
        *("2028.0", "2028,00", "2'028.00", "2,028", "2.028", "2 028", "ab 2’028"),
        *("Oktober 2028", "2.2028", "2.2.2028", "1.10.28", "2028-10-01"),
        *("à partir de 2028", "a partire dal 2028", "autumn 2028"),
    ],
)
def test_a_year_is_taken_as_people_type_it(text):
    assert ComingYear().parse(text, TODAY) == 2028


@pytest.mark.parametrize(
    ("text", "candidates"),
    [
        ("28", [2028]),
        ("2027 oder 2028", [2027, 2028]),
        ("2027/28", [2027, 2028]),
        ("2027-2028", [2027, 2028]),
        ("nach 2028", [2028]),
        ("nicht 2028", [2028]),
        ("2028 kW", [2028]),
    ],
)
def test_a_doubtful_year_is_never_guessed(text, candidates):
    with pytest.raises(Ambiguous) as raised:
        ComingYear().parse(text, TODAY)
    assert raised.value.candidates == candidates


def test_the_limits_are_this_year_and_thirty_years_on():
    assert [ComingYear().parse(text, TODAY) for text in ("2026", "2056")] == [2026, 2056]
    for text in "2025", "2057", "9999", "1850", "25", "12.028":
        with pytest.raises(Problem, match="from 2026 to 2056"):
            ComingYear().parse(text, TODAY)


@pytest.mark.parametrize("text", ["bald", "in 2 Jahren", "20280", "2.028.000", "0"])
def test_a_text_without_a_year_gets_an_example(text):
    with pytest.raises(Problem, match="one year, like 2028"):
        ComingYear().parse(text, TODAY)
