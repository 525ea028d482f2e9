"""What an operator is shown when prices are revised or confirmed."""

from collections.abc import Sequence
from datetime import date

from bot.documents import description, index_text, wording
from bot.documents.tariff_text import difference_lines, lead_time_warning, rates_text
from bot.messaging.markup import bold, lines, paragraphs, section
from bot.records.profile import Profile
from locales.translator import Translator
from tariffs.building import TYPICAL_HOUSES
from tariffs.catalogue import Catalogue
from tariffs.changes import Differences, changed_rates
from tariffs.periods import add_months
from tariffs.problems import Phrase, Problem
from tariffs.revision_warnings import (
    DatedBack,
    IndexDatedBack,
    IndexSetAgain,
    KeepEarlierLevel,
    LaterFile,
    OfferedAtReplacedLevel,
    RevisionWarning,
    TooClose,
    ValueEnds,
    WaitingWarning,
)
from tariffs.series import unset_indices
from tariffs.tariff import Tariff

_CONFIRMATION_MONTHS = 12
_MOST_REFERENCES = 8
_NAMING_ARGUMENTS = ("name", "place")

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
        warning_lines(tr, warnings),
    )


def warning_lines(tr: Translator, warnings: Sequence[RevisionWarning]) -> str:
    return lines(*(tr("Warning: {text}", text=_warning_text(tr, warning)) for warning in warnings))


def _warning_text(tr: Translator, warning: RevisionWarning) -> str:
    match warning:
        case DatedBack():
            return tr(
                "The date lies in the past. The new prices apply at once; stored inquiries keep "
                "theirs."
            )
        case IndexDatedBack():
            return tr(
                "The date lies in the past. The index also applies to waiting inquiries filed "
                "since then. Offers that have been sent do not change."
            )
        case TooClose():
            return lead_time_warning(tr, warning.rules, warning.valid_from, warning.today)
        case LaterFile():
            return tr("From {date}, {file} takes over.", date=warning.valid_from, file=warning.file)
        case IndexSetAgain():
            return tr(
                "From {date}, the level {level} applies, which is already on file.",
                date=warning.valid_from,
                level=tr.number(warning.level),
            )
        case ValueEnds():
            return tr("From {date}, the tariff sets another value.", date=warning.valid_from)


def waiting_text(warning: WaitingWarning) -> Phrase:
    """Names the waiting inquiries that an index does not reach."""
    references = ", ".join(warning.references[:_MOST_REFERENCES])
    if len(warning.references) > _MOST_REFERENCES:
        references += f", … ({len(warning.references)})"
    if isinstance(warning, OfferedAtReplacedLevel):
        return Phrase(
            "These offers were made with the level that this one replaces, and hold as they are: "
            "{references}. To change one, make a new offer.",
            references=references,
        )
    if isinstance(warning, KeepEarlierLevel):
        return Phrase(
            "The filing date decides the fee, so these waiting inquiries keep the earlier index "
            "level: {references}. If the new one already applied then, set it from an earlier day.",
            references=references,
        )
    left_out = Phrase(
        "The filing date decides the fee, so these waiting inquiries stay without an index, at "
        "the printed fee: {references}.",
        references=references,
    )
    if warning.covering_day is None:
        return Phrase("{fact} Set the level of their filing day before you offer.", fact=left_out)
    return Phrase(
        "{fact} If this level already applied then, set it from {date}.",
        fact=left_out,
        date=warning.covering_day,
    )


def with_labels(tr: Translator, tariff: Tariff, phrase: Phrase) -> Problem:
    """The same message for a clerk in the chat, who knows prices by their labels alone."""
    arguments = dict(phrase.arguments)
    for key, argument in phrase.arguments.items():
        if isinstance(argument, Phrase):
            arguments[key] = with_labels(tr, tariff, argument)
        elif key in _NAMING_ARGUMENTS and isinstance(argument, str) and argument in tariff.labels:
            label, _ = tariff.labels[argument]
            arguments[key] = tr.tariff_text(label)
    return Problem(phrase.template, **arguments)


def confirmed_text(tr: Translator, catalogue: Catalogue, network: str, today: date) -> str:
    """The receipt for a confirmation, with the rates that it covers."""
    tariff = catalogue.tariff(network, today)
    parts = [
        bold("✓ " + tr("The prices of {network} are confirmed.", network=tariff.spec.name)),
        rates_text(tr, tariff),
    ]
    if missing_indices(tr, catalogue, network, today):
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


def missing_indices(
    tr: Translator, catalogue: Catalogue, network: str, today: date
) -> list[Phrase]:
    """A warning for each index that today's tariff lacks, with the command that sets it."""
    if catalogue.versions(network)[0].valid_from > today:
        return []
    tariff = catalogue.tariff(network, today)
    return [
        Phrase(
            "{name}: The index is missing ({series}), so the prices are without inflation. Set "
            "the published figure with /neuerpreis, or run: fernwaerme tariffs revise {network} "
            '--from DATE --set {index}=FIGURE --reason "…"',
            name=tariff.spec.name,
            series=index_text.series_or_label(tr, tariff, name),
            network=tariff.spec.network,
            index=name,
        )
        for name in unset_indices(tariff)
    ]
