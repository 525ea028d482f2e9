"""What an operator is shown when prices are revised or confirmed."""

from datetime import date

from bot.documents import description, wording
from bot.documents.tariff_text import difference_lines, lead_time_warning, rates_text
from bot.messaging.markup import bold, lines, paragraphs, section
from bot.records.profile import Profile
from locales.translator import Translator
from tariffs.building import TYPICAL_HOUSES
from tariffs.catalogue import Catalogue
from tariffs.changes import Differences, changed_rates
from tariffs.customers import add_months
from tariffs.problems import Phrase


def typical_houses(
    tr: Translator, network: str, old: tuple[Catalogue, date], new: tuple[Catalogue, date]
) -> str:
    parts = [bold(tr("Three typical houses, with VAT: old → new"))]
    for house in TYPICAL_HOUSES:
        estimates = [catalogue.estimate(network, house, day) for catalogue, day in (old, new)]
        profile = Profile.of(house, new[0].left_out(estimates[1].network))
        described = description.building(tr, profile), description.figures(tr, profile)
        parts.append(" · ".join(filter(None, described)))
        before, after = (wording.totals(tr, estimate) for estimate in estimates)
        for (label, was), (_, total) in zip(before, after, strict=True):
            parts.append(f"    {label}: {was} → {total}")
    return lines(*parts)


def revision_text(
    tr: Translator,
    before: Catalogue,
    after: Catalogue,
    network: str,
    day: date,
    today: date,
    *,
    warn: bool = True,
) -> str:
    old, new = before.tariff(network, day), after.tariff(network, day)
    rates, names = tuple(changed_rates(old, new)), new.revision.set if new.revision else {}
    warnings = [lead_time_warning(tr, old.spec.changes, day, today)]
    if day < today:
        past = tr(
            "The date lies in the past. The new prices apply at once; stored inquiries keep theirs."
        )
        warnings.insert(0, past)
    for later in (t for t in before.versions(network) if t.valid_from > day):
        if later.is_version or (later.revision and later.revision.set.keys() & names):
            text = tr("From {date}, {file} takes over.", date=later.valid_from, file=later.file)
            warnings.append(text)
        elif not later.revision and {*later.endings[later.valid_from]}.intersection(names):
            warnings.append(
                tr("From {date}, the tariff sets another value.", date=later.valid_from)
            )
    return paragraphs(
        bold(f"{old.spec.name}: {tr('From {date}', date=day)}"),
        section(tr("What changes"), difference_lines(tr, Differences(rates, (), (), "")))
        or tr("No price changes by this."),
        typical_houses(tr, network, (before, day), (after, day)),
        lines(*(tr("Warning: {text}", text=warning) for warning in warnings if warning and warn)),
    )


def confirmed_text(tr: Translator, catalogue: Catalogue, network: str, today: date) -> str:
    tariff = catalogue.tariff(network, today)
    unset = any(tariff.constants[name] is None for name in tariff.spec.indices)
    return paragraphs(
        bold("✓ " + tr("The prices of {network} are confirmed.", network=tariff.spec.name)),
        rates_text(tr, tariff),
        tr("No current index is set, so these rates are without inflation.") * unset,
    )


def confirmation_due(catalogue: Catalogue, network: str, today: date) -> Phrase | None:
    """The request to confirm the prices: at the start, and again after a year."""
    if catalogue.versions(network)[0].valid_from > today:
        return None
    name, confirmed = catalogue.name(network), catalogue.confirmed(network, today)
    if confirmed is None:
        return Phrase(
            "The prices of {name} are not confirmed, and owners are told so. Please check them; if "
            "they are what you charge, run: fernwaerme tariffs confirm {network}",
            name=name,
            network=network,
        )
    if add_months(confirmed, 12) > today:
        return None
    return Phrase(
        "The prices of {name} were last confirmed on {date}. Please check them; if they still "
        "hold, run: fernwaerme tariffs confirm {network}",
        name=name,
        date=confirmed,
        network=network,
    )
