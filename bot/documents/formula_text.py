"""A tariff's formulas and tables in words, for owners and for the operator."""

import math
import re
from datetime import date
from decimal import Decimal

from bot.documents import description, wording, working
from bot.messaging.messages import Entry, Screen, Section
from locales.translator import Translator, translatable
from tariffs.formula import Condition
from tariffs.literals import Price, Range
from tariffs.rules import Branch
from tariffs.tariff import Tariff, common

_TABLE_ROWS_SHOWN = 10
_CONDITION_WORDS = {
    "new": description.AGES[True],
    "existing": description.AGES[False],
    "hot_water": description.SUPPLIES[True],
    **{kind.replace("-", "_"): label for kind, label in description.KINDS.items()},
    "and": translatable("and"),
    "or": translatable("or"),
    "not": translatable("not"),
    "known": translatable("given"),
}
_CHOICE_OR_NAME = re.compile(r"(?P<option>\w+) is (?P<negated>not )?(?P<choice>\w+)|\b[A-Za-z]\w*")


def price_text(tr: Translator, price: Price | None, unit: str) -> str:
    """Writes a price, which may be a figure, a range, a word such as "on offer", or not set."""
    if isinstance(price, Range):
        return wording.quantity(tr, *price, unit)
    if isinstance(price, str):
        return tr(wording.BASES[price])
    return tr("not set") if price is None else tr.quantity(price, unit)


def terms_text(tr: Translator, is_guide: bool, until: date | None, vat: Decimal | None) -> str:
    """Writes what qualifies a price. Each term begins with a comma, to follow the price."""
    terms = []
    if is_guide:
        terms.append(tr("guide price"))
    if until:
        terms.append(tr("until {date}", date=until))
    if vat:
        terms.append(tr("including {rate} VAT", rate=wording.percent(tr, vat)))
    return "".join(f", {term}" for term in terms)


def _label(tr: Translator, tariff: Tariff, name: str) -> str:
    label, _ = tariff.labels[name]
    return tr.tariff_text(label)


def _condition(tr: Translator, tariff: Tariff, condition: Condition) -> str:
    def in_words(found: re.Match[str]) -> str:
        if option := found["option"]:
            choice = tariff.spec.options[option].choice(found["choice"])
            chosen = tr.tariff_text(choice.label if choice else found["choice"])
            sign = "≠" if found["negated"] else "="
            return f"{_label(tr, tariff, option)} {sign} {chosen}"
        name = found[0]
        if name in _CONDITION_WORDS:
            return tr(_CONDITION_WORDS[name])
        return _label(tr, tariff, name) if name in tariff.labels else name

    text = re.sub(r"known\((\w+)\)", r"\1 known", condition.text).replace("==", "=")
    return tr("if {condition}", condition=_CHOICE_OR_NAME.sub(in_words, text))


def _operand(tr: Translator, tariff: Tariff, name: str) -> str:
    """Writes a name in a formula: a rate as its price, and anything else as its label."""
    label, unit = tariff.labels[name]
    price = tariff.prices.get(name)
    if price is not None and (name in tariff.spec.values or not label):
        return price_text(tr, price, unit)
    return tr("open") if name == "unknown" else tr.tariff_text(label)


def _branch(tr: Translator, tariff: Tariff, branch: Branch, unit: str) -> str:
    """Writes one case of a rule: when it applies, and its formula."""
    if re.fullmatch(r"[\d.]+", branch.notation):
        formula = tr.quantity(Decimal(branch.notation), unit)
    else:
        operands = [_operand(tr, tariff, name) for name in branch.formula.names]
        formula = working.formula(tr, branch.notation, operands, unit)
    if branch.span:
        return f"{working.span(tr, branch.span)}: {formula}"
    if branch.when:
        return f"{_condition(tr, tariff, branch.when)}: {formula}"
    return formula


def _rule_title(tr: Translator, tariff: Tariff, name: str) -> str:
    title = wording.cited(_label(tr, tariff, name), tariff.rules[name].spec.source)
    if name in tariff.conditions:
        title += ", " + _condition(tr, tariff, tariff.conditions[name])
    if charge := tariff.charges.get(name):
        title += terms_text(tr, charge.guide, charge.until, tariff.vat_included(name))
    return title


def _rule(tr: Translator, tariff: Tariff, name: str, *, whole_table: bool) -> Entry:
    rule = tariff.rules[name]
    title = _rule_title(tr, tariff, name)
    table = rule.spec.table
    if table and rule.by:
        every_nth = 1 if whole_table else math.ceil(len(table) / _TABLE_ROWS_SHOWN)
        shown = dict([*table[::every_nth], table[-1]])
        _, key_unit = tariff.labels[rule.by]
        rows = [
            f"{tr.quantity(key, key_unit)}: {tr.quantity(value, rule.spec.unit)}"
            for key, value in shown.items()
        ]
        if len(rows) < len(table):
            title += ", " + tr("extract")
    else:
        rows = [_branch(tr, tariff, branch, rule.spec.unit) for branch in rule.branches]
    if len(rows) == 1:
        return Entry(text=f"{title}: {rows[0]}")
    if rule.spec.cases and not rule.branches[-1].when:
        rows[-1] = tr("otherwise: {formula}", formula=rows[-1])
    return Entry(text=f"{title}:", below=rows)


def formula_sections(
    tr: Translator, tariff: Tariff, *, whole_tables: bool = False
) -> list[Section]:
    """Lists each charge, followed by the rules that it needs and that are not listed yet."""
    spec = tariff.spec
    of_all_tariffs = set(common().rules) - set(spec.rules)
    ended_charges = tariff.ended & tariff.charges.keys()
    passed_over = of_all_tariffs | ended_charges
    sections = []
    for title, charges in (
        (tr("One-time costs"), spec.one_time),
        (tr("Yearly costs"), spec.yearly),
        (tr("What you pay to others"), spec.third_party),
        (tr("Possible subsidies"), spec.subsidies),
    ):
        entries = []
        for charge in charges:
            needed = [name for name in tariff.rules if name in tariff.needs[charge]]
            for name in (charge, *needed):
                if name not in passed_over:
                    passed_over.add(name)
                    entries.append(_rule(tr, tariff, name, whole_table=whole_tables))
        sections.append(Section(title=title, entries=entries))
    return sections


def formulas_screen(tr: Translator, tariff: Tariff) -> Screen:
    return Screen(page_title=tr("Formulas and tables"), sections=formula_sections(tr, tariff))
