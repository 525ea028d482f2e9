from datetime import date
from decimal import Decimal as D

import pytest

from tariffs.catalogue import Catalogue
from tariffs.changes import changes
from tests.tariffs.support import (
    HEAD,
    SHIPPED,
    TODAY,
    amounts,
    charge,
    house,
    revised,
    revision,
    tariff_text,
)

APRIL = date(2027, 4, 1)


def coming(catalogue, network):
    return [change for change in changes(catalogue, network) if change.valid_from > TODAY]


def rates(change):
    return [(rate.name, rate.old, rate.new) for rate in change.differences.rates]


def two_versions(old, new):
    later = new.replace("2020-01-01", str(APRIL))
    return Catalogue({"old.toml": old.encode(), "new.toml": later.encode()})


def test_a_new_price_is_a_change_with_its_reason():
    (change,) = coming(revised("rafz", APRIL, energy_price=10, base_price=95), "rafz")
    assert rates(change) == [("energy_price", 9, 10)]
    assert (change.eve, change.reasons) == (date(2027, 3, 31), ("Teuerung",))


@pytest.mark.parametrize(
    "values", [{"energy_price": "9.00"}, {"connection_index": 104.2}, {"connection_index": 99.2}]
)
def test_a_revision_that_moves_no_price_is_no_change(values):
    assert coming(revised("rafz", APRIL, **values), "rafz") == []


def test_a_first_index_changes_from_its_base_and_a_first_line_price_from_nothing():
    (change,) = coming(revised("rafz", APRIL, connection_index=110, line_price=700), "rafz")
    assert set(rates(change)) == {("connection_index", D("99.2"), 110), ("line_price", None, 700)}


def test_all_that_happens_on_one_day_is_one_change():
    vat = b'[[vat]]\nvalid_from = 2027-04-01\npercent = 8.8\nreason = "AHV"'
    catalogue = Catalogue({"a.toml": revision("rafz", APRIL, energy_price=10), "vat.toml": vat})
    (change,) = coming(catalogue, "rafz")
    assert rates(change) == [("energy_price", 9, 10), ("vat", D("8.1"), D("8.8"))]
    assert change.reasons == ("Teuerung", "AHV")
    assert [rates(c) for c in coming(catalogue, "endingen")] == [[("vat", D("8.1"), D("8.8"))]]


def test_a_revision_that_is_undone_on_its_day_is_no_change():
    prices = {"a.toml": 10, "a-2.toml": 9}
    files = {name: revision("rafz", APRIL, energy_price=price) for name, price in prices.items()}
    assert coming(Catalogue(files), "rafz") == []


def test_the_fingerprint_follows_the_new_price_and_not_its_spelling():
    def fingerprint(price):
        (change,) = coming(revised("rafz", APRIL, energy_price=price), "rafz")
        return change.differences.fingerprint

    assert fingerprint("10") == fingerprint("10.0") != fingerprint("10.5")


def test_wuerenlingen_2026_changes_terms_but_no_price():
    *vat_changes, change = changes(SHIPPED, "wuerenlingen")
    assert [c.valid_from.year for c in vat_changes] == [2011, 2018, 2024]
    assert (change.valid_from, change.rules.lead_days) == (date(2026, 1, 1), 30)
    assert (change.differences.rates, change.differences.calculations) == ((), ())
    assert any("SIA 118" in term.text for term in change.differences.terms)


@pytest.mark.parametrize(
    "new",
    [
        tariff_text(fee='formula = "1100"'),
        tariff_text(fee='formula = "1000"\nvat = false'),
        tariff_text(fee='formula = "1000"\nwhen = "new"'),
        tariff_text(charge("yearly.levy", 'formula = "10"')),
    ],
)
def test_a_line_that_is_calculated_anew_is_a_change(new):
    (change,) = coming(two_versions(tariff_text(), new), "au")
    assert change.differences.calculations == ("Betrag",)


def test_new_labels_and_paragraphs_are_no_change():
    reworded = tariff_text().replace("Betrag", "Gebühr").replace("Art. 1", "§ 1")
    assert coming(two_versions(tariff_text(), reworded), "au") == []


@pytest.mark.parametrize(("filed", "fee"), [(date(2027, 3, 31), 9472), (APRIL, 14208)])
def test_in_endingen_the_filing_date_decides_the_connection_fee_alone(filed, fee):
    catalogue = revised("endingen", APRIL, connection_index="782.925", energy_price=10)
    result = catalogue.amounts("endingen", house(), APRIL, filed)
    assert (amounts(result)["connection_fee"], amounts(result)["energy_cost"]) == (fee, 2400)
    assert result.one_time.vat == round(fee * D("0.081"), 2)


def test_in_wuerenlingen_a_pending_inquiry_falls_under_the_new_rules():
    catalogue = revised("wuerenlingen", APRIL, line_price=900)
    assert catalogue.amounts("wuerenlingen", house(), APRIL, TODAY).one_time.net == 9000


def test_a_held_line_keeps_its_place():
    def version(amount):
        held = charge("one_time.meter", f"formula = {amount}")
        rule = '[changes]\nfiling_date_decides = ["meter"]'
        return tariff_text(held + rule, fee=f"formula = {amount}", head=HEAD)

    result = two_versions(version(100), version(150)).amounts("au", house(), APRIL, TODAY)
    assert [(x.id, x.amount) for x in result.one_time.lines] == [("fee", 150), ("meter", 100)]
