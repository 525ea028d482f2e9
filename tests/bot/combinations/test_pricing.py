"""Many generated tariffs, priced without a database. A failure names the seed that repeats it."""

from datetime import date
from decimal import Decimal
from random import Random

import pytest

from bot.documents.estimate_json import costs_json
from locales.translator import translator
from tariffs import Building
from tariffs.catalogue import Catalogue
from tariffs.offer import OfferPricing, OpenItems, OwnLine
from tests.bot.combinations import checks, generated
from tests.bot.combinations.generated import FILED, NETWORK

# The last ones have their lowest total within a range, and not at one of its ends.
SEEDS = (*range(40), 146, 214)
DAYS = (FILED, date(2026, 12, 31), date(2027, 1, 1), date(2027, 3, 1))


def with_revisions(random):
    tariff = generated.some_tariff(random)
    for day in random.sample(DAYS, random.randint(0, 2)):
        tariff.revisions.append((day, generated.some_new_prices(random, tariff)))
    if tariff.has_index and random.random() < 0.5:
        day = random.choice([date(2026, 4, 1), *DAYS])
        tariff.revisions.append((day, {"connection_index": generated.number(random, 105, 130)}))
    return tariff


def building(house):
    return Building(kind="multi-family", **vars(house))


def as_json(estimate):
    return costs_json(translator("de"), estimate)


def decimal(fraction):
    return (Decimal(fraction.numerator) / fraction.denominator).quantize(Decimal("0.01"))


@pytest.mark.parametrize("seed", SEEDS)
def test_an_estimate_and_an_offer_are_what_the_oracle_gives(seed):
    random = Random(seed)
    tariff = with_revisions(random)
    catalogue = Catalogue(generated.files(tariff))
    assert [str(slip.message) for _, slip in catalogue.slips()] == []
    house = generated.some_house(random, tariff)
    day = random.choice(DAYS)

    estimate = catalogue.estimate(NETWORK, building(house), day)
    checks.assert_costs(as_json(estimate), tariff, house, day)
    pricing = OfferPricing(catalogue, NETWORK, building(house), day, FILED)
    checks.assert_costs(as_json(pricing.estimate({})), tariff, house, day, filed=FILED)

    typed = checks.some_typed_prices(random, tariff, house, day, FILED)
    own = checks.some_own_items(random)
    agreed = {name: decimal(price) for name, price in typed.items()}
    added = [
        OwnLine(item.label, decimal(item.amount), item.block == "yearly", item.taxable)
        for item in own
    ]
    offer = as_json(pricing.offered(agreed, added))
    checks.assert_typed_prices_hold(offer, typed)
    checks.assert_costs(offer, tariff, house, day, filed=FILED, typed=typed, own=own)

    for left_out in typed:
        fewer = {name: price for name, price in typed.items() if name != left_out}
        if not checks.is_offerable(tariff, house, day, FILED, fewer):
            with pytest.raises(OpenItems):
                pricing.offered({name: agreed[name] for name in fewer}, added)
