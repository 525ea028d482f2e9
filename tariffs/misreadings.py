"""Slips in how a tariff is written: numbers and signs that are read otherwise than meant.

Each check yields the name of a value, a question or a rule, and what is odd about it.
"""

import ast
import re
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from itertools import islice

from tariffs.building import Building
from tariffs.formula import Formula
from tariffs.magnitudes import Findings, label_in_all_languages, numbers_of_value
from tariffs.money import ONE, ZERO, rounded, without_trailing_zeros
from tariffs.problems import Phrase, Problem
from tariffs.rules import Rule
from tariffs.sheet import Sheet
from tariffs.tariff import Tariff
from tariffs.trials import trial_buildings
from tariffs.units import FRANCS, HOURS, VOLUME, read_unit

# A number such as 6.400, whose point may be meant to group thousands.
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
_THOUSANDS_IN_FORMULA = re.compile(
    r"(?P<before>[*/^] ?)?(?<![\w.])(?P<number>[1-9]\d{0,2}\.\d{3})(?!\d)(?P<after> ?[*/])?"
)
_LONE_SUBTRACTION = re.compile(r"(^|\()([\d.]+) - ([\d.]+)($|\))")
_DASH_BETWEEN_NUMBERS = re.compile(r"(?<![\w.])([\d.]+)(?:-|\s*–\s*)([\d.]+)")
REBATE = re.compile(
    r"(?:^|· )(?:\S+ (?<!nach )(?<!mit )(?<!ohne )(?<!inkl\. )(?<!sans ))?\S*"
    r"(?:rabatt|(?<!druck)reduktion|ermässigung|gutschrift|abzug|nachlass|vergünstigung|bonus"
    r"|rückerstattung|rückvergütung|anrechnung|förderbeitrag|rabais|réduction|remise|sconto|ribasso"
    r"|riduzione|rebate|discount)\b",
    re.IGNORECASE,
)

# An index that is this many times its base, or the base this many times it, is of another series.
_OTHER_SERIES = 4
# Two numbers with a dash between them read as a range up to this ratio.
_WIDEST_LIKELY_RANGE = 4
# Weights that add up to more than this are in per cent.
_LARGEST_SUM_OF_FRACTIONS = 10
# Weights may miss the whole by their rounding. Those that miss it by far are no weights at all.
_ROUNDING_OF_WEIGHTS = Decimal("0.005")
_FARTHEST_WEIGHTS = Decimal("0.6")
_WEIGHT_STEP = Decimal("0.001")
_BUILDINGS_FOR_SIGNS = 4


def _two_readings(text: str) -> Phrase:
    return Phrase(
        "«{text}» is read as {fraction}. For thousands, write {whole}.",
        text=text,
        fraction=text.rstrip("0").rstrip("."),
        whole=text.replace(".", ""),
    )


def of_values(tariff: Tariff) -> Findings:
    for name, entry in tariff.spec.values.items():
        for value in numbers_of_value(tariff, name):
            if _means_thousands(f"{value:f}", entry.unit):
                yield name, _two_readings(f"{value:f}")


def _means_thousands(text: str, unit_text: str) -> bool:
    """Francs have two decimals, so three are thousands. Only prices per kWh or m³ have more."""
    if not _THOUSANDS.fullmatch(text):
        return False
    unit = read_unit(unit_text)
    if FRANCS in unit.above:
        return unit.size >= 1 and HOURS not in unit.below and VOLUME not in unit.below
    return text.endswith("00" if unit_text else "000")


def of_choices(tariff: Tariff) -> Findings:
    for name, option in tariff.spec.options.items():
        for choice in option.choices:
            if _choice_means_thousands(choice.value, option.unit):
                yield name, _two_readings(f"{choice.value:f}")
    for name in tariff.choice_prices:
        price = tariff.constants[name]
        is_revised = price != tariff.settable[name].value
        if is_revised and _choice_means_thousands(price, tariff.unit_of(name)):
            yield name, _two_readings(f"{price:f}")


def _choice_means_thousands(price: Decimal | None, unit: str) -> bool:
    text = f"{price or ZERO:f}"
    return bool(_THOUSANDS.fullmatch(text)) and text.endswith("0") and unit.startswith("CHF")


def of_indices(tariff: Tariff) -> Findings:
    for name, index in tariff.spec.indices.items():
        value = tariff.constants[name]
        if value and not index.base / _OTHER_SERIES < value < index.base * _OTHER_SERIES:
            message = Phrase(
                "The index is {value}, and its base {base}. Are both from the same series?",
                value=value,
                base=index.base,
            )
            yield name, message


def of_rules(tariff: Tariff) -> Findings:
    for name, rule in tariff.rules.items():
        messages = list(_thousands_in_edges(rule))
        for formula in dict.fromkeys(branch.formula for branch in rule.branches):
            messages += _thousands_in_formula(tariff, name, formula)
            messages += _ranges_with_a_dash(formula)
            messages += _wrong_weights(tariff, formula)
        for message in messages:
            yield name, message


def _thousands_in_edges(rule: Rule) -> Iterator[Phrase]:
    for span in (branch.span for branch in rule.branches if branch.span):
        for text in (f"{edge:f}" for edge in (span.lower, span.upper) if edge):
            if _THOUSANDS.fullmatch(text) and text.endswith("00"):
                yield _two_readings(text)


def _thousands_in_formula(tariff: Tariff, name: str, formula: Formula) -> Iterator[Phrase]:
    unit = tariff.unit_of(name)
    is_by_heat = "kwh" in tariff.needs[name] or HOURS in read_unit(unit).below
    for found in _THOUSANDS_IN_FORMULA.finditer(formula.text):
        ends_in_zero = found["number"].endswith("0")
        if found["before"] or found["after"]:
            # A factor may be a price per kWh, which does have three decimals.
            is_suspect = ends_in_zero and not is_by_heat
        else:
            is_suspect = ends_in_zero or unit == "CHF"
        if is_suspect:
            yield _two_readings(found["number"])


def _ranges_with_a_dash(formula: Formula) -> Iterator[Phrase]:
    """A minus between spaces counts only if the two numbers stand alone or in brackets."""
    text = _LONE_SUBTRACTION.sub(r"\1\2-\3\4", formula.text)
    for found in _DASH_BETWEEN_NUMBERS.finditer(text):
        low, high = found.groups()
        with suppress(ArithmeticError):
            if Decimal(low) < Decimal(high) <= _WIDEST_LIKELY_RANGE * Decimal(low):
                yield Phrase(
                    "«{text}» subtracts. For a range, write {low} bis {high}.",
                    text=found[0],
                    low=low,
                    high=high,
                )


def _wrong_weights(tariff: Tariff, formula: Formula) -> Iterator[Phrase]:
    """At the base of its indices, a mix of them must leave the price as it is."""
    divides_by_100 = "/ 100" in formula.text or "/100" in formula.text
    for mix in _whole_sums(formula):
        with suppress(ArithmeticError):
            total = _sum_of_weights(tariff, mix)
            if total is None:
                continue
            whole = 100 if divides_by_100 and total > _LARGEST_SUM_OF_FRACTIONS else 1
            if _ROUNDING_OF_WEIGHTS < abs(total / whole - 1) < _FARTHEST_WEIGHTS:
                yield Phrase(
                    "The weights of the indices add up to {total}, not to {whole}.",
                    total=without_trailing_zeros(rounded(total, _WEIGHT_STEP)),
                    whole=whole,
                )


def _whole_sums(formula: Formula) -> Iterator[Formula]:
    """The sums in a formula, without those that are directly a part of one that is listed."""
    parts: set[ast.AST] = set()
    for node in ast.walk(formula.tree):
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add) and node not in parts:
            parts.update((node.left, node.right))
            yield Formula(formula.text_of(node))


def _sum_of_weights(tariff: Tariff, mix: Formula) -> Decimal | None:
    """What the sum comes to at the base of its indices, or None if it is no mix of indices."""
    factors = tariff.index_of_factor.keys() & mix.names
    figures = {name: tariff.constants.get(name) for name in mix.names if name not in factors}
    prices = [name for name in figures if FRANCS in read_unit(tariff.unit_of(name)).above]
    if not factors or len(prices) > 1 or None in figures.values():
        return None
    at_base = figures | dict.fromkeys(factors, ONE)
    if prices and mix.evaluate(at_base | {prices[0]: ZERO}):
        return None  # This is a fixed amount beside an indexed one.
    return mix.evaluate(at_base | dict.fromkeys(prices, ONE)) or ONE


def of_signs(tariff: Tariff) -> Findings:
    """A subsidy that is negative, and a line that is called a rebate but is positive."""
    for name in tariff.charges:
        is_subsidy = name in tariff.spec.subsidies
        if not is_subsidy and not _is_called_a_rebate(tariff, name):
            continue
        if has_negative_choice(tariff, name):
            continue  # Its sign depends on the answer, which `signs.py` tries.
        has_minus = tariff.lines[name].is_deduction
        for house in islice(trial_buildings(tariff), _BUILDINGS_FOR_SIGNS):
            with suppress(Problem, ArithmeticError):
                amounts = _amounts_of_all_branches(tariff, house, name)
                can_be_negative = min(amounts) < 0
                can_be_positive = max(amounts) > 0
                if is_subsidy:
                    if can_be_negative and not can_be_positive:
                        yield name, Phrase("Write a subsidy as a positive amount.")
                elif can_be_positive and not can_be_negative and not has_minus:
                    message = Phrase(
                        "This reads like a rebate, but is added. Begin it with a minus."
                    )
                    yield name, message


def _is_called_a_rebate(tariff: Tariff, name: str) -> bool:
    return bool(REBATE.search(label_in_all_languages(tariff, name)))


def has_negative_choice(tariff: Tariff, line: str) -> bool:
    options = [option for name, option in tariff.spec.options.items() if name in tariff.needs[line]]
    return any((choice.value or 0) < 0 for option in options for choice in option.choices)


def _amounts_of_all_branches(tariff: Tariff, house: Building, name: str) -> list[Decimal]:
    """An unanswered question counts as 1, and an open amount as 0."""
    sheet = Sheet.of(tariff, house)
    sheet.update({option: ONE for option in tariff.spec.options if sheet[option] is None})
    return [branch.formula.evaluate(sheet) or ZERO for branch in tariff.rules[name].branches]
