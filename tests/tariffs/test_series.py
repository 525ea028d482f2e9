"""An index is typed as it is published, and converted to the tariff's scale."""

import random
from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest

from tariffs import revisions, series
from tariffs.catalogue import Catalogue
from tariffs.money import francs
from tariffs.problems import Problem

INDEX = "connection_index"
DAY = date(2026, 12, 23)
OWN = False
PUBLISHED = True


def endingen(tmp_path, value=None):
    catalogue = Catalogue()
    if value:
        values = {INDEX: Decimal(value)}
        revision = revisions.prepare(catalogue, tmp_path, "endingen", DAY, values, "x", force=True)
        catalogue = revision.catalogue
    return catalogue.tariff("endingen", DAY)


def test_a_converted_figure_gives_the_rappen_of_the_published_ratio(tmp_path):
    tariff = endingen(tmp_path)
    index = tariff.spec.indices[INDEX]
    chance = random.Random(21)
    for _ in range(2000):
        figure = Decimal(chance.randrange(8562, 17000)) / 10
        fee = Decimal(chance.randrange(100, 100_000_000)) / 100
        value = series.on_tariffs_scale(index, figure)
        exact = Fraction(fee) * Fraction(figure) / Fraction("856.2")
        rappen = int(exact * 100 + Fraction(1, 2))
        assert francs(fee * tariff.factor(INDEX, value)) * 100 == rappen
        assert round(series.as_published(index, value), 6) == figure


@pytest.mark.parametrize(
    ("present", "typed", "scales"),
    [
        (None, "1210.4", [PUBLISHED]),
        (None, "738.0373", [OWN]),
        (None, "1000", [OWN, PUBLISHED]),
        (None, "116.1", []),
        (None, "12104", []),
        # A year on, the published figure no longer doubles the index, and is still no value of it.
        ("738.0373", "1225", [PUBLISHED]),
        ("738.0373", "745", [OWN]),
        ("1000", "1030", [OWN]),
        # The published figure was once forced in as it stood.
        ("1210.4", "1210.4", [OWN, PUBLISHED]),
    ],
)
def test_the_scale_of_a_typed_figure(tmp_path, present, typed, scales):
    readings = series.readings(endingen(tmp_path, present), INDEX, Decimal(typed))
    assert [level.is_published for level in readings] == scales


def test_an_index_on_the_published_scale_is_taken_as_it_is():
    tariff = Catalogue().tariff("rafz", DAY)
    [level] = series.readings(tariff, INDEX, Decimal("116.1"))
    assert level.value(tariff.spec.indices[INDEX]) == Decimal("116.1")


@pytest.mark.parametrize(
    "typed", ["1210.4", "1210,4", "1'210.40", " 1 210,4 Punkte", "1210.4 Pkt."]
)
def test_a_figure_is_read_as_people_type_it(typed):
    assert series.read_figure(typed) == Decimal("1210.4")


@pytest.mark.parametrize("typed", ["0", "-5", "1200 bis 1300", "auf Offerte", "41 %", ""])
def test_what_is_no_level_is_refused(typed):
    with pytest.raises(Problem):
        series.read_figure(typed)
