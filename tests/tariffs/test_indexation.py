from datetime import date
from decimal import Decimal as D

import pytest

from tests.tariffs.support import amounts, estimate, revised, said


def indexed(network, index, kw=12, **building):
    return estimate(network, kw, catalogue=revised(network, connection_index=index), **building)


@pytest.mark.parametrize(
    ("network", "building", "printed", "about", "as_of"),
    [
        ("endingen", {"kw": 12}, 9472, 13400, date(2025, 4, 1)),
        ("endingen", {"kw": 4500}, 429200, 606900, date(2025, 4, 1)),
        ("rafz", {"kw": 12}, 16800, 19700, date(2025, 4, 1)),
        ("rafz", {"options": {"reservation": 40}}, 6720, 7900, date(2025, 4, 1)),
        ("staffelbach", {"kw": 50, "new": True}, 32500, 34500, date(2025, 12, 1)),
        ("staffelbach", {"kw": 50}, 25350, 26900, date(2025, 12, 1)),
        ("staffelbach", {"kw": 8}, 6500, 6500, date(2025, 12, 1)),
    ],
)
def test_an_unset_index_gives_an_indicative_figure(network, building, printed, about, as_of):
    (indication,) = estimate(network, **building).indications
    assert (indication.printed, indication.amount, indication.as_of) == (printed, about, as_of)


def test_wuerenlingen_has_no_index():
    assert estimate("wuerenlingen").indications == ()


def test_a_set_index_moves_the_connection_fee_alone_and_ends_the_indication():
    result = indexed("endingen", "782.925")
    assert amounts(result) == amounts(estimate("endingen")) | {"connection_fee": 14208}
    assert result.indications == ()


def test_the_ratio_is_not_rounded():
    assert amounts(indexed("endingen", 700, 4500))["connection_fee"] == D("575610.69")


@pytest.mark.parametrize(
    ("index", "fee"),
    [
        ("94.1", "15936.29"),
        ("94.2", "16800"),
        ("99.2", "16800"),
        ("104.2", "16800"),
        ("104.3", "17663.71"),
        ("116.1", "19662.10"),
    ],
)
def test_rafz_follows_its_index_only_beyond_five_points(index, fee):
    result = indexed("rafz", index)
    assert amounts(result)["connection_fee"] == D(fee)
    assert result.one_time.net == D(fee) + 3300
    assert result.indications == ()


@pytest.mark.parametrize(("kw", "fee"), [(9, 6500), ("9.5", "6792.50"), (50, 35750)])
def test_staffelbach_indexes_its_rate_but_not_its_minimum(kw, fee):
    result = indexed("staffelbach", "110.88", kw, new=True)
    assert result.one_time.net == D(fee)
    assert "Dezember 2013" in said(result, "assumption")


def test_staffelbachs_reduction_is_taken_from_the_indexed_fee():
    assert amounts(indexed("staffelbach", "110.88", 50))["reduction"] == -7865
