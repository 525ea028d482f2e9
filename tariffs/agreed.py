"""How a price that a clerk has agreed on enters a tariff's calculation."""

import ast
from collections.abc import Mapping
from decimal import Decimal

from tariffs.money import francs, vat_factor
from tariffs.tariff import Tariff


def fixed_figures(tariff: Tariff, agreed: Mapping[str, Decimal]) -> dict[str, Decimal]:
    """The figures that take the place of formulas, so that all that depends on them follows.

    `agreed` has net amounts by the ids of their lines. Each becomes what the line's formula would
    give, with any VAT that the formula includes.
    """
    fixed = {}
    for line, net in agreed.items():
        if line not in tariff.charges or _has_ended(tariff, line):
            continue
        for name in (line, *_rules_behind(tariff, line)):
            fixed[name] = francs(net * vat_factor(tariff.vat_included(line)))
    return fixed


def _has_ended(tariff: Tariff, line: str) -> bool:
    """A line ends on its last day whatever its price, unless the filing date keeps it."""
    return line in tariff.ended and line not in tariff.spec.changes.filing_date_decides


def _rules_behind(tariff: Tariff, name: str) -> list[str]:
    """The rules that are this figure under another name.

    A fee may have the formula "full_fee", and a rebate be a share of full_fee. An agreed fee is
    then the full fee too. That does not hold for a rule that two figures both stand for.
    """
    rule = _stands_for(tariff, name)
    if rule is None or rule not in tariff.spec.rules:
        return []
    if any(_stands_for(tariff, other) == rule for other in tariff.rules if other != name):
        return []
    return [rule, *_rules_behind(tariff, rule)]


def _stands_for(tariff: Tariff, name: str) -> str | None:
    """The name that is the figure's whole formula, if it has such a one."""
    branch = tariff.rules[name].only_branch
    if branch and isinstance(branch.formula.tree, ast.Name) and branch.formula.names:
        return branch.formula.names[0]
    return None
