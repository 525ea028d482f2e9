"""What makes a price wrong by a multiple, found without a worked example.

From format 2 on, a sure slip keeps a file from loading. A file that a release has accepted must
keep loading, so a further check can be `sure` only from a new format on.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal, localcontext
from functools import lru_cache
from typing import cast

from tariffs import (
    end_dates,
    jumps,
    magnitudes,
    misreadings,
    seasonal_heat,
    signs,
    stray_keys,
    units,
)
from tariffs.choices import option_of
from tariffs.findings import Suspicion
from tariffs.literals import Price, lowest, today
from tariffs.magnitudes import Findings
from tariffs.money import ARITHMETIC, ONE, InUnit
from tariffs.problems import Phrase, Problem
from tariffs.schema import RevisionFile
from tariffs.tariff import Tariff

FIRST_STRICT_FORMAT = 2
_FIRST_FORMAT_STRICT_ON_MAKE_UP = 3

# The factors by which a figure must change to look like a slip.
_LEAP_IN_A_REVISION = 2
_LEAP_IN_A_VERSION = 8
_RISE_BETWEEN_BANDS = 8
_FALL_BETWEEN_BANDS = Decimal("0.25")


@dataclass(frozen=True)
class Slip:
    name: str
    """The figure that it is about, as `unusual` would name it."""
    key: str
    """Its place in the file."""
    message: Phrase
    sure: bool = True

    @property
    def advice(self) -> Problem:
        """The message, with how to say that the figure is right after all."""
        return Problem(
            '{cause} If it is right, write at the top of the file: unusual = ["{name}"]',
            cause=self.message,
            name=self.name,
        )

    def problem(self, file: str) -> Problem:
        return self.advice.at(self.key).in_file(file)


def of_network(
    timeline: Sequence[Tariff], files: Mapping[str, bytes], from_format: int
) -> Iterator[tuple[Tariff, Slip]]:
    """The slips in those of a network's versions and revisions that are among the `files`."""
    before = None
    for tariff in timeline:
        is_written = tariff.revision or tariff.is_version
        if is_written and tariff.file in files and tariff.format >= from_format:
            found = _in_prices(tariff, before)
            if tariff.is_version:
                named = {slip.name for slip in found if slip.sure}
                further = _in_make_up(tariff, timeline, files[tariff.file])
                found += [slip for slip in further if slip.name not in named]
            for slip in found:
                if slip.name not in (tariff.revision or tariff.spec).unusual:
                    yield tariff, slip
        before = tariff


def _in_prices(tariff: Tariff, before: Tariff | None) -> list[Slip]:
    """The slips that the tariff's file brings in. `before` is the one it takes over from."""
    found = dict(_all_slips(tariff))
    if before:
        if tariff.revision:
            found = _caused_by(tariff.revision, tariff, before)
        for slip in _leaps(tariff, before):
            found.setdefault(slip.name, slip)
    return list(found.values())


def _in_make_up(version: Tariff, timeline: Sequence[Tariff], content: bytes) -> list[Slip]:
    """The slips in how a version's lines are put together, which no revision can bring in."""
    with localcontext(ARITHMETIC):
        suspicions = [
            *_in_formulas(version),
            *stray_keys.of_file(version, content),
            *end_dates.of_lines(version, timeline),
            *end_dates.of_values(version, timeline, today()),
        ]
    is_strict = version.format >= _FIRST_FORMAT_STRICT_ON_MAKE_UP
    return [
        Slip(found.name, _key(version, found.name), found.message, found.sure and is_strict)
        for found in suspicions
    ]


@lru_cache(maxsize=64)
def _in_formulas(version: Tariff) -> tuple[Suspicion, ...]:
    """The result is cached, since a change of any one file has all of them searched again."""
    return (*signs.of_lines(version), *seasonal_heat.of_lines(version))


def leap(
    before: Tariff,
    name: str,
    price: Price | None,
    factor: int = _LEAP_IN_A_REVISION,
    *,
    zero_too: bool = False,
) -> Phrase | None:
    """A warning if the new price multiplies or divides the value by `factor` or more.

    A new price of zero counts only with `zero_too`.
    """
    old = before.constants[name]
    if name in before.spec.indices:
        old = old or before.spec.indices[name].base
    new = lowest(price)
    if not old or new is None or (new == 0 and not zero_too):
        return None
    if ONE / factor < new / old < factor:
        return None
    unit = before.settable[name].unit
    return Phrase(
        "{name} would go from {old} to {new}{unit}: at least double or half. Check the unit "
        "and, for an index, the series.",
        name=name,
        old=InUnit(old, unit),
        new=InUnit(new, unit),
        unit=f" {unit}".rstrip(),
    )


def _caused_by(revision: RevisionFile, tariff: Tariff, before: Tariff) -> dict[str, Slip]:
    """The slips that a revision adds, each under the revised values that lead to it."""
    found = {}
    for slip in _all_slips(tariff).values():
        if slip.name in _all_slips(before) and slip.name not in revision.set:
            continue
        for name in revision.set:
            if name == slip.name or option_of(name) in tariff.needs.get(slip.name, ()):
                found[name] = replace(slip, name=name, key=f"set.{name}")
    return found


def _leaps(tariff: Tariff, before: Tariff) -> list[Slip]:
    """The values that are a multiple or a fraction of what they were, in the same unit."""
    if tariff.revision:
        names = list(tariff.revision.set)
        section = "set"
        factor = _LEAP_IN_A_REVISION
    else:
        names = list(tariff.spec.values)
        section = "values"
        factor = _LEAP_IN_A_VERSION
    found = []
    for name in names:
        if name not in before.settable or before.unit_of(name) != tariff.unit_of(name):
            continue
        if message := leap(before, name, tariff.prices[name], factor):
            found.append(Slip(name, f"{section}.{name}", message, sure=False))
    return found


def _all_slips(tariff: Tariff) -> dict[str, Slip]:
    """The slips in the tariff, whichever file brought them in. They are kept for its prices."""
    prices = (*tariff.prices.values(), tariff.ended)
    if prices not in tariff.slips_by_prices:
        with localcontext(ARITHMETIC):
            tariff.slips_by_prices[prices] = _search(tariff)
    return cast("dict[str, Slip]", tariff.slips_by_prices[prices])


def _search(tariff: Tariff) -> dict[str, Slip]:
    """One slip for each name, and none for a line that only passes on another's."""
    causes = [
        *misreadings.of_values(tariff),
        *misreadings.of_choices(tariff),
        *misreadings.of_indices(tariff),
        *misreadings.of_rules(tariff),
        *units.mismatches(tariff),
        *misreadings.of_signs(tariff),
        *magnitudes.of_values(tariff),
    ]
    sure_effects = magnitudes.of_lines(tariff)
    likely_effects = [
        *_zeros_in_bands(tariff),
        *magnitudes.of_ranges(tariff),
        *magnitudes.of_deductions(tariff),
    ]
    # Going backwards lets the first cause that was found for a name stand.
    found = {name: Slip(name, _key(tariff, name), message) for name, message in reversed(causes)}
    for effects, sure in ((sure_effects, True), (likely_effects, False)):
        for name, message in effects:
            named = {option_of(other) for other in found}
            if named.isdisjoint({name, *tariff.needs.get(name, ())}):
                found[name] = Slip(name, _key(tariff, name), message, sure)
    return found


def _zeros_in_bands(tariff: Tariff) -> Findings:
    """The rules with a band or a row that seems to have a zero too many or too few."""
    for name, rule in tariff.rules.items():
        for jump in (*jumps.between_rows(rule), *jumps.between_bands(tariff, rule)):
            if jump.before * jump.after <= 0:
                continue
            if not _FALL_BETWEEN_BANDS < jump.after / jump.before < _RISE_BETWEEN_BANDS:
                yield name, jump.message


def _key(tariff: Tariff, name: str) -> str:
    if name in tariff.rules:
        return tariff.rules[name].key
    if name in tariff.spec.values:
        return f"values.{name}"
    if name in tariff.spec.indices:
        return f"indices.{name}"
    return f"options.{name}"
