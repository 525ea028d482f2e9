"""A network's prices in words, and what a change of prices alters."""

from datetime import date, timedelta
from decimal import Decimal

from bot.documents import description, headline, index_text, planned, wording
from bot.documents.formula_text import formula_sections, price_text, terms_text
from bot.messaging.markup import lines
from bot.messaging.messages import Screen, Section
from bot.records.profile import KIND, Profile
from locales.translator import Translator, is_money
from tariffs.building import TYPICAL_HOUSES, Building
from tariffs.catalogue import Catalogue
from tariffs.changes import Differences, is_too_close
from tariffs.choices import option_of
from tariffs.literals import Range
from tariffs.money import rounded
from tariffs.rates import derived_rates, indexed_price
from tariffs.result import Block
from tariffs.schema import Changes, Index
from tariffs.tariff import Tariff, common

_EXAMPLE_HOUSES = TYPICAL_HOUSES[1:]


def _included_vat(tariff: Tariff, name: str) -> Decimal | None:
    """Returns the rate of VAT that a price includes, going by the first charge that uses it."""
    _, unit = tariff.labels[name]
    if not is_money(unit):
        return None
    for charge in tariff.charges:
        if option_of(name) in tariff.needs[charge]:
            return tariff.vat_included(charge)
    return tariff.spec.vat_included


def _price_today(tr: Translator, tariff: Tariff, name: str) -> str:
    """Writes a price. If an index has moved it, the printed price follows."""
    unit = tariff.settable[name].unit
    price = tariff.prices[name]
    printed = price_text(tr, price, unit)
    indexed = indexed_price(tariff, name) if is_money(unit) else None
    if not indexed or not (base := tariff.constants[name]):
        return printed
    high = rounded(price.high * indexed / base) if isinstance(price, Range) else None
    today = wording.quantity(tr, indexed, high, unit)
    return tr("{price}, indexed from {base}", price=today, base=printed)


def _rate(tr: Translator, tariff: Tariff, name: str) -> str:
    """Writes an index with its factor, or a price with its terms and what follows it."""
    entry = tariff.settable[name]
    if isinstance(entry, Index):
        return index_text.rate(tr, tariff, name)
    until = None if name in tariff.ended else entry.until
    text = _price_today(tr, tariff, name)
    text += terms_text(tr, entry.guide, until, _included_vat(tariff, name))
    if until and entry.then is not None:
        text += "; " + tr("after that {price}", price=price_text(tr, entry.then, entry.unit))
    return text


def _operators_charges(tariff: Tariff) -> list[str]:
    return [*tariff.spec.one_time, *tariff.spec.yearly]


def _concerns_owners(tariff: Tariff, name: str) -> bool:
    """Whether a rate is set, stands in the regulation, and is not just for what others charge."""
    if name in tariff.choice_prices:
        return bool(tariff.prices[name])
    if tariff.prices[name] is None or not tariff.settable[name].source or name in common().values:
        return False
    is_billed = any(name in tariff.needs[charge] for charge in _operators_charges(tariff))
    return is_billed or not tariff.uses(name)


def _rates(tr: Translator, tariff: Tariff, *, for_operator: bool) -> Section:
    rates = []
    for name, entry in tariff.settable.items():
        if for_operator or _concerns_owners(tariff, name):
            label = tr.tariff_text(entry.label or name)
            text = wording.cited(f"{label}: {_rate(tr, tariff, name)}", entry.source)
            rates.append(f"{text} [{name}]" if for_operator else text)
    for rate in derived_rates(tariff).values():
        if rate.value is not None:
            rates.append(f"{tr.tariff_text(rate.label)}: {wording.figure(tr, rate)}")
    includes_vat = any(map(tariff.vat_included, _operators_charges(tariff)))
    return Section(title=tr("Rates") if includes_vat else tr("Rates, without VAT"), items=rates)


def rates_text(tr: Translator, tariff: Tariff) -> str:
    return str(_rates(tr, tariff, for_operator=False))


def _example_costs(tr: Translator, title: str, block: Block, step: Decimal) -> Section:
    leading = planned.of_block(block, step)
    total = leading.total(tr)
    if wording.has_amounts(block) and block.vat:
        total = tr("{amount} with VAT", amount=total)
    total = wording.cited(total, leading.without_inflation(tr))
    items = []
    for line in block.lines:
        amount = wording.amount(tr, line)
        if line.amount:
            amount = tr("{amount} net", amount=amount)
        items.append(f"{tr.tariff_text(line.label)}: {amount}")
    return Section(intro=f"{title}: {total}", items=items)


def _example(
    tr: Translator, catalogue: Catalogue, network: str, house: Building, on: date
) -> Section:
    estimate = catalogue.estimate(network, house, on)
    profile = Profile.of(house, catalogue.tariff(network, on).spec.leave_out)
    kind = description.shown(tr, profile, KIND)
    name = ", ".join(filter(None, (kind, description.figures(tr, profile))))
    return Section(
        title=tr("Example: {building}", building=name),
        parts=[
            _example_costs(tr, tr("One-time"), estimate.one_time, planned.ONE_TIME_STEP),
            _example_costs(tr, tr("Per year"), estimate.yearly, planned.YEARLY_STEP),
        ],
        text=lines(*headline.changes(tr, estimate)),
    )


def _small_print(tr: Translator, catalogue: Catalogue, network: str, on: date) -> Section:
    tariff = catalogue.tariff(network, on)
    spec = tariff.spec
    notes = []
    if any(tariff.constants[name] is None for name in spec.indices):
        notes.append(tr("No current index is set, so these rates are without inflation."))
    if any(charge.vat for charge in (spec.one_time | spec.yearly).values()):
        notes.append(tr("VAT is {rate}.", rate=wording.percent(tr, catalogue.vat_rate(on))))
    level = spec.price_level or str(spec.valid_from.year)
    confirmed = catalogue.confirmed(network, on)
    notes.append(wording.price_level(tr, level, tariff.revised_on, confirmed))
    to_come = [later.valid_from for later in catalogue.versions(network) if later.valid_from > on]
    if to_come:
        notes.append(tr("The tariff changes on {date}.", date=to_come[0]))
    return Section(text=lines(*notes))


def prices_screen(
    tr: Translator, catalogue: Catalogue, network: str, on: date, *, for_operator: bool = False
) -> Screen:
    """Shows a network's rates on a day.

    An owner also gets examples. The operator gets the formulas, and the names that a revision sets.
    """
    tariff = catalogue.tariff(network, on)
    if for_operator:
        explanation = formula_sections(tr, tariff, whole_tables=True)
    else:
        explanation = [_example(tr, catalogue, network, house, on) for house in _EXAMPLE_HOUSES]
    return Screen(
        heading=tr("Prices in {network}", network=tariff.spec.name),
        text=tariff.spec.title,
        sections=[
            _rates(tr, tariff, for_operator=for_operator),
            *explanation,
            _small_print(tr, catalogue, network, on),
        ],
    )


def tariff_text(
    tr: Translator, catalogue: Catalogue, network: str, on: date, *, for_operator: bool = False
) -> str:
    """Lays the prices out as text, for the command line and for messages that say more."""
    return str(prices_screen(tr, catalogue, network, on, for_operator=for_operator))


def difference_lines(tr: Translator, differences: Differences) -> list[str]:
    """Writes one line for each rate, calculation and term that a change alters."""
    found = []
    for rate in (*differences.rates, *differences.also_rates):
        label = tr.tariff_text(rate.label)
        old_price, new_price = rate.published or rate.stated or (rate.old, rate.new)
        new = price_text(tr, new_price, rate.unit)
        if old_price is None:
            found.append(tr("{label}: now {new}", label=label, new=new))
        else:
            old = price_text(tr, old_price, rate.unit)
            found.append(tr("{label}: {new} instead of {old}", label=label, old=old, new=new))
    for changed in differences.calculations:
        found.append(tr("{label}: calculated in a new way", label=tr.tariff_text(changed)))
    for ended in differences.ended:
        found.append(tr("{label}: ends", label=tr.tariff_text(ended)))
    for term in differences.terms:
        found.append(
            tr("New wording: {text}", text=wording.with_figures(tr, term.text, term.figures))
        )
    return found


def lead_time_warning(tr: Translator, rules: Changes, valid_from: date, today: date) -> str:
    """Warns if a change comes sooner than the regulation allows. Otherwise it is empty."""
    if not (rules.lead_days and is_too_close(rules, valid_from, today)):
        return ""
    return tr(
        "The date is too close: {source} asks for {days} days between publication and effect. If "
        "the change is published today, the earliest lawful date is {date}.",
        source=rules.source or tr("The regulation"),
        days=rules.lead_days,
        date=today + timedelta(days=rules.lead_days),
    )
