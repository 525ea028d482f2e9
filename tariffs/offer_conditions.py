"""What a tariff has to say in an offer beside its amounts.

An offer stores these as JSON: add fields last and with defaults, and rename none.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal, localcontext

from tariffs.filing import Filing
from tariffs.formula import factor_name
from tariffs.money import ARITHMETIC, ONE
from tariffs.offer import Agreed, OfferPricing, UsedIndex, all_lines, is_added, lines_with_others
from tariffs.result import Estimate, Line, Remark, Text
from tariffs.series import as_published
from tariffs.tariff import Tariff, gaps


@dataclass(frozen=True)
class IndexLevel:
    """The value of an index that counts for the offer. Both figures are as they are published."""

    label: Text
    series: Text
    value: Decimal
    base: Decimal
    factor: Decimal
    day: date
    source: str
    moves_an_amount: bool = True
    """A minimum or a cap may swallow the factor."""


@dataclass(frozen=True)
class EndDate:
    """The last day of a line or a price that the offer has in it."""

    label: Text
    day: date
    moves_one_time_total: bool
    """The offer keeps its one-time amounts even so, while the yearly ones follow the tariff."""


@dataclass(frozen=True)
class HeldLines:
    """The lines that are priced by the tariff of the filing day, which has changed since."""

    labels: tuple[Text, ...]
    filed: date


@dataclass(frozen=True)
class Conditions:
    indices: tuple[IndexLevel, ...] = ()
    end_dates: tuple[EndDate, ...] = ()
    """Those that fall within the offer's validity, the earliest first."""
    payment: Remark | None = None
    """When the fees fall due."""
    term: Remark | None = None
    """The tariff's own words on how long the contract binds. Its text may be empty."""
    minimum_years: int = 0
    renewal_years: int = 0
    held: HeldLines | None = None


def conditions_of(
    pricing: OfferPricing, offered: Estimate, agreed: Agreed, valid_until: date
) -> Conditions:
    tariff = pricing.tariff
    rule = tariff.spec.termination
    term = _answer(tariff, "term")
    if rule and (rule.text or term is None):
        term = _with_figures(tariff, rule.text, rule.source)
    ends = [
        end for end in _end_dates(tariff, offered, agreed) if pricing.on <= end.day <= valid_until
    ]
    return Conditions(
        indices=tuple(
            _level(pricing, index, index.value, _moves_an_amount(pricing, index, offered, agreed))
            for index in pricing.used_indices(agreed)
            if index.value is not None
        ),
        end_dates=tuple(sorted(ends, key=lambda end: end.day)),
        payment=_answer(tariff, "payment"),
        term=term,
        minimum_years=rule.minimum_years if rule else 0,
        renewal_years=rule.renewal_years if rule else 0,
        held=_held_lines(pricing, offered, agreed),
    )


def _held_lines(pricing: OfferPricing, offered: Estimate, agreed: Agreed) -> HeldLines | None:
    labels = tuple(
        line.label
        for line in offered.one_time.lines
        if line.id not in agreed and pricing.deciding_day(line.id) < pricing.on
    )
    if labels and pricing.filed < pricing.tariff.valid_from:
        return HeldLines(labels, pricing.filed)
    return None


def _level(pricing: OfferPricing, index: UsedIndex, value: Decimal, moves: bool) -> IndexLevel:
    tariff = pricing.catalogue.tariff(pricing.network, index.day)
    spec = tariff.spec.indices[index.name]
    return IndexLevel(
        label=index.label,
        series=spec.series,
        value=as_published(spec, value),
        base=as_published(spec, spec.base),
        factor=tariff.factor(index.name, value),
        day=index.day,
        source=spec.source,
        moves_an_amount=moves,
    )


def _moves_an_amount(
    pricing: OfferPricing, index: UsedIndex, offered: Estimate, agreed: Agreed
) -> bool:
    """Whether a line that is priced as of the index's day would be different without the index."""
    tariff = pricing.catalogue.tariff(pricing.network, index.day)
    factor = factor_name(index.name)
    names = [
        line.id
        for line in all_lines(offered)
        if factor in tariff.needs.get(line.id, ()) and pricing.deciding_day(line.id) == index.day
    ]
    with localcontext(ARITHMETIC):
        that_day = Filing(tariff, pricing.tariff, agreed)
        indexed = that_day.sheet(pricing.building, {})
        without = that_day.sheet(pricing.building, {factor: ONE})
        return any(indexed[name] is None or indexed[name] != without[name] for name in names)


def _end_dates(tariff: Tariff, offered: Estimate, agreed: Agreed) -> Iterator[EndDate]:
    names = _names_behind(tariff, lines_with_others(offered), agreed)
    held = tariff.spec.changes.filing_date_decides
    one_time = [line for line in offered.one_time.lines if line.id not in held]
    one_time_names = _names_behind(tariff, one_time, agreed)
    for name, entry in (tariff.charges | tariff.spec.values).items():
        if name in names and entry.until:
            yield EndDate(entry.label or name, entry.until, name in one_time_names)


def _names_behind(tariff: Tariff, lines: Iterable[Line], agreed: Agreed) -> set[str]:
    """The tariff's lines that are not waived, and the values of those that it has priced."""
    names = set()
    for line in lines:
        if is_added(line) or agreed.get(line.id) == 0:
            continue
        names.add(line.id)
        if line.id not in agreed:
            names.update(tariff.needs[line.id] & tariff.spec.values.keys())
    return names


def _answer(tariff: Tariff, topic: str) -> Remark | None:
    answer = tariff.spec.info.get(topic)
    return _with_figures(tariff, answer.text, answer.source) if answer else None


def _with_figures(tariff: Tariff, text: Text, source: str) -> Remark:
    figures = tuple(tariff.figures[name] for name in gaps(text))
    return Remark("term", text, figures, source)
