"""Runs the worked examples of a tariff file, and says where the result is another."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from tariffs.building import Building
from tariffs.catalogue import Catalogue
from tariffs.literals import Range, read_price
from tariffs.money import InUnit, rounded
from tariffs.pricing import figure, price
from tariffs.problems import Phrase, unknown_name
from tariffs.result import Estimate, Figure
from tariffs.schema import Example
from tariffs.tariff import Tariff

_OPEN = "open"


def deviations(catalogue: Catalogue, tariff: Tariff, example: Example) -> Iterator[Phrase]:
    """Each figure that is not as expected. Raises a Problem if the example cannot be priced.

    An example that leaves a choice unanswered may expect the range over it, or open items.
    """
    found = list(_deviations(catalogue, tariff, example, over_choices=True))
    if found and any(_deviations(catalogue, tariff, example, over_choices=False)):
        yield from found


def _deviations(
    catalogue: Catalogue, tariff: Tariff, example: Example, *, over_choices: bool
) -> Iterator[Phrase]:
    fields = example.model_dump(exclude={"name", "building", "date", "expect"})
    building = Building(kind=example.building, **fields)
    on = example.date or tariff.valid_from
    totals = _totals(price(tariff, building, on, catalogue.vat_rate(on), over_choices=over_choices))
    for name, written in _flattened(example.expect):
        if name not in totals and name not in tariff.rules:
            raise unknown_name(name, [*totals, *tariff.rules])
        found = totals.get(name) or figure(tariff, building, name, over_choices=over_choices)
        actual = sorted(end for end in (found.value, found.up_to) if end is not None)
        expected = _expected_ends(written)
        if name not in totals and name not in tariff.charges:
            # A rule's result is not rounded, and nobody would write all its decimals.
            actual = [rounded(end) for end in actual]
            expected = [rounded(end) for end in expected]
        if actual != expected:
            yield Phrase(
                "{name} comes to {actual}, but the example expects {expected}.",
                name=name,
                actual=_worded(actual, found.unit),
                expected=_worded(expected, found.unit),
            )


def _totals(estimate: Estimate) -> dict[str, Figure]:
    """The totals under the names that examples use, such as "yearly.gross"."""
    totals = {}
    for section, block in (("one_time", estimate.one_time), ("yearly", estimate.yearly)):
        for part in ("net", "vat", "gross"):
            up_to = getattr(block.upper, part) if block.upper else None
            totals[f"{section}.{part}"] = Figure(part, "", getattr(block, part), "CHF", up_to)
    return totals


def _flattened(expected: Mapping[str, object]) -> Iterator[tuple[str, object]]:
    """TOML reads `yearly.gross = 1` as a table within a table. This gives the dotted name back."""
    for key, value in expected.items():
        if isinstance(value, dict):
            for inner_key, inner_value in value.items():
                yield f"{key}.{inner_key}", inner_value
        else:
            yield key, value


def _expected_ends(written: object) -> list[Decimal]:
    """One number, both ends of a range, or none for an open item."""
    if written == _OPEN:
        return []
    expected = read_price(written)
    if isinstance(expected, Range):
        return list(expected)
    return [expected] if isinstance(expected, Decimal) else []


def _worded(ends: list[Decimal], unit: str) -> object:
    match ends:
        case [low, high]:
            return Phrase("{low} to {high}", low=InUnit(low, unit), high=InUnit(high, unit))
        case [value]:
            return InUnit(value, unit)
    return _OPEN
