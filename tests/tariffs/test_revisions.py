from datetime import date
from decimal import Decimal as D
from pathlib import Path

import pytest

from tariffs import load_tariffs
from tariffs.catalogue import Catalogue
from tariffs.revisions import prepare, propose, withdrawal
from tests.tariffs.support import (
    SHIPPED,
    TODAY,
    amounts,
    estimate,
    made_up,
    refusal,
    revised,
    revision,
)

EVE, APRIL, JULY = date(2027, 3, 31), date(2027, 4, 1), date(2027, 7, 1)


def draft(
    catalogue=SHIPPED, network="endingen", day=APRIL, reason="Teuerung", force=False, **values
):
    values = {name: D(value) for name, value in values.items()}
    return prepare(catalogue, Path(), network, day, values, reason, force=force)


def rappen(catalogue, on=APRIL, network="endingen"):
    return amounts(estimate(network, kwh=100, on=on, catalogue=catalogue))["energy_cost"]


def test_a_saved_revision_applies_from_its_day_and_inherits_all_else(tmp_path):
    draft(energy_price="8.5").save(tmp_path / "new")
    catalogue = load_tariffs(tmp_path / "new")
    before, after = (estimate("endingen", on=on, catalogue=catalogue) for on in (EVE, APRIL))
    assert amounts(before) == amounts(estimate("endingen"))
    assert amounts(after) == amounts(before) | {"energy_cost": 2040}
    assert (before.revised, after.revised) == (None, APRIL)
    assert [path.name for path in (tmp_path / "new").iterdir()] == ["endingen-2027-04-01.toml"]
    assert rappen(SHIPPED) == D("7.2")


def test_a_revision_inherits_an_earlier_one_even_if_that_is_written_later():
    catalogue = draft(draft(day=JULY, line_price=800).catalogue, energy_price=9).catalogue
    april, july = (
        estimate("endingen", line=21, on=on, catalogue=catalogue) for on in (APRIL, JULY)
    )
    assert (amounts(april)["extra_line"], amounts(july)["extra_line"]) == (None, 800)
    assert rappen(catalogue, JULY) == 9


def test_a_new_full_version_inherits_no_revision():
    catalogue = revised("wuerenlingen", "2025-01-01", energy_price=7)
    assert rappen(catalogue, date(2025, 12, 31), "wuerenlingen") == 7
    assert rappen(catalogue, date(2026, 1, 1), "wuerenlingen") == D("6.3")


def test_of_many_revisions_of_one_day_the_last_written_wins():
    catalogue = SHIPPED
    for price in range(8, 20):
        catalogue = draft(catalogue, energy_price=price).catalogue
        assert rappen(catalogue) == price


@pytest.mark.parametrize("name", ["a.toml", "preise.toml", "endingen-2027-04-01-neu.toml"])
def test_a_revision_also_wins_over_one_of_that_day_that_the_operator_named(name):
    catalogue = Catalogue({name: revision("endingen", APRIL, energy_price=8)})
    for price in 9, 10, 11:
        catalogue = draft(catalogue, energy_price=price).catalogue
        assert rappen(catalogue) == price


@pytest.mark.parametrize("price", ["0.072", "3.6", "14.4", "720", "0"])
def test_doubling_or_halving_a_price_needs_force(price):
    assert "at least double or half" in refusal(draft, energy_price=price)
    assert rappen(draft(energy_price=price, force=True).catalogue) == round(D(price), 2)


@pytest.mark.parametrize("price", ["3.61", "14.39"])
def test_less_than_doubling_or_halving_passes(price):
    assert rappen(draft(energy_price=price).catalogue) == D(price)


def test_an_index_of_the_wrong_series_is_caught_against_the_base():
    assert "from 521.95 to 1210.4" in refusal(draft, connection_index="1210.4")


def test_a_rebate_that_loses_its_minus_sign_is_caught():
    catalogue = made_up("[values.rebate]\nvalue = -500")
    assert "from -500 to 600" in refusal(draft, catalogue, "au", rebate=600)
    assert b"rebate = -600" in draft(catalogue, "au", rebate=-600).content


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"energy_prize": 8}, "Did you mean «energy_price»"),
        ({"energy_price": 8, "reason": " "}, "Give a reason"),
        ({"energy_price": -8, "force": True}, "set.energy_price: Must be at least 0"),
        ({"line_price": -8}, "set.line_price: Must be at least 0"),
        ({"connection_index": 0, "force": True}, "set.connection_index: Must be above 0"),
        ({"energy_price": 8, "day": date(1990, 1, 1)}, "has no tariff on"),
        ({}, "set: Must not be empty"),
    ],
)
def test_a_revision_that_makes_no_sense_is_refused(arguments, cause):
    assert cause in refusal(draft, **arguments)


def test_a_reason_survives_quotes_and_line_breaks():
    catalogue = draft(energy_price=8, reason='"Öl" \\ teurer\n[set]').catalogue
    assert catalogue.tariff("endingen", APRIL).revision.reason == '"Öl" \\ teurer [set]'


def test_a_folder_that_cannot_be_written_is_reported(tmp_path):
    (tmp_path / "file").touch()
    assert "Cannot be written" in refusal(draft(energy_price=8).save, tmp_path / "file")


def test_withdrawn_revisions_no_longer_count_and_all_stay_on_record(tmp_path):
    for price in 8, 9:
        draft(energy_price=price).save(tmp_path)
        withdrawal(load_tariffs(tmp_path), tmp_path, "endingen", APRIL, EVE).save(tmp_path)
        assert rappen(load_tariffs(tmp_path)) == D("7.2")
    records = sorted(path.read_text().splitlines()[-1] for path in tmp_path.glob("*.withdrawn*"))
    assert records == ["energy_price = 8", "energy_price = 9"]


def test_only_an_existing_future_revision_can_be_withdrawn(tmp_path):
    draft(energy_price=8).save(tmp_path)
    arguments = load_tariffs(tmp_path), tmp_path, "endingen"
    assert "already in force" in refusal(withdrawal, *arguments, APRIL, APRIL)
    assert "no revision from" in refusal(withdrawal, *arguments, JULY, EVE)
    assert rappen(load_tariffs(tmp_path)) == 8


def test_staffelbachs_proposal_follows_both_indices_by_half():
    indices = {"consumer_prices": (D(100), D(106)), "wood_energy": (D(110), D(132))}
    tariff = SHIPPED.tariff("staffelbach", TODAY)
    assert propose(tariff, "energy_price", indices) == D("15.26")  # 13.5 × 1.13 = 15.255


@pytest.mark.parametrize(
    ("name", "indices", "cause"),
    [
        ("energy_price", {"consumer_prices": (1, 2)}, "of each index: wood_energy"),
        ("energy_price", {"consumer_prices": (0, 2), "wood_energy": (1, 2)}, "above 0"),
        ("minimum_fee", {}, "is unknown"),
    ],
)
def test_a_proposal_without_its_basis_is_refused(name, indices, cause):
    assert cause in refusal(propose, SHIPPED.tariff("staffelbach", TODAY), name, indices)
