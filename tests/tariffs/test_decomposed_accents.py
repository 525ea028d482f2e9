"""A price that is copied from a PDF may have its accents as characters of their own."""

import unicodedata

import pytest

from tariffs.catalogue import Catalogue
from tariffs.literals import Range
from tariffs.revisions import read_value
from tests.tariffs.support import estimate, made_up, revision, tariff_text


def decomposed(text):
    return unicodedata.normalize("NFD", text)


def one_time(catalogue):
    return estimate("au", 10, catalogue=catalogue).one_time


@pytest.mark.parametrize(
    ("more", "formula"),
    [("[values.rate]\nvalue = \"de 1'300 à 1'800\"", "kw * rate"), ("", "kw * 1300 à 1800")],
)
def test_a_range_in_a_value_or_a_formula(more, formula):
    costs = one_time(made_up(decomposed(more), fee=decomposed(f'formula = "{formula}"')))
    assert (costs.net, costs.upper.net) == (13000, 18000)


@pytest.mark.parametrize(
    ("more", "formula"), [('[values.rate]\nvalue = "en régie"', "kw * rate"), ("", "En régie")]
)
def test_a_price_at_cost(more, formula):
    (fee,) = one_time(made_up(decomposed(more), fee=decomposed(f'formula = "{formula}"'))).lines
    assert fee.basis == "at cost"


def test_a_range_in_a_revision():
    text = tariff_text("[values.rate]\nvalue = 1200", fee='formula = "kw * rate"')
    revised = revision("au", rate=decomposed('"1300 à 1800"'))
    costs = one_time(Catalogue({"au.toml": text.encode(), "r.toml": revised}))
    assert (costs.net, costs.upper.net) == (13000, 18000)


@pytest.mark.parametrize(
    ("typed", "price"),
    [
        ("1300 à 1800", Range(1300, 1800)),
        ("1'300 à 1'800 CHF/kW", Range(1300, 1800)),
        ("en régie", "at cost"),
    ],
)
def test_a_typed_price(typed, price):
    assert read_value(decomposed(typed), "CHF/kW") == price
