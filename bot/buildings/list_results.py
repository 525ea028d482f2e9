"""What a priced list says: the columns that are added to each row, and the sums of its summary."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from decimal import Decimal

from bot.documents import description, estimate_columns, place_text
from bot.documents.sheets import SheetColumn
from bot.records.place import Place
from bot.records.profile import KIND, LOAD, Profile
from locales.translator import Translator, translatable
from tariffs.money import ZERO
from tariffs.result import Estimate

_KWH_PER_MWH = 1000


@dataclass(frozen=True, kw_only=True)
class RowResult:
    """What came of one row: an estimate or an error. Its texts are translated."""

    estimate: Estimate | None = None
    error: str = ""
    supply_area: str = ""
    assumptions: str = ""


def _of_estimate(*columns: estimate_columns.EstimateColumn) -> list[SheetColumn[RowResult]]:
    return [column.of_part(lambda result: result.estimate) for column in columns]


RESULT_COLUMNS: tuple[SheetColumn[RowResult], ...] = (
    *_of_estimate(
        estimate_columns.LOAD_USED,
        estimate_columns.ONE_TIME,
        estimate_columns.YEARLY,
        estimate_columns.STILL_OPEN,
    ),
    SheetColumn(translatable("Error"), 40, lambda tr, result: result.error),
    *_of_estimate(
        estimate_columns.ONE_TIME_UP_TO,
        estimate_columns.YEARLY_UP_TO,
        estimate_columns.ONE_TIME_WITH_INFLATION,
        estimate_columns.YEARLY_WITH_INFLATION,
        estimate_columns.LINE_USED,
        estimate_columns.HEAT_USED,
    ),
    SheetColumn(translatable("Supply area"), 30, lambda tr, result: result.supply_area),
    SheetColumn(translatable("Assumptions"), 60, lambda tr, result: result.assumptions),
)


def heating_name(tr: Translator, heating: str | None) -> str:
    return tr(place_text.HEATINGS[heating]) if heating else tr("not known")


# These take the place of a list's own columns when the register's buildings are priced.
REGISTER_COLUMNS: tuple[SheetColumn[Place], ...] = (
    SheetColumn(translatable("EGID"), 18, lambda tr, place: str(place.egid)),
    SheetColumn(translatable("Address"), 18, lambda tr, place: place.address),
    SheetColumn(KIND.label, 18, lambda tr, place: tr(description.KINDS[place.kind])),
    SheetColumn(
        translatable("Heating today"), 18, lambda tr, place: heating_name(tr, place.heating)
    ),
    SheetColumn(
        translatable("Floor area"),
        18,
        lambda tr, place: Decimal(place.area) if place.area else None,
    ),
)


@dataclass
class Sums:
    """The sums over a group of buildings."""

    buildings: int = 0
    priced: int = 0
    kw: Decimal = ZERO
    mwh: Decimal = ZERO
    one_time: Decimal = ZERO
    yearly: Decimal = ZERO
    with_open_items: int = 0
    with_load_from_register: int = 0

    @classmethod
    def over(cls, groups: Iterable["Sums"]) -> "Sums":
        total = cls()
        for group in groups:
            for figure in fields(cls):
                name = figure.name
                setattr(total, name, getattr(total, name) + getattr(group, name))
        return total

    def add_priced(self, profile: Profile, estimate: Estimate) -> None:
        self.buildings += 1
        self.priced += 1
        self.kw += estimate.building.kw
        self.mwh += estimate.kwh / _KWH_PER_MWH
        self.one_time += estimate_columns.gross(estimate.one_time) or ZERO
        self.yearly += estimate_columns.gross(estimate.yearly) or ZERO
        if estimate.open_items:
            self.with_open_items += 1
        if LOAD.key in profile.from_register:
            self.with_load_from_register += 1

    def add_unpriced(self) -> None:
        self.buildings += 1


SUM_COLUMNS: tuple[SheetColumn[Sums], ...] = (
    SheetColumn(translatable("Buildings"), 12, lambda tr, sums: Decimal(sums.buildings)),
    SheetColumn(translatable("Priced"), 12, lambda tr, sums: Decimal(sums.priced)),
    SheetColumn(translatable("Load (kW)"), 14, lambda tr, sums: sums.kw),
    SheetColumn(translatable("Yearly heat (MWh)"), 20, lambda tr, sums: round(sums.mwh, 1)),
    SheetColumn(translatable("One-time with VAT (CHF)"), 27, lambda tr, sums: sums.one_time),
    SheetColumn(translatable("Per year with VAT (CHF)"), 27, lambda tr, sums: sums.yearly),
    SheetColumn(
        translatable("With open items"), 22, lambda tr, sums: Decimal(sums.with_open_items)
    ),
    SheetColumn(
        translatable("Load from the register"),
        24,
        lambda tr, sums: Decimal(sums.with_load_from_register),
    ),
)
