"""Slips with `until`: a charge that ends with nothing in its place, and a price that ran out."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal

from tariffs.building import Building
from tariffs.findings import Suspicion
from tariffs.label_words import Called
from tariffs.money import ONE, ZERO
from tariffs.problems import Phrase, Problem
from tariffs.sheet import Sheet
from tariffs.tariff import Tariff
from tariffs.trials import trial_buildings

# This is beyond what any fee includes.
_LONG_LINE = Decimal(200)


def of_lines(version: Tariff, timeline: Sequence[Tariff]) -> Iterator[Suspicion]:
    """The charges that are free after their last day. A rebate or a surcharge may well end."""
    reached = {name for tariff in timeline if tariff.spec is version.spec for name in tariff.ended}
    before = version
    for day, names in sorted(version.endings.items()):
        after = before.after_ending(day)
        for name in names:
            is_charged = name in version.spec.one_time or name in version.spec.yearly
            if is_charged and name in reached:
                with suppress(Problem):
                    yield from _free_afterwards(before, after, name)
        before = after


def _free_afterwards(before: Tariff, after: Tariff, name: str) -> Iterator[Suspicion]:
    called = Called(before, name)
    house = _house_that_pays(before, name)
    if house is None or called.temporary:
        return
    sheet = Sheet.of(before, house)
    if _is_replaced(sheet, Sheet.of(after, house), name):
        return
    is_main_line = _is_main_line(sheet, name)
    if is_main_line or called.standing_charge:
        message = Phrase(
            "From {date} this line is left out, and costs nothing. If only its price ends, move "
            "«until» to the value.",
            date=after.valid_from,
        )
        yield Suspicion(name, message, sure=is_main_line)


def _house_that_pays(tariff: Tariff, name: str) -> Building | None:
    """The most ordinary building that is charged this line, with a short house line if possible."""
    for length in (ONE, _LONG_LINE):
        for building in trial_buildings(tariff):
            house = replace(building, line=length)
            amount = Sheet.of(tariff, house)[name]
            if amount is None:
                return None if tariff.lines[name].is_deduction else house
            if amount > 0:
                return house
    return None


def _is_replaced(before: Sheet, after: Sheet, name: str) -> bool:
    """Whether another line steps in when this one ends."""
    tariff = before.tariff
    for other in tariff.charges:
        if name not in tariff.needs[other] or before[other] == after[other]:
            continue
        if after[other] is None or after[other] > max(before[other] or ZERO, ZERO):
            return True
    return False


def _is_main_line(sheet: Sheet, name: str) -> bool:
    """Whether it is the largest of its block. Beside an open item, only its name can tell."""
    spec = sheet.tariff.spec
    block = spec.one_time if name in spec.one_time else spec.yearly
    amounts = [sheet[line] for line in block]
    if None in amounts:
        return len(amounts) == 1 or Called(sheet.tariff, name).connection_fee
    return bool(sheet[name] == max(amounts))


def of_values(version: Tariff, timeline: Sequence[Tariff], today: date) -> Iterator[Suspicion]:
    """The values that have ended by today without a successor, and leave a line open.

    None is sure, since whether a file loads must not depend on the day.
    """
    begun = [tariff for tariff in timeline if tariff.valid_from <= today]
    if not begun or begun[-1].spec is not version.spec:
        return
    current = begun[-1]
    for name, value in version.spec.values.items():
        has_run_out = name in current.ended and current.prices[name] is None
        if has_run_out and _is_missed(current, name):
            message = Phrase(
                "This price ended on {date}, and what needs it has had no amount since. Give the "
                "new price with «then», or remove «until».",
                date=value.until,
            )
            yield Suspicion(name, message, sure=False)


def _is_missed(tariff: Tariff, name: str) -> bool:
    """Whether a line still needs the value, and the tariff does not provide for its absence."""
    conditions = list(tariff.conditions.values())
    for rule in tariff.rules.values():
        conditions += [branch.when for branch in rule.branches if branch.when]
    if any(f"known({name})" in condition.text.replace(" ", "") for condition in conditions):
        return False
    return any(name in tariff.needs[line] for line in tariff.charges if line not in tariff.ended)
