"""What an operator is shown when prices are revised or confirmed."""

from collections.abc import Sequence
from datetime import date

from bot.documents import description, wording
from bot.documents.tariff_text import difference_lines, lead_time_warning, rates_text
from bot.messaging.markup import bold, lines, paragraphs, section
from bot.records.profile import Profile
from locales.translator import Translator
from tariffs.building import TYPICAL_HOUSES
from tariffs.catalogue import Catalogue
from tariffs.changes import Differences, changed_rates
from tariffs.problems import Phrase
from tariffs.revision_warnings import DatedBack, LaterFile, RevisionWarning, TooClose, ValueEnds
from tariffs.termination import add_months

_CONFIRMATION_MONTHS = 12

TariffsOnDay = tuple[Catalogue, date]


def typical_houses(tr: Translator, network: str, old: TariffsOnDay, new: TariffsOnDay) -> str:
    """The old and the new totals of three houses, which show what a change means in francs."""
    old_catalogue, old_day = old
    new_catalogue, new_day = new
    parts = [bold(tr("Three typical houses, with VAT: old → new"))]
    for house in TYPICAL_HOUSES:
        before = old_catalogue.estimate(network, house, old_day)
        after = new_catalogue.estimate(network, house, new_day)
        profile = Profile.of(house, new_catalogue.left_out(after.network))
        described = description.building(tr, profile), description.figures(tr, profile)
        parts.append(" · ".join(filter(None, described)))
        totals = zip(wording.totals(tr, before), wording.totals(tr, after), strict=True)
        for (label, old_total), (_, new_total) in totals:
            parts.append(f"    {label}: {old_total} → {new_total}")
    return lines(*parts)


def revision_text(
    tr: Translator,
    before: Catalogue,
    after: Catalogue,
    network: str,
    day: date,
    warnings: Sequence[RevisionWarning] = (),
) -> str:
    """How a revision or its withdrawal changes a network's prices from that day on."""
    old = before.tariff(network, day)
    new = after.tariff(network, day)
    differences = Differences(
        rates=tuple(changed_rates(old, new)), calculations=(), terms=(), fingerprint=""
    )
    what_changes = section(tr("What changes"), difference_lines(tr, differences))
    return paragraphs(
        bold(f"{old.spec.name}: {tr('From {date}', date=day)}"),
        what_changes or tr("No price changes by this."),
        typical_houses(tr, network, (before, day), (after, day)),
        lines(*(tr("Warning: {text}", text=_warning_text(tr, warning)) for warning in warnings)),
    )


def _warning_text(tr: Translator, warning: RevisionWarning) -> str:
    match warning:
        case DatedBack():
            return tr(
                "The date lies in the past. The new prices apply at once; stored inquiries keep "
                "theirs."
            )
        case TooClose():
            return lead_time_warning(tr, warning.rules, warning.valid_from, warning.today)
        case LaterFile():
            return tr("From {date}, {file} takes over.", date=warning.valid_from, file=warning.file)
        case ValueEnds():
            return tr("From {date}, the tariff sets another value.", date=warning.valid_from)


def confirmed_text(tr: Translator, catalogue: Catalogue, network: str, today: date) -> str:
    """The receipt for a confirmation, with the rates that it covers."""
    tariff = catalogue.tariff(network, today)
    parts = [
        bold("✓ " + tr("The prices of {network} are confirmed.", network=tariff.spec.name)),
        rates_text(tr, tariff),
    ]
    if any(tariff.constants[name] is None for name in tariff.spec.indices):
        parts.append(tr("No current index is set, so these rates are without inflation."))
    return paragraphs(*parts)


def confirmation_due(catalogue: Catalogue, network: str, today: date) -> Phrase | None:
    """The request to confirm the prices, if one is due: at the start, and again after a year."""
    if catalogue.versions(network)[0].valid_from > today:
        return None
    name = catalogue.name(network)
    confirmed = catalogue.confirmed(network, today)
    if confirmed is None:
        return Phrase(
            "The prices of {name} are not confirmed, and owners are told so. Please check them; if "
            "they are what you charge, run: fernwaerme tariffs confirm {network}",
            name=name,
            network=network,
        )
    if add_months(confirmed, _CONFIRMATION_MONTHS) > today:
        return None
    return Phrase(
        "The prices of {name} were last confirmed on {date}. Please check them; if they still "
        "hold, run: fernwaerme tariffs confirm {network}",
        name=name,
        date=confirmed,
        network=network,
    )
