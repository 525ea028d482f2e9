import time
from decimal import Decimal

from tariffs import Building, load_tariffs


async def estimates(_):
    """Whole estimates, working included, each of another building."""
    catalogue = load_tariffs()
    for network in catalogue.networks:
        began = time.perf_counter()
        for n in range(1, 20_001):
            house = Building(
                kind="multi-family",
                new=n % 2 == 0,
                hot_water=n % 3 > 0,
                kw=Decimal(n) / 100,
                line=Decimal(n % 50),
            )
            catalogue.estimate(network, house)
        print(f"{network}: {20_000 / (time.perf_counter() - began):.0f} estimates a second")
