"""Whether a tariff with summer and winter prices charges each kWh once."""

import ast
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal

from tariffs.findings import Suspicion
from tariffs.label_words import Called
from tariffs.magnitudes import label_in_all_languages
from tariffs.money import HUNDRED, ZERO
from tariffs.problems import Phrase, Problem
from tariffs.sheet import Sheet
from tariffs.tariff import Tariff
from tariffs.trials import ordinary_house

# Each season, with the winter's share in a year that has only that season.
_SEASONS = {"winter_kwh": HUNDRED, "summer_kwh": ZERO}
# Prices are measured between this much heat and twice as much, which is beyond any minimum.
_HEAT = Decimal(24_000)
# Of two prices for the same heat, one that is below this share of the other is a surcharge.
_LARGEST_SURCHARGE = Decimal("0.34")
# From this share on, the smaller one is surely a whole price too.
_SURELY_A_PRICE = Decimal("0.6")
_WINTER = re.compile(r"winter|hiver|invern", re.IGNORECASE)
_SUMMER = re.compile(r"sommer|summer|été|estate|estiv", re.IGNORECASE)


def of_lines(tariff: Tariff) -> Iterator[Suspicion]:
    lines = [name for name in tariff.spec.yearly if not Called(tariff, name).on_top]
    seasonal = [name for name in lines if not tariff.needs[name].isdisjoint(_SEASONS)]
    if not seasonal:
        return
    if _SEASONS.keys() <= _named(tariff):
        # Beside a price for each season, one for all the heat may be for the use of the mains.
        lines = [name for name in lines if name in seasonal or Called(tariff, name).heat]
    # With a subtraction, the operator may be taking off what would be counted twice.
    if any(_subtracts(tariff, name) for name in lines):
        return
    with suppress(Problem):
        if suspicion := _counted_twice(tariff, lines) or _not_counted(tariff, seasonal[0]):
            yield suspicion


def _named(tariff: Tariff) -> set[str]:
    """What the file's own formulas name. In `needs`, each season brings the whole year with it."""
    return {name for rule in tariff.own_rules().values() for name in rule.names}


def _subtracts(tariff: Tariff, line: str) -> bool:
    for name in (tariff.rules.keys() & {line, *tariff.needs[line]}) - _SEASONS.keys():
        for branch in tariff.rules[name].branches:
            if any(isinstance(node, ast.Sub) for node in ast.walk(branch.formula.tree)):
                return True
    return False


def _counted_twice(tariff: Tariff, lines: Sequence[str]) -> Suspicion | None:
    for season in _SEASONS:
        as_kwh = {name: _rate(tariff, name, season, "kwh") for name in lines}
        as_season = sum(_rate(tariff, name, season, season) for name in lines)
        prices = (sum(as_kwh.values()), as_season)
        # Summer heat is the cheaper one, so a low price for it is hardly meant as a surcharge.
        is_summer_price = season == "summer_kwh" and 0 < as_season < sum(as_kwh.values())
        if min(prices) <= max(prices) * _LARGEST_SURCHARGE and not is_summer_price:
            continue
        message = Phrase(
            "kwh is the whole year's heat, so {season} is charged twice. Write {other} for the "
            "rest of the year.",
            season=season,
            other=next(other for other in _SEASONS if other != season),
        )
        name = max(as_kwh, key=lambda line: as_kwh[line])
        is_misnamed = is_summer_price and _is_called_winter(tariff, name)
        are_both_prices = min(prices) >= max(prices) * _SURELY_A_PRICE
        return Suspicion(name, message, sure=is_misnamed or are_both_prices)
    return None


def _is_called_winter(tariff: Tariff, line: str) -> bool:
    label = label_in_all_languages(tariff, line)
    return bool(_WINTER.search(label)) and not _SUMMER.search(label)


def _not_counted(tariff: Tariff, line: str) -> Suspicion | None:
    """One season's name may have been written in the place of the other's."""
    named = _named(tariff)
    missing = _SEASONS.keys() - named
    if not missing or "kwh" in named or tariff.constants.get("winter_share") == HUNDRED:
        return None
    message = Phrase("No line charges {season}, so that heat costs nothing.", season=min(missing))
    return Suspicion(line, message, sure=False)


def _rate(tariff: Tariff, line: str, season: str, figure: str) -> Decimal:
    """What the line charges for more of one figure alone, in a year that has only one season.

    Prices that are called a surcharge or a levy are left out.
    """
    fixed = {name: ZERO for name in tariff.spec.values if Called(tariff, name).on_top}
    fixed["winter_share"] = _SEASONS[season]
    fixed |= dict.fromkeys(_SEASONS, ZERO)
    fixed |= dict.fromkeys(("kwh", season), _HEAT)
    house = ordinary_house(tariff)
    less: Decimal | None = Sheet.of(tariff, house, fixed)[line]
    more: Decimal | None = Sheet.of(tariff, house, fixed | {figure: 2 * _HEAT})[line]
    if less is None or more is None:
        return ZERO
    return more - less
