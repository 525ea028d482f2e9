"""A network's prices, its answers to owners' questions, and what a change alters."""

import re
from datetime import date, timedelta
from decimal import Decimal

from bot.documents import description, headline, wording, working
from bot.messaging.markup import bold, lines, paragraphs, section
from bot.records.profile import Profile
from locales.translator import Translator, is_money, translatable
from tariffs.building import TYPICAL_HOUSES
from tariffs.catalogue import Catalogue
from tariffs.changes import Differences, is_too_close
from tariffs.formula import Condition
from tariffs.literals import Price, Range
from tariffs.money import rounded
from tariffs.pricing import derived_rates, indexed_price
from tariffs.rules import Branch
from tariffs.schema import Changes, Index
from tariffs.tariff import Tariff, common, gaps

TOPICS = {
    "payment": translatable("When do I pay what?"),
    "ownership": translatable("Who owns and maintains what?"),
    "term": translatable("How long am I bound?"),
    "papers": translatable("Which papers are needed?"),
    "decision": translatable("Who decides, how do I appeal?"),
    "meter": translatable("What if the meter is wrong?"),
    "sale": translatable("What if I sell the house?"),
    "subsidies": translatable("Are there subsidies?"),
}
SUBSIDIES = translatable(
    "The cantons can fund replacing an oil, gas or electric heating by a connection. You must "
    "apply before building begins. energiefranken.ch lists the programmes, and the operator can "
    "tell you whether this network qualifies."
)
_TABLE_ROWS_SHOWN = 10


def topics(tr: Translator, tariff: Tariff) -> dict[str, str]:
    own = {t: tr.tariff_text(a.question) for t, a in tariff.spec.info.items() if a.question}
    return {topic: tr(question) for topic, question in TOPICS.items()} | own


def answer(tr: Translator, tariff: Tariff, topic: str) -> str:
    text = tr("The regulation says nothing about this. Please ask the operator.")
    if topic == "subsidies":
        text = tr(SUBSIDIES)
    if own := tariff.spec.info.get(topic):
        figures = (tariff.figures[name] for name in gaps(own.text))
        text = wording.cited(wording.filled(tr, own.text, figures), own.source)
    return text


def answer_text(tr: Translator, tariff: Tariff, topic: str) -> str:
    question = f"{tariff.spec.name}: {topics(tr, tariff).get(topic, '')}"
    return paragraphs(bold(question), answer(tr, tariff, topic))


def price_text(tr: Translator, price: Price | None, unit: str) -> str:
    if isinstance(price, Range):
        return wording.quantity(tr, *price, unit)
    if isinstance(price, str):
        return tr(wording.BASES[price])
    return tr("not set") if price is None else tr.quantity(price, unit)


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


def _condition(tr: Translator, tariff: Tariff, condition: Condition) -> str:
    def word(found: re.Match[str]) -> str:
        name = found[0]
        if found[1]:
            choice = tariff.spec.options[found[1]].choice(found[3])
            label = tr.tariff_text(choice.label if choice else found[3])
            return (
                f"{tr.tariff_text(tariff.labels[found[1]][0])} {'≠' if found[2] else '='} {label}"
            )
        if name in _CONDITION_WORDS:
            return tr(_CONDITION_WORDS[name])
        return tr.tariff_text(tariff.labels[name][0]) if name in tariff.labels else name

    text = re.sub(r"known\((\w+)\)", r"\1 known", condition.text).replace("==", "=")
    text = re.sub(r"(\w+) is (not )?(\w+)|\b[A-Za-z]\w*", word, text)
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
        if (name in tariff.spec.values or not label) and (
            price := tariff.prices.get(name)
        ) is not None:
            return price_text(tr, price, unit)
        return tr("open") if name == "unknown" else tr.tariff_text(label)

    return working.formula(tr, branch.notation, map(named, branch.formula.names), result_unit)


def _terms(tr: Translator, guide: bool, until: date | None, vat: Decimal | None) -> str:
    terms = (
        guide and tr("guide price"),
        until and tr("until {date}", date=until),
        vat and tr("including {rate} VAT", rate=wording.percent(tr, vat)),
    )
    return "".join(f", {term}" for term in terms if term)


def _rule(tr: Translator, tariff: Tariff, name: str, *, whole: bool) -> str:
    rule = tariff.rules[name]
    title = wording.cited(tr.tariff_text(tariff.labels[name][0]), rule.spec.source)
    if name in tariff.conditions:
        title += ", " + _condition(tr, tariff, tariff.conditions[name])
    if charge := tariff.charges.get(name):
        title += _terms(tr, charge.guide, charge.until, tariff.vat_included(name))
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
    shown = {*common().rules} - {*spec.rules} | tariff.ended & tariff.charges.keys()
    blocks = []
    for title, charges in (
        (tr("One-time costs"), spec.one_time),
        (tr("Yearly costs"), spec.yearly),
        (tr("What you pay to others"), spec.third_party),
        (tr("Possible subsidies"), spec.subsidies),
    ):
        rules = []
        for charge in charges:
            for name in (charge, *(n for n in tariff.rules if n in tariff.needs[charge])):
                if name not in shown:
                    shown.add(name)
                    rules.append(_rule(tr, tariff, name, whole=whole_tables))
        blocks.append(section(title, rules))
    return paragraphs(*blocks)


def _included_vat(tariff: Tariff, name: str) -> Decimal | None:
    """The rate that is in a price, to go by the lines that use it."""
    rates = (tariff.vat_included(line) for line in tariff.charges if name in tariff.needs[line])
    return next(rates, tariff.spec.vat_included) if is_money(tariff.labels[name][1]) else None


def _rate(tr: Translator, tariff: Tariff, name: str) -> str:
    entry, price = tariff.settable[name], tariff.prices[name]
    text = price_text(tr, price, entry.unit)
    if isinstance(entry, Index):
        factor = tr.number(tariff.factor(name, tariff.constants[name]))
        return text + ", " + tr("base {base}, factor {factor}", base=entry.base, factor=factor)
    now = indexed_price(tariff, name) if is_money(entry.unit) else None
    if now and (base := tariff.constants[name]):
        high = rounded(price.high * now / base) if isinstance(price, Range) else None
        indexed = wording.quantity(tr, now, high, entry.unit)
        text = tr("{price}, indexed from {base}", price=indexed, base=text)
    until = None if name in tariff.ended else entry.until
    text += _terms(tr, entry.guide, until, _included_vat(tariff, name))
    then = until and entry.then is not None and price_text(tr, entry.then, entry.unit)
    return f"{text}; {tr('after that {price}', price=then)}" if then else text


def rates_text(tr: Translator, tariff: Tariff, *, for_operator: bool = False) -> str:
    rates, own = [], [*tariff.spec.one_time, *tariff.spec.yearly]
    for name, entry in tariff.settable.items():
        for_others = tariff.uses(name) and not any(name in tariff.needs[line] for line in own)
        public = entry.source and name not in common().values and not for_others
        if for_operator or (public and tariff.prices[name] is not None):
            text = f"{tr.tariff_text(entry.label or name)}: {_rate(tr, tariff, name)}"
            rates.append(wording.cited(text, entry.source) + f" [{name}]" * for_operator)
    for option in tariff.spec.options.values():
        for choice in (choice for choice in option.choices if choice.name and choice.value):
            label = ", ".join(filter(None, map(tr.tariff_text, (option.label, choice.label))))
            rates.append(
                wording.cited(
                    f"{label}: {price_text(tr, choice.value, option.unit)}", option.source
                )
            )
    derived = (rate for rate in derived_rates(tariff).values() if rate.value is not None)
    rates += [f"{tr.tariff_text(rate.label)}: {wording.figure(tr, rate)}" for rate in derived]
    with_vat = any(map(tariff.vat_included, own))
    return section(tr("Rates") if with_vat else tr("Rates, without VAT"), rates)


def _examples(tr: Translator, catalogue: Catalogue, network: str, on: date) -> str:
    parts = []
    for house in TYPICAL_HOUSES[1:]:
        estimate = catalogue.estimate(network, house, on)
        profile = Profile.of(house, catalogue.tariff(network, on).spec.leave_out)
        kind = description.choices(tr, profile)[0]
        name = ", ".join(filter(None, (kind, description.figures(tr, profile))))
        rows = [bold(tr("Example: {building}", building=name))]
        for title, block in (tr("One-time"), estimate.one_time), (tr("Per year"), estimate.yearly):
            total = wording.total(tr, block)
            with_vat = (
                tr("{amount} with VAT", amount=total)
                if wording.has_amounts(block) and block.vat
                else total
            )
            rows.append(f"{title}: {with_vat}")
            for line in block.lines:
                amount = wording.amount(tr, line)
                net = tr("{amount} net", amount=amount) if line.amount else amount
                rows.append(f"• {tr.tariff_text(line.label)}: {net}")
        inflation = headline.with_inflation(tr, estimate.one_time, estimate.yearly)
        parts.append(lines(*rows, inflation, *headline.changes(tr, estimate)))
    return paragraphs(*parts)


def tariff_text(
    tr: Translator, catalogue: Catalogue, network: str, on: date, *, for_operator: bool = False
) -> str:
    """An owner gets examples. The operator gets formulas, and the names that a revision sets."""
    tariff = catalogue.tariff(network, on)
    spec = tariff.spec
    unset = any(tariff.constants[name] is None for name in spec.indices)
    level = spec.price_level or str(spec.valid_from.year)
    taxed = any(charge.vat for charge in (spec.one_time | spec.yearly).values())
    later_on = next((t.valid_from for t in catalogue.versions(network) if t.valid_from > on), None)
    return paragraphs(
        lines(bold(tr("Prices in {network}", network=spec.name)), spec.title),
        rates_text(tr, tariff, for_operator=for_operator),
        formulas_text(tr, tariff, whole_tables=True)
        if for_operator
        else _examples(tr, catalogue, network, on),
        lines(
            tr("No current index is set, so these rates are without inflation.") if unset else "",
            tr("VAT is {rate}.", rate=wording.percent(tr, catalogue.vat_rate(on))) * taxed,
            wording.price_level(tr, level, tariff.revised_on, catalogue.confirmed(network, on)),
            tr("The tariff changes on {date}.", date=later_on) if later_on else "",
        ),
    )


def difference_lines(tr: Translator, differences: Differences) -> list[str]:
    rates = []
    for rate in differences.rates:
        label, prices = tr.tariff_text(rate.label), rate.stated or (rate.old, rate.new)
        old, new = (price_text(tr, price, rate.unit) for price in prices)
        if prices[0] is None:
            rates.append(tr("{label}: now {new}", label=label, new=new))
        else:
            rates.append(tr("{label}: {new} instead of {old}", label=label, old=old, new=new))
    calculations = [
        tr("{label}: calculated in a new way", label=tr.tariff_text(label))
        for label in differences.calculations
    ]
    calculations += [tr("{label}: ends", label=tr.tariff_text(x)) for x in differences.ended]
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
