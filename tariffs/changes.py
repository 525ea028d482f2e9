"""What differs between two tariffs, and on which dates a network's prices or terms change.

Notices store checksums of the repr of `Rate` and of the state behind `Differences.fingerprint`.
Neither may change, or notices that were approved or sent would count as new.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from tariffs import schema
from tariffs.catalogue import Catalogue
from tariffs.literals import Price, Range, lowest
from tariffs.rates import derived_rates
from tariffs.result import Figure, Remark, Text
from tariffs.series import as_published
from tariffs.tariff import WORDING_KEYS, Tariff, gaps, short_hash

# German, like all tariff text.
TEXTS = {"vat": "MWST", "capacity_change": "Leistungsänderung", "termination": "Kündigung"}
# A line's last day and its VAT are compared by themselves.
_NOT_CALCULATION = WORDING_KEYS | {"until", "vat_included"}
_ONE_DAY = timedelta(days=1)


@dataclass(frozen=True)
class Rate:
    """A figure that changes. None stands for not set."""

    name: str
    label: Text
    unit: str
    old: Decimal | None
    new: Decimal | None
    stated: tuple[Price | None, Price | None] | None = field(default=None, repr=False)
    """The old and the new price, if either is a range or has no figure."""
    published: tuple[Price | None, Price | None] | None = field(default=None, repr=False)
    """The old and the new level of an index, as the statistics office publishes them."""


@dataclass(frozen=True)
class Differences:
    """All that differs between two days. It is false if nothing does."""

    rates: tuple[Rate, ...]
    calculations: tuple[Text, ...]
    """The labels of the lines that are calculated in another way."""
    terms: tuple[Remark, ...]
    """The new wording of each term that changes."""
    fingerprint: str
    """It is equal as long as the same things change to the same new state, also across releases."""
    ended: tuple[Text, ...] = ()
    """The labels of the lines that no longer appear."""
    also_rates: tuple[Rate, ...] = ()
    """The prices of choices that a new version changes along with other things.

    They are kept apart, since stored fingerprints and checksums were made without them.
    """

    def __bool__(self) -> bool:
        return bool(self.rates or self.calculations or self.terms or self.ended)


@dataclass(frozen=True)
class Change:
    """All that takes effect in one network on one day."""

    network: str
    valid_from: date
    differences: Differences
    reasons: tuple[Text, ...]
    rules: schema.Changes

    @property
    def eve(self) -> date:
        """The last day before the change."""
        return self.valid_from - _ONE_DAY


class _Term(NamedTuple):
    """A term of the contract. `state` is all that counts when two versions of it are compared."""

    state: object
    text: Text


def changes(catalogue: Catalogue, network: str) -> Iterator[Change]:
    """The network's changes in the order of their dates, those of the VAT rate included."""
    versions = catalogue.versions(network)
    causes: list[Tariff | schema.VatRate] = [*versions, *catalogue.vat_rates]
    first_day = max(versions[0].valid_from, catalogue.vat_rates[0].valid_from)
    for day in sorted({cause.valid_from for cause in causes if cause.valid_from > first_day}):
        differences = compare(catalogue, network, day - _ONE_DAY, day)
        if not differences:
            continue
        reasons: list[Text] = []
        for cause in causes:
            if cause.valid_from == day and cause.reason and cause.reason not in reasons:
                reasons.append(cause.reason)
        rules = catalogue.tariff(network, day).spec.changes
        yield Change(network, day, differences, tuple(reasons), rules)


def is_overtaken(catalogue: Catalogue, change: Change, on: date) -> bool:
    """Whether, by that date, later changes have replaced all the rates that this one sets."""
    if on <= change.valid_from or not change.differences.rates:
        return False
    later = compare(catalogue, change.network, change.valid_from, on).rates
    return {rate.name for rate in change.differences.rates} <= {rate.name for rate in later}


def is_too_close(rules: schema.Changes, valid_from: date, today: date) -> bool:
    """Whether a change that is published today breaks the regulation's lead time."""
    return (valid_from - today).days < rules.lead_days


def compare(catalogue: Catalogue, network: str, first: date, second: date) -> Differences:
    old = catalogue.tariff(network, first)
    new = catalogue.tariff(network, second)
    rates = list(changed_rates(old, new))
    new_vat = catalogue.vat_rate(second)
    old_vat = catalogue.vat_rate(first)
    if new_vat != old_vat:
        rates.append(Rate("vat", TEXTS["vat"], "%", old_vat, new_vat))
    recalculated = _recalculated_lines(old, new)
    ended = sorted((new.ended - old.ended) & new.charges.keys())
    old_terms = _terms(old)
    terms = [term for key, term in _terms(new).items() if old_terms.get(key) != term]
    also_rates = [rate for rate in rates if _is_restated_choice(old, new, rate.name)]
    if len(also_rates) == len(rates) and not (recalculated or ended or terms):
        also_rates = []
    rates = [rate for rate in rates if rate not in also_rates]
    state = (
        [(rate.name, _new_state(rate)) for rate in rates],
        [*(_calculation(new, name) for name in recalculated), *ended],
        [term.state for term in terms],
    )
    return Differences(
        rates=tuple(rates),
        calculations=tuple(recalculated.values()),
        terms=tuple(_worded(new, term.text) for term in terms),
        fingerprint=short_hash(repr(state)),
        ended=tuple(new.charges[name].label for name in ended),
        also_rates=tuple(also_rates),
    )


def _is_restated_choice(old: Tariff, new: Tariff, name: str) -> bool:
    """Whether it is the price of a choice, and no revision has a part in its change."""
    revised = (*old.revised_choices(), *new.revised_choices())
    return name in new.choice_prices and name not in revised


def changed_rates(old: Tariff, new: Tariff) -> Iterator[Rate]:
    """The values and indices that differ, and then the rates that are derived from them."""
    for name, entry in (old.settable | new.settable).items():
        old_price = old.prices.get(name)
        new_price = new.prices.get(name)
        is_choice_of_one_only = (name in old.choice_prices) != (name in new.choice_prices)
        if old_price == new_price or is_choice_of_one_only:
            continue
        before = lowest(old_price)
        after = lowest(new_price)
        if name in old.spec.indices and name in new.spec.indices:
            if old.factor(name, before) == new.factor(name, after):
                continue
            before = before or old.spec.indices[name].base
        stated = None
        if isinstance(old_price, Range | str) or isinstance(new_price, Range | str):
            stated = (old_price, new_price)
        published = None
        if name in old.spec.indices or name in new.spec.indices:
            published = (_published(old, name, before), _published(new, name, after))
        yield Rate(name, entry.label or name, entry.unit, before, after, stated, published)
    old_derived = derived_rates(old)
    for name, rate in derived_rates(new).items():
        if name in old_derived and old_derived[name].value != rate.value:
            yield Rate(name, rate.label, rate.unit, old_derived[name].value, rate.value)


def _published(tariff: Tariff, name: str, value: Decimal | None) -> Decimal | None:
    index = tariff.spec.indices.get(name)
    return as_published(index, value) if index and value else value


def _new_state(rate: Rate) -> Price | None:
    """The new price, such that 7.2 and 7.20 have the same repr."""
    if rate.stated:
        _, new_price = rate.stated
        return new_price
    return rate.new.normalize() if rate.new else rate.new


def _recalculated_lines(old: Tariff, new: Tariff) -> dict[str, Text]:
    """The label of each line that is new, dropped, or calculated in another way."""
    if old.spec is new.spec:
        return {}
    return {
        name: charge.label
        for name, charge in (old.charges | new.charges).items()
        if _calculation(old, name) != _calculation(new, name)
    }


def _calculation(tariff: Tariff, line: str) -> tuple[object, ...] | None:
    """All but the prices that decides a line's amount, as a value to compare."""
    if line not in tariff.charges:
        return None
    needs = tariff.needs[line]
    names = sorted({line, *needs} & tariff.rules.keys())
    rules = [tariff.rules[name].spec.model_dump(exclude=_NOT_CALCULATION) for name in names]
    # An index counts also where its name is only a part of a needed one, as in "factor(name)".
    indices = [
        (index.base, index.threshold)
        for name, index in tariff.spec.indices.items()
        if any(name in needed for needed in needs)
    ]
    calculation: list[object] = [rules, indices, tariff.spec.rounding]
    if vat_included := tariff.vat_included(line):
        calculation.append(vat_included)
    return tuple(calculation)


def _terms(tariff: Tariff) -> dict[str, _Term]:
    spec = tariff.spec
    terms = {
        f"info.{topic}": _Term(answer.text, answer.text) for topic, answer in spec.info.items()
    }
    for name, note in spec.notes.items():
        if note.kind in ("note", "detail"):
            terms[f"notes.{name}"] = _Term((note.text, note.when), note.text)
    rules = {"capacity_change": spec.capacity_change, "termination": spec.termination}
    for name, rule in rules.items():
        if rule:
            state = rule.model_dump(exclude={"source", "in_writing"})
            if state.get("renewal_years") == 0:
                del state["renewal_years"]  # Stored fingerprints were made without it.
            terms[name] = _Term(state, rule.text or TEXTS[name])
    return terms


def _worded(tariff: Tariff, text: Text) -> Remark:
    """A term with the tariff's values put in. The figures of a building stay open."""
    figures = (tariff.figures.get(name) or Figure(name, "", None) for name in gaps(text))
    return Remark("term", text, tuple(figures))
