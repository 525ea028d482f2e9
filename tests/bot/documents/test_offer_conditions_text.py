"""What an offer says about its prices when the tariff has changed since the inquiry."""

from datetime import date
from decimal import Decimal

import pytest

from bot.documents.offer_conditions_text import prices
from bot.records.offer import Offer
from locales.translator import translator
from tariffs.offer import OfferPricing
from tariffs.offer_conditions import conditions_of
from tests.tariffs.support import TODAY, house, revised

FILED = date(2026, 12, 10)
EXCEPTION = "Ausnahme für Anschlussgebühr: Es gilt der Tarif vom 10.12.2026"


@pytest.mark.parametrize(
    ("revised_on", "agreed", "is_named"),
    [
        ("2026-12-11", {}, True),
        ("2026-12-10", {}, False),
        ("2026-12-11", {"connection_fee": Decimal(9000)}, False),
    ],
)
def test_the_filing_date_is_named_where_it_decides_a_price(revised_on, agreed, is_named):
    catalogue = revised("endingen", revised_on, connection_index=1210.4)
    pricing = OfferPricing(catalogue, "endingen", house(), TODAY, FILED)
    offered = pricing.offered(agreed, [])
    conditions = conditions_of(pricing, offered, agreed, TODAY)
    offer = Offer.model_construct(estimate=offered, conditions=conditions)
    assert (EXCEPTION in " ".join(prices(translator("de"), offer))) == is_named
