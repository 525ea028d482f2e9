"""A building in words."""

from decimal import Decimal

from bot.records.field import AnyField
from bot.records.profile import (
    AGE,
    FIELDS,
    HEATING_COST,
    HOT_WATER,
    KIND,
    LINE,
    LOAD,
    Profile,
    is_priced,
)
from locales.translator import Translator, translatable
from tariffs.result import Estimate, Figure

Row = tuple[str, str]
"""A label and a value, both in the reader's language."""

KINDS = {one.answer: one.label for one in KIND.type.alternatives}
AGES = AGE.type.labels
SUPPLIES = HOT_WATER.type.labels
FUELS = {
    "oil": translatable("Heating oil"),
    "gas": translatable("Gas"),
    "pellets": translatable("Pellets"),
    "softwood": translatable("Softwood logs"),
    "hardwood": translatable("Hardwood logs"),
    "electricity": translatable("Direct electric heating"),
}
STANDARDS = {
    "poor": translatable("Poorly insulated"),
    "good": translatable("Well insulated"),
    "new": translatable("Today's building standard"),
    "minergie": translatable("Minergie"),
    "minergie-p": translatable("Minergie-P"),
}

# These share the row "Building". Every other field has a row of its own.
_IN_ONE_ROW = (KIND, AGE, HOT_WATER)
_WITH_OWN_ROW = tuple(field for field in FIELDS if field not in _IN_ONE_ROW)


def shown(tr: Translator, profile: Profile, field: AnyField) -> str:
    """Return the field's value in words, or an empty text if it has none."""
    value = profile.cost_today if field is HEATING_COST else profile.value(field)
    return "" if value is None else field.type.shown(tr, value)


def load(tr: Translator, profile: Profile) -> str:
    """Return the load, and whether it is only an estimate."""
    if profile.kw is None:
        return tr("load not known")
    kw = tr.quantity(profile.kw, "kW")
    if LOAD.key in profile.from_register and (floor := profile.floor):
        return tr(
            "{kw} (roughly: {low} to {high} kW)", kw=kw, low=floor.lowest_kw, high=floor.highest_kw
        )
    return tr("{kw} (estimated)", kw=kw) if profile.load_is_estimated else kw


def load_with_origin(tr: Translator, profile: Profile) -> str:
    """Return the load, and who has stated it or what it was estimated from."""
    if profile.kw is None:
        return tr("not known")
    kw = tr.quantity(profile.kw, "kW")
    if LOAD.key in profile.corrected:
        return tr("{kw}, as corrected by the operator", kw=kw)
    if profile.load_source == "fuel" and (fuel := profile.fuel):
        use = tr.quantity(fuel.quantity, fuel.unit)
        return tr(
            "{kw}, estimated from {use} a year ({fuel})", kw=kw, use=use, fuel=tr(FUELS[fuel.fuel])
        )
    if profile.load_source == "area" and (floor := profile.floor):
        return tr(
            "{kw}, estimated from {area} ({standard}; {low} to {high} kW)",
            kw=kw,
            area=tr.quantity(floor.area, "m²"),
            standard=tr(STANDARDS[floor.standard]),
            low=tr.number(floor.lowest_kw),
            high=tr.number(floor.highest_kw),
        )
    if profile.load_source == "guess":
        return tr("{kw}, estimated by the owner", kw=kw)
    return tr("{kw}, as stated by the owner", kw=kw)


def _line_length(tr: Translator, profile: Profile) -> str:
    """Return an empty text only if the tariff does not ask for the line."""
    if not profile.was_asked(LINE):
        return ""
    return tr("still open") if profile.line is None else tr.quantity(profile.line, "m")


def choices(tr: Translator, profile: Profile) -> list[str]:
    """Return type, age and hot water. One that the tariff does not ask for is empty."""
    return [shown(tr, profile, field) for field in _IN_ONE_ROW]


def building(tr: Translator, profile: Profile) -> str:
    """Return type, age and hot water in one line."""
    return " · ".join(filter(None, choices(tr, profile)))


def figures(tr: Translator, profile: Profile) -> str:
    """Return the load and the length of the line in one line."""
    length = _line_length(tr, profile)
    if not length:
        return load(tr, profile)
    return f"{load(tr, profile)} · {tr('line {length}', length=length)}"


def short(tr: Translator, profile: Profile) -> str:
    """Return type and load, which is enough to tell one person's buildings apart."""
    return ", ".join(filter(None, (shown(tr, profile, KIND), load(tr, profile))))


def option(tr: Translator, answer: Figure) -> Row:
    """Return the answer to one of the tariff's own questions."""
    value = tr.tariff_text(answer.choice) or tr.quantity(answer.value or Decimal(0), answer.unit)
    return tr.tariff_text(answer.label), value


def rows(tr: Translator, profile: Profile, estimate: Estimate | None) -> list[Row]:
    """Return all that the owner has said about the building and wished for it."""
    values = {field: shown(tr, profile, field) for field in _WITH_OWN_ROW}
    values[LOAD] = load_with_origin(tr, profile)
    return _rows(tr, profile, estimate, values)


def priced_rows(tr: Translator, profile: Profile, estimate: Estimate | None) -> list[Row]:
    """Return only what a price can depend on. An offer must not seem to promise anything else."""
    values = {field: shown(tr, profile, field) for field in _WITH_OWN_ROW if is_priced(field)}
    values[LOAD] = load(tr, profile)
    return _rows(tr, profile, estimate, values)


def _rows(
    tr: Translator, profile: Profile, estimate: Estimate | None, values: dict[AnyField, str]
) -> list[Row]:
    values = values | {LINE: _line_length(tr, profile)}
    found = [(tr("Building"), building(tr, profile))]
    found += [(tr(field.label), value) for field, value in values.items()]
    if estimate:
        found += [option(tr, answer) for answer in estimate.options]
    return [(label, value) for label, value in found if value]
