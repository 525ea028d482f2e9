"""The made-up buildings on which a tariff is tried for slips."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from tariffs import schema
from tariffs.building import EXISTING_HOUSE, Building
from tariffs.money import ONE
from tariffs.tariff import Tariff

_SMALL_HOUSE_KW = Decimal(6)
_LOADS_OF_FLATS = (30, 50, 120, 250, 600)
_BUSINESS_KW = Decimal(50)
_BUSINESS_WATER = Decimal(2000)


def ordinary_house(tariff: Tariff) -> Building:
    """An existing house that answers each question which the tariff asks of every owner."""
    answers = {
        name: _some_answer(option)
        for name, option in tariff.spec.options.items()
        if option.ask and option.default is None and not option.when
    }
    return replace(EXISTING_HOUSE, options=answers)


def trial_buildings(tariff: Tariff) -> Iterator[Building]:
    """Ordinary buildings of many sizes, and a house for each choice of the tariff's questions."""
    house = ordinary_house(tariff)
    yield house
    yield replace(house, kw=_SMALL_HOUSE_KW)
    for kw in _LOADS_OF_FLATS:
        yield replace(house, kind="multi-family", kw=Decimal(kw))
    yield replace(house, new=True)
    yield replace(house, kind="commercial", kw=_BUSINESS_KW, water=_BUSINESS_WATER)
    for name, option in tariff.spec.options.items():
        if not option.when:
            for answer in _answers_to_try(option):
                yield replace(house, options={**house.options, name: answer})


def _some_answer(option: schema.Option) -> Decimal | str:
    if option.choices:
        return option.choices[0].answer
    return max(option.min, min(option.max, ONE))


def _answers_to_try(option: schema.Option) -> list[Decimal | str]:
    if option.choices:
        return [choice.answer for choice in option.choices]
    return [option.min] if option.min else []
