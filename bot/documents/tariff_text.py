"""A network's prices, its answers to owners' questions, and what a change alters."""

import re
from datetime import date, timedelta
from decimal import Decimal

from bot.chat.markup import bold, lines, paragraphs, section
from bot.documents import description, wording, working
from bot.records.profile import Profile
from locales.translator import Translator, later
from tariffs.building import TYPICAL_HOUSES
from tariffs.catalogue import Catalogue
from tariffs.changes import Differences, is_too_close
from tariffs.formula import Condition
from tariffs.pricing import derived_rates
from tariffs.rules import Branch
from tariffs.schema import Changes
from tariffs.tariff import Tariff, common, gaps

TOPICS = {
    "payment": later("When do I pay what?"),
    "ownership": later("Who owns and maintains what?"),
    "term": later("How long am I bound?"),
    "papers": later("Which papers are needed?"),
    "decision": later("Who decides, how do I appeal?"),
    "meter": later("What if the meter is wrong?"),
    "sale": later("What if I sell the house?"),
    "subsidies": later("Are there subsidies?"),
}
SUBSIDIES = later(
    "The cantons can fund replacing an oil, gas or electric heating by a connection. You must "
    "apply before building begins. energiefranken.ch lists the programmes, and the operator can "
    "tell you whether this network qualifies."
)
_TABLE_ROWS_SHOWN = 10


def topics(tr: Translator, tariff: Tariff) -> dict[str, str]:
    own = {t: tr.tariff_text(a.question) for t, a in tariff.spec.info.items() if a.question}
    return {topic: tr(question) for topic, question in TOPICS.items()} | own


def answer_text(tr: Translator, tariff: Tariff, topic: str) -> str:
    text = tr("The regulation says nothing about this. Please ask the operator.")
    if topic == "subsidies":
        text = tr(SUBSIDIES)
    if answer := tariff.spec.info.get(topic):
        figures = (tariff.figures[name] for name in gaps(answer.text))
        text = wording.cited(wording.filled(tr, answer.text, figures), answer.source)
    return paragraphs(bold(f"{tariff.spec.name}: {topics(tr, tariff).get(topic, '')}"), text)


def _value(tr: Translator, value: Decimal | None, unit: str) -> str:
    return tr("not set") if value is None else tr.quantity(value, unit)


_CONDITION_WORDS = {
    "new": description.AGES[True],
    "existing": description.AGES[False],
    "hot_water": description.SUPPLIES[True],
    **{kind.replace("-", "_"): label for kind, label in description.KINDS.items()},
    "and": later("and"),
    "or": later("or"),
    "not": later("not"),
    "known": later("given"),
}


def _condition(tr: Translator, tariff: Tariff, condition: Condition) -> str:
    def word(found: re.Match[str]) -> str:
        name = found[0]
        if name in _CONDITION_WORDS:
            return tr(_CONDITION_WORDS[name])
        return tr.tariff_text(tariff.labels[name][0]) if name in tariff.labels else name

    text = re.sub(r"known\((\w+)\)", r"\1 known", condition.text).replace("==", "=")
    text = re.sub(r"\b[A-Za-z]\w*", word, text)
    return tr("if {condition}", condition=text)


def _branch(tr: Translator, tariff: Tariff, branch: Branch, unit: str) -> str:
    formula = _formula(tr, tariff, branch, unit)
    if re.fullmatch(r"[\d.]+", branch.notation):
        formula = tr.quantity(Decimal(branch.notation), unit)
    if branch.span:
        return f"{working.span(tr, branch.span)}: {formula}"
    return f"{_condition(tr, tariff, branch.when)}: {formula}" if branch.when else formula


def _formula(tr: Translator, tariff: Tariff, branch: Branch, result_unit: str) -> str:
    def named(name: str) -> str:
        label, unit = tariff.labels[name]
        value = tariff.constants.get(name)
        if name in tariff.spec.values and value is not None:
            return tr.quantity(value, unit)
        return tr("open") if name == "unknown" else tr.tariff_text(label)

    return working.formula(tr, branch.notation, map(named, branch.formula.names), result_unit)


def _rule(tr: Translator, tariff: Tariff, name: str, *, whole: bool) -> str:
    rule = tariff.rules[name]
    title = wording.cited(tr.tariff_text(tariff.labels[name][0]), rule.spec.source)
    if name in tariff.conditions:
        title += ", " + _condition(tr, tariff, tariff.conditions[name])
    if (table := rule.spec.table) and rule.by:
        shown = table if whole else table[:: -(-len(table) // _TABLE_ROWS_SHOWN)]
        unit = tariff.labels[rule.by][1]
        rows = [
            f"{tr.quantity(x, unit)}: {tr.quantity(y, rule.spec.unit)}"
            for x, y in dict([*shown, table[-1]]).items()
        ]
        if len(rows) < len(table):
            title += ", " + tr("extract")
    else:
        rows = [_branch(tr, tariff, branch, rule.spec.unit) for branch in rule.branches]
    if len(rows) == 1:
        return f"{title}: {rows[0]}"
    if rule.spec.cases and not rule.branches[-1].when:
        rows[-1] = tr("otherwise: {formula}", formula=rows[-1])
    return "\n   ".join((f"{title}:", *rows))


def formulas_text(tr: Translator, tariff: Tariff, *, whole_tables: bool = False) -> str:
    spec = tariff.spec
    shown = {*common().rules} - {*spec.rules}
    blocks = []
    for title, charges in (tr("One-time costs"), spec.one_time), (tr("Yearly costs"), spec.yearly):
        rules = []
        for charge in charges:
            for name in (charge, *(n for n in tariff.rules if n in tariff.needs[charge])):
                if name not in shown:
                    shown.add(name)
                    rules.append(_rule(tr, tariff, name, whole=whole_tables))
        blocks.append(section(title, rules))
    return paragraphs(*blocks)


def _rates(tr: Translator, tariff: Tariff, *, for_operator: bool) -> list[str]:
    rates = []
    for name, entry in tariff.settable.items():
        value = tariff.constants[name]
        if for_operator or (value is not None and entry.source and name not in common().values):
            text = f"{tr.tariff_text(entry.label or name)}: {_value(tr, value, entry.unit)}"
            if index := tariff.spec.indices.get(name):
                factor = tr.number(tariff.factor(name, value))
                text += ", " + tr("base {base}, factor {factor}", base=index.base, factor=factor)
            rates.append(wording.cited(text, entry.source) + f" [{name}]" * for_operator)
    derived = (rate for rate in derived_rates(tariff).values() if rate.value is not None)
    return rates + [f"{tr.tariff_text(rate.label)}: {wording.figure(tr, rate)}" for rate in derived]


def _examples(tr: Translator, catalogue: Catalogue, network: str, on: date) -> str:
    parts = []
    for house in TYPICAL_HOUSES[1:]:
        estimate = catalogue.estimate(network, house, on)
        profile = Profile.of(house)
        name = f"{tr(description.KINDS[house.kind])}, {description.figures(tr, profile)}"
        rows = [bold(tr("Example: {building}", building=name))]
        for title, block in (tr("One-time"), estimate.one_time), (tr("Per year"), estimate.yearly):
            total = wording.total(tr, block)
            with_vat = (
                tr("{amount} with VAT", amount=total) if wording.has_amounts(block) else total
            )
            rows.append(f"{title}: {with_vat}")
            for line in block.lines:
                amount = wording.amount(tr, line)
                net = tr("{amount} net", amount=amount) if line.amount else amount
                rows.append(f"• {tr.tariff_text(line.label)}: {net}")
        parts.append(lines(*rows))
    return paragraphs(*parts)


def tariff_text(
    tr: Translator, catalogue: Catalogue, network: str, on: date, *, for_operator: bool = False
) -> str:
    """An owner gets examples. The operator gets formulas, and the names that a revision sets."""
    tariff = catalogue.tariff(network, on)
    spec = tariff.spec
    unset = any(tariff.constants[name] is None for name in spec.indices)
    revised = tariff.valid_from if tariff.revision else None
    later_on = next((t.valid_from for t in catalogue.versions(network) if t.valid_from > on), None)
    return paragraphs(
        lines(bold(tr("Prices in {network}", network=spec.name)), spec.title),
        section(tr("Rates, without VAT"), _rates(tr, tariff, for_operator=for_operator)),
        formulas_text(tr, tariff, whole_tables=True)
        if for_operator
        else _examples(tr, catalogue, network, on),
        lines(
            tr("No current index is set, so inflation is not included.") if unset else "",
            tr("VAT is {rate}.", rate=wording.percent(tr, catalogue.vat_rate(on))),
            wording.price_level(tr, spec.price_level or str(spec.valid_from.year), revised),
            tr("The tariff changes on {date}.", date=later_on) if later_on else "",
        ),
    )


def difference_lines(tr: Translator, differences: Differences) -> list[str]:
    rates = []
    for rate in differences.rates:
        label, new = tr.tariff_text(rate.label), _value(tr, rate.new, rate.unit)
        if rate.old is None:
            rates.append(tr("{label}: now {new}", label=label, new=new))
        else:
            old = tr.quantity(rate.old, rate.unit)
            rates.append(tr("{label}: {new} instead of {old}", label=label, old=old, new=new))
    calculations = [
        tr("{label}: calculated in a new way", label=tr.tariff_text(label))
        for label in differences.calculations
    ]
    terms = [wording.filled(tr, term.text, term.figures) for term in differences.terms]
    return rates + calculations + [tr("New wording: {text}", text=term) for term in terms]


def lead_time_warning(tr: Translator, rules: Changes, valid_from: date, today: date) -> str:
    if not (rules.lead_days and is_too_close(rules, valid_from, today)):
        return ""
    return tr(
        "The date is too close: {source} asks for {days} days between publication and effect. If "
        "the change is published today, the earliest lawful date is {date}.",
        source=rules.source or tr("The regulation"),
        days=rules.lead_days,
        date=today + timedelta(days=rules.lead_days),
    )
