"""A building in words."""

from decimal import Decimal

from bot.records.profile import Profile
from locales.translator import Translator, translatable
from tariffs.result import Estimate, Figure

KINDS = {
    "single-family": translatable("Single-family house"),
    "multi-family": translatable("Block of flats"),
    "commercial": translatable("Commercial"),
}
AGES = {True: translatable("New building"), False: translatable("Existing building")}
SUPPLIES = {True: translatable("With hot water"), False: translatable("Heating only")}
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


def load(tr: Translator, profile: Profile) -> str:
    if profile.kw is None:
        return tr("load not known")
    kw = tr.quantity(profile.kw, "kW")
    if "kw" in profile.from_register and (floor := profile.floor):
        return tr(
            "{kw} (roughly: {low} to {high} kW)", kw=kw, low=floor.lowest_kw, high=floor.highest_kw
        )
    return tr("{kw} (estimated)", kw=kw) if profile.load_is_estimated else kw


def load_with_origin(tr: Translator, profile: Profile) -> str:
    if profile.kw is None:
        return tr("not known")
    kw = tr.quantity(profile.kw, "kW")
    if "kw" in profile.corrected:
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


def line_length(tr: Translator, metres: Decimal | None) -> str:
    return tr("still open") if metres is None else tr.quantity(metres, "m")


def choices(tr: Translator, profile: Profile) -> list[str]:
    """Type, age and supply; each empty if it was not asked."""
    said = KINDS[profile.kind], AGES[profile.new], SUPPLIES[profile.hot_water]
    asked = (question not in profile.unasked for question in ("kind", "age", "hot_water"))
    return [tr(answer) * was_asked for answer, was_asked in zip(said, asked, strict=True)]


def building(tr: Translator, profile: Profile) -> str:
    return " · ".join(filter(None, choices(tr, profile)))


def figures(tr: Translator, profile: Profile) -> str:
    line = tr("line {length}", length=line_length(tr, profile.line))
    return load(tr, profile) if "line" in profile.unasked else f"{load(tr, profile)} · {line}"


def short(tr: Translator, profile: Profile) -> str:
    """Enough to tell one person's buildings apart."""
    return ", ".join(filter(None, (choices(tr, profile)[0], load(tr, profile))))


def option(tr: Translator, answer: Figure) -> tuple[str, str]:
    shown = tr.tariff_text(answer.choice) or tr.quantity(answer.value or Decimal(0), answer.unit)
    return tr.tariff_text(answer.label), shown


def rows(tr: Translator, profile: Profile, estimate: Estimate | None) -> list[tuple[str, str]]:
    """All that the owner said about the building, as label and value."""
    found = [
        (tr("Building"), building(tr, profile)),
        (tr("Load"), load_with_origin(tr, profile)),
        (tr("Line"), line_length(tr, profile.line) * ("line" not in profile.unasked)),
    ]
    for label, value, unit in (
        (tr("Yearly heat"), profile.kwh, "kWh"),
        (tr("Water volume"), profile.water, "m³"),
        (tr("Load with reserve"), profile.dimensioned_kw, "kW"),
        (tr("Fuel costs today"), profile.cost_today, "CHF"),
    ):
        if value is not None:
            found.append((label, tr.quantity(value, unit, places=1)))
    found += [option(tr, answer) for answer in (estimate.options if estimate else ())]
    return [(label, value) for label, value in found if value]
