"""The price that stands on a named choice can be revised. All prices are made up."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from bot.documents.tariff_text import difference_lines, tariff_text
from locales.translator import Translator
from tariffs.catalogue import Catalogue
from tariffs.changes import changes
from tests.tariffs import support
from tests.tariffs.support import HEAD, TODAY, amounts, charge, house, refusal, revision

METER = """
[options.meter]
label = "Zähler"
question = "Welcher Zähler?"
unit = "CHF"
choices = [
    { name = "dn25", value = 120, label = "DN 25" },
    { name = "dn40", value = 200, label = "DN 40" },
]
""" + charge("yearly.rent", 'formula = "meter"')
VERSION = support.tariff_text(METER, head=f"format = 2\n{HEAD}")
NEXT_VERSION = VERSION.replace("2020-01-01", "2027-01-01").replace("value = 120", "value = 130")
NEXT_YEAR = date(2027, 1, 1)


def with_files(**files):
    return Catalogue({"au.toml": VERSION.encode(), **{f"{n}.toml": f for n, f in files.items()}})


def setting(name, price):
    return with_files(new=revision("au", NEXT_YEAR, **{name: price}))


def rent(catalogue, answer, on):
    building = replace(house(), options={"meter": answer})
    return amounts(catalogue.estimate("au", building, on))["rent"]


def last_change(catalogue):
    return list(changes(catalogue, "au"))[-1].differences


@pytest.mark.parametrize(
    ("name", "written"),
    [("meter.dn25", "130.5"), ('"meter.dn25"', "130.5"), ("meter.dn25", "130,5")],
)
def test_a_revision_sets_one_choice_from_its_day(name, written):
    catalogue = setting(name, written)
    assert rent(catalogue, "dn25", TODAY) == 120
    assert rent(catalogue, "dn25", NEXT_YEAR) == Decimal("130.5")
    assert rent(catalogue, "dn40", NEXT_YEAR) == 200


def test_an_answer_given_by_its_number_keeps_its_choice():
    catalogue = setting("meter.dn25", 200)
    assert rent(catalogue, "120", NEXT_YEAR) == 200
    estimate = catalogue.estimate("au", replace(house(), options={"meter": "120"}), NEXT_YEAR)
    assert [(answer.choice, answer.value) for answer in estimate.options] == [("DN 25", 200)]


def test_the_price_list_and_the_notice_have_the_new_price():
    catalogue = setting("meter.dn25", 130)
    tr = Translator("de")
    assert "Zähler, DN 25: CHF 130.00" in tariff_text(tr, catalogue, "au", NEXT_YEAR)
    assert "[meter.dn25]" in tariff_text(tr, catalogue, "au", NEXT_YEAR, for_operator=True)
    told = difference_lines(tr, last_change(catalogue))
    assert told == ["Zähler, DN 25: CHF 130.00 statt CHF 120.00"]


@pytest.mark.parametrize(
    ("name", "price", "cause"),
    [
        ("meter", 130, "Say which choice is meant: meter.dn25, meter.dn40"),
        ("meter.dn26", 130, "Did you mean «meter.dn25»"),
        ("meter.dn25", '"100 bis 140"', "a single number"),
        ("meter.dn25", -130, "at least 0"),
    ],
)
def test_what_cannot_be_set_is_refused_with_its_cause(name, price, cause):
    assert cause in refusal(setting, name, price)


@pytest.mark.parametrize("name", ["reservation", "reservation.40"])
def test_choices_without_names_say_how_they_can_be_changed(name):
    assert "Name them in a new version" in refusal(support.revised, "rafz", **{name: 50})


def test_a_confirmation_tells_a_revised_choice_from_the_printed_one():
    before, after = setting("meter.dn25", 130).versions("au")
    assert before.checksum() == "e7c0a75ae7593ef2"  # As the release before gave it.
    assert after.checksum() != before.checksum()


def test_a_version_that_also_changes_a_choice_keeps_its_fingerprint_and_names_the_price():
    dearer_fee = NEXT_VERSION.replace('"1000"', '"1100"')
    differences = last_change(with_files(new=dearer_fee.encode()))
    assert (differences.fingerprint, differences.rates) == ("d4147fcdfe533cd2", ())  # As released.
    assert "DN 25: CHF 130.00 statt" in difference_lines(Translator("de"), differences)[0]


def test_a_version_that_changes_only_a_choice_is_a_change():
    (rate,) = last_change(with_files(new=NEXT_VERSION.encode())).rates
    assert (rate.name, rate.old, rate.new) == ("meter.dn25", 120, 130)
