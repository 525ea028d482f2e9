"""What differs between two tariffs, and on which dates a network's prices or terms change."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal

from tariffs import schema
from tariffs.catalogue import Catalogue
from tariffs.literals import Price, Range
from tariffs.pricing import derived_rates
from tariffs.result import Figure, Remark, Text
from tariffs.tariff import Tariff, gaps

# German, like all tariff text.
TEXTS = {"vat": "MWST", "capacity_change": "Leistungsänderung", "termination": "Kündigung"}
# What does not count as a line's calculation, or counts by itself.
_WORDING = {"label", "source", "unit", "quantity", "open", "note", "guide", "optional"}
_WORDING |= {"until", "vat_included"}


@dataclass(frozen=True)
class Rate:
    """A figure that changes. None stands for not set."""

    name: str
    label: Text
    unit: str
    old: Decimal | None
    new: Decimal | None
    stated: tuple[Price | None, Price | None] | None = field(default=None, repr=False)
    """Old and new, if either is a range or has no figure."""


@dataclass(frozen=True)
class Differences:
    rates: tuple[Rate, ...]
    calculations: tuple[Text, ...]
    """Labels of the lines that are calculated in another way."""
    terms: tuple[Remark, ...]
    """The new wording of each term that changes."""
    fingerprint: str
    """Equal as long as the same things change to the same new state, also across releases."""
    ended: tuple[Text, ...] = ()
    """Labels of the lines that no longer appear."""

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
        return self.valid_from - timedelta(days=1)


def changed_rates(old: Tariff, new: Tariff) -> Iterator[Rate]:
    for name, value in (old.settable | new.settable).items():
        before = old.constants[name] if name in old.settable else None
        after = new.constants[name] if name in new.settable else None
        prices = old.prices.get(name), new.prices.get(name)
        if prices[0] == prices[1]:
            continue
        if name in old.spec.indices and name in new.spec.indices:
            if old.factor(name, before) == new.factor(name, after):
                continue
            before = before or old.spec.indices[name].base
        stated = prices if any(isinstance(price, Range | str) for price in prices) else None
        yield Rate(name, value.label or name, value.unit, before, after, stated)
    derived = derived_rates(old)
    for name, rate in derived_rates(new).items():
        if name in derived and derived[name].value != rate.value:
            yield Rate(name, rate.label, rate.unit, derived[name].value, rate.value)


def _calculation(tariff: Tariff, line: str) -> object:
    if line not in tariff.charges:
        return None
    names = sorted({line, *tariff.needs[line]} & tariff.rules.keys())
    indices = [
        (index.base, index.threshold)
        for name, index in tariff.spec.indices.items()
        if any(name in needed for needed in tariff.needs[line])
    ]
    rules = [tariff.rules[name].spec.model_dump(exclude=_WORDING) for name in names]
    included = tariff.vat_included(line)
    return (rules, indices, tariff.spec.rounding, *([included] if included else ()))


def _terms(tariff: Tariff) -> dict[str, tuple[object, Text]]:
    spec = tariff.spec
    terms: dict[str, tuple[object, Text]] = {
        f"info.{topic}": (answer.text, answer.text) for topic, answer in spec.info.items()
    }
    for name, note in spec.notes.items():
        if note.kind in ("note", "detail"):
            terms[f"notes.{name}"] = ((note.text, note.when), note.text)
    for name, rule in ("capacity_change", spec.capacity_change), ("termination", spec.termination):
        if rule:
            terms[name] = (
                rule.model_dump(exclude={"source", "in_writing"}),
                rule.text or TEXTS[name],
            )
    return terms


def compare(catalogue: Catalogue, network: str, first: date, second: date) -> Differences:
    old, new = catalogue.tariff(network, first), catalogue.tariff(network, second)
    rates = list(changed_rates(old, new))
    if (vat := catalogue.vat_rate(second)) != catalogue.vat_rate(first):
        rates.append(Rate("vat", TEXTS["vat"], "%", catalogue.vat_rate(first), vat))
    lines = {
        name: charge.label
        for name, charge in (old.charges | new.charges).items()
        if old.spec is not new.spec and _calculation(old, name) != _calculation(new, name)
    }
    ended = sorted((new.ended - old.ended) & new.charges.keys())
    before, after = _terms(old), _terms(new)
    terms = {key: text for key, (state, text) in after.items() if before.get(key) != (state, text)}
    state = (
        [(r.name, r.stated[1] if r.stated else r.new and r.new.normalize()) for r in rates],
        [*(_calculation(new, name) for name in lines), *ended],
        [after[key][0] for key in terms],
    )
    fingerprint = hashlib.sha256(repr(state).encode()).hexdigest()[:16]
    worded = tuple(_worded(new, text) for text in terms.values())
    gone = tuple(new.charges[name].label for name in ended)
    return Differences(tuple(rates), tuple(lines.values()), worded, fingerprint, gone)


def _worded(tariff: Tariff, text: Text) -> Remark:
    """A term with the tariff's values put in; figures of a building stay open."""
    figures = (tariff.figures.get(name) or Figure(name, "", None) for name in gaps(text))
    return Remark("term", text, tuple(figures))


def changes(catalogue: Catalogue, network: str) -> Iterator[Change]:
    versions = catalogue.versions(network)
    causes: list[tuple[date, Text]] = [
        *((t.valid_from, t.reason) for t in versions),
        *((rate.valid_from, rate.reason) for rate in catalogue.vat_rates),
    ]
    start = max(versions[0].valid_from, catalogue.vat_rates[0].valid_from)
    for day in sorted({day for day, _ in causes if day > start}):
        eve = day - timedelta(days=1)
        if differences := compare(catalogue, network, eve, day):
            reasons: list[Text] = []
            for when, reason in causes:
                if when == day and reason and reason not in reasons:
                    reasons.append(reason)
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
